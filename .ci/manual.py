"""Run every shell command in the manual, word for word, in a clone that may be changed.

Run it from the top of the clone, in a new virtual environment. It takes pages to try, or tries
them all. A benchmark that runs to its end passes, even if it reports a missed target.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from serving import keep_jupyter_in, see_the_start_page

PROGRAMS = r"(python3?|pip|pytest|nnd|nbgrader|jupyter|conda|git|source|sudo) "
MISSED = "A target was missed.\n"
# What is not run here, and why.
LEFT_OUT = {
    r"nnd (assign|grade|export|sample|mark|site)( --\w+)?": "it only names a command",
    r"nnd (list|lab) \[.*": "it only names a command",
    r"nbgrader autograde": "benchmarks/grading.py runs it",
    r"python3 -m venv .* pytest .*": "`.ci/release newest` runs it",
    r"\.ci/(run|release)\b.*": "it is the check itself",
    r"python benchmarks/nist.py DATA.json": ".ci/run runs it, where NIST's data is at hand",
    r"nnd mark marks": "it waits for a person; tests/browser opens its page",
    r"sudo sysctl .*": "it changes the machine",
    r"jupyter nbconvert .* NOTEBOOK": "it only names a command",
    r"python benchmarks/(cutest|live_site).py.*": "it needs more than the extra dev",
    r"sudo apt install bubblewrap": ".ci/run installs it",
}


def commands(page: Path) -> Iterator[str]:
    """The lines of the page's shell blocks, and the commands in its sentences, in order."""
    text = page.read_text(encoding="utf-8")
    for kind, block, span in re.findall(r"```(\w*)\n(.*?)```|`([^`\n]+)`", text, re.S):
        if kind == "sh":
            yield from (line.partition(" #")[0].rstrip() for line in block.splitlines())
        elif re.match(PROGRAMS, span):
            yield span


def run(command: str, folder: Path) -> bool:
    if re.search(r"\bnnd lab\b", command):
        see_the_start_page(command, folder)
        return True
    done = subprocess.run(["bash", "-c", command], cwd=folder, stderr=subprocess.PIPE, text=True)
    print(done.stderr, end="", flush=True)
    return done.returncode == 0 or done.stderr.endswith(MISSED)


def failures(pages: list[Path]) -> Iterator[str]:
    said = set()
    for page in pages:
        folder = Path()
        for command in commands(page):
            reasons = [why for pattern, why in LEFT_OUT.items() if re.fullmatch(pattern, command)]
            if reasons:
                print(f"-- {page}: not run, as {reasons[0]}: {command}", flush=True)
            elif command.startswith("cd "):
                folder /= command.removeprefix("cd ")
            elif command not in said:
                print(f"-- {page}: {command}", flush=True)
                said.add(command)
                if not run(command, folder):
                    yield f"{page}: {command}"


def main() -> None:
    # CONTRIBUTING.md comes first, since its first command installs what the other pages use.
    every = [Path("CONTRIBUTING.md"), Path("README.md"), *sorted(Path("docs").glob("*.md"))]
    with tempfile.TemporaryDirectory() as scratch:
        keep_jupyter_in(Path(scratch))
        if failed := list(failures([*map(Path, sys.argv[1:])] or every)):
            sys.exit("\n".join(["These commands failed:", *failed]))


if __name__ == "__main__":
    main()
