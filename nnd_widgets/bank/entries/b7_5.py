"""Bishop's exercise 7.5."""

from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.setting import pair, require, tex
from nnd_widgets.checking import Mistake, Part, Quantity
from nnd_widgets.checking.quantities import floats

NOTEBOOK = "08-momentum-and-adaptive-rates"


def build(bowl: Any = ((5, 2), (2, 2)), saddle: Any = ((1, 3), (3, -7))) -> Exercise:
    H = floats(bowl)
    values, vectors = np.linalg.eigh(H)
    (low, high), first = np.linalg.eigvalsh(saddle), H[:, 0]
    require(values[0] > 0 and -low > high > 0, "The matrices must be a bowl and a steep saddle.")
    second = H @ first / np.linalg.norm(first)
    gentle, steep = (vectors * np.sign(vectors[0])).T
    not_scaled = "A round ends with the product, so v is not of unit length."
    parts = [
        Part(
            "v2",
            rf"Take $\mathbf H = {tex(H)}$. Find $\mathbf v$ after two rounds.",
            Quantity(),
            second,
            [
                Mistake("not-normalised", H @ first, "Scale v to unit length before each product."),
                Mistake("normalised", second / np.linalg.norm(second), not_scaled),
                Mistake("one-step-too-few", first, "That is after one round."),
            ],
            ["The start already has length 1. The result of the first round does not."],
            f"The first round gives ${pair(first)}$, of length ${np.linalg.norm(first):.4g}$. "
            f"The second gives ${pair(second)}$.",
        ),
        Part(
            "limit",
            r"What does $\mathbf v$ tend to, as the rounds go on?",
            Quantity(),
            values[1] * steep,
            [
                Mistake("normalised", steep, not_scaled),
                Mistake("lambda-min", values[0] * gentle, "That part grows least, and is lost."),
                Mistake("sign", -values[1] * steep, "The right line, but v never turns round."),
            ],
            [
                "Split the start into parts along the eigenvectors. What does a round do to the "
                "ratio of the two?"
            ],
            f"Each round multiplies the ratio of the parts by ${values[0]:.4g}/{values[1]:.4g}$, "
            f"so only the unit eigenvector ${pair(steep)}$ is left. The last product multiplies "
            f"it by ${values[1]:.4g}$.",
        ),
        Part(
            "indefinite",
            rf"Now take $\mathbf H = {tex(floats(saddle))}$. What does the *length* of "
            r"$\mathbf v$ tend to?",
            Quantity(),
            -low,
            [
                Mistake("largest-not-in-size", high, "Which part grows faster, whatever its sign?"),
                Mistake("sign", low, "A length is never negative."),
            ],
            ["Find both eigenvalues."],
            f"The eigenvalues are ${low:.4g}$ and ${high:.4g}$. The one of larger size wins, and "
            r"$\mathbf v$ turns round at each round. So where the book says *largest* "
            "eigenvalue, read *largest in size*.",
        ),
    ]
    introduction = (
        r"One round of the power method scales $\mathbf v$ to unit length, and then multiplies it "
        r"by $\mathbf H$. Always start from $\mathbf v = (1, 0)$."
    )
    return Exercise("The largest eigenvalue, cheaply", introduction, parts)


def draw(rng: Random) -> dict[str, Any]:
    a, b, c = rng.randint(5, 8), rng.randint(1, 2), rng.randint(2, 4)
    d, e, f = rng.randint(1, 3), rng.randint(2, 4), -rng.randint(5, 9)
    return {"bowl": [[a, b], [b, c]], "saddle": [[d, e], [e, f]]}
