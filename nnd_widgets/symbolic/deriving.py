"""`derive`: derivatives in matrix notation, with the rule that each step uses."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import sympy

from nnd_widgets.errors import InputError
from nnd_widgets.symbolic import display
from nnd_widgets.symbolic.comparing import entries, shape
from nnd_widgets.symbolic.derivation import differentiate
from nnd_widgets.symbolic.function import Function
from nnd_widgets.symbolic.function.vector_form import written_out
from nnd_widgets.symbolic.function.working import Derivation
from nnd_widgets.symbolic.matrices import Node, Shapes, calculus, is_linear
from nnd_widgets.symbolic.matrices.node import factors_of, named
from nnd_widgets.symbolic.matrices.rewriting import rewritten
from nnd_widgets.symbolic.matrices.tidying import term_of, terms_of, tidied
from nnd_widgets.symbolic.reading import Variables, read
from nnd_widgets.symbolic.reading.names import spelling, variable_names
from nnd_widgets.symbolic.reading.scope import Values

_MOST_SHOWN = 12  # steps towards one derivative
_LARGEST_SHOWN = 40  # parts in a Hessian
_BY_U = r"\frac{\partial F}{\partial \mathbf{u}}"


def derive(
    F: Any, *, shapes: Shapes | None = None, wrt: Variables = None, values: Values | None = None
) -> "Derivation | MatrixDerivation | Jacobian":
    """The `.gradient` and `.hessian` of a number, or the `.jacobian` of a vector, shown as working.

    They are by `wrt`: by default x if there are `shapes`, and otherwise every variable.

    >>> shapes = {"x": "n", "d": "n", "A": "n x n symmetric"}
    >>> working = derive("(1/2)x^T A x + d^T x + c", shapes=shapes)
    >>> working.gradient, working.hessian
    (A x + d, A)
    >>> derive("(t - w p)^2", wrt="w").hessian
    Matrix([[2*p**2]])
    """
    if shapes is not None:
        return MatrixDerivation(F, shapes, wrt, values)
    functions, size = functions_of(F, wrt, values)
    symbols = functions[0].symbols[:size]

    def slopes(formulas: Any) -> sympy.ImmutableMatrix:
        return sympy.ImmutableMatrix([[differentiate(f, x) for x in symbols] for f in formulas])

    first = slopes(f.expr for f in functions)
    if len(functions) > 1:
        return Jacobian(first, symbols)
    return Derivation(functions[0].expr, symbols, first.T, slopes(first))


def functions_of(F: Any, wrt: Variables, values: Values | None) -> tuple[list[Function], int]:
    """A `Function` for each entry of F, and how many variables `wrt` has. Constants follow them."""
    if isinstance(F, Function):
        formulas, found = [F.expr], F.variables
    else:
        whole = written_out(F, None, values)[0] if values else F
        whole = whole if isinstance(whole, sympy.Expr | sympy.MatrixBase) else read(whole)
        if shape(whole)[1:] > (1,):
            raise InputError("Give one formula, or a vector of formulas, and not a matrix.")
        formulas = entries(whole)
        found = Function(sum(whole.free_symbols, sympy.S.Zero) or formulas[0]).variables
    by_spelling = {spelling(name): name for name in found}
    names = [by_spelling.get(spelling(name), name) for name in variable_names(wrt) or found]
    if names == ["x"] and "x" not in found:
        names = [name for name in found if name.rstrip("0123456789") == "x"]
    if not set(names) & set(found):
        raise InputError(f"wrt: The formula has no such variable. It has {', '.join(found)}.")
    letters = [*names, *(name for name in found if name not in names)]
    if isinstance(F, Function) and letters == list(found):
        return [F], len(names)
    return [Function(formula, letters) for formula in formulas], len(names)


class Jacobian(NamedTuple):
    """The derivatives of several functions: a row for each, and a column for each symbol."""

    jacobian: sympy.ImmutableMatrix
    symbols: tuple[sympy.Symbol, ...]

    def _repr_latex_(self) -> str:
        rows = ([display.latex(entry) for entry in row] for row in self.jacobian.tolist())
        by = ", ".join(map(display.latex, self.symbols))
        return rf"$\dfrac{{\partial f}}{{\partial ({by})}} = {display.latex_matrix(rows)}$"


class MatrixDerivation:
    """The derivatives of a formula in vectors and matrices by one letter `x`."""

    def __init__(self, F: Any, shapes: Shapes, wrt: Variables, values: Values | None) -> None:
        names = variable_names(wrt) or ("x",)
        if len(names) > 1:
            raise InputError("wrt: With shapes, differentiate by one letter at a time.")
        self.F: Node = read(F, shapes=shapes, values=values)
        self.x: Node = read(names[0], shapes=shapes, values=values)
        if self.x.detail not in {*self.F.names, *shapes}:
            letters = ", ".join(self.F.letters) or "no letters"
            raise InputError(f"Say what to differentiate by, with wrt. The formula has {letters}.")

    def of(self, f: Node, by: Node | None = None) -> Node:
        """The derivative of any formula by x, or by another letter."""
        x = by or self.x
        is_jacobian = f.shape.is_column and x.shape.columns == 1
        return tidied((calculus.jacobian if is_jacobian else calculus.derivative)(f, x))

    @cached_property
    def jacobian(self) -> Node:
        """A row for each entry of F."""
        return self.gradient.T if self.F.is_number else self.of(tidied(self.F))

    @cached_property
    def gradient(self) -> Node:
        """In the shape of x."""
        if not self.F.is_number:
            raise InputError(f"F is {self.F.shape.words}, so it has a Jacobian, not a gradient.")
        return self.of(self.F)

    @cached_property
    def hessian(self) -> Node:
        """The Jacobian of the gradient."""
        return self.of(self.gradient)

    def _lines(self) -> Iterator[tuple[str, Node | None, Node, str]]:
        """Each line's sign, what it is the derivative of, its result and its rule."""
        yield "F", None, self.F, ""
        stages = [("∇F", self.F)] if self.F.is_number else [("J", tidied(self.F))]
        if self.F.is_number and self.x.shape.columns == 1:
            stages += [("∇²F", self.gradient)] * (len(self.hessian.parts) < _LARGEST_SHOWN)
        elif self.F.is_number and (layer := self._layer()):
            u = named("u" if "u" not in self.F.names else "u_in", layer)
            F = rewritten(self.F, lambda part: u if str(part) == str(layer) else part)
            yield "u", None, layer, ""
            yield "∂F/∂u", None, tidied(calculus.gradient(F, u)), "chain rule"
            yield "∇F", None, self.gradient, f"u is linear in {self.x}"
            return
        for name, f in stages:
            *inner, (_, last) = self._steps(f)
            for part, rule in list({str(step[0]): step for step in inner}.values())[-_MOST_SHOWN:]:
                yield "", part, self.of(part), rule
            yield name, None, self.of(f), last

    def _layer(self) -> Node | None:
        """The largest column that is linear in the matrix x, as Wp + b is in W."""
        name = self.x.detail
        columns = [u for u in self.F.parts if u.shape.is_column and name in u.names]
        linear = [u for u in columns if is_linear(u, name)]
        return max(linear, key=lambda u: len(u.parts), default=None)

    def _steps(self, f: Node) -> Iterator[tuple[Node, str]]:
        """The parts of a formula from the inside out, each with the rule for its derivative."""
        term = term_of(f)
        factors = [u for u in (*term.numbers, *term.arrays) if self.x.detail in u.names]
        core = factors[0] if len(factors) == 1 else f
        if core.op == "sum" and (f is self.F or not is_linear(f, self.x.detail)):
            inner, rule = list(terms_of(core)), "add the terms"
        else:
            inner, rule = self._rule(f, core, factors)
        for part in inner:
            has_derivative = part.is_number or part.shape.columns == self.x.shape.columns == 1
            if has_derivative and not calculus.is_variable(part, self.x):
                yield from self._steps(part)
        yield f, rule

    def _rule(self, f: Node, core: Node, factors: list[Node]) -> tuple[list[Node], str]:
        """The parts whose derivatives are needed first, and the rule that joins them."""
        name = self.x.detail
        if not factors:
            return [], "a constant"
        if is_linear(f, name):
            return [], f"linear in {name}"
        while core.op in ("call", "over", "named") and core.args[0].op == "norm":
            core = core.args[0]
        parts = factors_of(core) if core.op == "product" and core is not f else factors
        varying = [u for u in (parts if core.op == "product" else core.args) if name in u.names]
        columns = {str(u): u for u in (v.T if v.shape.is_row else v for v in varying)}
        if len(varying) == 2 and list(columns) == [name] and f.is_number:
            is_symmetric = all(u.kind for u in core.letters.values() if u.shape.columns != 1)
            return [], f"∇({name}ᵀM{name}) = " + ("2M" if is_symmetric else "(M + Mᵀ)") + name
        if len(varying) > 1 and core.op in ("product", "hadamard") and len(columns) > 1:
            below = [u.args[0] if u.op == "over" else u for u in columns.values()]
            is_quotient = any(u.op == "over" for u in varying)
            return below, "quotient rule" if is_quotient else "product rule"
        return list(columns.values()), _RULES.get(core.op, "chain rule")

    def __repr__(self) -> str:
        return "\n".join(
            f"{name or f'd/d{self.x}({part})'} = {result}" + (f"    # {rule}" if rule else "")
            for name, part, result, rule in self._lines()
        )

    def _repr_latex_(self) -> str:
        signs = {"∇F": r"\nabla F", "∇²F": r"\nabla^2 F", "J": r"\mathbf{J}", "∂F/∂u": _BY_U}
        lines = []
        for name, part, result, rule in self._lines():
            left = Node("jacobian", (part, self.x)).latex if part else signs.get(name, name)
            lines.append(rf"{left} &= {result.latex} && \text{{{rule}}}")
        return display.latex_lines(lines)


_RULES = {
    "trace": "trace rule",
    "det": "∇det(X) = det(X) X⁻ᵀ",
    "total": "chain rule, entry by entry",
    "norm": "chain rule, with ‖u‖² = uᵀu",
}
