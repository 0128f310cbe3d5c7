"""An instructor's desk: a folder in which the tests write homework and submissions, and grade."""

import csv
import io
import json
import zipfile

import pytest
from typer.testing import CliRunner

from nnd_widgets.cli import app

# Worked on paper. E9.2 has the Hessian [[6, -2], [-2, 6]], whose eigenvalues are 4 and 8, so its
# limit is 2/8. Its gradient at the origin is (-1, -1), so one step at 0.1 reaches (0.1, 0.1).
QUIZ = 'title = "Quiz"\nexercises = ["E9.2.iii.x1", "E9.2.iv"]\n[points]\n"E9.2.iv" = 2\n'


class Desk:
    def __init__(self, folder):
        self.folder = folder
        self.out = folder / "out"
        self.write("quiz.toml", QUIZ)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    @staticmethod
    def notebook(*sources, language="python", outputs=(), heading="# Quiz"):
        cells = [{"cell_type": "markdown", "metadata": {}, "source": heading}]
        for source in ("import nnd_widgets as nnd", *sources):
            cell = {"cell_type": "code", "metadata": {}, "execution_count": None, "id": "same"}
            cells.append(cell | {"source": source.splitlines(True), "outputs": []})
        for text in outputs:
            cells[-1]["outputs"].append(
                {"output_type": "display_data", "data": {"text/plain": text}}
            )
        kernel = {"name": "my-own-kernel", "language": language}
        data = {"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4}
        return json.dumps(data, ensure_ascii=False).encode()

    def answers(self, point="[0.1, 0.1]", rate="0.25"):
        """A notebook that scores 3, unless it is given other answers."""
        return self.notebook(f'nnd.check("E9.2.iii.x1", {point})', f'nnd.check("E9.2.iv", {rate})')

    @staticmethod
    def zipped(files):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        return packed.getvalue()

    def nnd(self, *arguments, code=0):
        result = CliRunner().invoke(app, [str(word) for word in arguments], catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result.output

    def grading(self, source="class"):
        quiz = self.folder / "quiz.toml"
        return ["grade", self.folder / source, "--assignment", quiz, "--out", self.out]

    def grade(self, *options, source="class", code=0):
        self.said = self.nnd(*self.grading(source), "--jobs", 1, *options, code=code)
        return {row["student"]: row for row in self.table("grades.csv")} if code == 0 else self.said

    def table(self, name):
        with (self.out / name).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def results(self):
        texts = (path.read_text(encoding="utf-8") for path in self.out.glob("results/*.json"))
        return {result["student"]: result for result in map(json.loads, texts)}

    def page(self, name):
        return (self.out / name).read_text(encoding="utf-8")


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


@pytest.fixture(scope="module")
def shared_desk(tmp_path_factory):
    return Desk(tmp_path_factory.mktemp("desk"))
