"""Predictions about momentum and about a rate for each variable."""

import math
from random import Random
from typing import Any

import numpy as np

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts import conventions
from nnd_widgets.bank.shared_parts.choices import choice, lettered
from nnd_widgets.checking import Mistake, Part, Quantity
from nnd_widgets.scenes.spectra import Spectrum

NOTEBOOK = "08-momentum-and-adaptive-rates"


def build(gentle: int = 4, steep: int = 64) -> Exercise:
    spectrum = Spectrum.of(np.diag([float(gentle), steep]))
    (rate, share), kappa = spectrum.best_pair(), spectrum.condition
    best = Part(
        "best",
        f"{conventions.MOMENTUM} "
        rf"A quadratic's Hessian has the eigenvalues {gentle} and {steep}. Give the best rate and "
        r"momentum, as $(\alpha, \mu)$.",
        Quantity(),
        [rate, share],
        [
            conventions.hagans_momentum([rate / (1 - share), share]),
            Mistake("not-squared", [rate, math.sqrt(share)], "The formula gives √μ."),
            Mistake(
                "rate-without-momentum",
                [spectrum.best_rate(), share],
                "That rate is the best when there is no momentum.",
            ),
        ],
        [r"Both eigenvalues must only just have complex roots. Begin with $\sqrt\kappa$."],
        rf"$\kappa = {kappa:.4g}$, so $\sqrt\mu = {math.sqrt(share):.4g}$ and $\mu = {share:.4g}$. "
        rf"Then $\alpha = (1 + \sqrt\mu)^2/{steep} = {rate:.4g}$.",
    )
    factor = spectrum.factor(rate, 0.95)
    more = choice(
        "more",
        r"Keep that rate, but raise $\mu$ to $0.95$. What happens in the long run?",
        ["diverges", "faster", "slower"],
        "diverges" if factor > 1 else "slower" if factor > math.sqrt(share) else "faster",
        if_wrong=("more-momentum-misjudged", "The roots are complex there. What is their size?"),
        hints=["On the map in `nnd.panels.momentum()`, go straight up from the star."],
        solution=r"The stable limit only widens, but the error now shrinks by just "
        rf"$\sqrt{{0.95}} = {factor:.3f}$ a step. The ball swings to and fro.",
    )
    turned = lettered(
        "turned",
        "Adam does well on a narrow valley that lies along an axis. You turn the valley and the "
        "start through 45°. What do you expect?",
        {
            "a": Mistake(
                "eigenvalues-decide-all",
                "Its path turns with the valley, because the eigenvalues stay the same.",
                "That holds for momentum. Adam divides each entry by a different number.",
            ),
            "b": "It slows down, because each variable now runs partly across the valley.",
            "c": Mistake(
                "scale-as-rotation",
                "Nothing changes, because Adam's steps hardly depend on the gradient's size.",
                "That makes it blind to the scale of F, which is another matter.",
            ),
            "d": Mistake(
                "shared-progress",
                "It speeds up, because each variable now runs partly along the valley.",
                "Each variable also meets the steep walls. Can either take long steps?",
            ),
        },
        hints=["In the turned valley, which variable could safely take long steps?"],
        solution="A rate for each variable stretches the axes. In the turned valley the two "
        "variables are alike, so there is nothing to gain by stretching either.",
    )
    introduction = "Decide before you run anything."
    return Exercise("What will happen?", introduction, [best, more, turned])


def draw(rng: Random) -> dict[str, Any]:
    return {"gentle": rng.choice([1, 4]), "steep": rng.choice([36, 49, 64, 81, 100])}
