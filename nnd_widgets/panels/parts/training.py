"""Training in short spells, so that a panel can answer the student between them."""

import functools
import time
from collections.abc import Iterator
from itertools import tee
from typing import Any

from nnd_widgets.errors import InputError
from nnd_widgets.networks import Data, Network, Trained, train
from nnd_widgets.panels.running import with_guard
from nnd_widgets.solvers import Run
from nnd_widgets.solvers.driver import Rule, as_method
from nnd_widgets.solvers.options import Method

PAUSED = "the panel has more steps to take"
_FIRST_SPELL, _SPELL = 0.02, 0.15  # seconds


def in_spells(
    network: Network, data: Data, method: str | Method, steps: int, **options: Any
) -> Iterator[Trained]:
    """One training run, longer each time, and never stopped early. The last is the whole run."""
    resumed = _resumable(with_guard(method) if callable(method) else as_method(method))
    fixed = {"steps": steps, "patience": steps + 1, "progress": False, "record": "path"}
    if taken := sorted(options.keys() & {"stop", *fixed}):
        raise InputError(
            f"The panel shows the whole run, so it does not take {taken[0]}=. "
            "To choose that yourself, use nnd.networks.train."
        )
    done, seconds = 0, _FIRST_SPELL
    while True:
        pause = _pause(done, steps, seconds)
        trained = train(network, data, resumed, stop=pause, **fixed, **options)
        yield trained
        if trained.run.reason != PAUSED:
            return
        done, seconds = trained.run.steps, _SPELL


def _resumable(method: Method) -> Method:
    """A method whose later runs replay the steps taken so far, and then carry on from there."""
    kept: Any = None
    held: Any = None  # The objective that the method was first given.

    @functools.wraps(method)
    def resumed(f: Any, x: Any, **options: Any) -> Any:
        nonlocal kept, held
        if held is None:
            kept, held = method(f, x, **options), f
        # The new run's meter takes over, with the line from which a search makes its first guess.
        f.meter.last_line = held.meter.last_line
        vars(f.meter.evaluations).update(vars(held.meter.evaluations))
        vars(held).update(vars(f))
        if not isinstance(kept, Iterator):
            return kept  # The driver says what is wrong with it.
        kept, replay = tee(kept)
        return replay

    return resumed


def _pause(done: int, steps: int, seconds: float) -> Rule:
    """Pause once the new steps have had their time, or as long as the replay took if longer."""
    began = resumed = time.process_time()

    def rule(run: Run) -> str | None:
        nonlocal resumed
        now = time.process_time()
        if run.steps <= done:
            resumed = now
        is_late = now - resumed > max(seconds, resumed - began)
        return PAUSED if is_late and run.steps < steps else None

    return rule
