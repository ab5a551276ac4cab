"""A chain's linear equations, solved to any tolerance by iterative refinement.

Each round finds the residual exactly, and corrects the solution with the chain's reduction in
floats. That reduction is accurate in every entry, so a round gains about twelve digits however
slowly the chain mixes. No bound rests on this: each follows from the last residual alone.

All of this runs under `exact.precision()`.
"""

from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pzrl_ref.solvers.exact import Exact, Moves, constant, decimals, precision
from pzrl_ref.solvers.reduction import Reduction, reduce_chain
from pzrl_ref.solvers.structure import OutOfReachError, recurrent_classes
from pzrl_ref.spaces import Indices, Matrix

_FLOAT_DIGITS, _SPARE_DIGITS = 19, 30
_MAX_WORK = 4 * 10**10
"""Of one refinement, in rounds × entries × digits: about a minute."""


class _Step(NamedTuple):
    """A step of the reduction, in decimals and without its zeros. `shares` sum to 1 exactly."""

    state: int
    exit: Decimal
    sources: Indices
    entries: Exact
    targets: Indices
    shares: Exact


def _in_decimals(reduction: Reduction) -> Iterator[_Step]:
    for step in reduction.steps:
        into, onto = step.entries.nonzero()[0], step.destination.nonzero()[0]
        floats = np.concatenate([[step.exit], step.entries[into], step.destination[onto]])
        with precision(_FLOAT_DIGITS):
            numbers = decimals(floats)
        entries, shares = numbers[1 : 1 + len(into)], numbers[1 + len(into) :]
        shares[step.destination[onto].argmax()] += 1 - shares.sum()
        yield _Step(step.state, numbers[0], into, entries, onto, shares)


class Solver:
    """The equations of one chain. `roots` holds one state of each of its recurrent `classes`."""

    def __init__(self, P: Matrix) -> None:
        reduction, self._size = reduce_chain(P), len(P)
        self.classes = [list(states) for states in recurrent_classes(P)]
        self._class_of = np.zeros(len(P), dtype=np.intp)  # transient states join the first
        for position, states in enumerate(self.classes):
            self._class_of[states] = position
        self.roots = reduction.roots[self._class_of[reduction.roots].argsort()]
        self._moves = Moves(P, np.arange(len(P)))
        self._steps = list(_in_decimals(reduction))
        self._digits = _SPARE_DIGITS
        self._durations = self._gathered(constant(len(P), 1))
        self._digits += max(0, max(self._spread(self._durations)).adjusted())
        self._durations = self._gathered(constant(len(P), 1))

    @cached_property
    def time(self) -> Decimal:
        """A power of ten above the expected time to reach a root, from every state.

        If v is 0 at the roots and falls by at least 1/2 a step elsewhere, that time is at most 2v.
        """
        v = self._refined(Decimal(1), constant(len(self.roots)), Decimal("0.5"))
        return Decimal(1).scaleb((1 + 2 * max(v)).adjusted() + 1)

    def per_step(self, total: Decimal) -> Decimal:
        """The amount a step that comes to at most `total` on the way to a root."""
        return total.scaleb(-self.time.adjusted())

    def values(self, income: Decimal, at_roots: Exact, tolerance: Decimal) -> Exact:
        """Within the tolerance, the v with v = income + Pv away from the roots."""
        return self._refined(income, at_roots, self.per_step(tolerance))

    def poisson(self, r: Exact, tolerance: Decimal) -> tuple[Exact, Exact]:
        """An h, and the rates r + Ph − h, which on each class differ by at most the tolerance.

        The mean of the rates under a class's law is its gain, whatever h is. If there is one
        class, the transient states count with it.
        """
        h, rounds = constant(self._size), self._rounds()
        while True:
            rates = r + self._moves.drift(h)
            residual = rates - rates[self.roots][self._class_of]
            if 2 * max(abs(residual)) <= tolerance:
                return h, rates
            next(rounds)
            income = self._gathered(residual)
            with precision(self._digits):
                gains = income[self.roots] / self._durations[self.roots]
                income -= gains[self._class_of] * self._durations
            h = h + self._spread(income)

    def masses(self, tolerance: Decimal) -> Exact:
        """An x with x / Σx within the tolerance of μ, for a chain with one class.

        If f is 1 at s and 0 elsewhere, then x(s) − μ(s) Σx is −(xP − x) times the bias of f, and
        that bias is within `time` of its value at the root.
        """
        x, rounds = constant(self._size), self._rounds()
        x[self.roots] = Decimal(1)
        while sum(abs(inflow := self._moves.inflow(x))) * self.time > tolerance * x.sum():
            next(rounds)
            x = x + self._balancing(inflow)
        return x

    def _refined(self, income: Decimal, at_roots: Exact, tolerance: Decimal) -> Exact:
        v, rounds = constant(self._size), self._rounds()
        v[self.roots] = at_roots
        while True:
            residual = income + self._moves.drift(v)
            residual[self.roots] = Decimal(0)
            if max(abs(residual)) <= tolerance:
                return v
            next(rounds)
            v = v + self._spread(self._gathered(residual))

    def _rounds(self) -> Iterator[int]:
        entries = len(self._moves) + sum(20 + len(s.sources) + len(s.targets) for s in self._steps)
        yield from range(min(200 + self._digits, _MAX_WORK // (entries * (100 + self._digits))))
        raise OutOfReachError("the chain is out of reach: its solution could not be certified")

    def _gathered(self, income: Exact) -> Exact:
        """The income from each state until the chain meets one that outlasts it.

        At a root, it is the income from one visit to the next.
        """
        income = income.copy()
        with precision(self._digits):
            for step in self._steps:
                income[step.state] /= step.exit
                income[step.sources] += step.entries * income[step.state]
        return income

    def _spread(self, gathered: Exact) -> Exact:
        """The income from each state until a root."""
        v = gathered.copy()
        v[self.roots] = Decimal(0)
        with precision(self._digits):
            for step in reversed(self._steps):
                v[step.state] += step.shares @ v[step.targets]
        return v

    def _balancing(self, inflow: Exact) -> Exact:
        """The mass away from the roots whose outflow matches the inflow: the above, transposed."""
        x = inflow.copy()
        with precision(self._digits):
            for step in self._steps:
                x[step.targets] += step.shares * x[step.state]
            x[self.roots] = Decimal(0)
            for step in reversed(self._steps):
                x[step.state] = (x[step.state] + step.entries @ x[step.sources]) / step.exit
        return x
