"""What PZRL-MB knows of a policy at one time, on the event G^(Model): constructed, or from a run.

A snapshot is kept if the event holds for its own policy and time. That is all that the lemmas of
Appendix A use, and it admits more cases than the event for all policies and times.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias, get_args

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.constants import L_J, Assumptions
from pzrl_ref.model_based import Discretization, Model, ModelBasedConstants, exact_diameter
from pzrl_ref.model_based.inputs import DiameterForm
from pzrl_ref.policies.classes import Policy
from pzrl_ref.presets import paper_model_based
from pzrl_ref.spaces import Point, Vector
from pzrl_ref.zooming import Assessment
from theory_checks.strategies.mixtures import CertifiedMixture, mixture_mdps
from theory_checks.strategies.model_event import (
    fine_masses,
    misleading_model,
    on_good_event,
    true_hulls,
)
from theory_checks.strategies.partitions import (
    ActivationRule,
    ReachablePartition,
    reachable_partitions,
)

Lure: TypeAlias = Literal["low reward", "high reward", "fine cells", "coarse cells"]

TOLERANCE = 1e-9
"""Of the limit of each iteration."""


def paper_constants(
    mixture: CertifiedMixture, rule: ActivationRule, diameter_form: DiameterForm = "exact"
) -> ModelBasedConstants:
    """The inputs of PZRL-MB, all derived from the certified constants; c_diam serves all of Φ."""
    L_phi = max(policy.lipschitz for policy in mixture.policies)
    return derived_constants(mixture.constants, L_phi, rule, diameter_form)


def derived_constants(
    a: Assumptions, L_phi: float, rule: ActivationRule, diameter_form: DiameterForm = "exact"
) -> ModelBasedConstants:
    slope = L_J(a.L_r, a.L_p, a.C, a.alpha)
    k = paper_model_based(
        a, L_J=slope, L_phi=L_phi, c_d=rule.c_d, horizon=rule.horizon, delta=rule.delta
    )
    return replace(k, diameter_form=diameter_form, tolerance=TOLERANCE)


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A policy's model. From a run, `assessment` holds the agent's own diameter and index."""

    mixture: CertifiedMixture
    policy: Policy[Point, float]
    k: ModelBasedConstants
    model: Model
    assessment: Assessment | None = None

    def reward(self, state: Point) -> float:
        """r(s, φ(s))."""
        return self.mixture.mdp.reward(state, self.policy.act(state))

    @property
    def constants(self) -> Assumptions:
        return self.mixture.constants

    @property
    def L_phi(self) -> float:
        return self.policy.lipschitz

    @cached_property
    def gain(self) -> float:
        return self.mixture.mdp.gain(self.policy)

    @cached_property
    def diameter(self) -> float:
        """diam^(b), under the true stationary law."""
        mdp, grid = self.mixture.mdp, self.model.grid
        law = mdp.stationary_weights(self.policy) @ fine_masses(mdp, grid.finest_level)
        masses = dict(zip(grid.cells, np.bincount(grid.row_of, law).tolist(), strict=True))
        return exact_diameter(grid.cells, masses.__getitem__)

    @cached_property
    def on_good_event(self) -> bool:
        return on_good_event(self.model, true_hulls(self.mixture.mdp, self.policy, self.model.grid))


@dataclass(frozen=True)
class ConstructedState:
    """The first policy of Φ with any reachable partition, and an estimate that errs on purpose.

    The estimate leans towards `lure`, the share `reach` of the way to the event's boundary.
    """

    mixture: CertifiedMixture
    partition: ReachablePartition
    lure: Lure
    reach: float

    def snapshots(self) -> list[Snapshot]:
        mdp, policy, grid = self.mixture.mdp, self.mixture.policies[0], self.partition.grid
        k = paper_constants(self.mixture, self.partition.rule)
        radii, hulls = self.partition.radii(policy.lipschitz, k), true_hulls(mdp, policy, grid)
        model = misleading_model(grid, radii, hulls, self._favoured(grid, policy), self.reach)
        return [Snapshot(self.mixture, policy, k, model)] if on_good_event(model, hulls) else []

    def _favoured(self, grid: Discretization, policy: Policy[Point, float]) -> Vector:
        values = grid.diameters
        if self.lure in ("low reward", "high reward"):
            centres = (cell.centre for cell in grid.fine_cells)
            values = np.array([self.mixture.mdp.reward(s, policy.act(s)) for s in centres])
        return values if self.lure in ("high reward", "coarse cells") else -values


@st.composite
def constructed_states(draw: st.DrawFn, min_level: int = 0, max_level: int = 6) -> ConstructedState:
    """In two dimensions both levels are halved."""
    mixture = draw(mixture_mdps(max_policies=1))
    d_S = mixture.mdp.box.dimension
    return ConstructedState(
        mixture,
        draw(reachable_partitions(d_S, min_level // d_S, max_level // d_S)),
        draw(st.sampled_from(get_args(Lure))),
        draw(st.sampled_from([1.0, 0.0, 0.5])),
    )
