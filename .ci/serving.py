"""Trying a command that starts JupyterLab, with none of this user's own Jupyter settings."""

import json
import os
import secrets
import signal
import socket
import subprocess
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

PATIENCE = 600  # seconds: the command may have to install the kit first


def keep_jupyter_in(folder: Path) -> None:
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        os.environ[name] = str(folder.resolve() / name.lower())


def see_the_start_page(command: str, folder: Path) -> None:
    """Run a shell command until it serves the course's first notebook, and then stop it."""
    address = _configure()
    server = subprocess.Popen(["bash", "-c", command], cwd=folder, start_new_session=True)
    try:
        for _ in range(2 * PATIENCE):
            try:
                with build_opener(ProxyHandler({})).open(address) as reply:
                    assert json.load(reply)["type"] == "notebook"
                return
            except OSError:
                assert server.poll() is None, f"{command} ended by itself"
                time.sleep(0.5)
        raise TimeoutError(f"{command} never served the start page")
    finally:
        if server.poll() is None:
            os.killpg(server.pid, signal.SIGTERM)
        server.wait()


def _configure() -> str:
    """Give the next server a free port and a token, and return its start page's address."""
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    token = secrets.token_hex()
    server = {"ip": "127.0.0.1", "port": port, "port_retries": 0, "allow_root": True}
    settings = {
        "Application": {"log_level": "ERROR"},
        "ServerApp": server,
        "LabApp": {"open_browser": False},
        "IdentityProvider": {"token": token},
    }
    folder = Path(os.environ["JUPYTER_CONFIG_DIR"])
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "jupyter_server_config.json").write_text(json.dumps(settings))
    return f"http://127.0.0.1:{port}/api/contents/chapters/00-start.ipynb?token={token}"
