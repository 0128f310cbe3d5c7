"""Eigenvalues and eigenvectors of a Hessian, and their signs decided beyond rounding."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import mpmath
import numpy as np
import sympy

from nnd_widgets.symbolic.display import (
    is_neat,
    latex,
    latex_lines,
    latex_vector,
    text,
    text_vector,
)
from nnd_widgets.symbolic.exact import holds_fractions, to_floats

# A float this far from zero, relative to its fellows, is not a rounding error.
CLEARLY_NONZERO = 1e-9
# Numbers that are not fractions are taken to DIGITS digits, and are zero below NEGLIGIBLE.
DIGITS = 60
NEGLIGIBLE = 1e-40
LARGEST_EXACT_DISPLAY = 4


@dataclass(frozen=True, repr=False, eq=False)
class Eigen:
    """Ascending `values`, and unit `vectors` in the columns, as numpy's `eigh` gives them.

    >>> import nnd_widgets as nnd
    >>> values, vectors = nnd.Function("x1^2 + 25x2^2").eigen()
    >>> values, vectors[:, 0]
    (array([ 2., 50.]), array([1., 0.]))
    """

    values: np.ndarray
    vectors: np.ndarray
    _matrix: sympy.ImmutableMatrix

    def __iter__(self) -> Iterator[np.ndarray]:
        return iter((self.values, self.vectors))

    def __repr__(self) -> str:
        return "\n".join(
            f"λ{i} = {text(value)}, z{i} = {text_vector(vector)}"
            for i, (value, vector) in enumerate(self._pairs(), start=1)
        )

    def _repr_latex_(self) -> str:
        pairs = []
        for i, (value, vector) in enumerate(self._pairs(), start=1):
            shown = latex(value)
            if isinstance(value, sympy.Expr) and not value.is_Integer:
                shown += rf" \approx {latex(float(value))}"
            pairs.append(
                rf"\lambda_{{{i}}} &= {shown}, & \mathbf{{z}}_{{{i}}} &= {latex_vector(vector)}"
            )
        return latex_lines(pairs)

    def _pairs(self) -> list[tuple[Any, Any]]:
        if exact := _exact_pairs(self._matrix):
            return exact
        values = chop(self.values, np.abs(self.values).max())
        return list(zip(values, chop(self.vectors.T, 1), strict=True))


def eigen_of(matrix: sympy.ImmutableMatrix) -> Eigen:
    """The eigenvalues and eigenvectors of a symmetric matrix."""
    values, vectors = np.linalg.eigh(to_floats(matrix))
    return Eigen(values, np.column_stack([oriented(vector) for vector in vectors.T]), matrix)


def oriented(vector: np.ndarray) -> np.ndarray:
    """The unit vector along this one whose first entry that is not zero is positive."""
    unit = vector / np.linalg.norm(vector)
    return unit * np.sign(unit[np.abs(unit) > CLEARLY_NONZERO][0]) + 0.0


def chop(numbers: np.ndarray, scale: float) -> np.ndarray:
    """The numbers, with those that are rounding errors at this scale set to zero."""
    return np.where(np.abs(numbers) < 1e-14 * scale, 0.0, numbers)


def _exact_pairs(matrix: sympy.ImmutableMatrix) -> list[tuple[Any, Any]]:
    """Pairs as one finds them by hand, if they need no more than a short square root."""
    if matrix.rows > LARGEST_EXACT_DISPLAY or not holds_fractions(matrix) or not is_neat(matrix):
        return []
    factors = [factor for factor, _ in matrix.charpoly().factor_list()[1]]
    if any(factor.degree() > (2 if matrix.rows == 2 else 1) for factor in factors):
        return []
    pairs = []
    for value in sorted((root for factor in factors for root in sympy.roots(factor)), key=float):
        shifted = matrix - value * sympy.eye(matrix.rows)
        if value.is_Rational:
            vectors = sympy.GramSchmidt(shifted.nullspace())
        else:
            vectors = [sympy.Matrix([shifted[0, 1], -shifted[0, 0]])]
        for vector in vectors:
            first = next(entry for entry in vector if entry != 0)
            pairs.append((value, (vector / first).expand()))
    return pairs if all(is_neat([value, *vector]) for value, vector in pairs) else []


def precise(matrix: sympy.MatrixBase) -> mpmath.matrix:
    """A sympy matrix of numbers in mpmath. Call it within `mpmath.workdps(DIGITS)`."""
    return mpmath.matrix(matrix.evalf(DIGITS).tolist())


def signs_of(values: Any, zero: float) -> list[int]:
    """The sign of each number, taking those within `zero` of 0 to be 0."""
    return [0 if abs(value) <= zero else 1 if value > 0 else -1 for value in values]


def eigenvalue_signs(matrix: sympy.ImmutableMatrix) -> list[int]:
    """The signs of the eigenvalues in ascending order: exact for a matrix of fractions."""
    values = np.linalg.eigvalsh(to_floats(matrix))
    signs = signs_of(values, CLEARLY_NONZERO * np.abs(values).max())
    if 0 not in signs:
        return signs
    if not holds_fractions(matrix):
        with mpmath.workdps(DIGITS):
            values = mpmath.eigsy(precise(matrix), eigvals_only=True)
            return signs_of(values, NEGLIGIBLE * mpmath.norm(values))
    if signs.count(0) == matrix.rows - matrix.to_DM().rank():
        return signs
    # Descartes' rule of signs is exact when, as here, every root is real.
    coefficients = matrix.to_DM().charpoly()
    rank = max(power for power, coefficient in enumerate(coefficients) if coefficient)
    positive = int(np.count_nonzero(np.diff([c > 0 for c in coefficients if c])))
    return [-1] * (rank - positive) + [0] * (matrix.rows - rank) + [1] * positive
