"""The policy class on which a user's MDP is audited, and the constants certified for it."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from pzrl_ref.constants import L_J, m_star
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.markov import ErgodicityError, MultichainError, OutOfReachError, ergodicity, span
from pzrl_ref.mdp.finite import Actions, FiniteMDP, RewardScale, kappa, kappa_prime
from theory_checks.own_model.accuracy import Errors, errors, largest
from theory_checks.own_model.inspection import multichain_witness
from theory_checks.strategies.chains import LipschitzMDP

QUICK_POLICIES, MAX_POLICIES = 256, 1024
_QUICK_STATE_VISITS, _QUICK_CUBIC_WORK = 4096, 10**9
_LEAST_SPAN = 1e-6
"""Of rewards that are left as they are. Within less, a claim's own tolerance could hide a fault."""


@dataclass(frozen=True)
class PolicyClass:
    """How many policies were audited: all, or a sample that holds an optimal one."""

    count: int
    enumerated: bool
    note: str


@dataclass(frozen=True)
class Obstacle:
    """Why there are no ergodicity constants, and the policy that shows it."""

    broken: bool
    """True if Assumption 2.2 fails; False if floating point cannot settle it."""
    reason: str
    policy: tuple[str, ...]


@dataclass(frozen=True)
class Constants:
    """Certified for the audited policies. L_r and L_J are in the user's reward units.

    κ and κ′ compare the stationary laws with the uniform one. All from `C` on need
    Assumption 2.2, and are None without it. L_r and L_J are None for a chain without rewards.
    """

    reward_offset: float
    reward_scale: float
    L_r: float | None
    L_p: float
    C: float | None = None
    alpha: float | None = None
    m_star: int | None = None
    L_J: float | None = None
    kappa: float | None = None
    kappa_prime: float | None = None


@dataclass(frozen=True, eq=False)
class Subject:
    """What the claims are tried on: the MDP with rewards in [0, 1], and the audited policies."""

    mdp: FiniteMDP
    units: RewardScale
    policies: tuple[Actions, ...]
    certified: LipschitzMDP | Obstacle
    depth: int
    seed: int
    original: FiniteMDP
    errors: Errors | None
    """None if there is an obstacle, since no claim then uses a gain, a law or a bias."""

    def policy_class(self) -> PolicyClass:
        count = len(self.policies)
        if count == self.mdp.n_policies:
            return PolicyClass(count, True, f"Every policy was enumerated ({count:,} in all).")
        note = (
            f"The policies are too many to enumerate, so {count:,} were sampled, with the "
            "optimal one if it is certified. C, α and what is built on them cover only this sample."
        )
        return PolicyClass(count, False, note)

    def constants(self) -> Constants:
        mdp, model, scale = self.mdp, self.certified, self.units.scale
        rewarded = self.original.objective is not None
        always = (self.units.offset, scale, self.original.L_r if rewarded else None, mdp.L_p)
        if isinstance(model, Obstacle):
            return Constants(*always)
        return Constants(
            *always,
            C=model.C,
            alpha=model.alpha,
            m_star=m_star(model.C, model.alpha),
            L_J=scale * L_J(mdp.L_r, mdp.L_p, model.C, model.alpha) if rewarded else None,
            kappa=kappa(map(mdp.chain, self.policies)),
            kappa_prime=kappa_prime(map(mdp.chain, self.policies)),
        )


def action_names(mdp: FiniteMDP, policy: Actions) -> tuple[str, ...]:
    return tuple(mdp.actions[action] for action in policy)


def prepare(original: FiniteMDP, depth: int, seed: int) -> Subject:
    """Rescale the rewards, choose the policies and try to certify Assumption 2.2 for them."""
    mdp, units = original.with_unit_rewards()
    rewards = original.R[original.available]
    if 0 < span(rewards) < _LEAST_SPAN:
        mdp = original.rescaled(units := RewardScale(float(rewards.min()), span(rewards)))
    if not math.isfinite(mdp.L_r + mdp.L_p):
        raise InvalidInputError(
            "two coordinates are so close that the Lipschitz constants overflow; give the "
            "coordinates in smaller units"
        )
    policies = _choose(original, policy_limit(mdp.n_states, depth), seed)
    certified, bounds = _certify(mdp, policies), []
    for policy in () if isinstance(certified, Obstacle) else policies:
        try:
            bounds.append(errors(original, mdp, units, policy))
        except OutOfReachError as error:
            reason = f"A policy's gain, law and bias are not certified: {error}."
            certified, bounds = Obstacle(False, reason, action_names(mdp, policy)), []
            break
    return Subject(mdp, units, policies, certified, depth, seed, original, largest(bounds))


def policy_limit(states: int, depth: int) -> int:
    """The most policies that are audited. It falls as each one costs more."""
    quick = min(QUICK_POLICIES, _QUICK_STATE_VISITS // states, _QUICK_CUBIC_WORK // states**3)
    return min(MAX_POLICIES, depth * max(2, quick))


def _choose(mdp: FiniteMDP, count: int, seed: int) -> tuple[Actions, ...]:
    if mdp.n_policies <= count:
        return tuple(mdp.policies())
    sample = mdp.sample_policies(count, np.random.default_rng(seed))
    with suppress(OutOfReachError):
        sample.insert(0, mdp.optimum.policy)
    return tuple(dict.fromkeys(sample))[:count]


def _certify(mdp: FiniteMDP, policies: tuple[Actions, ...]) -> LipschitzMDP | Obstacle:
    try:
        constants = ergodicity(map(mdp.chain, policies))
    except ErgodicityError as error:
        policy = policies[error.chain or 0]
        cause = multichain_witness(mdp, policy) if isinstance(error, MultichainError) else error
        broken = not isinstance(error, OutOfReachError)
        reason = f"Assumption 2.2 {'fails' if broken else 'is not certified'}: {cause}."
        return Obstacle(broken, reason, action_names(mdp, policy))
    return LipschitzMDP(mdp, policies, constants.C, constants.alpha)
