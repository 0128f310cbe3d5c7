"""Bishop's exercise 7.9."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import drawing
from nnd_widgets.bank.shared_parts.setting import pair, tex
from nnd_widgets.checking import Mistake, Part, Quantity
from nnd_widgets.solvers import Run, solve_linear

NOTEBOOK = "09-making-newton-safe"
PLACE = 1


def _direction(run: Run, k: int) -> Part:
    """Direction k, counted from 0, which Bishop counts from 1."""
    g, before, beta = run.gradients[k], run.directions[k - 1], run.notes[k - 1]["beta"]
    d = run.directions[k]
    return Part(
        f"d{k + 1}",
        rf"Find $\mathbf d_{k + 1}$. Do not rescale it.",
        Quantity(),
        d,
        [
            Mistake("beta-left-out", -g, "This is the direction of steepest descent."),
            Mistake("beta-sign", -g - beta * before, "The term with β has the wrong sign."),
            Mistake("sign", -d, "This direction points uphill."),
        ],
        [
            r"First move: the best rate along $\mathbf d$ is "
            r"$-\mathbf g^T \mathbf d / \mathbf d^T \mathbf H \mathbf d$."
        ],
        rf"The rate ${tex(run.rates[k - 1])}$ leads to ${pair(run.path[k])}$, where "
        rf"$\mathbf g = {pair(g)}$. So $\beta = {tex(beta)}$ and $\mathbf d_{k + 1} = {pair(d)}$.",
    )


def build(diagonal: Any = (2, 2, 2), first: int = -1) -> Exercise:
    H = np.diag(diagonal) + np.eye(3, k=1, dtype=int) + np.eye(3, k=-1, dtype=int)
    b = np.array([first, 0, 0])
    run = solve_linear(H, -b, exact=True, tol=0)
    d1, _, d3 = run.directions
    product = Part(
        "product",
        r"The rule for $\beta$ looks back only one step. Find "
        r"$\mathbf d_3^T \mathbf H \mathbf d_1$, and explain what you find in a way that holds "
        "for any number of variables.",
        Quantity(),
        d3 @ H @ d1,
        [Mistake("hessian-left-out", d3 @ d1, "H is missing from the product.")],
        [
            r"$\mathbf H \mathbf d_1$ is a multiple of $\mathbf g_2 - \mathbf g_1$. How does "
            r"$\mathbf g_3$ lie to those two?"
        ],
        r"It is zero. Suppose that the directions up to $\mathbf d_j$ are conjugate, and take "
        r"$i < j$. In $\mathbf d_{j+1}^T \mathbf H \mathbf d_i = -\mathbf g_{j+1}^T \mathbf H "
        r"\mathbf d_i + \beta\,\mathbf d_j^T \mathbf H \mathbf d_i$, the last term is then zero. "
        r"Exact searches along conjugate directions leave $\mathbf g_{j+1}$ at right angles to "
        "them all, and so to the earlier gradients, which are combinations of them. Since "
        r"$\mathbf H \mathbf d_i$ is a multiple of $\mathbf g_{i+1} - \mathbf g_i$, the first "
        "term is zero too.",
        own_words=True,
    )
    end = Part(
        "end",
        "Where is the method after three steps?",
        Quantity(),
        run.x,
        [
            Mistake("step-short", run.path[2], "That is the point after two steps."),
            Mistake("sign", -run.x, "The gradient is b + Hw. Is it zero at your point?"),
        ],
        ["Take the third step. Then check your answer by finding the gradient there."],
        rf"The rate ${tex(run.rates[2])}$ leads to ${pair(run.x)}$, where the gradient is zero.",
    )
    introduction = (
        r"In Bishop's letters, minimise $E = \mathbf b^T \mathbf w + \tfrac12 \mathbf w^T "
        rf"\mathbf H \mathbf w$ with $\mathbf b = {pair(b)}$ and $\mathbf H = "
        f"{tex(H)}$. Start at the origin, and search exactly along each line. The first "
        r"direction is $\mathbf d_1 = -\mathbf g_1$. Each later one is "
        r"$-\mathbf g + \beta \mathbf d$, where $\mathbf g$ is the present gradient, $\mathbf d$ "
        r"is the last direction, and $\beta = \mathbf g^T \mathbf H \mathbf d / \mathbf d^T "
        r"\mathbf H \mathbf d$."
    )
    parts = [_direction(run, 1), _direction(run, 2), product, end]
    return Exercise("Conjugate gradient in three variables", introduction, parts)


def draw(rng: Random) -> dict[str, Any]:
    return {"diagonal": [rng.randint(2, 3) for _ in range(3)], "first": drawing.nonzero(rng, 4)}
