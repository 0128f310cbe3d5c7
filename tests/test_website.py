"""`nnd site`: every notebook is there, every link leads somewhere, and no answer is given."""

import json
import re
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest
from typer.testing import CliRunner

from nnd_widgets import cli, lab

NOTEBOOKS = sorted(path for name in lab.FOLDERS for path in (lab.course() / name).glob("*.ipynb"))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.path, self.tags = path, []
        self.text = path.read_text(encoding="utf-8")
        self.feed(self.text)

    def handle_starttag(self, tag, attributes):
        self.tags.append({"tag": tag, **dict(attributes)})

    def of_class(self, name):
        return [tag for tag in self.tags if name in tag.get("class", "").split()]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    out = tmp_path_factory.mktemp("site")
    result = CliRunner().invoke(cli.app, ["site", "--out", str(out)])
    assert result.exit_code == 0, result.output
    return {path.resolve(): Page(path) for path in out.rglob("*.html")}, out.resolve()


def test_each_notebook_has_its_stills_and_its_download(site):
    pages, out = site
    assert len(NOTEBOOKS) > 10
    for notebook in NOTEBOOKS:
        page = pages[out / notebook.parent.name / f"{notebook.stem}.html"]
        (download,) = (tag for tag in page.of_class("download") if tag["tag"] == "a")
        assert (page.path.parent / download["href"]).read_bytes() == notebook.read_bytes()
        cells = json.loads(notebook.read_bytes())["cells"]
        shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
        panels = sum("application/vnd.jupyter.widget-view+json" in data for data in shown)
        assert len(page.of_class("nnd-still")) == panels
        assert "$$" not in page.text


def test_no_link_is_broken_and_nothing_is_loaded_from_elsewhere(site):
    pages, _ = site
    for page in pages.values():
        for tag in page.tags:
            address = urlsplit(tag.get("href") or tag.get("src") or "")
            if address.scheme:
                assert tag["tag"] == "a" or address.scheme == "data", (page.path, tag)
                continue
            target = page.path.parent / unquote(address.path) if address.path else page.path
            assert target.exists(), (page.path, tag)
            if address.fragment and tag["tag"] == "a":
                ids = {other.get("id") for other in pages[target.resolve()].tags}
                assert unquote(address.fragment) in ids, (page.path, tag)


def test_no_exercise_is_answered(site):
    pages, _ = site
    text = "".join(page.text for path, page in pages.items() if path.parent.name == "exercises")
    verdicts = re.findall(r"[A-Z]\d+\.\d+[\w.]*: (\w+)</span>\.</strong>", text)
    assert len(verdicts) > 100
    assert set(verdicts) == {"Unanswered"}


def test_a_folder_with_other_things_in_it_is_left_alone(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    result = CliRunner().invoke(cli.app, ["site", "--out", str(tmp_path)])
    assert result.exit_code == 2
    assert (tmp_path / "index.html").read_text() == "mine"
