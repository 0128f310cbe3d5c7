"""Whether work was late, and what that costs. A file's own date is never trusted."""

import math
import re
from datetime import timedelta

from nnd_widgets import writing
from nnd_widgets.grading import dates
from nnd_widgets.grading.assignment import Assignment
from nnd_widgets.grading.collecting.submissions import Submission
from nnd_widgets.grading.marking.marks_file import DAYS_LATE, NAME
from nnd_widgets.grading.marking.remarks import LATE
from nnd_widgets.grading.marking.results import Result
from nnd_widgets.grading.roster import Roster

_DAYS = {"year": 365, "day": 1, "hour": 1 / 24, "min": 1 / 1440, "sec": 1 / 86400}
_SPAN = re.compile(rf"(\d+) ({'|'.join(_DAYS)})")
_HOW_LATE = (
    "The work was late, but the download does not say by how much. Give the number of days in "
    f"`nnd mark`, or under {DAYS_LATE!r} in {NAME}. 0 waives the penalty."
)


def overdue(submission: Submission, assignment: Assignment, roster: Roster | None) -> float | None:
    """The days by which work was late, or None if nothing says when it came.

    Moodle's own word comes first, since it knows of extensions.
    """
    id, time = submission.student.id, submission.time
    if roster and roster.platform == "moodle":
        status = roster.cell(id, "status").lower()
        if late := re.search(r"((\d+ \w+ )+)late", status):
            return sum(int(count) * _DAYS[unit] for count, unit in _SPAN.findall(late[1]))
        if "extension" in status:
            return 0
        time = time or dates.read(roster.cell(id, "last modified (submission)"))
    if time and assignment.due:
        return max((time - assignment.due) / timedelta(days=1), 0)
    return None


def charge(
    result: Result, assignment: Assignment, days: float | None, by_hand: float | None
) -> None:
    """Take off the penalty for each day or part of a day. The instructor's count comes first."""
    result.late |= bool(days or by_hand)
    if not result.late:
        return
    days = days if by_hand is None else by_hand
    if not assignment.late_penalty or result.by_hand is not None:
        result.notes.append(f"{LATE}. No penalty has been applied.")
    elif by_hand == 0:
        result.notes.append(f"{LATE}. The penalty has been waived.")
    elif not days:
        result.doubts.append(_HOW_LATE)
    else:
        started = math.ceil(days)
        result.penalty = min(started * assignment.late_penalty / 100, 1) * assignment.possible
        cost = f"{writing.points(result.penalty)} of the {writing.points(assignment.possible)}"
        result.notes.append(
            f"{LATE}, by {writing.counted(started, 'day')}. That costs {cost} points."
        )
