"""The exercises of the bank. C1.3.toml is the exercise C1.3, and e9_2.py is E9.2.

One in Python has a NOTEBOOK, optionally a PLACE, and `build`, whose defaults are its own numbers:

>>> from nnd_widgets.bank import Exercise, Sheet
>>> from nnd_widgets.checking import Follows, Mistake, Part, Quantity
>>> def build(curvature=8):
...     slip = Mistake("one-over-lambda-max", 1 / curvature, "When does |1 − αλ| reach one?")
...     limit = Part("limit", "Find the stable limit.", Quantity(), 2 / curvature, [slip])
...     halved = Follows([limit], lambda own: own / 2)  # for partial credit
...     best = Part("best", "Find the best rate.", Quantity(), 1 / curvature, follows=halved)
...     return Exercise("One variable", f"Take $F = {curvature} x^2 / 2$.", [limit, best])
>>> sheet = Sheet([build().named("X.1")])
>>> sheet.check("X.1.limit", 1 / 8).status, sheet.check("X.1.best", 1 / 16).status
('wrong', 'partial')

Each part also needs `hints` and a `solution`. Each kind in `nnd.checking` says what its answer is.
../shared_parts/ has ready-made parts, and `group` gives several parts one prefix.

An optional `draw(rng)` gives other keywords for `build`. No choice in it may depend on a float's
last digit. Numbers that `build` refuses, or that give other parts, are drawn again. A problem
type is a file in ../problem_templates/ whose `build` has no defaults.
"""
