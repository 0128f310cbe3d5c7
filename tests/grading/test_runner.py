"""The ways of running a notebook: what each keeps from the student, and how each stops."""

import ctypes
import json
import os
import socket
import subprocess
import sys
import time
from contextlib import closing, suppress

import psutil
import pytest

from nnd_widgets.grading.running import runner, sandbox
from nnd_widgets.grading.running.launchers import Launcher
from nnd_widgets.grading.running.runner import Limits

HOMEWORK = {"title": "Quiz", "exercises": ["E9.2.iv"]}
LIMITS = Limits(timeout=20, memory=300)
STRAY = "import time; time.sleep(999)"
UNDER_WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def run(launcher, *cells, timeout=LIMITS.timeout):
    limits = Limits(timeout, LIMITS.memory)
    return runner.run(launcher, ["import os, nnd_widgets as nnd", *cells], {}, limits)


def launcher_for(confinement):
    return closing(Launcher(confinement, HOMEWORK, LIMITS.bytes))


def errors(recording):
    return {number - 2: kind for number, kind, _ in recording.errors}


@pytest.fixture(scope="module", params=[True, False], ids=["forked", "one sandbox each"])
def sandboxed(request):
    confinement = sandbox.choose(fork=request.param)
    if not confinement.sandbox:
        pytest.skip(confinement.reason)
    with launcher_for(confinement) as launcher:
        yield launcher


def test_the_sandbox_hides_files_and_the_network(sandboxed, tmp_path, monkeypatch):
    secret = tmp_path / "solved.ipynb"
    secret.write_text("0.25", encoding="utf-8")
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        recording = run(
            sandboxed,
            f"open({str(secret)!r})",
            f"open({str(tmp_path / 'new')!r}, 'w')",
            f"import socket; socket.create_connection({server.getsockname()}, 1)",
            "assert all(os.statvfs(path).f_flag & os.ST_RDONLY for path in "
            "['/', '/dev', os.path.dirname(nnd.__file__), os.path.dirname(os.__file__)])",
            "open('mine.txt', 'w').write('scratch')",
        )
        with pytest.raises(BlockingIOError):
            server.accept()
    assert errors(recording) == {
        0: "FileNotFoundError",
        1: "FileNotFoundError",
        2: "ConnectionRefusedError",
    }
    assert list(tmp_path.iterdir()) == [secret]


def test_one_student_leaves_nothing_for_the_next(sandboxed):
    folders = "[os.getcwd(), os.path.expanduser('~'), os.environ['TMPDIR'], '/dev/shm']"
    first = run(
        sandboxed,
        f"for folder in {folders}: open(folder + '/left', 'w').close()",
        "nnd.left = os.environ['LEFT'] = 'x'; nnd.check('E9.2.iv', '0.31415')",
        "import subprocess; subprocess.Popen(['sleep', '987'], start_new_session=True)",
    )
    assert first.answers == {"E9.2.iv": {"answer": "0.31415"}}
    assert 2 not in errors(first)
    assert [p for p in psutil.Process().children(recursive=True) if is_sleeper(p)] == []
    second = run(
        sandboxed,
        f"assert not any(os.path.exists(folder + '/left') for folder in {folders})",
        "assert not hasattr(nnd, 'left') and 'LEFT' not in os.environ",
        "assert nnd.summary('E9.2.iv').feedback[0].status == 'unanswered'",
    )
    assert (second.errors, second.answers) == ([], {})


def is_sleeper(process):
    with suppress(psutil.Error):
        return process.cmdline() == ["sleep", "987"]


def test_the_portable_path_survives_a_loop_a_crash_and_a_hog(monkeypatch, tmp_path):
    """As on Windows, where only the keeper's watch limits memory: the hog lifts any other limit."""
    monkeypatch.setenv("INSTRUCTORS_PASSWORD", "secret")
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(sys, "platform", "darwin")
    confinement = sandbox.choose()
    monkeypatch.delattr(os, "fork", raising=False)
    assert (confinement.fork, confinement.sandbox) == (False, False)
    assert "There is no sandbox: it needs Linux" in str(confinement)
    as_on_windows = tmp_path / "windows"
    as_on_windows.mkdir()
    (as_on_windows / "sitecustomize.py").write_text(
        "import os, sys, psutil  # which needs resource on Linux alone\n"
        "sys.modules['resource'] = None\nvars(os).pop('fork', None)\n",
        encoding="utf-8",
    )
    monkeypatch.syspath_prepend(as_on_windows)
    with launcher_for(confinement) as launcher:
        recording = run(
            launcher,
            "assert 'INSTRUCTORS_PASSWORD' not in os.environ and not hasattr(os, 'fork')",
            "x = 0.25\nwhile True: pass",
            "os._exit(3)",
            "nnd.check('E9.2.iv', x)",
            timeout=2,
        )
        # Apart, since a busy machine can take longer than that timeout to fill so much memory.
        hog = run(launcher, "hog = b'x' * 700_000_000\nimport time; time.sleep(9)", "x = 1")
    assert errors(recording) == {1: "timeout", 2: "crash"}
    assert errors(hog) == {0: "memory"}
    assert recording.answers == {"E9.2.iv": {"answer": "0.25"}}
    assert list(tmp_path.glob("nnd-*")) == []


@on_linux
def test_a_notebook_that_never_ends_is_given_up_and_a_lost_server_replaced(monkeypatch):
    monkeypatch.setattr(runner, "TIMEOUTS_IN_ALL", 2)
    with launcher_for(sandbox.choose(sandbox=False)) as launcher:
        loops = ["while True: pass"] * 50
        endless = run(launcher, "nnd.check('E9.2.iv', 1)", *loops, timeout=0.5)
        launcher._server[0].kill()
        with suppress(runner.CouldNotStart):
            run(launcher, "pass")
        after = run(launcher, "nnd.check('E9.2.iv', 2)")
        drawing = run(launcher, "import sys; assert 'matplotlib.pyplot' in sys.modules")
    assert drawing.errors == []  # a notebook that draws is not charged for loading it
    assert "still running after 1 seconds" in endless.unfinished
    assert endless.answers == {"E9.2.iv": {"answer": "1"}}
    assert after.answers == {"E9.2.iv": {"answer": "2"}}


@on_linux
def test_waiting_for_a_core_is_not_charged_and_sleeping_is():
    """Among five rivals for one core, half a second's work takes three seconds."""
    core = min(os.sched_getaffinity(0))
    pin = f"import os, time; os.sched_setaffinity(0, {{{core}}})"
    work = "end = time.process_time() + 0.5\nwhile time.process_time() < end: pass"
    with launcher_for(sandbox.choose(sandbox=False)) as launcher:
        asleep = run(launcher, "import time; time.sleep(60)", timeout=0.3)
        spin = [sys.executable, "-c", f"{pin}\nwhile True: pass"]
        rivals = [subprocess.Popen(spin) for _ in range(5)]
        try:
            crowded = run(launcher, pin, work, timeout=1.5)
        finally:
            for rival in rivals:
                rival.kill()
                rival.wait()
    assert (errors(asleep), errors(crowded)) == ({0: "timeout"}, {})


def test_our_own_failure_is_never_a_zero(desk, monkeypatch):
    desk.write("class/a.ipynb", desk.answers())
    monkeypatch.syspath_prepend(desk.write("broken/sitecustomize.py", "raise SystemExit").parent)
    row = desk.grade("--no-sandbox")["a"]
    assert (row["status"], row["score"]) == ("review", "")
    assert "the grader could not run it" in desk.said
    assert "There is no sandbox: you turned it off" in desk.said


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.skipif(UNDER_WINE, reason="psutil cannot read another process's command there")
@pytest.mark.parametrize(
    "options", [[], ["--no-sandbox"], ["--no-sandbox", "--no-fork"]], ids=" ".join
)
def test_killed_half_way(desk, options):
    """It leaves no process and no broken file, and the next run does only what is left."""
    desk.write("class/a.ipynb", desk.answers())
    stuck = f"import subprocess, sys\nsubprocess.Popen([sys.executable, '-c', {STRAY!r}])\n9**9**9"
    desk.write("class/b.ipynb", desk.notebook(stuck))
    command = [sys.executable, "-c", "from nnd_widgets.cli import app; app()"]
    grader = psutil.Popen(
        [*command, *desk.grading(), "--jobs", "1", *options], stdout=subprocess.DEVNULL
    )
    deadline = time.monotonic() + 600
    try:
        while not any(map(is_stray, family := grader.children(recursive=True))):
            assert time.monotonic() < deadline and grader.poll() is None
            time.sleep(0.3)
    finally:
        grader.kill()
        grader.wait()
    while any(map(is_alive, family)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert [process for process in family if is_alive(process)] == []
    assert not (desk.out / "grades.csv").exists()
    assert [json.loads(path.read_bytes())["format"] for path in desk.out.glob("answers/*")] == [1]

    desk.write("class/b.ipynb", b"")
    assert desk.grade(*options)["a"]["score"] == "3"
    assert "1 had been run before" in desk.said


def is_stray(process):
    with suppress(psutil.Error):
        return process.cmdline()[-1:] == [STRAY]
