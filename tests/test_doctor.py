"""`nnd doctor` names each fault that is planted, and the command that it gives cures it."""

import json
import shlex
import subprocess
import sys
from importlib import metadata

import pytest
from typer.testing import CliRunner

from nnd_widgets import cli, doctor


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """A user's own Jupyter folders, which come before the environment's."""
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("JUPYTER_CONFIG_DIR", str(tmp_path / "config"))
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "0")
    return tmp_path


def faults():
    return [finding for finding in doctor.examine() if finding.cure]


def test_a_sound_install_passes():
    result = CliRunner().invoke(cli.app, ["doctor"])
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize(
    ("file", "content", "words"),
    [
        (
            "data/kernels/python3/kernel.json",
            {"argv": ["/other/bin/python", "-m", "ipykernel_launcher"], "language": "python"},
            "another environment's Python, /other/bin/python",
        ),
        ("data/labextensions/anywidget/package.json", {"version": "0.1.2"}, "anywidget 0.1.2"),
        (
            "config/labconfig/page_config.json",
            {"disabledExtensions": {"@jupyter-widgets/jupyterlab-manager": True}},
            "switched off",
        ),
    ],
)
def test_a_fault_is_named_and_its_cure_works(home, file, content, words):
    (home / file).parent.mkdir(parents=True)
    (home / file).write_text(json.dumps(content))
    result = CliRunner().invoke(cli.app, ["doctor"])
    (fault,) = faults()
    assert result.exit_code == 1
    assert words in result.output
    assert fault.cure in result.output
    shell = ["powershell", "-Command"] if sys.platform == "win32" else ["sh", "-c"]
    if subprocess.run([*shell, "exit 7"], check=False).returncode != 7:
        pytest.skip("Wine has only a stub for PowerShell")
    subprocess.run([*shell, fault.cure], check=True, capture_output=True)
    assert faults() == []


def test_a_missing_extension_is_named(monkeypatch):
    monkeypatch.setattr(doctor, "jupyter_path", lambda kind: [])
    assert [shlex.split(own.cure)[-1] for own in faults()] == ["jupyterlab_widgets", "anywidget"]


def test_an_old_ipywidgets_is_named(monkeypatch):
    real = metadata.version
    monkeypatch.setattr(metadata, "version", lambda n: "7.6.5" if n == "ipywidgets" else real(n))
    (fault,) = faults()
    assert "ipywidgets 7.6.5" in fault.text
    assert shlex.split(fault.cure)[-2:] == ["--upgrade", "ipywidgets"]
