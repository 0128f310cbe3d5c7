"""The goals of derivations. Each matches a step to what it claims to be, and judges it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy

from nnd_widgets.checking import matrix_formulas
from nnd_widgets.checking.derivation_lines import Step, derivative_named
from nnd_widgets.checking.derivative_mistakes import Derivatives, Indices, every_index
from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.formula_mistakes import wrong_by
from nnd_widgets.checking.taylor_mistakes import Expansion
from nnd_widgets.symbolic import Function
from nnd_widgets.symbolic.comparing import Comparer, entries, shape
from nnd_widgets.symbolic.deriving import MatrixDerivation
from nnd_widgets.symbolic.matrices import Node, Shapes, substitute
from nnd_widgets.symbolic.reading import Reading
from nnd_widgets.symbolic.reading.names import spelling
from nnd_widgets.writing import sentences

_NAMES = ("function", "gradient", "Hessian")

Point = tuple[sympy.Expr, ...] | None


class Goal:
    """A step is read with these `variables`, `shapes` and `values`."""

    variables: tuple[str, ...] = ()
    shapes: Shapes | None = None

    def __init__(self, F: Function) -> None:
        self.F, self.variables, self.comparer = F, F.variables, Comparer()
        # x is the vector of the variables, and a quadratic is ½xᵀAx + dᵀx + c.
        names = {"x": sympy.Matrix(F.symbols)}
        names |= {"A": F.A, "d": F.d, "c": F.c} if F.is_quadratic else {}
        self.values: dict[str, Any] = {k: v for k, v in names.items() if k not in F.variables}

    def judge(self, step: Step, given: Reading, is_last: bool) -> Feedback:
        raise NotImplementedError

    def still_to_do(self) -> str:
        return ""


class Partials(Goal):
    """A gradient (order 1) or a Hessian (order 2), by the first `size` of F's variables."""

    def __init__(self, F: Function, order: int, size: int, at: Point) -> None:
        super().__init__(F)
        self.order, self.size, self.at = order, size, at
        if size < len(F.variables):
            self.values = {"x": sympy.Matrix(F.symbols[:size])} if "x" in self.values else {}
        self.last: Indices = ()
        self.done: set[tuple[int, ...]] = set()

    def judge(self, step: Step, given: Reading, is_last: bool) -> Feedback:
        self.last = self._subject(step, given, is_last)
        size, order = self.size, len(self.last[0])
        fits = [(), (1, 1)] if len(self.last) == 1 else [(size, size ** (order - 1))]
        if shape(given.value) == (1, size) and fits == [(size, 1)] and size > 1:
            return wrong_by(matrix_formulas.ROW)
        if shape(given.value) not in fits:
            return _wrong_shape(fits[0], shape(given.value), _NAMES[order])
        if is_last and _place(self.at, self.F, given, False) != self.at:
            return Feedback("wrong", "Now put the point in, to get numbers.", mistake="incomplete")
        if step.is_finished:
            self.done.update(tuple(sorted(index)) for index in self.last)
        derivatives = Derivatives(self.F, self.last, _place(self.at, self.F, given, is_last))
        return derivatives.judge(entries(given.value), self.comparer, given.conditions)

    def _subject(self, step: Step, given: Reading, is_last: bool) -> Indices:
        """The derivatives that a step claims to give, going by its label, place and shape."""
        if index := derivative_named(step.label, self.F.variables):
            return (index,)
        rows, columns = shape(given.value) or (1, 1)
        if not step.label and step.continues and len(self.last) == rows * columns:
            return self.last
        if not is_last and re.fullmatch(r"[Ff] ?(?:\(.*\))?", step.label) and rows == 1:
            return ((),)
        if not is_last and re.fullmatch(r"[Ffg]'?(?:\(.*\))?", step.label) and columns == 1:
            return every_index(self.size, 1)
        if self.order == 2 and not is_last and rows > columns == 1:
            return every_index(self.size, 1)
        missing = self._missing()
        is_next_entry = rows == 1 and not step.label and len(self.last) < 2 and self.order == 1
        if is_next_entry and missing and (self.last or not is_last):
            return (missing[0],)
        return every_index(self.size, self.order)

    def _missing(self) -> list[tuple[int, ...]]:
        wanted = dict.fromkeys(tuple(sorted(index)) for index in every_index(self.size, self.order))
        return [index for index in wanted if index not in self.done]

    def still_to_do(self) -> str:
        missing = self._missing()
        return Derivatives(self.F, tuple(missing)).name(0) if missing else ""


class Polynomial(Goal):
    """A Taylor polynomial. The working may begin with F and its derivatives."""

    def __init__(self, expansion: Expansion) -> None:
        super().__init__(expansion.F)
        self.expansion, self.size = expansion, len(self.variables)
        self.label = ""
        self.is_done = False

    def judge(self, step: Step, given: Reading, is_last: bool) -> Feedback:
        if step.label or not step.continues:
            self.label = step.label
        rows, columns = shape(given.value) or (1, 1)
        if index := derivative_named(self.label, self.F.variables):
            return self._judge_ingredient((index,), given)
        if not is_last and rows == len(self.F.variables) > 1 and columns in (1, rows):
            return self._judge_ingredient(every_index(self.size, 1 if columns == 1 else 2), given)
        if rows > 1:
            return _wrong_shape((), (rows, columns), "Taylor polynomial")
        (formula,) = entries(given.value)
        if not is_last and (order := self._order_named(formula)) is not None:
            return self._judge_ingredient(every_index(self.size, order), given)
        if not (is_last or self.is_done) and self.comparer.compare(formula, self.F.expr).same:
            return Feedback("right")
        self.is_done = step.is_finished
        return self.expansion.judge(formula, self.comparer)

    def _order_named(self, formula: sympy.Expr) -> int | None:
        """Whether the label is of F's value at the point, or of F′ or F″ for one variable."""
        if len(self.F.variables) == 1:
            if re.match(r"[Ff]''|H|∇\^", self.label):
                return 2
            if re.match(r"[Ff]'|g|∇", self.label):
                return 1
        is_at_the_point = re.search(r"0|\*|\([-\d\[]", self.label)
        return 0 if is_at_the_point and not formula.free_symbols else None

    def _judge_ingredient(self, indices: Indices, given: Reading) -> Feedback:
        """A derivative may be given as a formula, or as its value at the point."""
        at = None if given.value.free_symbols else self.expansion.point
        derivatives = Derivatives(self.F, indices, at)
        if len(entries(given.value)) != len(indices):
            return _wrong_shape((), shape(given.value), "derivative")
        return derivatives.judge(entries(given.value), self.comparer, given.conditions)

    def still_to_do(self) -> str:
        return "" if self.is_done else "the polynomial itself"


class Rows(Goal):
    """A Jacobian, whose rows are the gradients of these functions by their first variables."""

    def __init__(self, functions: Sequence[Function], size: int, at: Point) -> None:
        super().__init__(functions[0])
        self.values = {name: value for name, value in self.values.items() if name == "x"}
        self.functions, self.size, self.at = functions, size, at

    def judge(self, step: Step, given: Reading, is_last: bool) -> Feedback:
        rows, wanted = sympy.Matrix([given.value]), (len(self.functions), self.size)
        rows = rows.T if wanted[0] == 1 and rows.cols == 1 else rows
        verdict = self._by_rows(rows, given, is_last) if rows.shape == wanted else None
        if verdict is not None and verdict.status != "wrong":
            return verdict
        if rows.T.shape == wanted and self._by_rows(rows.T, given, is_last).correct:
            advice = "This is the transpose. A Jacobian has a row for each function."
            return Feedback("wrong", advice, mistake="transposed")
        return _wrong_shape(wanted, rows.shape, "Jacobian") if verdict is None else verdict

    def _by_rows(self, rows: sympy.Matrix, given: Reading, is_last: bool) -> Feedback:
        at, verdict = _place(self.at, self.functions[0], given, is_last), Feedback("right")
        for k, f in enumerate(self.functions):
            derivatives = Derivatives(f, every_index(self.size, 1), at)
            row = derivatives.judge(list(rows[k, :]), self.comparer, given.conditions)
            if row.status == "wrong":
                opening = f"Look at row {k + 1}, where F is function {k + 1}."
                return replace(row, message=sentences(opening, row.message))
            verdict = row if row.message and verdict.correct else verdict
        return verdict


class InMatrices(Goal):
    """A derivative in matrix notation: the "gradient", "hessian" or "jacobian" of a derivation."""

    def __init__(
        self, derivation: MatrixDerivation, name: str, shapes: Shapes, at: Node | None
    ) -> None:
        self.derivation, self.shapes, self.values = derivation, shapes, {}
        self.variables = tuple(derivation.F.letters)
        self.comparer = Comparer()
        self.at = {} if at is None else {derivation.x.detail: at}
        self.name, self.goal = name, getattr(derivation, name)
        self.subject, self.is_done = self.goal, False
        substitute(self.goal, self.at)  # refuses a point of the wrong shape

    def judge(self, step: Step, given: Reading, is_last: bool) -> Feedback:
        if step.label or not step.continues:
            self.subject = self._subject(step.label, given.value, is_last)
        is_placed = is_last or not self.at.keys() & given.value.letters.keys()
        right = substitute(self.subject, self.at if is_placed else {})
        self.is_done |= self.subject is self.goal and step.is_finished
        return matrix_formulas.judge(given.value, right, self.comparer)

    def _subject(self, label: str, given: Node, is_last: bool) -> Node:
        F, x = self.derivation.F, self.derivation.x
        if re.fullmatch(r"[Ff] ?(?:\(.*\))?", label) and not is_last:
            return F
        by = re.fullmatch(r".*[d∂] ?F.*[/{] ?[d∂] ?(\w+)\}?", label)
        if by and (other := F.letters.get(spelling(by[1]))) and other.detail != x.detail:
            return self.derivation.of(F, other)
        is_first = self.name == "hessian" and given.shape == x.shape != self.goal.shape
        return self.derivation.gradient if is_first and not is_last else self.goal

    def still_to_do(self) -> str:
        name = self.name if self.name == "gradient" else self.name.title()
        return "" if self.is_done else f"the {name}"


def _place(at: Point, F: Function, given: Reading, is_last: bool) -> Point:
    """The point at which to take a step. Before the last, a formula may still be general."""
    is_general = at and not is_last and given.value.free_symbols & set(F.symbols[: len(at)])
    return None if is_general else at


def _wrong_shape(wanted: tuple[int, ...], given: tuple[int, ...], name: str) -> Feedback:
    def words(size: tuple[int, ...]) -> str:
        if size in ((), (1, 1)):
            return "a single formula"
        return f"a vector of {size[0]} entries" if size[1] == 1 else "a {}×{} matrix".format(*size)

    message = f"The {name} needs {words(wanted)} here, but this is {words(given)}."
    return Feedback("wrong", message, mistake="shape")
