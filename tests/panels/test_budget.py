import sys

import numpy as np
import pytest

from nnd_widgets.budget import OutOfSteps, step_budget


def spin():
    while True:
        pass


def spin_in_a_library():
    while True:
        np.linalg.norm([1.0, 2.0])


def swallow_exceptions():
    while True:
        try:
            spin()
        except Exception:
            continue


def swallow_everything():
    while True:
        try:
            spin()
        except:  # noqa: E722
            continue


def spin_in_a_generator():
    def numbers():
        while True:
            yield 1

    return sum(numbers())


@pytest.mark.parametrize(
    "endless",
    [spin, spin_in_a_library, swallow_exceptions, swallow_everything, spin_in_a_generator],
)
def test_an_endless_loop_is_stopped_and_the_tracer_put_back(endless):
    before = sys.gettrace()
    with pytest.raises(OutOfSteps, match="5,000 steps"), step_budget(5000):
        endless()
    assert sys.gettrace() is before


def test_code_within_its_budget_is_untouched():
    with step_budget(5000):
        total = sum(k for k in range(100))
    assert total == 4950


def test_the_codes_own_error_passes_through():
    with pytest.raises(ZeroDivisionError), step_budget():
        (lambda: 1 / 0)()
