"""A quick guess at the optimum, by multichain policy iteration (Puterman 1994, Section 9.2).

Actions are compared through differences of gains and of biases, so that a leak of 1e-15 counts.
But floats cannot see an advantage below 1e-13 of the range of the rewards: `FiniteMDP.optimum`
checks the guess exactly, and improves it where it must.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pzrl_ref.errors import ConvergenceError
from pzrl_ref.solvers.reduction import Reals, reduce_chain
from pzrl_ref.spaces import Indices, Matrix

_ROUNDING = 1e-13
_MAX_IMPROVEMENTS = 1000
_WARM_START_STATES = 20
_WARM_START_WORK = 1_000_000_000


@dataclass(frozen=True)
class Optimum:
    """An optimal policy, and its gain from each start. These differ only in a multichain MDP."""

    policy: tuple[int, ...]
    gains: tuple[float, ...]
    error: float = math.inf
    """A proved bound on the error of every gain; infinite for a mere guess."""

    @property
    def gain(self) -> float:
        """J*: the optimal gain from state 0."""
        return self.gains[0]


def policy_iteration(P: Matrix, R: Matrix, available: NDArray[np.bool_]) -> Optimum:
    low, high = R[available].min(), R[available].max()
    unit = np.where(available, R - low, 0) / (high - low or 1.0)
    states, policy = np.arange(len(P)), _first_policy(P, np.where(available, unit, -np.inf))
    tried: dict[tuple[int, ...], Optimum] = {}
    while (key := tuple(policy.tolist())) not in tried:
        if len(tried) == _MAX_IMPROVEMENTS:
            raise ConvergenceError(f"policy iteration did not settle in {len(tried):,} steps")
        evaluation = _Evaluation(P[states, policy], R[states, policy], unit[states, policy])
        tried[key] = Optimum(key, tuple(evaluation.gains.astype(float).tolist()))
        policy = _improved(policy, evaluation, P, unit, available)
    # The last policy is its own improvement, unless rounding has closed a loop of near ties.
    loop = list(tried.values())[list(tried).index(key) :]
    return max(loop, key=lambda optimum: sum(optimum.gains))


class _Evaluation:
    """A policy's gains, and tables [s, t] of its gain and bias at s less those at t.

    All but `gains` are for the rewards scaled to [0, 1].
    """

    def __init__(self, chain: Matrix, rewards: Reals, unit: Reals) -> None:
        reduction = reduce_chain(chain)
        laws = reduction.laws()
        class_gains = laws @ unit
        self.gains = reduction.values(laws @ rewards)
        self.unit_gains = reduction.values(class_gains)
        self.bias_drops = reduction.differences(0.0, reduction.increments(unit - self.unit_gains))
        gaps = class_gains[:, None] - class_gains
        gaps[np.abs(gaps) <= _ROUNDING] = 0
        self.gain_varies = bool(gaps.any())
        if self.gain_varies:
            self.gain_drops = reduction.differences(gaps)
            self.gain_errors = _ROUNDING * reduction.differences(np.abs(gaps), sign=1)


def _improved(
    policy: Indices, evaluation: _Evaluation, P: Matrix, R: Matrix, available: NDArray[np.bool_]
) -> Indices:
    """Raises the gain where an action can; failing that the bias, with actions that keep it."""
    keeps_gain = available
    if evaluation.gain_varies:
        rise = -_expected(P, evaluation.gain_drops)
        error = _expected(P, evaluation.gain_errors)
        better = _switched(policy, rise, available & (rise > error))
        if (better != policy).any():
            return better
        keeps_gain = available & (rise >= -error)
    advantage = R - evaluation.unit_gains[:, None] - _expected(P, evaluation.bias_drops)
    error = _ROUNDING * (1 + _expected(P, np.abs(evaluation.bias_drops)))
    return _switched(policy, advantage, keeps_gain & (advantage > error))


def _expected(P: Matrix, table: Reals) -> Reals:
    """Σ_t P[s, a, t] table[s, t]."""
    expectation: Reals = (P @ table[..., None])[..., 0]
    return expectation


def _switched(policy: Indices, merit: Reals, improves: NDArray[np.bool_]) -> Indices:
    best = np.where(improves, merit, -np.inf).argmax(axis=1)
    return np.where(improves.any(axis=1), best, policy)


def _first_policy(P: Matrix, R: Matrix) -> Indices:
    """Greedy after some value iteration, which spares a long corridor one improvement a state."""
    Q = R = np.ascontiguousarray(R.T)  # by action, along which the maximum is then quick
    if len(P) > _WARM_START_STATES:
        from scipy.sparse import csr_array

        kernel, V = csr_array(P.swapaxes(0, 1).reshape(R.size, -1)), np.zeros(len(P))
        for _ in range(min(100 * len(P), _WARM_START_WORK // (kernel.nnz + 10 * R.size))):
            Q = R + (kernel @ V).reshape(R.shape)
            change = Q.max(axis=0) - V
            if np.ptp(change) < 1e-9:
                break
            V += change / 2  # half steps converge on periodic models too
    greedy: Indices = Q.argmax(axis=0)
    return greedy
