"""BFGS, L-BFGS and conjugate gradient beside their SciPy twins, on problems that are held out.

    python benchmarks/cutest.py [--each]

Never choose a default by these results. The problems are CUTEst's, in the Python translation S2MPJ
that optiprofiler ships. They are picked by a rule, and not by how they turn out: every one without
constraints that has 2 to 10 variables at its default size, less the sets that we tuned on.

A side solves a problem if no entry of the gradient is above 1e-5 where it ends, within 1,000 steps.
Calls are counted as in minimizers.py, and compared on the problems that both sides solve.
"""

import argparse
import warnings

import numpy as np
from minimizers import TWINS, count_calls, ours, theirs
from optiprofiler.problem_libs.s2mpj import s2mpj_load, s2mpj_select
from scipy.stats import gmean

TOL = 1e-5
# Moré, Garbow and Hillstrom's problems and their variants, by the start of their names in CUTEst.
# The names that end in LS, among which are all of NIST's, are left out too.
TUNED_ON = (
    *("ARGLIN", "BARD", "BEALE", "BIGGS", "BOX3", "BROWN", "BRYBND", "FREUROTH", "GAUSSIAN"),
    *("GULF", "HELIX", "JENSMP", "KOWOSB", "MEYER", "MOREBV", "OSBORNE", "PENALTY", "POWELL"),
    *("ROSENBR", "VARDIM", "WATSON", "WOODS"),
)


def held_out() -> list[str]:
    names = s2mpj_select({"ptype": "u", "mindim": 2, "maxdim": 10})
    return sorted(n for n in names if not n.startswith(TUNED_ON) and not n.endswith("LS"))


def attempt(side, method, problem) -> tuple[bool, int]:
    x, calls = count_calls(side, method, problem.fun, problem.grad, problem.x0, TOL)
    return np.abs(problem.grad(x)).max() <= TOL, calls


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--each", action="store_true", help="print a line for each problem")
    each = parser.parse_args().each
    warnings.simplefilter("ignore", RuntimeWarning)  # overflow in long trial steps
    problems = {name: s2mpj_load(name) for name in held_out()}
    print(f"{len(problems)} CUTEst problems")
    for method in TWINS:
        us, them = (
            np.array([attempt(side, method, problem) for problem in problems.values()])
            for side in (ours, theirs)
        )
        if each:
            for name, own, peer in zip(problems, us, them, strict=True):
                print(f"  {name:12}solved, calls: {own}; SciPy {peer}")
        both = (us[:, 0] & them[:, 0]).astype(bool)
        print(
            f"{method:20}solved {us[:, 0].sum()}, SciPy {them[:, 0].sum()}; "
            f"calls ÷ SciPy's on {both.sum()}: {gmean(us[both, 1] / them[both, 1]):.2f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
