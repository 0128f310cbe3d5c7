"""Reading what is typed. Start with reader.py, which takes a text through these stages:

- typed.py: Unicode and LaTeX respelled in plain signs
- scanning.py: cut into tokens, with the names that names.py allows
- separators.py: which commas, spaces and line breaks part entries
- parsing.py: a tree, by formula.lark; forms with two readings are refused
- building.py: the tree as a `Node` with shapes, by scope.py and matrix_functions.py
- bounded_arithmetic.py: without `shapes`, the node written out in sympy, within limits
"""

from nnd_widgets.symbolic.reading.reader import Formula, Reading, Variables, read, reading

__all__ = ["Formula", "Reading", "Variables", "read", "reading"]
