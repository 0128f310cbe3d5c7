"""Comparing two formulas. Start with comparer.py, which has three means:

- modulo_prime.py: exact values at one random point, which settle ratios of polynomials
- sampling.py: points at which to try the rest, in the arithmetic of ../intervals.py
- arrays.py: arrays for the letters of matrix formulas, made to meet given facts by conditions.py,
  and worked out by enclosing.py
"""

from nnd_widgets.symbolic.comparing.comparer import Comparer, Comparison, entries, same, shape

__all__ = ["Comparer", "Comparison", "entries", "same", "shape"]
