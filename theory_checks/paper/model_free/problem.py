"""An MDP and a finite policy class, with the gains and certified constants that claims need."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, Self, TypeAlias

import numpy as np

from pzrl_ref import constants, markov
from pzrl_ref.mdp.finite import FiniteMDP
from pzrl_ref.mdp.protocol import Environment
from pzrl_ref.model_free import ModelFreeConstants
from pzrl_ref.policies.classes import tabular_policy
from pzrl_ref.policies.metrics import PolicySpace, SupMetric, table_distance
from pzrl_ref.policies.zooming_dimension import suboptimality
from pzrl_ref.spaces import A, Matrix, Point, S, Vector
from theory_checks.paper.model_free.trial_exact import Trial
from theory_checks.strategies.chains import LipschitzMDP
from theory_checks.strategies.mixtures import CertifiedMixture

DEFAULT_HORIZON = 2**24
DEFAULT_DELTA = 0.1


def zooming_scale(L_J: float) -> float:
    """c_z = 2 (2 + L_J), as in Appendix E: C_ub exists only under PZRL-MB's assumptions."""
    return constants.c_z(0, L_J)


def least_constants(
    C: float, alpha: float, L_J: float, horizon: int, delta: float, d_z: float = 0
) -> ModelFreeConstants:
    """PZRL-MF's inputs, with the least c_d^(f) that the paper allows."""
    c_d = constants.c_d_f(zooming_scale(L_J), d_z, horizon, delta)
    return ModelFreeConstants(C=C, alpha=alpha, c_d=c_d, L_J=L_J, horizon=horizon, delta=delta)


@dataclass(frozen=True, eq=False)
class Problem(Generic[S, A]):
    """Meets Assumptions 2.1 and 2.2 with the constants in `k`, under the sup metric."""

    environment: Environment[S, A]
    space: PolicySpace[S, A]
    gains: Vector
    reward_span: float
    k: ModelFreeConstants
    d_z: float = 0

    def at(self, horizon: int, delta: float, d_z: float = 0) -> Self:
        k = least_constants(self.k.C, self.k.alpha, self.k.L_J, horizon, delta, d_z)
        return replace(self, k=k, d_z=d_z)

    @cached_property
    def gaps(self) -> Vector:
        return suboptimality(self.gains)

    @cached_property
    def distances(self) -> Matrix:
        return np.array([self.space.distances(centre) for centre in range(len(self.space))])

    @property
    def c_z(self) -> float:
        return zooming_scale(self.k.L_J)

    @property
    def levels(self) -> int:
        """i^(f) of Appendix E."""
        return constants.gap_levels(self.k.horizon, constants.d_eff_f(self.d_z))


AnyProblem: TypeAlias = Problem[Any, Any]
"""For code that never looks at a state or an action."""


def finite_problem(instance: LipschitzMDP) -> Problem[int, int]:
    mdp, tables, C, alpha = instance.mdp, instance.policies, instance.C, instance.alpha
    metric = SupMetric(range(mdp.n_states), table_distance(mdp.action_distances))
    L_J = constants.L_J(mdp.L_r, mdp.L_p, C, alpha)
    return Problem(
        mdp,
        PolicySpace([tabular_policy(table) for table in tables], metric),
        np.array([markov.gain(mdp.chain(table), mdp.rewards(table)) for table in tables]),
        markov.span(mdp.R[mdp.available]),
        least_constants(C, alpha, L_J, DEFAULT_HORIZON, DEFAULT_DELTA),
    )


def mixture_problem(mixture: CertifiedMixture) -> Problem[Point, float]:
    mdp, a = mixture.mdp, mixture.constants
    L_J = constants.L_J(a.L_r, a.L_p, a.C, a.alpha)
    return Problem(
        mdp,
        mixture.space,
        np.array([mdp.gain(policy) for policy in mixture.policies]),
        markov.span(mdp.rewards.ravel()),
        least_constants(a.C, a.alpha, L_J, DEFAULT_HORIZON, DEFAULT_DELTA),
    )


def trial_problem(trial: Trial) -> Problem[int, int]:
    rises = np.array([arm.rises for arm in trial.arms], dtype=np.float64).T
    mdp = FiniteMDP(
        np.stack([1 - rises, rises], axis=-1),
        np.array([arm.rewards for arm in trial.arms], dtype=np.float64).T,
        action_coordinates=[float(arm.position) for arm in trial.arms],
    )
    tables = tuple((a, a) for a in range(mdp.n_actions))
    chains = {arm.rises: mdp.chain(table) for arm, table in zip(trial.arms, tables, strict=True)}
    mixing = markov.ergodicity(chains.values(), float(trial.alpha))
    problem = finite_problem(LipschitzMDP(mdp, tables, mixing.C, mixing.alpha))
    return problem.at(trial.horizon, float(trial.delta), float(trial.d_z))
