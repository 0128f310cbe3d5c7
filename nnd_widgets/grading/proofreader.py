"""What `nnd assign` tells an instructor about her homework before her students see it."""

from collections import Counter
from typing import Any

from nnd_widgets.bank import Sheet
from nnd_widgets.bank.authoring.proofreading import proofread
from nnd_widgets.checking import Code, Feedback, Part, Prose, Sketch, mark
from nnd_widgets.checking.model_answers import model_record
from nnd_widgets.errors import under_key
from nnd_widgets.grading import own_problems
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.reporting import pages
from nnd_widgets.writing import listed

_PROOFREAD = 100
_PROOFREAD_IF_UNUSED = 20
_FRIENDS = 12
_PREVIEWED = 3
_SEEN = {
    "full": "Students see verdicts, hints and, with hw.solution, the answers to their own "
    'questions. feedback = "hints" or "withheld" shows less.',
    "hints": "Students see verdicts and hints, but no solutions.",
    "withheld": "Students see only how each answer was read.",
}


def warnings(assignment: Assignment) -> list[str]:
    """Work out the variants of each document. A fault is refused, and a doubt is returned."""
    found = []
    for id, problem in assignment.documents.items():
        seeds = own_problems.seeds(id, assignment.settings.get("seed", 0))
        with under_key(f"problems.{id}"):
            if assignment.variants:
                doubts = proofread(problem, seeds[:_PROOFREAD])
            else:
                doubts = proofread(problem, seeds[:_PROOFREAD_IF_UNUSED], in_use=1)
        found += [f"problems.{id}: {doubt}".replace("\n", " ") for doubt in doubts]
    return found


def secrecy(assignment: Assignment) -> str:
    """What a student can see, in one line."""
    feedback = assignment.settings.get("feedback", "full")
    sentences = [_SEEN[feedback]]
    documents = list(assignment.documents)
    if documents and feedback != "full":
        holds = "no answer" if assignment.withheld else "the answers"
        sentences.append(f"The notebook's first cell holds {holds} to {listed(documents)}.")
    ids = [exercise.id for exercise in assignment.homework().exercises]
    open = [id for id in ids if id not in [*documents, *assignment.model_answers]]
    if open and feedback != "full":
        sentences.append(
            f"The kit itself can still solve {listed(open)}, through nnd.solution or nnd.practice."
        )
    return " ".join(sentences)


def sample_keys(assignment: Assignment) -> list[Sheet]:
    """The answer keys of some made-up students, or the one key that there is."""
    students = [f"example {n}" for n in range(1, _FRIENDS + 1)] if assignment.variants else [""]
    return [assignment.answer_key(student) for student in students]


def copying(assignment: Assignment, keys: list[Sheet]) -> str:
    """What a friend's answers earn, pasted unchanged, and the parts in which they are right."""
    if not assignment.variants:
        return "A friend's answers earn 100% of the points: no part varies without variants = true."
    earned = Counter[str]()
    for friend, own in zip(keys, [*keys[1:], keys[0]], strict=True):
        pasted = {part.id: model_record(part) for part in friend.parts}
        for part in own.parts:
            is_general = isinstance(part.kind, Code | Prose)
            earned[part.id] += 1 if is_general else mark(part, pasted).score  # type: ignore[assignment]
    share = sum(assignment.points[id] * total for id, total in earned.items()) / len(keys)
    text = f"A friend's answers, pasted unchanged, earn {share / (assignment.possible or 1):.0%}"
    same = [id for id, total in earned.items() if total == len(keys)]
    parts = f" These parts do not vary: {listed(same, most=len(same))}." if same else ""
    return f"{text} of the points.{parts}"


def preview(assignment: Assignment, keys: list[Sheet], notes: list[str]) -> str:
    """A page with a few variants: each question, with its key, mistakes and hints."""
    variants = [sheet.exercises for sheet in keys[:_PREVIEWED]]
    return pages.render(
        "preview", assignment=assignment, variants=variants, notes=notes, shown=shown
    )


def shown(part: Part, answer: Any) -> Feedback | None:
    """A short answer as the engine shows one."""
    if isinstance(part.kind, Code | Prose | Sketch):
        return None
    text, latex = part.kind.show(part.kind.value(answer))
    return Feedback("right", read_as=text, read_as_latex=latex)
