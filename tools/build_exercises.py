"""Rebuild the notebooks in exercises/ from the bank: python tools/build_exercises.py [PREFIX...]"""

import argparse
from pathlib import Path

import nbformat
from refresh import refresh

from nnd_widgets.bank.notebooks import course_notebook, course_notebooks

FOLDER = Path(__file__).parents[1] / "exercises"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prefixes", nargs="*", help="only the notebooks whose names begin so")
    prefixes = tuple(parser.parse_args().prefixes or [""])
    names = [name for name in course_notebooks() if name.startswith(prefixes)]
    if not names:
        parser.error(f"No notebook's name begins so. Choose from: {', '.join(course_notebooks())}.")
    for name in names:
        path = FOLDER / f"{name}.ipynb"
        path.write_text(nbformat.writes(course_notebook(name)), encoding="utf-8")
        refresh(path)
        print(f"{path.name}: {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()
