"""A function that an instructor sets as text, and whose right results are kept as numbers."""

import ast
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from textwrap import dedent
from types import CodeType
from typing import Any, ClassVar

import numpy as np

from nnd_widgets.budget import STEPS
from nnd_widgets.checking.code import Case, Code, Failure, attempt
from nnd_widgets.errors import InputError
from nnd_widgets.symbolic import Function
from nnd_widgets.writing import listed

_RESULTS: dict[tuple[str, ...], list[Any]] = {}
_IMPORTS = {"np": "import numpy as np", "nnd": "import nnd_widgets as nnd"}


@dataclass(frozen=True)
class Program(Code):
    """The part's answer is the list of right results, so a handout need not hold the model.

    >>> kind = Program.of("def half(x): ...", [Case("on 3", [3])], "def half(x): return x / 2")
    >>> kind.judge(kind.read(kind.record(lambda x: x // 2), None), kind.results()).message
    'Tried on 3, your function returns 1, which is not right.'
    """

    blank: str = ""
    solved: str = ""
    uses_kit: bool = False
    budget: ClassVar[int] = STEPS  # enough for a whole run of training

    @classmethod
    def of(cls, blank: str, cases: Sequence[Case], solved: str = "") -> "Program":
        """The kind for a starter's text. Its last function is the one that is tried."""

        def unwritten() -> None: ...

        blank = dedent(blank)
        unwritten.__name__ = definition(blank).name
        return cls(unwritten, cases, blank=blank.strip("\n"), solved=solved)

    def results(self) -> list[Any]:
        """What the instructor's own Python gives on each case. Every variant has the same."""
        key = self.model.__name__, self.solved, *(case.label for case in self.cases)
        if key not in _RESULTS:
            _RESULTS[key] = self._run_model()
        return _RESULTS[key]

    def _run_model(self) -> list[Any]:
        name, namespace = self.model.__name__, {"__name__": "model"}
        code = _compiled(_with_imports(self.solved))
        try:
            exec(code, namespace)
        except Exception as error:
            raise InputError(f"It stopped with {type(error).__name__}: {error}.") from None
        function = namespace.get(name)
        if not callable(function):
            raise InputError(f"It must define {name}, as the starter does.")
        results = []
        for case in self.cases:
            outcome = attempt(partial(self.call, function, case), function, self.budget)
            if outcome is None or isinstance(outcome, Failure):
                fault = outcome.message if outcome else "your function returns `...`."
                raise InputError(f"Tried {case.label}, {fault}")
            if not np.isfinite(outcome).all():
                raise InputError(f"Tried {case.label}, it returns numbers that are not finite.")
            results.append(outcome.tolist())
        return results

    def record(self, answer: object) -> list[Any] | None:
        results = super().record(answer)
        has_failed = results and isinstance(results[-1], dict)
        return None if has_failed and self._is_untouched(answer) else results

    def _may_use_solvers(self) -> bool:
        return self.uses_kit

    def _is_untouched(self, answer: object) -> bool:
        """Whether this is still the starter, which may end in `pass` or raise an error."""
        hers = getattr(answer, "__code__", None)
        return hers is not None and any(
            isinstance(ours, CodeType) and _instructions(ours) == _instructions(hers)
            for ours in _compiled(self.blank).co_consts
        )

    def call(self, function: Callable[..., Any] | list[Any], case: Case) -> Any:
        if isinstance(function, list):
            return function[[own is case for own in self.cases].index(True)]
        result = super().call(function, case)
        if isinstance(result, tuple | list) and len({np.shape(item) for item in result}) > 1:
            return np.concatenate([np.ravel(item) for item in result])  # as in `return W, b`
        return result

    def instructions(self, right: Any) -> str:
        names = [argument.arg for argument in definition(self.blank).args.args]
        given = dict(zip(names, self.cases[0].arguments, strict=False))
        arrays = [f"`{name}`" for name, value in given.items() if isinstance(value, np.ndarray)]
        told = [
            f"`{f}(x)`, `{f}.gradient(x)` and `{f}.hessian(x)` give the value and the derivatives."
            for f, value in given.items()
            if isinstance(value, Function)
        ]
        verb = "is a numpy array" if len(arrays) == 1 else "are numpy arrays"
        return " ".join([f"{listed(arrays)} {verb}."] * bool(arrays) + told)

    def blank_source(self) -> tuple[str, str]:
        return self.blank, self.model.__name__

    def solved_source(self, right: Any) -> tuple[str, str]:
        source = _with_imports(self.solved) or "# Only your instructor has the model program."
        return source, self.model.__name__


def definition(source: str) -> ast.FunctionDef:
    """The last function that some Python defines. Nothing is run."""
    _compiled(source)
    functions = [node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)]
    if not functions:
        raise InputError("It must define a function, with a line such as def step(x, rate):")
    return functions[-1]


def _compiled(source: str) -> CodeType:
    try:
        return compile(source, "<question>", "exec")
    except SyntaxError as error:
        line = (error.text or "").strip()
        raise InputError(f"This is not Python: {error.msg}.\n    {line}".strip()) from None


def _instructions(code: CodeType) -> tuple[Any, ...]:
    return code.co_code, code.co_names, code.co_consts


def _with_imports(source: str) -> str:
    lacking = [
        line
        for name, line in _IMPORTS.items()
        if re.search(rf"\b{name}\.", source)
        if line not in source
    ]
    return "\n".join([*lacking, "", "", source.strip("\n")]).strip("\n")
