"""From a homework to a gradebook. The commands in docs/instructors.md are the way in.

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
