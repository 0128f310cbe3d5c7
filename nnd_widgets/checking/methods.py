"""Answers that are a whole method: a function `(f, x, steps, *options)` that returns the path."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from nnd_widgets.checking.code import Case, Code, Fault, close
from nnd_widgets.checking.writing import as_text
from nnd_widgets.solvers import Step, minimize
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.symbolic import Function

_FIXED = 3  # f, x and steps come before the options


def trial(formula: str | Function, start: Any, steps: int, **options: Any) -> Case:
    """A problem to try a method on. The options go in the order of the model's parameters.

    >>> trial("x1^2 + 3x2^2", [1, 2], 4, rate=0.1).label
    'on F = x1^2 + 3x2^2 from [1, 2] with steps = 4, rate = 0.1'
    """
    x = np.array(start, dtype=float)
    settings = ", ".join(f"{name} = {value}" for name, value in {"steps": steps, **options}.items())
    F = Function(formula) if isinstance(formula, str) else formula
    return Case(
        f"on F = {F.text} from {as_text(x)} with {settings}", [F, x, steps, *options.values()]
    )


def by_solver(method: str, *names: str, **fixed: Any) -> Callable[..., Floats]:
    """One of the kit's methods as a function `(f, x, steps, *options)`, the options being named.

    >>> by_solver("steepest_descent", "rate")(Function("x^2"), [1], 2, 0.25).tolist()
    [[1.0], [0.5], [0.25]]
    """

    def path(f: Any, x: Any, steps: int, *values: Any) -> Floats:
        options = dict(zip(names, values, strict=True))
        return minimize(f, x, method, steps=steps, tol=0, **options, **fixed).path

    return path


@dataclass(frozen=True)
class Method(Code):
    """A method that returns the list x0, x1, ... of its iterates. Feedback names the first bad one.

    A generator that yields a `Step` for each iteration, like the kit's own, is accepted too.

    >>> right = by_solver("newton")
    >>> kind = Method(right, [trial("x^4", [3], 2)])
    >>> kind.judge(kind.read(kind.record(lambda f, x, steps: [[3], [2], [1]]), None), right).message
    'Tried on F = x^4 from [3] with steps = 2, the first iterate that differs is x2: yours is [1].'
    """

    shown: Case | None = None  # the problem that the explorer opens on

    def call(self, function: Callable[..., Any], case: Case) -> Any:
        f, x, steps, *values = case.arguments
        if _is_kit_method(function):
            options = dict(zip(self._options(), values, strict=True))
            return minimize(f, x, function, steps=steps, tol=0, **options).path
        path = super().call(function, case)
        return list(islice(path, steps + 2)) if inspect.isgenerator(path) else path

    def difference(self, given: Floats, expected: Floats) -> str:
        if given.ndim == 3 and given.shape[2] == 1:  # each point is a column, as in the book
            given = given[:, :, 0]
        if given.ndim != 2 or given.shape[1] != expected.shape[1] or not len(given):
            return Fault(
                "shape",
                "your function should return a list of points, or an array with one in each row: "
                "the start, then each iterate.",
            )
        if _is_overwritten(given, expected):
            return Fault(
                "overwritten",
                "your list repeats its last point. `x -= ...` changes the array that is "
                "already in the list: write `x = x - ...`, which makes a new one.",
            )
        if not close(given[0], expected[0]):
            return Fault("no-start", "your list does not begin with the starting point.")
        # A method that has arrived may stay put or stop, so the last point stands for later ones.
        for k in range(1, max(len(given), len(expected))):
            mine, right = given[min(k, len(given) - 1)], expected[min(k, len(expected) - 1)]
            if close(mine, right):
                continue
            if k >= len(given):
                return Fault(
                    "too-few", f"your iterates are right, but they stop early, at x{k - 1}."
                )
            if k >= len(expected) and np.isfinite(mine).all():
                words = f"your iterates are right up to x{k - 1}, but they should end there."
                return Fault("too-many", words)
            return f"the first iterate that differs is x{k}: yours is {as_text(mine)}."
        return ""

    def instructions(self, right: Any) -> str:
        return (
            "`x` is a numpy array. `f(x)`, `f.gradient(x)` and `f.hessian(x)` give the value and "
            "the derivatives. Return a list: the start, then the point after each step. Your "
            "function is tried on problems that you have not seen, some with more variables. "
            "Once it has been checked, the cell after runs it in the explorer."
        )

    def explore(self, function: Callable[..., Any]) -> Any:
        """The explorer, running the student's function."""
        from nnd_widgets.panels import explore

        f, x, steps, *values = (self.shown or self.cases[0]).arguments
        options = dict(zip(self._options(), values, strict=True))
        return explore(f, start=x, method=self.as_method(function), steps=steps, **options)

    def as_method(self, function: Callable[..., Any]) -> Callable[..., Iterator[Step]]:
        """The student's function as a method that `minimize` and the explorer can run."""
        if _is_kit_method(function):
            return function
        names = self._options()

        def method(f: Any, x: Any, **options: Any) -> Iterator[Step]:
            # Her function wants the number of steps in advance, so ask for twice as many each time.
            done, steps = 0, 1
            while True:
                path = list(function(f, x.copy(), steps, *(options[name] for name in names)))
                yield from (Step(np.array(point).ravel()) for point in path[done + 1 : steps + 1])
                if len(path) <= steps:
                    return
                done, steps = steps, 2 * steps

        parameter = inspect.Parameter
        first = [parameter(name, parameter.POSITIONAL_OR_KEYWORD) for name in ("f", "x")]
        rest = [parameter(name, parameter.KEYWORD_ONLY) for name in names]
        method.__dict__["__signature__"] = inspect.Signature(first + rest)
        method.__name__ = self.model.__name__
        return method

    def _options(self) -> list[str]:
        return list(inspect.signature(self.model).parameters)[_FIXED:]


def _is_overwritten(given: Floats, expected: Floats) -> bool:
    """Whether the list holds one array over and over, perhaps after a copy of the start."""
    if len(given) < 2 or (given[1:] != given[-1]).any():
        return False
    if not close(given[0], expected[0]):
        return bool((given[0] == given[-1]).all())
    ends_well = len(given) == len(expected) and close(given[-1], expected[-1])
    return ends_well and not close(given[1], expected[1])


def _is_kit_method(function: Callable[..., Any]) -> bool:
    is_generator = inspect.isgeneratorfunction(function)
    return is_generator and "steps" not in inspect.signature(function).parameters
