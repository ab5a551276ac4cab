"""An argument as a list of steps, each of which sympy has decided."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy


@dataclass(frozen=True)
class Step:
    """One line of an argument, in words that a reader can check by hand."""

    text: str
    holds: bool


def step(text: str, *facts: object) -> Step:
    """A step that holds if each fact is true; a relation that sympy left open is not."""
    if not facts:
        raise ValueError(f"the step {text!r} checks nothing")
    return Step(text, all(fact is True or fact is sympy.true for fact in facts))


@dataclass(frozen=True)
class Proof:
    """Shows a statement for all values."""

    steps: tuple[Step, ...]
    argued: bool = field(default=False, kw_only=True)
    """Whether reasoning in prose links the steps, so that sympy has not checked the whole."""

    @property
    def valid(self) -> bool:
        return bool(self.steps) and all(line.holds for line in self.steps)


@dataclass(frozen=True)
class Certificate(Proof):
    """Shows that one instance meets a statement's hypotheses and breaks its conclusion.

    `instance` names the data; `left` and `right` are the exact values of the two sides.
    """

    instance: Mapping[str, str]
    left: str
    right: str


def violation(
    instance: Mapping[str, object],
    steps: list[Step],
    left: sympy.Expr,
    right: sympy.Expr,
    *,
    equality: bool = False,
    argued: bool = False,
) -> Certificate:
    """Close an argument with the step that `left ≤ right`, or `left = right`, fails."""
    left, right = sympy.sympify(left), sympy.sympify(right)
    if left.has(sympy.Float) or right.has(sympy.Float):
        raise ValueError(f"a certificate needs exact sides, not {left} and {right}")
    if equality:
        last = step(f"The two sides differ: {left} ≠ {right}.", abs(left - right) > 0)
    else:
        last = step(f"The left side is the larger: {left} > {right}.", left > right)
    data = {name: str(value) for name, value in instance.items()}
    return Certificate((*steps, last), data, str(left), str(right), argued=argued)
