"""The policy class on which a user's MDP is audited, and the constants certified for it."""

from dataclasses import dataclass

import numpy as np

from pzrl_ref.constants import L_J, m_star
from pzrl_ref.markov import (
    ErgodicityError,
    MultichainError,
    OutOfReachError,
    ergodicity,
)
from pzrl_ref.mdp.finite import Actions, FiniteMDP, RewardScale, kappa, kappa_prime
from theory_checks.own_model.inspection import multichain_witness
from theory_checks.strategies.chains import LipschitzMDP

QUICK_POLICIES, MAX_POLICIES = 256, 1024
_QUICK_STATE_VISITS, _QUICK_CUBIC_WORK = 4096, 10**9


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
    Assumption 2.2, and are None without it.
    """

    reward_offset: float
    reward_scale: float
    L_r: float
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

    def policy_class(self) -> PolicyClass:
        count = len(self.policies)
        if count == self.mdp.n_policies:
            return PolicyClass(count, True, f"Every policy was enumerated ({count:,} in all).")
        note = (
            f"The policies are too many to enumerate, so {count:,} were sampled, an optimal one "
            "among them. C, α and the constants built on them cover only this sample."
        )
        return PolicyClass(count, False, note)

    def constants(self) -> Constants:
        mdp, model, scale = self.mdp, self.certified, self.units.scale
        always = (self.units.offset, scale, scale * mdp.L_r, mdp.L_p)
        if isinstance(model, Obstacle):
            return Constants(*always)
        return Constants(
            *always,
            C=model.C,
            alpha=model.alpha,
            m_star=m_star(model.C, model.alpha),
            L_J=scale * L_J(mdp.L_r, mdp.L_p, model.C, model.alpha),
            kappa=kappa(map(mdp.chain, self.policies)),
            kappa_prime=kappa_prime(map(mdp.chain, self.policies)),
        )


def action_names(mdp: FiniteMDP, policy: Actions) -> tuple[str, ...]:
    return tuple(mdp.actions[action] for action in policy)


def prepare(original: FiniteMDP, depth: int, seed: int) -> Subject:
    """Rescale the rewards, choose the policies and try to certify Assumption 2.2 for them."""
    mdp, units = original.with_unit_rewards()
    policies = _choose(mdp, policy_limit(mdp.n_states, depth), seed)
    return Subject(mdp, units, policies, _certify(mdp, policies), depth, seed)


def policy_limit(states: int, depth: int) -> int:
    """The most policies that are audited. It falls as each one costs more."""
    quick = min(QUICK_POLICIES, _QUICK_STATE_VISITS // states, _QUICK_CUBIC_WORK // states**3)
    return min(MAX_POLICIES, depth * max(2, quick))


def _choose(mdp: FiniteMDP, count: int, seed: int) -> tuple[Actions, ...]:
    if mdp.n_policies <= count:
        return tuple(mdp.policies())
    sample = mdp.sample_policies(count, np.random.default_rng(seed))
    return tuple(dict.fromkeys([mdp.optimum.policy, *sample]))[:count]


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
