"""The one error that the kit raises for input it refuses."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Input that the kit refuses. The message names the cause and what to try.

    >>> import nnd_widgets as nnd
    >>> nnd.minimize(lambda x: x @ x, [1, 1], "newtons")
    Traceback (most recent call last):
    nnd_widgets.errors.InputError: There is no method 'newtons'. Did you mean 'newton'?
    """

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows: the message, without the frames of the kit."""
        return [f"InputError: {self}"]


def unknown(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among those known, with the nearest one that is."""
    by_lower_case = {choice.lower(): choice for choice in known}
    near = get_close_matches(str(name).lower(), by_lower_case, n=1)
    if near:
        advice = f"Did you mean {by_lower_case[near[0]]!r}?"
    elif by_lower_case:
        advice = f"Choose from: {', '.join(by_lower_case.values())}."
    else:
        advice = "There are none to choose from."
    return InputError(f"There is no {what} {name!r}. {advice}")


@contextmanager
def under_key(key: str) -> Iterator[None]:
    """Put a file's name, or a key in it, in front of any complaint."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
