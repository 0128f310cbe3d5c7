"""From a homework to a gradebook. The commands in docs/instructors.md are the way in.

`nnd assign` goes from the instructor's file, by the sheet that it describes, to the notebooks:

    assignment.py -> homework.py -> handouts.py, or exports/ for paper and other graders

own_problems.py makes the problems that she wrote herself, and proofreader.py tells her about them.

`nnd grade` is batch.py, which takes the class on roster.py through four stages:

    collecting/ -> running/ -> marking/ -> reporting/

classes.py joins each grading to the earlier ones. `nnd mark` is by_hand/.

sample.py makes up a class to try them on. storage.py, tables.py and wording.py serve them all.

A homework's notebook imports `Homework`. It is loaded on first use, since the small processes
that look after a student's code live in this package too and must start quickly.
"""

from typing import Any

__all__ = ["Homework"]


def __getattr__(name: str) -> Any:
    if name == "Homework":
        from nnd_widgets.grading.homework import Homework

        return Homework
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
