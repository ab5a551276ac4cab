"""Plays a trial with the reference agent, and keeps what the claims ask about."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from pzrl_ref.events import EpisodeStarted, Listener
from pzrl_ref.mdp.protocol import Environment
from pzrl_ref.model_based.agent import Knowledge, pzrl_mb
from pzrl_ref.model_free import ModelFreeEstimator, pzrl_mf
from pzrl_ref.policies.covering import GridOracle
from pzrl_ref.regret import plays_by_policy
from pzrl_ref.simulation import simulate
from pzrl_ref.spaces import Vector
from pzrl_ref.zooming import Zooming
from theory_checks.paper.model_free.problem import (
    DEFAULT_DELTA,
    AnyProblem,
    Problem,
    mixture_problem,
    trial_problem,
)
from theory_checks.paper.model_free.trial_exact import Trial
from theory_checks.strategies.mixtures import CertifiedMixture
from theory_checks.strategies.model_based_runs import ModelBasedRun


@dataclass(frozen=True)
class Estimate:
    """One policy's N, K and total reward at some time."""

    policy: int
    plays: int = 0
    episodes: int = 0
    total_reward: float = 0.0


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
            steps = min(episode.length, self.problem.k.horizon - episode.t)
            new = Estimate(
                old.policy, old.plays + steps, old.episodes + 1, old.total_reward + total
            )
            latest[episode.policy] = new
            yield old, new

    @property
    def suboptimality(self) -> float:
        """Term (a) of the regret."""
        return float(sum(self.problem.gaps[policy] * n for policy, n in self.plays.items()))

    @property
    def fluctuation(self) -> float:
        """Term (b) of the regret."""
        expected = sum(self.problem.gains[policy] * n for policy, n in self.plays.items())
        return float(expected - sum(self.totals))

    @property
    def regret(self) -> float:
        return self.suboptimality + self.fluctuation


class _Held:
    """A two-state MDP on a path that stays in state 0 for the first steps."""

    def __init__(self, mdp: Environment[int, int], steps: int) -> None:
        self._mdp, self._left = mdp, steps

    def start(self, rng: Generator) -> int:
        return 0

    def step(self, state: int, action: int, rng: Generator) -> tuple[float, int]:
        reward, next_state = self._mdp.step(state, action, rng)
        self._left -= 1
        return reward, 0 if self._left > 0 else next_state


def episode_limit(horizon: int) -> int:
    """Far more episodes than a policy can have. It stops an agent that fails to double."""
    return 4 * horizon.bit_length()


class _Leaping(Zooming[int, int]):
    """PZRL-MF, which can also take in a whole episode at once: its total reward is all it uses."""

    def leap(self, horizon: int, total_reward: Callable[[int, int, int], float]) -> list[float]:
        totals: list[float] = []
        while self._t < horizon and len(totals) <= len(self._policies) * episode_limit(horizon):
            self._update_active_set()
            self._start_episode()
            playing = self.active[self._playing]
            length = min(horizon - self._t, self.episodes[-1].length)
            totals.append(total_reward(playing.position, self._t, length))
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
    """Run PZRL-MF step by step. Pass the trial's `problem` if it is at hand."""
    problem = problem or trial_problem(trial)
    agent = _agent(problem, trial.order, every_step, listener)
    path = _Held(problem.environment, trial.held) if trial.held > 1 else problem.environment
    rewards = simulate(path, agent, trial.horizon, np.random.default_rng(trial.seed))
    return stepwise(problem, agent, rewards)


def leap(trial: Trial, problem: Problem[int, int] | None = None) -> Run:
    """Run PZRL-MF on a memoryless trial, at a cost that grows with the episodes and not with T.

    An episode's visits to state 1 are binomial, so the run has the law of one made by `play`.
    """
    problem = problem or trial_problem(trial)
    rng = np.random.default_rng(trial.seed)

    def total_reward(policy: int, start: int, length: int) -> float:
        """A steady arm needs no draw, so its episodes may be longer than numpy can count."""
        low, high = map(float, trial.arms[policy].rewards)
        free = max(0, start + length - max(start, trial.held))
        visits = 0 if trial.arms[policy].steady else int(rng.binomial(free, 1 / 2))
        return low * length + (high - low) * visits

    agent = _agent(problem, trial.order)
    totals = agent.leap(trial.horizon, total_reward)
    return Run(problem, tuple(member.position for member in agent.active), agent.episodes, totals)


def play_mixture(mixture: CertifiedMixture, horizon: int, seed: int) -> Run:
    """Run PZRL-MF step by step on a mixture MDP."""
    problem, rng = mixture_problem(mixture).at(horizon, DEFAULT_DELTA), np.random.default_rng(seed)
    agent = pzrl_mf(problem.space, problem.k, rng)
    return stepwise(problem, agent, simulate(mixture.mdp, agent, horizon, rng))


def knowledge(mixture: CertifiedMixture) -> Knowledge[float]:
    return Knowledge(mixture.mdp.box, mixture.mdp.reward, mixture.mdp.stationary_mass)


def play_model_based(
    run: ModelBasedRun, *, every_step: bool = False, listener: Listener | None = None
) -> Run:
    """Run PZRL-MB step by step."""
    mixture, k, rng = run.mixture, run.k, np.random.default_rng(run.seed)
    agent = pzrl_mb(
        mixture.space, knowledge(mixture), k, rng, every_step=every_step, listener=listener
    )
    rewards = simulate(mixture.mdp, agent, k.horizon, rng)
    return stepwise(mixture_problem(mixture).at(k.horizon, k.delta), agent, rewards)
