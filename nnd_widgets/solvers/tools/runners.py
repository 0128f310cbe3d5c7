"""The methods that enter a comparison, each with its options."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.driver import as_method
from nnd_widgets.solvers.options import DRIVER_KEYWORDS, prepare

_MOST = 8  # A picture can tell no more lines than this apart.


class Runner(NamedTuple):
    method: Any
    options: dict[str, Any]  # These may include a "label".


def _is_pair(given: Any) -> bool:
    return isinstance(given, list | tuple) and len(given) == 2 and isinstance(given[1], Mapping)


def read_runners(given: Any) -> list[Runner]:
    """Runners from a list of methods and (method, options) pairs, or a dictionary of options."""
    if isinstance(given, Mapping):
        given = list(given.items())
    if _is_pair(given) or not isinstance(given, list | tuple):
        given = [given]
    if not 1 <= len(given) <= _MOST:
        raise InputError(f"A race takes from 1 to {_MOST} methods, not {len(given)}.")
    runners = []
    for each in given:
        method, options = each if _is_pair(each) else (each, {})
        own = {name: v for name, v in options.items() if name not in (*DRIVER_KEYWORDS, "label")}
        prepare(as_method(method), own, exact=False)
        runners.append(Runner(method, dict(options)))
    return runners


def labels_of(runners: list[Runner], words: Callable[[Any], str]) -> list[str]:
    """Each method's name in `words`, with its options if another runner has the same name."""
    names = [words(runner.method) for runner in runners]
    labels: list[str] = []
    for name, (_, options) in zip(names, runners, strict=True):
        label = str(options.get("label", name))
        if "label" not in options and options and names.count(name) > 1:
            label += f" ({', '.join(f'{key} {words(v):.24}' for key, v in options.items())})"
        labels.append(f"{label}, no. {len(labels) + 1}" if label in labels else label)
    return labels
