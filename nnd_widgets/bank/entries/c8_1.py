"""The bold driver and Rprop by hand."""

from fractions import Fraction
from random import Random
from typing import Any

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import setting
from nnd_widgets.bank.shared_parts.setting import pair, require
from nnd_widgets.checking import Mistake, Part, Quantity
from nnd_widgets.checking.quantities import floats
from nnd_widgets.symbolic import Function

NOTEBOOK = "08-momentum-and-adaptive-rates"
PLACE = -1  # A step by hand comes before the derivations.


def build(steep: int = 6, start: Any = (2, 0.7)) -> Exercise:
    F = Function(f"x1^2 + {steep}x2^2")
    x = setting.read_point(start, F)

    def path(method: str, rate: Fraction, **options: Any) -> Any:
        return floats(setting.solve(F, x, method, 3, rate=rate, **options).path)

    quarter, half = Fraction(1, 4), Fraction(1, 2)
    bold, signs = path("bold_driver", quarter), path("rprop", half)
    require((bold[1] == bold[0]).all() and (bold[1:-1] != bold[2:]).all(), "Only one try may fail.")
    parts = [
        Part(
            "bold",
            "The bold driver tries a step of steepest descent, at first with the rate $0.25$. If "
            "$F$ falls, it keeps the step and multiplies the rate by $1.1$. If not, it takes the "
            "step back and halves the rate. Where is it after three tries?",
            Quantity(),
            bold[3],
            [
                Mistake(
                    "rate-never-grows",
                    path("bold_driver", quarter, grow=1)[3],
                    "The rate grows after each success.",
                ),
                Mistake(
                    "bad-step-kept",
                    path("steepest_descent", quarter)[3],
                    "Compare F before and after each try.",
                ),
                Mistake("one-step-too-few", bold[2], "That is after two tries."),
            ],
            ["After a failure, try again from the same point."],
            f"The first try raises $F$, and is taken back. The rate $0.125$ leads to "
            f"${pair(bold[2])}$, and then $0.1375$ to ${pair(bold[3])}$.",
        ),
        Part(
            "rprop",
            "Rprop moves each variable against its slope, at first by $0.5$. Before each later "
            "step, it multiplies that length by $1.2$ if the slope has kept its sign, and by $0.5$ "
            "if not. It takes nothing back. Where is it after three steps?",
            Quantity(),
            signs[3],
            [
                Mistake(
                    "rate-never-grows",
                    path("rprop", half, grow=1)[3],
                    "A step grows while its slope keeps its sign.",
                ),
                Mistake("one-step-too-few", signs[2], "That is after two steps."),
            ],
            ["Follow each variable alone. Only the signs of its slopes matter."],
            f"The points are ${pair(signs[1])}$, ${pair(signs[2])}$ and ${pair(signs[3])}$. The "
            "step in $x_1$ keeps growing, while that in $x_2$ is halved once it has overshot.",
        ),
    ]
    introduction = f"Both methods start at ${pair(x)}$ on ${setting.equation(F)}$."
    return Exercise("Rates that adapt, by hand", introduction, parts)


def draw(rng: Random) -> dict[str, Any]:
    return {"steep": rng.randint(5, 7), "start": [rng.choice([2, 3]), rng.choice([0.6, 0.8, 0.9])]}
