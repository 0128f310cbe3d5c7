"""The manual's examples run, and its links lead somewhere. .ci/manual.py runs its commands."""

import re
from pathlib import Path

import pytest
from jupyter_server.serverapp import ServerApp
from traitlets.config import Config

import nnd_widgets as nnd
from nnd_widgets.server import PromptConnection

ROOT = Path(__file__).parent.parent
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
NOT_OURS = {"jupyter_server_config.py", "nnd_widgets/course/"}  # the second is in a wheel alone


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for number, example in enumerate(examples(page), 1):
        exec(compile(example, f"{page.name}, example {number}", "exec"), names)


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)", re.sub(r"`[^`\n]*`", "", prose(page))):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or target.suffix != ".md" or anchor in anchors(target), link


def test_the_source_files_that_are_named_exist():
    folders = [Path(nnd.__file__).parent, *(ROOT / top for top in ("tests", "tools", "benchmarks"))]
    paths = [path.as_posix() for folder in folders for path in folder.rglob("*")]
    source = r"`([\w/]+\.(?:py|js|lark)|(?:nnd_widgets|tests|tools|bank)/[a-z0-9_/.]*)`"
    for page in PAGES:
        for name in re.findall(source, re.sub(r"^Write `.*?`", "", prose(page), flags=re.M)):
            ending = "/" + name.rstrip("/")
            assert name in NOT_OURS or any(path.endswith(ending) for path in paths), page.name


def test_the_line_for_a_hubs_settings_is_taken_by_the_server():
    (line,) = re.findall(r"c\.ServerApp\..*", (ROOT / "docs/instructors.md").read_text("utf-8"))
    exec(line, {"c": (settings := Config())})
    assert ServerApp(config=settings).kernel_websocket_connection_class is PromptConnection
