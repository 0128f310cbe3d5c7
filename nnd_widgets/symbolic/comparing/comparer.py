"""Whether two formulas are the same function, and where they differ if not.

Rational functions are settled exactly. The rest are enclosed in intervals at seeded points, so
"different" is a proof. "The same" needs agreement at a precision that would show the smallest
part of either formula, and on each side of every kink and edge that a search can find.
Letters that are vectors and matrices are given seeded arrays, at several sizes.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import mpmath
import numpy as np
import sympy

from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.symbolic import intervals
from nnd_widgets.symbolic.comparing.arrays import Arrays, as_text, nested
from nnd_widgets.symbolic.comparing.modulo_prime import Residues, is_ratio
from nnd_widgets.symbolic.comparing.sampling import Point, Ranges, Space
from nnd_widgets.symbolic.matrices.node import Node, fitted
from nnd_widgets.symbolic.matrices.shapes import Shapes
from nnd_widgets.symbolic.reading import Formula, Variables, reading
from nnd_widgets.symbolic.reading.names import variable_names
from nnd_widgets.symbolic.reading.scope import Values

_BITS = 256
_MOST_BITS = 8192
_AGREEMENTS = 2
_MOST_REGIONS = 48
_MOST_SEARCHES = 12
# One unit of work is about one product of intervals.
_WORK = 30_000

_KINKED = (sympy.Abs, sympy.sign, sympy.log, sympy.atan)
_BOUNDED = (sympy.asin, sympy.acos, sympy.acosh, sympy.atanh)
_GROWING = (sympy.exp, sympy.sinh, sympy.cosh, sympy.tanh, sympy.coth, sympy.sech, sympy.csch)


def same(
    a: object,
    b: object,
    variables: Variables = None,
    *,
    shapes: Shapes | None = None,
    values: Values | None = None,
) -> bool | None:
    """Whether two formulas are equal wherever both are real, or None if that cannot be decided.

    Each may be anything that `read` takes. Vectors and matrices must have the same shape.
    Decimals are exact, so 0.333 is not 1/3.

    >>> same("(x1+1)^2", "x1^2 + 2x1 + 1")
    True
    >>> same("tanh(n)", "2/(1 + exp(-2n)) - 1")
    True
    >>> same("sqrt(x^2)", "x")
    False
    >>> same("(Gx)^T Gx", "x'*G'*G*x", shapes={"G": "m x n", "x": "n"})
    True
    """
    names = variable_names(variables)
    first, second = (reading(side, names, shapes=shapes, values=values) for side in (a, b))
    if shapes is not None:
        return Comparer().compare(first.value, second.value).same
    if shape(first.value) != shape(second.value):
        return False
    comparer = Comparer()
    verdict: bool | None = True
    for pair in zip(entries(first.value), entries(second.value), strict=True):
        comparison = comparer.compare(*pair, first.conditions + second.conditions)
        if comparison.same is False:
            return False
        verdict = verdict and comparison.same
    return verdict


def shape(formula: Formula) -> tuple[int, ...]:
    """A matrix's rows and columns, or () for a single formula."""
    return formula.shape if isinstance(formula, sympy.MatrixBase) else ()


def entries(formula: Formula) -> list[sympy.Expr]:
    """The entries in row order. A single formula has one."""
    return formula.flat() if isinstance(formula, sympy.MatrixBase) else [formula]


@dataclass(frozen=True)
class Comparison:
    """A verdict, with a point where the formulas differ if one was found.

    For two `Node`s, the point may hold arrays as lists, and `values` has what each comes to there.
    """

    same: bool | None
    point: dict[str, Any] | None = None
    values: tuple[str, ...] = ()


class OutOfWorkError(Exception):
    """The budget of work is spent."""


class _Outcome(Enum):
    DIFFERS = auto()
    AGREES = auto()
    UNKNOWN = auto()


class Comparer:
    """Compares single formulas, within one budget of work. Once it is spent, verdicts are None.

    `ranges` keeps variables between two ends, or to whole numbers. `Node`s are compared where
    the `given` ones are zero, and these are solved for the letter `unknown` if they can be.

    >>> mu, L = sympy.symbols("mu L")
    >>> Comparer({"mu": (0, 1)}).compare(sympy.Abs(1 - mu), 1 - mu).same
    True
    >>> Comparer({"L": range(1, 9)}).compare(L**2, L, with_point=True).point
    {'L': Fraction(2, 1)}
    """

    def __init__(
        self,
        ranges: Ranges | None = None,
        *,
        given: Sequence[Node] = (),
        unknown: str | None = None,
        work: float = _WORK,
    ) -> None:
        self.ranges, self.given, self.unknown, self.work = ranges or {}, given, unknown, work
        self._residues = Residues()

    def spend(self, work: float) -> None:
        self.work -= work
        if self.work < 0:
            raise OutOfWorkError

    def compare(
        self,
        a: sympy.Expr,
        b: sympy.Expr,
        conditions: Sequence[sympy.Expr] = (),
        *,
        with_point: bool = False,
    ) -> Comparison:
        """Compare where a, b and the conditions are all real. The point is one easy to try."""
        if isinstance(a, Node):
            return self._compare_nodes(a, b, with_point)
        try:
            if self._residues(a) == self._residues(b):
                return Comparison(True)
        except ZeroDivisionError:
            return Comparison(None)
        has_whole_numbers = any(isinstance(allowed, range) for allowed in self.ranges.values())
        is_settled = is_ratio(a) and is_ratio(b) and not has_whole_numbers
        if is_settled and not with_point:
            return Comparison(False)
        if self.work < 0:
            return Comparison(False if is_settled else None)
        trial = _Trial(self, self._difference(a, b), [a, b, *conditions])
        comparison = trial.run()
        if with_point and comparison.point is not None:
            return Comparison(False, trial.friendlier(comparison.point))
        return Comparison(False) if is_settled else comparison

    def _compare_nodes(self, a: Node, b: Node, with_point: bool) -> Comparison:
        b = fitted(b, a.shape)
        a = fitted(a, b.shape)
        if a.shape != b.shape:
            return Comparison(False)
        if not (a.has_arrays or b.has_arrays or self.given):
            return self._compare_numbers(a, b, with_point)
        verdict, at = None, None
        with suppress(OutOfWorkError):
            arrays = Arrays([a, b], self.spend, self.given, self.unknown)
            verdict, at = arrays.search(a, b)
            for smaller in arrays.smaller(a, b, at) if at and with_point else ():
                at = smaller
        if not at:
            return Comparison(verdict)
        point = {name: nested(table) for name, table in at.letters.items()}
        return Comparison(False, point, tuple(as_text(nested(at(side))) for side in (a, b)))

    def _compare_numbers(self, a: Node, b: Node, with_point: bool) -> Comparison:
        first, second = reading(a), reading(b)
        conditions = first.conditions + second.conditions
        comparison = self.compare(first.value, second.value, conditions, with_point=with_point)
        if comparison.point is None:
            return comparison
        evaluate = intervals.Evaluator(comparison.point, 1024)
        values = tuple(as_text(evaluate(side.value)) for side in (first, second))
        return Comparison(False, comparison.point, values)

    def _difference(self, a: sympy.Expr, b: sympy.Expr) -> sympy.Expr:
        """a - b without the terms that cancel, beside which a small one would be lost."""
        left, right = list(sympy.Add.make_args(a)), []
        residues = [self._residues(term) for term in left]
        for term in sympy.Add.make_args(b):
            if self._residues(term) in residues:
                index = residues.index(self._residues(term))
                del left[index], residues[index]
            else:
                right.append(sympy.Mul(-1, term, evaluate=False))
        rational = [term for term in left + right if is_ratio(term)]
        if self._residues(sympy.Add(*rational, evaluate=False)):
            return sympy.Add(*left, *right, evaluate=False)
        return sympy.Add(*(term for term in left + right if not is_ratio(term)), evaluate=False)


class _Trial:
    """The search for a point where `difference` is not zero, and all of `formulas` are real."""

    def __init__(self, comparer: Comparer, difference: sympy.Expr, formulas: list[sympy.Expr]):
        self.comparer = comparer
        self.difference = difference
        self.parts = _parts([difference])
        all_parts = _parts(formulas)
        self.conditions = [part for part in all_parts if _edges(part) or _is_divisor(part)]
        names = sorted(part.name for part in all_parts if part.is_Symbol)
        self.space = Space(names, comparer.ranges)
        self.edges = list(dict.fromkeys(edge for part in all_parts for edge in _edges(part)))
        self.cost = sum(8 if part.is_Function or part.is_Pow else 1 for part in all_parts)
        self.agreements = 0

    def run(self) -> Comparison:
        is_smooth = not self.edges and not self.space.ranges
        for point in self._points():
            if self.comparer.work < 0:
                return Comparison(None)
            outcome = self._try(point)
            if outcome is _Outcome.DIFFERS:
                return Comparison(False, point)
            self.agreements += outcome is _Outcome.AGREES
            # A smooth formula that is zero at random points is zero everywhere.
            if is_smooth and self.agreements >= _AGREEMENTS:
                break
        return Comparison(True if self.agreements >= _AGREEMENTS else None)

    def friendlier(self, point: Point) -> Point:
        for candidate in self.space.friendly_points(point):
            if self.comparer.work < 0:
                break
            if self._try(candidate) is _Outcome.DIFFERS:
                return candidate
        return point

    def _points(self) -> Iterator[Point]:
        """Ordinary points first, then one in each region that the edges cut out."""
        space = self.space
        if not space.names:
            yield from [{}] * _AGREEMENTS
            return
        yield from space.points(space.cloud(12 if space.ranges else 4, -0.5, 0.7))
        yield from space.points(np.vstack([space.cloud(2, size, size) for size in (-3, 1.5, 4)]))
        if any(part.has(sympy.sin, sympy.cos, sympy.tan) for part in self.conditions):
            yield from space.points(space.cloud(24, 0, 12))
        watched = self.edges + [part.base for part in self.conditions if _is_divisor(part)]
        peaks = [part.args[0] for part in self.parts if isinstance(part, _GROWING)]
        peaks += [part.exp for part in self.parts if part.is_Pow]
        peaks = [peak for peak in peaks if peak.free_symbols]
        clouds = [space.cloud(400, -1, 1), space.cloud(400, -4, 8), space.cloud(200, -300, 300)]
        searched = [edge for edge in watched if edge.free_symbols] + peaks
        zeros = space.around_zeros(self._affordable(searched[:_MOST_SEARCHES]))
        for formula, (centre, cloud) in zip(searched, zeros, strict=False):
            clouds.append(cloud)
            # An edge may touch zero without changing sign, as in sqrt(x² - 2x + 1).
            signs = set(np.sign(space.values(formula, cloud)))
            if formula in self.edges and not {-1, 1} <= signs:
                yield from space.points(space.either_side(centre))
            if peaks or self.agreements < _AGREEMENTS:
                yield from space.points(cloud[[0, len(cloud) // 2]])
        yield from space.points(self._one_in_each_region(np.vstack(clouds), watched))

    def _affordable(self, formulas: list[sympy.Expr]) -> Iterator[sympy.Expr]:
        for formula in formulas:
            self.comparer.work -= 200 + 15 * sum(1 for _ in sympy.preorder_traversal(formula))
            yield formula

    def _one_in_each_region(self, cloud: Floats, edges: list[sympy.Expr]) -> Floats:
        """Two points for each pattern of signs that the edges take."""
        if not edges:
            return cloud[:0]
        self.comparer.work -= 5 * self.cost
        signs = np.sign([self.space.values(edge, cloud) for edge in edges]).T
        usable = (np.abs(signs) == 1).all(axis=1)
        cloud, patterns = cloud[usable], [row.tobytes() for row in signs[usable]]
        regions: dict[bytes, list[int]] = {}
        for index, pattern in enumerate(patterns):
            regions.setdefault(pattern, []).append(index)
        rarest = sorted(regions.values(), key=len)[:_MOST_REGIONS]
        return cloud[[index for region in rarest for index in {region[0], region[-1]}]]

    def _try(self, point: Point, bits: int = _BITS) -> _Outcome:
        self.comparer.work -= self.cost * max(1, (bits / 800) ** 2)
        if self.comparer.work < -_WORK / 4:
            return _Outcome.UNKNOWN
        evaluate = intervals.Evaluator(point, bits)
        try:
            for condition in self.conditions:
                evaluate(condition)
            low, high = intervals.ends(evaluate(self.difference))
        except (intervals.UndefinedError, intervals.UnsureError):
            return _Outcome.UNKNOWN
        if low > 0 or high < 0:
            return _Outcome.DIFFERS
        needed = 128 + 3 * self._spread(evaluate)
        if needed <= bits:
            return _Outcome.AGREES if high - low < mpmath.ldexp(1, -64) else _Outcome.UNKNOWN
        # Once the formulas have agreed somewhere, a far point is not worth many more digits.
        most = _MOST_BITS if self.agreements < _AGREEMENTS else 4 * _BITS
        if bits == _BITS and needed <= most:
            return self._try(point, 2 ** int(np.ceil(np.log2(needed))))
        return _Outcome.UNKNOWN

    def _spread(self, evaluate: intervals.Evaluator) -> float:
        """How many binary digits lie between the largest part and the smallest."""
        sizes = [0.0]
        for part in self.parts:
            if part.is_Rational:
                sizes += [part.p.bit_length() / 3, -part.q.bit_length() / 3]
            low, high = intervals.ends(abs(evaluate(part)))
            if not mpmath.isfinite(high):
                return np.inf
            if low > 0 or isinstance(part, sympy.exp):
                sizes.append(max(min(mpmath.mag(high), 10**9), -(10**9)))
            if isinstance(part, _GROWING):
                sizes.append(float(intervals.ends(abs(evaluate(part.args[0])))[1]))
        return max(sizes) - min(sizes)


def _parts(formulas: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """Every subexpression, once."""
    found: dict[sympy.Expr, None] = {}
    waiting = list(formulas)
    while waiting:
        if (part := waiting.pop()) not in found:
            found[part] = None
            waiting += part.args
    return list(found)


def _is_divisor(part: sympy.Expr) -> bool:
    return bool(part.is_Pow and part.exp.is_Integer and part.exp.p < 0)


def _edges(part: sympy.Expr) -> list[sympy.Expr]:
    """The formulas at whose zeros this part may kink, jump or stop being real."""
    is_root = part.is_Pow and not part.exp.is_Integer
    if not (is_root or isinstance(part, _KINKED + _BOUNDED)) or not part.args[0].free_symbols:
        return []
    if isinstance(part, _BOUNDED):
        return [sympy.Add(part.args[0], shift, evaluate=False) for shift in (1, -1)]
    return [part.args[0]]
