"""What RLS becomes when it estimates one constant."""

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import Formula, Mistake, Part

NOTEBOOK = "13-one-sample-at-a-time"


def build() -> Exercise:
    P, gamma, m = sympy.symbols("P gamma m")
    aged = P / gamma
    new_P = sympy.cancel(aged - aged**2 / (1 + aged))
    (settled,) = set(sympy.solve(new_P - P, P)) - {0}
    ranges = {"gamma": (0, 1), "P": (0, 10)}
    update = Part(
        "update",
        r"With the forgetting factor $\gamma$, what does one sample turn $P$ into?",
        Formula(["P", "gamma"], ranges=ranges),
        new_P,
        [
            Mistake("forgetting-left-out", P / (1 + P), "P is divided by γ before the update."),
            Mistake("forgetting-inverted", new_P.subs(gamma, 1 / gamma), "Forgetting enlarges P."),
            Mistake("forgets-afterwards", aged / (1 + P), "Forget first, and then find the gain."),
        ],
        [r"With $Q = P/\gamma$, the gain is $k = Q/(1 + Q)$ and the new $P$ is $Q - kQ$."],
        r"$Q - Q^2/(1 + Q) = Q/(1 + Q) = P/(\gamma + P)$. Notice that this is also the gain.",
    )
    steady = Part(
        "steady",
        r"For $\gamma < 1$, at what value does the gain settle?",
        Formula(["gamma"], ranges={"gamma": (0, 1)}),
        settled,
        [
            Mistake("memory-for-gain", 1 / settled, "That is the length of the memory."),
            Mistake("gain-dies", 0, "A tiny P grows again, when it is divided by γ."),
        ],
        ["Find the positive $P$ that a sample leaves unchanged."],
        r"$P = P/(\gamma + P)$ gives $P = 1 - \gamma$. So RLS has become LMS, at that rate.",
    )
    dying = Part(
        "dying",
        r"Now let $\gamma = 1$, and start from a huge $P$. What is the gain on sample number $m$?",
        Formula(["m"], ranges={"m": range(1, 30)}),
        1 / m,
        [Mistake("off-by-one", 1 / (m + 1), "What is the gain on the very first sample?")],
        ["Each sample adds 1 to $1/P$, which starts at almost 0."],
        "After $m$ samples $1/P = m$, and the gain equals the new $P$. The update "
        "$x + (t - x)/m$ is a running mean.",
    )
    introduction = "There is one weight, and every input is $a = 1$. So $P$ is a single number."
    return Exercise("RLS on a constant", introduction, [update, steady, dying])
