"""Answers given by pointing: a few points placed on a plot."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.kinds import Kind
from nnd_widgets.checking.quantities import read_numbers
from nnd_widgets.checking.writing import as_source, as_text
from nnd_widgets.errors import InputError
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.symbolic import Function

_DEGREES = 12
_REACH = 0.05  # of the plot's width


@dataclass(frozen=True)
class Sketch(Kind):
    """Points placed on a square plot from -radius to radius. Feedback shows the truth over them.

    >>> isinstance(AxesSketch(Function("x1^2 + 4x2^2"), radius=2), Sketch)
    True
    """

    function: Function
    radius: float
    invitation: ClassVar[str] = "Run this cell, and drag the points on its plot."

    @property
    @abstractmethod
    def handles(self) -> list[str]:
        """What each point stands for."""

    @abstractmethod
    def verdict(self, given: Floats, right: Floats) -> Feedback:
        """The judgement, without its picture."""

    @property
    def reach(self) -> float:
        """How far from the truth a point may be."""
        return 2 * self.radius * _REACH

    def read(self, data: Any, right: Any) -> Floats:
        points = read_numbers(data)
        if points.size != 2 * len(self.handles) or np.abs(points).max() > 1000 * self.radius:
            raise InputError("These are not the plot's points. Copy the line from beneath it.")
        return points.reshape(-1, 2)

    def judge(self, given: Floats, right: Any) -> Feedback:
        true = np.array(right, dtype=float)

        def picture() -> str:
            from nnd_widgets.checking.pointing import picture_of  # marking alone draws nothing

            return picture_of(self, given, true)

        return replace(self.verdict(given, true), picture=picture)

    def show(self, given: Floats) -> tuple[str, str]:
        return as_text(given), ""

    def solved_source(self, right: Any) -> tuple[str, str]:
        return "", as_source(self.rounded(np.array(right, dtype=float)))

    def rounded(self, points: Floats) -> Floats:
        """Points to no more digits than a hand can mean."""
        return points.round(2 - int(np.floor(np.log10(self.radius))))


@dataclass(frozen=True)
class AxesSketch(Sketch):
    """A quadratic's stationary point, then a point on each axis, the smaller eigenvalue's first.

    >>> kind = AxesSketch(Function("x1^2 + 4x2^2"), radius=2)
    >>> kind.judge(np.array([[0.1, 0], [-1, 0], [0, 2]]), [[0, 0], [1, 0], [0, 1]]).status
    'right'
    """

    @property
    def handles(self) -> list[str]:
        return ["stationary point", "smaller λ", "larger λ"]

    def verdict(self, given: Floats, right: Floats) -> Feedback:
        if np.linalg.norm(given[0] - right[0]) > self.reach:
            message = "The stationary point is not where you put it."
            return Feedback("wrong", message, mistake="sketch-centre")
        mine, true = given[1:] - given[0], right[1:] - right[0]
        if all(map(_parallel, mine, true)):
            return Feedback("right")
        if all(map(_parallel, mine, true[::-1])):
            message = "The axes lie the right way, but each belongs to the other's eigenvalue."
            return Feedback("wrong", message, mistake="other-eigenvector")
        message = "The stationary point is right, but the axes must follow the eigenvectors."
        return Feedback("wrong", message, mistake="sketch-axes")


def _parallel(u: Floats, v: Floats) -> bool:
    lengths = np.linalg.norm(u) * np.linalg.norm(v)
    return bool(abs(u @ v) > np.cos(np.radians(_DEGREES)) * lengths)


@dataclass(frozen=True)
class PathSketch(Sketch):
    """A path from a start, drawn through a few points. The answer is the true path, finely drawn.

    >>> kind = PathSketch(Function("x1^2 + x2^2"), radius=2, start=(1, 1), count=1)
    >>> kind.judge(np.array([[0.1, 0]]), [[1, 1], [0, 0]]).status
    'right'
    """

    start: tuple[float, float]
    count: int = 3

    @property
    def handles(self) -> list[str]:
        return [*(f"point {number}" for number in range(1, self.count)), "end"]

    def verdict(self, given: Floats, right: Floats) -> Feedback:
        mine = np.vstack([self.start, given])
        if np.linalg.norm(mine[-1] - right[-1]) > 1.5 * self.reach:
            return Feedback("wrong", "The path does not end there.", mistake="sketch-end")
        if max(_gaps(mine, right).max(), _gaps(right, mine).max()) > self.reach:
            message = "It ends in the right place, but takes another way there."
            return Feedback("wrong", message, mistake="sketch-route")
        return Feedback("right")

    def solved_source(self, right: Any) -> tuple[str, str]:
        path = np.array(right, dtype=float)
        corners = [0, len(path) - 1]
        while len(corners) <= self.count:
            gaps = _gaps(path, path[corners])
            straight = gaps.max() < self.reach / 10
            farthest = _halfway(path, corners) if straight else int(gaps.argmax())
            corners = sorted([*corners, farthest])
        return super().solved_source(path[corners[1:]])


def _halfway(path: Floats, corners: list[int]) -> int:
    """The point of a path that is farthest from all those chosen so far."""
    distances = np.linalg.norm(path[:, None] - path[corners], axis=2)
    return int(distances.min(axis=1).argmax())


def _gaps(points: Floats, line: Floats) -> Floats:
    """The distance from each point to a line of straight pieces."""
    starts, pieces = line[:-1], np.diff(line, axis=0)
    offsets = points[:, None] - starts
    lengths = np.maximum((pieces**2).sum(axis=1), 1e-300)
    along = np.clip((offsets * pieces).sum(axis=2) / lengths, 0, 1)
    return np.linalg.norm(offsets - along[..., None] * pieces, axis=2).min(axis=1)
