"""States of PZRL-MF to try the index on, and MDPs in which one term of L_J is all that counts."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from pzrl_ref.mdp.finite import FiniteMDP
from theory_checks.paper.model_free.problem import (
    AnyProblem,
    finite_problem,
    mixture_problem,
    trial_problem,
)
from theory_checks.paper.model_free.trial_exact import Arm, Trial
from theory_checks.paper.model_free.trial_instances import STATE, in_order, steady, sticky
from theory_checks.strategies.chains import LipschitzMDP
from theory_checks.strategies.mixtures import CertifiedMixture

Model: TypeAlias = LipschitzMDP | CertifiedMixture | Trial


@dataclass(frozen=True)
class States:
    """Each policy of a model after 1, 2, 4, ... plays, with its mean `luck` diameters off."""

    model: Model
    luck: float
    delta: Fraction = Fraction(1, 2)
    horizon: int = 2**48

    def problem(self) -> AnyProblem:
        problem: AnyProblem
        if isinstance(self.model, Trial):
            problem = trial_problem(self.model)
        elif isinstance(self.model, LipschitzMDP):
            problem = finite_problem(self.model)
        else:
            problem = mixture_problem(self.model)
        return problem.at(self.horizon, float(self.delta))


def _sloping_rewards(L_r: Fraction) -> Trial:
    """The gains differ by L_r times the distance."""
    return in_order([steady(0, Fraction(1, 2)), steady(1 / (4 * L_r), Fraction(1, 4))], 2)


def _slow_chains() -> Trial:
    """The second action rises a little more often, and the chain remembers that for 16 steps."""
    rises, nudge = sticky(Fraction(15, 16)), Fraction(1, 2**10)
    nudged = Arm(nudge / 16, STATE, (rises[0] + nudge, rises[1] + nudge))
    return in_order([Arm(Fraction(0), STATE, rises), nudged], 2)


def _long_way_back() -> LipschitzMDP:
    """Three steps lead to the one state with a reward. The second action may fall back from it."""
    leak = 2.0**-10
    forward = np.eye(4)[[1, 2, 3, 3]]
    leaky = np.vstack([forward[:3], [leak, 0, 0, 1 - leak]])
    mdp = FiniteMDP(
        np.stack([forward, leaky], axis=1),
        [[0, 0], [0, 0], [0, 0], [1, 1]],
        action_coordinates=[0, leak / 16],
    )
    return LipschitzMDP(mdp, ((0,) * 4, (1,) * 4), C=32, alpha=1 / 4)


STEEP_MODELS: tuple[Model, ...] = (
    _sloping_rewards(Fraction(16)),
    _sloping_rewards(Fraction(1, 2)),
    _slow_chains(),
    _long_way_back(),
)
