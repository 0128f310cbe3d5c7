"""Working checked by itself, and working as the answer to a question."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from nnd_widgets.checking.derivation_lines import Step, place_of, with_pointer
from nnd_widgets.checking.feedback import UNANSWERED, Feedback
from nnd_widgets.checking.kinds import Kind
from nnd_widgets.checking.plain import is_blank
from nnd_widgets.checking.working.claims import Claims
from nnd_widgets.checking.working.names import Side
from nnd_widgets.checking.working.verdicts import Judge
from nnd_widgets.checking.writing import shown
from nnd_widgets.errors import InputError
from nnd_widgets.symbolic.matrices import Node
from nnd_widgets.writing import listed


def check_working(
    text: str,
    shapes: Mapping[str, str] | None = None,
    given: Sequence[str] | str = (),
    solve: str | None = None,
) -> Feedback:
    """Follow some working line by line, and name the first line that does not follow.

    A line continues a chain (`= ...`), starts one, or names something new (`n = Wp + b`). `given`
    holds definitions and conditions. With `solve`, each line is an equation for that unknown.

    >>> check_working("(x + 1)^2 = x^2 + 2x + 1 \\n = x(x + 2) + 1").correct
    True
    >>> check_working("x^T B y = y^T B x", {"x": "n", "y": "n", "B": "n x n"}).mistake
    'assumed-symmetric'
    """
    kind = Working(shapes or {}, [given] if isinstance(given, str) else given or (), solve)
    claims = kind.setting()
    if is_blank(text):
        return UNANSWERED
    try:
        claims.follow(_as_text(text))
    except InputError as error:
        return Feedback("unreadable", with_pointer(error), place=place_of(error))
    feedback = Judge(claims).verdict()
    if not claims:
        message = "There is nothing to check yet: no line sets one formula equal to another."
        feedback = replace(feedback, status="undecided", message=message)
    read_as, latex = kind.show(claims)
    return replace(feedback, read_as=read_as, read_as_latex=latex)


@dataclass(frozen=True)
class Working(Kind):
    """Lines of working, which must all follow and must end at the part's answer, given as text.

    `shapes`, `given` and `solve` are as in `check_working`, and `values` stand in for letters.
    `start` is the formula or equation that the first line follows from. It takes `steps` different
    formulas at least. A solved copy shows `model`.

    >>> kind = Working(solve="a", start="2a + b = 0")
    >>> kind.judge(kind.read("2a = -b \\n a = b/2", None), "-b/2").lines
    (True, False)
    """

    shapes: Mapping[str, str] = field(default_factory=dict)
    given: Sequence[str] = ()
    solve: str | None = None
    values: Mapping[str, Any] = field(default_factory=dict)
    start: str | None = None
    steps: int = 1
    model: str = ""

    def setting(self) -> Claims:
        """What is known before the first line. A fault in it raises `InputError`."""
        claims = Claims(self.shapes or {}, self.values, self.given or (), self.solve, self.start)
        Judge(claims).check_facts()
        return claims

    def read(self, data: Any, right: Any) -> Claims:
        claims = self.setting()
        claims.follow(_as_text(data))
        return claims

    def value(self, answer: Any) -> Claims:
        return self.read(answer, None) if isinstance(answer, str) else answer

    def judge(self, given: Claims, right: Any) -> Feedback:
        verdict = Judge(given).verdict()
        if not verdict.correct:
            return verdict
        if given.end and given.end.is_finished and not self.is_exactly(given, right):
            message = "Every line follows, but the last formula is not the one that is asked for."
            return replace(verdict, status="wrong", message=message)
        if to_do := self._still_to_do(given, self.end(right).node):
            message = f"Every line follows so far. {to_do}"
            return replace(verdict, status="wrong", message=message, mistake="incomplete")
        if given.steps < self.steps:
            message = f"The end is right. Show how to get there, in {self.steps} formulas or more."
            return replace(verdict, status="partial", message=message, mistake="no-working")
        return verdict

    def _still_to_do(self, given: Claims, answer: Node) -> str:
        if given.end is None:
            return f"Go on until you have “{self.solve} = ...”."
        if not given.end.is_finished:
            return "Go on until the last formula is worked out in full."
        if extra := given.end.node.letters.keys() - answer.letters:
            return f"Go on until the formula no longer has {listed(sorted(extra))} in it."
        # Where the task is to rewrite a formula, every line equals the answer, so its form counts.
        is_rewriting = given.start and given.start.is_finished and not self.solve
        if is_rewriting and _brackets(given.end.node) > _brackets(answer):
            return "Go on: multiply out the brackets, and simplify."
        if is_rewriting and given.start and given.end.spelled == given.start.spelled:
            return "But it ends where the question began."
        return ""

    def end(self, answer: str) -> Side:
        """A formula at which the working might end."""
        return self.setting().names.read(Step(answer, 0))

    def is_exactly(self, given: Claims, value: Any) -> bool:
        target = self.end(value) if isinstance(value, str) else value.end
        return bool(given.end and target and Judge(given).compare(given.end.node, target.node).same)

    def blame(self, verdict: Feedback, message: str) -> str:
        return f"{verdict.message} {message}"

    def show(self, given: Claims) -> tuple[str, str]:
        # A derivative would be shown worked out, which is the student's task.
        last = given.sides[-1]
        return shown(last.node) if last.is_finished else ("", "")

    def instructions(self, right: Any) -> str:
        step = "equation" if self.solve else "step"
        start = f" Go on from `{self.start}`." if self.start else ""
        return f"Write one {step} on each line.{start} Each line is checked."

    def blank_source(self) -> tuple[str, str]:
        return 'answer = r"""\n...\n"""', "answer"

    def solved_source(self, right: Any) -> tuple[str, str]:
        lines = (self.model or right).strip().replace('"', "”")
        return f'answer = r"""\n{lines}\n"""', "answer"


def _brackets(node: Node) -> int:
    """How many sums, or names of sums, stand inside something else."""
    inside = (arg for part in node.parts if part.op not in ("sum", "named") for arg in part.args)
    return sum(any(part.op == "sum" for part in arg.parts) for arg in inside if arg.op != "product")


def _as_text(data: object) -> str:
    if isinstance(data, list | tuple) and all(isinstance(line, str) for line in data):
        return "\n".join(data)
    if not isinstance(data, str):
        raise InputError("Write the working as text, with one step on each line.")
    return data
