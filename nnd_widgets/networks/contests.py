"""A fair race on a network: the same starts, the same samples and the same budget for all."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.networks.data import Data, require_alike
from nnd_widgets.networks.network import Network
from nnd_widgets.networks.results import Trained, deciding_losses, score_of
from nnd_widgets.networks.training import train
from nnd_widgets.solvers import Run, costs
from nnd_widgets.solvers.arithmetic import Matrix, Vector
from nnd_widgets.solvers.driver import as_method, as_rules
from nnd_widgets.solvers.options import Between, attribute_of, name_of, takes_squares
from nnd_widgets.solvers.tools.expense import GRADIENT_PRICE, prices
from nnd_widgets.solvers.tools.runners import labels_of, read_runners


@dataclass(frozen=True, repr=False)
class Contest:
    """What `contest` found. Its results are arrays with an entry for each seed.

    >>> from nnd_widgets import networks
    >>> result = contest(Network([12, 1]), networks.sunspots(), ["lbfgs"], budget=20, seeds=2)
    >>> result.labels, result.loss("lbfgs").shape
    (['lbfgs'], (2,))
    """

    budget: float
    trained: dict[str, list[Trained]]
    costs: dict[str, list[Vector]]

    @property
    def labels(self) -> list[str]:
        """The runners' names."""
        return list(self.trained)

    def loss(self, label: str, cost: ArrayLike | None = None) -> Matrix:
        """The lowest training loss, for each sample, that a cost buys: by default the budget.

        Given several costs, it has a column for each.
        """
        at = np.asarray(self.budget if cost is None else cost, dtype=float)
        losses = []
        for trained, spent in self._entries(label):
            lowest = np.fmin.accumulate(trained.run.values) / len(trained.training.X)
            losses.append(lowest[np.searchsorted(spent, at, "right").clip(1) - 1])
        return np.array(losses)

    def networks(self, label: str) -> list[Network]:
        """The network to keep from each run: the best on validation within the budget."""
        kept = []
        for trained, spent in self._entries(label):
            losses = deciding_losses(trained)[spent <= self.budget]
            step = np.argmin(np.nan_to_num(losses, nan=np.inf))
            kept.append(trained.network_at(int(step)))
        return kept

    def error(self, label: str, test: Data) -> Vector:
        """The normalised error of those networks on other samples."""
        kept = self.networks(label)
        require_alike(test, self.trained[label][0].training)
        return np.array([score_of(net.predict(test.X), test).normalised_error for net in kept])

    def _entries(self, label: str) -> list[tuple[Trained, Vector]]:
        if label not in self.trained:
            raise unknown("runner", label, self.trained)
        return list(zip(self.trained[label], self.costs[label], strict=True))

    def __repr__(self) -> str:
        return f"<a contest of {', '.join(self.labels)}: draw it with nnd.scenes.plot_contest>"


def contest(
    network: Network, data: Data, methods: Any, budget: float = 500, seeds: int = 5, **options: Any
) -> Contest:
    """Train with each method from the same `seeds` starts, until it has spent the budget.

    `methods` is as for `nnd.panels.race`, and `options` go to `train`. The budget is in values of
    the loss, at the prices of `solvers.costs`. A method that multiplies the Jacobian by itself
    pays for that too: half a value for each weight and output.

    >>> from nnd_widgets import networks
    >>> field = ["lbfgs", ("adam", {"rate": 0.001})]
    >>> result = contest(Network([12, 1]), networks.sunspots(), field, budget=50, seeds=2)
    >>> bool(result.loss("lbfgs").max() < result.loss("adam").min())
    True
    """
    Between(1, 10**6, "[]").check("budget", budget)
    Between(1, 1000, "[]", whole=True).check("seeds", seeds)
    if not isinstance(network, Network):
        raise InputError(f"A contest needs an nnd.Network first, not {network!r:.60}.")
    runners = read_runners(methods)
    labels = labels_of(runners, lambda value: name_of(value) if callable(value) else str(value))
    starts = [network.with_weights(network.initial_weights(seed)) for seed in range(seeds)]
    result = Contest(budget, {}, {})
    for label, (method, own) in zip(labels, runners, strict=True):
        price = _gradient_price(as_method(method), network)
        chosen = {name: value for name, value in (options | own).items() if name != "label"}
        members = [_train_within(budget, price, start, data, method, chosen) for start in starts]
        result.trained[label] = members
        result.costs[label] = [costs(member.run, price) for member in members]
    return result


def _gradient_price(method: Any, network: Network) -> float:
    # To get an n × n matrix from the Jacobian, it multiplies that by itself, which costs far more.
    if takes_squares(method) and "hessian" in attribute_of(method, "holds", ()):
        return GRADIENT_PRICE + network.size * network.sizes[-1] / 2
    return GRADIENT_PRICE


def _train_within(
    budget: float, price: float, network: Network, data: Data, method: Any, options: dict[str, Any]
) -> Trained:
    each = prices(network.size, price)

    def spent(run: Run) -> str | None:
        return "the budget is spent" if each @ run.rows[-1].cost >= budget else None

    steps = int(budget)
    endless = {"steps": steps, "patience": steps + 1, "progress": False, "record": "path"}
    stop = [spent, *as_rules(options.get("stop"))]
    trained = train(network, data, method, **(endless | options | {"stop": stop}))
    if "interrupted" in trained.run.noticed:  # Half a contest would not be a fair one.
        raise KeyboardInterrupt
    return trained
