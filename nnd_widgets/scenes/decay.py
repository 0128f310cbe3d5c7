"""How fast the error dies away along each eigenvector, as views."""

import math

import numpy as np

from nnd_widgets.scenes.marks import Curve, Ellipse, Mark, Path, Points, Region, Rule, Text
from nnd_widgets.scenes.scene import View
from nnd_widgets.scenes.spectra import Spectrum
from nnd_widgets.scenes.window import step_span
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import number, subscript

_EACH_END = 3  # With many eigenvectors, only so many are drawn from each end of the spectrum.
_DEPTH = 1e-8  # How far below the first error the plot goes.


def color_of(place: int) -> int:
    """The series of an eigenvector, by its place among those drawn. Series 0 is the path's."""
    return place + 1


def pace(factor: float) -> str:
    """A sentence on what it means for the error to be multiplied by this at each step."""
    if abs(factor - 1) < 1e-12:
        return "The slowest part never shrinks."
    if factor > 1:
        return f"The worst part grows by the factor {number(factor)} at each step."
    if factor < 1e-6:
        return "One step removes every part."
    steps = math.log(10) / -math.log(factor)
    if steps < 1.5:
        return "A step or two shrinks every part tenfold."
    return f"The slowest part takes about {round(steps):,} steps to shrink tenfold."


def _drawn(count: int) -> list[int]:
    return [i for i in range(count) if i < _EACH_END or i >= count - _EACH_END]


def parts_of_error(parts: Floats, last: int, step: int | None) -> View:
    """The size of each column of `parts` against the step, on a logarithmic scale."""
    first = float(np.abs(parts[0]).max()) or 1.0
    marks: list[Mark] = [] if step is None else [Rule(x=step, dash="dotted")]
    for place, i in enumerate(_drawn(parts.shape[1])):
        z = subscript(f"z{i + 1}")
        sizes = np.maximum(np.abs(parts[:, i]), first * _DEPTH / 1000)
        points = np.column_stack([np.arange(len(sizes)), sizes])

        def tip(k: int, i: int = i, z: str = z) -> str:
            return f"step {k}\nerror along {z} = {number(parts[k, i])}"

        label, name = f"along {z}", f"error {i + 1}"
        marks.append(Curve(points, tips=tip, color=color_of(place), label=label, name=name))
    limits = *step_span(last), first * _DEPTH, first * 30
    return View(
        marks, limits, xlabel="step k", ylabel="size of error", log="y", whole="x", name="errors"
    )


def factors(spectrum: Spectrum, rate: float, matrix: str, shape: float) -> View:
    """The line 1 − αλ, with each eigenvalue on it and the band within which errors shrink."""
    values, reach = spectrum.values, spectrum.largest
    left, right = min(values[0], 0) - 0.03 * reach, 1.12 * reach
    ends = np.array([left, right])
    band = [[left, -1], [right, -1], [right, 1], [left, 1]]
    marks: list[Mark] = [
        Region(band, color="good", opacity=0.1, label="where errors shrink"),
        Rule(y=0, dash="dotted"),
        Curve(np.column_stack([ends, 1 - rate * ends]), 1.2, color="muted"),
        Points(np.column_stack([values, 1 - rate * values]), size=2, color="muted"),
    ]
    for place, i in enumerate(_drawn(len(values))):
        at, name = [values[i], 1 - rate * values[i]], subscript(f"λ{i + 1}")
        tip = f"{name} = {number(values[i])}\nfactor = {number(round(at[1], 12))}"
        marks.append(Points(at, tips=[tip], color=color_of(place), name=f"factor {i + 1}"))
        if place == 0 or (i == len(values) - 1 and values[i] - values[0] > 0.05 * reach):
            marks.append(Text(at, name, offset=(10, -13 if at[1] > 0 else 13)))
    limits, across = (left, right, -1.6, 1.6), f"eigenvalue λ of {matrix}"
    return View(marks, limits, xlabel=across, ylabel="1 − αλ", shape=shape, name="factors")


def rescaled_bowl(spectrum: Spectrum, path: Floats, upto: int | None) -> View:
    """The contours and the path in the variables that a preconditioner makes."""
    height = float(spectrum.values @ (path[0] @ spectrum.vectors) ** 2) or 1.0
    arms = spectrum.vectors * np.sqrt(height / spectrum.values)
    marks: list[Mark] = [
        Ellipse([0, 0], share * arms, 1, color="contour", fill=0.08) for share in (1, 2 / 3, 1 / 3)
    ]
    for i, arm in enumerate(arms.T):
        marks.append(Curve([-arm, arm], 1.4, color=color_of(i)))
    marks.append(Path(path[:upto], name="rescaled path"))
    reach = 1.15 * float(np.linalg.norm(arms, axis=1).max())
    return View(marks, (-reach, reach) * 2, "rescaled", "y₁", "y₂", equal=True, name="rescaled")
