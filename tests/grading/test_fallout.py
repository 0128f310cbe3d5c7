"""What may still be trusted after a statement has failed."""

import ast

import pytest

from nnd_widgets.grading.running.fallout import Fallout

BEFORE = """
import numpy as np
rate = 0.1
x = np.zeros(2)
first = x[:1]
path = [x]
A = np.eye(2)
def slope(v): return A @ v
def nudge(v): v[0] += 1
def descend(v): nudge(v)
def halve():
    global rate
    rate /= 2
class Walker: pass
walker = Walker()
"""
X = {"x", "first", "path"}  # the array, a view of it, and a list that holds it


@pytest.mark.parametrize(
    ("statement", "lost"),
    [
        ("print(x.shpe)", set()),
        ("plt.plot(x, colour=rate)", set()),
        ("y = np.linalg.solve(A, x)", set()),
        ("y = slope(x)", set()),
        ("y = [bad for x in path]", set()),
        ("def f(y=bad): rate = 1", set()),
        ("import no_such, numpy as np", set()),
        ("from no_such import slope", {"slope"}),
        ("rate, y = bad", {"rate"}),
        ("x = bad", {"x"}),
        ("x -= bad", X),
        ("first[0] = bad", X),
        ("np.fill_diagonal(A, bad)", {"A"}),
        ("for rate in bad: path.append(1)", {"rate", *X}),
        ("y = descend(x)", X),
        ("y = halve()", {"rate"}),
        ("y = walker.step()", {"walker"}),
        ("exec('rate = bad')", {"rate"}),
    ],
)
def test_what_a_failure_takes_with_it(statement, lost):
    names = {"__name__": "__main__"}
    exec(BEFORE, names)
    before, fallout = set(names), Fallout(names)
    for earlier in ast.parse(BEFORE).body:
        fallout.learn(earlier)
    fallout.forget(ast.parse(statement).body[0])
    assert before - set(names) == lost
