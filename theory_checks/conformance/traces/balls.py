"""The active policies' closed balls (Section 3.1), with radii and distances known to a range."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pzrl_ref.policies.metrics import MAX_PROFILE_ENTRIES, PolicySpace, SupMetric, WeightedMetric
from pzrl_ref.spaces import Matrix, Vector
from theory_checks.conformance.precision import FORMULA, rounded
from theory_checks.conformance.traces.blur import Blur
from theory_checks.conformance.traces.ranges import Range, Slack


@dataclass(frozen=True)
class Neighbour:
    """An active policy, seen from another policy."""

    centre: int
    distance: float
    radius: Range


class Distances:
    """From one policy to each: our distance, and the least and the largest of a right port."""

    def __init__(self, space: PolicySpace[Any, Any], blur: Blur, slack: Slack) -> None:
        self._space, self._slack = space, slack
        self._absolute, self._relative = 2 * math.hypot(*blur.parameters), rounded(FORMULA)
        self._actions: Matrix = np.empty(0)
        self._undecided: NDArray[np.bool_] = np.empty(0, dtype=np.bool_)
        if isinstance(metric := space.metric, SupMetric | WeightedMetric) and slack.single:
            self._absolute = blur.action_distance + 2 * max(map(blur.action, metric.states))
            if isinstance(metric, WeightedMetric):
                self._relative = rounded(FORMULA + len(metric.states))
            if blur.undecided:
                states = np.array(metric.states)
                masks = [blur.undecided(policy.parameters, states) for policy in space.policies]
                self._undecided = np.array(masks)[..., None]
                self._actions = np.stack([metric.profile(policy) for policy in space.policies])

    def __call__(self, centre: int) -> tuple[Vector, Vector, Vector]:
        ours = least = largest = self._space.distances(centre)
        if self._undecided.size:
            apart = np.abs(self._actions - self._actions[centre])
            either, none = self._undecided | self._undecided[centre], np.zeros(1)
            least, largest = (
                self._space.metric.between(np.where(either, gap, apart), none) for gap in (0, 1)
            )
        error = self._slack.tolerance + self._slack.single * (
            self._absolute + self._relative * largest
        )
        least, largest = least - error, largest + error
        largest[centre] = 0
        return ours, least, largest


class Balls:
    """A policy within the ranges of a ball's edge may be taken for covered or for uncovered."""

    def __init__(self, space: PolicySpace[Any, Any], blur: Blur, slack: Slack) -> None:
        remembered = MAX_PROFILE_ENTRIES // (3 * len(space))
        self._distances = lru_cache(remembered)(Distances(space, blur, slack))
        self._ranges: dict[int, Range] = {}
        # By centre. A policy that is not active has the radius −∞.
        self._radii, self._least, self._largest = np.full((3, len(space)), -np.inf)
        self._times_possibly_covered = np.zeros(len(space), dtype=np.intp)

    def set(self, centre: int, radius: Range) -> None:
        _, least, _ = self._distances(centre)
        self._times_possibly_covered -= least <= self._largest[centre]
        self._times_possibly_covered += least <= radius.high
        self._ranges[centre], self._radii[centre] = radius, radius.value
        self._least[centre], self._largest[centre] = max(0.0, radius.low), radius.high

    def surely_holding(self, policy: int) -> Neighbour | None:
        """A ball that holds the policy, however small its radius and large its distance may be."""
        ours, _, largest = self._distances(policy)
        centre = int((largest - self._least).argmin())
        if largest[centre] > self._least[centre]:
            return None
        return Neighbour(centre, float(ours[centre]), self._ranges[centre])

    def surely_missed(self) -> tuple[int, Neighbour] | None:
        """A policy outside every ball, however large, and the ball that comes nearest to it."""
        policy = int(self._times_possibly_covered.argmin())
        if self._times_possibly_covered[policy]:
            return None
        ours, _, _ = self._distances(policy)
        centre = int((ours - self._radii).argmin())
        return policy, Neighbour(centre, float(ours[centre]), self._ranges[centre])
