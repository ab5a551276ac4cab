"""State reduction (Grassmann, Taksar and Heyman, 1985), on which every solver here rests.

States are censored one at a time until one root is left for each recurrent class. The chance of
leaving a state is the sum of its moves, never 1 − P[s, s], so no probability is ever subtracted
and a leak of 1e-15 keeps all its digits. The state that is left fastest goes first.
"""

from dataclasses import dataclass
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from pzrl_ref.solvers.structure import OutOfReachError, recurrent_classes
from pzrl_ref.spaces import Indices, Matrix

Reals: TypeAlias = NDArray[np.floating]

_NEAR_UNDERFLOW = 1e-150
_ROWS_IN_CACHE = 16
_SMALL, _STEPS_BETWEEN_SHRINKS = 64, 128


@dataclass(frozen=True, eq=False)
class _Censoring:
    """One state's removal. The vectors are 0 at the state and at those removed before it."""

    state: int
    exit: np.floating
    """The chance of moving to another remaining state."""
    entries: Reals
    """The chance of moving here from each remaining state."""
    destination: Reals
    """The law of the next remaining state, given an exit."""


@dataclass(frozen=True, eq=False)
class Reduction:
    """A chain reduced to its `roots`, and the steps that lead back."""

    steps: list[_Censoring]
    roots: Indices
    dtype: type[np.floating]

    def _zeros(self, *rows: int) -> Reals:
        return np.zeros((*rows, len(self.steps) + len(self.roots)), self.dtype)

    def laws(self) -> Reals:
        """The stationary law of each root's class, one a row."""
        mass = self._zeros(len(self.roots))
        mass[np.arange(len(self.roots)), self.roots] = 1
        for step in reversed(self.steps):
            mass[:, step.state] = mass @ step.entries / step.exit
        laws: Reals = mass / mass.sum(axis=1, keepdims=True)
        return laws

    def increments(self, income: Reals) -> Reals:
        """The expected income from each state until the chain meets one that outlasts it."""
        income, increments = income.astype(self.dtype), self._zeros()
        for step in self.steps:
            increments[step.state] = income[step.state] / step.exit
            income += step.entries * increments[step.state]
        return increments

    def values(self, at_roots: Reals | float, increments: Reals | None = None) -> Reals:
        """The v with v = income + Pv away from the roots, given its values at them."""
        v = self._zeros() if increments is None else increments.copy()
        v[self.roots] = at_roots
        for step in reversed(self.steps):
            v[step.state] += step.destination @ v
        return v

    def total(self, income: Reals) -> Reals:
        """The expected sum of the income from each state until a root: v = income + Pv."""
        return self.values(0.0, self.increments(income))

    def differences(
        self, at_roots: Reals | float, increments: Reals | None = None, sign: int = -1
    ) -> Reals:
        """The table of v[s] − v[t], given that of the roots, found without forming v.

        Two values near 1e15 that differ by 0.1 thus keep their difference. With `sign` +1 and
        absolute inputs, the table bounds the terms that were added to make each difference.
        """
        own = self._zeros() if increments is None else increments
        table, known = self._zeros(len(own)), self._zeros()
        table[np.ix_(self.roots, self.roots)] = at_roots
        known[self.roots] = 1
        for step in reversed(self.steps):
            some = step.destination.nonzero()[0]
            reached = some if len(some) < max(_SMALL, len(own) // 4) else slice(None)
            table[step.state] = own[step.state] * known + step.destination[reached] @ table[reached]
            table[:, step.state] = sign * table[step.state]
            known[step.state] = 1
        return table


def reduce_chain(P: Matrix) -> Reduction:
    """Reduces in double precision, or in the platform's widest if an exit nears underflow."""
    for dtype in (np.float64, np.longdouble):
        reduction = _reduce(P, dtype)
        if dtype is np.float64 and any(step.exit < _NEAR_UNDERFLOW for step in reduction.steps):
            continue
        if len(reduction.roots) == 1 or len(reduction.roots) == len(recurrent_classes(P)):
            return reduction
    raise OutOfReachError(
        "the chain is out of reach: the chance of passing between two of its parts underflows"
    )


def _reduce(P: Matrix, dtype: type[np.floating]) -> Reduction:
    moves, states = P.astype(dtype, order="C"), np.arange(len(P))
    np.fill_diagonal(moves, 0)
    exits = moves.sum(axis=1)
    remains = np.ones(len(P), dtype=bool)
    steps = []
    while exits[i := int(exits.argmax())] > 0:
        entries, destination = np.zeros((2, len(P)), dtype)
        entries[states], destination[states] = moves[:, i], moves[i] / exits[i]
        steps.append(_Censoring(int(states[i]), exits[i], entries, destination))
        moves[i] = moves[:, i] = exits[i] = remains[states[i]] = 0
        _reroute(moves, exits, entries[states], destination[states])
        if len(states) > _SMALL and len(steps) % _STEPS_BETWEEN_SHRINKS == 0:
            kept = remains[states]
            moves = np.ascontiguousarray(moves[np.ix_(kept, kept)])  # as BLAS needs it
            exits, states = exits[kept], states[kept]
    return Reduction(steps, remains.nonzero()[0], dtype)


def _reroute(moves: Reals, exits: Reals, entries: Reals, destination: Reals) -> None:
    """Sends the moves into a censored state on to its destination, in place."""
    sources = entries.nonzero()[0]
    if len(sources) > max(_SMALL, len(moves) // 5) and moves.dtype == np.float64:
        from scipy.linalg.blas import dger

        dger(1.0, destination, entries, a=cast(Matrix, moves).T, overwrite_a=True)
        np.fill_diagonal(moves, 0)
        exits[:] = moves @ np.ones(len(moves))
        return
    for first in range(0, len(sources), _ROWS_IN_CACHE):
        rows = sources[first : first + _ROWS_IN_CACHE]
        rerouted = moves[rows]
        rerouted += entries[rows, None] * destination
        rerouted[np.arange(len(rows)), rows] = 0
        moves[rows], exits[rows] = rerouted, rerouted.sum(axis=1)
