"""Runs of PZRL-MB, with its exact diameter, on a problem with uniform next states.

A real run ends long before the bounds of Appendices F and G say anything. An idealized run gives
each cell exactly its expected visits and the true kernel as its estimate. It lies in both good
events, and can be followed an episode at a time to any horizon.
"""

import bisect
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from itertools import pairwise

import numpy as np
from hypothesis import strategies as st
from numpy.typing import NDArray

from pzrl_ref import model_based, zooming
from pzrl_ref.events import EpisodeStarted, Event, Stepped
from pzrl_ref.model_based import Cell, ConfidenceSet, Discretization, Model, Partition
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.policies.covering import GridOracle
from pzrl_ref.regret import plays_by_policy
from pzrl_ref.simulation import simulate
from pzrl_ref.spaces import Indices, Vector
from theory_checks.paper.exact.uniform import UniformProblem
from theory_checks.paper.mb_regret.problem_instances import Setting, clustered_problems


@dataclass(frozen=True, eq=False)
class Run:
    setting: Setting
    episodes: list[EpisodeStarted]
    active: list[int]
    diameter: Callable[[int, int], float]
    """Of a policy, after so many of its plays."""

    @cached_property
    def plays(self) -> dict[int, int]:
        return plays_by_policy(self.episodes, self.setting.k.horizon)

    @cached_property
    def chosen_at(self) -> dict[int, list[float]]:
        """Each played policy's diameter at the start of each of its episodes."""
        diameters: dict[int, list[float]] = {policy: [] for policy in self.plays}
        for episode in self.episodes:
            diameters[episode.policy].append(episode.diameter)
        return diameters

    @property
    def at_most_halves(self) -> bool:
        """Whether no episode divides a diameter by more than 2."""
        return all(
            before <= 2 * after
            for policy, diameters in self.chosen_at.items()
            for before, after in pairwise([*diameters, self.diameter(policy, self.plays[policy])])
        )

    @property
    def suboptimality(self) -> float:
        """Term (a). It is the whole regret, because a reward does not depend on the state."""
        return math.fsum(self.setting.gaps[policy] * n for policy, n in self.plays.items())


def split_times(setting: Setting) -> list[int]:
    """The plays after which the cells of level 0, 1, 2 and so on split, up to the horizon."""
    k, times, inherited = setting.k, [0], 0
    while times[-1] <= k.horizon:
        level = len(times) - 1
        full = math.ceil(model_based.n_max(Cell(level, (0,)), k.c_d, k.horizon, k.delta))
        times.append(times[-1] + 2**level * (full - inherited))
        inherited = full
    return times[1:]


@lru_cache(maxsize=32)
def idealized_run(problem: UniformProblem) -> Run:
    """Algorithm 1, an episode at a time.

    A policy's cells all have one level, reward and estimate, so they are lumped into one state.
    """
    setting = Setting(problem)
    times, count = split_times(setting), len(problem.gaps)
    whole = Discretization((Cell(0, (0,)),))
    lumped = Model(whole, ConfidenceSet(np.ones((1, 1)), np.zeros(1), whole.row_of))
    oracle = GridOracle(setting.space, range(count))
    indices, plays = np.empty(count), [0] * count
    active, diameters = list[int](), dict[int, float]()

    @cache
    def of_level(level: int) -> float:
        return model_based.exact_diameter([Cell(level, (0,))], lambda cell: 1.0)

    def diameter(policy: int, plays: int) -> float:
        return of_level(bisect.bisect_right(times, plays))

    def assess(policy: int) -> None:
        size = diameter(policy, plays[policy])
        if diameters.get(policy) == size:
            return
        diameters[policy], reward = size, -setting.gaps[policy]
        scaled = replace(setting.k, L_r=setting.k.L_r * size)  # the lumped cell has diameter 1
        indices[policy] = model_based.index(lumped, lambda state: reward, size, 0, scaled)
        oracle.set_ball(policy, size)

    t, episodes = 0, list[EpisodeStarted]()
    while t < problem.horizon:
        while (uncovered := oracle.uncovered()) is not None:
            active.append(uncovered)
            assess(uncovered)
        policy = active[zooming.choose(indices[active])]
        length = zooming.episode_length(plays[policy])
        number = len(episodes) + 1
        if number > count * 2 * problem.horizon.bit_length():
            raise AssertionError("the episodes of a policy do not double its plays")
        episodes.append(
            EpisodeStarted(t, number, policy, length, indices[policy], diameters[policy])
        )
        t, plays[policy] = t + length, plays[policy] + length
        assess(policy)
    return Run(setting, episodes, active, diameter)


@dataclass(frozen=True, eq=False)
class RealRun(Run):
    states: Vector
    """s_0 to s_T."""
    policies: Indices
    """φ_0 to φ_(T − 1)."""

    def in_model_event(self) -> bool:
        """G^(Model). Only the cell just visited, or its new children, can have changed."""
        k = self.setting.k
        for policy in self.plays:
            for partition, state in _replay(self.setting, self.states, self.policies == policy):
                node = partition.locate(state)
                level = node.cell.level
                row = model_based.kernel_row(node.next_states(), level, level)
                if np.abs(row - 0.5**level).sum() > model_based.radius(node.cell, node.count, 0, k):
                    return False
        return True


def _replay(
    setting: Setting, states: Vector, played: NDArray[np.bool_]
) -> Iterator[tuple[Partition, tuple[float]]]:
    """One policy's partition after each of its plays, with the state of that play."""
    k = setting.k
    partition = Partition(1, k.c_d, k.horizon, k.delta)
    for t in np.flatnonzero(played):
        partition.record((states[t],), (states[t + 1],))
        yield partition, (states[t],)


@lru_cache(maxsize=32)
def real_run(problem: UniformProblem, seed: int) -> RealRun:
    setting, rng = Setting(problem), np.random.default_rng(seed)
    events: list[Event] = []
    agent = zooming.Zooming(
        setting.space.policies,
        GridOracle(setting.space, range(len(setting.space))),
        lambda policy: ModelBasedEstimator(policy, setting.known, setting.k),
        listener=events.append,
    )
    simulate(setting, agent, problem.horizon, rng)
    steps = [event for event in events if isinstance(event, Stepped)]
    states = np.array([steps[0].state, *(step.next_state for step in steps)]).ravel()
    lengths = np.diff([*(episode.t for episode in agent.episodes), problem.horizon])
    policies = np.repeat([episode.policy for episode in agent.episodes], lengths)

    def diameter(policy: int, plays: int) -> float:
        played = (policies == policy) & ((policies == policy).cumsum() <= plays)
        last = [partition for partition, _ in _replay(setting, states, played)][-1:]
        cells = [node.cell for partition in last for node in partition.active()]
        return model_based.exact_diameter(cells or [Cell(0, (0,))], lambda cell: cell.diameter)

    active = [member.position for member in agent.active]
    return RealRun(setting, agent.episodes, active, diameter, states, policies)


SHORT_RUNS = st.tuples(clustered_problems((10, 10), slopes=(1, 2)), st.integers(0, 2**16))
"""A problem and a seed for `real_run`."""
