"""States of PZRL-MB on finite MDPs, each placed on [0, 1].

Finite state j becomes a cell, its block: the left half, then the left half of the rest, and so on.
The next state is uniform on its block. Kernel and reward jump between blocks, but no active cell
straddles two. So within each active cell they are constant, which is all that Lemma A.6 asks of
them, and the gain of a policy is that of the finite MDP.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.constants import L_J
from pzrl_ref.markov import stationary
from pzrl_ref.mdp.finite import FiniteMDP
from pzrl_ref.model_based import Model, ModelBasedConstants, exact_diameter
from pzrl_ref.spaces import Indices, Matrix, Point
from theory_checks.strategies.chains import LipschitzMDP, lipschitz_mdps
from theory_checks.strategies.model_event import misleading_model
from theory_checks.strategies.partitions import ReachablePartition, reachable_partitions
from theory_checks.strategies.snapshots import TOLERANCE


@dataclass(frozen=True, eq=False)
class EmbeddedState:
    """The first policy of the class, with an estimate that leans towards low rewards by `reach`."""

    finite: LipschitzMDP
    partition: ReachablePartition
    reach: float

    @property
    def k(self) -> ModelBasedConstants:
        mdp, rule = self.finite.mdp, self.partition.rule
        return ModelBasedConstants(
            c_d=rule.c_d,
            L_r=mdp.L_r,
            L_p=mdp.L_p,
            C_p=0.0,
            L_J=L_J(mdp.L_r, mdp.L_p, self.finite.C, self.finite.alpha),
            c_diam=1.0,
            diameter_form="exact",
            horizon=rule.horizon,
            delta=rule.delta,
            tolerance=TOLERANCE,
        )

    def block(self, state: Point) -> int:
        """The finite state that a point of [0, 1] stands for."""
        return sum(state[0] >= 1 - 0.5**j for j in range(1, self.finite.mdp.n_states))

    def reward(self, state: Point) -> float:
        """r(s, φ(s))."""
        block = self.block(state)
        return float(self.finite.mdp.R[block, self.finite.policies[0][block]])

    def spread(self, laws: Matrix) -> Matrix:
        """Laws on the finite states, along the last axis, as laws on the fine cells."""
        spread: Matrix = (laws / np.bincount(self._blocks))[..., self._blocks]
        return spread

    @property
    def model(self) -> Model:
        mdp, policy, grid = self.finite.mdp, self.finite.policies[0], self.partition.grid
        radii = self.partition.radii(0.0, self.k)
        rows = self.spread(mdp.chain(policy))[[self.block(cell.centre) for cell in grid.cells]]
        favoured = -mdp.rewards(policy)[self._blocks]
        return misleading_model(grid, radii, rows[:, None], favoured, self.reach)

    @property
    def diameter(self) -> float:
        """diam^(b), under the true stationary law."""
        law, grid = stationary(self.finite.mdp.chain(self.finite.policies[0])), self.partition.grid
        masses = np.bincount(grid.row_of, self.spread(law)).tolist()
        return exact_diameter(grid.cells, dict(zip(grid.cells, masses, strict=True)).__getitem__)

    @cached_property
    def _blocks(self) -> Indices:
        return np.array([self.block(cell.centre) for cell in self.partition.grid.fine_cells])


@st.composite
def embedded_states(draw: st.DrawFn) -> EmbeddedState:
    """On MDPs of two or three states. Actions may lie so close that a ball holds many policies."""
    drawn = draw(lipschitz_mdps(families=["dense", "sparse"]))
    mdp = FiniteMDP(
        drawn.mdp.P,
        drawn.mdp.R,
        state_coordinates=drawn.mdp.state_coordinates,
        action_coordinates=np.linspace(0, draw(st.sampled_from([1, 1 / 64])), drawn.mdp.n_actions),
    )
    return EmbeddedState(
        LipschitzMDP(mdp, drawn.policies, drawn.C, drawn.alpha),
        draw(reachable_partitions(1, min_level=4, max_level=6)),
        draw(st.sampled_from([1.0, 0.0])),
    )
