"""Stationary points by search: Newton's method on the gradient, from many starts at once."""

import mpmath
import numpy as np

from nnd_widgets.symbolic.function.eigen import DIGITS, oriented, signs_of
from nnd_widgets.symbolic.function.stationary.points import StationaryPoint, kind_of
from nnd_widgets.symbolic.function.surface import Surface, askew

SCALES = (0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 30.0)
REACH = 1e4
STEPS = 80
WALK_STEPS = 50
MOST_POINTS = 100
# Relative distances: a point is known to ACCURACY, and two within SAME_POINT are one.
ACCURACY = 1e-9
SAME_POINT = 1e-6
# Where the Hessian is singular, floats locate a point only roughly, and can take a slope that
# flattens out for a point. Those few are checked in long floats, which is slow.
ROUGHLY = 1e-3
MOST_CHECKS = 8
MOST_VARIABLES_CHECKED = 8


def numerical_points(surface: Surface) -> list[StationaryPoint]:
    """The stationary points that a search finds, keeping those nearest the origin."""
    with np.errstate(all="ignore"):
        starts = _starts(len(surface.symbols))
        ends = [_settle(surface, starts[::2]), _settle(surface, starts[1::2], cautious_steps=0)]
        extremes = _settle(surface, _lows_and_highs(surface, starts[::8]), cautious_steps=0)
        ends += [x[None] for x in _distinct(extremes, SAME_POINT) if _clear_signs(surface, x)]
        found = _distinct(np.concatenate(ends), SAME_POINT)
        points: list[StationaryPoint] = []
        doubtful = []
        for x in found:
            if (signs := _clear_signs(surface, x)) is None:
                doubtful.append(x)
            elif len(points) < MOST_POINTS:
                points.append(_point(surface, x, kind_of(signs, 0)))
        if len(surface.symbols) <= MOST_VARIABLES_CHECKED:
            points += _singular_points(surface, _distinct(np.array(doubtful), ROUGHLY))
    return points


def _starts(size: int) -> np.ndarray:
    count = max(2, min(40 * size, 3000 // size**2))
    random = np.random.default_rng(0)
    return np.concatenate([random.uniform(-scale, scale, (count, size)) for scale in SCALES])


def _size(x: np.ndarray) -> np.ndarray:
    return 1 + np.linalg.norm(x, axis=-1, keepdims=True)


def _lows_and_highs(surface: Surface, starts: np.ndarray) -> np.ndarray:
    """Where walks downhill and uphill come to a halt.

    Newton's method runs away from a narrow well, such as -exp(-x²), unless it starts inside.
    """
    x, sense = np.vstack([starts, starts]), np.repeat([-1.0, 1.0], len(starts))
    height, stride = sense * surface.value.on_grid(x), np.full(len(x), 0.5)
    for _ in range(WALK_STEPS):
        g = surface.gradient.on_grid(x)
        trial = x + (sense * stride / np.abs(g).max(axis=1))[:, None] * g
        trial_height = sense * surface.value.on_grid(trial)
        gains = trial_height > height
        x[gains], height[gains] = trial[gains], trial_height[gains]
        stride *= np.where(gains, 1.5, 0.4)
    return x[(stride < ROUGHLY) & np.isfinite(height)]


def _settle(surface: Surface, starts: np.ndarray, cautious_steps: int = 8) -> np.ndarray:
    """Where Newton's method comes to rest, from those starts for which it does.

    The first, cautious steps leave alone the directions of least curvature: near a line of
    stationary points, the full step can slide along it to one end.
    """
    x, resting = starts, []
    for count in range(STEPS):
        g, hessian = surface.gradient.on_grid(x), surface.hessian.on_grid(x)
        alive = np.isfinite(g).all(axis=1) & np.isfinite(hessian).all(axis=(1, 2))
        alive &= _size(x)[:, 0] < REACH
        x, g, hessian = x[alive], g[alive], hessian[alive]
        # Each equation is scaled to the same size, so that a gentle direction is not lost.
        scale = np.maximum(np.abs(hessian).max(axis=2, keepdims=True), 1e-300)
        cautious = count < cautious_steps
        inverse = np.linalg.pinv(hessian / scale, rtol=0.1 if cautious else 1e-15)
        step = -(inverse @ (g[..., None] / scale))[..., 0]
        length = np.linalg.norm(step, axis=1, keepdims=True) / _size(x)
        x = x + step / np.maximum(1, length)
        done = (length[:, 0] < 1e-14) & (not cautious)
        resting.append(x[done])
        x = x[~done]
        if not len(x):
            break
    x = np.concatenate([*resting, x])
    return x[_is_stationary(surface, x)]


def _is_stationary(surface: Surface, x: np.ndarray) -> np.ndarray:
    """Whether each partial derivative is less than a small move would change it by."""
    g = surface.gradient.on_grid(x)
    moved = surface.gradient.on_grid(x + ROUGHLY * _size(x) * askew(x.shape[-1]))
    is_small = (np.abs(g) <= ROUGHLY * np.abs(moved - g)).all(axis=-1)
    return is_small & np.isfinite(surface.value.on_grid(x))


def _distinct(points: np.ndarray, tolerance: float) -> list[np.ndarray]:
    """One of each cluster of points, from the origin outwards."""
    kept = []
    points = points[np.argsort(_size(points)[:, 0], kind="stable")] if len(points) else points
    while len(points):
        kept.append(points[0])
        points = points[np.linalg.norm(points - points[0], axis=1) > tolerance * _size(points[0])]
    return kept


def _clear_signs(surface: Surface, x: np.ndarray) -> list[int] | None:
    """The signs of the Hessian's eigenvalues, if floats leave no doubt about them or about x."""
    hessian = surface.hessian(x)
    moved = surface.hessian(x + 100 * SAME_POINT * _size(x) * askew(len(x)))
    if not np.isfinite(hessian + moved).all():
        return None
    values = np.linalg.eigvalsh(hessian)
    change = np.abs(np.linalg.eigvalsh(moved) - values)
    if (np.abs(values) <= change + ACCURACY * np.abs(values).max()).any():
        return None
    error = np.linalg.norm(np.linalg.solve(hessian, surface.gradient(x)))
    return signs_of(values, 0) if error < ACCURACY * _size(x) else None


def _point(
    surface: Surface, x: np.ndarray, kind: str, directions: tuple = (), curved: bool = False
) -> StationaryPoint:
    x = np.where(np.abs(x) < 1e-12, 0.0, x)
    value = float(surface.value(x))
    scale = np.fmin(1, abs(surface.value(x + _size(x) * askew(len(x)))))
    is_zero = abs(value) <= 1e-15 * scale
    return StationaryPoint(x, 0.0 if is_zero else value, kind, directions, curved)


def _singular_points(surface: Surface, candidates: list[np.ndarray]) -> list[StationaryPoint]:
    points: list[StationaryPoint] = []
    checks = 0
    for x in candidates:
        if any(_belongs_to(point, x, surface) for point in points):
            continue
        if (checks := checks + 1) > MOST_CHECKS:
            break
        try:
            with mpmath.workdps(DIGITS):
                x, signs = _polish(surface, x)
        except (ArithmeticError, TypeError, ValueError):
            continue  # mpmath met a pole, a complex number or a runaway: not a smooth point.
        if any(_belongs_to(point, x, surface) for point in points):
            continue  # On a floor as flat as that of x¹⁰⁰, candidates far apart end as one.
        directions = _flat_directions(surface, x, signs.count(0))
        far = [x + distance * z for z in directions for distance in (0.3, -0.7)]
        curved = bool(far) and not _is_stationary(surface, np.array(far)).all()
        if directions and not curved:
            nearest = x - sum((x @ z) * z for z in directions)
            x = nearest if _is_stationary(surface, nearest) else x
        points.append(_point(surface, x, kind_of(signs, len(directions)), directions, curved))
    return points


def _belongs_to(point: StationaryPoint, x: np.ndarray, surface: Surface) -> bool:
    """Whether x is this point, or on its line or curve. F is constant along such a curve."""
    if point.curved:
        return bool(np.isclose(surface.value(x), point.value, rtol=ACCURACY, atol=ACCURACY))
    offset = x - point.x
    offset = offset - sum((offset @ z) * z for z in point.directions)
    return bool(np.linalg.norm(offset) < 10 * ROUGHLY * _size(x))


def _polish(surface: Surface, start: np.ndarray) -> tuple[np.ndarray, list[int]]:
    """The point refined in long floats, and its curvatures' signs. Raises if it drifts away."""
    x = mpmath.matrix(start)
    step = 0 * x
    for _ in range(40):
        g, hessian = surface.gradient.precisely(list(x)), surface.hessian.precisely(list(x))
        scales = [mpmath.norm(hessian[i, :]) or abs(g[i]) or 1 for i in range(len(x))]
        weights = mpmath.diag([1 / scale for scale in scales])
        rows, residual = weights * hessian, weights * g
        damped = rows.T * rows + mpmath.eye(len(x)) * 1e-50
        last, step = step, mpmath.lu_solve(damped, -rows.T * residual)
        x += step
        drift = np.linalg.norm(np.array(list(x), dtype=float) - start)
        if drift > 50 * ROUGHLY * _size(start):
            raise ArithmeticError
        # Steps that shrink by a steady ratio, as at x⁴, have a known sum: go there at once.
        ratio = mpmath.fdot(step, last) / (mpmath.fdot(last, last) or 1)
        if 0.4 < ratio < 0.99:
            x, step = x + step * ratio / (1 - ratio), 0 * step
        elif mpmath.norm(step) < 1e-18:
            break
    if mpmath.norm(residual) > ACCURACY:
        raise ArithmeticError
    signs = surface.curvature_signs(list(x), 1e-12)
    if 0 not in signs and mpmath.norm(step) >= 1e-18:
        raise ArithmeticError  # Steps to a true point of this kind shrink at once.
    return np.array(list(x), dtype=float), signs


def _flat_directions(surface: Surface, x: np.ndarray, count: int) -> tuple[np.ndarray, ...]:
    """Those of the `count` directions of no curvature along which there are more such points."""
    values, vectors = np.linalg.eigh(np.nan_to_num(surface.hessian(x)))
    stride = 50 * ROUGHLY * _size(x)
    level = vectors.T[np.argsort(np.abs(values))[:count]]
    if count > 1:
        # The Hessian cannot tell these apart, so see where nearby starts come to rest.
        nudges = np.random.default_rng(0).normal(size=(4 * count, count)) @ level
        nudges *= stride / np.linalg.norm(nudges, axis=1, keepdims=True)
        offsets = (_settle(surface, x + nudges) - x) / stride
        spread = np.linalg.svd(np.vstack([offsets, 0 * level]))
        return tuple(oriented(z) for z in spread.Vh[:count][spread.S[:count] > 0.5])
    ends = _settle(surface, x + stride * np.vstack([level, -level]))
    stays_away = (np.linalg.norm(ends - x, axis=1) > stride / 2).any()
    return tuple(oriented(z) for z in level) if stays_away else ()
