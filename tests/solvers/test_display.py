"""The table of iterations, and a step written out."""

import pytest

import nnd_widgets as nnd


def p9_7(**options):
    F = nnd.Function.quadratic([[10, 2], [2, 4]], d=[-2, -1], c=0.25)
    return nnd.minimize(F, [1, 1], **{"method": "conjugate_gradient"} | options)


def test_row_k_holds_the_point_and_the_step_that_leaves_it():
    cells = repr(p9_7(exact=True)).splitlines()[1].split("  ")
    row = [cell.strip() for cell in cells if cell]
    assert row[:7] == ["0", "[1, 1]", "25/4", "[10, 5]", "[-10, -5]", "5/52", "9/676"]


def test_rounding_noise_is_shown_as_zero():
    assert repr(p9_7()).splitlines()[3].split() == ["2", "[0.16667,", "0.16667]", "0", "[0,", "0]"]


def test_a_long_table_shows_both_ends():
    lines = repr(p9_7(method="steepest_descent", rate=0.01, steps=40)).splitlines()
    assert [line.split()[0] for line in lines[1:-1]] == [*"01234567⋮", "38", "39", "40"]


def test_notes_stay_text_in_html():
    def noting(f, x):
        yield nnd.Step(x / 2, notes={"<i>name": "<script>"})

    html = p9_7(method=noting)._repr_html_()
    assert "&lt;script&gt;" in html
    assert "&lt;i&gt;name" in html


def test_a_step_is_written_out_with_the_figures_of_p9_7():
    first, second = (repr(p9_7(exact=True).working(k)) for k in (0, 1))
    assert "-(-125) / (1300) = 5/52" in first
    assert "[-275/26 -50/13] [-15/26; 15/13]" in second
    assert "(1125/676) / (125) = 9/676" in second
    assert second.endswith("[1/26; 27/52] + 13/45 [75/169; -825/676] = [1/6; 1/6]")


def test_a_newton_step_shows_the_inverse():
    assert "-[10 2; 2 4]^-1 [10; 5] = [-5/6; -5/6]" in repr(
        p9_7(method="newton", exact=True).working()
    )


def test_a_step_that_was_not_taken_is_refused():
    with pytest.raises(nnd.InputError, match="below 2"):
        p9_7().working(2)
