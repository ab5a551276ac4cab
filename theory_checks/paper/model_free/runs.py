"""Plays a trial with the reference agent, and keeps what the claims ask about."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from pzrl_ref.events import EpisodeStarted, Listener
from pzrl_ref.model_free import ModelFreeEstimator, diameter
from pzrl_ref.policies.covering import GridOracle
from pzrl_ref.regret import plays_by_policy
from pzrl_ref.simulation import simulate
from pzrl_ref.spaces import Vector
from pzrl_ref.zooming import Zooming
from theory_checks.paper.model_free.problem import AnyProblem, Problem, trial_problem
from theory_checks.paper.model_free.trial_exact import Path, Trial


@dataclass(frozen=True)
class Estimate:
    """One policy's N, K and total reward at some time."""

    policy: int
    plays: int = 0
    episodes: int = 0
    total_reward: float = 0.0

    def after(self, steps: int, reward: float) -> "Estimate":
        """With one more episode."""
        total = self.total_reward + reward
        return Estimate(self.policy, self.plays + steps, self.episodes + 1, total)


@dataclass(frozen=True, eq=False)
class Run:
    problem: AnyProblem
    active: tuple[int, ...]
    episodes: Sequence[EpisodeStarted]
    totals: Sequence[float]
    """The reward of each episode."""
    rewards: Vector | None = None
    """The reward of each step, unless whole episodes were drawn at once."""

    @cached_property
    def plays(self) -> Counter[int]:
        return plays_by_policy(self.episodes, self.problem.k.horizon)

    @cached_property
    def estimates(self) -> list[Estimate]:
        """For each episode, the data of its policy when it ends."""
        return [after for _, after in self.before_and_after()]

    def before_and_after(self) -> Iterator[tuple[Estimate, Estimate]]:
        latest = {policy: Estimate(policy) for policy in self.active}
        for episode, total in zip(self.episodes, self.totals, strict=True):
            old = latest[episode.policy]
            new = old.after(min(episode.length, self.problem.k.horizon - episode.t), total)
            latest[episode.policy] = new
            yield old, new

    @property
    def suboptimality(self) -> float:
        """Term (a) of the regret."""
        return float(sum(self.problem.gaps[policy] * n for policy, n in self.plays.items()))

    @property
    def fluctuation(self) -> float:
        """Term (b) of the regret."""
        expected = math.fsum(self.problem.gains[policy] * n for policy, n in self.plays.items())
        return expected - math.fsum(self.totals)

    @property
    def regret(self) -> float:
        return self.suboptimality + self.fluctuation


class _Leaping(Zooming[int, int]):
    """PZRL-MF, which can also take in a whole episode at once: its total reward is all it uses."""

    def leap(self, horizon: int, total_reward: Callable[[Estimate, int], float]) -> list[float]:
        """It stops an agent that fails to double, after far more episodes than a class can have."""
        totals: list[float] = []
        latest = [Estimate(policy) for policy in range(len(self._policies))]
        while self._t < horizon and len(totals) <= 4 * len(latest) * horizon.bit_length():
            self._update_active_set()
            self._start_episode()
            playing = self.active[self._playing]
            length = min(horizon - self._t, self.episodes[-1].length)
            before = latest[playing.position]
            totals.append(total_reward(before, length))
            latest[playing.position] = before.after(length, totals[-1])
            playing.estimator.record(0, totals[-1], 0)
            playing.plays += length
            self._t += length
        return totals


def _agent(
    problem: Problem[int, int],
    order: Sequence[int],
    every_step: bool = False,
    listener: Listener | None = None,
) -> _Leaping:
    return _Leaping(
        problem.space.policies,
        GridOracle(problem.space, order),
        lambda _: ModelFreeEstimator(problem.k),
        every_step=every_step,
        listener=listener,
    )


def stepwise(problem: AnyProblem, agent: Zooming[Any, Any], rewards: Vector) -> Run:
    totals = np.add.reduceat(rewards, [episode.t for episode in agent.episodes])
    active = tuple(member.position for member in agent.active)
    return Run(problem, active, agent.episodes, totals.tolist(), rewards)


def play(
    trial: Trial,
    problem: Problem[int, int] | None = None,
    *,
    every_step: bool = False,
    listener: Listener | None = None,
) -> Run:
    """Run PZRL-MF step by step, on a drawn path. Pass the trial's `problem` if it is at hand."""
    problem = problem or trial_problem(trial)
    agent = _agent(problem, trial.order, every_step, listener)
    rewards = simulate(problem.environment, agent, trial.horizon, np.random.default_rng(trial.seed))
    return stepwise(problem, agent, rewards)


def drawn_visits(
    rises: Sequence[float], state: int, length: int, rng: Generator
) -> tuple[int, int]:
    """The visits to state 1 in so many steps of a chain that tends to stay, and its next state.

    Each step of such a chain keeps the state, or else draws it afresh from the stationary law. The
    fresh draws cut the path into stretches, and every split of its length is equally likely.
    """
    fresh = 1 - rises[1] + rises[0]
    share, draws = rises[0] / fresh, int(rng.binomial(length, fresh))
    if not draws:
        return state * length, state
    last = int(rng.random() < share)
    ones = state + int(rng.binomial(draws - 1, share)) + last
    zeros, kept = draws + 1 - ones, length - draws
    chance = rng.beta(ones, zeros) if ones and zeros and kept else float(ones > 0)
    return ones + int(rng.binomial(kept, chance)) - last, last


def leap(trial: Trial, problem: Problem[int, int] | None = None) -> Run:
    """Run PZRL-MF at a cost that grows with the episodes and not with T.

    A drawn path has the law of one made by `play`, and needs T below 2^63.
    """
    known = problem or trial_problem(trial)
    rewards = [(float(arm.rewards[0]), float(arm.rewards[1])) for arm in trial.arms]
    rises = [(float(arm.rises[0]), float(arm.rises[1])) for arm in trial.arms]
    path = Path.STUCK if trial.steady else trial.path
    rng, state = np.random.default_rng(trial.seed), 0

    def total_reward(before: Estimate, length: int) -> float:
        nonlocal state
        low, high = rewards[before.policy]
        visits = 0
        if path is Path.DRAWN:
            visits, state = drawn_visits(rises[before.policy], state, length, rng)
        elif path is Path.MISLEADING and low < high and before.plays:
            stuck = before.after(length, low * length)
            visits = min(length, max(0, _misleading_visits(stuck, high - low, known)))
        return low * length + (high - low) * visits

    agent = _agent(known, trial.order)
    totals = agent.leap(trial.horizon, total_reward)
    return Run(known, tuple(member.position for member in agent.active), agent.episodes, totals)


def _misleading_visits(stuck: Estimate, premium: float, problem: AnyProblem) -> int:
    """The visits to state 1 that move an estimate from `stuck` to just inside its diameter."""
    centre = (float(problem.gains[stuck.policy]) * stuck.plays - stuck.total_reward) / premium
    room = diameter(stuck.plays, stuck.episodes, problem.k) * stuck.plays / premium
    optimal = problem.gaps[stuck.policy] == 0
    return math.ceil(centre - room) + 1 if optimal else math.floor(centre + room) - 1
