"""Views of a network in training: what it has learnt, and its losses."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from nnd_widgets.networks import Data, Network, Trained
from nnd_widgets.scenes import style
from nnd_widgets.scenes.marks import Curve, Image, Mark, Points, Rule
from nnd_widgets.scenes.sampled import Contours, Graph
from nnd_widgets.scenes.scene import View
from nnd_widgets.scenes.window import Limits, Window, span
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import number, subscript

SHAPE = 1.15
_TINT_PIXELS = 70


@dataclass(frozen=True, eq=False)
class _Tint(Image):
    """The plane in the colours of the classes, mixed as the network's outputs are."""

    network: Network = field(kw_only=True)

    def parts(self, window: Window) -> list[Mark]:
        across = (np.arange(_TINT_PIXELS) + 0.5) / _TINT_PIXELS
        outputs = self.network.predict(window.from_unit(np.dstack(np.meshgrid(across, across))))
        colors = [style.rgb(style.COLORS[_class_color(c)][0]) for c in range(outputs.shape[1])]
        pixels = np.column_stack([outputs @ colors, np.full(len(outputs), 0.16)])
        return [Image(pixels.reshape(_TINT_PIXELS, _TINT_PIXELS, 4), window.limits, smooth=True)]


def _class_color(index: int) -> str:
    """The first two series are those of the training and validation losses."""
    return style.color_name(index + 2)


def _parts(trained: Trained) -> list[tuple[str, Data]]:
    return [(name, data) for name, data in trained.split._asdict().items() if data]


def _dots(name: str, points: Floats) -> Points:
    held = name == "validation"
    size = 3.2 if len(points) <= 100 else 2.2
    return Points(points, size=size, hollow=held, color=int(held), label=name, name=name)


def fit_view(trained: Trained, network: Network) -> View:
    """The network's curve, or its class boundary, or failing those its output on each sample."""
    data = trained.training
    if data.X.shape[1] == 1:
        return _curve_view(trained, network)
    if data.X.shape[1] == 2 and data.classes:
        return _boundary_view(trained, network)
    return _sample_view(trained, network)


def _curve_view(trained: Trained, network: Network) -> View:
    data = trained.training
    marks: list[Mark] = []
    for name, part in _parts(trained):
        inputs = np.broadcast_to(part.X, part.T.shape)
        marks.append(_dots(name, np.column_stack([inputs.ravel(), part.T.ravel()])))
    points = np.vstack([mark.extent() for mark in marks])
    for j in range(data.T.shape[1]):
        output = partial(_output, network, j)
        marks.append(Graph(output, color="ink", label="network", name="fit"))
    limits = (*span(points[:, 0]), *span(points[:, 1], margin=0.2))
    across = subscript(data.inputs[0])
    return View(marks, limits, "the fit", across, "output", shape=SHAPE, name="fit")


def _output(network: Network, j: int, inputs: Floats) -> Floats:
    return network.predict(inputs)[:, j]


def _lead(network: Network, c: int, points: Floats) -> Floats:
    """How far the output for class c stands above the best of the others."""
    # In logarithms, since the outputs themselves leap from 0 to 1 and would give a jagged line.
    outputs = np.log(network.predict(points.reshape(-1, 2)) + 1e-300)
    return (outputs[:, c] - np.delete(outputs, c, axis=1).max(axis=1)).reshape(points.shape[:-1])


def _boundary_view(trained: Trained, network: Network) -> View:
    data = trained.training
    everything = np.vstack([part.X for _, part in _parts(trained)])
    limits = (*span(everything[:, 0]), *span(everything[:, 1]))
    marks: list[Mark] = [_Tint([], limits, network=network)]
    if trained.validation:
        marks.append(Points([], hollow=True, label="hollow: held out"))
    for c, label in enumerate(data.classes):
        for name, part in _parts(trained):
            held, points = name == "validation", part.X[part.T[:, c] == 1]
            shape = style.shape_name(None, c + 2)
            text = "" if held else str(label)
            marks.append(Points(points, shape, 2.4, held, color=_class_color(c), label=text))
        lead = partial(_lead, network, c)
        marks.append(
            Contours(lead, [0], filled=False, width=1.6, samples=61, color="ink", name="boundary")
        )
    across, up = map(subscript, data.inputs)
    return View(marks, limits, "the class boundary", across, up, shape=SHAPE, name="fit")


def _sample_view(trained: Trained, network: Network) -> View:
    marks: list[Mark] = []
    has_classes = bool(trained.training.classes)
    for name, part in _parts(trained):
        outputs = network.predict(part.X)
        if has_classes:
            points = [np.linspace(0, 1, len(part)), outputs[part.T == 1]]
        else:
            points = [part.T.ravel(), outputs.ravel()]
        marks.append(_dots(name, np.column_stack(points)))
    if has_classes:
        labels = "the fit", "place in the data", "output for the right class"
        return View(marks, (-0.05, 1.05) * 2, *labels, shape=SHAPE, name="fit")
    marks.append(Rule(0, 0, [1, 1], label="a perfect fit"))
    limits = span(trained.training.T, margin=0.15) * 2
    return View(marks, limits, "the fit", "target", "output", shape=SHAPE, name="fit")


def mean_losses(trained: Trained) -> dict[str, Floats]:
    """The training and validation losses at each step, divided by their numbers of samples."""
    losses = {"training": trained.run.values, "validation": trained.validation_losses}
    return {name: losses[name] / len(data) for name, data in _parts(trained)}


def loss_view(trained: Trained, k: int, last: int) -> View:
    """Both losses, with step k and the step that validates best picked out."""
    losses = mean_losses(trained)
    marks: list[Mark] = [Rule(x=k, dash="dotted")]
    for series, (name, heights) in enumerate(losses.items()):
        points = np.column_stack([np.arange(len(heights)), heights])
        tips = partial(_loss_tip, name, heights)
        marks.append(Curve(points, tips=tips, color=series, label=name, name=f"{name} loss"))
    if trained.validation:
        best = [trained.best_step, losses["validation"][trained.best_step]]
        marks.append(Points(best, "star", 5.5, label="lowest validation loss", name="best"))
    limits = (-0.02 * last, 1.02 * last, *_loss_range(np.concatenate(list(losses.values()))))
    axes: dict[str, Any] = {"xlabel": "step k", "ylabel": "loss per sample", "log": "y"}
    return View(marks, limits, **axes, whole="x", shape=4.2, name="loss")


def _loss_tip(name: str, heights: Floats, k: int) -> str:
    return f"step {k}\n{name} loss = {number(heights[k])}"


def _loss_range(losses: Floats) -> tuple[float, float]:
    """Room for the losses, though not so much that an explosion flattens the start."""
    first = losses[0] or 1.0
    low, high = np.clip([np.nanmin(losses), np.nanmax(losses)], 1e-10 * first, 30 * first)
    return low / 1.5, high * 1.5


def slice_limits(shadow: Floats) -> Limits:
    """A window about a path's shadow, with room to drag the weights."""
    low, high = shadow.min(axis=0), shadow.max(axis=0)
    room = np.maximum(0.25 * (high - low), 1.5)
    (left, bottom), (right, top) = low - room, high + room
    return left, right, bottom, top
