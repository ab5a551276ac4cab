"""UCRL2 (Jaksch, Ortner and Auer 2010). It learns both the rewards and the kernel."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pzrl_ref.baselines.planning import settled_values
from pzrl_ref.baselines.tabular import TabularAgent
from pzrl_ref.errors import require_open_unit, require_positive
from pzrl_ref.mdp.finite import RewardScale
from pzrl_ref.model_based.confidence import inner_max
from pzrl_ref.spaces import Matrix, Vector


@dataclass(frozen=True, kw_only=True)
class UCRL2Constants:
    """δ, and a factor on each of the two radii. The published algorithm has both at 1.

    `clip_reward` caps the optimistic reward at 1, as step 4 of the algorithm's Figure 1 does. Its
    Section 3.1.2 has no cap. Set it only if `units` do bring the rewards into [0, 1].
    """

    delta: float
    reward_scale: float = 1.0
    kernel_scale: float = 1.0
    clip_reward: bool = False

    def __post_init__(self) -> None:
        require_open_unit(delta=self.delta)
        require_positive(reward_scale=self.reward_scale, kernel_scale=self.kernel_scale)


def reward_radii(visits: Matrix, t: int, k: UCRL2Constants) -> Matrix:
    """√(7 log(2 S A t / δ) / (2 max(1, N(s, a)))), for rewards in [0, 1]."""
    S, A = visits.shape
    confidence = 7 * math.log(2 * S * A * t / k.delta)
    radii: Matrix = np.sqrt(confidence / (2 * np.maximum(1, visits)))
    return k.reward_scale * radii


def kernel_radii(visits: Matrix, t: int, k: UCRL2Constants) -> Matrix:
    """√(14 S log(2 A t / δ) / max(1, N(s, a))), in the L1 distance."""
    S, A = visits.shape
    confidence = 14 * S * math.log(2 * A * t / k.delta)
    radii: Matrix = np.sqrt(confidence / np.maximum(1, visits))
    return k.kernel_scale * radii


class UCRL2(TabularAgent):
    """The agent. `units` says how its rewards relate to the [0, 1] that the radii assume."""

    def __init__(
        self, available: ArrayLike, k: UCRL2Constants, units: RewardScale | None = None
    ) -> None:
        super().__init__(available)
        self._k = k
        self._units = units or RewardScale()

    def episode_is_over(self, state: int) -> bool:
        """The pair about to be played has had max(1, N_k(s, a)) visits in this episode."""
        pair = (state, self.policy[state])
        before: float = self.visits_at_t_k[pair]
        return bool(self.visits[pair] - before >= max(1, before))

    def plan(self) -> tuple[int, ...]:
        """The greedy policy of the optimistic action values; the first action wins a tie."""
        return tuple(self.optimistic_values().argmax(axis=1).tolist())

    def optimistic_values(self) -> Matrix:
        """Q(s, a) by extended value iteration, stopped at a span of 1/√t."""
        unit_totals = (self.total_rewards - self._units.offset * self.visits) / self._units.scale
        r_hat = unit_totals / np.maximum(1, self.visits)
        highest = r_hat + reward_radii(self.visits, self.t, self._k)
        if self._k.clip_reward:
            highest = np.minimum(highest, 1.0)
        r_tilde: Matrix = np.where(self.available, highest, -np.inf)
        radii = kernel_radii(self.visits, self.t, self._k)
        # Any other pair's confidence set is the whole simplex.
        bounded = (self.visits > 0) & (radii < 2)
        p_hat = self.transitions[bounded] / self.visits[bounded][:, None]

        def action_values(values: Vector) -> Matrix:
            best_next: Matrix = np.full(r_tilde.shape, values.max())
            best_next[bounded] = inner_max(p_hat, radii[bounded], values)
            return r_tilde + best_next

        values = settled_values(
            lambda values: action_values(values).max(axis=1), len(r_tilde), 1 / math.sqrt(self.t)
        )
        return action_values(values)
