"""Kinds of answer, the diagnosis of mistakes, and feedback."""

from nnd_widgets.checking.feedback import Feedback

__all__ = ["Feedback"]
