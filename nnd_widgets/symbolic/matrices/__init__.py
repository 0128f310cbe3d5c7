"""Formulas in which a letter may be a vector or a matrix. Start with node.py.

- shapes.py: rows and columns, and how a user declares them
- node.py: the tree of a formula, and the shapes that each operation needs
- rewriting.py: one formula put into another
- printing.py: a tree as text and as LaTeX
- entries.py: a tree worked out entry by entry, in any arithmetic
- calculus.py: gradients and Jacobians, in matrix notation
- tidying.py: a derivative written as a book would write it
"""

from nnd_widgets.symbolic.matrices.node import Node
from nnd_widgets.symbolic.matrices.rewriting import is_linear, substitute
from nnd_widgets.symbolic.matrices.shapes import Shape, Shapes

__all__ = ["Node", "Shape", "Shapes", "is_linear", "substitute"]
