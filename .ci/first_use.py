"""What a student and an instructor do first, tried on an installed kit in an empty folder."""

import csv
import json
import os
import secrets
import socket
import subprocess
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import nbformat
from nbclient import NotebookClient


def nnd(arguments):
    subprocess.run(["nnd", *arguments.split()], check=True)


def open_the_course():
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    token = secrets.token_hex()
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"]
    options += [f"--IdentityProvider.token={token}", "--ServerApp.port_retries=0"]
    server = subprocess.Popen(["nnd", "lab", "course", "--", *options], stderr=subprocess.DEVNULL)
    address = f"http://127.0.0.1:{port}/api/contents/chapters/00-start.ipynb?token={token}"
    try:
        for _ in range(240):
            try:
                with build_opener(ProxyHandler({})).open(address) as reply:
                    assert json.load(reply)["type"] == "notebook"
                return
            except OSError:
                assert server.poll() is None, "nnd lab ended by itself"
                time.sleep(0.5)
        raise TimeoutError("nnd lab never served the start page")
    finally:
        server.terminate()
        server.wait()


def run_a_chapter():
    chapter = nbformat.read("course/chapters/03-steepest-descent.ipynb", as_version=4)
    NotebookClient(chapter, resources={"metadata": {"path": "course/chapters"}}).execute()


def grade_the_solved_copy():
    Path("homework.toml").write_text('title = "Homework 1"\nexercises = ["E9.3"]\n')
    nnd("assign homework.toml --out handout")
    nnd("grade handout/solved --assignment homework.toml --out marks")
    with Path("marks/grades.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert float(row["score"]) == float(row["possible"]) > 0, row


for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
    os.environ[name] = str(Path(name.lower()).resolve())
nnd("doctor")
open_the_course()
run_a_chapter()
grade_the_solved_copy()
