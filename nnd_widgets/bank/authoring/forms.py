"""A part's form: all that a student needs to see it and to have her answer read, as JSON data.

It never holds the answer, so a handout that withholds its answers holds forms alone.
"""

from dataclasses import replace
from textwrap import dedent
from typing import Any

import numpy as np
import sympy

from nnd_widgets.bank.authoring import blanks
from nnd_widgets.bank.authoring.formulas import Scope, Value
from nnd_widgets.bank.authoring.keys import Table, sort_of
from nnd_widgets.checking import (
    Case,
    Choice,
    Formula,
    Kind,
    MatrixFormula,
    Part,
    Prose,
    Quantity,
    Working,
)
from nnd_widgets.checking.formulas import Formulas
from nnd_widgets.checking.programs import Program
from nnd_widgets.checking.several import Several
from nnd_widgets.errors import under_key
from nnd_widgets.symbolic import Function
from nnd_widgets.symbolic.matrices import Node

Form = dict[str, Any]


def filled(table: Table, key: str, scope: Scope, *, plainly: bool = False) -> str:
    """One of a table's texts, with its blanks filled."""
    text = dedent(table.get(key, "")).strip()
    with under_key(key):
        if plainly:
            return blanks.fill_plainly(text, lambda name: scope.look_up(name).text())
        return blanks.fill(text, lambda name: scope.look_up(name).latex())


def form_of(document: Table, part: Table, scope: Scope, answer: Value | None) -> Form:
    """The form of a part, in one variant."""
    form = {"id": part["id"], "sort": sort_of(part), "own_words": part.get("own_words")}
    form |= {key: filled(part, key, scope) for key in ("ask", "context")}
    if answer and answer.is_numeric:
        form |= {"shape": list(np.shape(answer.entries)), "whole": part.get("whole")}
    elif answer or form["sort"] == "working":
        letters = ("variables", "shapes", "ranges", "given")
        form |= {key: part.get(key, document.get(key)) for key in letters}
        if answer:
            form |= {"sort": "formula", "is_list": isinstance(answer.exact, sympy.MatrixBase)}
            form |= {} if isinstance(answer.exact, Node) else {"shapes": None}
        else:
            form |= {key: part.get(key) for key in ("solve", "start", "steps")}
            known = scope.names_in(" ".join([part.get("start", ""), *(form["given"] or [])]))
            form |= {"values": {name: scope.look_up(name).text() for name in sorted(known)}}
    elif form["sort"] == "choice":
        options = part["options"]
        with under_key("options"):
            texts = [filled(options, key, scope) for key in options if isinstance(options, dict)]
        form |= {"options": list(options), "texts": texts, "several": type(part["answer"]) is list}
    elif form["sort"] == "code":
        with under_key("cases"):
            cases = [[scope.read(argument).text() for argument in case] for case in part["cases"]]
        form |= {"starter": part["starter"], "cases": cases, "variables": scope.variables}
        form |= {"uses_kit": part.get("uses_kit") or "nnd" in part.get("model", "")}
    return {key: value for key, value in form.items() if value}


def blank_part(form: Form) -> Part:
    """A part that can be shown and can read answers, but has only zeros for a key.

    >>> blank_part({"id": "i", "sort": "value", "ask": "Step once.", "shape": [2]}).answer
    array([0., 0.])
    """
    answer = np.zeros(form.get("shape", [])) if form["sort"] == "value" else ""
    extras = {key: form[key] for key in ("context", "own_words") if key in form}
    return Part(form["id"], form["ask"], _kind(form), answer, **extras)


def _kind(form: Form) -> Kind:
    variables = form.get("variables", [])
    match form["sort"]:
        case "value":
            return Quantity(whole="whole" in form)
        case "formula" if "shapes" in form:
            return MatrixFormula(variables, None, form["shapes"], form.get("given", ()))
        case "formula":
            return (Formulas if "is_list" in form else Formula)(variables, _ranges(form))
        case "working":
            shapes = dict.fromkeys(variables, "number") | form.get("shapes", {})
            keys = ("given", "solve", "values", "start", "steps")
            kind = Working(shapes, **{key: form[key] for key in keys if key in form})
            kind.setting()  # refuses a fault in it
            return kind
        case "choice":
            return (Several if "several" in form else Choice)(
                form["options"], form.get("texts", ())
            )
        case "code":
            with under_key("starter"):
                cases = [_case(arguments, variables) for arguments in form["cases"]]
                return replace(Program.of(form["starter"], cases), uses_kit="uses_kit" in form)
    return Prose()


def _ranges(form: Form) -> dict[str, Any] | None:
    return {
        name: range(ends["between"][0], ends["between"][1] + 1) if type(ends) is dict else (*ends,)
        for name, ends in form.get("ranges", {}).items()
    } or None


def _case(texts: list[str], variables: list[str]) -> Case:
    return Case(f"on ({', '.join(texts)})", [_argument(text, variables) for text in texts])


def _argument(text: str, variables: list[str]) -> Any:
    """A count as an int, other numbers as floats, and a formula as a `Function`."""
    value = Scope(variables).read(text)
    if not value.is_numeric:
        return Function(text, variables)
    if np.ndim(value.entries):
        return np.array(value.entries, dtype=float)
    return int(value.exact) if value.exact.is_Integer else float(value.exact)
