"""`nnd site --live`, as far as it goes without a browser: downloads, wheels and handouts."""

import hashlib
import json
import re
import subprocess
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from typer.testing import CliRunner

from nnd_widgets import InputError, cli
from nnd_widgets.website import live, runtime

THEIRS = ["micropip", "jedi", "ipython", "traitlets", "numpy", "sympy", "mpmath", "contourpy"]
THEIRS += ["matplotlib", "pillow", "charset-normalizer", "scipy"]


def distribution():
    """Files in the shape of Pyodide's, with nothing in them that could run."""
    files = {name: name.encode() * 50 for name in runtime.CORE}
    packages = {}
    for name in THEIRS:
        content = files[f"{name}-1-py3-none-any.whl"] = name.encode() * 50
        packages[name] = {
            "file_name": f"{name}-1-py3-none-any.whl",
            "sha256": hashlib.sha256(content).hexdigest(),
            "depends": ["mpmath"] if name == "sympy" else [],
        }
    lock = {"info": {"python": "3.14.2"}, "packages": packages}
    return files | {runtime.LOCK: json.dumps(lock).encode()}


@pytest.fixture
def host(tmp_path, monkeypatch):
    """A stand-in for the official host. It sends half of the file named by `cut`."""
    monkeypatch.setattr("pooch.os_cache", lambda _: tmp_path / "cache")
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            name = self.path[1:]
            server.asked.append(name)
            content = server.files[name]
            self.send_response(200)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content[: len(content) // 2] if name == server.cut else content)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.asked, server.cut = distribution(), [], None
        server.url = f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_only_what_is_needed_is_downloaded_and_only_once(host, tmp_path):
    first = runtime.write(tmp_path / "a", host.url)
    assert sorted(host.asked) == sorted(set(host.files) - {"scipy-1-py3-none-any.whl"})
    host.asked.clear()
    assert runtime.write(tmp_path / "b", host.url) == first  # the same addresses, so caches hold
    assert host.asked == []


@pytest.mark.parametrize(
    ("name", "harm", "cause"),
    [
        ("numpy-1-py3-none-any.whl", "cut", "downloaded whole"),
        ("pyodide.asm.wasm", "cut", "downloaded whole"),
        ("numpy-1-py3-none-any.whl", "corrupt", "hash"),
    ],
)
def test_a_bad_download_is_named_and_not_kept(host, tmp_path, name, harm, cause):
    whole = host.files[name]
    if harm == "cut":
        host.cut = name
    else:
        host.files[name] = whole[::-1]
    with pytest.raises(InputError, match=f"{re.escape(name)}.*{cause}"):
        runtime.write(tmp_path / "a", host.url)
    host.files[name], host.cut = whole, None
    folder, _ = runtime.write(tmp_path / "b", host.url)
    assert (tmp_path / "b" / folder / name).read_bytes() == whole


def test_a_folder_is_checked_too(tmp_path):
    with pytest.raises(InputError, match=r"has no pyodide-lock\.json"):
        runtime.write(tmp_path / "a", str(tmp_path))
    for name, content in distribution().items():
        (tmp_path / name).write_bytes(b"other" if name.startswith("sympy") else content)
    with pytest.raises(InputError, match=r"sympy.*damaged"):
        runtime.write(tmp_path / "b", str(tmp_path))


def test_our_wheels_hold_all_that_an_answer_needs_and_no_compiled_code(host, tmp_path):
    folder, packages = runtime.write(tmp_path / "site", host.url)
    for name in set(packages) - set(THEIRS):
        with zipfile.ZipFile(tmp_path / "site" / folder / packages[name]["file_name"]) as wheel:
            assert not [file for file in wheel.namelist() if file.endswith((".so", ".ipynb"))]
            wheel.extractall(tmp_path / "unpacked")
    absent = ["jinja2", "matplotlib", "nbformat", "psutil", "rich", "typer"]
    code = (
        f"import sys; sys.modules.update(dict.fromkeys({absent}))\n"
        "import nnd_widgets as nnd; from nnd_widgets.grading import Homework\n"
        "assert 'unpacked' in nnd.__file__; nnd.explore('x1^2 + x2^2')\n"
        "homework = Homework({'title': 'T', 'exercises': ['E9.2']})\n"
        "assert homework.check('E9.2.iv', '1/4').status == 'right'"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path / "unpacked", check=True)


def test_no_advice_is_left_that_a_browser_cannot_follow():
    text = "\n".join(cell.source for one in live._course().values() for cell in one.cells)
    assert not re.findall(r"nnd doctor|%pip|Interrupt|in a terminal", text)
    assert "Restart Kernel and Run All Cells. If that fails, reload the page." in text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--live", "--homework", "out/solved/quiz-solved.ipynb"], "holds solutions"),
        (["--live", "--homework", "source/quiz.ipynb"], "holds solutions"),
        (["--live", "--homework", "quiz.toml"], "not a notebook"),
        (["--live", "--homework", "lost.ipynb"], "Cannot open"),
        (["--live", *["--homework", "out/quiz.ipynb"] * 2], "Rename one"),
        (["--homework", "out/quiz.ipynb"], "Add --live"),
    ],
)
def test_what_must_not_be_published_is_refused(tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "quiz.toml").write_text('title = "Quiz"\nexercises = ["E9.2.iv"]', encoding="utf-8")
    nnd = CliRunner().invoke
    nnd(cli.app, ["assign", "quiz.toml", "--out", "out"])
    nnd(cli.app, ["export", "nbgrader", "quiz.toml", "--out", "source"])
    result = nnd(cli.app, ["site", "--out", "site", "--pyodide", "nowhere", *options])
    assert result.exit_code == 2 and cause in result.output
    assert not (tmp_path / "site").exists()
