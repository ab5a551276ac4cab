"""Gains of a user's problem, and their slope, estimated from runs that share their draws."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np

from pzrl_ref.mdp.protocol import Environment
from pzrl_ref.policies import Policy, PolicySpace
from pzrl_ref.spaces import A, Matrix, S, Vector
from theory_checks.experiments.intervals import student_margin

_SPREAD, _REFINED = 10, 6


@dataclass(frozen=True)
class Interval:
    estimate: float
    low: float
    high: float


def student_interval(values: Vector, miss: float) -> Interval:
    mean, half = float(values.mean()), student_margin(values, miss)
    return Interval(mean, mean - half, mean + half)


@dataclass(frozen=True)
class Runs(Generic[S, A]):
    """`count` runs of each policy. Run i has the same random draws under every policy."""

    environment: Environment[S, A]
    count: int
    steps: int
    seed: Sequence[int]

    def rewards(self, policy: Policy[S, A]) -> Matrix:
        """A row for each run, after a warm-up a quarter as long."""
        rewards = np.empty((self.count, self.steps + self.steps // 4))
        for run, row in enumerate(rewards):
            rng = np.random.default_rng([*self.seed, run])
            state = self.environment.start(rng)
            for t in range(len(row)):
                row[t], state = self.environment.step(state, policy.act(state), rng)
        return rewards[:, -self.steps :]


def correlation_time(rewards: Matrix) -> float | None:
    """How many steps are worth one independent reward; None if the rewards never vary."""
    if not np.ptp(rewards):
        return None
    return float(rewards.shape[1] * rewards.mean(axis=1).var(ddof=1) / rewards.var())


def survey(space: PolicySpace[S, A], runs: Runs[S, A]) -> dict[int, Matrix]:
    """The rewards of policies spread over the class, and of more where the gain is steepest."""
    rewards = {0: runs.rewards(space.policies[0])}
    nearest = space.distances(0)
    while len(rewards) < _SPREAD and nearest.max() > 0:
        farthest = int(nearest.argmax())
        rewards[farthest] = runs.rewards(space.policies[farthest])
        nearest = np.minimum(nearest, space.distances(farthest))
    for _ in range(_REFINED):
        if pair := steepest_pair(space, rewards):
            middle = int(np.maximum(*map(space.distances, pair)).argmin())
            if middle not in rewards:
                rewards[middle] = runs.rewards(space.policies[middle])
    return dict(sorted(rewards.items()))


def steepest_pair(space: PolicySpace[S, A], rewards: dict[int, Matrix]) -> tuple[int, int] | None:
    """The better policy and the worse, of the pair whose slope is the surest to be large."""
    distances = {i: space.distances(i) for i in rewards}
    pairs = [(i, j) for i, j in itertools.permutations(rewards, 2) if distances[i][j] > 0]

    def sure_slope(pair: tuple[int, int]) -> float:
        i, j = pair
        return slope(rewards[i], rewards[j], float(distances[i][j]), miss=0.05).low

    return max(pairs, key=sure_slope, default=None)


def slope(better: Matrix, worse: Matrix, distance: float, miss: float) -> Interval:
    return student_interval((better - worse).mean(axis=1) / distance, miss)
