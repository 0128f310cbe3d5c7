"""A contest between methods on a network, as a figure."""

from typing import TYPE_CHECKING

import numpy as np

from nnd_widgets.scenes.marks import Curve, Mark, Points, Region
from nnd_widgets.scenes.scene import Scene, View, draw
from nnd_widgets.scenes.words import spoken

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from nnd_widgets.networks import Contest, Data


def plot_contest(contest: "Contest", test: "Data | None" = None) -> "Figure":
    """Each method's training loss against cost and, given test samples, each seed's error on them.

    >>> from nnd_widgets import networks
    >>> data, test = networks.sunspots().split(0.2, shuffle=False)
    >>> result = networks.contest(networks.Network([12, 1]), data, ["lbfgs"], budget=20, seeds=2)
    >>> [axes.get_xlabel() for axes in plot_contest(result, test).axes]
    ['cost, in values of F', 'seed']
    """
    views = [_progress(contest, shape=2 if test is None else 1.4)]
    if test is not None:
        views.append(_errors(contest, test))
    return draw(Scene(views, "A contest between methods."))


def _progress(contest: "Contest", shape: float) -> View:
    cost = np.linspace(0, contest.budget, 121)
    bands: list[Mark] = []
    lines: list[Mark] = []
    for series, label in enumerate(contest.labels):
        losses = contest.loss(label, cost)
        losses = np.maximum(losses, 1e-4 * losses.max())  # A loss that vanishes rests on a floor.
        low, median, high = (
            np.column_stack([cost, row]) for row in np.quantile(losses, [0, 0.5, 1], axis=0)
        )
        bands.append(Region(np.vstack([low, high[::-1]]), color=series, opacity=0.13))
        lines.append(Curve(median, color=series, label=spoken(label), name=label))
    start = float(np.median(losses[:, 0]))
    return View(
        [*bands, *lines],
        (0, contest.budget, None, 1.3 * start),
        title="training: the median, and the range over seeds",
        xlabel="cost, in values of F",
        ylabel="mean loss, lowest so far",
        log="y",
        shape=shape,
    )


def _errors(contest: "Contest", test: "Data") -> View:
    marks: list[Mark] = []
    for series, label in enumerate(contest.labels):
        errors = contest.error(label, test)
        beside = 0.5 * (series + 0.5) / len(contest.labels) - 0.25
        points = np.column_stack([np.arange(len(errors)) + beside, errors])
        marks.append(Points(points, size=4.5, color=series, label=spoken(label), name=label))
    return View(
        marks,
        (-0.5, len(errors) - 0.5, 0, None),
        title="on the test samples",
        xlabel="seed",
        ylabel="normalised error",
        whole="x",
    )
