"""Running any method from a panel, and offering its options as controls."""

import functools
import inspect
import math
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np

from nnd_widgets.budget import OutOfSteps, step_budget
from nnd_widgets.errors import InputError
from nnd_widgets.panels.controls import Choice, Control, Entry, Slider, Toggle
from nnd_widgets.panels.panel import Panel
from nnd_widgets.panels.settings import within
from nnd_widgets.scenes.words import spoken
from nnd_widgets.solvers import Objective, Run, methods, minimize
from nnd_widgets.solvers.driver import as_method
from nnd_widgets.solvers.options import Between, Method, Option, name_of, options_of, takes_squares
from nnd_widgets.solvers.run.messages import explain
from nnd_widgets.solvers.step import Advice, Stop
from nnd_widgets.writing import sentence_case, vector

STEPS_BOX = Entry("steps", "Most steps", size="short")
_ENDED = object()

# Few enough for a panel to keep up with the hand.
read_steps = within("steps", Between(0, 10_000, "[]", whole=True))


def read_method(method: Any) -> str | Method:
    """One of the kit's methods by its name, or the student's own function."""
    function = as_method(method)
    return next((name for name, known in methods.items() if known is function), function)


def run_safely(function: Objective, start: Any, method: str | Method, **options: Any) -> Run:
    """`minimize`, except that a student's method which raises or never yields ends its run."""
    return minimize(function, start, with_guard(method) if callable(method) else method, **options)


def with_guard(method: Method) -> Method:
    """The method, made to end its run with a reason where it would raise or never yield."""

    def attempt(action: Callable[[], Any]) -> Any:
        try:
            with step_budget():
                return action()
        except OutOfSteps:
            reason = f"{name_of(method)} ran on and on without yielding a step"
            advice = Advice("Look for a loop that never ends.")
            raise Stop("stopped", reason, advice, "endless") from None
        except (Stop, ArithmeticError, np.linalg.LinAlgError):
            raise  # The driver has its own words for these.
        except Exception as error:
            reason = f"raised {type(error).__name__}: {str(error).rstrip('.')}"
            raise Stop("stopped", f"{name_of(method)} {reason}") from None

    @functools.wraps(method)
    def guarded(*arguments: Any, **options: Any) -> Any:
        steps = attempt(lambda: method(*arguments, **options))
        if not isinstance(steps, Iterator):
            return steps
        return _until_ended(lambda: attempt(lambda: next(steps, _ENDED)))

    guarded.__name__ = name_of(method)
    return guarded


def _until_ended(take: Callable[[], Any]) -> Iterator[Any]:
    while (step := take()) is not _ENDED:
        yield step


def trouble(run: Run, can_change: Container[str] | None = None) -> str:
    """The run's message, unless it is only that a minimum was reached or the steps ran out.

    `can_change` names the panel's controls, such as "start" and "rate". Other advice is left out.
    """
    warned = run.kind not in ("minimum", None) or run.noticed & {"unstable_rate", "bouncing"}
    is_plain = run.status in ("converged", "step_limit") and not warned
    return "" if is_plain else explain(run, can_change)


def troubles(
    names: Iterable[str], runs: Iterable[Run], can_change: Container[str] | None = None
) -> str:
    """A line for each of these runs that is in trouble, under its name."""
    told = zip(names, (trouble(run, can_change) for run in runs), strict=True)
    return "\n".join(f"{sentence_case(name)}: {message}" for name, message in told if message)


def method_choices(function: Objective, *own: Any) -> dict[str, Any]:
    """The methods that can run on a function, by their names in words, with the student's own."""
    is_squares = hasattr(function, "residuals")
    names = [name for name, method in methods.items() if is_squares or not takes_squares(method)]
    choices: dict[str, Any] = {f"{spoken(m)} (yours)": m for m in own if callable(m)}
    return choices | {spoken(name): name for name in names}


def default_options(method: str | Method) -> dict[str, Any]:
    """The method's defaults, with a function that has a name among the choices given by it."""
    defaults = {}
    for name, option in options_of(as_method(method)).items():
        if option.default is not inspect.Parameter.empty:
            named = (n for n, choice in (option.choices or {}).items() if choice is option.default)
            defaults[name] = next(named, option.default)
    return defaults


def changed_options(method: str | Method, options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are not at their defaults."""
    return changed_from(default_options(method), options)


def changed_from(others: Mapping[str, Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are missing from the others, or have another value there."""
    return {
        name: value
        for name, value in options.items()
        if name not in others or not np.array_equal(value, others[name])
    }


def option_words(options: Mapping[str, Any]) -> str:
    """Options in few words.

    >>> option_words({"rate": 0.13, "search": "strong_wolfe", "restart": None})
    'rate 0.13, search strong Wolfe, restart auto'
    """

    def words(value: Any) -> str:
        if isinstance(value, np.ndarray | list | tuple):
            return vector(value, digits=2)
        return "auto" if value is None else spoken(value)

    return ", ".join(f"{spoken(name)} {words(value)}" for name, value in options.items())


def read_options(options: Any) -> dict[str, Any]:
    """A method's options, as a dictionary of their own."""
    if not isinstance(options, Mapping | None):
        raise InputError(f'Options are a dictionary, such as {{"rate": 0.1}}, not {options!r:.60}.')
    return dict(options or {})


def gather_options(kind: type[Panel], keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords for a kind of panel, with those that are not its own put among its `options`."""
    names = {"controls", "zoom", *kind.class_trait_names(setting=True)}
    own = {name: value for name, value in keywords.items() if name in names}
    others = {name: value for name, value in keywords.items() if name not in names}
    return own | {"options": read_options(own.get("options")) | others}


def option_controls(method: str | Method, setting: str = "options") -> dict[str, Control]:
    """A control for each option that the method's signature describes well enough."""
    made = {
        name: _control(option, f"{setting}.{name}", setting)
        for name, option in options_of(as_method(method)).items()
    }
    return {name: control for name, control in made.items() if control is not None}


def _control(option: Option, setting: str, group: str) -> Control | None:
    label = spoken(option.name).capitalize()
    default = option.default
    if isinstance(default, bool):
        return Toggle(setting, label, group=group)
    if option.choices and not option.between:
        choices = [None] * option.optional + list(option.choices)
        return Choice(setting, label, choices, group=group)
    is_number = isinstance(default, Real) and math.isfinite(default)
    if not (option.between or is_number or option.name == "rate"):
        return None
    common: dict[str, Any] = {
        "blank": "auto" if option.optional or default is None else "",
        "words": tuple(option.choices or ()),
        "group": group,
    }
    between = option.between or Between(0, whole=isinstance(default, int))
    if between.whole:
        high = min(between.high, max(20, 4 * default if is_number else 0))
        return Slider(setting, label, between.low, high, whole=True, **common)
    if between.high < math.inf:
        inset = (between.high - between.low) / 200
        low = between.low + inset * (between.ends[0] == "(")
        high = between.high - inset * (between.ends[1] == ")")
        return Slider(setting, label, low, high, **common)
    if between.low > 0:
        return Slider(setting, label, between.low * 1.01, between.low * 4, **common)
    if is_number and default < 0:
        return Slider(setting, label, 4 * default, -4 * default, **common)
    middle = default if is_number and default > 0 else 0.03
    return Slider(setting, label, middle / 100, middle * 100, log=True, **common)
