"""Formulas, in three parts. Each uses only those before it, and says where to start reading.

- reading/: `read`: typed text, numbers and arrays into sympy
- comparing/: `same`: whether two formulas are one function
- function/: `Function`: derivatives, Taylor polynomials, stationary points and stable rates

The modules beside them are tools, which these parts share with the rest of the kit.
"""

from nnd_widgets.symbolic.comparing import same
from nnd_widgets.symbolic.function import Function
from nnd_widgets.symbolic.reading import read

__all__ = ["Function", "read", "same"]
