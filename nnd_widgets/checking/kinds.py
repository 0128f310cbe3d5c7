"""What every kind of answer can do, and the kinds that are words."""

import json
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from nnd_widgets.checking.feedback import UNANSWERED, Feedback
from nnd_widgets.checking.option_words import option_meant
from nnd_widgets.checking.plain import plain
from nnd_widgets.errors import InputError
from nnd_widgets.writing import listed


class Kind(ABC):
    """A kind of answer: how it is recorded, read, shown, judged and written in a notebook.

    `record` runs in the student's process. The rest may run in the grader's, on data that
    cannot be trusted.

    >>> class Word(Kind):
    ...     def read(self, data, right):
    ...         return str(data).casefold()
    ...     def judge(self, given, right):
    ...         return Feedback("right" if given == right else "wrong")
    >>> from nnd_widgets.checking import Part, mark
    >>> mark(Part("i", "Name the point.", Word(), "saddle"), {"i": {"answer": "Saddle"}})
    i: Right.
    Read as: saddle
    """

    invitation: ClassVar[str] = UNANSWERED.message  # said of a blank answer

    def record(self, answer: object) -> Any:
        """The answer as JSON data, or None if it turns out to be blank. May raise InputError."""
        return plain(answer)

    @abstractmethod
    def read(self, data: Any, right: Any) -> Any:
        """The value that recorded data stands for. Only the form of `right` may be used."""

    @abstractmethod
    def judge(self, given: Any, right: Any) -> Feedback:
        """The verdict, with whatever diagnosis needs no knowledge of the problem."""

    def value(self, answer: Any) -> Any:
        """An author's answer in the form that `read` gives."""
        return answer

    def blame(self, verdict: Feedback, message: str) -> str:
        """What to say when a known mistake, with this message, explains the verdict."""
        return message

    def is_exactly(self, given: Any, value: Any) -> bool:
        """Whether the answer is this value, with none of the leeway that `judge` may allow."""
        return self.judge(given, value).correct

    def resembles(self, given: Any, value: Any) -> bool:
        """Whether the answer is this value, with that leeway. It needs no diagnosis."""
        return self.is_exactly(given, value)

    def show(self, given: Any) -> tuple[str, str]:
        """What the answer was read as: plain text, and LaTeX if that is clearer."""
        return str(given), ""

    def instructions(self, right: Any) -> str:
        """Markdown that follows the statement and says how to answer."""
        return ""

    def blank_source(self) -> tuple[str, str]:
        """For a student's cell: the code before the `check` call, and the call's answer."""
        return "", "..."

    def solved_source(self, right: Any) -> tuple[str, str]:
        """The same for a solved copy."""
        return "", json.dumps(plain(right), ensure_ascii=False)


@dataclass(frozen=True)
class Choice(Kind):
    """One of some options. With `texts`, the options are labels for those longer sentences.

    >>> Choice(["curved", "straight"]).read("  Straight ", "curved")
    'straight'
    >>> Choice(["minimum", "saddle"]).read("It is a saddle point.", "saddle")
    'saddle'
    """

    options: Sequence[str]
    texts: Sequence[str] = ()

    def read(self, data: Any, right: Any) -> str:
        by_key = {_key(option): option for option in self.options}
        key = _key(data) if isinstance(data, str) else ""
        if key in by_key:
            return by_key[key]
        if key and (option := option_meant(key, self.options, self.texts)) is not None:
            return option
        raise InputError(f"Answer with one of these, in quotes: {self._listed()}.")

    def judge(self, given: str, right: str) -> Feedback:
        if given == right:
            return Feedback("right")
        return Feedback("wrong", "Work it through again.")

    def instructions(self, right: Any) -> str:
        if not self.texts:
            return f"Answer {self._listed('`')}."
        rows = zip(self.options, self.texts, strict=True)
        return "\n".join(f'- `"{option}"` {text}' for option, text in rows)

    def _listed(self, mark: str = "") -> str:
        return listed((f'{mark}"{option}"{mark}' for option in self.options), "or", most=26)


def _key(text: str) -> str:
    return " ".join(text.replace("_", " ").replace("−", "-").casefold().split()).strip(" .()\"'")


@dataclass(frozen=True)
class Prose(Kind):
    """A proof or explanation, which the instructor marks. The part's answer is a model of it.

    >>> Prose().judge("Both terms are squares.", "A sum of squares is never negative.").status
    'undecided'
    """

    def read(self, data: Any, right: Any) -> str:
        if not isinstance(data, str):
            raise InputError("Write this answer as text, between triple quotes.")
        return data.strip()

    def judge(self, given: str, right: str) -> Feedback:
        return Feedback("undecided", "Your instructor will read and mark this.")

    def instructions(self, right: Any) -> str:
        return "Your instructor marks this part."

    def blank_source(self) -> tuple[str, str]:
        return 'answer = r"""\n...\n"""', "answer"
