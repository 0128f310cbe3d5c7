"""Answers that are numbers: one, a vector, a matrix, or a set of points."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nnd_widgets import symbolic
from nnd_widgets.checking import rounding
from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.kinds import Kind
from nnd_widgets.checking.parts import Mistake
from nnd_widgets.checking.writing import as_source, as_text
from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.symbolic.reading.typed import MAX_LENGTH, ReadingError
from nnd_widgets.writing import latex, listed

A_LITTLE_OUT = Feedback("right", "It is not exact, but it is close enough to be rounding.")
CARRY_MORE_DIGITS = Feedback(
    "wrong",
    "Your method looks right, but you rounded too early: keep more digits, "
    "or keep fractions until the end.",
    mistake="rounding",
)
_NEAR_MISS = Feedback(
    "wrong",
    "Close, but too far out. Check your arithmetic, and any figure that you rounded on the way.",
    mistake="near-miss",
)
_NEAR = 0.025


def floats(value: Any) -> Floats:
    """Numbers of any sort as an array of floats, a column being flattened."""
    array = np.array(value, dtype=float)
    return array[:, 0] if array.ndim == 2 and array.shape[1] == 1 else array


def read_numbers(data: Any) -> Floats:
    """Recorded data as a number, a flat vector or a matrix."""
    if isinstance(data, dict):
        raise InputError("Give a number or a list here, rather than a dictionary.")
    try:
        array = floats(symbolic.read(data, variables=[]))
    except (TypeError, OverflowError):
        raise InputError("This does not work out to real numbers of a usable size.") from None
    if not np.isfinite(array).all():
        raise InputError("This works out to a number that is too large to use.")
    return array.ravel() if array.ndim == 2 and len(array) == 1 else array


def shaped(array: Floats, shape: tuple[int, ...]) -> Floats:
    """The array, if it has the shape that is asked for. A plain 0 has any shape."""
    if array.size == 1 == np.prod(shape) or (array.shape == () and array == 0):
        return np.full(shape, array.item())
    if array.shape != shape:
        fault = f"This should be {_describe(shape)}, but it is {_describe(array.shape)}."
        if np.prod(shape) < array.size <= 2 * np.prod(shape) and (array == array.round()).all():
            fault += " If a comma is your decimal mark, write a point instead, as in 0.5."
        raise InputError(fault)
    return array


def _describe(shape: tuple[int, ...]) -> str:
    if len(shape) == 2:
        return f"a {shape[0]} × {shape[1]} matrix"
    return f"a vector of {shape[0]} numbers" if shape and shape[0] != 1 else "a single number"


@dataclass(frozen=True)
class Quantity(Kind):
    """A number, a vector or a matrix: whichever the part's answer is. A `whole` one must be exact.

    >>> kind = Quantity()
    >>> kind.judge(kind.read("[0.429; -1/4]", [3 / 7, -0.25]), [3 / 7, -0.25]).status
    'right'
    """

    whole: bool = False

    def read(self, data: Any, right: Any) -> Floats:
        shape = floats(right).shape
        try:
            return shaped(read_numbers(data), shape)
        except InputError as error:
            if not shape or not isinstance(data, str):
                raise
            with suppress(InputError):
                return shaped(read_numbers(_written_out(data, shape)), shape)
            if isinstance(error, ReadingError) and "[" not in data:
                error.args = (f"{error} Give {_describe(shape)}, in square brackets.",)
            raise

    def value(self, answer: Any) -> Floats:
        return floats(answer)

    def is_exactly(self, given: Floats, value: Any) -> bool:
        if self.whole:
            return bool(np.allclose(given, floats(value), rtol=1e-12, atol=1e-9))
        return rounding.to_three_digits(given, floats(value))

    def resembles(self, given: Floats, value: Any) -> bool:
        target = floats(value)
        return bool(np.isfinite(target).all() and self._within_leeway(given, target).all())

    def _within_leeway(self, given: Floats, right: Floats) -> NDArray[np.bool_]:
        return rounding.within(given, right, 1e-12 if self.whole else 0.01)

    def judge(self, given: Floats, right: Any) -> Feedback:
        right = floats(right)
        if self.is_exactly(given, right):
            return Feedback("right")
        good = self._within_leeway(given, right)
        if good.all():
            return A_LITTLE_OUT
        for mistake in _general_mistakes(right):
            if self.resembles(given, mistake.value):
                return Feedback("wrong", mistake.message, mistake=mistake.name)
        if self.whole and (given != given.round()).any():
            return Feedback("wrong", "The answer is in whole numbers.", mistake="not-whole")
        if self.whole and rounding.within(given, right, _NEAR).all():
            return Feedback("wrong", "Close, but a count must be exact.", mistake="near-miss")
        if not self.whole and rounding.is_rounding_of(given, right):
            return CARRY_MORE_DIGITS
        if self.is_near(given, right):
            return _NEAR_MISS
        if good.any():
            return Feedback("wrong", f"Check {_places(~good)}; the rest is right.")
        return Feedback("wrong", "This fits none of the usual slips. Work it through again.")

    def is_near(self, given: Floats, right: Any) -> bool:
        """Whether the answer is so close that it cannot come from a different calculation."""
        return not self.whole and bool(rounding.within(given, floats(right), _NEAR).all())

    def show(self, given: Floats) -> tuple[str, str]:
        if given.ndim < 2:
            return as_text(given), ""
        return as_text(given), latex(given, digits=6)

    def solved_source(self, right: Any) -> tuple[str, str]:
        return "", as_source(right)


def _written_out(text: str, shape: tuple[int, ...]) -> str:
    """`4 and 8`, `4 8` or `2I`, as the grammar would want a vector or a matrix of this shape."""
    if len(shape) == 2 and "I" in text:
        return re.sub(r"(?<![A-Za-z])I(?:_?\d)?\b", f"({np.eye(shape[0]).tolist()})", text)
    return f"[{re.sub(r',? +(?:and|or|&) +', ', ', text.strip(' .'))}]"


def _general_mistakes(right: Floats) -> Iterator[Mistake]:
    """What the slips that can happen in any calculation would give."""
    yield Mistake("sign", -right, "The size is right, but the sign is reversed.")
    yield Mistake("factor-of-two", 2 * right, "This is twice too large. Did you lose a half?")
    yield Mistake(
        "factor-of-two", right / 2, "This is half the size it should be. Look for a lost factor."
    )
    if right.ndim == 0 and right != 0:
        yield Mistake("reciprocal", 1 / right, "The fraction is upside down.")
    if right.ndim == 1:
        yield Mistake("swapped", right[::-1], "The entries are in the wrong order.")
    if right.ndim == 2 and right.shape == right.T.shape:
        yield Mistake("transposed", right.T, "Rows and columns have changed places.")
        yield Mistake("swapped", right[::-1, ::-1], "The variables are in the wrong order.")
    if right.ndim > 0:
        for place in np.eye(right.size, dtype=bool).reshape(-1, *right.shape):
            yield Mistake(
                "sign", np.where(place, -right, right), f"Check the sign of {_places(place)}."
            )


_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")


def _nth(index: int) -> str:
    return _ORDINALS[index] if index < len(_ORDINALS) else f"{index + 1}th"


def _places(chosen: Any) -> str:
    """Entries by name. Words cannot be mistaken for the figures of the answer."""
    if chosen.ndim == 1:
        names = [f"the {_nth(i)} entry" for (i,) in np.argwhere(chosen)]
    else:
        names = [f"the {_nth(i)} row's {_nth(j)} entry" for i, j in np.argwhere(chosen)]
    return listed(names) if len(names) < 4 else f"{names[0]}, among others"


@dataclass(frozen=True)
class Points(Kind):
    """A set of points, in any order: all of them, and no others.

    >>> kind, right = Points(), [[0, 1], [2, 3]]
    >>> kind.judge(kind.read("(2, 3), (0, 1)", right), right).status
    'right'
    """

    def read(self, data: Any, right: Any) -> Floats:
        size = np.shape(right)[1]
        if isinstance(data, list) and all(_is_point(item) for item in data):
            rows = [shaped(read_numbers(item), (size,)) for item in data]
            return np.reshape(rows, (-1, size))
        points = np.atleast_2d(read_numbers(_as_one_list(data)))
        if points.shape[1] == size:
            return points
        if points.shape[0] == size:
            return points.T
        raise InputError(f"Give a list of points, each with {size} coordinates.")

    def judge(self, given: Floats, right: Any) -> Feedback:
        right = np.array(right, dtype=float)
        pairs = [[rounding.within(mine, point, 0.01).all() for point in right] for mine in given]
        matches = np.reshape(pairs, (len(given), len(right)))
        extra = np.flatnonzero(~matches.any(axis=1))
        if any(rounding.is_rounding_of(mine, point) for mine in given[extra] for point in right):
            return CARRY_MORE_DIGITS
        for index in extra.tolist():
            if not any(rounding.within(given[index], point, _NEAR).all() for point in right):
                return Feedback("wrong", f"Your {_nth(index)} point does not belong.")
        if len(extra):
            return _NEAR_MISS
        if not matches.any(axis=0).all():
            return Feedback("wrong", "There are more points to find.", mistake="points-missing")
        if len(given) > len(right):
            return Feedback("wrong", "You have given the same point more than once.")
        return Feedback("right")

    def show(self, given: Floats) -> tuple[str, str]:
        return as_text(given), ""

    def instructions(self, right: Any) -> str:
        return "Give a list of points, in any order."

    def solved_source(self, right: Any) -> tuple[str, str]:
        return "", as_source(right)


def _is_point(item: Any) -> bool:
    """Whether an item of a list is a whole point, rather than one coordinate."""
    return isinstance(item, list) or np.ndim(read_numbers(item)) > 0


_BETWEEN_POINTS = re.compile(r"(?<=[)\]])\s*(?:(?:,\s*)?and|[,;\n])\s*(?=[(\[])")


def _as_one_list(data: Any) -> Any:
    """Points written as on paper, x = (a, b), x = (c, d) or {(a, b), (c, d)}, as rows."""
    if not isinstance(data, str) or len(data) > MAX_LENGTH:
        return data
    text = data.strip().removeprefix("{").removesuffix("}").strip()
    text = re.sub(r"(?:[^\W\d][\w^*]*|\([^\W\d][\w, ]*\)) *[=≈] *(?=[(\[])", "", text)
    rows, gaps = _BETWEEN_POINTS.subn(", ", text)
    opens_a_point = re.match(r"[(\[]\s*[^(\[\s]", text)
    return f"[{rows}]" if gaps and opens_a_point else data
