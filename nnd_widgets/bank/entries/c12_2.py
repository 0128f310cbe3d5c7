"""The derivatives of a logistic output, under two losses."""

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.bank.shared_parts.choices import lettered
from nnd_widgets.checking import Formula, Mistake, Part

NOTEBOOK = "12-training-a-network"


def build() -> Exercise:
    v, y, t = sympy.symbols("v y t")
    h = 1 / (1 + sympy.exp(-v))
    h_slope = h.diff(v).subs(sympy.exp(-v), 1 / y - 1).factor()
    entropy = -t * sympy.log(y) - (1 - t) * sympy.log(1 - y)
    formula = Formula(["y", "t"], ranges={"y": (0, 1)})
    slope = Part(
        "slope",
        "Write $dy/dv$ in terms of $y$ alone.",
        Formula(["y"]),
        h_slope,
        [
            Mistake("wrong-activation", 1 - y**2, "That is the slope of tanh."),
            Mistake("lost-sign", -h_slope, "The logistic function rises."),
        ],
        ["Differentiate, and then use $e^{-v} = 1/y - 1$."],
        "$dy/dv = e^{-v}/(1 + e^{-v})^2 = (1/y - 1)\\,y^2 = y(1 - y)$.",
    )
    squares = Part(
        "squares",
        r"Find $\delta = dF/dv$ for $F = (y - t)^2$.",
        formula,
        2 * (y - t) * h_slope,
        [
            Mistake("slope-left-out", 2 * (y - t), "This is the derivative by y, not by v."),
            conventions.halved_loss((y - t) * h_slope),
        ],
        ["Multiply $dF/dy$ by $dy/dv$."],
        r"By the chain rule, $\delta = 2(y - t)\,y(1 - y)$.",
    )
    crossed = Part(
        "entropy",
        r"Find $\delta$ for the cross-entropy $F = -t \ln y - (1 - t) \ln(1 - y)$.",
        formula,
        sympy.cancel(entropy.diff(y) * h_slope),
        [
            Mistake("slope-left-out", entropy.diff(y), "This is the derivative by y, not by v."),
            Mistake("lost-sign", t - y, "Would a larger y raise the loss when t = 0?"),
        ],
        ["Put $dF/dy$ over one denominator before you multiply."],
        r"$dF/dy = (y - t)/(y(1 - y))$, and the slope cancels the denominator: $\delta = y - t$.",
    )
    stuck = lettered(
        "saturated",
        "The target is 0, but the unit has saturated at $y = 0.9999$. Under which loss is it stuck "
        "on a plateau?",
        {
            "a": Mistake("losses-swapped", "Under the cross-entropy only.", "Put y into each δ."),
            "b": "Under the squared error only.",
            "c": Mistake(
                "slope-cancels",
                "Under both of the two losses.",
                "Does the slope survive in both of your δs?",
            ),
            "d": Mistake(
                "large-error",
                "Under neither of the two losses.",
                "A large error need not give a large δ.",
            ),
        },
        hints=[r"Work out both $\delta$s."],
        solution=r"The squared error gives $\delta \approx 0.0002$, and the cross-entropy about 1.",
    )
    introduction = "An output unit gives $y = 1/(1 + e^{-v})$, and its target is $t$."
    return Exercise("Where a plateau comes from", introduction, [slope, squares, crossed, stuck])
