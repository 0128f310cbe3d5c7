"""What `nnd grade` tells the instructor when it has finished."""

from pathlib import Path

from nnd_widgets import writing
from nnd_widgets.grading.collecting.submissions import NOT_ON_ROSTER
from nnd_widgets.grading.marking import hand_marks
from nnd_widgets.grading.reporting.tally import Tally

_MOST_LISTED = 20


def summarise(tally: Tally, unlisted_groups: list[str], out: Path) -> list[str]:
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
    if strangers := [id for id, line in tally.lines.items() if NOT_ON_ROSTER in line.notes]:
        lines.append(
            f"Not on the roster, and so in no gradebook: {writing.listed(strangers)}. "
            "If the work is a missing student's, name its file after her id."
        )
    lines += _on_the_missing(tally, unlisted_groups)
    if flagged := sum(bool(line.notes) for line in tally.lines.values()):
        lines.append(f"The report has notes on {flagged}, such as lateness or a cell that failed.")
    if doubtful or tally.counts()["pending"]:
        lines.append(f"Put your own marks in {out / hand_marks.NAME}, and run this command again.")
    return [*lines, f"The marks are in {out / 'grades.csv'}. Open {out / 'report.html'} first."]


def _on_the_missing(tally: Tally, unlisted_groups: list[str]) -> list[str]:
    """A student with no file of her own may have handed in with a group."""
    missing = [id for id, line in tally.lines.items() if line.status == "missing"]
    lines = []
    if zeros := [id for id in missing if tally.lines[id].score is not None]:
        lines.append(f"No file, and so a 0: {writing.listed(zeros)}.")
    if missing and unlisted_groups:
        lines.append(
            f"Work came under {writing.listed([repr(name) for name in unlisted_groups])}, which is "
            "not the student's name. If it is a group's, its other members have no mark from it: "
            "name each student's group in a column 'Group' of the gradebook, and grade again."
        )
    return lines
