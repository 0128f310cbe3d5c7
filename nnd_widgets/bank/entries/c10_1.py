"""A step of DFP by hand."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import drawing
from nnd_widgets.bank.shared_parts.secants import update_mistakes
from nnd_widgets.bank.shared_parts.setting import matrix_equation, pair, require, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers import minimize
from nnd_widgets.solvers.arithmetic import identity
from nnd_widgets.solvers.quasi_newton import bfgs_update, dfp_update
from nnd_widgets.symbolic import Function

NOTEBOOK = "10-quasi-newton"


def build(A: Any = ((2, 1), (1, 3)), d: Any = (-2, 0)) -> Exercise:
    F = Function.quadratic(A, d)
    run = minimize(F, [0, 0], "dfp", exact=True, tol=0)
    require(run.steps == 2, "'d' must not be an eigenvector, or one step ends the run.")
    p, q, H = (run.notes[0][name] for name in "pqH")
    g, start = run.gradients[1], identity(p)
    step = Part(
        "p",
        r"Search exactly along the first direction. What is the step $\mathbf p$?",
        Quantity(),
        p,
        [
            Mistake("direction-not-step", run.directions[0], "Here p is the whole step, αd."),
            Mistake("sign", -p, "This step goes uphill."),
        ],
        [
            r"With $\mathbf H = \mathbf I$, this is steepest descent. The rate is "
            r"$-\mathbf g^T \mathbf d / \mathbf d^T \mathbf A \mathbf d$."
        ],
        rf"$\mathbf d = {pair(run.directions[0])}$ and $\alpha = {tex(run.rates[0])}$, so "
        rf"$\mathbf p = {pair(p)}$.",
    )
    change = Part(
        "q",
        r"What is the change $\mathbf q$ in the gradient?",
        Quantity(),
        q,
        [
            Mistake("new-gradient", g, "That is the new gradient. Subtract the old one."),
            Mistake("sign", -q, "Take the new gradient less the old one."),
        ],
        [r"On a quadratic, $\mathbf q = \mathbf A \mathbf p$."],
        rf"$\mathbf q = \mathbf A \mathbf p = {pair(q)}$.",
        Follows([step], lambda own: floats(A) @ own),
    )
    updated = Part(
        "H",
        r"Find the new estimate $\mathbf H$, by DFP's update.",
        Quantity(),
        H,
        [
            Mistake("bfgs-for-dfp", bfgs_update(start, p, q), "This is BFGS's update."),
            *update_mistakes(dfp_update, start, p, q),
        ],
        [
            r"From $\mathbf H = \mathbf I$, the update is $\mathbf I - \mathbf q \mathbf q^T / "
            r"\mathbf q^T \mathbf q + \mathbf p \mathbf p^T / \mathbf p^T \mathbf q$."
        ],
        rf"$\mathbf q^T \mathbf q = {tex(q @ q)}$ and $\mathbf p^T \mathbf q = {tex(p @ q)}$, so "
        rf"$\mathbf H = {tex(H)}$. Check that $\mathbf H \mathbf q = \mathbf p$.",
        Follows([step, change], lambda p, q: dfp_update(np.eye(2), p, q)),
    )
    direction = Part(
        "direction",
        "What is the second direction? Do not rescale it.",
        Quantity(),
        run.directions[1],
        [
            Mistake("estimate-left-out", -g, "This is the direction of steepest descent."),
            Mistake("sign", H @ g, "This direction points uphill."),
            Mistake("stale-gradient", -H @ run.gradients[0], "Use the gradient at the new point."),
        ],
        [r"$\mathbf d = -\mathbf H \mathbf g$, with the new estimate and the new gradient."],
        rf"$\mathbf g = {pair(g)}$, so $\mathbf d = {pair(run.directions[1])}$. It points "
        f"straight at the minimum, ${pair(run.x)}$.",
        Follows([updated], lambda own: -own @ floats(g)),
    )
    introduction = (
        rf"Run DFP on ${matrix_equation(F)}$, from the origin and with $\mathbf H = \mathbf I$. "
        r"Here $\mathbf H$ estimates the *inverse* Hessian, and the step $\mathbf p$ is the rate "
        r"times the direction $\mathbf d$."
    )
    return Exercise("A quasi-Newton step by hand", introduction, [step, change, updated, direction])


def draw(rng: Random) -> dict[str, Any]:
    a, b = rng.randint(2, 4), drawing.nonzero(rng, 2)
    return {"A": [[a, b], [b, rng.randint(3, 5)]], "d": [a * drawing.nonzero(rng, 2), 0]}
