"""The notebooks that we write without nbformat are the ones that it would write."""

import subprocess
import sys

import nbformat

from nnd_widgets.bank import ipynb, notebooks


def test_a_notebook_is_valid_and_saved_as_nbformat_saves_it():
    notebook = notebooks.course_notebook("06a-chapter-9-learning-rates", solved=True)
    notebook.cells.append(ipynb.new_code_cell("α = 1\n\n", metadata={"tags": ["x"]}))
    text = ipynb.writes(notebook)
    nbformat.validate(nbformat.reads(text, as_version=4))
    assert text == nbformat.writes(nbformat.from_dict(notebook))


def test_setting_and_grading_a_homework_do_not_load_the_validator():
    modules = "nnd_widgets.grading.handouts, nnd_widgets.grading.batch"
    code = f"import sys, {modules}; sys.exit('jsonschema' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
