"""Writing a run's rows, and keeping no more of them than memory allows."""

from typing import Any

import numpy as np

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.solvers.arithmetic import Vector, like, norm
from nnd_widgets.solvers.driver.meter import Meter
from nnd_widgets.solvers.run import Row, Run
from nnd_widgets.solvers.step import Step

# Left to choose, a run keeps its matrices, and then its vectors, up to this many numbers.
MOST_IN_MATRICES = 10**6
MOST_IN_VECTORS = 3 * 10**7


class Recorder:
    """Keeps everything ("all"), all but matrices ("path"), or single numbers alone ("values")."""

    def __init__(self, run: Run, meter: Meter, record: str | None) -> None:
        if record not in (None, "all", "path", "values"):
            raise unknown("kind of record", record, ["all", "path", "values"])
        self.rows, self.meter = run.rows, meter
        self.f = meter.attach(run.objective)
        self.keeps, self.chooses = record or "all", record is None
        self.in_matrices = 0
        self._counts = vars(meter.evaluations).values()

    def measure(self, x: Vector) -> Row:
        """The row for a point. What is evaluated only for this is not counted."""
        cost = tuple(self._counts)
        if self.rows and x.tobytes() == (last := self.rows[-1]).x.tobytes():  # a rejected step
            return Row(x, last.value, last.gradient, last.gradient_norm, cost)
        self.meter.counting = False
        try:
            value, g = self.f(x), self.f.gradient(x)
        finally:
            self.meter.counting = True
        return Row(x, value, g, norm(g), cost)

    def append(self, step: Step, row: Row) -> None:
        """Write the step on the row that it leaves, and add the row that it reaches."""
        left = self.rows[-1]
        rate = 1 if step.rate is None else step.rate
        if step.direction is not None:
            left.direction = _flat_copy(step.direction, row.x, "direction")
        else:
            left.direction = (row.x - left.x) / np.where(rate, rate, 1)
        left.rate = rate.copy() if isinstance(rate, np.ndarray) else rate
        if step.notes:
            left.notes = self._kept(step.notes)
        if self.meter.lines:
            self.collect_probes()
        self.rows.append(row)
        is_large = self.chooses and 3 * len(self.rows) * len(row.x) > MOST_IN_VECTORS
        if is_large or self.keeps == "values":
            self._economise()

    def collect_probes(self) -> None:
        """Write on the last row what the searches have tried since it was reached."""
        if lines := self.meter.lines:
            for line in lines:
                self.rows[-1].probes += line.probes
            self.meter.last_line = lines[-1]
            lines.clear()

    def _kept(self, notes: dict[str, Any]) -> dict[str, Any]:
        """The notes that there is room for, with arrays copied in case the method reuses them."""
        kept = {}
        for name, note in notes.items():
            if not isinstance(note, np.ndarray):
                kept[name] = note
            elif self._has_room_for(note):
                kept[name] = note.copy()
        return kept

    def _has_room_for(self, array: Vector) -> bool:
        if array.ndim < 2:
            return self.keeps != "values" or array.ndim == 0
        self.in_matrices += array.size
        return self.keeps == "all" and not (self.chooses and self.in_matrices > MOST_IN_MATRICES)

    def _economise(self) -> None:
        """Drop old rows' vectors. The latest two serve stopping rules."""
        old = self.rows[-3:-2] if self.keeps == "values" else self.rows[:-2]
        self.keeps = "values"
        for row in old:
            if row is not self.rows[0]:
                row.x = row.gradient = row.direction = None
            row.notes = self._kept(row.notes)
            if np.ndim(row.rate):
                row.rate = np.mean(row.rate)


def point_of(step: Any, start: Vector) -> Vector:
    """A copy of the point in what a method yielded, which may be a student's first attempt."""
    if not isinstance(step, Step):
        raise InputError(f"A method must yield nnd.Step(x), but this one gave {step!r:.60}.")
    return _flat_copy(step.x, start, "point")


def _flat_copy(vector: Any, x: Vector, name: str) -> Vector:
    if type(vector) is np.ndarray and vector.dtype is x.dtype and vector.shape == x.shape:
        return vector.copy()
    try:
        copy = np.array(vector).reshape(x.shape)
        return copy if copy.dtype.kind in ("f", x.dtype.kind) else like(x, copy)
    except (TypeError, ValueError):
        raise InputError(
            f"The {name} of a step must have {len(x)} numbers, like the start, "
            f"but it is {vector!r:.60}."
        ) from None
