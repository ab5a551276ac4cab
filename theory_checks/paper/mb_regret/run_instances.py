"""Idealized runs of PZRL-MB, which reach any horizon.

A real run ends long before the bounds of Appendices F and G say anything. An idealized run gives
each cell its expected visits and the true kernel as its estimate, so it lies in both good events.
A block's cells then agree in level, count, row and reward, and lump into one state. Radii, diameter
and index are those of `pzrl_ref`'s estimator on the lumped model.
"""

import bisect
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from typing import TypeAlias

import numpy as np

from pzrl_ref import model_based, presets, zooming
from pzrl_ref.model_based import Cell, ConfidenceSet, Discretization, Model, ModelBasedConstants
from pzrl_ref.model_based.agent import Knowledge, ModelBasedEstimator
from pzrl_ref.policies.classes import Policy
from pzrl_ref.policies.covering import GridOracle
from pzrl_ref.spaces import Box, Indices
from theory_checks.paper.mb_regret.problem_instances import BlockMDP, Problem, Setting

Agent: TypeAlias = Callable[[Setting], ModelBasedConstants]

TOLERANCE = 1e-5
"""The error of an index, over the size of the rewards and of the largest cell."""
_UNIT = Box.unit(1)


def _preset(preset: Callable[..., ModelBasedConstants], s: Setting) -> ModelBasedConstants:
    p = s.problem
    return preset(
        s.assumptions, L_J=s.L_J, L_phi=p.L_phi, c_d=s.c_d, horizon=p.horizon, delta=p.delta
    )


def divided_agent(setting: Setting) -> ModelBasedConstants:
    """The paper's, with the lower bound of Appendix A.3."""
    return _preset(presets.paper_model_based, setting)


def exact_agent(setting: Setting) -> ModelBasedConstants:
    """That of Theorem 4.5."""
    return replace(divided_agent(setting), diameter_form="exact")


def corrected_agent(setting: Setting) -> ModelBasedConstants:
    return _preset(presets.corrected_model_based, setting)


class _Lumped(Discretization):
    """One cell for each block: that just above 0 for the first, just below 0 for the second."""

    def __post_init__(self) -> None:
        """The cells do not tile the cube."""

    @cached_property
    def fine_cells(self) -> list[Cell]:
        return list(self.cells)

    @cached_property
    def row_of(self) -> Indices:
        return np.arange(len(self.cells))


class _Given(ModelBasedEstimator[float]):
    """An estimator that is handed its model."""

    given: Model

    def model(self) -> Model:
        return self.given


@lru_cache(maxsize=16)
def _arrivals(k: ModelBasedConstants) -> list[tuple[int, int]]:
    """For each level: the visits to a block when its cells reach it, and their count then."""
    arrivals = [(0, 0)]
    while (last := arrivals[-1])[0] <= k.horizon:
        level = len(arrivals) - 1
        full = math.ceil(model_based.n_max(Cell(level, (0,)), k.c_d, k.horizon, k.delta))
        arrivals.append((last[0] + 2**level * (full - last[1]), full))
    return arrivals


@dataclass(frozen=True)
class Learner:
    """The estimator of a policy that plays one action, and whose transitions follow `seen`."""

    mdp: BlockMDP
    seen: BlockMDP
    action: float
    L_phi: float
    k: ModelBasedConstants

    def model(self, plays: int) -> Model:
        cells, radii, rows, arrivals = [], [], self.seen.kernel(self.action), _arrivals(self.k)
        for block, mass in enumerate(self.seen.law(self.action)):
            visits = math.floor(plays * Fraction(mass))
            level = bisect.bisect_right(arrivals, (visits, math.inf)) - 1
            earlier, inherited = arrivals[level]
            count = inherited + (visits - earlier) // 2**level
            cells.append(Cell(level, (-block,)))
            radii.append(model_based.radius(cells[-1], count, self.L_phi, self.k))
            if not count:
                rows[block] = 1 / len(rows)
        grid = _Lumped(tuple(cells))
        return Model(grid, ConfidenceSet(rows, np.array(radii), grid.row_of))


@lru_cache(maxsize=4096)
def assessment(learner: Learner, plays: int, episodes: int) -> zooming.Assessment:
    mdp, action, model = learner.mdp, learner.action, learner.model(plays)
    known = Knowledge[float](
        _UNIT,
        lambda state, action: mdp.reward(state[0] < 0, action),
        lambda policy, box: float(mdp.law(action)[int(box.low[0] < 0)]),
    )
    size = max(mdp.rewards) + max(cell.diameter for cell in model.grid.cells)
    k = replace(learner.k, tolerance=TOLERANCE * size)
    estimator = _Given(Policy((action,), lambda state: action, learner.L_phi), known, k)
    if k.at_most_halve and episodes:  # it must know the diameter after the episode before
        estimator.given = learner.model(plays // 2)
        estimator.assess(plays // 2, episodes - 1)
    estimator.given = model
    return estimator.assess(plays, episodes)


@dataclass(frozen=True)
class Played:
    """A cluster at the horizon."""

    learner: Learner
    members: int
    """How many of its policies are active."""
    episodes: int
    steps: int
    plays: int
    """Of its first policy, which has the most."""
    chosen_at: float
    """That policy's diameter when its last episode began."""


@dataclass(frozen=True)
class Run:
    setting: Setting
    active: dict[int, Played]
    """By position, in order of activation."""

    @property
    def suboptimality(self) -> float:
        """Term (a). It is the whole regret, because each block gets its expected visits."""
        return math.fsum(self.setting.gaps[j] * each.steps for j, each in self.active.items())


def idealized_run(
    problem: Problem, agent: Agent = exact_agent, seen: BlockMDP | None = None
) -> Run:
    """Algorithm 1, from one change of policy to the next.

    On these runs an index and a diameter only fall, so bisection finds the next change. The
    active policies of a cluster take their turns together. When their balls no longer cover it,
    further ones are activated, and each catches up with the rest.
    """
    setting, T, count = Setting(problem), problem.horizon, len(problem.clusters)
    mdp, k, plays = problem.mdp, agent(setting), schedule(T)
    learners = [Learner(mdp, seen or mdp, c.action, problem.L_phi, k) for c in problem.clusters]
    oracle, indices = GridOracle(setting.space, range(count)), np.empty(count)
    episodes: dict[int, int] = {}

    @cache
    def assess(j: int, n: int) -> zooming.Assessment:
        return assessment(learners[j], plays[n], n)

    def members(j: int, n: int) -> int:
        return problem.clusters[j].balls(assess(j, n).diameter)

    def steps(j: int, n: int) -> int:
        return members(j, n) * plays[n]

    def leader() -> int:
        order = list(episodes)
        return order[zooming.choose(indices[order])]

    def publish(j: int, n: int) -> None:
        episodes[j], indices[j] = n, assess(j, n).index
        oracle.set_ball(j, assess(j, n).diameter)

    def yields(j: int, done: int, time: int, n: int) -> bool:
        """Whether the turn of j, which began after `done` episodes, is over after n."""
        if n <= done:
            return False
        publish(j, n)
        return steps(j, n) >= time or oracle.uncovered() is not None or leader() != j

    def played(j: int, n: int, spent: int) -> Played:
        """The horizon may cut the last round short."""
        if n == 0:
            return Played(learners[j], 1, 0, 0, 0, assess(j, 0).diameter)
        old, new, before = members(j, n - 1), members(j, n), steps(j, n - 1)
        part = Fraction(spent - before, steps(j, n) - before)
        return Played(
            learner=learners[j],
            members=old + math.floor(part * (new - old)),
            episodes=old * (n - 1) + math.ceil(part * (new * n - old * (n - 1))),
            steps=spent,
            plays=min(plays[n], plays[n - 1] + spent - before),
            chosen_at=assess(j, n - 1).diameter,
        )

    spent = [0] * count
    while sum(spent) < T:
        while (uncovered := oracle.uncovered()) is not None:
            publish(uncovered, 0)
        j = leader()
        time, done = T - sum(spent) + spent[j], episodes[j]
        is_over = partial(yields, j, done, time)
        n = done + 1
        if not is_over(n):
            publish(j, n := bisect.bisect_left(range(len(plays)), True, key=is_over))
        spent[j] = min(time, steps(j, n))
    return Run(setting, {j: played(j, n, spent[j]) for j, n in episodes.items()})


def schedule(horizon: int) -> list[int]:
    """A policy's plays after 0, 1, 2 and more episodes, up to the horizon."""
    plays = [0]
    while plays[-1] < horizon:
        if len(plays) > 100 * horizon.bit_length():
            raise AssertionError("the episodes of a policy do not grow geometrically")
        plays.append(plays[-1] + zooming.episode_length(plays[-1]))
    return plays
