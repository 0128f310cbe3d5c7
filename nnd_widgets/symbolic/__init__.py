"""Formulas, in four parts. Each uses only those before it, and says where to start reading.

- matrices/: `Node`: the tree of a formula, whose letters may be vectors and matrices
- reading/: `read`: typed text, numbers and arrays into a `Node`, and from there into sympy
- comparing/: `same`: whether two formulas are one function
- function/: `Function`: derivatives, Taylor polynomials, stationary points and stable rates

deriving.py has `derive`. The other modules are tools, which the rest of the kit shares.
"""

from nnd_widgets.symbolic.comparing import same
from nnd_widgets.symbolic.deriving import derive
from nnd_widgets.symbolic.function import Function
from nnd_widgets.symbolic.reading import read

__all__ = ["Function", "derive", "read", "same"]
