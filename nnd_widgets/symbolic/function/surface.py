"""A function and its two derivatives, each worked out and compiled when it is first needed."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any

import mpmath
import numpy as np
import sympy

from nnd_widgets.solvers.arithmetic import FLOAT, Vector
from nnd_widgets.solvers.objective.differences import askew
from nnd_widgets.symbolic.derivation import differentiate
from nnd_widgets.symbolic.function.compiling import Compiled
from nnd_widgets.symbolic.function.eigen import NEGLIGIBLE, signs_of


@dataclass
class Surface:
    """The formulas and compiled code behind a `Function`."""

    expr: sympy.Expr
    symbols: tuple[sympy.Symbol, ...]

    @cached_property
    def gradient_formula(self) -> sympy.ImmutableMatrix:
        return sympy.ImmutableMatrix([differentiate(self.expr, x) for x in self.symbols])

    @cached_property
    def hessian_formula(self) -> sympy.ImmutableMatrix:
        size = len(self.symbols)
        rows = [[sympy.S.Zero] * size for _ in range(size)]
        for i, j in combinations_with_replacement(range(size), 2):
            rows[i][j] = rows[j][i] = differentiate(self.gradient_formula[i], self.symbols[j])
        return sympy.ImmutableMatrix(rows)

    @cached_property
    def value(self) -> Compiled:
        return Compiled([self.expr], self.symbols, ())

    @cached_property
    def gradient(self) -> Compiled:
        return Compiled(self.gradient_formula.flat(), self.symbols, (len(self.symbols),))

    @cached_property
    def hessian(self) -> Compiled:
        return Compiled(self.hessian_formula.flat(), self.symbols, self.hessian_formula.shape)

    @cached_property
    def denominators(self) -> Compiled | None:
        bases = [power.base for power in self.expr.atoms(sympy.Pow) if power.exp.is_negative]
        bases += [sympy.cos(*call.args, evaluate=False) for call in self.expr.atoms(sympy.tan)]
        signed = [base.args[0] if isinstance(base, sympy.Abs) else base for base in bases]
        return Compiled(signed, self.symbols, (len(signed),)) if signed else None

    def hastened(self, name: str, careful: Callable[[Vector], Any]) -> Callable[[Vector], Any]:
        """The "value" or "gradient" in Python's floats, and the `careful` way where those fail."""
        is_value = name == "value"

        def source(x: Vector) -> Any:
            if x.dtype is FLOAT:
                try:
                    entries = getattr(self, name).of_point(*x.tolist())
                    if math.isfinite(sum(entries)):
                        return entries[0] if is_value else np.array(entries)
                except (ArithmeticError, ValueError):
                    pass
            return careful(x)

        return source

    def curvature_signs(self, x: Sequence[mpmath.mpf], doubt: float) -> list[int]:
        """The signs of the Hessian's eigenvalues at a point that is known to within `doubt`.

        An eigenvalue counts as zero if so small a move could change the Hessian by as much.
        """
        hessian = self.hessian.precisely(x)
        moves = doubt * askew(len(x))
        moved = [entry + move * (1 + abs(entry)) for entry, move in zip(x, moves, strict=True)]
        change = mpmath.mnorm(self.hessian.precisely(moved) - hessian)
        values = mpmath.eigsy(hessian, eigvals_only=True)
        return signs_of(values, change + NEGLIGIBLE * mpmath.mnorm(hessian))
