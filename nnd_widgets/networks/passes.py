"""Passes through a network's layers: forwards for its outputs, backwards for derivatives.

Arrays have a row for each unit and a column for each sample. Layer q takes in `ys[q]`, sums it to
`vs[q]` and puts out `ys[q + 1]`. Its delta is the error's derivative by its v.
"""

from typing import Any, NamedTuple

import numpy as np

from nnd_widgets.networks.activations import Activation
from nnd_widgets.networks.costs import Cost
from nnd_widgets.solvers.arithmetic import Matrix, Vector

# Samples go through in blocks of about this many numbers, which stay in the processor's cache.
BLOCK = 2**16


class Layer(NamedTuple):
    """y = h(W y + b), with b as a column."""

    W: Matrix
    b: Matrix
    h: Activation


def blocks(count: int, numbers_each: int, least: int = 128) -> list[slice]:
    length = max(BLOCK // numbers_each, least)
    return [slice(start, start + length) for start in range(0, count, length)]


def forward(layers: list[Layer], inputs: Matrix) -> tuple[list[Any], list[Matrix]]:
    """The summed inputs that will be needed again, and the outputs of every layer."""
    vs, ys = [], [inputs]
    for W, b, h in layers:
        v = W @ ys[-1]
        v += b
        vs.append(v if h.formulas else None)  # a named h gets its slope from y alone
        ys.append(h.apply(v))
    return [*vs[:-1], v], ys


def backward(
    layers: list[Layer], vs: list[Matrix], ys: list[Matrix], delta: Matrix
) -> list[Matrix]:
    """The delta of every layer, from that of the last."""
    deltas = [delta]
    for q in range(len(layers) - 1, 0, -1):
        delta = layers[q - 1].h.times_slope(vs[q - 1], ys[q], np.dot(layers[q].W.T, delta))
        deltas.append(delta)
    return deltas[::-1]


def by_weights(deltas: list[Matrix], ys: list[Matrix]) -> Vector:
    """Each weight's derivative: the delta at its head times the y at its tail, summed."""
    parts, bias_input = [], np.ones(ys[0].shape[1])
    for delta, y in zip(deltas, ys, strict=False):
        parts += [delta.dot(y.T).ravel(), delta.dot(bias_input)]
    return np.concatenate(parts)


def fill_jacobian(layers: list[Layer], vs: list[Matrix], ys: list[Matrix], out: Matrix) -> None:
    """Write the derivative of output k for sample n by weight i into out[i, n, k]."""
    outputs = ys[-1]
    for k, axis in enumerate(np.eye(len(outputs))):
        seed = layers[-1].h.times_slope(
            vs[-1], outputs, np.broadcast_to(axis[:, None], outputs.shape)
        )
        row = 0
        for delta, y in zip(backward(layers, vs, ys, seed), ys, strict=False):
            biases = row + len(delta) * len(y)
            by_W = out[row:biases, :, k].reshape(len(delta), len(y), -1)
            np.multiply(delta[:, None], y, out=by_W)
            row = biases + len(delta)
            out[biases:row, :, k] = delta


def hessian_product(
    layers: list[Layer],
    moves: list[Layer],
    vs: list[Matrix],
    ys: list[Matrix],
    cost: Cost,
    t: Matrix,
) -> Vector:
    """How the gradient changes as the weights change by `moves` (Pearlmutter, 1994).

    Both passes are differentiated line by line: d before a name marks its change.
    """
    dvs, dys = [], [np.zeros_like(ys[0])]
    for q, ((W, _, h), (dW, db, _)) in enumerate(zip(layers, moves, strict=True)):
        dvs.append(dW @ ys[q] + W @ dys[q] + db)
        dys.append(h.times_slope(vs[q], ys[q + 1], dvs[q]))

    delta = cost.delta(layers[-1].h, vs[-1], ys[-1], t)
    ddelta = cost.delta_change(layers[-1].h, vs[-1], ys[-1], t, dvs[-1])
    parts: list[Vector] = []
    for q in reversed(range(len(layers))):
        parts = [(ddelta @ ys[q].T + delta @ dys[q].T).ravel(), ddelta.sum(axis=1), *parts]
        if q > 0:
            W, dW, h, v, y = layers[q].W, moves[q].W, layers[q - 1].h, vs[q - 1], ys[q]
            blame = np.dot(W.T, delta)
            dblame = np.dot(W.T, ddelta) + np.dot(dW.T, delta)
            ddelta = h.times_slope(v, y, dblame) + h.times_bend(v, y, dvs[q - 1], blame)
            delta = h.times_slope(v, y, blame)
    return np.concatenate(parts)


def hessian_diagonal(
    layers: list[Layer], vs: list[Matrix], ys: list[Matrix], cost: Cost, t: Matrix
) -> Vector:
    """The exact second derivative by each weight: that by its unit's v, times its y squared."""
    last = len(layers) - 1
    deltas = backward(layers, vs, ys, cost.delta(layers[last].h, vs[-1], ys[-1], t))
    blames = [np.dot(layer.W.T, delta) for layer, delta in zip(layers[1:], deltas[1:], strict=True)]

    def curvature(q: int, dv: Matrix) -> Matrix:
        """The error's second derivative along each of a stack of changes to the v of layer q."""
        h, v, y = layers[q].h, vs[q], ys[q + 1]
        if q == last:
            return (dv * cost.delta_change(h, v, y, t, dv)).sum(axis=1)
        here = (dv * h.times_bend(v, y, dv, blames[q])).sum(axis=1)
        return here + curvature(q + 1, layers[q + 1].W @ h.times_slope(v, y, dv))

    by_v = []
    for q in range(last):
        h, v, y = layers[q].h, vs[q], ys[q + 1]
        slope = h.times_slope(v, y, np.ones_like(y))
        fan_out = layers[q + 1].W.T[:, :, None]
        some_units = blocks(len(y), max(later.size for later in ys[q + 2 :]), least=1)
        beyond = [curvature(q + 1, fan_out[j] * slope[j, None]) for j in some_units]
        by_v.append(h.times_bend(v, y, np.ones_like(y), blames[q]) + np.vstack(beyond))
    each_output = np.eye(len(t))[:, :, None] * np.ones(t.shape[1])
    by_v.append(curvature(last, each_output))
    return by_weights(by_v, [y * y for y in ys])
