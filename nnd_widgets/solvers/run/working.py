"""One step of a run, written out with its numbers as in the book's solved problems."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from nnd_widgets.errors import InputError
from nnd_widgets.solvers.options import Between, name_of
from nnd_widgets.writing import latex, size

if TYPE_CHECKING:
    from nnd_widgets.solvers.run import Run

Chain: TypeAlias = tuple[str, ...]  # things that are equal, in LaTeX

MOST_VARIABLES = 8

# Each rule for β as the two dot products of its fraction.
BETA_RULES = {
    "hestenes_stiefel": (("dg", "g"), ("dg", "p")),
    "fletcher_reeves": (("g", "g"), ("g_old", "g_old")),
    "polak_ribiere": (("dg", "g"), ("g_old", "g_old")),
}


@dataclass(frozen=True, repr=False)
class Working:
    """Lines of LaTeX, each a chain of equal things. A notebook typesets them."""

    lines: tuple[Chain, ...]

    @property
    def latex(self) -> str:
        lines = (f"{first} &= {' = '.join(rest)}" for first, *rest in self.lines)
        return r"\begin{aligned}" + r" \\[1ex] ".join(lines) + r"\end{aligned}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex}$"

    def __repr__(self) -> str:
        return "\n".join(_without_latex(" = ".join(line)) for line in self.lines)


def write_out(run: "Run", k: int) -> Working:
    if run.steps == 0:
        raise InputError(f"This run took no step. {run.message}")
    Between(0, run.steps, whole=True).check("The step to write out", k)
    if len(run.x) > MOST_VARIABLES:
        raise InputError(f"A step is written out for up to {MOST_VARIABLES} variables.")
    gradient = (_name("g", k), rf"\nabla F({_name('x', k)})", latex(run.gradients[k]))
    if run.method == "newton":
        return Working((gradient, *_newton(run, k), _update(run, k)))
    rate = run.rows[k].rate
    times = r" \odot " if np.ndim(rate) else " "
    update = _update(run, k, rf"\alpha_{{{k}}}{times}", _factor(rate) + times)
    return Working((gradient, *_direction(run, k), _rate(run, k), update))


def _update(run: "Run", k: int, alpha: str = "", rate: str = "") -> Chain:
    """The new point. `alpha` and `rate` are what multiplies p, in letters and in numbers."""
    row = run.rows[k]
    return (
        _name("x", k + 1),
        f"{_name('x', k)} + {alpha}{_name('p', k)}",
        f"{latex(row.x)} + {rate}{latex(row.direction)}",
        latex(run.rows[k + 1].x, size(row.x)),
    )


def _newton(run: "Run", k: int) -> list[Chain]:
    row = run.rows[k]
    A = latex(run.objective.hessian(row.x))
    formula = f"-{_name('A', k)}^{{-1}} {_name('g', k)}"
    return [
        (_name("A", k), rf"\nabla^2 F({_name('x', k)})", A),
        (_name("p", k), formula, f"-{A}^{{-1}} {latex(row.gradient)}", latex(row.direction)),
    ]


def _direction(run: "Run", k: int) -> list[Chain]:
    row = run.rows[k]
    p, g = _name("p", k), _name("g", k)
    if np.array_equal(row.direction, -row.gradient):
        return [(p, f"-{g}", latex(row.direction))]
    old = run.rows[k - 1]
    beta = old.notes.get("beta") if k else None
    if beta is not None and _agree(row.direction, beta * old.direction - row.gradient):
        formula = rf"-{g} + \beta_{{{k}}} {_name('p', k - 1)}"
        numbers = f"{latex(-row.gradient)} + {_factor(beta)} {latex(old.direction)}"
        return [_beta(run, k), (p, formula, numbers, latex(row.direction))]
    return [(p, latex(row.direction))]


def _beta(run: "Run", k: int) -> Chain:
    row, old = run.rows[k], run.rows[k - 1]
    name, result = rf"\beta_{{{k}}}", latex(old.notes["beta"])
    rule = BETA_RULES.get(name_of(run.options.get("beta")))
    if rule is None:
        return name, result
    vectors = {
        "g": (_name("g", k), row.gradient),
        "g_old": (_name("g", k - 1), old.gradient),
        "dg": (r"\Delta " + _name("g", k - 1), row.gradient - old.gradient),
        "p": (_name("p", k - 1), old.direction),
    }
    top, bottom = (_product(vectors[left], vectors[right]) for left, right in rule)
    return name, *_fractions(top, bottom), result


def _rate(run: "Run", k: int) -> Chain:
    row = run.rows[k]
    name, result = rf"\alpha_{{{k}}}", latex(row.rate)
    if not row.probes:
        return name, result
    if run.objective.is_quadratic:
        A = run.objective.hessian(row.x)
        g, p = (_name("g", k), row.gradient), (_name("p", k), row.direction)
        if _agree(row.rate * (row.direction @ A @ row.direction), -row.gradient @ row.direction):
            forms = _fractions(_product(g, p), _product(p, (r"\mathbf{A}", A), p))
            return name, *(f"-{form}" for form in forms), result
    line = rf"F({_name('x', k)} + \alpha {_name('p', k)})"
    return name, rf"\text{{a search along }} {line}", result


def _product(first: tuple[str, Any], *others: tuple[str, Any]) -> Chain:
    """A product that starts with a transposed vector: in letters, in numbers, and worked out."""
    name, vector = first
    letters = " ".join([name + "^T", *(name for name, _ in others)])
    numbers = " ".join([latex([vector]), *(latex(factor) for _, factor in others)])
    for _, factor in others:
        vector = vector @ factor
    return letters, numbers, latex(vector)


def _fractions(top: Chain, bottom: Chain) -> list[str]:
    return [rf"\frac{{{above}}}{{{below}}}" for above, below in zip(top, bottom, strict=True)]


def _name(letter: str, k: int) -> str:
    return rf"\mathbf{{{letter}}}_{{{k}}}"


def _factor(number: Any) -> str:
    text = latex(number)
    return rf"\left({text}\right)" if text.startswith("-") else text


def _agree(a: Any, b: Any) -> bool:
    return size(a - b) <= 1e-9 * size(b)


def _without_latex(text: str) -> str:
    words = {
        r"\dot{\mathbf{F}}": "Ḟ",
        r"\dot{f}": "ḟ",
        r"\begin{bmatrix}": "[",
        r"\end{bmatrix}": "]",
        r" \\ ": "; ",
        " & ": " ",
        r"\alpha": "α",
        r"\beta": "β",
        r"\nabla^2 ": "∇²",
        r"\nabla ": "∇",
        r"\Delta ": "Δ",
        r"\times": "×",
        r"\odot": "⊙",
        r"{\approx}": "≈",
        r"\left": "",
        r"\right": "",
        "^T": "ᵀ",
        "^{-1}": "^-1",
    }
    for command, word in words.items():
        text = text.replace(command, word)
    text = re.sub(r"(?:\\mathbf|\\text|_)\{([^{}]*)\}", r"\1", text)
    text = re.sub(r"\^\{(-?\w+)\}", r"^\1", text)
    text = re.sub(r"\^\{([^{}]*)\}", r"^(\1)", text)
    text = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"\1/\2", text)
    return re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"(\1) / (\2)", text)
