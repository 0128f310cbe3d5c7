"""Levenberg-Marquardt meets its targets on NIST's certified regression problems."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import nnd_widgets as nnd

ROOT = Path(__file__).parents[2]
nist = runpy.run_path(str(ROOT / "benchmarks" / "nist.py"))
score, CONTESTS = nist["score"], nist["CONTESTS"]


@pytest.fixture(scope="module")
def problems():
    return nist["load"](ROOT.parent / "shared" / "nist_strd.json")


def test_the_defaults_solve_fifty(problems):
    ours = score(problems, CONTESTS["defaults"][0])
    assert ours.solved >= 50, ours.missed


def test_to_the_last_digit_it_solves_all_in_no_more_calls_than_scipy(problems):
    ours, theirs = (score(problems, solve) for solve in CONTESTS["to the last digit"])
    assert (ours.solved, ours.missed) == (54, [])
    assert ours.calls <= theirs.calls


def test_finite_differences_converge_in_any_units(problems):
    random = np.random.default_rng(0)

    def in_other_units(problem, start):
        units = 10.0 ** random.integers(-6, 7, len(start))
        f = nnd.LeastSquares(lambda z: problem.residuals(z * units))
        run = nnd.minimize(f, start / units, "levenberg_marquardt", tol=0)
        assert run.status == "converged", (problem.name, run.message)
        return run.x * units

    ours = score(problems, in_other_units)
    assert ours.solved >= 52, ours.missed
