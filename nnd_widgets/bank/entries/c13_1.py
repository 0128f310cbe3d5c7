"""Two steps of LMS by hand."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.bank.shared_parts.setting import pair, tex, without_noise
from nnd_widgets.checking import Follows, Mistake, Part, Quantity

NOTEBOOK = "13-one-sample-at-a-time"


def build(inputs: Any = ((1, 2), (3, -1)), targets: Any = (4, 1), rate: float = 0.1) -> Exercise:
    (a1, a2), (t1, t2), x0 = np.array(inputs), targets, np.array([1, 0])

    def change(x: Any, a: Any, t: float) -> Any:
        return rate * (t - a @ x) * a

    x1 = without_noise(x0 + change(x0, a1, t1))
    x2 = without_noise(x1 + change(x1, a2, t2))
    doubled = x0 + 2 * change(x0, a1, t1)
    first = Part(
        "x1",
        "What are the weights after the first sample?",
        Quantity(),
        x1,
        [
            Mistake("uphill", 2 * x0 - x1, "The error is the target minus the output."),
            conventions.hagans_lms(doubled),
            Mistake("step-not-added", x1 - x0, "This is the change. Add it to the weights."),
            Mistake("target-for-error", x0 + rate * t1 * a1, "Use the error, not the target."),
        ],
        ["Find the output, then the error, and then move along the input."],
        f"The error is ${t1 - a1 @ x0}$, so the weights become ${pair(x1)}$.",
    )
    second = Part(
        "x2",
        "And after the second?",
        Quantity(),
        x2,
        [
            conventions.hagans_lms(doubled + 2 * change(doubled, a2, t2)),
            conventions.hagans_lms(x1 + 2 * change(x1, a2, t2)),
            Mistake("batch-step", x1 + change(x0, a2, t2), "Find this error with the new weights."),
            Mistake("restarted", x0 + change(x0, a2, t2), "Carry on from the first update."),
        ],
        ["The second error is that of the weights you have just found."],
        f"The error is now ${tex(t2 - a2 @ x1)}$, so the weights become ${pair(x2)}$.",
        Follows([first], lambda x: x + change(x, a2, t2)),
    )
    introduction = (
        f"{conventions.LMS}\n\n"
        rf"It starts at $\mathbf x = {pair(x0)}$ with $\alpha = {rate}$. It sees the input "
        f"${pair(a1)}$ with the target ${t1}$, and then ${pair(a2)}$ with the target ${t2}$."
    )
    return Exercise("LMS by hand", introduction, [first, second])


def draw(rng: Random) -> dict[str, Any]:
    inputs = ((1, rng.randint(1, 2)), (rng.randint(3, 4), -1))
    return {"inputs": inputs, "targets": (rng.randint(3, 6), rng.randint(-2, 1))}
