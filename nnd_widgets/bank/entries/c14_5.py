"""A bug in a race: the winner is picked on the test samples."""

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.programs import case
from nnd_widgets.checking import Code, Mistake, Part
from nnd_widgets.solvers.arithmetic import Vector

NOTEBOOK = "14-choosing-a-method"


def reported_error(validation: Vector, test: Vector) -> float:
    """The error to report for the chosen setting. Each array has an entry for each setting."""
    chosen = np.argmin(validation)
    return test[chosen]


def _faulty(validation: Vector, test: Vector) -> float:
    """The error to report for the chosen setting. Each array has an entry for each setting."""
    chosen = np.argmin(test)
    return test[chosen]


def build() -> Exercise:
    cases = [
        case(validation=[0.5, 0.3, 0.4], test=[0.52, 0.41, 0.38]),
        case(validation=[0.2, 0.6, 0.3, 0.25], test=[0.33, 0.7, 0.3, 0.2]),
    ]
    mend = Part(
        "mend",
        "This code promises better results than new data will bear out. Fix it.",
        Code(reported_error, cases, starter=_faulty),
        reported_error,
        [
            Mistake(
                "validation-reported",
                lambda validation, test: validation.min(),
                "The samples that made the choice cannot also judge it.",
            )
        ],
        ["Which samples may take part in a choice?"],
        "The least of several noisy numbers is usually a lucky one. Choose on the validation "
        "samples, and report that setting's error on the test samples.",
    )
    introduction = "You have trained at several rates, and have two errors for each."
    return Exercise("Too good to be true", introduction, [mend])
