"""An exercise: an introduction and its parts."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from nnd_widgets.checking import Part


@dataclass(frozen=True)
class Exercise:
    """A title, an introduction in Markdown, and parts.

    An author gives the parts short ids, such as "iv". `named` then puts the exercise's id first.

    >>> from nnd_widgets.checking import Quantity
    >>> half = Part("i", "Halve it.", Quantity(), 0.5)
    >>> Exercise("Halving", "Take the number 1.", [half]).named("H.1").ids
    ['H.1.i']
    """

    title: str
    introduction: str
    parts: Sequence[Part]
    id: str = ""

    def __post_init__(self) -> None:
        if repeated := [id for id, count in Counter(self.ids).items() if count > 1]:
            raise ValueError(f"Two parts of {self.title!r} have the id {repeated[0]!r}.")

    @property
    def ids(self) -> list[str]:
        """The ids of the parts, in order."""
        return [part.id for part in self.parts]

    def named(self, id: str) -> "Exercise":
        """The exercise under an id, which every part's id then begins with."""
        return replace(self, id=id, parts=[part.under(id) for part in self.parts])

    def only(self, ids: Iterable[str]) -> "Exercise":
        """The exercise with just these parts, in its own order."""
        wanted = set(ids)
        return replace(self, parts=[part for part in self.parts if part.id in wanted])

    def matching(self, id: str) -> list[str]:
        """The parts that an id stands for: that part, or else all those that begin with it."""
        if id in self.ids:
            return [id]
        return [own for own in self.ids if own.startswith(f"{id}.")]
