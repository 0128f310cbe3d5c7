"""Whether each claim holds, and why the first false one does not."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from nnd_widgets.checking.derivation_lines import line_verdicts
from nnd_widgets.checking.feedback import Feedback
from nnd_widgets.checking.working.assumptions import assumptions
from nnd_widgets.checking.working.claims import Claim, Claims
from nnd_widgets.checking.writing import point_text
from nnd_widgets.errors import InputError, under_key
from nnd_widgets.symbolic import matrices
from nnd_widgets.symbolic.comparing import Comparer, Comparison
from nnd_widgets.symbolic.matrices import Node
from nnd_widgets.writing import sentences

_MOST_ASSUMPTIONS = 40


class Judge:
    """Follows some claims, within one budget of work."""

    def __init__(self, claims: Claims) -> None:
        self.claims = claims
        self.unknown = str(claims.unknown.node) if claims.unknown else None
        self.equation = claims.equation  # the last one, whose solutions the next must keep
        self._work = Comparer().work

    def verdict(self) -> Feedback:
        """The feedback on the first claim that fails. Later ones are judged as they stand."""
        verdicts: list[tuple[int, bool | None]] = [(side.line, True) for side in self.claims.sides]
        first = None
        for claim in self.claims:
            holds, fault = self._judge(claim, explain=first is None or first.status != "wrong")
            verdicts.append((claim.right.line, holds))
            if fault is not None and (first is None or first.status != "wrong" == fault.status):
                first = fault
        feedback = Feedback("right", "Every line follows.") if first is None else first
        return replace(feedback, lines=line_verdicts(self.claims.text, verdicts))

    def check_facts(self) -> None:
        """Raise `InputError` unless arrays can be drawn that meet the given conditions."""
        with under_key("given"):
            for fact in self.claims.facts[-1:]:
                self.compare(fact.left.node, fact.right.node)

    def comparer(self, zeros: Sequence[Node] = ()) -> Comparer:
        given = [*(fact.difference for fact in self.claims.facts), *zeros]
        return Comparer(given=given, unknown=self.unknown, work=self._work)

    def compare(
        self, a: Node, b: Node, zeros: Sequence[Node] = (), *, with_point: bool = False
    ) -> Comparison:
        """Compare two formulas where the given facts hold and these formulas are zero."""
        comparer = self.comparer(zeros)
        comparison = comparer.compare(a, b, with_point=with_point)
        self._work = comparer.work
        return comparison

    def _judge(self, claim: Claim, explain: bool) -> tuple[bool | None, Feedback | None]:
        """Whether the claim holds, and what to say if it does not."""
        try:
            claim.difference  # noqa: B018
        except InputError:
            a, b = claim.left.node.shape.words, claim.right.node.shape.words
            return False, _wrong(claim, f"It sets {a} equal to {b}.", "shape")
        holds = self.compare(claim.left.node, claim.right.node).same
        if self._is_an_equation(claim, holds):
            return self._judge_equation(claim, explain)
        if holds is None:
            return None, _undecided(claim)
        if holds or not explain:
            return holds, None
        return False, self._why_not(claim, None)

    def _is_an_equation(self, claim: Claim, always: bool | None) -> bool:
        """Whether the claim is about the solutions, and is not a side calculation."""
        left, right = (self.claims.has_unknown(side) for side in (claim.left, claim.right))
        if always:  # multiplying by 0 loses the equation
            is_empty = left or right or not claim.difference.letters
            is_zero = "0" in (str(claim.left.node), str(claim.right.node))
            return bool(self.equation) and is_empty and is_zero
        return (left or right) and not (left and right and not claim.left.is_finished)

    def _judge_equation(self, claim: Claim, explain: bool) -> tuple[bool | None, Feedback | None]:
        before, is_linear = self.equation, matrices.is_linear(claim.difference, str(self.unknown))
        if before is None and not is_linear:
            reason = f"Only an equation that is linear in {self.unknown} can be followed."
            return None, _undecided(claim, reason)
        if is_linear and self.unknown in claim.difference.letters:
            self.equation = claim
        if before is None:
            return True, None
        keeps = self.compare(claim.left.node, claim.right.node, [before.difference]).same
        if keeps is False:
            return False, self._why_not(claim, before) if explain else None
        if is_linear:
            back = self.compare(before.left.node, before.right.node, [claim.difference])
            if back.same is False:
                words = f"It allows values of {self.unknown} that the equation before does not."
                return False, _wrong(claim, words, "more-solutions", before)
        return keeps, None if keeps else _undecided(claim)

    def _why_not(self, claim: Claim, before: Claim | None) -> Feedback:
        a, b, zeros = claim.left.node, claim.right.node, [before.difference] if before else []
        found = self.compare(a, b, zeros, with_point=True)  # first, while there is work to spend
        mistake, reason = self._slip(a, b, zeros) or self._assumed(claim, zeros) or (None, "")
        example = ""
        if found.point is not None:
            is_new_line = claim.left.line != claim.right.line
            left, right = (
                ("the line before", "this one") if is_new_line else ("the left", "the right")
            )
            example = sentences(
                f"Try {point_text(found.point)}." if found.point else "",
                "The equation before holds there." if before else "",
                f"Then {left} comes to {found.values[0]}, and {right} to {found.values[1]}.",
            )
        return _wrong(claim, sentences(reason, example), mistake, before)

    def _slip(self, a: Node, b: Node, zeros: list[Node]) -> tuple[str, str] | None:
        if self.compare(a, -b, zeros).same:
            return "sign", "The sign is reversed."
        if self.compare(a, b + b, zeros).same or self.compare(a + a, b, zeros).same:
            return "factor-of-two", "It is wrong by a factor of 2: look for a lost 2 or ½."
        return None

    def _assumed(self, claim: Claim, zeros: list[Node]) -> tuple[str, str] | None:
        """An assumption that makes the claim true, other than by making both its sides zero."""
        a, b = claim.left.node, claim.right.node
        parts = (part for node in (a, b, *zeros) for part in node.parts)
        things = {part.detail: part for part in parts if part.op in ("letter", "named")}
        is_typed = self.claims.names.is_typed
        things = {name: u for name, u in things.items() if name != self.unknown and is_typed(name)}
        for assumption in islice(assumptions(things), _MOST_ASSUMPTIONS):
            with suppress(InputError):  # it cannot be met along with the given facts
                facts = [*assumption.zeros, *zeros]
                if not self.compare(a, b, facts).same:
                    continue
                if zeros or "0" in (str(a), str(b)) or not self.compare(a, a - a, facts).same:
                    words = f"It holds if {assumption.words}, but you are not given that."
                    return f"assumed-{assumption.name}", words
        if a.shape == b.T.shape and not b.shape.is_number and self.compare(a, b.T, zeros).same:
            return "transposed", "One side is the transpose of the other."
        return None


def _wrong(claim: Claim, reason: str, mistake: str | None, before: Claim | None = None) -> Feedback:
    line, source = claim.right.line, before.right.line if before else claim.left.line
    if source == line:
        blame = f"Line {line} does not follow: two formulas in it are not equal."
    else:
        earlier = "the line before it" if source == line - 1 else f"line {source}"
        blame = f"Line {line} does not follow from {earlier if source else 'the question'}."
    return Feedback("wrong", sentences(blame, reason), mistake=mistake)


def _undecided(claim: Claim, reason: str = "Try a shorter step.") -> Feedback:
    return Feedback("undecided", f"Line {claim.right.line} could not be checked. {reason}")
