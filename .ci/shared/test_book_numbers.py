"""The package's copy of the book's numbers is whole and unchanged."""

import json
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


def test_book_json_matches_its_source():
    source = load(ROOT.parent / "shared" / "textbook_numbers.json")["numbers"]
    ours = load(ROOT / "nnd_widgets" / "book" / "entries.json")
    assert {
        name: (entry["printed"], entry.get("value"), "why" not in entry)
        for name, entry in ours.items()
    } == {entry["id"]: (entry["printed"], entry["value"], entry["agrees"]) for entry in source}
