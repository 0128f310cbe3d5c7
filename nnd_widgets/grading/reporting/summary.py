"""What `nnd grade` tells the instructor when it has finished."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from nnd_widgets import writing
from nnd_widgets.grading.classes import Class
from nnd_widgets.grading.marking import absences
from nnd_widgets.grading.reporting.tally import STATUS_WORDS, Tally

_MOST_LISTED = 20


def summarise(tally: Tally, news: list[str], out: Path) -> list[str]:
    """How the class stands, what needs her, and where to look."""
    lines = [f"{tally.headline()}."]
    if tally.reused:
        lines.append(
            f"{tally.reused} had been run before, and were marked again from their answers."
        )
    doubtful = [line for line in tally.lines.values() if line.status == "review"]
    lines += [f"Review {line.student.id}: {line.doubts[0]}" for line in doubtful[:_MOST_LISTED]]
    if len(doubtful) > _MOST_LISTED:
        lines.append(f"The report lists {len(doubtful) - _MOST_LISTED} more to review.")
    lines += news
    if flagged := sum(bool(line.notes) for line in tally.lines.values()):
        lines.append(f"The report has notes on {flagged}, such as lateness or a cell that failed.")
    marks = [mark for own in tally.to_read.values() for mark in own.values()]
    if zeros := sum(mark.automatic == 0 and mark.by_hand is None for mark in marks):
        lines.append(
            f"0 was given to {writing.counted(zeros, 'answer')} that could not be read or found. "
            "to-read.html lists them, for you to overrule."
        )
    if doubtful or zeros or tally.counts()["pending"]:
        lines.append(f"Give your own marks with `nnd mark {out}`, and run this command again.")
    return [*lines, f"The marks are in {out / 'grades.csv'}. Open {out / 'report.html'} first."]


def announcements(tally: Tally, course: Class, *, zero_missing: bool) -> list[str]:
    """What she must not miss. The report repeats it."""
    lines = [*_falls(tally, course), *_kept(course), *_unmatched(tally, course)]
    missing = [line for line in tally.lines.values() if line.status == "missing"]
    if zeros := [line.student.id for line in missing if line.score is not None]:
        lines.append(f"No file, and so a 0: {writing.listed(zeros)}.")
    if missing and course.unmatched:
        if zero_missing:
            lines.append("No missing student has been given 0, since that work may be hers.")
        lines.append(absences.HOW_TO_SETTLE)
    if awaited := [line.student.id for line in missing if line.notes]:
        lines.append(
            f"The gradebook says that {writing.listed(awaited)} handed work in, but the download "
            "has none, and no 0 is given. Download it again."
        )
    if tally.stalled:
        lines.append(
            f"A cell ran out of time for {writing.listed(tally.stalled)}. The machine may have "
            "stalled, so the next grading runs that work again."
        )
    if course.untimed and (tally.assignment.due or tally.assignment.late_penalty):
        lines.append(
            f"There is no time to compare with `due` for {writing.listed(course.untimed)}, so that "
            "work counts as on time. You can give its days late in `nnd mark`."
        )
    return lines


def _falls(tally: Tally, course: Class) -> Iterator[str]:
    """Every score that is lower than at the last grading, in points or as a share, or is gone."""
    possible, falls = tally.assignment.possible, []
    for id, (points, out_of) in course.earlier.scores.items():
        line, was = tally.lines.get(id), f"{writing.points(points)}/{writing.points(out_of)}"
        if line is None or line.score is None:
            why = STATUS_WORDS[line.status] if line else "no work under that id"
            falls.append(f"{id} from {was} to no mark ({why})")
        elif line.score < max(points, points / out_of * possible) - 1e-9:
            now = f"{writing.points(line.score)}/{writing.points(possible)}"
            falls.append(f"{id} from {was} to {now}")
    if falls:
        yield f"Marks that fell since the last grading: {'; '.join(falls)}."


def _kept(course: Class) -> Iterator[str]:
    by_source = defaultdict(list)
    for id, source in course.kept.items():
        by_source[source].append(id)
    for source, ids in by_source.items():
        yield f"Earlier work is kept for {writing.listed(ids)} (from {source})."


def _unmatched(tally: Tally, course: Class) -> Iterator[str]:
    missing = [line.student for line in tally.lines.values() if line.status == "missing"]
    strangers = [own.student.id for own in course.unmatched if own.is_stranger]
    for id in strangers[:_MOST_LISTED]:
        guess = absences.likely_owners(tally.clues[id], missing)
        yield f"Not on the roster, and so in no gradebook: {id}.{guess}"
    if more := strangers[_MOST_LISTED:]:
        yield f"Also not on the roster: {writing.listed(more)}."
    groups = [repr(own.unlisted_group) for own in course.unmatched if own.unlisted_group]
    if missing and groups:
        yield (
            f"Work came under {writing.listed(groups)}, which is not the student's name. If it is "
            "a group's, its other members have no mark from it: name each student's group in a "
            "column 'Group' of the gradebook, and grade again."
        )
