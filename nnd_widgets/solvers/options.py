"""A method's options. Its signature is the one place that says what they may be."""

import inspect
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from numbers import Integral, Real
from typing import Annotated, Any, Literal, TypeAlias, TypeVar, get_args, get_origin

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.solvers.arithmetic import Number, fraction
from nnd_widgets.solvers.objective import LeastSquares
from nnd_widgets.solvers.step import Steps

Method: TypeAlias = Callable[..., Steps]
AnyFunction = TypeVar("AnyFunction", bound=Callable[..., Any])

DRIVER_KEYWORDS = ("steps", "tol", "exact", "stop", "record")


@dataclass(frozen=True)
class Between:
    """Annotates a number with its range. `ends` shows which ends belong to it, as in [0, 1)."""

    low: float
    high: float = math.inf
    ends: str = "[)"
    whole: bool = False

    def check(self, name: str, value: Any) -> None:
        if isinstance(value, Integral if self.whole else Real) and not isinstance(value, bool):
            number: Any = value
            above = number >= self.low if self.ends[0] == "[" else number > self.low
            below = number <= self.high if self.ends[1] == "]" else number < self.high
            if above and below:
                return
        raise InputError(f"{name} must be {self}, not {value!r:.60}.")

    def __str__(self) -> str:
        text = "a whole number" if self.whole else "a number"
        if self.low > -math.inf:
            text += f" of {self.low:g} or more" if self.ends[0] == "[" else f" above {self.low:g}"
        if self.high < math.inf:
            text += f" and {'at most' if self.ends[1] == ']' else 'below'} {self.high:g}"
        return text


def check_flag(name: str, value: Any) -> None:
    """Refuse text, since even "False" would count as true."""
    if isinstance(value, str):
        raise InputError(f"{name} must be True or False, not the text {value!r:.60}.")


class OneOf:
    """Annotates an option that takes a function, with the functions that it knows by name."""

    def __init__(self, *functions: Callable[..., Any], **named: Any) -> None:
        self.choices = {function.__name__: function for function in functions} | named


Positive: TypeAlias = Annotated[float, Between(0, ends="()")]
NonNegative: TypeAlias = Annotated[float, Between(0)]
Share: TypeAlias = Annotated[float, Between(0, 1)]
Proper: TypeAlias = Annotated[float, Between(0, 1, ends="()")]
Growth: TypeAlias = Annotated[float, Between(1)]
Count: TypeAlias = Annotated[int, Between(1, whole=True)]
Seed: TypeAlias = Annotated[int, Between(0, whole=True)]
# A fixed rate, or a schedule: a function of the step's number k = 1, 2, 3, ...
Rate: TypeAlias = Annotated[
    float | Callable[[int], Number], Between(0), OneOf(**{"1/k": lambda k: 1 / k})
]


def marked(**marks: Any) -> Callable[[AnyFunction], AnyFunction]:
    """A decorator that sets attributes, and leaves the function as it is."""

    def mark(function: AnyFunction) -> AnyFunction:
        vars(function).update(marks)
        return function

    return mark


def inexact(needs: str) -> Callable[[AnyFunction], AnyFunction]:
    """Marks a method or a search that cannot run on fractions, because of what it needs."""
    return marked(inexact=needs)


def holds(
    *needs: Literal["hessian", "jacobian", "diagonal"],
) -> Callable[[AnyFunction], AnyFunction]:
    """Marks a method, or an option of one, with its large arrays. A job too large is refused."""
    return marked(holds=needs)


def attribute_of(function: Any, name: str, default: Any = None) -> Any:
    """An attribute of a function, or of the one inside a `functools.partial`."""
    return getattr(getattr(function, "func", function), name, default)


def name_of(function: Any) -> str:
    return attribute_of(function, "__name__", type(function).__name__)


@dataclass(frozen=True)
class Option:
    """One keyword of a method, as its signature describes it."""

    name: str
    default: Any
    between: Between | None = None
    choices: Mapping[str, Any] | None = None
    optional: bool = False
    takes_function: bool = False

    def read(self, value: Any) -> Any:
        """The value to pass on: checked, with a name replaced by what it stands for."""
        # Where a number will do, text such as "0.1" is a number in quotes and not a misspelt name.
        if self.choices and isinstance(value, str) and not (self.between and _is_numeral(value)):
            if value not in self.choices:
                raise unknown(self.name, value, self.choices)
            return self.choices[value]
        if (value is None and self.optional) or (callable(value) and self.takes_function):
            return value
        if isinstance(self.default, bool):
            check_flag(self.name, value)
        if self.between:
            self.between.check(self.name, value)
        elif self.choices:
            raise unknown(self.name, value, self.choices)
        return value


def _is_numeral(text: str) -> bool:
    return re.fullmatch(r"[\d\s.,/e+-]+", text) is not None


@lru_cache(maxsize=128)
def options_of(method: Method) -> dict[str, Option]:
    """The options that a method takes after f and x."""
    parameters = list(inspect.signature(method).parameters.values())[2:]
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    return {p.name: describe(p) for p in named}


@lru_cache(maxsize=128)
def takes_squares(method: Method) -> bool:
    """Whether a method works on the residuals, and so needs a sum of squares."""
    return next(iter(inspect.signature(method).parameters.values())).annotation is LeastSquares


def takes_samples(method: Method) -> bool:
    """Whether a method's step is a pass through the samples."""
    return "trace" in options_of(method) or attribute_of(method, "batched", False)


def describe(parameter: inspect.Parameter) -> Option:
    """Read a parameter's annotation. Its choices are those of a OneOf, or a Literal's words."""
    hints = list(_flatten(parameter.annotation))
    choices = next((hint.choices for hint in hints if isinstance(hint, OneOf)), None)
    words = {word: word for word in hints if isinstance(word, str)} if len(hints) > 1 else None
    return Option(
        parameter.name,
        parameter.default,
        between=next((hint for hint in hints if isinstance(hint, Between)), None),
        choices=choices or words or None,
        optional=type(None) in hints,
        takes_function=any(get_origin(hint) is Callable for hint in hints),
    )


def _flatten(hint: Any) -> Any:
    yield hint
    if get_origin(hint) is not Callable:
        for inner in get_args(hint):
            yield from _flatten(inner)


def prepare(method: Method, given: Mapping[str, Any], exact: bool) -> dict[str, Any]:
    """The keywords to call a method with: its defaults and those given, in the run's arithmetic."""
    known = options_of(method)
    options = {n: o.default for n, o in known.items() if o.default is not inspect.Parameter.empty}
    for name, value in given.items():
        if name in known:
            options[name] = known[name].read(value)
        elif takes_any_keyword(method):
            options[name] = value
        else:
            raise unknown(f"option of {name_of(method)} called", name, [*known, *DRIVER_KEYWORDS])
    if missing := [name for name in known if name not in options]:
        raise InputError(f"{name_of(method)} needs the option {missing[0]}=...")
    if exact:
        _refuse_inexact(method, *options.values())
    return {name: _in_arithmetic(value, exact) for name, value in options.items()}


def takes_any_keyword(method: Method) -> bool:
    return any(p.kind is p.VAR_KEYWORD for p in inspect.signature(method).parameters.values())


def _refuse_inexact(*functions: Any) -> None:
    for function in functions:
        if needs := attribute_of(function, "inexact"):
            raise InputError(
                f"{name_of(function)} needs {needs}, so it cannot run on fractions. "
                "Leave out exact=True."
            )


def _in_arithmetic(value: Any, exact: bool) -> Any:
    """An option in the run's arithmetic. A whole number serves in both, and may be a count."""
    if not isinstance(value, Real) or isinstance(value, Integral):
        return value
    return fraction(value) if exact and math.isfinite(value) else float(value)
