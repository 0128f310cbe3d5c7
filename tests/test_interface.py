"""The public surface is what docs/interface.md lists, and each name has an example."""

import re
from importlib import import_module
from pathlib import Path
from types import GenericAlias

import pytest

PAGE = (Path(__file__).parent.parent / "docs" / "interface.md").read_text(encoding="utf-8")
RELEASED = Path(__file__).with_name("released.txt").read_text(encoding="utf-8")


def documented():
    table = PAGE.partition("## Names")[2].partition("## Commands")[0]
    names, module = {}, None
    for home, listed in re.findall(r"^\|([^|]*)\|([^|]*`[^|]*)\|", table, re.M):
        module = re.sub(r"^nnd\b", "nnd_widgets", home.strip(" `")) or module
        names.setdefault(module, set()).update(re.findall(r"`(\w+)`", listed))
    return names


@pytest.mark.parametrize("module", documented())
def test_the_manual_lists_the_public_names(module):
    public, top = set(import_module(module).__all__), documented()["nnd_widgets"]
    if module == "nnd_widgets.panels":  # a panel is listed once it is released
        public = {name for name in public if not name.islower() or f"{module}.{name}:" in RELEASED}
    assert documented()[module] <= public <= documented()[module] | top


@pytest.mark.parametrize("module", documented())
def test_each_public_name_that_can_have_a_docstring_has_an_example(module):
    things = {name: getattr(import_module(module), name) for name in documented()[module]}
    written = {n: t for n, t in things.items() if not isinstance(t, dict | GenericAlias)}
    assert [name for name, thing in written.items() if ">>>" not in (thing.__doc__ or "")] == []
