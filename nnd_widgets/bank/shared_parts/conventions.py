"""Rules on which books differ: how a statement gives ours, and what is said of the other's answer.

A homework shows an exercise without its notebook's cover, so each exercise gives its own rule.
"""

from functools import partial

from nnd_widgets.checking import Mistake

LMS = (
    r"For an input $\mathbf a$, the error $e$ is the target minus the output "
    r"$\mathbf a^T \mathbf x$. LMS adds $\alpha e \mathbf a$ to the weights $\mathbf x$, with no "
    "factor of 2."
)
MOMENTUM = (
    r"With momentum, each step is $-\alpha$ times the gradient plus $\mu$ times the step before, "
    r"with no factor of $1 - \mu$."
)
LEAST_SQUARES = (
    r"A residual is the model minus the data, and $F = \mathbf r^T \mathbf r$ has no half in "
    r"front. The Jacobian $\mathbf J$ has a row for each residual."
)
DAMPED_STEP = r"The damped step solves $(\mathbf A + \lambda \mathbf I) \mathbf p = -\mathbf g$."

hagans_lms = partial(
    Mistake,
    "two-kept",
    message="This follows Hagan's convention, in which LMS adds 2αe times the input. The rule "
    "here has no 2.",
)
hagans_momentum = partial(
    Mistake,
    "gradient-averaged",
    message="This follows Hagan's convention, in which the gradient is also multiplied by 1 − μ "
    "(his 1 − γ). The rule here has no such factor.",
)
halved_loss = partial(
    Mistake,
    "lost-two",
    message="This follows another convention, with a half in front of the squared error. Here "
    "there is no half, so differentiating gives a 2.",
)
hagans_errors = partial(
    Mistake,
    "residual-sign",
    message="This follows Hagan's convention, in which an error is the data minus the model. "
    "Here a residual is the model minus the data.",
)
weights_first = partial(
    Mistake,
    "order-of-weights",
    message="This follows another convention, with both weights before the biases. Use the order "
    "in the question.",
)
