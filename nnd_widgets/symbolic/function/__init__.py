"""Functions made from formulas. Start with function.py, which hands its work to these:

- surface.py: the derivatives as formulas, and as code that compiling.py makes
- working.py: the derivatives displayed
- taylor.py: Taylor polynomials
- quadratic.py: A, d and c, and the stable rates
- eigen.py: the Hessian's eigenvalues and eigenvectors
- stationary/: the points of zero gradient
"""

from nnd_widgets.symbolic.function.function import Function

__all__ = ["Function"]
