"""The mistakes that any formula may have, recognised by working out what each would give.

`derivative_mistakes` and `taylor_mistakes` add those of their own subjects.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import mpmath
import numpy as np
import sympy

from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.writing import point_text
from nnd_widgets.solvers.arithmetic import Floats
from nnd_widgets.symbolic import intervals
from nnd_widgets.symbolic.comparing import Comparison
from nnd_widgets.symbolic.comparing.sampling import Ranges, Space
from nnd_widgets.writing import sentences

UNDECIDED = Feedback(
    "undecided", "It could not be shown to be right or wrong. Try a simpler form of it."
)
ROUNDED = "Your decimals are rounded correctly."

_MOST_CANDIDATES = 150
_SAMPLES = 8


class Slip(NamedTuple):
    """A sort of mistake: its stable name, and advice that does not give the answer away."""

    name: str
    advice: str


Candidate = tuple[Slip, sympy.Expr]  # a slip, and the formula that it would give

SIGN = Slip("sign", "The size is right, but the sign is reversed.")
TERM_SIGN = Slip("term-sign", "One term has the wrong sign.")
TWO = Slip("factor-of-two", "It is wrong by a factor of 2: look for a lost 2 or ½.")
TERM_TWO = Slip("factor-of-two", "One term is wrong by a factor of 2: look for a lost 2 or ½.")
FACTOR = Slip("constant-factor", "It is wrong by a constant factor: check the coefficient.")
CONSTANT = Slip("constant-term", "Only the constant term is wrong.")
MISSING_TERM = Slip("missing-term", "A term is missing.")
MISSING_FACTOR = Slip(
    "missing-factor", "A factor is missing. If you differentiated, check the chain rule."
)
UPSIDE_DOWN = Slip("reciprocal", "The fraction is upside down.")
FEW_DIGITS = Slip("rounding", "It is close: keep more digits, or use exact fractions.")


def wrong_by(slip: Slip | None, opening: str = "", example: str = "") -> Feedback:
    """The verdict on a wrong formula, with the slip's advice between two other sentences."""
    name, advice = slip or (None, "")
    return Feedback("wrong", sentences(opening, advice, example), mistake=name)


class Samples:
    """A few points where the right formulas are defined. Values there identify a mistake."""

    def __init__(
        self, names: Sequence[str], right: Iterable[sympy.Expr], ranges: Ranges | None = None
    ) -> None:
        self.space = Space(names, ranges)
        cloud = np.vstack([self.space.cloud(60, -0.5, 0.4), self.space.cloud(200, -1, 4)])
        cloud = cloud if ranges else cloud.round(2)  # so that a student can try them herself
        values = np.array([self.space.values(formula, cloud) for formula in right])
        self.cloud = cloud[np.isfinite(values).all(axis=0)][:_SAMPLES]

    def of(self, formula: sympy.Expr) -> Floats:
        """The formula's value at each point."""
        return self.space.values(formula, self.cloud)

    def recognise(
        self, given: Floats, right: Floats, candidates: Iterable[Candidate]
    ) -> Slip | None:
        """The first mistake that gives these values, and could not pass for the right answer."""
        for mistake, formula in islice(candidates, _MOST_CANDIDATES):
            values = self.of(formula)
            if alike(given, values) and not alike(right, values):
                return mistake
        return None

    def diagnose(
        self, given: Floats, right: sympy.Expr, likely: Iterable[Candidate] = ()
    ) -> Slip | None:
        """The mistake behind these values: one of the likely ones, or else a slip in algebra."""
        values = self.of(right)
        return (
            self.recognise(given, values, likely)
            or self.recognise(given, values, _algebra_slips(right))
            or _out_by_a_constant(given, values)
        )


def alike(a: Floats, b: Floats) -> bool:
    """Whether two sets of values match, give or take coefficients rounded to three digits."""
    usable = np.isfinite(a) & np.isfinite(b)
    if not usable.any() or 2 * usable.sum() < usable.size:
        return False
    a, b = a[usable], b[usable]
    return bool(np.allclose(a, b, rtol=5e-3, atol=1e-3 * np.median(np.abs(b))))


def _algebra_slips(right: sympy.Expr) -> Iterator[Candidate]:
    """The right formula with one sign, factor or term mishandled."""
    yield from [(SIGN, -right), (TWO, 2 * right), (TWO, right / 2)]
    if right != 0:
        yield UPSIDE_DOWN, sympy.Pow(right, -1, evaluate=False)
    terms = sympy.Add.make_args(right)
    for term in terms:
        if len(terms) > 1:
            yield from [(TERM_SIGN, right - 2 * term), (MISSING_TERM, right - term)]
            yield from [(TERM_TWO, right + term), (TERM_TWO, right - term / 2)]
        factors = sympy.Mul.make_args(term)
        varying = [factor for factor in factors if factor.free_symbols]
        for factor in varying if len(varying) > 1 else ():
            yield MISSING_FACTOR, right - term + term / factor


def _out_by_a_constant(given: Floats, right: Floats) -> Slip | None:
    """Whether the ratio or the difference is the same everywhere, for a formula that varies."""
    if len(right) < 2 or not np.isfinite(given).all() or not np.ptp(right):
        return None
    with np.errstate(all="ignore"):
        for mistake, gap in ((FACTOR, given / right), (CONSTANT, given - right)):
            if gap[0] and np.allclose(gap, gap[0], rtol=1e-7, atol=0):
                return mistake
    return None


def is_rounding(given: sympy.Expr, right: sympy.Expr, samples: Samples, digits: int = 3) -> bool:
    """Whether `given` is `right` with its decimals correctly rounded, to `digits` or more.

    Each decimal is widened to the interval of numbers that round to it. The right formula must
    then lie within the given one, at points both large and small.
    """
    slack = {number: _half_unit(number, digits) for number in given.atoms(sympy.Rational)}
    slack = {number: half for number, half in slack.items() if half}
    if not slack or not len(samples.cloud):
        return False
    cloud = np.vstack([samples.cloud, samples.space.cloud(_SAMPLES, -3, 2)])
    tried = 0
    for point in samples.space.points(cloud):
        loose = intervals.Evaluator(point, 100)
        for number, half in slack.items():
            loose.known[number] = loose(number) + loose(half) * loose.context.mpf([-1, 1])
        try:
            gap = loose(given) - intervals.Evaluator(point, 100)(right)
        except (intervals.UndefinedError, intervals.UnsureError):
            continue
        if 0 not in gap:
            return False
        size = intervals.ends(abs(loose(given)))[0]
        tried += intervals.ends(gap.delta)[1] < size * 10 ** (2 - digits)
    return tried >= 2


def _half_unit(number: sympy.Rational, digits: int) -> sympy.Rational | None:
    """Half a unit in the last place of a decimal, counted as having at least `digits` digits."""
    places = next((count for count in range(1, 40) if 10**count % number.q == 0), None)
    if number.is_Integer or places is None:
        return None
    written = len(str(abs(number.p) * 10**places // number.q))
    return sympy.Rational(1, 2 * 10 ** (places + max(digits - written, 0)))


def where_it_differs(given: sympy.Expr, comparison: Comparison, subject: str = "it") -> str:
    """A sentence with a point to try. It shows the student's value there, never the right one."""
    if not comparison.point:
        return ""
    value = intervals.middle(intervals.Evaluator(comparison.point, 1024)(given))
    shown = "0" if abs(value) < 1e-290 else mpmath.nstr(value, 6).removesuffix(".0")
    return f"At {point_text(comparison.point)}, {subject} comes to {shown}, which is not right."
