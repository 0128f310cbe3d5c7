"""Checks of a gradient, a Hessian, a Jacobian or a Taylor polynomial, for any function.

`derivation_lines` cuts an answer into steps, and one of `derivation_goals` judges each.
"""

import re
from dataclasses import replace
from itertools import compress, pairwise
from typing import Any

import sympy

from nnd_widgets.checking.derivation_goals import Goal, InMatrices, Partials, Polynomial, Rows
from nnd_widgets.checking.derivation_lines import (
    MOST_STEPS,
    Step,
    derivative_named,
    line_verdicts,
    place_of,
    steps_in,
    with_pointer,
)
from nnd_widgets.checking.derivative_code import check_code
from nnd_widgets.checking.feedback import UNANSWERED, Feedback
from nnd_widgets.checking.plain import is_blank
from nnd_widgets.checking.taylor_mistakes import Expansion
from nnd_widgets.checking.writing import shown
from nnd_widgets.errors import InputError, under_key
from nnd_widgets.symbolic import Function, read, same
from nnd_widgets.symbolic.comparing import entries
from nnd_widgets.symbolic.deriving import MatrixDerivation, functions_of
from nnd_widgets.symbolic.matrices import Shapes
from nnd_widgets.symbolic.reading import Reading, Variables, reading
from nnd_widgets.symbolic.reading.names import WORD, Vocabulary, spelling
from nnd_widgets.symbolic.reading.scope import Values
from nnd_widgets.symbolic.reading.typed import plain
from nnd_widgets.writing import sentences


def check_gradient(
    F: Function | str,
    answer: object,
    *,
    shapes: Shapes | None = None,
    wrt: Variables = None,
    at: Any = None,
    values: Values | None = None,
) -> Feedback:
    """Check a gradient of F, given in any equivalent form, as working, or as a Python function.

    It is by `wrt`, as in `derive`. With `at`, the answer is its value at that point.

    >>> check_gradient("x^T B x", "(B + B^T) x", shapes={"x": "n", "B": "n x n"}).correct
    True
    >>> print(check_gradient("x1^2 + sin(3x2)", "[2x1, cos(3x2)]").message)
    Entry 2 (∂F/∂x2) is wrong. A chain-rule factor is missing: multiply by the inner derivative, \
with its sign. At x1 = 1, x2 = 2, your entry 2 comes to 0.96017, which is not right.
    """
    return _check_derivative("gradient", F, answer, shapes, wrt, at, values)


def check_hessian(
    F: Function | str,
    answer: object,
    *,
    shapes: Shapes | None = None,
    wrt: Variables = None,
    at: Any = None,
    values: Values | None = None,
) -> Feedback:
    """Check a Hessian of F, as `check_gradient` checks a gradient.

    >>> check_hessian("x1^2 + 3x1x2", "[2 3; 3 0]").correct
    True
    >>> check_hessian("x1^2 + 3x1x2", "[1 1.5; 1.5 0]").mistake
    'factor-of-two'
    """
    return _check_derivative("hessian", F, answer, shapes, wrt, at, values)


def check_jacobian(
    F: Any,
    answer: object,
    *,
    shapes: Shapes | None = None,
    wrt: Variables = None,
    at: Any = None,
    values: Values | None = None,
) -> Feedback:
    """Check the Jacobian of a vector of functions. It has a row for each function.

    >>> check_jacobian("[x1^2 - x2, x1*x2]", "[2x1, -1; x2, x1]").correct
    True
    """
    return _check_derivative("jacobian", F, answer, shapes, wrt, at, values)


def check_taylor(F: Function | str, about: object, answer: object, order: int = 2) -> Feedback:
    """Check the Taylor polynomial of F about a point. Coefficients may be rounded to three digits.

    >>> check_taylor("exp(x)", [1], "2.72 + 2.72(x - 1) + 1.36(x - 1)^2").correct
    True
    >>> check_taylor("log(x)", about=[1], answer="x - x^2/2").mistake
    'not-shifted'
    """
    expansion = Expansion(_function(F), entries(read(about, [])), order)
    return _check(Polynomial(expansion), answer)


def _function(F: Function | str) -> Function:
    F = F if isinstance(F, Function) else Function(F)
    if F.expr.has(sympy.Max, sympy.Min, sympy.Heaviside):
        return Function(read(F.expr), F.variables)  # in terms of abs and sign
    return F


def _check_derivative(
    name: str,
    F: Any,
    answer: object,
    shapes: Shapes | None,
    wrt: Variables,
    at: Any,
    values: Values | None,
) -> Feedback:
    if shapes is not None:
        derivation = MatrixDerivation(F, shapes, wrt, values)
        with under_key("at"):
            place = None if at is None else read(at, shapes=shapes, values=values)
        goal: Goal = InMatrices(derivation, name, shapes, place)
        return _check(goal, answer, values)
    functions, size = functions_of(F, wrt, values)
    functions, order = list(map(_function, functions)), 1 + (name == "hessian")
    variables = functions[0].variables[:size]
    with under_key("at"):
        point = None if at is None else tuple(entries(read(at, [])))
        if point and len(point) != size:
            raise InputError(f"Give a number for each of {', '.join(variables)}.")
    if name == "jacobian":
        goal = Rows(functions, size, point)
    elif len(functions) > 1:
        raise InputError("F is a vector of functions. Check its derivative with check_jacobian.")
    else:
        goal = Partials(functions[0], order, size, point)
    is_plain = name != "jacobian" and at is None and size == len(goal.variables)
    if callable(answer) and not isinstance(answer, Function | sympy.Basic) and is_plain:
        feedback = check_code(functions[0], order, answer)
    else:
        feedback = _check(goal, answer, values)
    is_obvious = len({name.rstrip("0123456789") for name in variables}) == 1
    if feedback.status == "wrong" and not (wrt or is_obvious):
        order_taken = f"The variables are taken in the order {', '.join(variables)}."
        return replace(feedback, message=sentences(feedback.message, order_taken))
    return feedback


def _check(goal: Goal, answer: object, values: Values | None = None) -> Feedback:
    if isinstance(answer, Function):
        answer = answer.expr
    if is_blank(answer):
        return UNANSWERED
    goal.values |= values or {}
    try:
        steps = steps_in(answer, goal.variables) if isinstance(answer, str) else []
        if len(steps) > MOST_STEPS:
            raise InputError(f"The working is too long: the limit is {MOST_STEPS} steps.")
        lines = _read_all(goal, _without_last_zero(steps, goal))
        lines = lines or [(Step("", 1), _read(goal, answer), "")]
    except InputError as error:
        return Feedback("unreadable", with_pointer(error), place=place_of(error))
    feedback, verdicts = _follow(goal, lines)
    return replace(feedback, lines=line_verdicts(str(answer), verdicts) if steps else ())


def _read(goal: Goal, text: object) -> Reading:
    """A step, with only the names that it uses, since a label such as `A =` is no use of A."""
    used = _names_in(str(text).rpartition("=")[2], goal, *goal.values)
    values = {name: value for name, value in goal.values.items() if name in used}
    variables = [name for name in goal.variables if name not in (goal.shapes or ())]
    is_working = isinstance(text, str)
    return reading(text, variables, shapes=goal.shapes, values=values, is_working=is_working)


def _names_in(text: str, goal: Goal, *more: str) -> set[str]:
    vocabulary = Vocabulary(goal.variables, known=[*(goal.shapes or ()), *goal.values, *more])
    words = re.findall(WORD, re.sub(r"\^T|[d∂] ?/ ?[d∂]", " ", plain(text).text))
    return {name.name for word in words for way in vocabulary.split(word) for name in way}


def _without_last_zero(steps: list[Step], goal: Goal) -> list[Step]:
    """The steps without the `= 0` by which a student goes on to look for a stationary point."""

    def is_set_to_zero(before: Step, step: Step) -> bool:
        is_zero = re.fullmatch(r"[\s\[(]*0[0\s,;\])]*(?:'|\^T)?[\s.]*", plain(step.text).text)
        has_letters = _names_in(before.text, goal)
        return (
            bool(is_zero and has_letters and step.continues and before.is_finished)
            and not step.label
        )

    return steps[:1] + [
        step for before, step in pairwise(steps) if not is_set_to_zero(before, step)
    ]


Line = tuple[Step, Reading, str]  # and the name, if the step only says what that name stands for


def _read_all(goal: Goal, steps: list[Step]) -> list[Line]:
    """Each step read. A label that a later step uses is a name for its formula."""
    lines, naming = [], ""
    for index, step in enumerate(steps):
        given, name = _read(goal, step.text), step.label
        later = " ".join(other.text for other in steps[index + 1 :])
        is_name = re.fullmatch(WORD, name) and spelling(name) not in map(spelling, goal.variables)
        is_used = is_name and name in _names_in(later, goal, name)
        if is_used:
            goal.values[name] = given.value
        if name or not step.continues:
            is_known = re.fullmatch("[FfgH]", name) or derivative_named(name, goal.variables)
            naming = name if is_used and not is_known else ""
        lines.append((step, given, naming))
    return lines


def _follow(goal: Goal, lines: list[Line]) -> tuple[Feedback, list[tuple[int, bool | None]]]:
    """The feedback on the first wrong step, or else on the whole, and each verdict so far."""
    steps, readings, _ = zip(*lines, strict=True)
    verdict = Feedback("right", "Every line follows." if len(steps) > 1 else "")
    verdicts: list[tuple[int, bool | None]] = []
    for number, (step, given, name) in enumerate(lines):
        if not name:
            feedback = goal.judge(step, given, number == len(steps) - 1)
        elif step.label or same(given.value, readings[number - 1].value, shapes=goal.shapes):
            feedback = Feedback("right")
        else:
            feedback = Feedback("wrong", f"This is not {name}.")
        verdicts.append((step.line, {"right": True, "wrong": False}.get(feedback.status)))
        if feedback.status == "wrong":
            message = sentences(_blame(list(steps), number), feedback.message)
            return _showing(replace(feedback, message=message), [given]), verdicts
        if feedback.message and verdict.correct:
            verdict = feedback
    if missing := goal.still_to_do():
        message = f"What you have is right so far, but {missing} is still to do."
        verdict = Feedback("wrong", message, mistake="incomplete")
    is_an_end = [not following.continues or following.label for following in steps[1:]] + [True]
    return _showing(verdict, list(compress(readings, is_an_end))), verdicts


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
