"""Which option of a choice a student's own words mean."""

import re
from collections.abc import Sequence

_LONGEST = 500
_REASON = r"\b(?:because|since)\b.*|(?:(?<=\Ayes)|(?<=\Ano))[,.:;] (?!.*\b(?:yes|no|or)\b).*"
# One word for all the ways to say a thing. Options are respelled too, so both sides meet.
_SAME = {
    "yes": r"true|\Ay\Z",
    "no": r"false|\An\Z",
    "minimum": r"min|minima|minimi[sz]er",
    "maximum": r"max|maxima|maximi[sz]er",
    "strong": r"strict",
    "not": r"non|isn't|doesn't",
    "semidefinite": r"semi definite",
    "positive definite": r"s?pd|pos\.? def",
    "curved": r"curves?",
    "straight": r"straight line",
    "converges": r"converg\w+",
    "diverges": r"diverg\w+|(?:blows up|explodes|unstable)|grows(?: without (?:limit|bound))?"
    r"|(?:(?:runs|goes|tends) (?:off )?to )?infinity",
    "vanishes": r"(?:goes|tends|shrinks|decays) to (?:zero|0)",
    "cycles": r"oscillates",
    "unchanged": r"(?:stays? )?(?:the )?same",
    "lbfgs": r"l-bfgs",
    "one": r"1",
    "two": r"2",
}
_FILLERS = "a an the it its it's this they is are be will to of point matrix option answer local"
_NEGATIONS = {"not", "no", "without", "never"}


def option_meant(text: str, options: Sequence[str], texts: Sequence[str] = ()) -> str | None:
    """The one option that has all of these words, or None. `texts` are the options' sentences.

    >>> option_meant("it diverges", ["cycles", "runs off to infinity"])
    'runs off to infinity'
    >>> option_meant("a minimum", ["strong minimum", "weak minimum", "saddle"]) is None
    True
    """
    if label := re.fullmatch(r"(?:option|answer|choice):? \(?(\w+)", text):
        text = label[1]
        if text in options:
            return text
    said = _words(re.sub(_REASON, "", text)) if len(text) <= _LONGEST else []
    if texts:  # the words of a sentence count only all together, and in order
        fits = [own for own, long in zip(options, texts, strict=True) if _words(long) == said]
        return fits[0] if said and len(fits) == 1 else None
    wanted, spelled = set(said), {option: set(_words(option)) for option in options}
    for fits in (
        [own for own, words in spelled.items() if words == wanted],
        [own for own, words in spelled.items() if words == wanted - {"strong", "global"}],
        [own for own, words in spelled.items() if words > wanted],
    ):
        if fits:
            is_denied = (spelled[fits[0]] - wanted) & _NEGATIONS
            return fits[0] if wanted and len(fits) == 1 and not is_denied else None
    return None


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=\w\w)[-–_](?=\w\w)", " ", text.casefold().replace("’", "'").strip(" ."))
    for word, others in _SAME.items():
        text = re.sub(rf"\b(?:{others})\b", word, text)
    words = re.findall(r"[\w']+|[^\s.,;:!\"$*]", text)
    return [word for word in words if word not in _FILLERS.split()]
