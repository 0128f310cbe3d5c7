"""A damped step by hand."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions, drawing
from nnd_widgets.bank.shared_parts.setting import pair, require, tex
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers.arithmetic import fractions, solve

NOTEBOOK = "09-making-newton-safe"


def build(A: Any = ((1, 3), (3, 1)), g: Any = (3, -1), damping: int = 4) -> Exercise:
    least, greatest = np.linalg.eigvalsh(A).round().astype(int).tolist()
    require(least < 0 < damping + least, "'damping' must make an indefinite A positive definite.")
    A, g = fractions(A), fractions(g)
    damped = A + damping * np.eye(2, dtype=int)
    newton, p = -solve(A, g), -solve(damped, g)
    uphill = Part(
        "slope",
        r"Find Newton's step $\mathbf p$, with no damping, and give the slope "
        r"$\mathbf g^T \mathbf p$ along it.",
        Quantity(),
        g @ newton,
        [
            Mistake("sign", -g @ newton, "Newton's step solves Ap = −g. Check your sign."),
            Mistake("not-inverted", -g @ A @ g, "You multiplied by A instead of by its inverse."),
        ],
        [r"Solve $\mathbf A \mathbf p = -\mathbf g$. Do not expect the slope to be negative."],
        rf"$\mathbf p = {pair(newton)}$, so the slope is ${tex(g @ newton)}$, and the step goes "
        f"{'uphill' if g @ newton > 0 else 'downhill, this time'}.",
    )
    floor = Part(
        "least",
        r"Above what value of $\lambda$ is $\mathbf A + \lambda \mathbf I$ positive definite?",
        Quantity(),
        -least,
        [
            Mistake("sign", least, "Damping is added. How much must be added to reach zero?"),
            Mistake("wrong-eigenvalue", greatest, "The largest eigenvalue is not the one at risk."),
            Mistake(
                "diagonal-only",
                max(0, -min(np.diag(A))),
                "A positive diagonal is not enough: every eigenvalue must be positive.",
            ),
        ],
        [r"Adding $\lambda \mathbf I$ adds $\lambda$ to each eigenvalue."],
        rf"The eigenvalues are ${least}$ and ${greatest}$, so we need $\lambda > {-least}$.",
    )
    step = Part(
        "step",
        rf"Find the damped step for $\lambda = {damping}$.",
        Quantity(),
        p,
        [
            Mistake("sign", -p, "This step goes uphill. Check your sign."),
            Mistake("damping-left-out", newton, "This is Newton's step, with no damping."),
            Mistake(
                "damping-everywhere",
                -np.linalg.pinv(floats(A + damping)) @ floats(g),
                "λ is added to the diagonal alone, and not to every entry.",
            ),
            Mistake("not-inverted", -damped @ g, "Solve with A + λI. Do not multiply by it."),
        ],
        [r"Write out $\mathbf A + \lambda \mathbf I$, and solve two equations."],
        rf"Solving ${tex(damped)} \mathbf p = {tex(-g)}$ gives $\mathbf p = {pair(p)}$.",
    )
    slope, curvature = g @ p, p @ A @ p
    fall = -slope - curvature / 2
    decrease = Part(
        "decrease",
        "By how much does the quadratic model predict that this step will lower $F$?",
        Quantity(),
        fall,
        [
            Mistake("sign", -fall, "Give the decrease, and not the change."),
            Mistake("half-left-out", -slope - curvature, "The model's last term has a half."),
            Mistake("linear-only", -slope, "The model has a quadratic term too."),
            Mistake("damped-model", -slope / 2, "The model of F has A in it, and not A + λI."),
        ],
        [
            r"The model changes by $\mathbf g^T \mathbf p + \tfrac12 \mathbf p^T \mathbf A "
            r"\mathbf p$."
        ],
        rf"$\mathbf g^T \mathbf p = {tex(slope)}$ and $\mathbf p^T \mathbf A \mathbf p = "
        f"{tex(curvature)}$, so the model falls by ${tex(fall)}$.",
        Follows([step], lambda own: -floats(g) @ own - own @ floats(A) @ own / 2),
    )
    introduction = (
        rf"At some point, $F$ has the gradient $\mathbf g = {tex(g)}$ and the Hessian "
        rf"$\mathbf A = {tex(A)}$. {conventions.DAMPED_STEP}"
    )
    return Exercise("A damped step by hand", introduction, [uphill, floor, step, decrease])


def draw(rng: Random) -> dict[str, Any]:
    while True:
        A, downward = drawing.hessian(rng, saddle=True)
        g = drawing.point(rng)
        if not drawing.is_eigenvector(A, g):
            least = downward @ A @ downward // (downward @ downward)
            return {"A": A.tolist(), "g": g.tolist(), "damping": rng.randint(1, 3) - int(least)}
