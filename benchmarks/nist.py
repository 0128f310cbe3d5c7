"""Levenberg-Marquardt beside SciPy's least_squares on NIST's certified regression problems.

    python benchmarks/nist.py PATH/nist_strd.json

The data (https://www.itl.nist.gov/div898/strd/nls/nls_main.shtml) is not part of the project. The
file has "problems", each with a "name", a "model" in b1..bn and x (or x1, x2), the data "x" and
"y", two "starts" and the "certified" parameters. Both sides are charged for every call that
reaches the residuals or the Jacobian, including those that we make only for the record.
"""

import argparse
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import sympy
from scipy.optimize import least_squares

import nnd_widgets as nnd

DIGITS = 6


class Problem:
    """One regression problem, which counts the calls made of it."""

    def __init__(self, entry: dict[str, Any]) -> None:
        self.name, self.starts = entry["name"], entry["starts"]
        self.certified = np.array(entry["certified"])
        self.x, self.y = np.atleast_2d(entry["x"]), np.array(entry["y"])
        self.calls = 0
        parameters = [f"b{i + 1}" for i in range(len(self.certified))]
        predictors = ["x"] if len(self.x) == 1 else ["x1", "x2"]
        model = sympy.sympify(entry["model"])
        symbols = [sympy.symbols(parameters), sympy.symbols(predictors)]
        self._model = sympy.lambdify(symbols, model)
        self._slopes = sympy.lambdify(symbols, [model.diff(b) for b in symbols[0]])

    def residuals(self, b: np.ndarray) -> np.ndarray:
        self.calls += 1
        return self._model(b, self.x) - self.y

    def jacobian(self, b: np.ndarray) -> np.ndarray:
        self.calls += 1
        return np.column_stack([np.broadcast_to(s, self.y.shape) for s in self._slopes(b, self.x)])

    def digits(self, b: np.ndarray) -> float:
        """How many digits the worst parameter has right."""
        return -np.log10(max(np.abs(b / self.certified - 1).max(), 1e-16))


@dataclass(frozen=True)
class Score:
    solved: int
    missed: list[str]
    calls: int


def ours(problem: Problem, start: list[float], *, given: bool = True, **options: Any) -> np.ndarray:
    f = nnd.LeastSquares(problem.residuals, problem.jacobian if given else None)
    return nnd.minimize(f, start, "levenberg_marquardt", **options).x


def scipy(
    problem: Problem, start: list[float], *, given: bool = True, **options: Any
) -> np.ndarray:
    jacobian = problem.jacobian if given else "3-point"
    with np.errstate(all="ignore"):
        return least_squares(problem.residuals, start, jacobian, **options).x


_OURS_TIGHT = {"tol": 0, "steps": 10_000}
_SCIPY_TIGHT = {"ftol": 1e-15, "xtol": 1e-15, "gtol": 1e-15, "max_nfev": 10_000}
CONTESTS = {
    "defaults": (ours, scipy),
    "to the last digit": (partial(ours, **_OURS_TIGHT), partial(scipy, **_SCIPY_TIGHT)),
    "by finite differences": (
        partial(ours, given=False, **_OURS_TIGHT),
        partial(scipy, given=False, **_SCIPY_TIGHT),
    ),
}


def load(path: Path) -> list[Problem]:
    return [Problem(entry) for entry in json.loads(path.read_text(encoding="utf-8"))["problems"]]


def score(problems: list[Problem], solve: Callable[[Problem, list[float]], np.ndarray]) -> Score:
    solved, missed, calls = 0, [], 0
    for problem in problems:
        problem.calls = 0
        for number, start in enumerate(problem.starts, start=1):
            if problem.digits(solve(problem, start)) >= DIGITS:
                solved += 1
            else:
                missed.append(f"{problem.name}/{number}")
        calls += problem.calls
    return Score(solved, missed, calls)


def main() -> None:
    parser = argparse.ArgumentParser(description="Fit NIST's problems, beside SciPy.")
    parser.add_argument("data", type=Path, help="the path of nist_strd.json")
    problems = load(parser.parse_args().data)
    print(f"Runs with every parameter right to {DIGITS} digits, of {2 * len(problems)}")
    for contest, solvers in CONTESTS.items():
        we, they = (score(problems, solve) for solve in solvers)
        print(
            f"{contest:22} ours {we.solved} in {we.calls:,} calls; "
            f"SciPy {they.solved} in {they.calls:,}; ratio of calls {we.calls / they.calls:.2f}; "
            f"we miss {', '.join(we.missed) or 'none'}"
        )


if __name__ == "__main__":
    main()
