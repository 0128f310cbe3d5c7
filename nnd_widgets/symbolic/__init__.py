"""Formulas: reading what is typed, comparing two of them, and functions made from them."""

from nnd_widgets.symbolic.comparing import same
from nnd_widgets.symbolic.function import Function
from nnd_widgets.symbolic.reading import read

__all__ = ["Function", "read", "same"]
