"""Training a network on data: scaling, a validation split, early stopping and several starts."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.networks.data import Data, Scaling, require_alike, require_data, targets_for
from nnd_widgets.networks.hybrid import Hybrid
from nnd_widgets.networks.loss import Loss
from nnd_widgets.networks.network import Network, generator
from nnd_widgets.networks.progress import Progress
from nnd_widgets.networks.results import Committee, Split, Trained, deciding_losses
from nnd_widgets.solvers import EarlyStopping, LeastSquares, minimize
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.solvers.driver import Rule, as_method, as_rules
from nnd_widgets.solvers.options import (
    DRIVER_KEYWORDS,
    Between,
    Method,
    name_of,
    options_of,
    takes_any_keyword,
    takes_squares,
)


def train(network: Network, data: Data, method: str | Method = "lbfgs", **options: Any) -> Trained:
    """Train a copy of a network from its present weights, and keep those that validate best.

    Options, beside those of `minimize` and of the method:

    - `validation=0.2`: the share to hold out, or a `Data`, or None to train on everything.
    - `patience=20`: stop after this many steps with no new low in the validation loss.
    - `error`: "cross_entropy" for softmax outputs and "squares" for others, unless it is given.
    - `decay=0`: weight decay.
    - `standardise=True`: train on inputs, and on a linear output's targets, of variance 1.
    - `hybrid=False`: solve for the linear output layer by SVD at every step.
    - `seed=0`: for the split, and for a method that shuffles.
    - `progress=True`: show a bar once the run has taken two seconds.

    An interrupt ends the run, and the result so far is returned.

    >>> from nnd_widgets import networks
    >>> data, test = networks.penguins().split(0.25)
    >>> trained = train(Network([4, 5, 3], "tanh", output="softmax"), data)
    >>> trained.score(test).misclassified <= 3
    True
    """
    return _train_each(network, data, method, [None], options)[0]


def train_many(
    network: Network, data: Data, method: str | Method = "lbfgs", starts: int = 5, **options: Any
) -> Committee:
    """Train from the network's weights and from fresh ones, on one split, with `train`'s options.

    Members are ranked by validation loss, or else training loss. An interrupt keeps those so far.

    >>> from nnd_widgets import networks
    >>> committee = train_many(Network([12, 4, 1], "tanh"), networks.sunspots(), starts=3)
    >>> len(committee.members), committee.score(committee.validation).normalised_error < 0.5
    (3, True)
    """
    Between(1, whole=True).check("starts", starts)
    seeds = generator(options.get("seed", 0)).integers(2**32, size=starts - 1).tolist()
    members = _train_each(network, data, method, [None, *seeds], options)

    def kept_loss(member: Trained) -> tuple[bool, float]:
        loss = deciding_losses(member)[member.best_step]
        return bool(np.isnan(loss)), loss

    return Committee(sorted(members, key=kept_loss))


@dataclass(frozen=True)
class Settings:
    """The options that are training's own."""

    validation: float | Data | None = 0.2
    patience: int = 20
    error: str | None = None
    decay: float = 0
    standardise: bool = True
    hybrid: bool = False
    seed: int | None = 0
    progress: bool = True


class Job:
    """The losses of one network on one split, in the units in which it is trained."""

    def __init__(self, network: Network, data: Data, settings: Settings) -> None:
        _require_fit(network, data)
        self.network, self.settings = network, settings
        self.split = _split(data, settings)
        self.inputs = self.targets = Scaling()
        if settings.standardise:
            self.inputs = Scaling.of(self.split.training.X)
            if network.units[-1].name == "linear" and not data.classes:
                self.targets = Scaling.of(self.split.training.T)
        self.loss = self._loss(self.split.training, settings.decay)
        self.held_out = self._loss(self.split.validation, 0) if self.split.validation else None
        self.reduced = Hybrid(self.loss) if settings.hybrid else None

    def train(
        self, start: Vector, method: str | Method, stop: list[Rule], **options: Any
    ) -> Trained:
        """One run from these weights, stopped early if any samples are held out."""
        watch = EarlyStopping(self._validation_loss, self.settings.patience)
        f = self.reduced or self.loss
        rules: list[Rule] = [watch, *stop] if self.held_out else stop
        run = minimize(f, start[: f.size], method, stop=rules, **options)
        step, x = (watch.best_step, watch.best) if watch.errors else (run.steps, run.x)
        losses = watch.errors
        if self.held_out and len(losses) <= run.steps:  # the run ended before the rule saw it
            losses = [*losses, self._validation_loss(run.x)]
        return Trained(self._network(x), run, self.split, step, np.array(losses), self._network)

    def _loss(self, data: Data, decay: float) -> Loss:
        network = self.network
        usual = "cross_entropy" if network.output == "softmax" else "squares"
        T = self.targets.apply(targets_for(data, network.sizes[-1]))
        return network.loss(self.inputs.apply(data.X), T, self.settings.error or usual, decay)

    def _weights(self, x: Vector) -> Vector:
        return self.reduced.weights(x) if self.reduced else x

    def _validation_loss(self, x: Vector) -> float:
        return self.held_out(self._weights(x)) if self.held_out else np.nan

    def _network(self, x: Vector) -> Network:
        """The network in the data's own units: the scalings go into its first and last layers."""
        network = self.network.with_weights(self._weights(x))
        layers = network.layers_of(network.weights)
        W, b, _ = layers[0]
        W /= self.inputs.deviation
        b -= (W * self.inputs.mean).sum(axis=1, keepdims=True)
        W, b, _ = layers[-1]
        W *= np.reshape(self.targets.deviation, (-1, 1))
        b[:, 0] = b[:, 0] * self.targets.deviation + self.targets.mean
        return network


def _train_each(
    network: Network, data: Data, method: Any, seeds: list[int | None], options: dict[str, Any]
) -> list[Trained]:
    """A seed of None stands for the weights that the network has."""
    own = {name: options.pop(name) for name in vars(Settings()) if name in options}
    job = Job(network, data, Settings(**own))
    _suit(as_method(method), job, options)
    stop = as_rules(options.pop("stop", None) or None)
    steps = options.setdefault("steps", 1000)
    members: list[Trained] = []
    with Progress(steps, len(seeds), job.settings.progress) as progress:
        try:
            for seed in seeds:
                start = network.weights if seed is None else network.initial_weights(seed)
                members.append(job.train(start, method, [*stop, progress], **options))
                progress.finished += 1
                if "interrupted" in members[-1].run.noticed:
                    break
        except KeyboardInterrupt:  # it came between two runs
            if not members:
                raise
    return members


def _suit(method: Method, job: Job, options: dict[str, Any]) -> None:
    """Refuse what a method cannot take, in training's own terms, and hand the seed on to it."""
    known = options_of(method)
    if not takes_any_keyword(method):
        for name in options.keys() - {*known, *DRIVER_KEYWORDS}:
            choices = [*vars(job.settings), *known, *DRIVER_KEYWORDS]
            raise unknown(f"option of train or of {name_of(method)} called", name, choices)
    if takes_squares(method) and not isinstance(job.loss, LeastSquares):
        raise InputError(
            f"{name_of(method)} needs a sum of squares, and this loss is a cross-entropy. "
            'Give error="squares", or use a method for any function, such as lbfgs.'
        )
    if "seed" in known and job.settings.seed is not None:
        options["seed"] = job.settings.seed


def _split(data: Data, settings: Settings) -> Split:
    validation = settings.validation
    if isinstance(validation, Data):
        require_alike(validation, data)
        return Split(data, validation)
    if hasattr(validation, "__len__"):
        raise InputError(
            f"validation must be a share, a Data or None, not a {type(validation).__name__}. "
            "For samples of your own, give validation=networks.Data(X, T)."
        )
    return Split(*data.split(validation, settings.seed)) if validation else Split(data, None)


def _require_fit(network: Network, data: Data) -> None:
    if not isinstance(network, Network):
        raise InputError(
            f"Give a network first, such as nnd.Network([4, 5, 1]), not {network!r:.60}."
        )
    require_data(data)
    T = targets_for(data, network.sizes[-1])
    needed = [data.X.shape[1], *network.sizes[1:-1], T.shape[1]]
    if needed != list(network.sizes):
        raise InputError(
            f"X has shape {data.X.shape} and T has shape {data.T.shape}, which do not fit "
            f"{network}. Try Network({needed})."
        )
    low, high = network.units[-1].limits
    if T.min() < low or T.max() > high:
        raise InputError(
            f"The targets run from {T.min():g} to {T.max():g}, but a {network.output} output "
            f'stays between {low:g} and {high:g}. Use output="linear".'
        )
