"""How a quasi-Newton method learns the Hessian, one secant pair at a time."""

from typing import Any

import numpy as np

from nnd_widgets.panels import running
from nnd_widgets.panels.controls import Control, Player
from nnd_widgets.panels.function_panel import require_few
from nnd_widgets.panels.method_panel import MethodPanel
from nnd_widgets.panels.parts.estimates import Estimate, estimates
from nnd_widgets.panels.settings import Setting, derived, read_step
from nnd_widgets.scenes import (
    Arrow,
    Contours,
    Curve,
    Ellipse,
    Graph,
    Mark,
    Points,
    Rule,
    Scene,
    Text,
    View,
)
from nnd_widgets.scenes.runs import path_of
from nnd_widgets.scenes.spectra import Spectrum
from nnd_widgets.scenes.words import spoken
from nnd_widgets.solvers import Run
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.writing import number, subscript, vector

_OPENING = "(x2 - x1^2)^2 + (1 - x1)^2"
_METHODS = ("dfp", "bfgs", "sr1", "broyden", "square_root_quasi_newton", "memoryless_bfgs", "lbfgs")
_TRUE: dict[str, Any] = {"color": "blue", "dash": "solid", "label": "true Hessian", "name": "true"}
_GUESS: dict[str, Any] = {
    "color": "pink",
    "dash": "dashed",
    "label": "estimate",
    "name": "estimate",
}
_SHAPE = 1.2


def curvature(
    function: Any = None,
    start: Any = None,
    method: Any = "bfgs",
    *,
    steps: int = 30,
    step: int | None = 2,
    **settings: Any,
) -> "Curvature":
    """A panel that steps through DFP, BFGS or SR1, with the estimate beside the true Hessian.

    Your own method will do, if each of its steps notes its inverse estimate as "H". Keywords
    other than `window`, `plane`, `controls` and `zoom` go to the method.

    >>> panel = curvature("x1^2 + x1x2 + 2x2^2", start=[1, 1], method="dfp", step=2)
    >>> panel.picture().numbers["Eigenvalues of H₂A"]
    '[1, 1]'
    """
    if function is None:
        function = _OPENING
        if start is None:
            start = [-0.8, -0.4]
            settings.setdefault("window", (-1.2, 1.8, -0.9, 1.6))
    return Curvature(function, start, method, steps=steps, step=step, **settings)


class Curvature(MethodPanel):
    """The panel that `curvature` makes. `estimates[k]` has the H and the A of step k of `run`."""

    call = "nnd.panels.curvature"

    step = Setting(read_step)

    @derived("function", "start", "method", "options", "steps")
    def estimates(self) -> list[Estimate]:
        """The estimate and the true Hessian at each point of the run."""
        require_few(self.start)
        return estimates(self.run)

    def framed_runs(self) -> list[Run]:
        return [self.run, self.downhill]

    def menu(self) -> dict[str, Any]:
        return {name: m for name, m in super().menu().items() if callable(m) or m in _METHODS}

    def controls(self) -> list[Control]:
        options = running.option_controls(self.method)
        shown = [
            options[name] for name in ("search", "scaling", "phi", "memory") if name in options
        ]
        return [*super().controls(), *shown, self.player()]

    def player(self) -> Player:
        known = self._last_derived("estimates")
        return Player("step", "Step", len(known) - 1 if known else 0)

    def arguments(self) -> dict[str, Any]:
        return super().arguments() | {"step": self.step}  # None too, which is not its default.

    def scene(self) -> Scene:
        history = self.estimates
        k = self.player().at(self.step)
        views = [self._path_view(k), self._shape_view(k), _eigenvalue_view(history, k)]
        curves = "parabola" if self.landscape.is_curve else "contour"
        sentence = (
            f"Step {k} of {spoken(self.run.method)}. The dashed {curves} is the curvature that it "
            "believes in, and the solid one is the true Hessian's. They agree when every "
            "eigenvalue of HA is 1."
        )
        if k > 0:
            sentence += " The last step p changed the gradient by q."
        return Scene(views, sentence, self._numbers(k), self._warning(k))

    def _pair(self, k: int) -> tuple[Floats, Floats]:
        """The step that reached x_k, and the change that it made in the gradient."""
        before, after = self.run.rows[k - 1 : k + 1]
        return after.x - before.x, after.gradient - before.gradient

    def _path_view(self, k: int) -> View:
        run, land = self.run, self.landscape
        marks: list[Mark] = [
            path_of(run, land, opacity=0.25, width=1.2, name="ahead"),
            path_of(run, land, k, label=spoken(run.method)),
            Points(land.place(run.path[k]), size=4.5, color=0),
        ]
        if k > 0:
            tail, head = land.place(run.path[k - 1 : k + 1])
            marks.append(Arrow(tail, head, width=2.4, color=0, name="step"))
        return self.plane_view([*marks, self.start_handle()], shape=_SHAPE, title="the path")

    def _shape_view(self, k: int) -> View:
        land, estimate = self.landscape, self.estimates[k]
        basis = np.array(land.basis)
        A, B = basis @ estimate.A @ basis.T, basis @ estimate.B @ basis.T
        title = f"curvature at {subscript(f'x{k}')}"
        across = f"change in {land.labels[0]}"
        if land.is_curve:
            marks: list[Mark] = [_parabola(A, _TRUE), _parabola(B, _GUESS)]
            span = (-1, 1, None, None)
            return View(marks, span, title, across, "change in F", shape=_SHAPE, name="shape")
        true, guessed = _longest_radius(A), _longest_radius(B)
        reach = 1.35 * np.clip(guessed, true, 4 * true)
        marks = [_contour(A, _TRUE), _contour(B, _GUESS), Points([0, 0], size=2.5)]
        if k > 0:
            p, q = self._pair(k)
            marks += _secant_arrows(basis @ p, basis @ q, reach, float(p @ q))
        up = f"change in {land.labels[1]}"
        limits = (-reach, reach) * 2
        return View(marks, limits, title, across, up, shape=_SHAPE, equal=True, name="shape")

    def _numbers(self, k: int) -> dict[str, str]:
        numbers = {subscript(f"x{k}"): vector(self.run.path[k].round(12))}
        if k > 0:
            p, q = self._pair(k)
            numbers |= {"p": vector(p), "q": vector(q), "pᵀq": number(float(p @ q))}
        name = f"Eigenvalues of {subscript(f'H{k}')}A"
        return numbers | {name: vector(self.estimates[k].eigenvalues, 3)}

    def _warning(self, k: int) -> str:
        notes, estimate = self.run.notes[k - 1] if k else {}, self.estimates[k]
        cases = {
            "This step began afresh from H = I.": notes.keys() & {"restart", "rescaled"},
            "The update was skipped, as this pair was not safe to use.": notes.get("skipped"),
            "The true Hessian is flat or curves down in some direction, so it has no ellipse.": (
                not Spectrum.of(estimate.A).is_positive
            ),
            "The estimate is flat or curves down in some direction, so it has no ellipse.": (
                not Spectrum.of(estimate.H).is_positive
            ),
        }
        warnings = [words for words, holds in cases.items() if holds]
        return " ".join([*warnings, running.trouble(self.run)]).strip()


def _longest_radius(M: Floats) -> float:
    sizes = np.abs(Spectrum.of(M).values)
    return float(sizes[sizes > 0].min() ** -0.5) if sizes.any() else 1.0


def _parabola(M: Floats, look: dict[str, Any]) -> Mark:
    return Graph(lambda s: M[0, 0] * s**2 / 2, **look)


def _contour(M: Floats, look: dict[str, Any]) -> Mark:
    """The points s at which sᵀMs = 1: an ellipse, if M is positive definite."""
    spectrum = Spectrum.of(M)
    if spectrum.is_positive:
        return Ellipse([0, 0], spectrum.inverse_root(), fill=0.1, **look)
    if not spectrum.values[-1] > 0:
        return Curve([], **look)
    return Contours(lambda s: np.sum(s @ M * s, axis=-1), [1], False, 2, samples=61, **look)


def _secant_arrows(p: Floats, q: Floats, reach: float, curved: float) -> list[Mark]:
    """p scaled to end on the estimate's contour, where B p = q makes q stand at right angles."""
    if not (p.any() and q.any()):
        return []
    tip = p / np.sqrt(curved) if curved > 0 else 0.5 * reach * p / np.linalg.norm(p)
    normal = 0.3 * reach * q / np.linalg.norm(q)
    return [
        Arrow([0, 0], tip, width=2.4, color=0, name="p"),
        Text(tip / 2, "p", offset=_beside(p), color=0),
        Arrow(tip, tip + normal, "q", color="green", label="change in gradient", name="q"),
    ]


def _beside(direction: Floats) -> tuple[float, float]:
    right, up = 11 * direction / np.linalg.norm(direction)
    return -float(up), float(right)


def _eigenvalue_view(history: list[Estimate], k: int) -> View:
    values = np.array([estimate.eigenvalues for estimate in history])
    sizes = np.clip(np.abs(values), 1e-12, 1e12)
    steps = np.broadcast_to(np.arange(len(values))[:, None], values.shape)
    points = np.stack([steps, sizes], axis=-1)
    tips = [f"step {step}\n{number(v)}" for step, v in zip(steps.flat, values.flat, strict=True)]
    marks: list[Mark] = [Rule(y=1, color="ink"), Rule(x=k, dash="dotted")]
    for index in range(values.shape[1]):
        marks.append(Curve(points[:, index], 1.2, color="purple", opacity=0.3))
        marks.append(Curve(points[: k + 1, index], color="purple", name=f"eigenvalue {index + 1}"))
    marks.append(Points(points, size=2.5, tips=tips, color="purple", opacity=0.5))
    marks.append(Points(points[k], size=4.5, color="purple"))
    if (values < 0).any():
        label = "negative, drawn by its size"
        marks.append(Points(points[values < 0], "down", 4.5, color="bad", label=label))
    last = max(1, len(values) - 1)
    known = sizes[np.isfinite(sizes)]
    limits = (-0.04 * last, 1.04 * last, known.min(initial=0.16) / 2, 2 * known.max(initial=6))
    axes: dict[str, Any] = {"xlabel": "step k", "log": "y", "whole": "x", "name": "eigenvalues"}
    return View(marks, limits, "eigenvalues of HA", shape=5, click="step", **axes)
