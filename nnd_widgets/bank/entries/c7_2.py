"""Golden section by hand."""

import math
from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.setting import require
from nnd_widgets.checking import Follows, Mistake, Part, Quantity
from nnd_widgets.solvers.searches.bracketing import GOLDEN

NOTEBOOK = "07-line-searches"


def build(slope: int = 4, width: int = 3, digits: int = 3) -> Exercise:
    require(math.log(slope) < width, "The minimum must lie inside the interval.")
    inner = [GOLDEN * width, (1 - GOLDEN) * width]
    left, right = (math.exp(rate) - slope * rate for rate in inner)
    require(abs(left - right) > 0.1, "The two probes are too nearly level.")

    def surviving(rates: Any, keep_left: bool = left < right) -> list[float]:
        return [0, max(rates)] if keep_left else [min(rates), width]

    def cuts(factor: float) -> int:
        return math.ceil(math.log(10**-digits / width) / math.log(factor))

    probes = Part(
        "probes",
        "Where are the two inner probes? Give the smaller rate first.",
        Quantity(),
        inner,
        [
            Mistake("thirds", [width / 3, 2 * width / 3], "Thirds would let no probe be reused."),
            Mistake("not-scaled", [GOLDEN, 1 - GOLDEN], "These are shares of the width."),
        ],
        [r"Each is the share $r = (3 - \sqrt5)/2$ of the width from one end."],
        rf"They are $0.382 \times {width} = {inner[0]:.3f}$ and ${inner[1]:.3f}$.",
    )
    interval = Part(
        "interval",
        r"Compare $\phi$ at the two. Which interval survives? Give its ends, the smaller first.",
        Quantity(),
        surviving(inner),
        [
            Mistake(
                "wrong-side-kept",
                surviving(inner, left > right),
                "The lower of the two probes must end up inside the interval.",
            ),
            Mistake("between-the-probes", inner, "The minimum need not lie between the probes."),
        ],
        ["The higher probe becomes an end."],
        rf"The values are ${left:.3f}$ and ${right:.3f}$. The part beyond the higher one goes.",
        Follows([probes], surviving),
    )
    count = Part(
        "cuts",
        f"Counting that one, how many cuts bring the width below $10^{{-{digits}}}$?",
        Quantity(whole=True),
        cuts(1 - GOLDEN),
        [
            Mistake("width-halved", cuts(0.5), "A cut takes away less than half."),
            Mistake("wrong-share", cuts(GOLDEN), "That share is what goes, not what stays."),
            Mistake("rounded-down", cuts(1 - GOLDEN) - 1, "That leaves it a little too wide."),
        ],
        ["Each cut multiplies the width by the same factor. Take logarithms."],
        rf"We need ${width} \times 0.618^n < 10^{{-{digits}}}$, so $n = {cuts(1 - GOLDEN)}$.",
    )
    introduction = (
        rf"The function $\phi(\alpha) = e^\alpha - {slope}\alpha$ has one minimum between 0 and "
        f"{width}. Close in on it by golden section."
    )
    return Exercise("Golden section by hand", introduction, [probes, interval, count])


def draw(rng: Random) -> dict[str, Any]:
    return {"slope": rng.randint(2, 12), "width": rng.randint(2, 4), "digits": rng.randint(2, 5)}
