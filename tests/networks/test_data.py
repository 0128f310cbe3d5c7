"""Samples from arrays, DataFrames and CSV files, and those that ship with the kit."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from nnd_widgets import InputError, Network
from nnd_widgets.networks import Data, lagged, penguins, read_csv, sunspots

CLEAN = "bill,mass,kind\n39.1,3750,Adélie\n46.5,4500,Gentoo\n0.125,3250,Adélie\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")

SAVED = {
    "clean": CLEAN.encode(),
    "european windows": EUROPEAN.replace("\n", "\r\n").encode("cp1252"),
    "bom": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "titles": f"Birds, by kind, 2024\nkind\n\n{CLEAN}".encode(),
    "padded title": f"Birds, 2024;;\n;;\n{EUROPEAN};;\n".encode(),
    "blank rows": CLEAN.replace("\n", "\n\n,,\n").encode(),
    "indented": "".join(f",{line},\n" for line in CLEAN.splitlines()).encode(),
    "thousands": EUROPEAN.replace("3750", "3.750").replace("4500", "4.500").encode(),
    "quoted commas": CLEAN.replace("39.1", '"39,1"').encode(),
    "spaces and case": CLEAN.replace(",", " , ").replace("kind", "Kind").encode(),
    "decomposed accent": CLEAN.replace("é", "e\u0301", 1).encode(),
    "footer": f"{CLEAN}\nSource: field notes\n".encode(),
    "repeated header": CLEAN.replace("Gentoo\n", "Gentoo\nbill,mass,kind\n").encode(),
    "row names": "".join(f"{i or ''},{row}\n" for i, row in enumerate(CLEAN.split())).encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_reads_alike_however_it_was_saved(form, tmp_path):
    (tmp_path / "birds.csv").write_bytes(SAVED[form])
    data = read_csv(tmp_path / "birds.csv", "kind")
    assert data.X.tolist() == [[39.1, 3750], [46.5, 4500], [0.125, 3250]]
    assert data.labels.tolist() == ["Adélie", "Gentoo", "Adélie"]
    assert data.inputs == ["bill", "mass"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Title\n\nx,y\n1,2\n,3\n", "row 5, column 'x' is missing"),
        ("x,y\nNA,NA\n1,2\n", "row 2, column 'x' is missing; row 2, column 'y' is missing"),
        ("x,y\n1,2\n3\n", "row 3, column 'y' is missing"),
        ("x,y\n1,2\n3,4\n5,six\n", "row 4, column 'y' holds 'six'"),
        ("x,z,y\none,1,2\ntwo,3,4\n3,5,6\n", "row 2, column 'x' holds 'one'"),
        ("x,y\n1 mm,2\n3 mm,4\n", "row 2, column 'x' holds '1 mm'"),
        ("x,y\n1,2 mm\n3,4.5 mm\n", "unit: row 2, column 'y' holds '2 mm'.*classes=True"),
        ("x,y\n1,NA\n2,$20\n3,$35\n", "unit: row 3, column 'y'"),
        ("x,y\n1e999,2\n", "row 2, column 'x' holds '1e999'"),
        ("x,y\n1,cat\n2,dog\n3,\n", "row 4, column 'y' is missing"),
        ("x;y\n1.234;2\n", r"row 2, column 'x', '1.234' could be 1.234 or 1234"),
        ("x,y\n1,5,2\n3,4\n", "Row 2 has 3 cells, but the header has 2"),
        ("x,y,\n1,5,2\n", "Row 2 holds '2' in a column with no heading"),
        ("x,y\n1,2\nTotal,2\n", "Row 3 begins 'Total'"),
        ("x,y,y\n1,2,3\n", "2 columns are headed 'y'"),
        ("x,y\n1,cat\n2,Cat\n", "one class or two"),
        ("1,2\n3,4\n", "no header"),
        ("x,yy\n1,2\n", "Did you mean 'yy'"),
        ("x,y\n", "no samples"),
        ("\n", "empty"),
    ],
)
def test_faults_in_a_file_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        read_csv(text.encode(), "y")


@pytest.mark.parametrize("labels", [["1st", "2nd"], ["18-25", "26-40"], ["type 1", "type 2"]])
def test_labels_may_hold_digits(labels):
    assert read_csv("x,y\n1,{}\n2,{}".format(*labels).encode(), "y").classes == labels


def test_a_label_that_repeats_its_heading_is_not_taken_for_the_header():
    data = read_csv(b",x,y\n1,0.5,n\n2,0.7,y\n3,0.9,n\n", "y")
    assert (data.inputs, data.X.tolist()) == (["x"], [[0.5], [0.7], [0.9]])


def test_a_file_with_no_header_keeps_every_row():
    data = read_csv(b"1,0,\n0,1,\n2,5,\n", np.int64(-1))
    assert (data.X.tolist(), data.T.tolist()) == ([[1], [0], [2]], [[0], [1], [5]])
    with pytest.warns(UserWarning, match="taken as a sample.*target='1'"):
        assert read_csv(b"0,1\n1,3\n", -1).T.tolist() == [[1], [3]]
    assert read_csv(b"0,1\n1,3\n", "1").T.tolist() == [[3]]
    with pytest.raises(InputError, match=r"Row 1 holds only words.*by their headings"):
        read_csv(b"x,y\n1,3\n", -1)


def test_what_is_left_out_is_reported():
    content = b"x,who,y\n1,Al,2\n,Bo,3\n4,Cy,5\nSource: a book\n"
    with pytest.warns(UserWarning, match="Left out as words: 'who'"):
        data = read_csv(content, "y", missing="drop")
    assert data.X.tolist() == [[1], [4]]
    assert "missing cells: 1 row of the file (3)" in repr(data)
    assert "remarks: 1 row of the file (5)" in repr(data)


def test_options_choose_columns_and_settle_doubts():
    data = read_csv(b"a;b;c;d\n1.234;x;5;6\n", ["d", "c"], ["a"], decimal=",")
    assert (data.X.tolist(), data.T.tolist(), data.targets) == ([[1234]], [[6, 5]], ["d", "c"])
    assert read_csv(b"1,0\n2,1\n", -1, classes=True).T.tolist() == [[1, 0], [0, 1]]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"missing": "dropp"}, "Did you mean 'drop'"),
        ({"decimal": "comma"}, "decimal must be"),
        ({"delimiter": "tab"}, "one character"),
        ({"inputs": ["x", "y"]}, "other than the target"),
        ({"inputs": ["xx"]}, "Did you mean 'x'"),
        ({"inputs": [3]}, "no column 3"),
        ({"target": ["y", "z"]}, "must be the only target"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        read_csv(b"x,z,y\n1,2,cat\n3,4,dog\n", **{"target": "y", **options})


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        (["a", None, "b"], "row 1, column 0 is missing"),
        (["a", "a", "a"], "there are 1"),
        (np.eye(3), "one column"),
    ],
)
def test_faults_in_labels_are_named(labels, cause):
    with pytest.raises(InputError, match=cause):
        Data([1, 2, 3], labels, classes=True)


def test_a_dataframe_keeps_its_names():
    frame = pd.DataFrame({"<b>": [1, 2], "kind": ["b", "a"], "mass": [3.5, 4.5]})
    data = Data(frame, "kind")
    assert (data.inputs, data.classes) == (["<b>", "mass"], ["a", "b"])
    assert (data.X.tolist(), data.T.tolist()) == ([[1, 3.5], [2, 4.5]], [[0, 1], [1, 0]])
    assert "<b>" not in data._repr_html_()
    with pytest.raises(InputError, match="read_csv"):
        Data("birds.csv", "kind")


FRAME = pd.DataFrame({"a": [1.0, 2.0], "b": pd.array([3, None], dtype="Int64")}, index=[7, 9])


@pytest.mark.parametrize(
    ("X", "T", "cause"),
    [
        (FRAME, [1, 2], "row 9, column 'b' is missing"),
        (np.ones((2, 2)), FRAME["b"], "row 9, column 'b' is missing"),
        ([[1, 2], [3, "four"]], [1, 2], "row 1, column 1 holds 'four'"),
        ([[1, 2], [None, 4]], [1, 2], "row 1, column 0 is missing"),
        (np.ma.masked_equal([[1, 2], [3, 4]], 2), [1, 2], "row 0, column 1 is missing"),
        ([[1, 2], [3]], [1, 2], "row 1 has length 1"),
        (np.ones((5, 2)), np.ones(4), r"\(5, 2\).*\(4,\)"),
        (np.ones((0, 2)), [], r"\(0, 2\)"),
        ([[1j, 2]], [1], "real numbers"),
    ],
)
@pytest.mark.parametrize("take", [Data, Network([2, 1]).loss])
def test_faults_in_arrays_are_named(take, X, T, cause):
    with pytest.raises(InputError, match=cause):
        take(X, T)


def test_a_split_is_seeded_whole_and_keeps_the_shares_of_classes():
    data = Data(range(100), ["a"] * 80 + ["b"] * 20)
    kept, held = data.split(0.25, seed=1)
    assert sorted([*kept.X.flat, *held.X.flat]) == list(range(100))
    assert held.T.sum(axis=0).tolist() == [20, 5]
    assert held.X.tolist() == data.split(0.25, seed=1)[1].X.tolist()
    assert held.X.tolist() != data.split(0.25, seed=2)[1].X.tolist()


def test_standardising_follows_the_model_and_survives_a_constant_column():
    model = Data([[0, 0.1], [4, 0.1], [2, 0.1]], [1, 2, 3])
    scaled = Data([[6, 0.1]], [2]).standardised(like=model)
    assert_allclose(scaled.X, [[4 / np.sqrt(8 / 3), 0]], atol=1e-15)
    assert scaled.T.tolist() == [[0]]
    with pytest.raises(InputError, match=r"\(3, 2\).*\(2, 1\)"):
        model.standardised(like=Data([1, 2], [3, 4]))


def test_shipped_data():
    birds = penguins()
    assert birds.X[0].tolist() == [39.1, 18.7, 181, 3750]
    assert birds.T.sum(axis=0).tolist() == [151, 68, 123]
    assert len(penguins(target="sex")) == 333
    spots = sunspots(lags=12)
    assert (len(spots), 1712 + spots.T.argmax(), spots.T.max()) == (297, 1957, 190.2)
    with pytest.raises(InputError, match="lags"):
        lagged([1, 2], 2)
