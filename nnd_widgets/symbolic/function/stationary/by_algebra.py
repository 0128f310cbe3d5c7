"""Every stationary point of a polynomial, or of a ratio of two, by exact algebra.

A factor common to all the partial derivatives is zero on a whole line or curve of stationary
points. With those factors taken out, the points that are left are isolated.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import mpmath
import numpy as np
import sympy
from sympy.polys.rings import PolyElement

from nnd_widgets.symbolic.exact import degree_bound, obstacle_to_fractions
from nnd_widgets.symbolic.function.eigen import DIGITS, NEGLIGIBLE, oriented
from nnd_widgets.symbolic.function.stationary.elimination import (
    Root,
    TooHard,
    bits,
    real_solutions,
    terms_at,
    vanishes,
)
from nnd_widgets.symbolic.function.stationary.points import StationaryPoint, kind_of
from nnd_widgets.symbolic.function.surface import Surface, askew

MOST_VARIABLES = 6
HIGHEST_DEGREE = 30
MOST_TERMS = 500
MOST_BITS = 400


def algebraic_points(surface: Surface) -> list[StationaryPoint]:
    """All the stationary points. Raises TooHard for other functions, and for large ones."""
    numerator, denominator = _as_ratio(surface)
    slopes = [_top_of_slope(numerator, denominator, x) for x in numerator.ring.gens]
    if not any(slopes):
        raise TooHard
    common = functools.reduce(PolyElement.gcd, [slope for slope in slopes if slope])
    if numerator.ring.ngens == 1:
        common = numerator.ring.one
    with mpmath.workdps(DIGITS):
        isolated = real_solutions([slope.exquo(common) for slope in slopes])
        isolated = [roots for roots in isolated if _is_defined(surface, roots)]
        points = [
            _point(surface, roots) for roots in isolated if not vanishes(common, _precise(roots))
        ]
        for factor, _ in common.factor_list()[1]:
            found = _points_along(factor, surface)
            if any(vanishes(factor, _precise(roots)) for roots in isolated):
                # The Hessian is zero somewhere on this set, and the kind may change there.
                found = [replace(point, kind="undecided") for point in found]
            points += found
    return points


def _as_ratio(surface: Surface) -> tuple[PolyElement, PolyElement]:
    expr, size = surface.expr, len(surface.symbols)
    if size > MOST_VARIABLES or obstacle_to_fractions(expr) or sympy.count_ops(expr) > MOST_TERMS:
        raise TooHard
    parts = expr.as_numer_denom()
    degree = sum(map(degree_bound, parts))
    if degree > HIGHEST_DEGREE or math.comb(int(degree) + size, size) > MOST_TERMS:
        raise TooHard
    ring = sympy.ring(surface.symbols, sympy.QQ, sympy.grevlex)[0]
    numerator, denominator = map(ring.from_expr, parts)
    if max(bits(numerator), bits(denominator)) > MOST_BITS or not denominator:
        raise TooHard
    return numerator, denominator


def _top_of_slope(top: PolyElement, bottom: PolyElement, x: PolyElement) -> PolyElement:
    """The numerator of the derivative of top/bottom, in lowest terms."""
    return (top.diff(x) * bottom - top * bottom.diff(x)).cancel(bottom**2)[0]


def _precise(roots: Sequence[Root]) -> list[mpmath.mpf]:
    return [root.precise for root in roots]


def _is_defined(surface: Surface, roots: Sequence[Root]) -> bool:
    """Whether nothing that the formula divides by is zero here."""
    ring = sympy.ring(surface.symbols, sympy.QQ)[0]
    divisors = [power.base for power in surface.expr.atoms(sympy.Pow) if power.exp < 0]
    tops = [ring.from_expr(divisor.as_numer_denom()[0]) for divisor in divisors]
    return not any(vanishes(top, _precise(roots)) for top in tops)


def _point(
    surface: Surface, roots: Sequence[Root], directions: Sequence[np.ndarray] = ()
) -> StationaryPoint:
    x = _precise(roots)
    exact = [root.exact for root in roots]
    return StationaryPoint(
        x=np.array(x, dtype=float),
        value=float(mpmath.chop(surface.value.precisely(x)[0], NEGLIGIBLE)),
        kind=kind_of(surface.curvature_signs(x, NEGLIGIBLE), len(directions)),
        directions=tuple(directions),
        exact=None if None in exact else sympy.ImmutableMatrix(exact),
    )


def _points_along(factor: PolyElement, surface: Surface) -> list[StationaryPoint]:
    """A point for each line on which the factor is zero, and for each level of its curves."""
    normals = [factor.diff(x) for x in factor.ring.gens]
    points: dict[object, StationaryPoint] = {}
    for roots in sorted(_samples(factor, normals, surface), key=_plainness):
        x = _precise(roots)
        if _is_singular(normals, roots):
            points[roots] = _point(surface, roots)
            continue
        normal = mpmath.matrix([mpmath.fsum(terms_at(normal, x)) for normal in normals])
        normal /= mpmath.norm(normal)
        away = mpmath.matrix(askew(len(x)))
        along = mpmath.matrix(x) + away - normal * mpmath.fdot(normal, away)
        tangents = np.linalg.svd(np.array([list(normal)], dtype=float)).Vh[1:]
        point = _point(surface, roots, [oriented(tangent) for tangent in tangents])
        if vanishes(factor, list(mpmath.chop(along, NEGLIGIBLE))):
            points[roots] = point
        else:
            points.setdefault((f"{point.value:.9g}", point.kind), replace(point, curved=True))
    return list(points.values())


def _plainness(roots: Sequence[Root]) -> tuple[bool, float, float]:
    """An order that puts exact points first, and then those near the origin."""
    x = np.array(_precise(roots), dtype=float)
    return any(root.exact is None for root in roots), round(x @ x, 9), -x.sum()


def _is_singular(normals: list[PolyElement], roots: Sequence[Root]) -> bool:
    """Whether the zero set has no tangent here: it crosses itself, or is a lone point."""
    return all(vanishes(normal, _precise(roots)) for normal in normals)


def _samples(
    factor: PolyElement, normals: list[PolyElement], surface: Surface
) -> list[tuple[Root, ...]]:
    """The points of the zero set nearest to an anchor, or furthest: every piece has one."""
    gens = factor.ring.gens
    anchors = [[1] + [0] * (len(gens) - 1), [3 + 2 * i * i for i in range(len(gens))]]
    if factor.is_linear or factor.const():
        anchors.insert(0, [0] * len(gens))
    for anchor in anchors:
        offsets = [x - a for x, a in zip(gens, anchor, strict=True)]
        parallel = [
            offsets[i] * normals[j] - offsets[j] * normals[i]
            for i, j in itertools.combinations(range(len(gens)), 2)
        ]
        try:
            samples = real_solutions([factor, *parallel])
        except TooHard:
            continue  # The anchor may be the centre of a circle.
        # A piece would be lost if its sample were a pole, as the origin is for x/y + y/x.
        poles = [roots for roots in samples if not _is_defined(surface, roots)]
        if all(_is_singular(normals, roots) for roots in poles):
            return [roots for roots in samples if roots not in poles]
    raise TooHard
