"""The cost of two runs, by hand."""

from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.setting import require
from nnd_widgets.checking import Mistake, Part, Quantity

NOTEBOOK = "14-choosing-a-method"


def build(steps: int = 40, probes: int = 9, cheap_steps: int = 120) -> Exercise:
    careful, quick = steps * (probes + 2.5), cheap_steps * 2.5
    require(careful != quick, "The two runs must differ in cost.")
    searching = Part(
        "searching",
        f"Method A takes {steps} steps. Each needs one gradient, and {probes} values for its line "
        "search. What does the run cost?",
        Quantity(whole=True),
        careful,
        [
            Mistake(
                "gradient-as-value", steps * (probes + 1), "A gradient costs more than a value."
            ),
            Mistake("search-is-free", steps * 2.5, "The line search must be paid for too."),
        ],
        ["Price one step first."],
        rf"${steps} \times ({probes} + 2.5) = {careful:g}$.",
    )
    fixed = Part(
        "fixed",
        f"Method B takes {cheap_steps} steps of one gradient each. To find its rate, you first "
        "made three trial runs of the same length. What did it cost you in all?",
        Quantity(whole=True),
        4 * quick,
        [
            Mistake("tuning-is-free", quick, "The trial runs were work too."),
            Mistake("trials-only", 3 * quick, "Count the final run as well as the trials."),
        ],
        ["How many runs were made?"],
        f"Four runs at ${quick:g}$ each. A report of the last alone would flatter method B.",
    )
    introduction = (
        "Two methods reach the same loss. Count a value of $F$ as 1, and a gradient as 2.5."
    )
    return Exercise("Who paid less?", introduction, [searching, fixed])


def draw(rng: Random) -> dict[str, Any]:
    return {
        "steps": 10 * rng.randint(2, 6),
        "probes": rng.randint(4, 12),
        "cheap_steps": 20 * rng.randint(4, 9),
    }
