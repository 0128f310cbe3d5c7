"""The best spacing for a finite difference."""

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.choices import choice
from nnd_widgets.checking import Formula, Mistake, Part

NOTEBOOK = "15-project"


def build() -> Exercise:
    spacing = Part(
        "spacing",
        "Which $h$ makes the error least?",
        Formula(["c", "r"], ranges={"c": (0, 10), "r": (0, 1)}),
        "(r/(2c))^(1/3)",
        [
            Mistake("terms-equated", "(r/c)^(1/3)", "This makes the terms equal. Differentiate."),
            Mistake("forward-difference", "sqrt(r/c)", "That is for an error that grows as h."),
        ],
        ["Set the derivative by $h$ to zero."],
        "$2ch = r/h^2$, so $h^3 = r/(2c)$. In practice $h$ is near $10^{-5}$.",
    )
    smaller = choice(
        "smaller",
        "Predict: $c$ is near 1 and $r$ near $10^{-16}$. To be safe, you cut $h$ from $10^{-5}$ to "
        "$10^{-13}$. Is the estimate better or worse?",
        ["better", "worse"],
        "worse",
        if_wrong=("rounding-ignored", "Put each spacing into both terms."),
        hints=["Which term is the larger at each spacing?"],
        solution="The error grows from about $10^{-10}$ to $10^{-3}$.",
    )
    introduction = (
        "A central difference with the spacing $h$ is out by about $c h^2 + r / h$. The first term "
        "comes from the Taylor series, and the second from the rounding $r$ in each value of $F$."
    )
    return Exercise("How small a spacing?", introduction, [spacing, smaller])
