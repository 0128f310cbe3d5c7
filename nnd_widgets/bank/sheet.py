"""A sheet of exercises, which keeps a student's answers and marks them."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, ClassVar

from nnd_widgets.bank import cards, catalogue
from nnd_widgets.bank.display import Note, Summary, heading, statements
from nnd_widgets.bank.model import Exercise
from nnd_widgets.checking import (
    Code,
    Feedback,
    Formula,
    Method,
    Part,
    Quantity,
    Record,
    Sketch,
    mark,
    record,
)
from nnd_widgets.checking.marking import ancestors
from nnd_widgets.errors import InputError, unknown

PRACTICE = "P"  # the id of every practice problem
_WITHHELD = Note("This sheet gives no hints or solutions while you work on it.")


class Sheet:
    """Some exercises with a `check` of their own: the bank, a homework or a practice problem.

    Each item is an `Exercise`, or the id of an exercise, a part or a group of parts in the bank.
    With `withhold`, a student sees only what her answers were read as. Without `solutions`, she
    gets verdicts and hints alone. `name` is what a notebook calls the sheet. `records` holds the
    last answer to each part, as JSON data.

    >>> sheet = Sheet(["E9.3", "E9.2.iv"])
    >>> sheet.check("E9.2.iv", "1/4").status
    'right'
    >>> sheet.records
    {'E9.2.iv': {'answer': '1/4'}}
    """

    # Each is called with the sheet, the id and the answer, whenever any sheet has recorded one.
    # Words that it returns are added to the feedback. The grader hears answers in this way.
    listeners: ClassVar[list[Callable[["Sheet", str, object], str | None]]] = []

    def __init__(
        self,
        items: Iterable[Exercise | str],
        *,
        withhold: bool = False,
        solutions: bool = True,
        name: str = "sheet",
    ) -> None:
        self.withhold = withhold
        self.solutions = solutions
        self.name = name
        self.records: dict[str, Record] = {}
        self.points: Mapping[str, float] = {}  # what each part is worth, where that is known
        self._marked: dict[str, tuple[object, Feedback]] = {}  # each with what it was made from
        self._answers: dict[str, Any] = {}  # as given, since a record cannot hold a function
        self.hints_given: Counter[str] = Counter()
        self._own: dict[str, Exercise] = {}  # the exercises that are not the bank's, by id
        self._wanted: dict[str, list[str]] = {}  # every exercise, with the bank's ids asked for
        if isinstance(items, str | Exercise):
            raise InputError('A sheet takes a list of exercises, as in Sheet(["E9.2"]).')
        for item in items:
            self._add(item)

    @property
    def exercises(self) -> list[Exercise]:
        """The exercises, in order, each with the parts that are on this sheet."""
        return [self._exercise(home) for home in self._wanted]

    @property
    def parts(self) -> list[Part]:
        """Every part, in order."""
        return [part for exercise in self.exercises for part in exercise.parts]

    def part(self, id: str) -> Part:
        """The part with this id. Only its own exercise is computed."""
        exercise, ids = self._find(id)
        if ids != [id]:
            raise InputError(f"{id} has several parts. Choose one of: {', '.join(ids)}.")
        return exercise.parts[exercise.ids.index(id)]

    def check(self, id: str, answer: object = ..., *more: object) -> Feedback:
        """Mark an answer, which replaces any earlier one to the same part.

        Several answers are read as one list, as when a vector is typed without its brackets.
        """
        part = self.part(id)
        if more:
            answer = [answer, *more]
        self.records[id] = record(part, answer)
        self._answers[id] = answer
        remarks = [listener(self, id, answer) for listener in self.listeners]
        feedback = self.feedback(part)
        message = "\n".join(filter(None, [feedback.message, *remarks]))
        return cards.as_card(replace(feedback, message=message), self)

    def feedback(self, part: Part) -> Feedback:
        """What she is told of a part now. It is marked again only if that could have changed."""
        basis = self.withhold, [self.records.get(id) for id in (part.id, *ancestors(part))]
        if part.id not in self._marked or self._marked[part.id][0] != basis:
            self._marked[part.id] = basis, mark(part, self.records, withhold=self.withhold)
        return self._marked[part.id][1]

    def marks(self, records: Mapping[str, Record]) -> dict[str, Feedback]:
        """Full feedback on every part, from records alone. Records of other ids are ignored."""
        parts = self.parts
        own = {part.id: records[part.id] for part in parts if part.id in records}
        return {part.id: mark(part, own) for part in parts}

    def hint(self, id: str) -> Note:
        """The hints so far, and one more."""
        part = self.part(id)
        if self.withhold:
            return _WITHHELD
        self.hints_given[id] += 1
        given = self.hints_given[id]
        lines = [
            f"**Hint {number} of {len(part.hints)}.** {hint}"
            for number, hint in enumerate(part.hints[:given], start=1)
        ]
        if given > len(part.hints):
            offer = f' `{self.name}.solution("{id}")` shows the working.' if self.solutions else ""
            lines.append(f"No hints are left.{offer}")
        return Note("\n\n".join(lines))

    def solution(self, id: str) -> Note:
        """The worked solution of a part, a group of parts or an exercise."""
        exercise, ids = self._find(id)
        if self.withhold:
            return _WITHHELD
        if not self.solutions:
            return Note("This sheet gives hints, but no solutions.")
        return Note("\n\n".join(_worked(part) for part in exercise.only(ids).parts))

    def summary(self, *ids: str) -> Summary:
        """What is right, wrong and unanswered, in these exercises or on the whole sheet."""
        exercises = self._chosen(ids)
        return cards.as_live(self.summary_of(exercises), self, exercises)

    def summary_of(self, exercises: Iterable[Exercise]) -> Summary:
        """The same for exercises that are already at hand."""
        return Summary(
            {e.id: {part.id: self.feedback(part) for part in e.parts} for e in exercises}
        )

    def start(self, *ids: str) -> None:
        """In a live notebook, show the box that starts these exercises, or the whole sheet."""
        cards.start(self, self._chosen(ids))

    def panel(self, id: str) -> Any:
        """The plot on which to answer a sketch, or the explorer running the student's method."""
        kind = self.part(id).kind
        if isinstance(kind, Method):
            is_written = "answer" in self.records.get(id, {}) and id in self._answers
            if function := self._answers[id] if is_written else kind.starter:
                return kind.explore(function)
            return Note("Check your function first. This cell then runs it in the explorer.")
        if not isinstance(kind, Sketch):
            raise InputError(f"{id} has no panel: only sketches and methods do.")
        from nnd_widgets.checking.pointing import SketchPanel

        return SketchPanel(kind, self.name, id, contours=self.shows_contours(id))

    def shows_contours(self, id: str) -> bool:
        """The contours would give away a sketch of the axes, so they wait until one is checked."""
        exercise, _ = self._find(id)
        earlier = exercise.parts[: exercise.ids.index(id)]
        sketched = [part.id for part in earlier if isinstance(part.kind, Sketch)]
        return not self.withhold and any("answer" in self.records.get(own, {}) for own in sketched)

    # What a homework adds to its cards.

    def question(self, id: str) -> str:
        """A part's question in Markdown, if the notebook's own text does not have it."""
        return ""

    def obstacle(self) -> str:
        """Why the cards can take no answers, if they cannot."""
        return ""

    def forecast(self, summary: Summary) -> list[str]:
        """What the grader will find, if this is to be handed in."""
        return []

    def __repr__(self) -> str:
        return f"Sheet({list(self._wanted)})"

    def _repr_markdown_(self) -> str:
        blocks = []
        for exercise in self.exercises:
            blocks.append(heading(exercise))
            for part, text in statements(exercise):
                before, _ = part.kind.blank_source()
                blocks += [text, f"```python\n{before}\n```"] if before else [text]
        return "\n\n".join(blocks)

    def _add(self, item: Exercise | str) -> None:
        if isinstance(item, Exercise):
            home = item.id
            is_taken = home in self._wanted
            self._own[home], self._wanted[home] = item, []
        elif isinstance(item, str):
            home = catalogue.home_of(item)
            is_taken = home in self._own
            self._wanted.setdefault(home, []).append(item)
        else:
            raise InputError(f'{item!r} is not an exercise, or an id in quotes such as "E9.2".')
        if is_taken:
            raise InputError(f"Two exercises have the id {home!r}. Give one of them another.")

    def _exercise(self, home: str) -> Exercise:
        if home in self._own:
            return self._own[home]
        whole = catalogue.exercise(home)
        return whole.only(id for wanted in self._wanted[home] for id in _matching(whole, wanted))

    def _chosen(self, ids: Iterable[str]) -> list[Exercise]:
        """The exercises that have these ids or parts, with those parts alone. No ids means all."""
        wanted: dict[str, list[str]] = {}
        for exercise, parts in map(self._find, ids or self._wanted):
            wanted.setdefault(exercise.id, []).extend(parts)
        return [self._exercise(home).only(parts) for home, parts in wanted.items()]

    def _find(self, id: str) -> tuple[Exercise, list[str]]:
        if not isinstance(id, str) or not any(letter.isalpha() for letter in id):
            raise InputError('The part\'s id comes first, in quotes, as in check("E9.2.iv", 0.5).')
        homes = [home for home in self._wanted if f"{id}.".startswith(f"{home}.")]
        if not homes:
            raise self._stranger(id)
        exercise = self._exercise(max(homes, key=len))
        return exercise, _matching(exercise, id)

    def _stranger(self, id: str) -> InputError:
        """The error for an id that belongs to none of this sheet's exercises."""
        if list(self._wanted) == [PRACTICE]:
            return unknown("part", id, [part.id for part in self.parts])
        if id.startswith(f"{PRACTICE}."):
            return InputError(
                f"{id} belongs to a practice problem, which has its own check, hint and solution. "
                f'After sheet = nnd.practice(...), write sheet.check("{id}", ...).'
            )
        return unknown("exercise", catalogue.home_of(id), self._wanted)


def _matching(exercise: Exercise, id: str) -> list[str]:
    if ids := exercise.matching(id):
        return ids
    raise unknown("part", id, exercise.ids)


def _worked(part: Part) -> str:
    """The solution, and the answer as it could be typed. A choice's solution names its own."""
    text = f"**{part.id}**&ensp;{part.solution}"
    code, answer = part.kind.solved_source(part.answer)
    if isinstance(part.kind, Code):
        return f"{text}\n\n```python\n{code}\n```"
    if isinstance(part.kind, Quantity | Formula):
        return f"{text}\n\nAnswer: `{answer}`"
    return text
