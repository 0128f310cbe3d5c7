"""Steepest descent, taken apart along the eigenvectors of the Hessian."""

from typing import Any, ClassVar

import numpy as np
import traitlets

from nnd_widgets.errors import InputError, unknown
from nnd_widgets.panels import running
from nnd_widgets.panels.controls import Choice, Control
from nnd_widgets.panels.panel import Point
from nnd_widgets.panels.rate_panel import RatePanel
from nnd_widgets.panels.settings import Setting, positive_or_none, tidy
from nnd_widgets.scenes import Curve, Ellipse, Handle, Mark, Path, Scene, decay
from nnd_widgets.scenes.landscape import variables_of
from nnd_widgets.scenes.spectra import Spectrum, rescaled
from nnd_widgets.solvers import Run, minimize
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.symbolic import Function
from nnd_widgets.writing import number, subscript, vector

_PRECONDITIONERS = {"none": None, "Jacobi: the diagonal": "jacobi", "the Hessian": "hessian"}
_AXES = ("long axis", "short axis")
_MOST_CONDITION = 1e4  # that dragging can reach


def eigenvalues(function: Any = None, start: Any = None, **settings: Any) -> "Eigenvalues":
    """A panel of the error along each eigenvector, as steepest descent runs at a fixed rate.

    `rate=None` is the best fixed rate for a quadratic, and a safe one for any other function.
    `preconditioner` is None, "jacobi", "hessian" or a positive definite matrix M, and turns the
    step into -rate M⁻¹g. The axes of a quadratic in two variables can be dragged, on the contour
    that is `level` above its minimum. The other keywords are `steps`, `step`, `window`, `plane`,
    `controls` and `zoom`.

    >>> panel = eigenvalues("x1^2 + 25x2^2", [1, 1], rate=0.01)
    >>> panel.picture().numbers["condition number κ"]
    '25'
    >>> panel.preconditioner = "jacobi"
    >>> panel.picture().numbers["condition number κ"]
    '1 (was 25)'
    """
    if function is None:
        function, start = "x1^2 + 2x1x2 + 10x2^2", (-2, 1) if start is None else start
        if settings.get("preconditioner") is None:
            settings.setdefault("rate", 0.08)
    return Eigenvalues(function, start, **settings)


def _read_preconditioner(given: Any) -> Any:
    if given is None or isinstance(given, str):
        if given not in _PRECONDITIONERS.values():
            raise unknown("preconditioner", given, filter(None, _PRECONDITIONERS.values()))
        return given
    advice = 'A preconditioner is "jacobi", "hessian", or a symmetric positive definite matrix.'
    try:
        M = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(advice) from None
    if not (M.ndim == 2 and M.size and np.array_equal(M, M.T) and Spectrum.of(M).is_positive):
        raise InputError(advice)
    return M.tolist()


class Eigenvalues(RatePanel):
    """The panel that `eigenvalues` makes."""

    call = "nnd.panels.eigenvalues"
    _defaults: ClassVar = {"preconditioner": None, "rate": None, "steps": 40}

    preconditioner = Setting(_read_preconditioner)
    level = Setting(positive_or_none("level"))

    _sides: Floats = np.array([[1, 1e-3], [1e-3, 1]])  # On which side each axis has its handle.

    @traitlets.observe("preconditioner")
    def _new_preconditioner(self, _: Any) -> None:
        self._reset("rate")  # The old rate suited other eigenvalues.

    @traitlets.observe("function")
    def _forget_level(self, _: Any) -> None:
        self._reset("level")

    @traitlets.validate("preconditioner")
    def _check_preconditioner(self, proposal: Any) -> Any:
        size = len(self.start)
        if isinstance(proposal.value, list) and len(proposal.value) != size:
            raise InputError(f"The preconditioner must be {size} × {size}, like the Hessian.")
        return proposal.value

    @property
    def scaling(self) -> Floats | None:
        """T = M^(-1/2), if there is a usable M. The method descends in y, where x = x* + T y."""
        if self.preconditioner is None:
            return None
        A = self.hollow.A
        if isinstance(self.preconditioner, str):
            M = A if self.preconditioner == "hessian" else np.diag(np.diag(A))
        else:
            M = np.array(self.preconditioner)
        spectrum = Spectrum.of(M)
        return spectrum.inverse_root() if M.shape == A.shape and spectrum.is_positive else None

    @property
    def spectrum(self) -> Spectrum:
        """The eigenvalues that the method feels: those of M⁻¹A."""
        T = self.scaling
        return self.hollow.spectrum if T is None else Spectrum.of(T @ self.hollow.A @ T)

    @property
    def run(self) -> Run:
        """The run, in the variables y if there is a preconditioner."""
        return self._descent()[0]

    def _descent(self) -> tuple[Run, float]:
        f, x = self.function, np.array(self.start)
        if (T := self.scaling) is not None:
            f, x = rescaled(f, self.hollow.x, T), np.linalg.solve(T, x - self.hollow.x)
        rate = self.rate_in_use(self.spectrum.best_rate(), f, x)
        return minimize(f, x, "steepest_descent", rate=rate, steps=self.steps, tol=0), rate

    def controls(self) -> list[Control]:
        limit = 2 / self.spectrum.largest
        own = {"your matrix": self.preconditioner} if isinstance(self.preconditioner, list) else {}
        high = tidy(1.25 * limit, 2)
        return [
            *super().controls(),
            Choice("preconditioner", "Preconditioner", _PRECONDITIONERS | own),
            self.rate_slider(high / 250, high, limit),
            self.player(),
        ]

    @property
    def _has_axes(self) -> bool:
        is_bowl = self.function.is_quadratic and self.hollow.spectrum.is_positive
        return is_bowl and len(self.start) == 2 and self.plane is None

    def _level(self) -> float:
        """The height of the contour that has the handles. At first it just fits the window."""
        left, right, bottom, top = self.home
        radius = 0.4 * min(right - left, top - bottom)
        return self.level or tidy(self.hollow.spectrum.values[0] * radius**2 / 2, 2)

    def dragged(self, setting: str, point: Point) -> None:
        if setting not in _AXES:
            super().dragged(setting, point)
            return
        axis, centre, level = _AXES.index(setting), self.hollow.x, self._level()
        arm = np.array(point) - centre
        if not (self._has_axes and arm.any()):
            return
        # The long axis stays the longer, so that the handles never change places.
        other = self.hollow.spectrum.values[1 - axis]
        ends = other, other * (_MOST_CONDITION if axis else 1 / _MOST_CONDITION)
        value = np.clip(2 * level / (arm @ arm), min(ends), max(ends))
        z = arm / np.linalg.norm(arm)
        A = other * np.eye(2) + (value - other) * np.outer(z, z)
        across = np.array([-z[1], z[0]])
        self._sides = np.array([-across, z] if axis else [z, across])
        digits = 3 - int(np.floor(np.log10(min(value, other))))
        with self.one_change():
            kept = {"window": self.home, "level": level, "rate": self.rate}
            zoom = dict(self.zoom)
            self.update(function=self._bowl(A.round(digits), centre), **kept)
            self.zoom = zoom

    def _bowl(self, A: Floats, centre: Floats) -> Function:
        """The quadratic with this Hessian, and with the same minimum as before."""
        names = variables_of(self.function, 2)
        u, v = (
            f"({name} - {at:.10g})" if at else name
            for name, at in zip(names, centre.round(12), strict=True)
        )
        text = f"{A[0, 0] / 2:.10g} {u}^2 + {A[0, 1]:.10g} {u} {v} + {A[1, 1] / 2:.10g} {v}^2"
        if lowest := round(float(self.function(centre)), 12):
            text += f" + {lowest:.10g}"
        return Function(text.replace("+ -", "- ").replace("- -", "+ "), names)

    def _axis_marks(self) -> list[Mark]:
        if not self._has_axes:
            return []
        centre, spectrum = self.hollow.x, self.hollow.spectrum
        arms = (spectrum.vectors * np.sqrt(2 * self._level() / spectrum.values)).T
        marks: list[Mark] = [Ellipse(centre, arms.T, 1.2, color="ink", name="ellipse")]
        for i, (name, arm) in enumerate(zip(_AXES, arms, strict=True)):
            tip = centre + arm * (1 if arm @ self._sides[i] >= 0 else -1)
            label = f"along {subscript(f'z{i + 1}')}" if self.scaling is None else ""
            color = decay.color_of(i) if label else "muted"
            marks.append(Curve([centre, tip], color=color, label=label, name=name))
            marks.append(Handle(name, tip, f"end of the {name}", size=6, color=color))
        return marks

    def scene(self) -> Scene:
        run, rate = self._descent()
        spectrum, centre, T = self.spectrum, self.hollow.x, self.scaling
        upto = None if self.step is None else self.step + 1
        if T is None:
            errors, paths = run.path - centre, self.path_marks(run, label="path")
        else:
            errors, points = run.path, centre + run.path[:upto] @ T
            tips = [f"step {k}\nx = {vector(x)}" for k, x in enumerate(points)]
            paths = [Path(self.landscape.place(points), tips=tips, label="path", name="path")]
        shows_bowl = T is not None and self._has_axes
        views = [
            self.plane_view([*self._axis_marks(), *paths, self.start_handle()], shape=1.2),
            decay.parts_of_error(errors @ spectrum.vectors, self.steps, self.step),
            decay.factors(spectrum, rate, "A" if T is None else "M⁻¹A", 2.4 if shows_bowl else 5),
        ]
        if shows_bowl:
            views.append(decay.rescaled_bowl(spectrum, errors, upto))
        sentence = (
            "Each step multiplies the error along the eigenvector zᵢ by 1 − αλᵢ. "
            f"{decay.pace(spectrum.factor(rate))}{self.local_note()}"
        )
        return Scene(views, sentence, self._numbers(spectrum, rate), self._warning(run, rate))

    def _warning(self, run: Run, rate: float) -> str:
        warnings, limit = [self.caveat()], 2 / self.spectrum.largest
        if self.preconditioner is not None and self.scaling is None:
            warnings.append("The preconditioner is left out: it must be positive definite here.")
        if not self.caveat() and rate >= limit:
            warnings.append(f"The rate is not below the stable limit 2/λmax = {number(limit)}.")
        elif run.status in ("diverged", "not_finite"):
            warnings.append(running.trouble(run))
        return "\n".join(filter(None, warnings))

    def _numbers(self, spectrum: Spectrum, rate: float) -> dict[str, str]:
        condition = number(spectrum.condition, 3)
        if self.scaling is not None:
            condition += f" (was {number(self.hollow.spectrum.condition, 3)})"
        return {
            "λ": vector(spectrum.values, 3),
            "condition number κ": condition,
            "α": number(rate, 3),
            "factors 1 − αλ": vector((1 - rate * spectrum.values).round(12), 3),
        }
