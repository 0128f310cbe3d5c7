import sys

import numpy as np
import pytest

import nnd_widgets as nnd
from nnd_widgets import bank
from nnd_widgets.checking import Case, Code, Part, mark, record


def check(function, id="E9.2.vi"):
    return bank.Sheet([id]).check(id, function)


def descend(F, point, n, alpha):
    points = np.zeros((n + 1, len(point)))
    points[0] = point
    for k in range(n):
        points[k + 1] = points[k] - alpha * F.gradient(points[k])
    return points


def as_the_kit_writes_it(f, x, *, rate):
    while True:
        x = x - rate * f.gradient(x)
        yield nnd.Step(x)


def yielding(f, x, steps, rate):
    yield from descend(f, x, steps, rate)


def in_columns(f, x, steps, rate):
    return [point.reshape(-1, 1) for point in descend(f, x, steps, rate)]


def stale(f, x, steps, rate):
    return [x - k * rate * f.gradient(x) for k in range(steps + 1)]


def in_place(f, x, steps, rate):
    path = [x]
    for _ in range(steps):
        x -= rate * f.gradient(x)
        path.append(x)
    return path


def endless(f, x, steps, rate):
    while f(x) > -100:
        x = x - rate * f.gradient(x)


def two_variables_only(f, x, steps, rate):
    _, _ = x
    return descend(f, x, steps, rate)


def ignores_a_zero_gradient(f, x, steps):
    path = [x]
    for _ in range(steps):
        g = f.gradient(path[-1])
        path.append(path[-1] - g @ g / (g @ f.hessian(x) @ g) * g)
    return path


@pytest.mark.parametrize("function", [descend, as_the_kit_writes_it, yielding, in_columns])
def test_a_sound_method_passes_and_runs_like_ours(function):
    assert check(function).correct
    method = bank.Sheet(["E9.2"]).part("E9.2.vi").kind.as_method(function)
    run = nnd.minimize(nnd.Function("x1^2 + x2^2"), [1, 2], method, rate=0.25, steps=11)
    assert np.allclose(run.path, np.outer(0.5 ** np.arange(12), [1, 2]))


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (stale, "differs is x2"),
        (stale, "gradient at the start"),
        (in_place, "x -= "),
        (lambda f, x, steps, rate: [x.copy(), *in_place(f, x, steps, rate)[1:]], "x -= "),
        (lambda f, x, steps, rate: [x] + [x - rate * f.gradient(x)] * steps, "differs is x2"),
        (lambda f, x, steps, rate: descend(f, x, steps, rate).T, "one in each row"),
        (endless, "did not end"),
        (two_variables_only, "ValueError: too many values"),
        (two_variables_only, "line 2"),
        (lambda f, x, steps, rate: descend(f, x, steps - 1, rate), "stop early"),
        (lambda f, x, steps, rate: descend(f, x, steps + 1, rate), "should end there"),
        (lambda f, x, steps, rate: descend(f, x, steps, rate)[1:], "starting point"),
        (lambda f, x, steps, rate: descend(f, x, steps, rate)[-1], "list of points"),
        (lambda f, x, steps, rate: None, "return"),
        (lambda f, x, steps, rate: "done", "real numbers"),
        (lambda f, x, steps, rate: sys.exit(), "SystemExit"),
        (lambda f, x: x, "TypeError"),
    ],
)
def test_a_faulty_method_is_told_where(function, words):
    feedback = check(function)
    assert feedback.status == "wrong" and words in feedback.message


def test_a_fault_of_form_has_a_name_for_the_class_report():
    assert check(in_place).mistake == "overwritten"


def test_a_line_search_must_survive_landing_on_the_minimum():
    assert "x2: yours is [nan, nan]" in check(ignores_a_zero_gradient, "E9.4.all.code").message


def test_her_method_runs_in_the_explorer():
    sheet = bank.Sheet(["E9.2"])
    assert "Check your function first" in sheet.panel("E9.2.vi")
    sheet.check("E9.2.vi", descend)
    panel = sheet.panel("E9.2.vi")
    assert np.allclose(panel.run.path[:3], [[0, 0], [0.1, 0.1], [0.16, 0.16]])
    panel.start = [1, 0]
    assert np.allclose(panel.run.path[1], [0.5, 0.3])


def length(v):
    """The length of a vector."""
    return np.sqrt(v @ v)


def faulty_length(v: np.ndarray) -> float:
    """The length of a vector."""
    return np.sqrt(v.sum())


def test_finding_a_bug():
    kind = Code(length, [Case("on [3, 4]", [np.array([3.0, 4.0])])], starter=faulty_length)
    part = Part("i", "Mend it.", kind, length)
    source, name = kind.blank_source()
    assert "def length(v):" in source
    for text, status in ((source, "unanswered"), (source.replace("v.sum()", "v @ v"), "right")):
        names = {}
        exec(text, names)
        assert mark(part, {"i": record(part, names[name])}).status == status
