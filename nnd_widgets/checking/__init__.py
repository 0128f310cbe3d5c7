"""Kinds of answer, the diagnosis of mistakes, and feedback.

Start with `parts`, in which an exercise is written, and `marking`, which turns an answer into
`Feedback`. `kinds` says what a kind of answer must do, and `quantities`, `formulas`, `examples`,
`matrix_formulas`, `working`, `code`, `methods` and `sketches` are the kinds.
`derivations` checks the derivatives of any function, with no exercise.
"""

from nnd_widgets.checking.code import Case, Code
from nnd_widgets.checking.derivations import (
    check_gradient,
    check_hessian,
    check_jacobian,
    check_taylor,
)
from nnd_widgets.checking.examples import Condition, Example
from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.formulas import Formula, Taylor
from nnd_widgets.checking.kinds import Choice, Kind, Prose
from nnd_widgets.checking.marking import Record, mark, record
from nnd_widgets.checking.matrix_formulas import MatrixFormula
from nnd_widgets.checking.methods import Method, by_solver, trial
from nnd_widgets.checking.parts import Follows, Mistake, Part, group
from nnd_widgets.checking.quantities import Points, Quantity
from nnd_widgets.checking.sketches import AxesSketch, PathSketch, Sketch
from nnd_widgets.checking.working import Working, check_working

__all__ = [
    "AxesSketch",
    "Case",
    "Choice",
    "Code",
    "Condition",
    "Example",
    "Feedback",
    "Follows",
    "Formula",
    "Kind",
    "MatrixFormula",
    "Method",
    "Mistake",
    "Part",
    "PathSketch",
    "Points",
    "Prose",
    "Quantity",
    "Record",
    "Sketch",
    "Taylor",
    "Working",
    "by_solver",
    "check_gradient",
    "check_hessian",
    "check_jacobian",
    "check_taylor",
    "check_working",
    "group",
    "mark",
    "record",
    "trial",
]
