"""Numbers beyond the range of floats, so that log(1 + exp(800)) is 800 and not infinite."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(eq=False)
class Wide(np.lib.mixins.NDArrayOperatorsMixin):
    """The numbers s·exp(m), on which numpy's arithmetic works without ever forming exp(m).

    >>> float(np.asarray(np.log(1 + np.exp(Wide(800.0)))))
    800.0
    """

    s: Any
    m: Any = 0.0

    def __array__(self, dtype: Any = None, copy: Any = None) -> np.ndarray:
        return np.where(self.s == 0, 0.0, self.s * np.exp(self.m))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        wides = [given if isinstance(given, Wide) else Wide(given) for given in inputs]
        a, b = wides[0], wides[-1]
        match ufunc:
            case np.exp:
                return Wide(1.0, np.asarray(a))
            case np.log:
                return Wide(np.log(a.s) + a.m)
            case np.add | np.subtract:
                m = np.maximum(a.m, b.m)
                return Wide(ufunc(a._times_exp(-m), b._times_exp(-m)), m)
            case np.multiply:
                return Wide(a.s * b.s, a.m + b.m)
            case np.divide:
                return Wide(np.divide(a.s, b.s), a.m - b.m)
            case np.power:
                return Wide(np.power(a.s, np.asarray(b)), a.m * np.asarray(b))
            case np.negative | np.absolute:
                return Wide(ufunc(a.s), a.m)
            case np.sqrt:
                return a**0.5
            case np.cosh:
                return (np.exp(a) + np.exp(-a)) / 2
            case np.sinh:
                return (np.exp(a) - np.exp(-a)) / 2
        result = ufunc(*map(np.asarray, wides))
        return result if result.dtype == bool else Wide(result)

    def _times_exp(self, shift: Any) -> Any:
        # Even an infinite m cancels against itself.
        return self.s * np.exp(np.where(self.m == -shift, 0, self.m + shift))
