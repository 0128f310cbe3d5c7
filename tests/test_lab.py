"""`nnd lab` never costs a student her work."""

import pytest
from typer.testing import CliRunner

from nnd_widgets import cli, lab

NAME = "chapters/one.ipynb"


@pytest.fixture
def hand_out(tmp_path):
    """Installs a release whose one notebook has the given text, and gives the notebooks there."""
    source = tmp_path / "release"
    (source / "chapters").mkdir(parents=True)

    def install(text):
        (source / NAME).write_text(text)
        lab.install(tmp_path / "hers", source)
        return {path.name: path.read_text() for path in (tmp_path / "hers/chapters").iterdir()}

    return install


@pytest.fixture
def launched(monkeypatch, tmp_path):
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(lab, "launch", lambda folder, rest: calls.append((str(folder), rest)))
    return calls


def test_an_untouched_notebook_is_upgraded(hand_out):
    assert hand_out("first") == {"one.ipynb": "first"}
    assert hand_out("second") == {"one.ipynb": "second"}


def test_a_changed_notebook_is_kept_and_new_editions_go_beside_it(hand_out, tmp_path):
    hand_out("first")
    (tmp_path / "hers" / NAME).write_text("mine")
    assert hand_out("first") == {"one.ipynb": "mine"}
    assert (
        hand_out("second")
        == hand_out("second")
        == {
            "one.ipynb": "mine",
            "one-new.ipynb": "second",
        }
    )
    (tmp_path / "hers/chapters/one-new.ipynb").write_text("mine too")
    assert hand_out("third") == {
        "one.ipynb": "mine",
        "one-new.ipynb": "mine too",
        "one-new-2.ipynb": "third",
    }


@pytest.mark.parametrize("ledger", ["", "[]", '{"files": 3}'])
def test_a_damaged_ledger_overwrites_nothing(hand_out, tmp_path, ledger):
    hand_out("first")
    (tmp_path / "hers" / NAME).write_text("mine")
    (tmp_path / "hers" / lab.LEDGER).write_text(ledger)
    assert hand_out("second")["one.ipynb"] == "mine"


def test_a_deleted_notebook_comes_back(hand_out, tmp_path):
    hand_out("first")
    (tmp_path / "hers" / NAME).unlink()
    assert hand_out("first") == {"one.ipynb": "first"}


@pytest.mark.parametrize(
    ("arguments", "folder", "rest"),
    [
        ([], "nnd-course", []),
        (["my course"], "my course", []),
        (["--", "--port", "9999"], "nnd-course", ["--port", "9999"]),
        (["here", "--", "--no-browser"], "here", ["--no-browser"]),
    ],
)
def test_the_command_copies_the_course_and_opens_it(launched, tmp_path, arguments, folder, rest):
    assert CliRunner().invoke(cli.app, ["lab", *arguments]).exit_code == 0
    assert launched == [(folder, rest)]
    assert (tmp_path / folder / lab.START_PAGE).is_file()


def test_inside_the_course_no_second_copy_is_made(launched, tmp_path):
    lab.install(tmp_path)
    CliRunner().invoke(cli.app, ["lab"])
    assert launched == [(".", [])]


def test_a_folder_that_cannot_be_made_gets_a_message(launched, tmp_path):
    (tmp_path / "taken").write_text("a file")
    result = CliRunner().invoke(cli.app, ["lab", "taken"])
    assert (result.exit_code, launched) == (2, [])
    assert "Name another folder" in result.output
