"""Quadratics ½xᵀAx + dᵀx + c: where they are stationary, and which rates are stable on them."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import mpmath
import numpy as np
import sympy

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import fractions, is_exact
from nnd_widgets.symbolic.exact import (
    degree_bound,
    exact_number,
    exact_vector,
    holds_fractions,
    to_floats,
)
from nnd_widgets.symbolic.function.eigen import (
    CLEARLY_NONZERO,
    DIGITS,
    NEGLIGIBLE,
    eigenvalue_signs,
    oriented,
    precise,
    signs_of,
)

Matrix: TypeAlias = sympy.ImmutableMatrix
# Exact elimination costs seconds beyond this size, so floats are used where they are safe.
LARGEST_EXACT_SOLVE = 20


def has_degree_two(expr: sympy.Expr, symbols: Sequence[sympy.Symbol]) -> bool:
    """Whether this is a polynomial of degree two or less, found without expanding it."""
    bound = degree_bound(expr)
    if bound <= 2 or bound == math.inf:
        return bound <= 2
    # Higher terms may cancel. If so, the third difference along a random line is zero.
    expr = expr.xreplace({c: sympy.Rational(c.evalf(DIGITS)) for c in _irrationals(expr)})
    draw = random.Random(0).getrandbits
    line = {symbol: (sympy.Integer(draw(40)), draw(40)) for symbol in symbols}
    f = [expr.xreplace({s: x + t * p for s, (x, p) in line.items()}) for t in range(4)]
    return f[3] - 3 * f[2] + 3 * f[1] - f[0] == 0


def _irrationals(expr: sympy.Expr) -> set[sympy.Expr]:
    """The outermost constants that are not fractions."""
    if expr.is_number:
        return set() if expr.is_Rational else {expr}
    return set().union(*map(_irrationals, expr.args))


@dataclass(frozen=True)
class Quadratic:
    """The exact A, d and c of a quadratic. A is symmetric."""

    A: Matrix
    d: Matrix
    c: sympy.Expr

    @classmethod
    def of(cls, A: Any, d: Any, c: Any) -> "Quadratic":
        """From the user's numbers. Only the symmetric part of A has any effect on xᵀAx."""
        entries = np.array(A, dtype=object)
        if entries.ndim != 2 or entries.shape[0] != entries.shape[1] or not entries.size:
            raise InputError(f"A must be a square matrix, like [[2, 1], [1, 2]], but it is {A!r}.")
        size = len(entries)
        matrix = Matrix(size, size, [exact_number(entry, "A") for entry in entries.flat])
        linear = exact_vector([0] * size if d is None else d, size, "d")
        return cls((matrix + matrix.T) / 2, linear, exact_number(c, "c"))

    def expression(self, x: Sequence[sympy.Symbol]) -> sympy.Expr:
        """The quadratic written out in these variables."""
        terms = [self.c]
        for i, row in enumerate(self.A.tolist()):
            terms += [self.d[i] * x[i], row[i] * x[i] ** 2 / 2]
            terms += [row[j] * x[i] * x[j] for j in range(i) if row[j] != 0]
        return sympy.Add(*terms)

    def value(self, x: np.ndarray) -> Any:
        """F at x, in the kind of number that x holds."""
        A, d, c = self._like(x)
        return x @ (A @ x / 2 + d[:, 0]) + c[0, 0]

    def gradient(self, x: np.ndarray) -> np.ndarray:
        """Ax + d."""
        A, d, _ = self._like(x)
        return A @ x + d[:, 0]

    def hessian(self, x: np.ndarray) -> np.ndarray:
        """A copy of A."""
        return self._like(x)[0].copy()

    def _like(self, x: np.ndarray) -> list[np.ndarray]:
        return self._fractions if is_exact(x) else self._floats

    @cached_property
    def _floats(self) -> list[np.ndarray]:
        return [to_floats(part) for part in (self.A, self.d, Matrix([self.c]))]

    @cached_property
    def _fractions(self) -> list[np.ndarray]:
        return [fractions(part.tolist()) for part in (self.A, self.d, Matrix([self.c]))]

    def stationary_set(self) -> tuple[Matrix, list[np.ndarray]] | None:
        """The solution of Ax + d = 0 nearest the origin, and the directions that keep it one."""
        A, d = self.A, self.d
        singular = 0 in eigenvalue_signs(A)
        if A.rows > LARGEST_EXACT_SOLVE and np.linalg.cond(to_floats(A)) < 1 / CLEARLY_NONZERO:
            return Matrix(np.linalg.solve(to_floats(A), -to_floats(d))), []
        if not holds_fractions(A.row_join(d)):
            return self._precise_stationary_set()
        flat = A.to_DM().nullspace().to_Matrix() if singular else sympy.zeros(0, A.rows)
        if not (flat * d).is_zero_matrix:
            return None
        # Adding curvature along the flat directions picks the solution with no part along them.
        system = (A + flat.T * flat).row_join(-d).to_DM().to_field()
        x = system.rref()[0].to_Matrix()[:, -1]
        rows = [flat[i, :] / max(map(abs, flat[i, :])) for i in range(flat.rows)]
        basis: Any = np.linalg.qr(to_floats(Matrix(rows)).T).Q.T if rows else []
        return Matrix(x), [oriented(direction) for direction in basis]

    def _precise_stationary_set(self) -> tuple[Matrix, list[np.ndarray]] | None:
        x, flat = mpmath.zeros(self.A.rows, 1), []
        with mpmath.workdps(DIGITS):
            for value, sign, vector, part in self._components(self.d):
                if sign:
                    x -= vector * part / value
                elif part:
                    return None
                else:
                    flat.append(oriented(np.array(list(vector), dtype=float)))
            return Matrix(list(mpmath.chop(x, NEGLIGIBLE * mpmath.norm(x)))), flat

    def _components(self, g: Matrix) -> list[tuple[Any, int, Any, Any]]:
        """Each eigenvalue with its sign, its eigenvector, and the part of g along that."""
        values, vectors = mpmath.eigsy(precise(self.A))
        signs = signs_of(values, NEGLIGIBLE * mpmath.norm(values))
        parts = vectors.T * precise(g)
        parts = mpmath.chop(parts, NEGLIGIBLE * mpmath.norm(parts))
        return [(values[i], signs[i], vectors[:, i], parts[i]) for i in range(len(signs))]

    def max_stable_rate(self, start: Matrix | None) -> float:
        """2/λ for the largest eigenvalue that steepest descent meets (Hagan 9.25)."""
        if start is None:
            signs = eigenvalue_signs(self.A)
            if signs[0] == 0 and self.stationary_set() is not None:
                signs = [sign for sign in signs if sign]
            largest = float(np.linalg.eigvalsh(to_floats(self.A))[-1])
        else:
            signs, largest = self._curvatures_met((self.A * start + self.d).expand())
        if not signs:
            return math.inf
        if signs[0] == 1:
            return 2 / largest if largest else math.inf  # A curvature may be too small for a float.
        shape = "curves downwards" if signs[0] < 0 else "is a straight slope"
        raise InputError(
            f"No rate is stable{'' if start is None else ' from this start'}: the function has no "
            f"minimum, because along one eigenvector it {shape}. Steepest descent runs off that "
            "way at any rate. F.eigen() shows the direction."
        )

    def _curvatures_met(self, g: Matrix) -> tuple[list[int], float]:
        """The signs and the largest of the eigenvalues along whose eigenvectors g has a part.

        A step multiplies each such part by 1 - αλ, and a part that is zero stays zero.
        """
        if g.is_zero_matrix:
            return [], 0.0
        values, vectors = np.linalg.eigh(to_floats(self.A))
        direction = to_floats(g / max(map(abs, g)))[:, 0]
        if values[0] > CLEARLY_NONZERO * values[-1] and abs(direction @ vectors[:, -1]) > 1e-3:
            return [1], float(values[-1])
        if holds_fractions(self.A.row_join(g)):
            return _exact_curvatures_met(self.A, g)
        with mpmath.workdps(DIGITS):
            met = [(sign, value) for value, sign, _, part in self._components(g) if part]
        return [sign for sign, _ in met], float(met[-1][1])


def _exact_curvatures_met(A: Matrix, g: Matrix) -> tuple[list[int], float]:
    """`_curvatures_met` in fractions, from the polynomial p of least degree with p(A)g = 0.

    Its roots are exactly the eigenvalues that g meets. The three-term recurrence builds it.
    """
    unknown = sympy.Poly(sympy.Symbol("t"), domain="QQ")
    p_old, p = 0 * unknown, unknown**0
    q_old, q = 0 * g, g
    size_old = sympy.S.One
    while size := q.dot(q):
        image = A * q
        a, b = q.dot(image) / size, size / size_old
        q_old, q, size_old = q, image - a * q - b * q_old, size
        p_old, p = p, (unknown - a) * p - b * p_old
    # Mirrored, a negative root is a positive one, and shows as a change of sign (Descartes).
    mirrored = [c * (-1) ** power for power, c in enumerate(p.all_coeffs())]
    lowest = -1 if min(mirrored) < 0 else 0 if mirrored[-1] == 0 else 1
    return [lowest], float(p.real_roots(radicals=False)[-1].evalf(20))
