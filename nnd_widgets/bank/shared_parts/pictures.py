"""Questions that are answered by pointing."""

import numpy as np

from nnd_widgets.bank.shared_parts.setting import pair
from nnd_widgets.bank.shared_parts.surface import slope, stationary_point
from nnd_widgets.checking import AxesSketch, Mistake, Part, PathSketch
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers import minimize
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function

_CONTOURS = "Check your sketch of the axes, then run this plot's cell again: it shows the contours."


def radius_for(*points: Vector) -> float:
    """A round half-width for a plot that holds these points with room to spare."""
    needed = 1.6 * np.abs(floats(points)).max() or 1
    power = 10 ** np.floor(np.log10(needed))
    return float(next(n * power for n in (1, 1.5, 2, 3, 4, 5, 6, 8, 10) if n * power >= needed))


def _is_round(F: Function) -> bool:
    return F.A[0, 1] == 0 and F.A[0, 0] == F.A[1, 1]


def axes_sketch(id: str, F: Function, radius: float) -> Part:
    """Place a quadratic's stationary point and axes."""
    centre = floats(stationary_point(F))
    values, vectors = F.eigen()
    flat, steep = (pair(z / z[np.abs(z) > 1e-9][0]) for z in vectors.T)
    if values[0] * values[1] > 0:
        shape = "ellipses, and are longest along the axis where the curvature is least"
    else:
        shape = "hyperbolas: $F$ rises along one axis and falls along the other"
    statement = (
        "Sketch the axes of the contours. Place the stationary point, then turn each axis so "
        "that it lies along the eigenvector of the eigenvalue that it is labelled with."
    )
    if _is_round(F):
        statement += f" If any direction would do, take ${flat}$ for the smaller."
        shape = "circles"
    return Part(
        id,
        statement,
        AxesSketch(F, radius),
        np.vstack([centre, centre + radius / 3 * vectors.T]),
        hints=["The axes of the contours are the eigenvectors, and they cross at right angles."],
        solution=f"The axes cross at ${pair(stationary_point(F))}$. The smaller eigenvalue's lies "
        f"along ${flat}$ and the larger's along ${steep}$. The contours are {shape}.",
    )


def axes(F: Function, radius: float, *, larger: bool) -> list[Part]:
    """An axis's slope, if the axes are tilted, and the sketch of both, unless F is round."""
    if F.size != 2:
        return []
    parts = [slope("i.slope", F, larger=larger)] if F.A[0, 1] != 0 else []
    if not _is_round(F):
        parts.append(axes_sketch("i.sketch", F, radius))
    return parts


def _flow(F: Function, x: Vector, radius: float) -> Vector:
    """The path of steepest descent at a small rate, until it settles or leaves the plot."""
    sizes = np.abs(F.eigen().values)
    run = minimize(
        F,
        floats(x),
        "steepest_descent",
        rate=0.05 / sizes.max(),
        steps=5000,
        tol=1e-3 * sizes[sizes > 1e-12 * sizes.max()].min() * radius,
        stop=lambda run: bool(np.abs(run.x).max() > radius),
    )
    path = np.clip(run.path, -radius, radius)
    return np.vstack([path[: -1 : 1 + len(path) // 200], path[-1]])


def descent_sketch(id: str, F: Function, x: Vector, radius: float) -> Part:
    """Draw the path of steepest descent on a quadratic, at a very small rate."""
    path = _flow(F, x, radius)
    uphill = _flow(Function(-F.expr, F.variables), x, radius)
    return Part(
        id,
        "Sketch the path of steepest descent from the start, at a very small rate. Put the last "
        "point where the path ends or leaves the plot.",
        PathSketch(F, radius, tuple(path[0])),
        path,
        [
            Mistake(
                "uphill", uphill, "Your path climbs. Steepest descent goes against the gradient."
            )
        ],
        [_CONTOURS, "At each point, which way from the contour does $F$ fall fastest?"],
        f"The path leaves along ${pair(-F.gradient(x))}$ and crosses each contour at a right "
        f"angle, as far as ${pair(path[-1].round(2) + 0.0)}$.",
    )


def step_sketch(id: str, F: Function, x: Vector, end: Vector, radius: float) -> Part:
    """Draw one step of Newton's method on the contours of its quadratic model, F."""
    return Part(
        id,
        "Draw the step on the plot of the model.",
        PathSketch(F, radius, tuple(floats(x)), count=1),
        floats([x, end]),
        hints=[
            _CONTOURS,
            "A step is a straight line. It need not cross the contours at right angles.",
        ],
        solution=f"It runs straight to ${pair(end)}$, the centre of the model's contours.",
    )
