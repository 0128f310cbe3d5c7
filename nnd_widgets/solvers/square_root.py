"""Quasi-Newton on a triangular factor L, whose L Lᵀ cannot turn indefinite (Pattipati)."""

import math
from typing import Literal

import numpy as np

from nnd_widgets.solvers.arithmetic import Matrix, Vector, norm
from nnd_widgets.solvers.objective import Objective
from nnd_widgets.solvers.options import holds, inexact
from nnd_widgets.solvers.quasi_newton import Form, Scaling, dual, quasi_newton
from nnd_widgets.solvers.searches import Search, careful_search, quick_search
from nnd_widgets.solvers.searches.restarts import Restart, Restarts, never
from nnd_widgets.solvers.step import Steps


def square_root_update(L: Matrix, p: Vector, q: Vector) -> Matrix:
    """The factor of DFP's update of H = L Lᵀ, in O(n²) operations."""
    u = L.T @ q
    u = u * (np.sqrt(p @ q) / norm(u))
    return triangular(L, (p - L @ u) / (u @ u), u)


def triangular(L: Matrix, y: Vector, u: Vector) -> Matrix:
    """A lower triangular matrix with the same S Sᵀ as S = L + y uᵀ, by two sweeps of rotations."""
    S, u = L.copy(order="F"), u.copy()  # by columns, since those are what is rotated
    for i in reversed(range(len(u) - 1)):  # turn u onto the first axis; S gains a superdiagonal
        u[i] = _rotate(S, i, u[i], u[i + 1])
    S[:, 0] += u[0] * y
    for i in range(len(u) - 1):  # clear the superdiagonal
        _rotate(S, i, S[i, i], S[i, i + 1])
        S[i, i + 1] = 0
    return S


def _rotate(S: Matrix, i: int, a: float, b: float) -> float:
    """Give columns i and i + 1 the Givens rotation that turns (a, b) into (r, 0), and return r."""
    r = math.hypot(a, b)
    if r:
        c, s = a / r, b / r
        left, right = S[i:, i], S[i:, i + 1]
        left[:], right[:] = c * left + s * right, c * right - s * left
    return r


def _substitute(L: Matrix, g: Vector) -> Vector:
    """The solution of L Lᵀ z = g, forwards and then backwards."""
    z = g.copy()
    for i in range(len(z)):
        z[i] /= L[i, i]
        z[i + 1 :] -= z[i] * L[i + 1 :, i]
    for i in reversed(range(len(z))):
        z[i] = (z[i] - L[i + 1 :, i] @ z[i + 1 :]) / L[i, i]
    return z


def _scaled(L: Matrix, p: Vector, q: Vector) -> Matrix:
    return L * (np.sqrt(p @ q) / norm(L.T @ q))


@holds("hessian")
@inexact("square roots")
def square_root_quasi_newton(
    f: Objective,
    x: Vector,
    *,
    form: Literal["H", "B"] = "B",
    scaling: Scaling = "never",
    restart: Restart = never,
    search: Search | None = None,
) -> Steps:
    """Keep a triangular factor of B, which gives BFGS, or of H, which gives DFP."""
    search = search or (careful_search if form == "H" else quick_search)
    if form == "H":
        update, factor = square_root_update, Form("L", lambda L, g: L @ (L.T @ g), _scaled)
    else:
        update, factor = dual(square_root_update), Form("L", _substitute, dual(_scaled))
    return quasi_newton(f, x, update, factor, search, Restarts(restart), scaling)
