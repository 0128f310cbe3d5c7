"""Time a hundred fixed-rate steps on a typed function, beside release 0.2.0, recording included.

Run it as `python benchmarks/steps.py`, in a clone that has the history. The two releases take
turns, each in a process of its own, and the least processor time counts.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from cards import ROOT, lay_out

MOST = 0.5
TIMING = """
import time, timeit
import nnd_widgets as nnd
for text in ["x1^2 + 25x2^2", "100(x2 - x1^2)^2 + (1 - x1)^2", "exp(x1/3) + x1^2 + sin(x2)^2"]:
    F = nnd.Function(text)
    run = lambda: nnd.minimize(F, [-1.2, 1], rate=0.001, steps=100)
    assert run().steps == 100
    print(min(timeit.repeat(run, timer=time.process_time, number=10, repeat=20)) / 10)
"""


def seconds(folder: Path) -> list[float]:
    printed = subprocess.check_output([sys.executable, "-c", TIMING], cwd=folder)
    return [float(word) for word in printed.split()]


with tempfile.TemporaryDirectory() as scratch:
    lay_out(Path(scratch))
    then, now = np.min([[seconds(Path(scratch, "old")), seconds(ROOT)] for _ in range(3)], axis=0)
print(f"{1e3 * now.mean():.2f} ms against {1e3 * then.mean():.2f} ms: {(now / then).round(2)}")
sys.exit(0 if (now / then).mean() <= MOST else "A target was missed.")
