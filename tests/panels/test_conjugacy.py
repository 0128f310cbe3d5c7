import pytest

import nnd_widgets as nnd


def test_the_verdict_follows_the_vectors_and_the_matrix():
    panel = nnd.panels.conjugacy([[2, 1], [1, 2]], p0=[1, 1], p1=[1, 0])
    assert panel.picture().numbers["p₀ᵀAp₁"] == "3"
    *_, button = panel.children[0].children
    button.click()
    assert sum(panel.p1) == pytest.approx(0)
    assert "are conjugate, and are independent" in panel.picture().description
    panel.update(A="[1 0; 0 -1]", p1=[2, 2])
    assert "positive definite" in panel.picture().warning
