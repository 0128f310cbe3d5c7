"""Record what the kit now offers in tests/released.txt, which later releases are held to.

Run it as `python tools/record_release.py`. It only adds to the record, and adds a member of a class
only if the manual or a chapter shows it. With `--check` it changes nothing, and fails if something
is not recorded yet.
"""

import ast
import dataclasses
import inspect
import pkgutil
import re
import runpy
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import nbformat
import typer

import nnd_widgets as nnd
from nnd_widgets import cli

ROOT = Path(__file__).parents[1]
RECORD = ROOT / "tests" / "released.txt"
PACKAGES = [
    "solvers",
    "symbolic",
    "book",
    "networks",
    "panels",
    "scenes",
    "bank",
    "checking",
    "grading",
]

# From an entry, such as "name nnd_widgets.minimize" or "exercise E9.2", to its arguments or parts.
Offer = dict[str, list[str]]


def arguments(function: Callable) -> list[str]:
    """Its arguments as a call may give them: `x`, then `rate=` with a default, `*` and `**`."""
    found = []
    for argument in inspect.signature(function).parameters.values():
        if argument.kind in (argument.VAR_POSITIONAL, argument.KEYWORD_ONLY) and "*" not in found:
            found.append("*")
        if argument.kind is argument.VAR_KEYWORD:
            found.append("**")
        elif argument.kind is not argument.VAR_POSITIONAL and argument.name != "self":
            found.append(argument.name + "=" * (argument.default is not argument.empty))
    return found


def with_members(name: str, thing: Any) -> Iterator[tuple[str, list[str]]]:
    ours = [kind for kind in getattr(thing, "__mro__", ()) if "nnd_widgets" in kind.__module__]
    builds = any("__init__" in vars(kind) or "__new__" in vars(kind) for kind in ours)
    yield f"name {name}", arguments(thing) if builds or inspect.isfunction(thing) else []
    members = {member for kind in ours for member in vars(kind)}
    if dataclasses.is_dataclass(thing):
        members |= {field.name for field in dataclasses.fields(thing)}
    for member in sorted(member for member in members if not member.startswith("_")):
        value = getattr(thing, member, None)
        is_function = inspect.isfunction(value) or inspect.ismethod(value)
        yield f"name {name}.{member}", arguments(value) if is_function else []


def manual() -> str:
    return "\n".join(p.read_text("utf-8") for p in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


def shown_code() -> Iterator[ast.AST]:
    """Every piece of the code in the manual and the chapters, which readers copy."""
    code = re.findall(r"```python\n(.*?)```", manual(), re.S)
    for path in ROOT.glob("chapters/*.ipynb"):
        code += [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    return (node for block in code for node in ast.walk(ast.parse(block)))


def shown_members() -> set[str]:
    """The names after a dot in that code, and those that the manual writes as `a.b` or `b`."""
    used = {node.attr for node in shown_code() if isinstance(node, ast.Attribute)}
    return used | set(re.findall(r"`[\w.]*?(\w+)[`(]", manual()))


def shown_names() -> Iterator[str]:
    for node in shown_code():
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("nnd_widgets"):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def released_names() -> Iterator[str]:
    """Those in the record that a module still has, even if no example shows them any more."""
    for entry in recorded():
        module, _, last = entry.removeprefix("name ").rpartition(".")
        with suppress(ImportError, ValueError):
            if entry.startswith("name ") and hasattr(import_module(module), last):
                yield f"{module}.{last}"


def commands(name: str, command: Any) -> Iterator[tuple[str, list[str]]]:
    yield f"command {name}", [flag for option in command.params for flag in option.opts]
    for word, part in getattr(command, "commands", {}).items():
        yield from commands(f"{name}.{word}", part)


def offered() -> Offer:
    modules = [nnd, *(import_module(f"nnd_widgets.{package}") for package in PACKAGES)]
    names = {f"{module.__name__}.{name}" for module in modules for name in module.__all__}
    offer = dict(commands("nnd", typer.main.get_command(cli.app)))
    for name in names | set(shown_names()) | set(released_names()):
        module, _, last = name.rpartition(".")
        offer.update(with_members(name, pkgutil.resolve_name(f"{module}:{last}")))
    offer |= {f"method {name}": arguments(method) for name, method in nnd.methods.items()}
    offer |= {f"exercise {id}": list(nnd.bank.exercise(id).ids) for id in nnd.bank.exercise_ids()}
    return offer | {f"problem {type}": [] for type in nnd.bank.problem_types()}


def recorded() -> Offer:
    lines = (line.partition(":") for line in RECORD.read_text("utf-8").splitlines())
    return {entry: words.split() for entry, _, words in lines}


def worth_recording(now: Offer, then: Offer) -> Offer:
    """All that is recorded already, and what is new, less the members that no reader is shown."""
    shown = shown_members()

    def is_hidden_member(entry: str) -> bool:
        owner, _, member = entry.rpartition(".")
        return entry.startswith("name ") and owner in now and member not in shown

    return {entry: now[entry] for entry in now if entry in then or not is_hidden_member(entry)}


def broken(entry: str, then: list[str], now: list[str] | None) -> bool:
    """Whether something written against an entry as it was then could fail now."""
    if now is None or entry.startswith("exercise"):  # a stored homework keeps its total
        return now != then
    if entry.startswith("command"):
        return not set(then) <= set(now)
    in_order = [word.rstrip("=") for word in " ".join(then).partition("*")[0].split()]
    moved = in_order != [word.rstrip("=") for word in now[: len(in_order)]]
    lost = any(word not in now and word + "=" not in now for word in then if word != "*")
    demanded = any(word not in then and word[-1] not in "=*" for word in now)
    return moved or lost or demanded


def main() -> None:
    then, now = recorded(), offered()
    if breaks := [entry for entry in then if broken(entry, then[entry], now.get(entry))]:
        sys.exit("These were released, and must keep working: " + ", ".join(breaks))
    now = worth_recording(now, then)
    new = sorted(entry for entry in now if now[entry] != then.get(entry))
    if new and "--check" in sys.argv:
        sys.exit("Run `python tools/record_release.py` to record: " + ", ".join(new))
    if new:
        runpy.run_path(str(ROOT / "tools" / "record_answers.py"))["add_new"]()
        lines = (" ".join([f"{entry}:", *now[entry]]) for entry in sorted(now))
        RECORD.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
