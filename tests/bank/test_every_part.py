"""What must hold of every exercise in the bank, whoever adds it."""

import json
import re

import numpy as np
import pytest

from nnd_widgets import bank
from nnd_widgets.bank import catalogue
from nnd_widgets.bank.authoring.proofreading import proofread
from nnd_widgets.checking import (
    Choice,
    Code,
    Example,
    Formula,
    MatrixFormula,
    Prose,
    Quantity,
    Sketch,
    Working,
    mark,
    record,
)

JUNK = [object(), "((", [[1, 2], [3]], float("nan"), {"a": {1}}, 10**5000, "9^9^9", [], b"1", 1j]

every_exercise = pytest.mark.parametrize("id", bank.exercise_ids())


def run_cell(before, answer):
    names = {}
    exec(before, names)
    return eval(answer, names)


def as_typed(part, value):
    """A value as a solved notebook would give it."""
    return run_cell(*part.kind.solved_source(value))


def marked(part, answer):
    """The feedback that a grader would give, after the record has crossed between processes."""
    text = json.dumps(record(part, answer), allow_nan=False)
    return mark(part, {part.id: json.loads(text)})


def planted(part):
    """Each of a part's mistakes, as a student would give it."""
    for mistake in part.mistakes:
        if callable(mistake.value):
            yield mistake.value
        elif (
            not isinstance(part.kind, Quantity) or np.isfinite(part.kind.value(mistake.value)).all()
        ):
            yield as_typed(part, mistake.value)


def unthinking_answer(part):
    if isinstance(part.kind, Example):
        return "none"
    if isinstance(part.kind, Sketch):
        return np.full((len(part.kind.handles), 2), -0.9 * part.kind.radius)
    if isinstance(part.kind, MatrixFormula | Working):
        return f"3({part.answer})"
    if isinstance(part.kind, Formula):
        return part.kind.value(part.answer) + 1
    if isinstance(part.kind, Choice):
        return next(option for option in part.kind.options if option != part.answer)
    if isinstance(part.kind, Code):
        return lambda *_: 314159
    return 3 * np.array(part.answer, dtype=float) + 314159


def assert_sound(exercise):
    for part in exercise.parts:
        status = "undecided" if isinstance(part.kind, Prose) else "right"
        assert marked(part, as_typed(part, part.answer)).status == status, part.id
        assert part.statement and part.hints and part.solution, part.id
        for text in (part.statement, part.solution, *part.hints):
            assert text.count("$") % 2 == 0 and text.count("{") == text.count("}"), part.id
        if part.follows and isinstance(part.kind, Quantity):
            earlier = [own.kind.value(own.answer) for own in part.follows.parts]
            followed = part.kind.value(part.follows.rule(*earlier))
            assert np.allclose(followed, part.kind.value(part.answer), atol=1e-7), part.id


@every_exercise
def test_model_answers_earn_full_marks(id):
    assert_sound(bank.exercise(id))


@every_exercise
def test_blanks_and_junk_earn_nothing(id):
    for part in bank.exercise(id).parts:
        assert marked(part, run_cell(*part.kind.blank_source())).status == "unanswered", part.id
        for junk in JUNK:
            assert marked(part, junk).score == 0, part.id
        for data in (None, 314159, [None], [{}], {"x": []}, [[[]]], True):
            assert mark(part, {part.id: {"answer": data}}).score == 0, part.id


@every_exercise
def test_mistakes_earn_nothing_and_give_nothing_away(id):
    for part in bank.exercise(id).parts:
        feedbacks = [marked(part, answer) for answer in planted(part)]
        # On some numbers a mistake happens to give the right answer.
        caught = [feedback for feedback in feedbacks if not feedback.correct]
        assert all(feedback.status == "wrong" and feedback.mistake for feedback in caught), part.id
        if not caught and not isinstance(part.kind, Prose):
            assert marked(part, unthinking_answer(part)).status == "wrong", part.id
        for feedback in caught:
            for secret in secrets(part):
                pattern = rf"(?<![\w.]){re.escape(secret)}(?!\w)"
                assert not re.search(pattern, feedback.message, re.IGNORECASE), part.id


@pytest.mark.parametrize("id", [id for id in bank.exercise_ids() if not id.startswith("E9.")])
def test_each_mistake_is_told_from_the_answer_and_from_the_others(id):
    """E9 is left out: its mistakes are written for any numbers, and on the book's some agree."""
    for part in bank.exercise(id).parts:
        for mistake in part.mistakes:
            assert marked(part, mistake.value).mistake == mistake.name, part.id


@every_exercise
def test_no_part_states_the_answer_to_another(id):
    exercise = bank.exercise(id)
    for other in exercise.parts:
        text = f"{other.context} {other.statement} {' '.join(other.hints)}"
        points = re.findall(r"\((-?[\d.]+(?:, -?[\d.]+)+)(?:\\right)?\)", text)
        tables = re.findall(r"bmatrix\}([-\d. &\\]+)\\end", text)
        stated = [f"[{each}]".replace("&", ",").replace(r"\\", ";") for each in points + tables]
        for part in exercise.parts:
            if part is not other and isinstance(part.kind, Quantity | Example):
                fields = list(part.answer) if isinstance(part.kind, Example) else []
                answers = [dict.fromkeys(fields, each) or each for each in stated]
                assert not any(marked(part, each).correct for each in answers), (other.id, part.id)


def secrets(part):
    if isinstance(part.kind, Choice) and not part.kind.texts:
        return [part.answer]
    if isinstance(part.kind, Quantity):
        return [f"{abs(value):.3g}" for value in part.kind.value(part.answer).flat if value % 1]
    return []


@every_exercise
def test_variants_have_the_same_parts_and_are_sound(id):
    for seed in ("student 1", "student 2"):
        variant = bank.variant(id, seed)
        assert variant.ids == bank.exercise(id).ids
        assert_sound(variant)


@pytest.mark.parametrize(
    "id", [id for id in bank.exercise_ids() if catalogue.file_of(id).suffix == ".toml"]
)
def test_a_document_passes_the_proofreader(id):
    """On some numbers a mistake may give the right answer. Nothing else may be in doubt."""
    warnings = proofread(catalogue.entry(id).table, [None, *range(4)])
    assert [each for each in warnings if "equals the answer" not in each] == []


@pytest.mark.parametrize("type", bank.problem_types())
def test_practice_problems_are_sound_and_vary(type):
    problems = [bank.practice(type, seed).exercises[0] for seed in range(3)]
    assert len({problem.introduction for problem in problems}) > 1
    for problem in problems:
        assert_sound(problem)
