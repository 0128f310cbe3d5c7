"""What a student and an instructor do first, tried on an installed kit in an empty folder."""

import csv
import subprocess
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from serving import keep_jupyter_in, see_the_start_page


def nnd(arguments):
    subprocess.run(["nnd", *arguments.split()], check=True)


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


keep_jupyter_in(Path())
nnd("doctor")
see_the_start_page("nnd lab course -- --no-browser", Path())
run_a_chapter()
grade_the_solved_copy()
