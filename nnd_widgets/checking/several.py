"""A choice in which any number of the options may hold."""

import re
from dataclasses import dataclass
from typing import Any

from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.kinds import Choice


@dataclass(frozen=True)
class Several(Choice):
    """All of the options that hold, and no others. The answer is a list of them.

    >>> kind = Several(["a", "b", "c"])
    >>> kind.judge(kind.read("C and a", None), ["a", "c"]).status
    'right'
    """

    def read(self, data: Any, right: Any) -> Any:
        if isinstance(data, str):
            data = self._split(data)
        picks = data if isinstance(data, list) else [data]
        return self.value([Choice.read(self, pick, None) for pick in picks])

    def _split(self, text: str) -> list[str]:
        if text.strip().casefold() == "none" and "none" not in self.options:
            return []
        are_letters = all(len(option) == 1 for option in self.options)
        pieces = re.split(r"[,;&\[\]{}]|\band\b", text)
        if are_letters:  # "ac" and "(a) (c)"
            return re.findall(r"\w", "".join(pieces))
        return [piece for piece in pieces if piece.strip()]

    def record(self, answer: object) -> Any:
        if isinstance(answer, set | frozenset):
            answer = sorted(map(str, answer))
        return super().record(answer)

    def value(self, answer: Any) -> list[str]:
        return [option for option in self.options if option in answer]

    def judge(self, given: Any, right: Any) -> Feedback:
        if given == self.value(right):
            return Feedback("right")
        return Feedback("wrong", "Test each option by itself: any number of them may hold.")

    def show(self, given: Any) -> tuple[str, str]:
        return ", ".join(given) or "none", ""

    def instructions(self, right: Any) -> str:
        return f"Give all that hold, as a list.\n\n{super().instructions(right)}"
