"""Questions about steepest descent at a fixed rate."""

from fractions import Fraction

import numpy as np

from nnd_widgets.bank.shared_parts.setting import first_gradient, pair, require, solve, tex, working
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.checking.quantities import floats
from nnd_widgets.solvers import minimize
from nnd_widgets.solvers.arithmetic import Vector
from nnd_widgets.symbolic import Function

UPHILL = "This goes uphill. The gradient points the way in which F rises fastest."
TOO_FEW = "This is one step too few. The start is x₀, and the first step leads to x₁."


def direction(id: str, F: Function, x: Vector) -> Part:
    """The direction of steepest descent at the start."""
    g = first_gradient(F, x)
    unit = floats(g) / np.linalg.norm(floats(g))
    return Part(
        id,
        rf"Find the steepest-descent direction $\mathbf p_0$ at $\mathbf x_0 = {pair(x)}$. "
        "Do not rescale it.",
        Quantity(),
        -g,
        [
            Mistake("uphill", g, UPHILL),
            Mistake("normalised", -unit, "The direction is right, but keep its length as it is."),
            Mistake(
                "linear-term-lost",
                F.gradient(0 * x) - g,
                "The linear terms of F are missing from your gradient.",
            ),
        ],
        [
            "Find the gradient as a formula, then put the start into it.",
            r"$\mathbf p = -\mathbf g$.",
        ],
        rf"$\nabla F = {tex(F.derive().gradient)}$, which at the start is ${tex(g)}$. "
        rf"So $\mathbf p_0 = -\mathbf g_0 = {tex(-g)}$.",
    )


def fixed_step(
    id: str, statement: str, F: Function, x: Vector, rate: Fraction, k: int, follows: Follows | None
) -> Part:
    """The point after k steps."""
    run = solve(F, x, "steepest_descent", k + 1, rate=rate)
    require(run.steps > k, f"Steepest descent ends too soon at this 'rate'. {run.message}")
    path, alpha = floats(run.path), float(rate)
    g = floats(run.gradients)

    def repeated(step: float, *, unit: bool = False) -> Vector:
        point = path[0]
        for _ in range(k):
            slope = F.gradient(point)
            if unit and slope.any():
                slope = slope / np.linalg.norm(slope)
            point = point + step * slope
        return point

    in_decimals = minimize(F, path[0], "steepest_descent", rate=alpha, steps=k, tol=0)
    return Part(
        id,
        statement,
        Quantity(),
        run.path[k],
        [
            Mistake("uphill", repeated(alpha), UPHILL),
            Mistake("one-step-too-few", path[k - 1], TOO_FEW),
            Mistake("one-step-too-many", path[k + 1], "This is one step too many."),
            Mistake(
                "stale-gradient",
                path[0] - k * alpha * g[0],
                "You have used the first gradient again. Each step needs the gradient at the "
                "point that it leaves.",
            ),
            Mistake("normalised", repeated(-alpha, unit=True), "Do not rescale the gradient."),
            Mistake("rate-forgotten", repeated(-1), "The learning rate is missing from the step."),
            Mistake(
                "step-not-added",
                path[k] - path[k - 1],
                "This is the step. Add it to the point that it leaves.",
            ),
        ],
        [
            r"$\mathbf x_{k+1} = \mathbf x_k - \alpha \mathbf g_k$.",
            rf"You need the gradient at $\mathbf x_{k - 1}$.",
        ],
        "Step against the gradient:" + working(in_decimals, k - 1),
        follows,
    )


def stable_rate(id: str, F: Function, eigenvalues: Part) -> Part:
    """The rate up to which steepest descent converges from every start."""
    values = F.eigen().values
    return Part(
        id,
        "What is the stability limit: the rate below which steepest descent converges from every "
        "start?",
        Quantity(),
        F.max_stable_rate(),
        rate_mistakes(floats(F.A)),
        [
            r"Along each eigenvector, a step multiplies the error by $1 - \alpha\lambda$.",
            r"You need $|1 - \alpha\lambda| < 1$ for every eigenvalue. Which one fails first?",
        ],
        rf"Every factor $1 - \alpha\lambda$ must lie between $-1$ and $1$. The largest eigenvalue, "
        rf"${tex(values[-1])}$, fails first, at $\alpha = 2/\lambda_{{\max}} = "
        rf"{tex(F.max_stable_rate())}$. At the limit itself the iterates swing for ever.",
        Follows([eigenvalues], lambda own: 2 / own.max()),
    )


def rate_mistakes(A: Vector) -> list[Mistake]:
    """What students give for the stability limit at a minimum with this Hessian."""
    A = np.atleast_2d(A)
    values = np.linalg.eigvalsh(A)
    smallest, largest = values[values > 1e-12 * values[-1]][0], values[-1]
    return [
        Mistake(
            "one-over-lambda-max",
            1 / largest,
            "This is 1/λmax. At that rate the steepest direction settles in one step, so there is "
            "still room. When does |1 − αλ| reach one?",
        ),
        Mistake(
            "two-over-lambda-min",
            2 / smallest,
            "You have used the smallest eigenvalue. Every direction must be stable: which fails "
            "first as the rate grows?",
        ),
        Mistake("one-over-lambda-min", 1 / smallest, "This is 1/λmin. Start from |1 − αλ|."),
        Mistake(
            "diagonal-as-eigenvalues",
            2 / A.diagonal().max(),
            "You have used a diagonal entry of the Hessian. The limit depends on an eigenvalue.",
        ),
    ]


def stable_rate_from(id: str, F: Function, x: Vector) -> Part:
    """The rate up to which steepest descent converges from one start."""
    g = first_gradient(F, x)
    limit, general = F.max_stable_rate(start=x), F.max_stable_rate()
    if np.isclose(limit, general):
        why = "It has a part along the steepest eigenvector, so the general limit applies"
    else:
        why = (
            "It has no part along the steepest eigenvector, and no step creates one. So "
            rf"$\lambda = {tex(2 / limit)}$ decides"
        )
    return Part(
        id,
        rf"Below what rate does steepest descent converge from the one start ${pair(x)}$? Assume "
        "exact arithmetic.",
        Quantity(),
        limit,
        [
            Mistake(
                "general-limit",
                general,
                "This limit holds for every start. Which eigenvectors does this start involve?",
            ),
            Mistake("one-over-lambda", limit / 2, "This is 1/λ. When does |1 − αλ| reach one?"),
            *rate_mistakes(floats(F.A)),
        ],
        [
            "Write the start's offset from the minimum in terms of the eigenvectors.",
            r"A step multiplies each part by its own $1 - \alpha\lambda$. What if a part is zero?",
        ],
        rf"The first gradient is ${pair(g)}$. {why}: $\alpha < {tex(limit)}$. Above the general "
        "limit a computer may diverge from any start, because rounding adds a little of every "
        "eigenvector.",
    )
