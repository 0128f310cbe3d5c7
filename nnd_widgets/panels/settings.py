"""A panel's settings, what is derived from them, and readers that check what is put in them."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from typing import Any, Generic, TypeVar

import numpy as np
import traitlets

from nnd_widgets import symbolic
from nnd_widgets.errors import InputError, unknown
from nnd_widgets.solvers.options import Between
from nnd_widgets.symbolic.reading.typed import ReadingError

T = TypeVar("T")

# JupyterLab answers widgets on a thread of their own, while a cell may be changing the same panel.
TURN = threading.RLock()


class Setting(traitlets.TraitType[Any, Any]):
    """An attribute of a panel that redraws it when set. `read` checks and tidies each new value.

    >>> class Holder(traitlets.HasTraits):
    ...     start = Setting(read_point)
    >>> Holder(start=(1, 2)).start
    [1.0, 2.0]
    """

    def __init__(self, read: Callable[[Any], Any] = lambda value: value) -> None:
        super().__init__(default_value=None)
        self.read = read
        self.tag(setting=True)

    def get(self, obj: Any, cls: Any = None) -> Any:
        """A setting is None until it is first set, whatever its reader would say of that."""
        return super().get(obj, cls) if obj.trait_has_value(self.name) else None

    def set(self, obj: Any, value: Any) -> None:
        with TURN:
            super().set(obj, value)

    def validate(self, obj: Any, value: Any) -> Any:
        return self.read(value)


@dataclass
class _Derived(Generic[T]):
    sources: tuple[str, ...]
    work: Callable[[Any], T]

    def __get__(self, panel: Any, _: Any = None) -> T:
        if panel is None:
            return self  # type: ignore[return-value]
        name, now = self.work.__name__, [getattr(panel, source) for source in self.sources]
        if name not in panel._derived or differ(panel._derived[name][0], now):
            panel._derived[name] = now, self.work(panel)
        return panel._derived[name][1]


def differ(before: list[Any], now: list[Any]) -> bool:
    """Whether any of some values has changed."""
    try:
        return before != now
    except ValueError:  # An array has been replaced by another.
        return True


def derived(*sources: str) -> Callable[[Callable[[Any], T]], _Derived[T]]:
    """A panel's property that is worked out again only if one of these attributes has changed."""
    return partial(_Derived, sources)


def explained(error: Exception) -> str:
    """An error as the panel shows it: with the place marked, if it lies in typed text."""
    if not isinstance(error, InputError):
        return f"{type(error).__name__}: {error}"
    if not isinstance(error, ReadingError):
        return str(error)
    first = max(0, error.start - 30)
    excerpt = error.text[first : first + 70].replace("\n", " ")
    carets = "^" * min(max(error.end - error.start, 1), 40)
    return f"{error}\n{excerpt}\n{' ' * (error.start - first)}{carets}"


def read_point(value: Any) -> list[float]:
    """A point of any number of coordinates, from numbers or from text such as "0.5, -1/3"."""
    if isinstance(value, str):
        value = symbolic.read(value, variables=[])
    try:
        point = np.asarray(value, dtype=float).ravel()
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"A point is a list of numbers, such as [0.5, -1], not {value!r}."
        ) from None
    if len(point) == 0 or not np.isfinite(point).all():
        raise InputError(f"A point needs finite numbers, such as [0.5, -1], not {value!r}.")
    return point.tolist()


def read_symmetric(given: Any) -> list[list[float]]:
    """A symmetric 2 × 2 matrix, from numbers or from text."""
    advice = "A must be a symmetric 2 × 2 matrix of numbers, such as [2 1; 1 2]."
    entries = symbolic.read(given, variables=[]) if isinstance(given, str) else given
    try:
        A = np.array(entries, dtype=float)
    except (TypeError, ValueError):
        raise InputError(advice) from None
    if A.shape != (2, 2) or not np.isfinite(A).all() or A[0, 1] != A[1, 0]:
        raise InputError(advice)
    return A.tolist()


def read_pair(given: Any) -> list[float]:
    """A vector of two entries."""
    vector = read_point(given)
    if len(vector) != 2:
        raise InputError(f"A vector here has two entries, but this has {len(vector)}.")
    return vector


def read_number(value: Any) -> float:
    """One finite number, which may be typed as text such as "1/25"."""
    try:
        (number,) = read_point(value)
    except ValueError:
        raise InputError(f"{value!r} is not a number. Try one such as 0.04 or 1/25.") from None
    return number


def read_step(value: Any) -> int | None:
    """The step that a player stands on. None stands for the last, however many there are."""
    if value is not None and not (isinstance(value, Integral) and int(value) >= 0):
        raise InputError(f"A step is a whole number from 0, or None for the last, not {value!r}.")
    return None if value is None else int(value)


def within(name: str, allowed: Between) -> Callable[[Any], Any]:
    """A reader that takes only numbers in this range.

    >>> within("rate", Between(0, 1))("1/4"), within("steps", Between(0, whole=True))("12")
    (0.25, 12)
    """

    def read(value: Any) -> Any:
        if not allowed.whole:
            value = read_number(value)
        elif isinstance(value, str) and value.strip().isdecimal():
            value = int(value)
        allowed.check(name, value)
        return int(value) if allowed.whole else value

    return read


def or_none(read: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """A reader that also takes None."""
    return lambda value: None if value is None else read(value)


def positive_or_none(name: str) -> Callable[[Any], Any]:
    """A reader of a positive number, or of None for the panel's own choice."""
    return or_none(within(name, Between(0, 1e100, ends="()")))


def one_of(what: str, choices: Iterable[str | None]) -> Callable[[Any], Any]:
    """A reader that takes only these choices."""
    known = list(choices)

    def read(value: Any) -> Any:
        if value not in known:
            raise unknown(what, value, filter(None, known))
        return value

    return read


def tidy(value: float, digits: int) -> float:
    """A number cut to so many significant digits, for a setting that the panel chooses itself.

    >>> tidy(0.012345, 2)
    0.012
    """
    return float(f"{value:.{digits}g}")
