"""Training, committees, the hybrid and the progress bar."""

import io
import re
import sys
from itertools import count

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import nnd_widgets as nnd
from nnd_widgets import InputError, Network, networks
from nnd_widgets.networks import Data, Hybrid, progress, train, train_many
from nnd_widgets.solvers import check_derivatives

SPOTS, BIRDS = networks.sunspots(3), networks.penguins()
NET = Network([3, 4, 1], "tanh")


@pytest.mark.parametrize("method", nnd.methods)
def test_every_method_runs_on_a_network(method):
    run = train(Network([3, 2, 1], "tanh"), SPOTS[:30], method, validation=None, steps=8).run
    if method in ("newton", "gauss_newton", "rls", "conjugate_directions"):  # no safeguards
        assert run.steps > 0 or run.status in ("singular", "no_minimum_along_line")
    else:
        assert run.values.min() < run.values[0]
    assert not run.estimated


def test_a_linear_network_finds_the_least_squares_fit_in_the_data_s_units():
    random = np.random.default_rng(0)
    X = random.normal([1000, 0], [50, 0.01], (40, 2))
    T = X @ [[1, -3], [200, 5]] + random.normal(size=(40, 2))
    trained = train(Network([2, 2]), Data(X, T), "gauss_newton", validation=None)
    ((W, b),) = trained.network.unpack()
    assert_allclose(np.vstack([W.T, b]), np.linalg.lstsq(np.c_[X, np.ones(40)], T)[0], rtol=1e-7)


@pytest.mark.parametrize("hybrid", [False, True])
def test_early_stopping_returns_the_best_weights(hybrid):
    before = NET.weights.copy()
    trained = train(NET, SPOTS[:60], patience=5, hybrid=hybrid)
    held, steps = trained.validation, range(trained.run.steps + 1)
    errors = [np.sum((trained.network_at(k).predict(held.X) - held.T) ** 2) for k in steps]
    assert trained.best_step == np.argmin(errors) == trained.run.steps - 5
    assert np.sum((trained.predict(held.X) - held.T) ** 2) == pytest.approx(min(errors))
    assert_allclose(trained.validation_losses * trained.training.T.var(), errors)
    assert (len(trained.training), len(held)) == (48, 12)
    assert f"The weights of step {trained.best_step} were kept" in repr(trained)
    assert before.tolist() == NET.weights.tolist()


def test_a_run_of_no_steps_keeps_its_start():
    trained = train(NET, SPOTS, steps=0, standardise=False)
    assert trained.weights.tolist() == NET.weights.tolist()
    assert len(trained.validation_losses) == 1


def test_the_seed_reaches_a_method_that_shuffles():
    assert train(NET, SPOTS[:30], "incremental_gradient", steps=1, seed=7).run.options["seed"] == 7


def test_classes_are_counted_and_named():
    data, test = BIRDS.split()
    trained = train(Network([4, 3], output="softmax"), data, steps=2)
    wrong = np.sum(trained.classify(test.X) != test.labels)
    assert trained.score(test).misclassified == wrong > 0
    assert trained._repr_html_().count("<tr>") == 3  # a heading, training and validation
    backwards = pd.DataFrame(test.X, columns=test.inputs).iloc[:, ::-1]
    assert_allclose(trained.predict(backwards), trained.predict(test.X))
    with pytest.raises(InputError, match="same order"):
        trained.score(Data(backwards, test.labels))


def test_one_logistic_output_serves_two_classes():
    data = Data(range(20), ["low"] * 10 + ["top"] * 10)
    trained = train(Network([1, 1], output="logistic"), data, error="cross_entropy")
    assert trained.classify([0, 19]).tolist() == ["low", "top"]


def test_measures():
    T = np.array([[1.0, 10], [3, 14]])
    assert networks.normalised_error([[2, 12], [2, 12]], T) == 1
    assert networks.normalised_error(T + np.array([1, 0]), T) == pytest.approx(np.sqrt(2 / 10))
    assert networks.misclassified([0.2, -0.1, 0.3], [1, -1, -1]) == 1
    with pytest.raises(InputError, match=r"\(2,\).*\(2, 2\)"):
        networks.normalised_error([1, 2], T)
    with pytest.raises(InputError, match="from 1 to 2"):
        networks.misclassified([1, 2], [2, 1])


def test_a_vast_error_is_shown_in_few_characters():
    trained = train(NET, SPOTS, "steepest_descent", rate=1000, validation=None)
    assert re.fullmatch(r"\d\.\d\de\+\d+", repr(trained).split()[-1])


def test_a_committee_ranks_and_averages_its_members():
    committee = train_many(NET, SPOTS, starts=4, steps=10)
    held = committee.validation
    outputs = [member.predict(held.X) for member in committee.members]
    errors = [np.sum((Y - held.T) ** 2) for Y in outputs]
    assert errors == sorted(set(errors))
    assert_allclose(committee.predict(held.X), sum(outputs) / 4)
    assert repr(committee).splitlines()[-1].startswith("committee")


def test_an_interrupt_keeps_the_work_so_far():
    calls = count(1)

    def interrupt(run):
        if next(calls) == 8:
            raise KeyboardInterrupt

    committee = train_many(NET, SPOTS, starts=5, steps=5, stop=interrupt)
    short, whole = sorted(committee.members, key=lambda member: member.run.steps)
    assert (short.run.steps, whole.run.steps) == (3, 5)
    assert "interrupted" in repr(short)
    assert short.best_step == short.validation_losses.argmin() > 0


@pytest.mark.parametrize("decay", [0, 0.5])
def test_the_hybrid_solves_the_output_layer_and_has_true_derivatives(decay):
    random = np.random.default_rng(0)
    net = Network([2, 3, 3, 2], "tanh")
    loss = net.loss(random.normal(size=(25, 2)), random.normal(size=(25, 2)), decay=decay)
    reduced = Hybrid(loss)
    x = 2 * net.weights[:21]
    assert_allclose(loss.gradient(reduced.weights(x))[21:], 0, atol=1e-9)
    assert check_derivatives(reduced, x)
    h = 1e-6 * x
    change = (reduced.residuals(x + h) - reduced.residuals(x - h)) / 2
    assert_allclose(reduced.jacobian(x) @ h, change, atol=1e-11)


def test_the_hybrid_bears_units_that_repeat_one_another():
    reduced = Hybrid(Network([1, 2, 1], "linear").loss([0, 1, 2], [1, 3, 5]))
    assert_allclose(reduced.weights([1, 1, 0, 0])[4:], [1, 1, 1])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: train(NET, BIRDS), r"\(342, 4\).*3-4-1.*Network\(\[4, 4, 3\]\)"),
        (lambda: train(NET, SPOTS.X), "must be a Data"),
        (lambda: train(NET, SPOTS[:2]), "leaves one side empty"),
        (lambda: train(NET, SPOTS, validation=20), "share"),
        (lambda: train(NET, SPOTS, validation=(SPOTS.X, SPOTS.T)), r"Data\(X, T\)"),
        (lambda: train(NET, SPOTS, validation=SPOTS[:0]), "no samples"),
        (lambda: train(NET, SPOTS[:0]), "no samples"),
        (lambda: train(NET, SPOTS, steps=3).network_at(1.5), "no step 1.5"),
        (lambda: train(NET, SPOTS, patiense=3), "patience"),
        (lambda: train(NET, SPOTS, error="cross_entropy"), "softmax"),
        (lambda: train(Network([3, 1], output="tanh"), SPOTS), "between -1 and 1"),
        (lambda: train(Network([4, 2, 3], output="softmax"), BIRDS, hybrid=True), "linear"),
        (lambda: train(Network([4, 3], output="softmax"), BIRDS, "lms"), 'error="squares"'),
        (lambda: train(Network([3, 2000, 1]), SPOTS, "levenberg_marquardt"), "too large.*lbfgs"),
        (lambda: train(Network([3, 2000, 1]), SPOTS, "bfgs"), "too large.*lbfgs"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_the_bar_shows_only_on_long_runs_and_is_wiped(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(progress, "QUIET", 1e9)
    train(NET, SPOTS, steps=4)
    monkeypatch.setattr(progress, "QUIET", 0)
    train(NET, SPOTS, steps=4, progress=False)
    assert not sys.stderr.getvalue()
    train(NET, SPOTS, steps=4)
    drawn = sys.stderr.getvalue().split("\r")
    assert drawn[1].startswith("[#####               ] step 1 of at most 4")
    assert drawn[-2].isspace()


def test_in_a_notebook_the_bar_starts_and_ends_empty(monkeypatch):
    shown = []

    def display(content, **_):
        shown.append(content)
        return type("Handle", (), {"update": staticmethod(display)})

    monkeypatch.setattr("IPython.display.display", display)
    monkeypatch.setattr(progress, "_in_notebook", lambda: True)
    monkeypatch.setattr(progress, "QUIET", 0)
    train(NET, SPOTS, steps=4)
    assert shown[0] == shown[-1] == {}
    assert '<progress value="0.250"' in shown[1]["text/html"]
