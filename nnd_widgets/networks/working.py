"""One step of backpropagation with its numbers put in, in Hagan's notation."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.networks import passes
from nnd_widgets.networks.activations import HAGAN, Activation
from nnd_widgets.networks.costs import Squares
from nnd_widgets.solvers.arithmetic import Matrix, Vector, as_point, fractions, is_exact, like
from nnd_widgets.solvers.options import Between
from nnd_widgets.solvers.run.working import MOST_VARIABLES, Chain, Working
from nnd_widgets.writing import counted, latex

if TYPE_CHECKING:
    from nnd_widgets.networks.network import Network

LARGEST_DENOMINATOR = 1000  # beyond this, a given number reads better as a decimal


@dataclass(frozen=True, repr=False, eq=False)
class Backpropagation(Working):
    """What `Network.working` gives. Each list has a vector for each layer, the first one first."""

    net_inputs: list[Vector]
    outputs: list[Vector]
    error: Vector
    sensitivities: list[Vector]
    weights: Vector  # after the step

    @property
    def exact(self) -> bool:
        """Whether the numbers are fractions."""
        return is_exact(self.weights)


@np.errstate(all="ignore")
def backpropagate(net: "Network", p: Any, t: Any, rate: Any) -> Backpropagation:
    if max(net.sizes) > MOST_VARIABLES:
        raise InputError(f"A step is written out for layers of up to {MOST_VARIABLES} units.")
    Between(0).check("rate", rate)
    p, t = _sample(p, "input", net.sizes[0]), _sample(t, "target", net.sizes[-1])
    w = _in_best_arithmetic(net, [*p, *t, rate])
    p, t, alpha, layers = like(w, p)[:, None], like(w, t)[:, None], like(w, rate), net.layers_of(w)

    _, a = passes.forward(layers, p)
    n = [W @ a[m] + b for m, (W, b, _) in enumerate(layers)]
    _require_finite(layers, n, a[1:], "no finite value")
    slopes = [_slopes(h, n[m], a[m + 1]) for m, (_, _, h) in enumerate(layers)]
    _require_finite(layers, n, slopes, "no finite derivative")
    s = passes.backward(layers, n, a, Squares.delta(layers[-1].h, n[-1], a[-1], t))
    new = w - alpha * np.concatenate([np.append(s[m] @ a[m].T, s[m]) for m in range(len(s))])

    lines = (
        *_forward(layers, n, a),
        (
            _bold("e"),
            f"{_bold('t')} - {_bold('a')}",
            f"{latex(t)} - {latex(a[-1])}",
            latex(t - a[-1]),
        ),
        *_backward(layers, slopes, s, t - a[-1]),
        *_updates(layers, net.layers_of(new), s, a, alpha),
    )
    n, a, s = ([like(w, column[:, 0]) for column in columns] for columns in (n, a[1:], s))
    return Backpropagation(lines, n, a, t[:, 0] - a[-1], s, new)


def _sample(given: Any, what: str, size: int) -> Vector:
    vector = as_point(given, what)
    if len(vector) != size or not np.isfinite(vector.astype(float)).all():
        raise InputError(
            f"The {what} must be one sample of {counted(size, 'finite number')}, not {given!r:.60}."
        )
    return vector


def _in_best_arithmetic(net: "Network", others: list[Any]) -> Vector:
    """The weights: as fractions if every number is a simple one, and the activations keep it so."""
    w = net.with_weights(net.weights).weights
    if not np.isfinite(w).all():
        raise InputError("The network's weights must be finite.")
    are_simple = all(n.denominator <= LARGEST_DENOMINATOR for n in fractions([*w, *others]))
    return fractions(w) if are_simple and all(h.keeps_fractions for h in net.units) else w


def _slopes(h: Activation, n: Matrix, a: Matrix) -> Matrix:
    """Hagan's Ḟ: the derivative of each output by each net input."""
    return h.times_slope(n, a, like(n, np.eye(len(n))))


def _require_finite(
    layers: list[passes.Layer], n: list[Matrix], results: list[Matrix], lack: str
) -> None:
    for m, result in enumerate(results):
        if not all(isinstance(entry, Fraction) or np.isfinite(entry) for entry in result.flat):
            where = ", ".join(map(str, n[m].flat))
            raise InputError(f"In layer {m + 1}, {layers[m].h.name} has {lack} at n = {where}.")


def _forward(layers: list[passes.Layer], n: list[Matrix], a: list[Matrix]) -> Iterator[Chain]:
    yield _bold("a", 0), _bold("p"), latex(a[0])
    for m, (W, b, h) in enumerate(layers, start=1):
        formula = f"{_bold('W', m)} {_bold('a', m - 1)} + {_bold('b', m)}"
        yield _bold("n", m), formula, f"{latex(W)} {latex(a[m - 1])} + {latex(b)}", latex(n[m - 1])
        name = rf"\text{{{HAGAN.get(h.name, h.name).replace('_', ' ')}}}"
        if h.formulas:
            name = f"f^{{{m}}}"
            yield f"{name}(n)", h.formulas[0]
        yield _bold("a", m), f"{name}({_bold('n', m)})", latex(a[m])


def _backward(
    layers: list[passes.Layer], slopes: list[Matrix], s: list[Matrix], e: Matrix
) -> Iterator[Chain]:
    for m in range(len(layers), 0, -1):
        if formulas := layers[m - 1].h.formulas:
            yield rf"\dot{{f}}^{{{m}}}(n)", formulas[1]
        F, slope = rf"\dot{{\mathbf{{F}}}}^{{{m}}}({_bold('n', m)})", latex(slopes[m - 1])
        if m == len(layers):
            formula, numbers = f"-2 {F} {_bold('e')}", f"-2 {slope} {latex(e)}"
        else:
            formula = f"{F} ({_bold('W', m + 1)})^T {_bold('s', m + 1)}"
            numbers = f"{slope} {latex(layers[m].W.T)} {latex(s[m])}"
        yield _bold("s", m), formula, numbers, latex(s[m - 1])


def _updates(
    old: list[passes.Layer], new: list[passes.Layer], s: list[Matrix], a: list[Matrix], alpha: Any
) -> Iterator[Chain]:
    for m in range(len(old), 0, -1):
        W, b, before, after = _bold("W", m), _bold("b", m), old[m - 1], new[m - 1]
        change, numbers = rf"\alpha {_bold('s', m)}", f"{latex(alpha)} {latex(s[m - 1])}"
        yield (
            f"{W}(1)",
            f"{W}(0) - {change} ({_bold('a', m - 1)})^T",
            f"{latex(before.W)} - {numbers} {latex(a[m - 1].T)}",
            latex(after.W),
        )
        yield f"{b}(1)", f"{b}(0) - {change}", f"{latex(before.b)} - {numbers}", latex(after.b)


def _bold(letter: str, layer: int | None = None) -> str:
    return rf"\mathbf{{{letter}}}" + ("" if layer is None else f"^{{{layer}}}")
