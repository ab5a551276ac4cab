"""Instances that nearly attain a bound of the paper, or refute it. Pass them to `@example`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pzrl_ref.markov import ergodicity
from pzrl_ref.mdp.finite import Actions, FiniteMDP
from pzrl_ref.model_based import Cell
from theory_checks.strategies.chains import ErgodicChain, LipschitzMDP
from theory_checks.strategies.embedded import EmbeddedState
from theory_checks.strategies.mixtures import BY_ACTION, CertifiedMixture
from theory_checks.strategies.model_based_runs import SKEWED, UNIFORM, memoryless
from theory_checks.strategies.partitions import ActivationRule, ReachablePartition
from theory_checks.strategies.snapshots import ConstructedState
from theory_checks.strategies.two_levels import TwoLevelState

__all__ = [
    "DETOUR",
    "FIRST_UNEVEN_SPLIT",
    "LADDER",
    "LAZY_COIN",
    "LONG_WAY_BACK",
    "MISLED",
    "NEGLECTED_HALF",
    "NUDGED_COIN",
    "ONE_COARSE_CELL",
    "ONE_WAY_IN",
    "PAID_ACTION",
    "PEAKS",
    "RARE_HALF",
    "RIPPLED_CUBE",
    "RIPPLED_SQUARE",
    "SLOW_COIN",
    "STEEP_REWARD",
    "STICKY_HALVES",
    "TILTED_COIN",
    "VALLEYS",
]

LAZY_COIN = ErgodicChain(np.array([[0.75, 0.25], [0.25, 0.75]]), np.array([0.0, 1.0]), 1.0, 0.5)
"""It has d(t) = C α^t at every t, so it is the extreme case of several lemmas."""

SLOW_COIN = ErgodicChain(np.array([[0.95, 0.05], [0.05, 0.95]]), np.array([0.0, 1.0]), 1.0, 0.9)
"""It remembers its start for 1/(1 − α) = 10 steps, although m* = 1."""

LADDER = ErgodicChain(np.eye(6)[[0, 0, 1, 2, 3, 4]], np.array([0.0, 1, 1, 1, 1, 1]), 2e4, 0.1)
"""It steps down to state 0 and stays. It remembers its start for 5 steps, although α is small."""


def _two_actions(
    P: Sequence[object], R: Sequence[object], alpha: float, second: Actions, apart: float = 1
) -> LipschitzMDP:
    """Action 0 everywhere, against `second`. States lie so far apart that actions decide L_r, L_p.

    The kernel `P` and the rewards `R` list the action first. The actions lie `apart`.
    """
    kernel, rewards = np.swapaxes(np.array(P), 0, 1), np.array(R).T
    states = 1e6 * np.arange(len(kernel))
    mdp = FiniteMDP(kernel, rewards, state_coordinates=states, action_coordinates=[0, apart])
    policies = ((0,) * len(kernel), second)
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

# In these four the actions lie so close that a small ball holds both policies.
_FAIR_COIN, _RARE = [[0.5, 0.5]] * 2, 2**-10
STEEP_REWARD = _two_actions([_FAIR_COIN] * 2, [[0.5] * 2, [0.25] * 2], 0.01, (1, 1), 1 / 64)
"""The gains differ by L_r = 16 times the distance."""

_GENTLE_REWARD = _two_actions([_FAIR_COIN] * 2, [[0.5] * 2, [0.25] * 2], 0.01, (1, 1), 1 / 2)

_SLOWER = np.array([[31, 1], [1, 31]]) / 32
NUDGED_COIN = _two_actions(
    [_SLOWER, np.add(_SLOWER, [-_RARE, _RARE])], [[0, 1]] * 2, 0.94, (1, 1), _RARE / 16
)
"""The second action rises a little more often, and the chain remembers that for 16 steps."""

_FORWARD = np.eye(4)[[1, 2, 3, 3]]
_LEAKY = [*_FORWARD[:3], [_RARE, 0, 0, 1 - _RARE]]
LONG_WAY_BACK = _two_actions([_FORWARD, _LEAKY], [[0, 0, 0, 1]] * 2, 0.25, (1,) * 4, _RARE / 16)
"""Three steps lead to the one state with a reward. The second action may fall back from it."""

STEEP_MODELS = (STEEP_REWARD, _GENTLE_REWARD, NUDGED_COIN, LONG_WAY_BACK)

_LEVEL_6 = ReachablePartition(
    ActivationRule(1.0, 10**10, 0.1), tuple(Cell(6, (i,)) for i in range(64)), (5 * 10**7,) * 64
)
NO_ROOM_TO_SPARE = ConstructedState(
    CertifiedMixture(((0.75, 0.25), (0.25, 0.75)), BY_ACTION, ((0, 0.5), (0.5, 1)), ((0.5,),)),
    _LEVEL_6,
    lure="low reward",
    reach=1.0,
)
"""The action raises both the reward and the next state, so the index needs its term in L_J."""

_STICKY = [[[0.9, 0.1], [0.1, 0.9]], [[0.896, 0.104], [0.096, 0.904]]]
STICKY_HALVES = EmbeddedState(_two_actions(_STICKY, [[0, 1]] * 2, 0.81, (1, 1), 0.015), _LEVEL_6, 1)
"""A slow chain, whose reward depends on the state alone. Both policies lie in the ball."""

# In these five, a kernel of the set can stay in the coarse cell and collect a bonus of 1. The fine
# radius is just large enough for the estimates never to have seen that cell, as a run requires.
RARE_HALF = TwoLevelState(1, 1, 13, floor=2**-11, L_r=2)
RIPPLED_LINE = TwoLevelState(1, 10, 20, ripple=0.5, L_r=2**10)
RIPPLED_CUBE = TwoLevelState(3, 10, 40, ripple=0.5, L_r=2**10)
STEEP_POLICY = TwoLevelState(1, 10, 20, L_r=2**-4, L_phi=2**14, L_p=2**-4)
STEEP_POLICY_IN_A_CUBE = replace(STEEP_POLICY, d_S=3, fine=40)

MISLED = TwoLevelState(1, 3, 6, floor=0.5, lure="fine")
"""The true kernel is near the edge of the set, and the coarse cell has half its share of mass."""

VALLEYS = TwoLevelState(1, 7, 8, L_phi=7)
"""The reward is least at the centres of the cells, and the policy makes it 8 times as steep."""

PEAKS = TwoLevelState(1, 15, 16, L_r=2**12, alpha=0.01, peaked=True)
"""The reward is steep, and largest at the centres of the cells. Its terms make most of C_ub."""


# The fine level, (d_S + 1) times the coarse one, is the last at which the estimates need never have
# seen the coarse cell.
ONE_COARSE_CELL = TwoLevelState(1, 10, 20, ripple=0.5)
RIPPLED_SQUARE = TwoLevelState(2, 14, 42, ripple=0.5)


def _memoryless_state(shares: Sequence[float], L_r: float, *cells: Cell) -> ConstructedState:
    """These cells, from left to right, reached with c_d = 1 and estimated without error.

    The policy plays a = 0, so the state is the same for the reward a^L_r, whose least L_r this is.
    """
    rule = ActivationRule(c_d=1.0, horizon=10**4, delta=0.1)
    partition = ReachablePartition(rule, cells, tuple(rule.count(cell, 0.0) for cell in cells))
    return ConstructedState(memoryless(shares, L_r), partition, "low reward", reach=0.0)


FIRST_UNEVEN_SPLIT = _memoryless_state(UNIFORM, 400.0, Cell(1, (0,)), Cell(2, (2,)), Cell(2, (3,)))
NEGLECTED_HALF = _memoryless_state(
    SKEWED, 1e6, Cell(1, (0,)), Cell(2, (2,)), Cell(3, (6,)), Cell(3, (7,))
)
