"""What training gives: one trained network, or a committee of them."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.errors import InputError
from nnd_widgets.networks.data import Data, require_alike, targets_for
from nnd_widgets.networks.measures import misclassified, normalised_error
from nnd_widgets.networks.network import Network
from nnd_widgets.networks.text import Shown
from nnd_widgets.solvers.arithmetic import Matrix, Vector
from nnd_widgets.solvers.run import Run
from nnd_widgets.writing import counted


@dataclass(frozen=True, repr=False)
class Score(Shown):
    """How a network did on some samples. `misclassified` is None unless they have classes."""

    samples: int
    normalised_error: float
    misclassified: int | None

    def cells(self) -> dict[str, str]:
        # Two decimals: the last digits of a training run differ from one machine to another.
        error = format(self.normalised_error, ".2f" if self.normalised_error < 1e6 else ".2e")
        cells = {"samples": f"{self.samples:,}", "normalised error": error}
        if self.misclassified is not None:
            cells["misclassified"] = f"{self.misclassified:,}"
        return cells

    def lines(self) -> list[str]:
        return [", ".join(f"{name}: {cell}" for name, cell in self.cells().items())]


class Split(NamedTuple):
    """The samples to train on, and any that are held out."""

    training: Data
    validation: Data | None


class Predictor(Shown):
    """What follows from being able to predict."""

    split: Split

    def predict(self, X: ArrayLike) -> Matrix:
        raise NotImplementedError

    @property
    def training(self) -> Data:
        """The samples that were trained on."""
        return self.split.training

    @property
    def validation(self) -> Data | None:
        """The samples that were held out to decide when to stop."""
        return self.split.validation

    def classify(self, X: ArrayLike) -> Vector:
        """The likeliest class for each row of X."""
        return self.training.labels_of(self.predict(X))

    def score(self, data: Data) -> Score:
        """The normalised error, and the count of misclassified samples, on any data."""
        require_alike(data, self.training)
        return score_of(self.predict(data.X), data)

    def _scores(self) -> dict[str, dict[str, str]]:
        parts = self.split._asdict().items()
        return {name: self.score(data).cells() for name, data in parts if data}


@dataclass(eq=False, repr=False)
class Trained(Predictor):
    """A trained network, which takes and gives numbers in the data's own units.

    `run` is the method's own record, in standardised units. `validation_losses` has an entry for
    each of its points, and `network` has the weights of `best_step`.

    >>> from nnd_widgets import networks
    >>> trained = networks.train(Network([4, 3], output="softmax"), networks.penguins())
    >>> trained.classify([[50, 15, 220, 5500]]).tolist()
    ['Gentoo']
    """

    network: Network
    run: Run
    split: Split
    best_step: int
    validation_losses: Vector
    _network_from: Callable[[Vector], Network]

    @property
    def weights(self) -> Vector:
        """The weights that were kept."""
        return self.network.weights

    def predict(self, X: ArrayLike) -> Matrix:
        """The outputs, with a row for each row of X."""
        return self.network.predict(_in_order(X, self.training))

    def network_at(self, step: int) -> Network:
        """The network as it was at a step of the run."""
        if not isinstance(step, Integral) or not -len(self.run.rows) <= step <= self.run.steps:
            raise InputError(f"There is no step {step}: the run took {self.run.steps}.")
        x = self.run.rows[step].x
        return self._network_from(self.run.path[step] if x is None else x)

    def lines(self) -> list[str]:
        run = self.run
        # A network often ends on a plateau, where the run's verdict on the kind of point misleads.
        converged = f"Converged in {counted(run.steps, 'step')}."
        ending = converged if run.status == "converged" else run.message
        if self.best_step < run.steps:
            ending += f" The weights of step {self.best_step} were kept."
        return [f"{str(self.network).capitalize()}, trained by {run.method}.", ending]

    def table(self) -> list[list[str]]:
        scores = self._scores()
        rows = [[name, *cells.values()] for name, cells in scores.items()]
        return [["", *scores["training"]], *rows]


class Committee(Predictor):
    """Trained networks, best first, whose outputs are averaged (Bishop 7.4).

    >>> from nnd_widgets import networks
    >>> group = networks.train_many(Network([12, 3, 1]), networks.sunspots(), starts=3)
    >>> better = Committee(group.members[:2])
    >>> better.best is group.best
    True
    """

    def __init__(self, members: list[Trained]) -> None:
        self.members = list(members)
        if not self.members or not all(isinstance(member, Trained) for member in self.members):
            raise InputError("A committee needs a list of one or more results of train.")
        self.split = self.best.split
        for member in self.members:
            require_alike(member.training, self.training)

    @property
    def best(self) -> Trained:
        """The first member."""
        return self.members[0]

    def predict(self, X: ArrayLike) -> Matrix:
        """The mean of the members' outputs, with a row for each row of X."""
        return np.mean([member.predict(X) for member in self.members], axis=0)

    def lines(self) -> list[str]:
        return [f"A committee of {counted(len(self.members), 'network')}, with normalised errors:"]

    def table(self) -> list[list[str]]:
        voters: dict[str, Predictor] = {f"network {i + 1}": m for i, m in enumerate(self.members)}
        rows = []
        for name, voter in (voters | {"committee": self}).items():
            scores = voter._scores()
            rows.append([name, *map(_briefly, scores.values())])
        return [["", *scores], *rows]


def score_of(Y: Matrix, data: Data) -> Score:
    """How well the outputs Y match the data's targets."""
    T = targets_for(data, Y.shape[1])
    return Score(len(T), normalised_error(Y, T), misclassified(Y, T) if data.classes else None)


def deciding_losses(trained: Trained) -> Vector:
    """The loss by which each step is judged: on validation or, failing that, on training."""
    return trained.validation_losses if trained.validation else trained.run.values


def _in_order(X: Any, training: Data) -> Any:
    """A DataFrame's columns are matched by name, where it has the names that were trained on."""
    has_names = set(training.inputs) <= set(getattr(X, "columns", ()))
    return X[training.inputs] if has_names else X


def _briefly(cells: dict[str, str]) -> str:
    wrong = f" ({cells['misclassified']} wrong)" if "misclassified" in cells else ""
    return cells["normalised error"] + wrong
