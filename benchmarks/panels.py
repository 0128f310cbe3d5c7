"""Drag the explorer's start in Chromium, beside `interact`, ipympl and a widget that only echoes.

Run it as `python benchmarks/panels.py`, on a quiet machine. All four are in one notebook, on one
server started by `nnd lab`. Each gets 60 moves a second. At every frame of the page the start is
read back from the picture itself, so only what is painted counts. A picture's delay is the age
of the move that it shows. It fails if a target is missed.
"""

import runpy
import shutil
import sys
from dataclasses import astuple, dataclass
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
CELLS = {
    "explorer": "peers.explorer()",
    "interact": "peers.interact()",
    "ipympl": "peers.ipympl()",
    "echo": "peers.echo(open('panel_echo.js', encoding='utf-8').read())",
}
READY = {"explorer": ".nnd-plot", "interact": "img", "ipympl": "canvas", "echo": ".echo"}
# The least ratio of pictures a second, and the greatest ratio of delays.
TARGETS = {"interact": (1, 1 / 5), "ipympl": (3, 1 / 2), "echo": (0.8, np.inf)}
PLACES = np.round(np.linspace(-1.8, 1.8, 181), 2)
MOVES_A_SECOND = 60
ROUNDS = 3
REST = 1.0  # Seconds for which the page is watched after the last move.
MOST_LATE_PICTURES = 3  # One on its way to the screen, one being computed, and the last value.


@dataclass
class Sweep:
    """What came of one drag across the window. Times are in seconds."""

    pictures_a_second: float
    delay: float
    late_pictures: float
    settled: float  # After the last move. It is infinite if the last value never showed.


def summarise(frames: list[list[float]], places: np.ndarray) -> Sweep:
    times, shown = np.transpose(frames)
    moves = np.abs(shown[:, None] - places).argmin(axis=1)
    new = np.flatnonzero(np.diff(moves)) + 1
    times, moves = times[new], moves[new]
    duration = (len(places) - 1) / MOVES_A_SECOND
    during = times <= duration
    delays = times - moves / MOVES_A_SECOND
    arrived = len(moves) > 0 and moves[-1] == len(places) - 1
    settled = times[-1] - duration if arrived else np.inf
    return Sweep(during.sum() / duration, np.median(delays), (~during).sum(), settled)


def sweep(notebook, kind: str, places: np.ndarray) -> Sweep:
    cell = notebook.page.locator(".jp-CodeCell").nth(1 + list(CELLS).index(kind))
    cell.locator(READY[kind]).first.scroll_into_view_if_needed()
    if kind == "explorer":
        panel = notebook.panel()
        notebook.page.mouse.move(*notebook.pixel(panel, [places[0], 0]))
        notebook.page.mouse.down()
    script = (HERE / "panel_sweep.js").read_text(encoding="utf-8")
    frames = cell.evaluate(script, {"kind": kind, "places": places.tolist(), "rest": REST})
    if kind == "explorer":
        notebook.page.mouse.up()
        notebook.settle(panel)
    return summarise(frames, places)


def measure(lab) -> dict[str, list[Sweep]]:
    for name in ("panel_peers.py", "panel_echo.js"):
        shutil.copy(HERE / name, lab.folder)
    sweeps: dict[str, list[Sweep]] = {kind: [] for kind in CELLS}
    with lab.open(lab.write("import panel_peers as peers", *CELLS.values())) as notebook:
        for turn in range(ROUNDS):
            for kind in CELLS:
                sweeps[kind].append(sweep(notebook, kind, PLACES[::-1] if turn % 2 else PLACES))
    return sweeps


def report(sweeps: dict[str, list[Sweep]]) -> bool:
    middle = {
        kind: Sweep(*np.median([astuple(each) for each in rounds], axis=0))
        for kind, rounds in sweeps.items()
    }
    print(f"Medians of {ROUNDS} drags  pictures/s  delay ms  pictures after  settled in ms")
    for kind, s in middle.items():
        during = f"{s.pictures_a_second:12.1f}{1000 * s.delay:10.0f}"
        print(f"{kind:18}{during}{s.late_pictures:16.0f}{1000 * s.settled:15.0f}")

    ours, verdicts = middle["explorer"], {}
    for kind, (least, most) in TARGETS.items():
        rate = ours.pictures_a_second / middle[kind].pictures_a_second
        verdicts[f"{rate:.2f} times the pictures of {kind} (at least {least})"] = rate >= least
        if most < np.inf:
            delay = ours.delay / middle[kind].delay
            verdicts[f"{delay:.2f} times the delay of {kind} (at most {most})"] = delay <= most
    verdicts["every drag settles on its last value, with no backlog"] = all(
        s.settled < REST and s.late_pictures <= MOST_LATE_PICTURES for s in sweeps["explorer"]
    )
    for claim, met in verdicts.items():
        print(f"{'met' if met else 'MISSED':7}{claim}")
    return all(verdicts.values())


def main() -> None:
    harness = runpy.run_path(str(HERE.parent / "tools" / "harness.py"))
    with harness["running_lab"]() as lab:
        sweeps = measure(lab)
    sys.exit(0 if report(sweeps) else "A target was missed.")


if __name__ == "__main__":
    main()
