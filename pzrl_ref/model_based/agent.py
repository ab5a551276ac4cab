"""PZRL-MB: Algorithm 1 with a partition and a model for each active policy."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic

from numpy.random import Generator

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.events import Listener
from pzrl_ref.model_based.inputs import ModelBasedConstants
from pzrl_ref.model_based.model import (
    UNPLAYED_DIAMETER,
    Model,
    approximate_diameter,
    estimate_model,
    exact_diameter,
    index,
)
from pzrl_ref.model_based.partition import Partition
from pzrl_ref.policies.classes import Policy
from pzrl_ref.policies.covering import GridOracle
from pzrl_ref.policies.metrics import PolicySpace
from pzrl_ref.spaces import A, Box, Point
from pzrl_ref.zooming import Assessment, Zooming


@dataclass(frozen=True)
class Knowledge(Generic[A]):
    """What PZRL-MB is told of the MDP: the state space and the reward function r(s, a).

    The exact diameter also needs `stationary_mass(φ, B)`, for boxes B of the unit cube.
    """

    box: Box
    reward: Callable[[Point, A], float]
    stationary_mass: Callable[[Policy[Point, A], Box], float] | None = None


class ModelBasedEstimator(Generic[A]):
    """Keeps one policy's transitions in its partition. Observed rewards play no part."""

    def __init__(
        self, policy: Policy[Point, A], known: Knowledge[A], k: ModelBasedConstants
    ) -> None:
        if k.diameter_form == "exact" and known.stationary_mass is None:
            raise InvalidInputError('diameter_form "exact" needs Knowledge.stationary_mass')
        self._policy = policy
        self._known = known
        self._k = k
        self.partition = Partition(known.box.dimension, k.c_d, k.horizon, k.delta)
        self._diameter_after: dict[int, float] = {}  # by the number of the policy's episodes

    def record(self, state: Point, reward: float, next_state: Point) -> None:
        box = self._known.box
        self.partition.record(box.to_unit(state), box.to_unit(next_state))

    def model(self) -> Model:
        return estimate_model(self.partition, self._policy.lipschitz, self._k)

    def assess(self, plays: int, episodes: int) -> Assessment:
        model = self.model()
        diameter = self._diameter(model) if plays else UNPLAYED_DIAMETER
        if self._k.at_most_halve:
            diameter = max(diameter, self._diameter_after.get(episodes - 1, 0.0) / 2)
            self._diameter_after[episodes] = diameter
        return Assessment(
            diameter, index(model, self._reward, diameter, self._policy.lipschitz, self._k)
        )

    def _diameter(self, model: Model) -> float:
        mass = self._known.stationary_mass
        if self._k.diameter_form == "exact" and mass is not None:
            return exact_diameter(model.grid.cells, lambda cell: mass(self._policy, cell.box))
        return approximate_diameter(model, self._k)

    def _reward(self, point: Point) -> float:
        """r(s, φ(s)) at a point of the unit cube."""
        state = self._known.box.from_unit(point)
        reward = self._known.reward(state, self._policy.act(state))
        if self._k.clip_reward and reward > 1 + self._k.tolerance:
            raise InvalidInputError(
                f"clip_reward needs rewards of at most 1, but the state {list(state)} earns "
                f"{reward}; rescale the rewards"
            )
        return reward


def pzrl_mb(
    space: PolicySpace[Point, A],
    known: Knowledge[A],
    k: ModelBasedConstants,
    rng: Generator,
    *,
    every_step: bool = False,
    listener: Listener | None = None,
) -> Zooming[Point, A]:
    """The PZRL-MB agent. `rng` fixes the order in which the covering oracle scans the class."""
    return Zooming(
        space.policies,
        GridOracle(space, rng.permutation(len(space))),
        lambda policy: ModelBasedEstimator(policy, known, k),
        every_step=every_step,
        listener=listener,
    )
