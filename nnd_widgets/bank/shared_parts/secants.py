"""What the exercises on quasi-Newton updates share."""

from nnd_widgets.checking import Mistake
from nnd_widgets.solvers.arithmetic import Matrix, Vector
from nnd_widgets.solvers.quasi_newton import Update

BISHOPS_UPDATE = (
    r"Bishop writes $\mathbf G$ for the estimate of the inverse Hessian, $\mathbf p$ for the "
    r"step, and $\mathbf v$ for "
    "the change in the gradient. In his letters, BFGS's update is\n\n"
    r"$$\mathbf G_+ = \mathbf G + \frac{\mathbf p \mathbf p^T}{\mathbf p^T \mathbf v} - "
    r"\frac{\mathbf G \mathbf v \mathbf v^T \mathbf G}{\mathbf v^T \mathbf G \mathbf v} "
    r"+ (\mathbf v^T \mathbf G \mathbf v)\,\mathbf u \mathbf u^T, \qquad \mathbf u = "
    r"\frac{\mathbf p}{\mathbf p^T \mathbf v} - \frac{\mathbf G \mathbf v}{\mathbf v^T \mathbf G "
    r"\mathbf v}.$$"
)


def update_mistakes(update: Update, H: Matrix, p: Vector, q: Vector) -> list[Mistake]:
    """The slips that any update of the inverse Hessian invites."""
    return [
        Mistake(
            "pair-swapped",
            update(H, q, p),
            "The step and the change in gradient have changed places.",
        ),
        Mistake("change-only", update(H, p, q) - H, "Add this change to the old estimate."),
    ]
