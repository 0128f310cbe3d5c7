"""BFGS, L-BFGS and conjugate gradient beside their SciPy twins.

    python benchmarks/minimizers.py [evaluations] [time] [scaling]

Both sides are charged for every call that reaches the value or the gradient, including those that
we make only for the record. Times are the least CPU time over interleaved repeats.
"""

import argparse
import time
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy.optimize
from mgh import PROBLEMS, Problem

import nnd_widgets as nnd
from nnd_widgets.solvers.square_root import square_root_update

TWINS = {"bfgs": "BFGS", "lbfgs": "L-BFGS-B", "conjugate_gradient": "CG"}
MOST_STEPS = 1000


def ours(method: str, value: Callable, gradient: Callable, start: Any, tol: float) -> tuple:
    run = nnd.minimize(nnd.Objective(value, gradient), start, method, tol=tol, steps=MOST_STEPS)
    return run.x, run.steps


def theirs(method: str, value: Callable, gradient: Callable, start: Any, tol: float) -> tuple:
    # L-BFGS-B has no choice of norm: it stops on the largest entry, which is the easier test.
    options = {"gtol": tol, "maxiter": MOST_STEPS} | (
        {"ftol": 0} if method == "lbfgs" else {"norm": 2}
    )
    result = scipy.optimize.minimize(
        value, start, jac=gradient, method=TWINS[method], options=options
    )
    return result.x, result.nit


def count_calls(side: Callable, method: str, value: Callable, gradient: Callable, *rest) -> tuple:
    """Where one side ends, and how many calls it makes."""
    calls = []

    def counted(function: Callable) -> Callable:
        return lambda x: calls.append(1) or function(x)

    return side(method, counted(value), counted(gradient), *rest)[0], len(calls)


def attempt(side: Callable, method: str, problem: Problem, scale: float, tol: float) -> tuple:
    """Whether one side solves a problem, and how many calls it makes."""
    start = scale * problem.start
    x, calls = count_calls(side, method, problem.value, problem.gradient, start, tol)
    return problem.is_solved(problem.value(x)), calls


def evaluations() -> None:
    print(f"{len(PROBLEMS)} Moré-Garbow-Hillstrom problems; calls are on those that both solve")
    print("method               start    tol  solved  SciPy   calls  SciPy  ratio")
    for scale, tol in [(1, 1e-8), (1, 1e-5), (10, 1e-8)]:
        for method in TWINS:
            us, them = (
                np.array([attempt(side, method, one, scale, tol) for one in PROBLEMS.values()])
                for side in (ours, theirs)
            )
            both = (us[:, 0] & them[:, 0]).astype(bool)
            calls, peer = us[both, 1].sum(), them[both, 1].sum()
            print(
                f"{method:20}{f'×{scale}':>6}{tol:7.0e}{us[:, 0].sum():8}{them[:, 0].sum():7}"
                f"{calls:8}{peer:7}{calls / peer:7.2f}"
            )


def least_times(jobs: list[Callable], repeats: int) -> np.ndarray:
    times = np.empty((repeats, len(jobs)))
    for repeat, column in np.ndindex(times.shape):
        began = time.process_time()
        jobs[column]()
        times[repeat, column] = time.process_time() - began
    return times.min(axis=0)


def rosenbrock(x: np.ndarray) -> float:
    return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2


def rosenbrock_gradient(x: np.ndarray) -> np.ndarray:
    return np.array([-400 * x[0] * (x[1] - x[0] ** 2) - 2 * (1 - x[0]), 200 * (x[1] - x[0] ** 2)])


def iteration_time() -> None:
    print("Time for one iteration on Rosenbrock, recording included")
    functions = {
        "written out": (rosenbrock, rosenbrock_gradient),
        "scipy's rosen": (scipy.optimize.rosen, scipy.optimize.rosen_der),
    }
    for name, (value, gradient) in functions.items():
        for method in ("bfgs", "conjugate_gradient"):
            jobs = [
                partial(side, method, value, gradient, [-1.2, 1], 1e-8) for side in (ours, theirs)
            ]
            us, them = 1e6 * least_times(jobs, 100) / [job()[1] for job in jobs]
            print(f"{method:20}{name:15}{us:6.0f} µs, SciPy {them:4.0f} µs, ratio {us / them:.2f}")


def long_run(method: str, n: int) -> Callable:
    """Thirty steps on a quartic bowl that takes many more."""
    weights = np.linspace(1, 1000, n)
    f = nnd.Objective(
        lambda x: weights @ (x * x * (1 + x * x)), lambda x: weights * x * (2 + 4 * x * x)
    )
    return partial(nnd.minimize, f, np.ones(n), method, steps=30)


def one_update(n: int) -> Callable:
    rng = np.random.default_rng(0)
    L = np.asfortranarray(np.eye(n) + np.tril(rng.normal(size=(n, n))) / n)
    p = rng.normal(size=n)
    return partial(square_root_update, L, p, p * rng.uniform(1, 2, n))


def peak_memory(job: Callable) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def scaling() -> None:
    print("Growth with ten times the variables (10 is as n, 100 as n²)")
    cases = {
        "lbfgs": (partial(long_run, "lbfgs"), 10**4),
        "conjugate_gradient": (partial(long_run, "conjugate_gradient"), 10**4),
        "square-root update": (one_update, 200),
    }
    for name, (make, n) in cases.items():
        jobs = [make(n), make(10 * n)]
        short, long = least_times(jobs, 5)
        small, large = map(peak_memory, jobs)
        print(
            f"{name:20}from {n:6}: time ×{long / short:.1f} (to {long:.3f} s), "
            f"memory ×{large / small:.1f} (to {large / 1e6:.0f} MB)"
        )


def main() -> None:
    parts = {"evaluations": evaluations, "time": iteration_time, "scaling": scaling}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(parts)}; by default, all")
    chosen = parser.parse_args().parts or parts
    if not set(chosen) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    warnings.simplefilter("ignore", RuntimeWarning)  # overflow in SciPy's longer trial steps
    for name in chosen:
        parts[name]()
        print()


if __name__ == "__main__":
    main()
