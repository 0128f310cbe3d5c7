"""Making a user's function give numbers of the right shape, or an error that says why not."""

import math
from collections.abc import Callable
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import FLOAT, Vector, fractions, is_exact

LARGEST_COPY = 10**6  # entries: a larger array, such as a tall Jacobian, is passed on as it is


def guarded(function: Callable[..., Any], name: str, rank: int | None) -> Callable[..., Any]:
    """A user's function, made to give an array of the right shape, or NaN where it is undefined.

    It is given copies, which it may change.
    The result has `rank` axes, each as long as x. None stands for a vector of any length.
    """
    if not callable(function):
        raise InputError(f"The {name} must be a function of x, not {function!r:.60}.")
    rows = 1  # how many residuals, or rows of the Jacobian, it gave last

    def call(x: Vector, *more: Vector) -> Any:
        nonlocal rows
        shape = (-1,) if rank is None else (len(x),) * rank
        try:
            result = function(x.copy(), *map(np.copy, more)) if more else function(x.copy())
        except (ArithmeticError, ValueError) as error:
            # Python's math module raises where numpy gives infinity or NaN.
            undefined = "math domain" in str(error) or str(error).startswith("expected a ")
            if isinstance(error, ValueError) and not undefined:
                raise
            filler = math.inf if isinstance(error, OverflowError) else math.nan
            if name in ("residuals", "jacobian"):
                return np.full((rows, *shape[1:]), filler)
            return np.full(shape, filler) if shape else filler
        # The two commonest results need no converting.
        if rank == 0 and isinstance(result, float):
            return float(result)
        if (
            type(result) is np.ndarray
            and result.shape == shape == x.shape
            and result.dtype is x.dtype is FLOAT
        ):
            return result.copy()
        result = _shaped(_numbers(result, x, name), shape, name)
        rows = len(result) if shape else 1
        return result

    return call


def _numbers(result: Any, x: Vector, name: str) -> NDArray[Any]:
    try:
        array = np.asarray(result)
        if result is None or array.dtype.kind in "US":
            raise TypeError
        if is_exact(x) and all(isinstance(v, Rational) or v % 1 == 0 for v in array.flat):
            return fractions(array)
        if array.dtype.kind == "c":
            array = np.where(array.imag == 0, array.real, np.nan)
        # A copy, in case the function reuses its array; but no copy of a large Jacobian.
        return array.astype(float, copy=array.size <= LARGEST_COPY)
    except (TypeError, ValueError):
        raise InputError(f"The {name} must be numbers, but it came as {result!r:.60}.") from None


def _shaped(array: NDArray[Any], shape: tuple[int, ...], name: str) -> Any:
    if name == "jacobian":
        if array.ndim < 2 and shape[1] in (1, array.size):
            array = array.reshape(-1, shape[1])
        shape = (*array.shape[:1], shape[1])
    if array.shape != shape:
        if shape != (-1,) and array.squeeze().shape != tuple(n for n in shape if n != 1):
            wanted = f"have shape {shape}" if shape else "be one number"
            raise InputError(f"The {name} must {wanted}, but it came with shape {array.shape}.")
        array = array.reshape(shape)
    return array if shape else array.item()
