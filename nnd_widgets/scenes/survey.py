"""Where a method ends from each start of a lattice, worked out from coarse to fine."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from nnd_widgets.scenes.spectra import Spectrum
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.solvers.run import Run

UNKNOWN, FAILED, UNFINISHED, ELSEWHERE = -1, -2, -3, -4  # Fates that are not an end's number.
_MOST_CANDIDATES = 200

Index = tuple[int, int]


@dataclass(frozen=True, eq=False)
class End:
    """A point to which runs converge."""

    x: Floats
    value: float
    kind: str


class Ends:
    """Numbers the ends of runs. A point that only one run reaches, as on a plateau, gets none."""

    def __init__(self, near: float, most: int) -> None:
        self.near, self.most = near, most
        self.found: list[End] = []
        self._candidates: list[Floats] = []

    def known(self, run: Run) -> int:
        """The number of the run's end, or else its fate."""
        if run.status != "converged":
            return UNFINISHED if run.status == "step_limit" else FAILED
        return self._nearest([end.x for end in self.found], run.x)

    def add(self, run: Run) -> int:
        """The same, but an end that is reached for the second time is given a number."""
        fate = self.known(run)
        if fate != ELSEWHERE or len(self.found) == self.most:
            return fate
        if self._nearest(self._candidates, run.x) == ELSEWHERE:
            self._candidates = [run.x, *self._candidates[:_MOST_CANDIDATES]]
            return ELSEWHERE
        self.found.append(End(run.x, float(run.value), _kind(run)))
        return len(self.found) - 1

    def _nearest(self, points: list[Floats], x: Floats) -> int:
        distances = np.abs(np.reshape(points, (-1, len(x))) - x).max(axis=1)
        return int(distances.argmin()) if (distances <= self.near).any() else ELSEWHERE


def _kind(run: Run) -> str:
    least, greatest = Spectrum.of(run.objective.hessian(run.x)).values[[0, -1]]
    if least < 0 < greatest:
        return "saddle"
    return "minimum" if least > 0 else "maximum" if greatest < 0 else "level point"


class Survey:
    """The `fates` and `steps` of starts (rows, columns, n). One not tried copies one nearby."""

    def __init__(self, starts: Floats, solve: Callable[[Floats], Run], ends: Ends) -> None:
        self.starts, self.solve, self.ends = starts, solve, ends
        shape = starts.shape[:2]
        self.fates: np.ndarray = np.full(shape, UNKNOWN)
        self.steps = np.zeros(shape)
        self.count = 0
        self.is_done = False
        self._grain = np.full(shape, np.inf)  # the spacing of the starts tried here; 0 on one
        self._lone: dict[Index, Floats] = {}
        self._order = self._in_order()

    @property
    def tried(self) -> NDArray[np.bool_]:
        """Which starts have been tried."""
        return self._grain == 0

    def try_next(self) -> None:
        """Run the method from one more start, if any is left."""
        if (turn := next(self._order, None)) is None:
            self.is_done = True
            return
        index, spacing = turn
        run = self.solve(self.starts[index])
        ends_before = len(self.ends.found)
        self._fill(index, spacing, self.ends.add(run), run.steps)
        self.count += 1
        if self.fates[index] == ELSEWHERE:
            self._lone[index] = run.x
        if len(self.ends.found) > ends_before:  # The first run to get there now has company.
            for other, x in self._lone.items():
                if np.abs(x - run.x).max() <= self.ends.near:
                    spacing = max(1, int(self._grain[_around(other, 3)].max()))
                    self._fill(other, spacing, ends_before, self.steps[other])

    def _fill(self, index: Index, spacing: int, fate: int, steps: float) -> None:
        block = _around(index, spacing)
        rough = self._grain[block] >= spacing
        self.fates[block][rough], self.steps[block][rough] = fate, steps
        self._grain[block][rough] = spacing
        self.fates[index], self.steps[index], self._grain[index] = fate, steps, 0

    def _in_order(self) -> Iterator[tuple[Index, int]]:
        """Ever finer lattices, borders first. Inside a basin, every other start will do."""
        for spacing in (16, 8, 4):
            yield from self._untried(spacing)
        yield from self._untried(2, self._borders(2))
        yield from self._untried(2)
        yield from self._untried(1, self._borders(1))

    def _untried(
        self, spacing: int, among: NDArray[np.bool_] | bool = True
    ) -> Iterator[tuple[Index, int]]:
        wanted = ~self.tried & among
        for row, column in spacing * np.argwhere(wanted[::spacing, ::spacing]):
            yield (row, column), spacing

    def _borders(self, reach: int) -> NDArray[np.bool_]:
        padded = np.pad(self.fates, reach, mode="edge")
        neighbours = sliding_window_view(padded, (2 * reach + 1, 2 * reach + 1))
        return np.ptp(neighbours, axis=(2, 3)) > 0


def _around(index: Index, size: int) -> tuple[slice, ...]:
    return tuple(slice(max(0, i - size // 2), i + size - size // 2) for i in index)
