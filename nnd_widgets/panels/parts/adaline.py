"""A linear neuron trained by Hagan's form of LMS."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from nnd_widgets.panels.controls import Slider
from nnd_widgets.solvers import LeastSquares, methods
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import number, rounded_down


@dataclass(frozen=True, eq=False)
class Adaline:
    """Samples in their order: a row z of `inputs` for each target t."""

    inputs: Floats
    targets: Floats

    @cached_property
    def R(self) -> Floats:
        return self.inputs.T @ self.inputs / len(self.targets)

    @cached_property
    def best(self) -> Floats:
        """The weights with the least mean square error."""
        return np.linalg.lstsq(self.inputs, self.targets)[0].astype(float)

    @cached_property
    def limit(self) -> float:
        """1/λmax of R: below this rate, the mean of the weights converges."""
        return float(1 / (np.linalg.eigvalsh(self.R)[-1] or 1))

    def mean_square(self, x: Floats) -> Any:
        """c - 2xᵀh + xᵀRx, for any array of weight vectors."""
        c, h = np.mean(self.targets**2), self.targets @ self.inputs / len(self.targets)
        return c - 2 * x @ h + np.sum(x @ self.R * x, axis=-1)

    @np.errstate(all="ignore")
    def follow(self, start: Floats, rate: float, passes: int = 1) -> Floats:
        """The weights at the start, and after each sample."""
        Z, t = np.tile(self.inputs, (passes, 1)), np.tile(self.targets, passes)
        f = LeastSquares(lambda x: Z @ x - t, lambda x: Z)
        # Not through `minimize`, which would keep nothing of a pass that ends in overflow.
        step = next(iter(methods["lms"](f, start, rate=rate, convention="hagan", trace=True)))
        weights = np.vstack([start, (step.notes or {})["weights"]])
        return np.clip(np.nan_to_num(weights, nan=1e40), -1e40, 1e40)

    def slider(self) -> Slider:
        mark = self.limit, f"1/λmax = {rounded_down(self.limit)}"
        return Slider("rate", "Rate α", self.limit / 500, 1.5 * self.limit, log=True, mark=mark)

    def warning(self, weights: Floats) -> str:
        if self.mean_square(weights[-1]) <= 10 * max(self.mean_square(weights[0]), 1e-300):
            return ""
        return (
            f"LMS is unstable. The mean of the weights needs α < 1/λmax = {number(self.limit, 3)}, "
            "and single samples can need less."
        )
