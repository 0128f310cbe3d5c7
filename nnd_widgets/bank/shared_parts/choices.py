"""Questions that are answered by choosing."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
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


def lettered(
    id: str,
    statement: str,
    options: Mapping[str, str | Mistake],
    *,
    hints: Sequence[str],
    solution: str,
) -> Part:
    """A choice among explanations, by letter, with room for the student's own.

    The true one is text, and each false one is the value of a mistake. Students' notebooks store
    the letter, so an option may be reworded, but keeps its letter and its meaning.
    """
    wrong = {letter: option for letter, option in options.items() if isinstance(option, Mistake)}
    (right,) = options.keys() - wrong.keys()
    texts = [option if isinstance(option, str) else option.value for option in options.values()]
    return Part(
        id,
        statement,
        Choice(list(options), texts),
        right,
        [replace(mistake, value=letter) for letter, mistake in wrong.items()],
        hints,
        f'The answer is "{right}". {solution}',
        own_words=True,
    )


def reason(
    id: str,
    statement: str,
    right: str,
    wrong: Sequence[Mistake],
    *,
    hints: Sequence[str],
    solution: str,
) -> Part:
    """`lettered`, with letters that follow from a hash of the wording, and so change with it."""
    options: dict[str, str | Mistake] = {right: right, **{each.value: each for each in wrong}}
    texts = sorted(options, key=lambda text: hashlib.sha256(text.encode()).digest())
    by_letter = dict(zip(ascii_lowercase, map(options.__getitem__, texts), strict=False))
    return lettered(id, statement, by_letter, hints=hints, solution=solution)
