"""Questions that are answered by choosing."""

import hashlib
from collections.abc import Sequence
from string import ascii_lowercase

from nnd_widgets.checking import Choice, Mistake, Part


def choice(
    id: str,
    statement: str,
    options: Sequence[str],
    answer: str,
    *,
    if_wrong: tuple[str, str],
    hints: Sequence[str],
    solution: str,
) -> Part:
    """One of a few short options. `if_wrong` is the name and the message of any other choice."""
    name, message = if_wrong
    mistakes = [Mistake(name, option, message) for option in options if option != answer]
    solution = f'The answer is "{answer}". {solution}'
    return Part(id, statement, Choice(options), answer, mistakes, hints, solution)


def yes_or_no(
    id: str,
    statement: str,
    truth: object,
    *,
    if_wrong: tuple[str, str],
    hints: Sequence[str],
    solution: str,
) -> Part:
    """A question whose answer is "yes" if `truth` holds."""
    answer = "yes" if truth else "no"
    options = ["no", "yes"]
    return choice(id, statement, options, answer, if_wrong=if_wrong, hints=hints, solution=solution)


def reason(
    id: str,
    statement: str,
    right: str,
    wrong: Sequence[Mistake],
    *,
    hints: Sequence[str],
    solution: str,
) -> Part:
    """A choice among explanations, with room for the student's own.

    Each mistake's value is a false explanation. The letters follow from a hash of the wording,
    so rewording a released explanation can turn a stored answer wrong.
    """
    texts = [right, *(mistake.value for mistake in wrong)]
    texts.sort(key=lambda text: hashlib.sha256(text.encode()).digest())
    letters = dict(zip(texts, ascii_lowercase, strict=False))
    return Part(
        id,
        statement,
        Choice(list(letters.values()), texts),
        letters[right],
        [Mistake(mistake.name, letters[mistake.value], mistake.message) for mistake in wrong],
        hints,
        f'The answer is "{letters[right]}". {solution}',
        own_words=True,
    )
