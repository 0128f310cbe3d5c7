"""Time `same` against sympy's `simplify`, and the marking of awkward answers.

Run it as `python benchmarks/formulas.py`. Times are CPU seconds, with sympy's cache emptied
before each call. It fails if `same` is wrong on a pair, or if a target is missed.
"""

import json
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from statistics import median

import sympy
from sympy.core.cache import clear_cache

import nnd_widgets as nnd
from nnd_widgets.symbolic import read, same
from nnd_widgets.symbolic.comparing import entries, shape
from nnd_widgets.symbolic.reading.separators import MAX_DEPTH
from nnd_widgets.symbolic.reading.typed import MAX_LENGTH

PAIRS = Path(__file__).parents[1] / "tests" / "data" / "formula_pairs.json"
ROUNDS = 3
MOST_SHARE_OF_SIMPLIFY = 0.2
MOST_SECONDS_TO_MARK = 1.0

NESTS = ["sin(#)", "tanh(#)", "sqrt(1+#)", "abs(1-#)", "log(2+#)", "1/(1+#)", "2^(-#)", "(#)^x"]
TERMS = [
    *("tanh(x+#)", "1/(x+#)^99", "abs(x-#)", "exp(#x^2)", "sqrt(#+x)", "#^x", "(x+#)^6"),
    *("(9^20+#)^(1/#)", "asin(1/#)", "cos(pi/#)", "0.#x", "cosh(tanh(x+#))"),
]
MATRIX_NESTS = ["(# + I)^-1", "(#)^100", "tanh(#)", "det(#)B", "(#)'B", "||#||B"]
MATRIX_TERMS = ["(B + #I)^-1 x", "B^# x", "det(B + #I)x", "exp(#B)x", "||x + #Bx||x", "#x"]
SHORT = [
    *("exp(exp(exp(exp(x))))", "(12x)^0.987654321", "exp(x+1e9log(2))", "tanh((x+1)^100)"),
    *("sin(1e300x)", "sin(exp(exp(x^2+30)))", "(1+1/sqrt(1e30+1))^1e15", "9^(9^9)", "1e999999"),
    "x" * MAX_LENGTH,
    "-" * (MAX_LENGTH - 1) + "x",
    "0." + "3" * (MAX_LENGTH - 2),
    "=".join(["sqrt(x^2)^2cos(x)+2xsin(x)"] * 40),
]


def seconds(work: Callable[[], object]) -> float:
    clear_cache()
    start = time.process_time()
    work()
    return time.process_time() - start


def by_simplify(a: sympy.Basic, b: sympy.Basic) -> bool:
    if shape(a) != shape(b):
        return False
    return all(sympy.simplify(u - v) == 0 for u, v in zip(entries(a), entries(b), strict=True))


def time_pairs() -> bool:
    """`same` is timed from text, reading included; `simplify` is given sympy ready made."""
    cases = json.loads(PAIRS.read_text(encoding="utf-8"))["cases"]
    ours = theirs = 0.0
    ours_right = theirs_right = 0
    for case in cases:
        a, b = (read(case[side], case["variables"]) for side in "ab")
        methods = partial(same, case["a"], case["b"], case["variables"]), partial(by_simplify, a, b)
        ours_right += methods[0]() is case["same"]
        theirs_right += methods[1]() is case["same"]
        times = [[seconds(method) for method in methods] for _ in range(ROUNDS)]
        ours += median(pair[0] for pair in times)
        theirs += median(pair[1] for pair in times)
    print(f"same      {ours:6.3f} s, right on {ours_right} of {len(cases)} pairs")
    print(f"simplify  {theirs:6.3f} s, right on {theirs_right} of {len(cases)} pairs")
    print(f"ratio     {ours / theirs:6.3f}   (target: at most {MOST_SHARE_OF_SIMPLIFY})")
    return ours_right == len(cases) and ours <= MOST_SHARE_OF_SIMPLIFY * theirs


def nested(pattern: str, core: str) -> str:
    for _ in range(MAX_DEPTH):
        core = pattern.replace("#", core)
    return core


def filled(pattern: str, operator: str, length: int = MAX_LENGTH) -> str:
    text = pattern.replace("#", "1")
    for number in count(2):
        longer = text + operator + pattern.replace("#", str(number))
        if len(longer) > length:
            break
        text = longer
    return text


def awkward_answers() -> list[str]:
    """Answers at the limits. The last kind is a right gradient in disguise, so all is searched."""
    answers = SHORT + [nested(pattern, core) for pattern in NESTS for core in ("x", "2")]
    answers += [filled(pattern, operator) for pattern in TERMS for operator in "+*"]
    zeros = ["abs(x-#)-sqrt((x-#)^2)", "sin(#x)^2+cos(#x)^2-1", "exp(#x^2)^2-exp(2*#x^2)"]
    return answers + ["2x sin(x)+x^2cos(x)+" + filled(zero, "+", 1950) for zero in zeros]


def time_marking() -> bool:
    F = nnd.Function("x^2 sin(x)")
    checks = [partial(nnd.check_gradient, F), partial(nnd.check_taylor, F, [1])]
    for check in checks:
        check("abs(x)")
    times = [
        (seconds(partial(check, answer)), answer)
        for answer in awkward_answers()
        for check in checks
    ]
    worst, answer = max(times)
    typical = median(time for time, _ in times)
    print(f"marking   {typical:6.3f} s, the median of {len(times)} awkward answers")
    print(f"worst     {worst:6.3f} s (target: at most {MOST_SECONDS_TO_MARK}), on {answer[:40]}...")
    in_matrices, answer = max(time_matrices())
    ratio = in_matrices / worst
    print(f"matrices  {ratio:6.3f} times that (target: at most 1), on {answer[:40]}...")
    return worst <= MOST_SECONDS_TO_MARK and ratio <= 1


def time_matrices() -> list[tuple[float, str]]:
    """Awkward answers in matrix notation, as a gradient and as a line of working."""
    answers = [nested(pattern, "B") + "x" for pattern in MATRIX_NESTS]
    answers += [filled(pattern, "+", 1950) for pattern in MATRIX_TERMS]
    answers += ["(B + B')x + " + filled("tanh(#Bx) + tanh(-#Bx)", "+", 1950), "B" * 900 + "x"]
    answers += ["=".join(["(B + B')^9 (B + B')^-8 x"] * 38)]
    times = []
    for size in ("n", "10"):
        shapes = {"x": size, "B": f"{size} x {size}"}
        for answer in answers:
            gradient = partial(nnd.check_gradient, "x'Bx", answer, shapes=shapes)
            working = partial(nnd.check_working, f"(B + B')x = {answer}", shapes)
            times += [(seconds(gradient), answer), (seconds(working), answer)]
    return times


if __name__ == "__main__":
    sys.exit(0 if all([time_pairs(), time_marking()]) else "A target was missed.")
