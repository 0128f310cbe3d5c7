"""Early stopping, by hand and then in code."""

from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import lettered
from nnd_widgets.checking import Case, Code, Mistake, Part, Quantity
from nnd_widgets.solvers.arithmetic import Vector

NOTEBOOK = "12-training-a-network"

_LOSSES = (9, 6, 7, 5, 4, 5, 6, 5, 3, 4, 6, 7, 8, 9)


def stop_early(step: Any, validation: Any, x: Vector, patience: int) -> Vector:
    """Train until `patience` steps in a row bring no new low. Return the weights to keep."""
    best, lowest, waited = x, validation(x), 0
    while waited < patience:
        x = step(x)
        waited += 1
        if validation(x) < lowest:
            best, lowest, waited = x, validation(x), 0
    return best


def _last_weights(step: Any, validation: Any, x: Vector, patience: int) -> Vector:
    x = stop_early(step, validation, x, patience)
    for _ in range(patience):
        x = step(x)
    return x


def _never_reset(step: Any, validation: Any, x: Vector, patience: int) -> Vector:
    best = x
    while patience:
        x = step(x)
        patience -= validation(x) >= validation(best)
        best = min(best, x, key=validation)
    return best


def _case(losses: tuple[int, ...], patience: int) -> Case:
    """A run whose one weight is the number of the step."""
    return Case(
        f"on the losses {list(losses)} with patience = {patience}, where x counts steps",
        [lambda x: x + 1, lambda x: losses[min(int(x[0]), len(losses) - 1)], np.zeros(1), patience],
    )


def _waiting(more: int) -> Any:
    return lambda step, validation, x, patience: stop_early(step, validation, x, patience + more)


def build() -> Exercise:
    by_hand = _case(_LOSSES, 3).arguments
    best = stop_early(*by_hand).item()
    kept = Part(
        "kept",
        f"From step 0 on, the validation loss would be {', '.join(map(str, _LOSSES))}. "
        "With a patience of 3, which step's weights are kept?",
        Quantity(whole=True),
        best,
        [
            Mistake("last-not-best", best + 3, "Training ends there, but those are not the best."),
            Mistake("never-stopped", np.argmin(_LOSSES), "Does training get that far?"),
            Mistake("no-patience", 1, "One rise is not enough to end the run."),
            Mistake("counted-from-one", best + 1, "The first loss is that of step 0."),
        ],
        ["After each new low, count the steps that fail to beat it."],
        f"Step {best:.0f} sets a low that the next three do not beat. The better step after them "
        "is never taken.",
    )
    cases = [
        _case((8, 5, 6, 4, 5, 6, 2, 3, 4, 5, 1), 3),
        _case((6, 4, 5, 6, 3, 4, 5, 6), 3),
        _case((2, 3, 4, 5), 2),
        _case((7, 4, 4, 4, 3), 2),
    ]
    write = Part(
        "write",
        "Write early stopping. `step(x)` gives the weights after one more step of training, and "
        "`validation(x)` gives their validation loss. A tie is not a new low.",
        Code(stop_early, cases),
        stop_early,
        [
            Mistake("last-not-best", _last_weights, "It returns the last weights, not the best."),
            Mistake("wait-not-reset", _never_reset, "A new low should start the count afresh."),
            Mistake("off-by-one", _waiting(1), "It waits one step too long."),
            Mistake("off-by-one", _waiting(-1), "It gives up one step too soon."),
        ],
        ["Keep the best weights, their loss, and the steps since then. The start may be the best."],
        "The count goes back to zero at each new low, and `best` is kept apart from `x`.",
    )
    report = lettered(
        "report",
        "Which score should you report as the error to expect on new samples?",
        {
            "a": Mistake(
                "validation-for-test",
                "The lowest loss that you saw on the validation samples.",
                "It was picked for being low.",
            ),
            "b": "The kept weights' loss on a third set of samples.",
            "c": Mistake(
                "training-for-test",
                "The kept weights' loss on the training samples.",
                "The weights were fitted to it.",
            ),
        },
        hints=["Which samples have influenced the weights that you kept?"],
        solution="Only a test set is free of our choices. The lowest of many noisy scores is "
        "partly luck.",
    )
    introduction = (
        "The patience is the number of steps in a row that may fail to set a new low. When that "
        "many have failed, training ends."
    )
    return Exercise("Early stopping", introduction, [kept, write, report])
