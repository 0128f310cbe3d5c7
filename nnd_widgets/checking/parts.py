"""The vocabulary in which exercises are written."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from nnd_widgets.checking.kinds import Kind


@dataclass(frozen=True)
class Mistake:
    """A usual mistake: its stable name, the answer that it gives here, and what to say.

    The message is plain text, and names the mistake without giving the answer.

    >>> Mistake("one-over-lambda", 1 / 8, "The limit is not 1/λmax.").name
    'one-over-lambda'
    """

    name: str
    value: Any
    message: str


@dataclass(frozen=True)
class Follows:
    """How an answer follows from earlier ones: `rule` is given one value for each of `parts`.

    Numbers reach the rule as arrays of floats, and formulas as sympy expressions. A part that is
    on no sheet stands for a figure that she works out, and may round, but is not asked for.

    >>> from nnd_widgets.checking import Quantity
    >>> largest = Part("i", "Find the largest eigenvalue.", Quantity(), 8)
    >>> Follows([largest], lambda value: 2 / value).rule(10)
    0.2
    """

    parts: Sequence["Part"]
    rule: Callable[..., Any]


@dataclass(frozen=True)
class Part:
    """One question with one answer. Its texts are Markdown.

    `context` is shown once above a run of parts that share it. With `own_words`, the notebook
    leaves room for an explanation that is not marked.

    >>> from nnd_widgets.checking import Quantity
    >>> Part("iv", "Find the largest stable rate.", Quantity(), 2 / 8).under("E9.2").id
    'E9.2.iv'
    """

    id: str
    statement: str
    kind: Kind
    answer: Any
    mistakes: Sequence[Mistake] = ()
    hints: Sequence[str] = ()
    solution: str = ""
    follows: Follows | None = None
    context: str = ""
    own_words: bool = False

    def under(self, prefix: str) -> "Part":
        """The same part, with a prefix on its id and on those of the parts that it follows."""
        follows = self.follows
        if follows:
            follows = Follows([part.under(prefix) for part in follows.parts], follows.rule)
        return replace(self, id=f"{prefix}.{self.id}", follows=follows)


def group(prefix: str, context: str, parts: Iterable[Part]) -> list[Part]:
    """Parts that share a few lines of context and, unless it is empty, a prefix on their ids.

    >>> from nnd_widgets.checking import Quantity
    >>> group("ii", "Now start from (2, 2).", [Part("x1", "Step once.", Quantity(), [1, 1])])[0].id
    'ii.x1'
    """
    return [replace(part.under(prefix) if prefix else part, context=context) for part in parts]
