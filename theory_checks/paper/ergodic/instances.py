"""Chains and MDPs on which some factor of a bound of Appendix B cannot be spared."""

from collections.abc import Sequence

import numpy as np

from pzrl_ref.markov import ergodicity
from pzrl_ref.mdp.finite import FiniteMDP
from theory_checks.strategies.chains import ErgodicChain, LipschitzMDP

LAZY_COIN = ErgodicChain(np.array([[0.75, 0.25], [0.25, 0.75]]), np.array([0.0, 1.0]), 1.0, 0.5)
"""It has d(t) = C α^t at every t, so it is the extreme case of several lemmas."""

SLOW_COIN = ErgodicChain(np.array([[0.95, 0.05], [0.05, 0.95]]), np.array([0.0, 1.0]), 1.0, 0.9)
"""It remembers its start for 1/(1 − α) = 10 steps, although m* = 1."""

LADDER = ErgodicChain(np.eye(6)[[0, 0, 1, 2, 3, 4]], np.array([0.0, 1, 1, 1, 1, 1]), 2e4, 0.1)
"""It steps down to state 0 and stays. It remembers its start for 5 steps, although α is small."""


def _two_actions(
    kernels: Sequence[object], rewards: Sequence[object], alpha: float, second: tuple[int, ...]
) -> LipschitzMDP:
    """Action 0 everywhere, against `second`. States lie so far apart that actions decide L_r, L_p.

    `kernels` and `rewards` list the action first.
    """
    P, R = np.swapaxes(np.array(kernels), 0, 1), np.array(rewards).T
    mdp = FiniteMDP(P, R, state_coordinates=1e6 * np.arange(len(P)), action_coordinates=[0, 1])
    policies = ((0,) * len(P), second)
    return LipschitzMDP(mdp, policies, ergodicity(map(mdp.chain, policies), alpha).C, alpha)


PAID_ACTION = _two_actions([LAZY_COIN.P] * 2, [[0, 0], [0.5, 0.5]], 0.6, (1, 1))
"""The action changes the reward alone, so the gains differ by L_r."""

TILTED_COIN = _two_actions(
    [SLOW_COIN.P, [[0.945, 0.055], [0.045, 0.955]]], [SLOW_COIN.r] * 2, 0.905, (1, 1)
)
"""The action changes the kernel alone, and the gains differ by L_p / (2 × 0.1)."""

_INTO_THE_COIN = [[0, 0, 0.9, 0.1], [0, 0, 0.1, 0.9]]
DETOUR = _two_actions(
    [
        [*_INTO_THE_COIN, [0, 0.01, 0.69, 0.3], [0, 0.01, 0.3, 0.69]],
        [*_INTO_THE_COIN, [0.01, 0, 0.69, 0.3], [0.01, 0, 0.3, 0.69]],
    ],
    [[1, 0, 1, 0]] * 2,
    0.49,
    (0, 0, 1, 1),
)
"""The action picks a rare detour, whose effect lasts a step longer than α tells; m* = 2."""

ONE_WAY_IN = _two_actions(
    [[[0.99, 0.01]] * 2, [[0.98, 0.02]] * 2], [[0, 0], [0.5, 0.5]], 0.02, (1, 0)
)
"""The policies differ in one state of two, which has nearly all of the stationary mass."""
