"""The sandbox on systems with an old bubblewrap, a blocked one or none."""

import os
import shutil
import subprocess
import sys
from contextlib import closing

import pytest

from nnd_widgets.grading.running import runner, sandbox
from nnd_widgets.grading.running.launchers import Launcher

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


@pytest.fixture
def bwrap(tmp_path, monkeypatch):
    """Puts a script in the place of bubblewrap."""
    folder = tmp_path / "bin"
    folder.mkdir()

    def install(script):
        monkeypatch.setenv("PATH", str(folder))
        if script:
            (folder / "bwrap").write_text(f"#!/bin/sh\n{script}\n", encoding="utf-8")
            (folder / "bwrap").chmod(0o755)

    return install


@pytest.mark.parametrize("fork", [True, False])
def test_bubblewrap_0_6_starts_and_files_cannot_fill_the_memory(bwrap, fork):
    if not sandbox.choose().sandbox:
        pytest.skip("no sandbox works here")
    newer = "*--size*|*--disable-userns*|*--argv0*|*overlay*|*--bind-fd*"
    bwrap(f'case "$*" in {newer}) exit 1;; esac\nexec {shutil.which("bwrap")} "$@"')
    confinement = sandbox.choose(fork=fork)
    assert confinement.sandbox
    limits = runner.Limits(timeout=30, memory=100)
    hoard = "for n in range(100): open(f'{n}.bin', 'wb').write(bytes(10**7))"
    cells = [hoard, "import nnd_widgets as nnd; nnd.check('E9.2.iv', 1)"]
    homework = {"title": "Quiz", "exercises": ["E9.2.iv"]}
    with closing(Launcher(confinement, homework, limits.bytes)) as launcher:
        recording = runner.run(launcher, cells, {}, limits)
    assert [error[:2] for error in recording.errors] == [[1, "OSError" if fork else "memory"]]
    assert recording.answers == {"E9.2.iv": {"answer": "1"}}


@pytest.mark.parametrize(
    ("last_words", "cure"),
    [
        ("", "apt install bubblewrap"),
        ("bwrap: setting up uid map: Permission denied", "apparmor_restrict_unprivileged_userns=0"),
        ("bwrap: loopback: Failed RTM_NEWADDR: Operation not permitted", "AppArmor"),
        ("bwrap: Creating new namespace failed: Operation not permitted", "container"),
    ],
)
def test_the_cause_and_the_cure_are_named(bwrap, last_words, cure):
    bwrap(last_words and f"echo '{last_words}' >&2; exit 1")
    said = str(sandbox.choose())
    assert said.startswith("There is no sandbox")
    assert (last_words or "not installed") in said and cure in said


@pytest.mark.parametrize(
    ("typed", "options", "runs"),
    [("\n", [], False), ("y\n", [], True), ("", ["--no-sandbox"], True)],
)
def test_at_a_terminal_it_asks_first(desk, bwrap, tmp_path, typed, options, runs):
    trace = tmp_path / "ran"
    desk.write("class/a.ipynb", desk.notebook(f"open({str(trace)!r}, 'w')"))
    bwrap("")
    keyboard, terminal = os.openpty()
    os.write(keyboard, typed.encode())
    command = [sys.executable, "-c", "from nnd_widgets.cli import app; app()", *desk.grading()]
    done = subprocess.run([*command, *options], stdin=terminal, capture_output=True, timeout=300)
    os.close(keyboard)
    os.close(terminal)
    assert (b"without a sandbox?" in done.stdout) == bool(typed)
    assert (done.returncode, trace.exists(), desk.out.exists()) == (0 if runs else 2, runs, runs)
