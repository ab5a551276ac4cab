"""Ergodic chains and finite Lipschitz MDPs, each with certified constants.

Every number is a simple fraction rounded once to a float, so `exact.chains.rational` recovers it.
Ergodicity holds by construction, for every policy; only the constants are computed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal, TypeAlias, get_args

import numpy as np
import scipy.spatial  # noqa: F401 (L_r needs it; loaded within a test, it misses the deadline)
from hypothesis import reject
from hypothesis import strategies as st
from numpy.typing import NDArray

from pzrl_ref.errors import InvalidInputError, require_integer
from pzrl_ref.markov import Ergodicity, OutOfReachError, ergodicity, span
from pzrl_ref.mdp.finite import Actions, FiniteMDP
from pzrl_ref.spaces import Matrix, Vector

Family: TypeAlias = Literal["dense", "sparse", "nearly periodic", "nearly reducible"]
FAMILIES: tuple[Family, ...] = get_args(Family)

_Fractions: TypeAlias = NDArray[np.object_]

_LEAKS = st.sampled_from([Fraction(1, 10), Fraction(1, 100), Fraction(1, 1000)])
_INFLUENCES = st.sampled_from([Fraction(1), Fraction(1, 10), Fraction(1, 100)])
_SHARES_OF_THE_GAP = st.sampled_from([0.9, 0.99, 0.5, 0.1])
_STATE_SPACINGS = st.sampled_from([1e6, 1e3, 1.0])


@dataclass(frozen=True, eq=False)
class ErgodicChain:
    """One policy's chain `P` and rewards `r` in [0, 1]. It meets Assumption 2.2 with C and α."""

    P: Matrix
    r: Vector
    C: float
    alpha: float
    unplayed: tuple[float, ...] = ()
    """Rewards of the MDP that this policy need not collect. They count in sp(r)."""

    @property
    def reward_span(self) -> float:
        return span([*self.r, *self.unplayed])


@dataclass(frozen=True, eq=False)
class LipschitzMDP:
    """An MDP with rewards in [0, 1], and a class Φ that meets Assumption 2.2 with C and α.

    `mdp.L_r` and `mdp.L_p` are the least constants of Assumption 2.1.
    """

    mdp: FiniteMDP
    policies: tuple[Actions, ...]
    C: float
    alpha: float

    def under(self, policy: Actions) -> ErgodicChain:
        """The chain of one policy of the class."""
        return self._chains[policy]

    @cached_property
    def _chains(self) -> dict[Actions, ErgodicChain]:
        mdp, rewards = self.mdp, self.mdp.R[self.mdp.available]
        extremes = (float(rewards.min()), float(rewards.max()))
        return {
            each: ErgodicChain(mdp.chain(each), mdp.rewards(each), self.C, self.alpha, extremes)
            for each in self.policies
        }


@st.composite
def distributions(draw: st.DrawFn, size: int) -> Vector:
    """Probability vectors on `size` points, often with zeros."""
    require_integer(1, size=size)
    weights = draw(_integers((size,), 0, 4))
    if not weights.any():
        weights[draw(st.integers(0, size - 1))] = 1
    return _floats(_normalized(weights))


@st.composite
def stochastic_matrices(
    draw: st.DrawFn, states: int, families: Sequence[Family] = FAMILIES
) -> Matrix:
    """Transition matrices with one aperiodic recurrent class; sparse ones may have transients."""
    require_integer(2, states=states)
    return _floats(draw(_kernels(states, 1, Fraction(1), families))[:, 0])


@st.composite
def ergodicity_constants(draw: st.DrawFn, chains: Sequence[Matrix]) -> Ergodicity:
    """A pair (C, α) that holds for each chain and every t, with the least C for its α.

    α is a short decimal that runs from just above the second eigenvalue modulus to nearly 1.
    """
    moduli = np.sort(np.abs(np.linalg.eigvals(np.array(chains))))
    gap = (1 - moduli[:, :-1].max(initial=0.0)) * draw(_SHARES_OF_THE_GAP)
    if gap <= 0:
        raise InvalidInputError("a chain that is periodic or has several classes has no (C, α)")
    scale = 10 ** (1 - math.floor(math.log10(gap)))
    try:
        return ergodicity(chains, (scale - math.floor(gap * scale)) / scale)
    except OutOfReachError:
        reject()


@st.composite
def ergodic_chains(
    draw: st.DrawFn, max_states: int = 4, families: Sequence[Family] = FAMILIES
) -> ErgodicChain:
    """Chains on 2 to `max_states` states, with rewards that are not all equal."""
    require_integer(2, max_states=max_states)
    states = draw(st.integers(2, max_states))
    P = draw(stochastic_matrices(states, families))
    constants = draw(ergodicity_constants([P]))
    return ErgodicChain(P, _floats(draw(_state_rewards(states))), constants.C, constants.alpha)


@st.composite
def lipschitz_mdps(
    draw: st.DrawFn,
    max_states: int = 3,
    max_actions: int = 3,
    max_policies: int = 4,
    families: Sequence[Family] = FAMILIES,
) -> LipschitzMDP:
    """Finite MDPs, each with a class of 2 to `max_policies` distinct policies.

    Actions are evenly spaced in [0, 1], and sway the kernel and the reward fully or slightly.
    States lie 1 apart, or so far apart that the actions alone decide L_r and L_p.
    """
    require_integer(2, max_states=max_states, max_actions=max_actions, max_policies=max_policies)
    states, actions = draw(st.integers(2, max_states)), draw(st.integers(2, max_actions))
    influence = draw(_INFLUENCES)
    P = draw(_kernels(states, actions, influence, families))
    own = draw(_integers((states, actions), 0, 4)) / Fraction(4)
    R = _mixed(draw(_state_rewards(states))[:, None], own, influence)
    mdp = FiniteMDP(
        _floats(P),
        _floats(R),
        state_coordinates=draw(_STATE_SPACINGS) * np.arange(states),
        action_coordinates=np.linspace(0, 1, actions),
    )
    tables = st.tuples(*[st.integers(0, actions - 1)] * states)
    policies = draw(st.lists(tables, min_size=2, max_size=max_policies, unique=True))
    constants = draw(ergodicity_constants([mdp.chain(policy) for policy in policies]))
    return LipschitzMDP(mdp, tuple(policies), constants.C, constants.alpha)


@st.composite
def _kernels(
    draw: st.DrawFn, states: int, actions: int, influence: Fraction, families: Sequence[Family]
) -> _Fractions:
    """P[state, action, next]. The action decides the share `influence` of what is left to draw."""
    if not families or not set(families) <= set(FAMILIES):
        raise InvalidInputError(f"families must be some of {FAMILIES}, not {families!r}")
    family = draw(st.sampled_from(families))
    rows = draw(_rows(states, actions, sparse=family == "sparse"))
    rows = _mixed(rows[:, :1], rows, influence)
    if family in ("dense", "sparse"):
        return rows
    if family == "nearly periodic":
        skeleton = np.roll(np.eye(states, dtype=int), 1, axis=1)
    else:
        in_first_part = np.arange(states) < draw(st.integers(1, states - 1))
        skeleton = np.equal.outer(in_first_part, in_first_part).astype(int)
    return _mixed(_normalized(skeleton.astype(object))[:, None], rows, draw(_LEAKS))


@st.composite
def _rows(draw: st.DrawFn, states: int, actions: int, sparse: bool) -> _Fractions:
    """Each state can step down, and state 0 can stay: so every policy is ergodic."""
    weights = np.maximum(0, draw(_integers((states, actions, states), -4 if sparse else 1, 4)))
    for state in range(states):
        below = max(0, state - 1)
        weights[state, :, below] = np.maximum(1, weights[state, :, below])
    return _normalized(weights)


@st.composite
def _state_rewards(draw: st.DrawFn, states: int) -> _Fractions:
    """Quarters in [0, 1], with a 0 and a 1 among them."""
    quarters = [0, 4, *draw(_integers((states - 2,), 0, 4))]
    return np.array([Fraction(quarter, 4) for quarter in draw(st.permutations(quarters))])


def _integers(shape: tuple[int, ...], low: int, high: int) -> st.SearchStrategy[_Fractions]:
    size = math.prod(shape)
    entries = st.tuples(*[st.integers(low, high)] * size)
    return entries.map(lambda drawn: np.array(drawn, dtype=object).reshape(shape))


def _normalized(weights: _Fractions) -> _Fractions:
    rows: _Fractions = weights * Fraction(1) / weights.sum(axis=-1, keepdims=True)
    return rows


def _mixed(first: _Fractions, second: _Fractions, share: Fraction) -> _Fractions:
    mixture: _Fractions = first + (second - first) * share
    return mixture


def _floats(values: _Fractions) -> Matrix:
    return values.astype(np.float64)
