"""The Wolfe conditions on a parabola, and backtracking by one."""

import sympy

from nnd_widgets.bank.model import Exercise
from nnd_widgets.bank.shared_parts.setting import tex
from nnd_widgets.checking import Formula, Mistake, Part, group

NOTEBOOK = "07-line-searches"


def build() -> Exercise:
    alpha, s, h, c1, c2, t, u = sympy.symbols("alpha s h c1 c2 t u")
    change = -s * alpha + h * alpha**2 / 2
    slope = change.diff(alpha)

    def rate_where(zero: sympy.Expr) -> sympy.Expr:
        return sympy.solve(zero, alpha)[0].factor()

    longest = rate_where(sympy.expand(change / alpha) + c1 * s)
    shortest, steepest = rate_where(slope + c2 * s), rate_where(slope - c2 * s)
    fitted = rate_where(slope).subs(h, sympy.solve(change.subs(alpha, t) - u, h)[0])
    kind = Formula(["s", "h", "c1", "c2"], {"s": (0, 9), "h": (0, 9), "c1": (0, 1), "c2": (0, 1)})
    parts = [
        Part(
            "armijo",
            "What is the largest rate that meets Armijo's condition?",
            kind,
            longest,
            [
                Mistake("lost-half", longest / 2, "The square term has a half in front."),
                Mistake("armijo-sign", longest.subs(c1, -c1), "Armijo's line slopes downwards."),
            ],
            [r"Here $\phi'(0) = -s$. Write out the condition, and divide by $\alpha$."],
            r"$-s + h\alpha/2 \le -c_1 s$ gives $\alpha \le 2s(1 - c_1)/h$.",
        ),
        Part(
            "slope",
            "What is the smallest rate that meets the slope condition?",
            kind,
            shortest,
            [
                Mistake("slope-sign", steepest, "The first slope is −s, which is negative."),
                Mistake("share-left", c2 * s / h, "c2 is the share of the slope that may remain."),
            ],
            [r"Differentiate $\phi$, and compare with $c_2 \phi'(0)$."],
            r"$-s + h\alpha \ge -c_2 s$ gives $\alpha \ge s(1 - c_2)/h$.",
        ),
        Part(
            "strong",
            "What is the largest rate that meets the *strong* form of the slope condition?",
            kind,
            steepest,
            [Mistake("slope-sign", shortest, "That is the smallest. Go past the minimum.")],
            ["Beyond the minimum, the slope is positive."],
            r"$-s + h\alpha \le c_2 s$ gives $\alpha \le s(1 + c_2)/h$.",
        ),
        *group(
            "",
            r"In practice $h$ is unknown. A trial at $\alpha = t$ finds $u = \phi(t) - \phi(0)$, "
            "which fails Armijo's condition. We can do better than halve $t$.",
            [
                Part(
                    "fit",
                    "Use the trial to find $h$. Where is the parabola's minimum?",
                    Formula(["s", "t", "u"], {"s": (0, 9), "t": (0, 9), "u": (0, 9)}),
                    fitted,
                    [
                        Mistake("lost-half", 2 * fitted, "The square term has a half in front."),
                        Mistake("slope-sign", fitted.subs(s, -s), "The first slope is −s."),
                    ],
                    ["Solve $u = -st + ht^2/2$ for $h$."],
                    f"$h = 2(u + st)/t^2$, and the minimum is at $s/h = {tex(fitted)}$. This is "
                    "how `strong_wolfe` chooses its second probe.",
                )
            ],
        ),
    ]
    introduction = (
        r"Let $\phi(\alpha) = \phi(0) - s\alpha + \tfrac12 h \alpha^2$, with $s$ and $h$ positive."
    )
    return Exercise("The conditions on a parabola", introduction, parts)
