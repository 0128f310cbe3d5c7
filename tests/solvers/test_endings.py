"""How a run ended is data, and never claims too much."""

import pytest

import nnd_widgets as nnd
from nnd_widgets.solvers.run.messages import explain


@pytest.mark.parametrize(
    ("formula", "kind"),
    [("x^2 + y^2", "minimum"), ("x^2 - y^2", "saddle"), ("-x^2 - y^2", "maximum")],
)
def test_the_kind_of_point(formula, kind):
    assert nnd.minimize(nnd.Function(formula), [1, 2], "newton").kind == kind
    assert nnd.minimize(nnd.Function(formula), [1, 2], "newton", steps=0).kind is None


@pytest.mark.parametrize(
    ("rate", "noticed"), [(0.3, set()), (1, {"unstable_rate"}), (1.01, {"out_of_steps"})]
)
def test_what_is_noticed_of_a_fixed_rate(rate, noticed):
    run = nnd.minimize(nnd.Function("x^2"), [1], rate=rate, steps=12)
    assert run.noticed == noticed | ({"unstable_rate"} if rate > 1 else set())


def test_a_run_that_bounces_says_so_and_advice_can_be_left_out():
    F = nnd.Function("(x2 - x1)^4 + 8x1x2 - x1 + x2 + 3")
    run = nnd.minimize(F, [0.6, -0.5], rate=0.12, steps=100)
    assert "bouncing" in run.noticed
    assert run.message.endswith("gets no lower. Try a smaller rate.")
    assert explain(run, can_change=["start"]).endswith("gets no lower.")
    assert not nnd.minimize(F, [0.6, -0.5], rate=0.001, steps=100).noticed
    assert not nnd.minimize(F, [0.6, -0.5], "momentum", rate=0.01, steps=100).noticed


def test_a_rule_that_reads_the_ending_early_does_not_fix_it():
    def rule(run):
        assert run.kind is None and not run.noticed and run.message

    assert nnd.minimize(nnd.Function("x^2"), [1], stop=rule).kind == "minimum"
