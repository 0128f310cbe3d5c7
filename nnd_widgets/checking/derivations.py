"""Checks of a gradient, a Hessian or a Taylor polynomial, for any function.

`derivation_lines` cuts an answer into steps. Here each step is matched to what it claims to be,
and handed to `Derivatives` or `Expansion` to judge.
"""

import re
from dataclasses import replace
from itertools import compress

import sympy

from nnd_widgets.checking.derivation_lines import Step, derivative_named, steps_in
from nnd_widgets.checking.derivative_code import check_code
from nnd_widgets.checking.derivative_mistakes import Derivatives, Indices, every_index
from nnd_widgets.checking.feedback import UNANSWERED, Feedback
from nnd_widgets.checking.plain import is_blank
from nnd_widgets.checking.taylor_mistakes import Expansion
from nnd_widgets.checking.writing import shown
from nnd_widgets.errors import InputError
from nnd_widgets.symbolic import Function, read
from nnd_widgets.symbolic.comparing import Comparer, entries, shape
from nnd_widgets.symbolic.reading import Reading, reading
from nnd_widgets.symbolic.reading.typed import ReadingError
from nnd_widgets.writing import sentences

_NAMES = ("function", "gradient", "Hessian")
_MOST_STEPS = 40


def check_gradient(F: Function | str, answer: object) -> Feedback:
    """Check a gradient of F, given in any equivalent form, as working, or as a Python function.

    >>> check_gradient("x1^2 + sin(3x2)", "[2x1, 3cos(3x2)]").correct
    True
    >>> print(check_gradient("x1^2 + sin(3x2)", "[2x1, cos(3x2)]").message)
    Entry 2 (∂F/∂x2) is wrong. A chain-rule factor is missing: multiply by the inner derivative, \
with its sign. At x1 = 1, x2 = 2, your entry 2 comes to 0.96017, which is not right.
    """
    return _check(_DerivativeWorking(_function(F), 1), answer)


def check_hessian(F: Function | str, answer: object) -> Feedback:
    """Check a Hessian of F, given in any equivalent form, as working, or as a Python function.

    >>> check_hessian("x1^2 + 3x1x2", "[2 3; 3 0]").correct
    True
    >>> check_hessian("x1^2 + 3x1x2", "[1 1.5; 1.5 0]").mistake
    'factor-of-two'
    """
    return _check(_DerivativeWorking(_function(F), 2), answer)


def check_taylor(F: Function | str, about: object, answer: object, order: int = 2) -> Feedback:
    """Check the Taylor polynomial of F about a point. Coefficients may be rounded to three digits.

    >>> check_taylor("exp(x)", [1], "2.72 + 2.72(x - 1) + 1.36(x - 1)^2").correct
    True
    >>> check_taylor("log(x)", about=[1], answer="x - x^2/2").mistake
    'not-shifted'
    """
    expansion = Expansion(_function(F), entries(read(about, [])), order)
    return _check(_TaylorWorking(expansion), answer)


def _function(F: Function | str) -> Function:
    F = F if isinstance(F, Function) else Function(F)
    if F.expr.has(sympy.Max, sympy.Min, sympy.Heaviside):
        return Function(read(F.expr), F.variables)  # in terms of abs and sign
    return F


class _DerivativeWorking:
    """Follows the steps towards a gradient (order 1) or a Hessian (order 2)."""

    def __init__(self, F: Function, order: int) -> None:
        self.F, self.order = F, order
        self.comparer = Comparer()
        self.last: Indices = ()
        self.done: set[tuple[int, ...]] = set()

    def judge(self, step: Step, given: Reading, is_last: bool) -> Feedback:
        self.last = self._subject(step, given, is_last)
        size, order = len(self.F.variables), len(self.last[0])
        fits = [(), (1, 1)] if len(self.last) == 1 else [(size, size ** (order - 1))]
        if shape(given.value) not in fits:
            return _wrong_shape(fits[0], shape(given.value), _NAMES[order])
        if step.is_finished:
            self.done.update(tuple(sorted(index)) for index in self.last)
        derivatives = Derivatives(self.F, self.last)
        return derivatives.judge(entries(given.value), self.comparer, given.conditions)

    def _subject(self, step: Step, given: Reading, is_last: bool) -> Indices:
        """The derivatives that a step claims to give, going by its label, place and shape."""
        if index := derivative_named(step.label, self.F.variables):
            return (index,)
        rows, columns = shape(given.value) or (1, 1)
        if not step.label and step.continues and len(self.last) == rows * columns:
            return self.last
        if not is_last and re.fullmatch(r"[Ff] ?(?:\(.*\))?", step.label) and rows == 1:
            return ((),)
        if not is_last and re.fullmatch(r"[Ffg]'?(?:\(.*\))?", step.label) and columns == 1:
            return every_index(self.F, 1)
        if self.order == 2 and not is_last and rows > columns == 1:
            return every_index(self.F, 1)
        missing = self._missing()
        is_next_entry = rows == 1 and not step.label and len(self.last) < 2 and self.order == 1
        if is_next_entry and missing and (self.last or not is_last):
            return (missing[0],)
        return every_index(self.F, self.order)

    def _missing(self) -> list[tuple[int, ...]]:
        wanted = dict.fromkeys(tuple(sorted(index)) for index in every_index(self.F, self.order))
        return [index for index in wanted if index not in self.done]

    def still_to_do(self) -> str:
        missing = self._missing()
        return Derivatives(self.F, tuple(missing)).name(0) if missing else ""


class _TaylorWorking:
    """Follows the steps towards a Taylor polynomial, which may begin with F and its derivatives."""

    def __init__(self, expansion: Expansion) -> None:
        self.F, self.expansion = expansion.F, expansion
        self.comparer = Comparer()
        self.label = ""
        self.is_done = False

    def judge(self, step: Step, given: Reading, is_last: bool) -> Feedback:
        if step.label or not step.continues:
            self.label = step.label
        rows, columns = shape(given.value) or (1, 1)
        if index := derivative_named(self.label, self.F.variables):
            return self._judge_ingredient((index,), given)
        if not is_last and rows == len(self.F.variables) > 1 and columns in (1, rows):
            return self._judge_ingredient(every_index(self.F, 1 if columns == 1 else 2), given)
        if rows > 1:
            return _wrong_shape((), (rows, columns), "Taylor polynomial")
        (formula,) = entries(given.value)
        if not is_last and (order := self._order_named(formula)) is not None:
            return self._judge_ingredient(every_index(self.F, order), given)
        if not (is_last or self.is_done) and self.comparer.compare(formula, self.F.expr).same:
            return Feedback("right")
        self.is_done = step.is_finished
        return self.expansion.judge(formula, self.comparer)

    def _order_named(self, formula: sympy.Expr) -> int | None:
        """Whether the label is of F's value at the point, or of F′ or F″ for one variable."""
        if len(self.F.variables) == 1:
            if re.match(r"[Ff]''|H|∇\^", self.label):
                return 2
            if re.match(r"[Ff]'|g|∇", self.label):
                return 1
        is_at_the_point = re.search(r"0|\*|\([-\d\[]", self.label)
        return 0 if is_at_the_point and not formula.free_symbols else None

    def _judge_ingredient(self, indices: Indices, given: Reading) -> Feedback:
        """A derivative may be given as a formula, or as its value at the point."""
        at = None if given.value.free_symbols else self.expansion.point
        derivatives = Derivatives(self.F, indices, at)
        if len(entries(given.value)) != len(indices):
            return _wrong_shape((), shape(given.value), "derivative")
        return derivatives.judge(entries(given.value), self.comparer, given.conditions)

    def still_to_do(self) -> str:
        return "" if self.is_done else "the polynomial itself"


def _check(working: _DerivativeWorking | _TaylorWorking, answer: object) -> Feedback:
    if isinstance(answer, Function):
        answer = answer.expr
    if is_blank(answer):
        return UNANSWERED
    if callable(answer) and isinstance(working, _DerivativeWorking):
        return check_code(working.F, working.order, answer)
    variables = working.F.variables
    try:
        steps = steps_in(answer, variables) if isinstance(answer, str) else []
        if len(steps) > _MOST_STEPS:
            raise InputError(f"The working is too long: the limit is {_MOST_STEPS} steps.")
        readings = [reading(step.text, variables, is_working=True) for step in steps]
        readings = readings or [reading(answer, variables)]
    except InputError as error:
        return Feedback("unreadable", _with_pointer(error))
    return _follow(working, steps or [Step("", 1)], readings)


def _follow(
    working: _DerivativeWorking | _TaylorWorking, steps: list[Step], readings: list[Reading]
) -> Feedback:
    """The feedback on the first wrong step, or else on the whole."""
    verdict = Feedback("right", "Every line follows." if len(steps) > 1 else "")
    for number, (step, given) in enumerate(zip(steps, readings, strict=True)):
        feedback = working.judge(step, given, number == len(steps) - 1)
        if feedback.status == "wrong":
            message = sentences(_blame(steps, number), feedback.message)
            return _showing(replace(feedback, message=message), [given])
        if feedback.message and verdict.correct:
            verdict = feedback
    if missing := working.still_to_do():
        message = f"What you have is right so far, but {missing} is still to do."
        verdict = Feedback("wrong", message, mistake="incomplete")
    is_an_end = [not following.continues or following.label for following in steps[1:]] + [True]
    return _showing(verdict, list(compress(readings, is_an_end)))


def _blame(steps: list[Step], number: int) -> str:
    step = steps[number]
    if len(steps) == 1:
        return ""
    if number == 0 or step.label:
        return f"The first mistake is in line {step.line}."
    if steps[number - 1].line == step.line:
        count = sum(earlier.line == step.line for earlier in steps[: number + 1])
        return f"In line {step.line}, formula {count} does not follow from the one before it."
    return f"Line {step.line} does not follow from the line before it."


def _showing(feedback: Feedback, readings: list[Reading]) -> Feedback:
    text, latex = zip(*(shown(given.value) for given in readings), strict=True)
    typeset = r";\quad ".join(latex) if all(latex) else ""
    return replace(feedback, read_as="; ".join(text), read_as_latex=typeset)


def _with_pointer(error: InputError) -> str:
    """The error's message, then the line at fault with the place marked under it."""
    if not isinstance(error, ReadingError):
        return str(error)
    before = error.text[: error.start].rpartition("\n")[2].lstrip()[-30:]
    after = error.text[error.start :].partition("\n")[0][:50]
    marks = "^" * min(error.end - error.start, len(after))
    return f"{error}\n{before}{after}\n{' ' * len(before)}{marks}" if marks else str(error)


def _wrong_shape(wanted: tuple[int, ...], given: tuple[int, ...], name: str) -> Feedback:
    def words(size: tuple[int, ...]) -> str:
        if size in ((), (1, 1)):
            return "a single formula"
        return f"a vector of {size[0]} entries" if size[1] == 1 else "a {}×{} matrix".format(*size)

    message = f"The {name} needs {words(wanted)} here, but this is {words(given)}."
    return Feedback("wrong", message, mistake="shape")
