"""`nnd list`: browsing the bank, searching it, and copying a document out of it."""

import re
import tomllib

import pytest
from typer.testing import CliRunner

from nnd_widgets import bank
from nnd_widgets.bank import catalogue
from nnd_widgets.cli import app

DOCUMENTS = [id for id in bank.exercise_ids() if catalogue.file_of(id).suffix == ".toml"]


def nnd_list(*arguments, exit_code=0, charset="utf-8"):
    result = CliRunner(charset=charset).invoke(app, ["list", *arguments])
    assert result.exit_code == exit_code, result.output
    return result


def listed(*arguments):
    return re.findall(r"^  (\S+)", nnd_list(*arguments).output, re.MULTILINE)


def test_everything_is_listed_once():
    assert sorted(listed()) == sorted([*bank.exercise_ids(), *bank.problem_types()])


def test_a_series_is_listed_in_order():
    assert listed("e9") == [f"E9.{number}" for number in range(1, 13)]


def test_a_search_needs_every_word_in_any_case():
    found = listed("--search", "gauss newton")
    assert {"C11.1", "C11.3", "C11.7"} <= set(found) and "E9.6" not in found
    assert listed("--search", "BY HAND Gauss-Newton jacobian three") == ["C11.1"]
    assert "No exercise" in nnd_list("--search", "(zebra").output


def test_an_exercise_is_shown_with_its_parts_and_without_its_solutions():
    text = nnd_list("e9.1").output
    assert all(id in text for id in bank.exercise("E9.1").ids) and "E9.10" not in text
    assert not any(part.solution in text for part in bank.exercise("E9.1").parts)
    assert re.findall(r"\*\*(\S+)\*\*", nnd_list("E9.2.iii").output) == [
        "E9.2.iii.x1",
        "E9.2.iii.x2",
    ]
    assert "function, start, rate" in nnd_list("fixed_rate").output


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["E9.21"], "Did you mean"),
        (["E9.2.vii"], "Did you mean"),
        (["--source"], "one exercise"),
        (["E9", "--source"], "one exercise"),
    ],
)
def test_what_cannot_be_listed_is_refused(arguments, advice):
    assert advice in nnd_list(*arguments, exit_code=2).output


@pytest.mark.parametrize("id", DOCUMENTS)
def test_a_printed_document_is_the_same_question_in_an_assignment_file(id):
    printed = nnd_list(id, "--source", charset="cp1252").stdout_bytes.decode("utf-8")
    own = tomllib.loads(catalogue.file_of(id).read_text(encoding="utf-8"))
    own = {key: value for key, value in own.items() if key not in ("notebook", "place")}
    assert tomllib.loads(printed) == {"problems": {"Q1": {"type": "question", **own}}}


def test_an_exercise_in_python_is_printed_as_it_is():
    assert "def build(" in nnd_list("E9.2", "--source").output
