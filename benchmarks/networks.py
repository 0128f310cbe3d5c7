"""Networks beside scikit-learn: the cost of a gradient, of training, and of a large job.

    python benchmarks/networks.py [gradient] [scaling] [race] [held_out] [large]

Both sides use one thread. Times are processor times, the least of a few taken in turn.
The exit status is 1 if a target is missed.
"""

import sys
import time
import tracemalloc
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier, MLPRegressor
from threadpoolctl import threadpool_limits

import nnd_widgets as nnd
from nnd_widgets import networks
from nnd_widgets.solvers import value_below

LM = "levenberg_marquardt"
SEEDS = range(10)
ALPHA = 1e-4  # scikit-learn's own weight decay


class Result(NamedTuple):
    what: str
    figure: float
    most: float | None = None


class Problem(NamedTuple):
    data: networks.Data
    net: nnd.Network
    method: str
    options: dict[str, Any]


PROBLEMS = {
    "sunspots": Problem(
        networks.sunspots(),
        nnd.Network([12, 8, 1], "tanh"),
        LM,
        {"rule": "tenfold", "damping": 10},
    ),
    "penguins": Problem(
        networks.penguins(), nnd.Network([4, 8, 3], "tanh", "softmax"), "lbfgs", {}
    ),
}


def least_times(*jobs: Callable[[], Any], repeats: int) -> list[float]:
    times = np.empty((repeats, len(jobs)))
    for repeat, k in np.ndindex(times.shape):
        started = time.process_time()
        jobs[k]()
        times[repeat, k] = time.process_time() - started
    return times.min(axis=0).tolist()


def peak_memory(job: Callable[[], Any]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def made_up(samples: int, inputs: int) -> tuple[np.ndarray, np.ndarray]:
    X = np.random.default_rng(0).normal(size=(samples, inputs))
    return X, np.sin(X[:, :3].sum(axis=1, keepdims=True))


def evaluator(net: nnd.Network, X: np.ndarray, T: np.ndarray) -> Callable[[], Any]:
    """Takes two sets of weights in turn, so that no call can reuse the one before."""
    loss, weights = net.loss(X, T, decay=ALPHA), cycle([net.weights, -net.weights])
    return lambda: (loss(w := next(weights)), loss.gradient(w))


def twin(net: nnd.Network, X: np.ndarray, targets: np.ndarray) -> Any:
    """scikit-learn's copy of a network, ready to train by lbfgs from weights that we give it."""
    kind = MLPClassifier if net.output == "softmax" else MLPRegressor
    shape = {"hidden_layer_sizes": net.sizes[1:-1], "activation": net.activation}
    peer = kind(**shape, solver="lbfgs", alpha=ALPHA, max_iter=1, warm_start=True).fit(X, targets)
    return peer.set_params(max_iter=kind().max_iter)


def give(peer: Any, layers: list[tuple[np.ndarray, np.ndarray]]) -> Any:
    peer.coefs_ = [W.T.copy() for W, _ in layers]
    peer.intercepts_ = [b.copy() for _, b in layers]
    return peer


def refit(peer: Any, layers: list[Any], X: np.ndarray, targets: np.ndarray) -> None:
    give(peer, layers).fit(X, targets)


def targets_of(data: networks.Data) -> np.ndarray:
    return data.T.argmax(axis=1) if data.classes else data.T[:, 0]


def gradient() -> Iterator[Result]:
    X, T = made_up(10_000, 10)
    for activation in ("relu", "tanh", "logistic"):
        net = nnd.Network([10, 50, 1], activation)
        ours, peer = evaluator(net, X, T), give(twin(net, X, T[:, 0]), net.unpack())
        spaces = [list(map(np.empty_like, part)) for part in (peer.coefs_, peer.intercepts_)]
        theirs = partial(peer._backprop, X, T, None, [X, None, None], [None, None], *spaces)
        np.testing.assert_allclose(ours()[0], 2 * len(X) * theirs()[0])
        mine, its = least_times(ours, theirs, repeats=15)
        yield Result(f"loss and gradient, {activation}: time / scikit-learn's", mine / its, 1)


def scaling() -> Iterator[Result]:
    net = nnd.Network([10, 50, 1], "tanh")
    sets = [made_up(samples, 10) for samples in (10_000, 100_000)]
    small, large = least_times(*(evaluator(net, X, T) for X, T in sets), repeats=9)
    yield Result("ten times the samples: time", large / small, 12)
    small, large = (peak_memory(lambda X=X, T=T: evaluator(net, X, T)()) for X, T in sets)
    yield Result("ten times the samples: memory", large / small, 12)


def race() -> Iterator[Result]:
    """From the same weights, down the same loss, until we pass the point where it stopped."""
    for name, (raw, net, method, options) in PROBLEMS.items():
        data = raw.standardised()
        X, targets = data.X, targets_of(data)
        # Its loss is ours divided by the samples, and halved too if it is a sum of squares.
        error, factor = ("cross_entropy", 1) if data.classes else ("squares", 2)
        make_loss = partial(net.loss, X, data.T, error, decay=ALPHA * factor / 2)
        peer, ratios = twin(net, X, targets), []
        for seed in SEEDS:
            start = net.initial_weights(seed)
            theirs = partial(refit, peer, net.unpack(start), X, targets)
            theirs()
            layers = zip(peer.coefs_, peer.intercepts_, strict=True)
            goal = make_loss()(np.concatenate([np.append(W.T, b) for W, b in layers]))
            np.testing.assert_allclose(goal, peer.loss_ * factor * len(X))
            ours = partial(descend, make_loss, start, method, stop=value_below(goal), **options)
            mine, its = least_times(ours, theirs, repeats=5)
            ratios.append(mine / its if ours().value < goal else np.inf)
        yield Result(f"{name}, {method}: median time / scikit-learn's", np.median(ratios), 0.5)


def descend(make_loss: Callable[[], Any], *arguments: Any, **options: Any) -> Any:
    return nnd.minimize(make_loss(), *arguments, **options)


def held_out() -> Iterator[Result]:
    """`train` at its defaults, beside the best of three ways of training in scikit-learn."""
    for name, (data, net, _, _) in PROBLEMS.items():
        errors: dict[str, list[float]] = defaultdict(list)
        for seed in SEEDS:
            known, test = data.split(0.25, seed)
            known, test = known.standardised(), test.standardised(like=known)
            fresh = net.with_weights(net.initial_weights(seed))
            outputs = {"ours": networks.train(fresh, known, seed=seed).predict(test.X)}
            kind = partial(
                MLPClassifier if data.classes else MLPRegressor,
                hidden_layer_sizes=net.sizes[1:-1],
                activation=net.activation,
                random_state=seed,
            )
            patient = {"learning_rate_init": 0.01, "n_iter_no_change": 50, "max_iter": 2000}
            peers = {
                "lbfgs": kind(solver="lbfgs"),
                "early stopping": kind(early_stopping=True),
                "patient stopping": kind(early_stopping=True, **patient),
            }
            for label, peer in peers.items():
                peer.fit(known.X, targets_of(known))
                outputs[label] = (peer.predict_proba if data.classes else peer.predict)(test.X)
            for label, Y in outputs.items():
                errors[label].append(networks.normalised_error(Y, test.T))
        ours = np.mean(errors.pop("ours"))
        for label, theirs in errors.items():
            yield Result(f"{name}: mean test error of scikit-learn's {label}", np.mean(theirs))
        best = min(map(np.mean, errors.values()))
        yield Result(f"{name}: our mean test error / its best", ours / best, 1)


def large() -> Iterator[Result]:
    def job() -> None:
        net = nnd.Network([10, 42, 1], "tanh")
        run = nnd.minimize(net.loss(*made_up(100_000, 10)), net.weights, LM, steps=2)
        assert run.steps == 2, run.message

    yield Result("100,000 samples, 505 weights: peak GB", peak_memory(job) / 1e9, 1)

    net = nnd.Network([100, 200, 1])
    loss, started = net.loss(*made_up(100_000, 100)), time.process_time()
    try:
        nnd.minimize(loss, net.weights, LM, steps=0)
        seconds = np.inf
    except nnd.InputError:
        seconds = time.process_time() - started
    yield Result("20,401 weights: seconds to refuse", seconds, 0.1)


def main() -> None:
    warnings.simplefilter("ignore", ConvergenceWarning)
    parts = {part.__name__: part for part in (gradient, scaling, race, held_out, large)}
    missed = 0
    with threadpool_limits(1):
        for name in sys.argv[1:] or parts:
            for what, figure, most in parts[name]():
                is_missed = most is not None and not figure <= most
                target = f"at most {most:g}" if most is not None else ""
                print(f"{what:<62}{figure:7.3f}  {target}{'  MISSED' * is_missed}", flush=True)
                missed += is_missed
    sys.exit("A target was missed." if missed else 0)


if __name__ == "__main__":
    main()
