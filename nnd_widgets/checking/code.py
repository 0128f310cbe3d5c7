"""Answers that are Python functions, tried on inputs that the student has not seen."""

import ast
import dis
import inspect
import sys
import textwrap
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import partial
from types import CodeType, FrameType
from typing import Any, ClassVar

import numpy as np

from nnd_widgets.budget import OutOfSteps, step_budget
from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.kinds import Kind
from nnd_widgets.checking.plain import MOST_ENTRIES
from nnd_widgets.checking.writing import as_text
from nnd_widgets.errors import InputError
from nnd_widgets.solvers import armijo, golden_section, methods
from nnd_widgets.solvers.arithmetic import Floats

_STEPS = 100_000
_LONGEST_COMPLAINT = 300
_JUMPS = {*dis.hasjrel, dis.EXTENDED_ARG}


@dataclass(frozen=True)
class Case:
    """One trial of a function: a few plain words on the problem, and the arguments in order.

    >>> Case("on g = [3, 4]", [np.array([3.0, 4.0])]).label
    'on g = [3, 4]'
    """

    label: str
    arguments: Sequence[Any]


@dataclass(frozen=True)
class Failure:
    """Why a function gave no numbers on a case."""

    mistake: str
    message: str


class Fault(str):
    """Words on how a result is wrong, with the mistake's name for a class report."""

    mistake: str

    def __new__(cls, mistake: str, words: str) -> "Fault":
        fault = super().__new__(cls, words)
        fault.mistake = mistake
        return fault


Outcome = Floats | Failure

_BORROWED = Failure("kit-solver", "This runs the kit's own solver. The task is to write its steps.")


@dataclass(frozen=True)
class Code(Kind):
    """A function that returns numbers. The part's answer and its mistakes are functions too.

    The student is given the signature and docstring of `model`, or, to find a bug, the whole of
    `starter`. A solved copy shows `model`, which may use numpy as `np` and the kit as `nnd`.

    >>> kind = Code(np.linalg.norm, [Case("on [3, 4]", [np.array([3.0, 4.0])])])
    >>> kind.judge(kind.read(kind.record(sum), None), np.linalg.norm).message
    'Tried on [3, 4], your function returns 7, which is not right.'
    """

    model: Callable[..., Any]
    cases: Sequence[Case]
    starter: Callable[..., Any] | None = None
    invitation: ClassVar[str] = "The function is still as it was given to you."
    budget: ClassVar[int] = _STEPS

    def record(self, answer: object) -> list[Any] | None:
        if not callable(answer):
            name = self.model.__name__
            raise InputError(f"Give the function itself: {name}, with no brackets or quotes.")
        results: list[Any] = []
        with _solvers_used() as used:
            for case in self.cases:
                outcome = attempt(partial(self.call, answer, case), answer, self.budget)
                if outcome is None:
                    return None
                if isinstance(outcome, Failure):
                    results.append(asdict(outcome))
                    break
                results.append(outcome.astype(str).tolist())  # as text, since JSON has no NaN
        is_as_given = _operands(answer) == _operands(self.starter)
        if is_as_given and self.starter and self.is_exactly(self.read(results, None), self.starter):
            return None
        if used and not isinstance(results[-1], dict) and not self._may_use_solvers():
            results.append(asdict(_BORROWED))
        return results

    def _may_use_solvers(self) -> bool:
        """A student may call the kit's methods only where the model does."""
        with _solvers_used() as used:
            attempt(partial(self.call, self.model, self.cases[0]), self.model)
        return bool(used)

    def read(self, data: Any, right: Any) -> list[Outcome]:
        try:
            outcomes = [_outcome(result) for result in data]
            if len(outcomes) == len(self.cases) or isinstance(outcomes[-1], Failure):
                return outcomes
        except (TypeError, ValueError, LookupError, OverflowError):
            pass
        raise InputError("The record of what this function returned is damaged.")

    def judge(self, given: list[Outcome], right: Callable[..., Any]) -> Feedback:
        if fault := self._first_fault(given, right):
            if self.starter and self.is_exactly(given, self.starter):
                message = f"{fault.message} The bug of the given code is still there."
                return Feedback("wrong", message, mistake="bug-kept")
            return Feedback("wrong", fault.message, mistake=fault.mistake or None)
        if isinstance(last := given[-1], Failure):
            return Feedback("wrong", last.message, mistake=last.mistake)
        return Feedback("right", "Your function passed every trial.")

    def is_exactly(self, given: list[Outcome], value: Callable[..., Any]) -> bool:
        return not self._first_fault(given, value)

    def _first_fault(self, given: list[Outcome], right: Callable[..., Any]) -> Failure | None:
        for case, outcome in zip(self.cases, given, strict=False):
            if isinstance(outcome, Failure):
                return Failure(outcome.mistake, f"Tried {case.label}, {outcome.message}")
            with np.errstate(all="ignore"):
                expected = np.array(self.call(right, case), dtype=float)
            if difference := self.difference(outcome, expected):
                return Failure(
                    getattr(difference, "mistake", ""), f"Tried {case.label}, {difference}"
                )
        return None

    def blame(self, verdict: Feedback, message: str) -> str:
        return f"{verdict.message} {message}"

    def call(self, function: Callable[..., Any], case: Case) -> Any:
        """Call the function on its own copy of each array, since it may change them."""
        copies = [item.copy() if isinstance(item, np.ndarray) else item for item in case.arguments]
        return function(*copies)

    def difference(self, given: Floats, expected: Floats) -> str:
        """How one result differs from the one expected, or nothing if it does not."""
        if given.squeeze().shape != expected.squeeze().shape:
            words = f"your function returns the shape {given.shape} instead of {expected.shape}."
            return Fault("shape", words)
        if not close(given.squeeze(), expected.squeeze()):
            return f"your function returns {as_text(given)}, which is not right."
        return ""

    def show(self, given: list[Outcome]) -> tuple[str, str]:
        if isinstance(given[-1], Failure) and len(given) <= len(self.cases):
            return "a function that did not get through its trials", ""
        return "", ""

    def blank_source(self) -> tuple[str, str]:
        name = self.model.__name__
        if self.starter:
            return _source_of(self.starter, name), name
        docstring = textwrap.indent(f'"""{inspect.getdoc(self.model)}"""', "    ")
        return f"{_heading(self.model, name)}\n{docstring}\n    return ...", name

    def solved_source(self, right: Any) -> tuple[str, str]:
        return _source_of(self.model, self.model.__name__), self.model.__name__


def attempt(
    call: Callable[[], Any], function: Callable[..., Any], budget: int = _STEPS
) -> Outcome | None:
    """What comes of a call of the student's function, or None if it still returns `...`."""
    try:
        with warnings.catch_warnings(), step_budget(budget):
            warnings.simplefilter("ignore")
            result = call()
    except OutOfSteps:
        return Failure("endless-loop", "your function did not end. Can each loop finish?")
    except (Exception, SystemExit) as error:
        return Failure("crash", f"your function stopped with {_complaint(error, function)}")
    return None if result is ... else _as_numbers(result)


@contextmanager
def _solvers_used() -> Iterator[set[str]]:
    """Collects the files of the kit's methods and line searches whose code runs in the block."""
    ours = [inspect.unwrap(own) for own in (*methods.values(), golden_section, armijo)]
    files = {own.__code__.co_filename for own in ours if own.__module__.startswith("nnd_widgets")}
    used: set[str] = set()

    def watch(frame: FrameType, event: str, result: Any) -> None:
        # An old run's generator also wakes when it is thrown away, but it gives no result.
        if event == "return" and result is not None and frame.f_code.co_filename in files:
            used.add(frame.f_code.co_filename)

    earlier = sys.getprofile()
    sys.setprofile(watch)
    try:
        yield used
    finally:
        sys.setprofile(earlier)


def _operands(function: Any) -> list[Any]:
    """The names, constants and operators in a function's code, whatever its comments or layout."""
    code = getattr(function, "__code__", function)
    steps = dis.get_instructions(code) if isinstance(code, CodeType) else ()
    operands = [step.argval for step in steps if step.arg is not None and step.opcode not in _JUMPS]
    return [_operands(item) if isinstance(item, CodeType) else item for item in operands]


def close(given: Floats, expected: Floats) -> bool:
    """Whether two results differ by no more than the order of operations would explain."""
    finite = np.abs(expected[np.isfinite(expected)])
    floor = 1e-8 * max(finite.max(initial=0), 1e-4)
    return bool(np.allclose(given, expected, rtol=1e-6, atol=floor, equal_nan=True))


def _as_numbers(result: Any) -> Outcome:
    if result is None:
        return Failure("no-return", "your function returns nothing. Is its `return` missing?")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            numbers = np.array(result, dtype=float)
    except (TypeError, ValueError, OverflowError, Warning):
        return Failure("not-numbers", "your function's result is not an array of real numbers.")
    if numbers.size > MOST_ENTRIES:
        return Failure("not-numbers", "your function returns far more numbers than it should.")
    return numbers


def _outcome(result: Any) -> Outcome:
    if isinstance(result, dict):
        return Failure(str(result["mistake"]), str(result["message"]))
    return np.array(result, dtype=float)


def _complaint(error: BaseException, function: Callable[..., Any]) -> str:
    """An exception in one line, with the line of the student's function that led to it."""
    text = f"{type(error).__name__}: {error}"[:_LONGEST_COMPLAINT].rstrip(".: ")
    code = getattr(function, "__code__", None)
    for frame, line in traceback.walk_tb(error.__traceback__):
        if code and frame.f_code is code:
            return f"{text} (line {line - code.co_firstlineno + 1}, counting from the def)."
    return f"{text}."


def _heading(function: Callable[..., Any], name: str) -> str:
    return f"def {name}({', '.join(inspect.signature(function).parameters)}):"


def _source_of(function: Callable[..., Any], name: str) -> str:
    """A function's source as a student would write it: no annotations, and numpy imported."""
    text = textwrap.dedent(inspect.getsource(function))
    definition = ast.parse(text).body[0]
    assert isinstance(definition, ast.FunctionDef)
    body = "\n".join(text.splitlines()[definition.body[0].lineno - 1 :])
    imports = "import numpy as np\n\n\n" if "np." in body else ""
    return f"{imports}{_heading(function, name)}\n{body}"
