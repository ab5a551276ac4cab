"""An MDP and a finite policy class, with the gains and certified constants that claims need."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, Self, TypeAlias

import numpy as np

from pzrl_ref import constants, markov, presets
from pzrl_ref.mdp.finite import FiniteMDP
from pzrl_ref.mdp.protocol import Environment
from pzrl_ref.model_free import ModelFreeConstants
from pzrl_ref.policies.classes import tabular_policy
from pzrl_ref.policies.metrics import PolicySpace, SupMetric, table_distance
from pzrl_ref.policies.zooming_dimension import suboptimality
from pzrl_ref.spaces import A, Matrix, S, Vector
from theory_checks.paper.model_free.trial_exact import Trial
from theory_checks.strategies.chains import LipschitzMDP


@dataclass(frozen=True, eq=False)
class Problem(Generic[S, A]):
    """Meets Assumptions 2.1 and 2.2 with the constants in `k`, under the sup metric."""

    environment: Environment[S, A]
    space: PolicySpace[S, A]
    gains: Vector
    reward_span: float
    k: ModelFreeConstants
    d_z: float
    C_ub: float
    """It exists only under PZRL-MB's assumptions. With 0, c_z is 2 (2 + L_J)."""

    def corrected(self) -> Self:
        """With the constants of the corrected agent."""
        k = self.k
        mended = presets.corrected_model_free(
            C=k.C, alpha=k.alpha, L_J=k.L_J, horizon=k.horizon, delta=k.delta
        )
        return replace(self, k=mended)

    @cached_property
    def gaps(self) -> Vector:
        return suboptimality(self.gains)

    @cached_property
    def distances(self) -> Matrix:
        return np.array([self.space.distances(centre) for centre in range(len(self.space))])

    @property
    def c_z(self) -> float:
        return constants.c_z(self.C_ub, self.k.L_J)

    @property
    def levels(self) -> int:
        """i^(f) of Appendix E."""
        return constants.gap_levels(self.k.horizon, constants.d_eff_f(self.d_z))


AnyProblem: TypeAlias = Problem[Any, Any]
"""For code that never looks at a state or an action."""


def finite_problem(
    instance: LipschitzMDP, horizon: int, delta: float, d_z: float = 0, C_ub: float = 0
) -> Problem[int, int]:
    """With the least c_d^(f) that the paper allows."""
    mdp, tables, C, alpha = instance.mdp, instance.policies, instance.C, instance.alpha
    metric = SupMetric(range(mdp.n_states), table_distance(mdp.action_distances))
    L_J = constants.L_J(mdp.L_r, mdp.L_p, C, alpha)
    return Problem(
        mdp,
        PolicySpace([tabular_policy(table) for table in tables], metric),
        np.array([markov.gain(mdp.chain(table), mdp.rewards(table)) for table in tables]),
        markov.span(mdp.R[mdp.available]),
        presets.paper_model_free(
            C=C, alpha=alpha, L_J=L_J, C_ub=C_ub, d_z=d_z, horizon=horizon, delta=delta
        ),
        d_z,
        C_ub,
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
    C, C_ub = mixing.C, 0.0
    if trial.on_interval:
        C = 2  # a point mass is 2 away from a law with a density
        uniform = constants.Assumptions(
            L_r=mdp.L_r, L_p=0, C=C, alpha=mixing.alpha, C_p=0, kappa_prime=1, d_S=1
        )
        C_ub = constants.C_ub(uniform, L_phi=0)
    instance = LipschitzMDP(mdp, tables, C, mixing.alpha)
    return finite_problem(instance, trial.horizon, float(trial.delta), float(trial.d_z), C_ub)
