"""All real solutions of polynomial equations, within a fixed budget of work.

Each variable's possible values are the real roots of one polynomial, found by eliminating the
others. The combinations of them that satisfy the equations are the solutions.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import mpmath
import sympy
from sympy.polys.groebnertools import spoly
from sympy.polys.rings import PolyElement

from nnd_widgets.symbolic.function.eigen import DIGITS, NEGLIGIBLE

# In terms handled, each weighted by the length of its coefficient: about a third of a second.
BUDGET = 120_000
MOST_COMBINATIONS = 3_000
# The product of the two degrees, and that times the coefficients' length in bits.
LARGEST_RESULTANT = 64
MOST_RESULTANT_BITS = 3_000


class TooHard(Exception):
    """The equations are beyond the budget, or have infinitely many solutions."""


@dataclass(frozen=True)
class Root:
    """A real root to DIGITS digits, and exactly if it needs no more than a square root."""

    precise: mpmath.mpf
    exact: sympy.Expr | None


class _Budget:
    """sympy's `groebner` cannot be interrupted, so the loops here count their own work."""

    def __init__(self) -> None:
        self.left = BUDGET

    def spend(self, polynomial: PolyElement, times: int) -> None:
        self.left -= 1 + times * len(polynomial) * (1 + bits(polynomial) // 200)
        if self.left < 0:
            raise TooHard


def bits(polynomial: PolyElement) -> int:
    """The length of the longest coefficient."""
    lengths = (
        abs(c.numerator).bit_length() + c.denominator.bit_length() for c in polynomial.values()
    )
    return max(lengths, default=0)


def real_solutions(equations: Sequence[PolyElement]) -> list[tuple[Root, ...]]:
    """Every real point where all the polynomials are zero. Work at DIGITS digits to call it."""
    equations = [equation for equation in equations if equation]
    if any(equation.is_ground for equation in equations):
        return []
    values = [_real_roots(eliminant) for eliminant in _eliminants(equations)]
    if math.prod(map(len, values)) > MOST_COMBINATIONS:
        raise TooHard
    return [
        point
        for point in itertools.product(*values)
        if all(vanishes(equation, [root.precise for root in point]) for equation in equations)
    ]


def terms_at(polynomial: PolyElement, x: Sequence[mpmath.mpf]) -> list[mpmath.mpf]:
    """The value of each term at a point."""
    return [
        mpmath.fprod(entry**power for entry, power in zip(x, powers, strict=True) if power)
        * coefficient.numerator
        / coefficient.denominator
        for powers, coefficient in polynomial.items()
    ]


def vanishes(polynomial: PolyElement, x: Sequence[mpmath.mpf]) -> bool:
    """Whether the terms cancel at a point, to far more digits than chance would allow."""
    terms = terms_at(polynomial, x)
    return abs(mpmath.fsum(terms)) <= NEGLIGIBLE * mpmath.fsum(terms, absolute=True)


def _eliminants(equations: list[PolyElement]) -> list[sympy.Poly]:
    """For each variable, a polynomial in it alone that is zero at every solution."""
    ring = equations[0].ring
    if ring.ngens == len(equations) == 2:
        return _resultants(*equations)
    budget = _Budget()
    basis = _groebner_basis(equations, budget)
    # There are finitely many solutions only if a power of each variable leads some member.
    if not all(any(sum(p.LM) == p.LM[i] for p in basis) for i in range(ring.ngens)):
        raise TooHard
    return [_least_relation(variable, basis, budget) for variable in ring.gens]


def _resultants(f: PolyElement, g: PolyElement) -> list[sympy.Poly]:
    f, g = f.clear_denoms()[1], g.clear_denoms()[1]
    degree = sum(f.LM) * sum(g.LM)
    if degree > LARGEST_RESULTANT or degree * max(bits(f), bits(g)) > MOST_RESULTANT_BITS:
        raise TooHard
    eliminants = []
    for kept, dropped in itertools.permutations(f.ring.symbols):
        first, second = (sympy.Poly(p.as_expr(), dropped, kept) for p in (f, g))
        free = [p for p in (first, second) if p.degree() == 0]
        eliminant = free[0] if free else first.resultant(second)
        if eliminant.is_zero:
            raise TooHard
        eliminants.append(sympy.Poly(eliminant.as_expr(), kept))
    return eliminants


def _groebner_basis(equations: list[PolyElement], budget: _Budget) -> list[PolyElement]:
    """Buchberger's algorithm, taking the pair of lowest degree first."""
    ring = equations[0].ring
    basis = [equation.monic() for equation in equations]
    pairs = set(itertools.combinations(range(len(basis)), 2))

    def meet(pair: tuple[int, int]) -> tuple[int, ...]:
        return ring.monomial_lcm(basis[pair[0]].LM, basis[pair[1]].LM)

    def is_redundant(i: int, j: int) -> bool:
        """Buchberger's two criteria."""
        common = meet((i, j))
        return common == ring.monomial_mul(basis[i].LM, basis[j].LM) or any(
            ring.monomial_div(common, other.LM) is not None
            and not pairs & {(i, k), (k, i), (j, k), (k, j)}
            for k, other in enumerate(basis)
            if k not in (i, j)
        )

    order = {pair: ring.order(meet(pair)) for pair in pairs}
    while pairs:
        i, j = min(pairs, key=lambda pair: (order[pair], pair))
        pairs.remove((i, j))
        budget.spend(ring.one, len(basis))
        if is_redundant(i, j):
            continue
        if remainder := _reduced(spoly(basis[i], basis[j], ring), basis, budget):
            basis.append(remainder.monic())
            new = [(k, len(basis) - 1) for k in range(len(basis) - 1)]
            order |= {pair: ring.order(meet(pair)) for pair in new}
            pairs.update(new)
    return basis


def _reduced(polynomial: PolyElement, basis: list[PolyElement], budget: _Budget) -> PolyElement:
    """The remainder on division by the monic polynomials of the basis."""
    ring = polynomial.ring
    remainder = ring.zero
    divisors = [(divisor.LM, divisor) for divisor in basis]
    budget.left -= sum(map(len, basis)) // 4
    while polynomial:
        budget.spend(polynomial, 1)
        leading, coefficient = polynomial.LT
        for divisor_leading, divisor in divisors:
            if (quotient := ring.monomial_div(leading, divisor_leading)) is not None:
                multiple = divisor.mul_term((quotient, coefficient))
                budget.spend(multiple, 2)
                polynomial = polynomial - multiple
                break
        else:
            term = ring({leading: coefficient})
            remainder, polynomial = remainder + term, polynomial - term
    return remainder


def _least_relation(variable: PolyElement, basis: list[PolyElement], budget: _Budget) -> sympy.Poly:
    """The first linear relation among the remainders of 1, x, x², ..."""
    known: dict[tuple[int, ...], tuple[PolyElement, PolyElement]] = {}
    relation = variable.ring.one
    remainder = _reduced(relation, basis, budget)
    while remainder:
        if remainder.LM in known:
            other_remainder, other_relation = known[remainder.LM]
            factor = remainder.LC / other_remainder.LC
            remainder = remainder - other_remainder * factor
            relation = relation - other_relation * factor
            budget.spend(remainder, 2)
        else:
            known[remainder.LM] = (remainder, relation)
            remainder, relation = _reduced(remainder * variable, basis, budget), relation * variable
    return sympy.Poly(relation.as_expr(), variable.as_expr())


def _real_roots(polynomial: sympy.Poly) -> list[Root]:
    roots = []
    for factor, _ in polynomial.factor_list()[1]:
        if factor.degree() == 1 or (factor.degree() == 2 and factor.max_norm() < 10**6):
            exact = [root for root in sympy.roots(factor) if root.is_real]
            roots += [Root(mpmath.mpf(root.evalf(DIGITS)), root) for root in exact]
        else:
            intervals = factor.intervals(sqf=True, fast=True)
            roots += [Root(_bisect(factor, *interval), None) for interval in intervals]
    return roots


def _bisect(factor: sympy.Poly, low: sympy.Rational, high: sympy.Rational) -> mpmath.mpf:
    """The one root between low and high. Signs are found in whole numbers, so they are certain."""
    coefficients = [int(c) for c in factor.clear_denoms()[1].all_coeffs()]

    def is_positive(numerator: int, denominator: int) -> bool:
        total, scale = 0, 1
        for coefficient in coefficients:
            total, scale = total * numerator + coefficient * scale, scale * denominator
        return total > 0

    left, right, denominator = low.p * high.q, high.p * low.q, low.q * high.q
    rising = is_positive(right, denominator)
    while (right - left) * 10**DIGITS > abs(left):
        left, middle, right, denominator = 2 * left, left + right, 2 * right, 2 * denominator
        left, right = (
            (left, middle) if is_positive(middle, denominator) == rising else (middle, right)
        )
    return mpmath.mpf(left) / denominator
