"""What a reader has changed in a panel, as plain data that the page keeps in the cell's metadata.

A record is {"code": a digest, "settings": those that differ from the author's}. It comes from a
file, so each value goes through its setting's reader, as typed text does, and none is run.
"""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from hashlib import blake2b
from typing import TYPE_CHECKING, Any

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.panels.live.cell import Cell
from nnd_widgets.solvers.options import DRIVER_KEYWORDS
from nnd_widgets.symbolic import Function

if TYPE_CHECKING:
    from nnd_widgets.panels.panel import Panel

KEY = "nnd_panels"  # In the cell's metadata: a record for each panel, by its place in the cell.
_LONGEST = 200_000  # characters
_PASSES = 3


class Memory:
    """The author's settings, which are a panel's when it is shown, and the reader's changes."""

    def __init__(self, panel: "Panel", cell: Cell | None, place: int) -> None:
        self.panel, self.cell, self.place = panel, cell, str(place)
        self.changes: dict[str, Any] = {}
        self.still_is_old = False
        self._authors = {name: panel.get(name) for name in panel.remembered()}
        self._authors["zoom"] = dict(panel.zoom)
        self._objects: list[Any] = []  # The author's that JSON cannot hold, such as a method.
        self._limits: list[tuple[str, Any]] = []  # The author's `steps` and the like, in options.
        self._written = {n: self._write(v, authors=True) for n, v in self._authors.items()}
        # The settings count too, since an earlier cell may have changed the function.
        given = [self._written[name] for name in sorted(panel.chosen_settings())]
        code = json.dumps([cell and cell.source.strip(), given], sort_keys=True)
        self._code = blake2b(code.encode(), digest_size=8).hexdigest()

    def for_page(self) -> dict[str, Any]:
        """What the page is to keep, and where."""
        record = {"code": self._code, "settings": self.changes} if self.changes else None
        where = {"cell": self.cell and self.cell.id, "key": KEY, "place": self.place}
        return {**where, "record": record, "still_is_old": self.still_is_old}

    def note(self) -> None:
        """Take the panel's present settings as the reader's."""
        now = self._write({name: self.panel.get(name) for name in self._authors})
        changes = {name: value for name, value in now.items() if value != self._written[name]}
        self.still_is_old |= changes != self.changes
        self.changes = changes

    def recall(self) -> None:
        """Put back what the cell's metadata holds, unless the code has changed since."""
        records = self.cell.metadata.get(KEY) if self.cell else None
        record = records.get(self.place) if isinstance(records, dict) else None
        if not isinstance(record, dict) or record.get("code") != self._code:
            return
        self.panel.act(lambda: self._apply(self._read_settings(record.get("settings"))))
        if why := self.panel.error:
            self.panel.act(self.start_over)
            self.panel.error = f"Your saved settings could not be used. {why}"
            self.panel.paint()

    def start_over(self) -> None:
        """Go back to the author's settings."""
        self.panel.playing = False
        self.panel.bar.mistakes.clear()
        self._apply({})

    def _apply(self, changes: dict[str, Any]) -> None:
        """One setting may reset another, or fit only once another is set, so go round again."""
        wanted = self._authors | changes
        expected = self._write(wanted)

        def put(name: str) -> None:
            if self._now(name) != expected.get(name):
                self.panel.put(name, wanted[name])
                expected[name] = self._now(name)  # Its reader may have tidied it.

        for name in [*wanted] * _PASSES:
            with suppress(InputError):
                put(name)
        for name in wanted:
            put(name)

    def _now(self, name: str) -> Any:
        return self._write({name: self.panel.get(name)}).get(name)

    def _write(self, value: Any, authors: bool = False) -> Any:
        """A value as JSON can hold it. In a dictionary, any that cannot be written is left out."""
        value = value.item() if isinstance(value, np.generic) else value
        is_finite = isinstance(value, float) and math.isfinite(value)
        if value is None or is_finite or isinstance(value, int | str):
            return value
        if isinstance(value, list | tuple):
            return [self._write(each, authors) for each in value]
        if isinstance(value, Mapping):
            written = {}
            for name, each in value.items():
                with suppress(LookupError):
                    written[str(name)] = self._write(each, authors)
            if authors:
                self._limits += [pair for pair in written.items() if pair[0] in DRIVER_KEYWORDS]
            return written
        if authors:
            self._objects.append(value)
        text = getattr(value, "text", None)
        for index, each in enumerate(self._objects):
            if each is value:
                return {"$authors": index, "text": text}
        if not isinstance(text, str):
            raise LookupError(value)
        if isinstance(value, Function):
            return {"$formula": text, "variables": list(value.variables)}
        return text

    def _read_settings(self, saved: Any) -> dict[str, Any]:
        if not isinstance(saved, dict) or len(json.dumps(saved)) > _LONGEST:
            raise InputError("They are not in the form in which a panel writes them.")
        return {name: self._read(saved[name]) for name in self._authors if name in saved}

    def _read(self, saved: Any) -> Any:
        if isinstance(saved, list):
            return [self._read(each) for each in saved]
        if not isinstance(saved, dict):
            return saved
        if "$authors" in saved:
            return self._objects[saved["$authors"]]
        if "$formula" in saved:
            return Function(str(saved["$formula"]), list(map(str, saved["variables"])))
        for name in saved.keys() & DRIVER_KEYWORDS:
            if (name, saved[name]) not in self._limits:  # No control could have set it.
                raise InputError(f"Only the cell's code can give a method its `{name}`.")
        return {name: self._read(each) for name, each in saved.items()}
