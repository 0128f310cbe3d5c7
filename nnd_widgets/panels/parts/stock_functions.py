"""Well-known test functions, each with a start, a window and a rate that show it off."""

from collections.abc import Mapping
from functools import cache
from numbers import Real
from typing import Any, NamedTuple

from nnd_widgets.networks import examples, weight_slice
from nnd_widgets.scenes.window import Limits
from nnd_widgets.solvers import Objective


class Example(NamedTuple):
    title: str
    text: str
    start: tuple[float, float]
    window: Limits
    rate: float  # for steepest descent

    def suited(self, method: Any, options: Mapping[str, Any]) -> dict[str, Any]:
        """Options without a fixed rate that was meant for another function.

        Our methods choose their own, but steepest descent would then search along each line.
        """
        if not (self.rate and isinstance(options.get("rate"), Real)):
            return dict(options)
        others = {name: value for name, value in options.items() if name != "rate"}
        needs_rate = method == "steepest_descent" or callable(method)
        return others | {"rate": self.rate} if needs_rate else others


GALLERY = {
    "valley": Example("Narrow valley", "x1^2 + 25x2^2", (0.5, 0.5), (-1, 1, -1, 1), 0.03),
    "bowl": Example("Tilted bowl", "x1^2 + x1x2 + x2^2", (0.8, -0.25), (-1, 1, -1, 1), 0.25),
    "two_minima": Example(
        "Two minima", "(x2 - x1)^4 + 8x1x2 - x1 + x2 + 3", (1.5, 0), (-2, 2, -2, 2), 0.03
    ),
    "rosenbrock": Example(
        "Rosenbrock", "100(x2 - x1^2)^2 + (1 - x1)^2", (-1.2, 1), (-2, 2, -1, 3), 0.0015
    ),
    "himmelblau": Example(
        "Himmelblau", "(x1^2 + x2 - 11)^2 + (x1 + x2^2 - 7)^2", (0, 0), (-5, 5, -5, 5), 0.01
    ),
    "beale": Example(
        "Beale",
        "(1.5 - x1 + x1x2)^2 + (2.25 - x1 + x1x2^2)^2 + (2.625 - x1 + x1x2^3)^2",
        (1, 1.5),
        (-1, 4.5, -2.25, 2.25),
        0.01,
    ),
    "saddle": Example("Saddle", "x1^2 - x2^2 + x2^4/4", (1.5, 0.01), (-2.2, 2.2, -2.2, 2.2), 0.2),
    "plateau": Example("Plateau", "1 - exp(-x1^2 - 2x2^2)", (1.8, 1), (-2.5, 2.5, -2.5, 2.5), 0.3),
}


# The error of `examples.logistic_network` as two weights vary. A rate of 0 leaves hers as it is.
SLICES = {
    "two weights": Example("Two weights", "W1[1,1] W2[1,1]", (13, 8), (-5, 15, -5, 15), 0),
    "weight and bias": Example(
        "A weight and a bias", "W1[1,1] b1[1]", (3, 4), (-10, 30, -25, 15), 0
    ),
    "two biases": Example("Two biases", "b1[1] b1[2]", (6, -2), (-10, 10, -10, 10), 0),
}
EXAMPLES = GALLERY | SLICES


@cache
def network_slice(name: str) -> Objective:
    """One of `SLICES`. Its `text` is its name, by which it can be asked for again."""
    example = examples.logistic_network()
    cut = weight_slice(example.loss, example.truth, *SLICES[name].text.split())
    vars(cut)["text"] = name
    return cut


def name_in_gallery(function: object) -> str | None:
    """The name under which a function stands among the examples, if it does."""
    if (text := getattr(function, "text", "")) in SLICES:
        return text
    if getattr(function, "variables", None) != ("x1", "x2"):
        return None
    text = getattr(function, "text", "").replace(" ", "")
    found = (name for name, example in GALLERY.items() if example.text.replace(" ", "") == text)
    return next(found, None)
