"""Methods that learn the Hessian from how the gradient changes (Pattipati; Bishop 7.10).

The letters are Pattipati's: d is the direction, p the step, q the change in the gradient, B the
estimate of the Hessian and H the estimate of its inverse. Each update makes H q = p, or B p = q.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, Literal, TypeAlias

import numpy as np
from numpy import outer

from nnd_widgets.solvers.arithmetic import Matrix, Number, Vector, identity, norm, solve
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.options import Between, holds
from nnd_widgets.solvers.searches import Search, careful_search, quick_search
from nnd_widgets.solvers.searches.line import Line
from nnd_widgets.solvers.searches.restarts import Restart, Restarts, never
from nnd_widgets.solvers.step import Step, Steps

FEW = 10  # with up to this many variables, every form notes its H, for drawing

Update: TypeAlias = Callable[[Matrix, Vector, Vector], Matrix]
Scaling: TypeAlias = Literal["never", "first", "always"]


def dfp_update(H: Matrix, p: Vector, q: Vector) -> Matrix:
    Hq = H @ q
    return H + outer(p, p / (p @ q)) - outer(Hq, Hq / (q @ Hq))


def joseph_update(H: Matrix, p: Vector, q: Vector) -> Matrix:
    """DFP as a sum of two terms, neither of which has a negative eigenvalue."""
    K = identity(p) - outer(H @ q, q) / (q @ H @ q)
    return K @ H @ K.T + outer(p, p) / (p @ q)


def bfgs_update(H: Matrix, p: Vector, q: Vector) -> Matrix:
    Hq, pq = H @ q, p @ q
    return H + (1 + q @ Hq / pq) * outer(p, p) / pq - (outer(p, Hq) + outer(Hq, p)) / pq


def quick_bfgs_update(H: Matrix, p: Vector, q: Vector) -> Matrix:
    """bfgs_update as a matrix plus its transpose, with one outer product in place of three."""
    pq = p.dot(q)
    u = H.dot(q) / pq
    half = p[:, None] * ((1 + q.dot(u)) / (2 * pq) * p - u)
    return H + (half + half.T)


def broyden_update(H: Matrix, p: Vector, q: Vector, phi: Number) -> Matrix:
    Hq = H @ q
    r = p / (p @ q) - Hq / (q @ Hq)
    return dfp_update(H, p, q) + phi * (q @ Hq) * outer(r, r)


def broyden_update_of_b(B: Matrix, p: Vector, q: Vector, phi: Number) -> Matrix:
    """The inverse of broyden_update: the same formula with p and q swapped, and another weight."""
    mu = (p @ B @ p) / (p @ q) * (q @ solve(B, q)) / (p @ q)
    return broyden_update(B, q, p, (1 - phi) / (1 - phi + phi * mu))


def sr1_update(H: Matrix, p: Vector, q: Vector) -> Matrix:
    r = p - H @ q
    return H + outer(r, r) / (r @ q)


def dual(update: Callable[[Matrix, Vector, Vector], Any]) -> Callable[..., Any]:
    """Swapping p and q turns a rule for H into one for B, and DFP and BFGS into each other."""
    return lambda B, p, q: update(B, q, p)


def curves_up(M: Matrix, p: Vector, q: Vector) -> bool:
    """The condition under which an update keeps the estimate positive definite."""
    return p.dot(q) > 0


def sr1_is_safe(H: Matrix, p: Vector, q: Vector) -> bool:
    r = p - H @ q
    return abs(r @ q) > 1e-8 * norm(r) * norm(q)


@dataclass(frozen=True)
class Form:
    """A way to store the estimate: its letter, how it gives H g, and how it is scaled to a step."""

    letter: str
    times: Callable[[Matrix, Vector], Vector]
    scaled: Update


def _solve_or_zero(B: Matrix, g: Vector) -> Vector:
    """B⁻¹g. A singular B gives no direction, and so a restart."""
    try:
        return solve(B, g)
    except (np.linalg.LinAlgError, FloatingPointError):
        return 0 * g


def _scaled(H: Matrix, p: Vector, q: Vector) -> Matrix:
    return H * (p @ q / (q @ H @ q))


FORMS = {"H": Form("H", np.ndarray.dot, _scaled), "B": Form("B", _solve_or_zero, dual(_scaled))}


def quasi_newton(
    f: Objective,
    x: Vector,
    update: Update,
    form: Form,
    search: Search,
    restarts: Restarts,
    scaling: Scaling = "never",
    is_safe: Callable[[Matrix, Vector, Vector], bool] = curves_up,
) -> Steps:
    """Search along -H g, then correct the estimate M so that it explains the step just taken."""
    g, M = f.gradient(x), identity(x)
    while True:
        line = Line(f, x, -form.times(M, g), longest=1 if restarts.age else None)
        d, rate = restarts.search(search, line, g)
        if restarts.happened:
            M = identity(x)
        p = rate * d
        x = x + p
        g_old, g = g, f.gradient(x)
        q = g - g_old
        notes = {"p": p, "q": q, **restarts.notes}
        if is_safe(M, p, q):
            if scaling == "always" or (scaling == "first" and restarts.age == 1):
                M = form.scaled(M, p, q)
            M = update(M, p, q)
        else:
            notes["skipped"] = True
        if form.letter != "H":
            notes |= picture(partial(form.times, M), p, q)
        notes[form.letter] = M
        yield Step(x, direction=d, rate=rate, notes=notes)


def picture(times: Callable[[Vector], Vector], p: Vector, q: Vector) -> dict[str, Any]:
    """Notes of H and the secant pair, for a method that does not store H, if they are small."""
    if len(p) > FEW:
        return {}
    return {"H": np.array([times(axis) for axis in identity(p)]), "p": p, "q": q}


@holds("hessian")
def dfp(
    f: Objective,
    x: Vector,
    *,
    form: Literal["H", "B", "joseph"] = "H",
    scaling: Scaling = "never",
    restart: Restart = never,
    search: Search = careful_search,
) -> Steps:
    """Davidon, Fletcher and Powell's update. It needs accurate searches to correct itself."""
    update = {"H": dfp_update, "B": dual(bfgs_update), "joseph": joseph_update}[form]
    stored = FORMS["B" if form == "B" else "H"]
    return quasi_newton(f, x, update, stored, search, Restarts(restart), scaling)


@holds("hessian")
def bfgs(
    f: Objective,
    x: Vector,
    *,
    form: Literal["H", "B"] = "H",
    scaling: Scaling = "never",
    restart: Restart = never,
    search: Search = quick_search,
) -> Steps:
    """Broyden, Fletcher, Goldfarb and Shanno's update (Bishop 7.96), the best in practice."""
    update = {"H": quick_bfgs_update, "B": dual(dfp_update)}[form]
    return quasi_newton(f, x, update, FORMS[form], search, Restarts(restart), scaling)


@holds("hessian")
def broyden(
    f: Objective,
    x: Vector,
    *,
    phi: Annotated[float, Between(0, 1, "[]")] = 0.5,
    form: Literal["H", "B"] = "H",
    scaling: Scaling = "never",
    restart: Restart = never,
    search: Search = careful_search,
) -> Steps:
    """The family of updates that runs from DFP, at phi = 0, to BFGS, at phi = 1."""
    update = partial({"H": broyden_update, "B": broyden_update_of_b}[form], phi=phi)
    return quasi_newton(f, x, update, FORMS[form], search, Restarts(restart), scaling)


@holds("hessian")
def sr1(
    f: Objective,
    x: Vector,
    *,
    form: Literal["H", "B"] = "H",
    restart: Restart = never,
    search: Search = quick_search,
) -> Steps:
    """The symmetric update of rank one. Its estimate may be indefinite, and a rate negative."""
    update, is_safe = sr1_update, sr1_is_safe
    if form == "B":
        update, is_safe = dual(update), dual(is_safe)
    restarts = Restarts(restart, either_way=True)
    return quasi_newton(f, x, update, FORMS[form], search, restarts, is_safe=is_safe)
