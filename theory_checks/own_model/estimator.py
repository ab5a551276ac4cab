"""What any sound estimator must do, whatever its formula: be optimistic, shrink, and learn."""

import inspect
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeAlias

import numpy as np
from numpy.random import Generator
from scipy.stats import binom

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.policies import GridOracle, ParameterMetric, Policy, PolicySpace, ball
from pzrl_ref.spaces import S
from pzrl_ref.zooming import Assessment, Estimator, Zooming, episode_length
from theory_checks.own_model.estimator_instances import CERTAIN, Case, Plan, World, constant_policy

Factory: TypeAlias = Callable[..., Estimator[S]]

FALSE_ALARM = 1e-6
"""The chance, at most, that an estimator which is optimistic as promised is said not to be."""
_ROUNDING = 2e-6
"""Twice the tolerance of PZRL-MB's iterations."""
_SHRINKS_TO, _OVER = 3 / 4, 64
"""The diameter must fall to 3/4 of itself while the plays grow 64-fold."""


@dataclass(frozen=True)
class _Builder(Generic[S]):
    """Builds estimators for one world, and passes `rank` to a factory that names it."""

    factory: Factory[S]
    world: World[S]
    horizon: int
    delta: float

    def arguments(self, policy: Policy[S, float]) -> tuple[object, ...]:
        return self.world.arguments(policy, self.horizon, self.delta)

    @cached_property
    def _named(self) -> tuple[str, ...]:
        signature = inspect.signature(self.factory)
        named = ("rank",) if "rank" in signature.parameters else ()
        try:
            signature.bind(*self.arguments(constant_policy(0.0)), **dict.fromkeys(named))
        except TypeError as error:
            raise InvalidInputError(
                f"a model-free estimator is built from (k), and with model_based=True from "
                f"(policy, known, k); this one takes {signature}"
            ) from error
        return named

    def __call__(self, arguments: tuple[object, ...], rank: int) -> Estimator[S]:
        estimator = self.factory(*arguments, **dict.fromkeys(self._named, rank))
        if not all(callable(getattr(estimator, name, None)) for name in ("record", "assess")):
            raise InvalidInputError(f"an Estimator has record and assess; {estimator!r} does not")
        return estimator


@dataclass(frozen=True)
class _Look:
    """An assessment between two episodes, and what the estimator had seen."""

    plays: int
    episodes: int
    total_reward: float
    assessment: Assessment

    def __str__(self) -> str:
        return (
            f"after {self.plays:,} plays in {self.episodes} episodes with total reward "
            f"{self.total_reward:.6g}, the diameter is {self.assessment.diameter:.6g} and the "
            f"index {self.assessment.index:.6g}"
        )


def broken_properties(factory: Factory[S], plan: Plan[S], rng: Generator) -> Iterator[str]:
    """A witness against each property that fails, the cheapest to find first."""
    level = FALSE_ALARM / (len(plan.cases) + 1)
    for case in (*plan.cases, plan.long_run):
        build = _Builder(factory, case.world, case.plays, case.delta)
        action = float(case.world.actions[round(case.at * (len(case.world.actions) - 1))])
        arguments = build.arguments(constant_policy(action))
        runs = [list(_looks(build(arguments, 1), case, action, rng)) for _ in range(case.runs)]
        instance = f"Instance: {case.world}, with the action {action:g} and {arguments[-1]}."
        if witness := _not_optimistic(case, action, runs, level):
            yield f"Optimism fails: {witness}\n{instance}"
        if case is plan.long_run and (witness := _not_shrinking(runs[0])):
            yield f"The diameter does not shrink: {witness}\n{instance}"
    for world in plan.lessons:
        if witness := _not_learning(_Builder(factory, world, plan.patience, CERTAIN), rng):
            yield f"The agent does not learn: {witness}\nInstance: {world}."


def _looks(
    estimator: Estimator[S], case: Case[S], action: float, rng: Generator
) -> Iterator[_Look]:
    """One policy's episodes. Each starts in a poor state, where another policy may have left it."""
    plays, total = 0, 0.0
    for episodes in itertools.count():
        yield _Look(plays, episodes, total, estimator.assess(plays, episodes))
        if plays >= case.plays:
            return
        states, rewards = case.world.path(case.world.start, action, episode_length(plays), rng)
        for state, reward, next_state in zip(states, rewards, states[1:], strict=False):
            estimator.record(state, reward, next_state)
        plays, total = plays + len(rewards), total + sum(rewards)


def _not_optimistic(case: Case[S], action: float, runs: list[list[_Look]], level: float) -> str:
    """With probability 1 − δ, the index is always at least the gain of each policy in the ball."""
    distances, gains = np.abs(case.world.actions - action), case.world.gains

    def best_in_ball(look: _Look) -> int:
        return int(np.where(ball(distances, look.assessment.diameter), gains, -1).argmax())

    for look in itertools.chain(*runs):
        if not look.assessment.diameter >= 0 or math.isnan(look.assessment.index):
            return f"{look}. A diameter is at least 0, and an index is a number."
    first_failures = [
        next((x for x in run if x.assessment.index < gains[best_in_ball(x)] - _ROUNDING), None)
        for run in runs
    ]
    failures = [look for look in first_failures if look]
    allowed = int(binom.isf(level, len(runs), case.delta))
    if len(failures) <= allowed:
        return ""
    look = min(failures, key=lambda look: look.plays)
    best = best_in_ball(look)
    return (
        f"{look}, but the ball holds the action {case.world.actions[best]:.6g}, whose gain is "
        f"{gains[best]:.6g}. {len(failures)} of {len(runs)} runs fail, where δ = {case.delta:g} "
        f"explains {allowed} at most. The chance of a false alarm is below {FALSE_ALARM:g}."
    )


def _not_shrinking(run: list[_Look]) -> str:
    late = run[-1]
    [early] = [look for look in run if look.plays * _OVER == late.plays]
    before, after = early.assessment.diameter, late.assessment.diameter
    if after <= _SHRINKS_TO * before and math.isfinite(after):
        return ""
    return f"{early}; {late}. It must fall to {_SHRINKS_TO:g} of itself, or below."


def _not_learning(build: _Builder[S], rng: Generator) -> str:
    """Among five policies, the mean gap of those played falls to half that of a random choice."""
    world = build.world
    chosen = np.linspace(0, len(world.actions) - 1, 5).astype(np.intp)
    gaps = world.gains.max() - world.gains[chosen]
    policies: list[Policy[S, float]] = [constant_policy(float(a)) for a in world.actions[chosen]]
    ranks = itertools.count(1)
    agent = Zooming(
        policies,
        GridOracle(PolicySpace(policies, ParameterMetric()), range(len(policies))),
        lambda policy: build(build.arguments(policy), next(ranks)),
    )
    state, plays = world.start, np.zeros(len(policies), dtype=np.intp)
    while (t := int(plays.sum())) < build.horizon:
        action = agent.act(state)
        episode = agent.episodes[-1]
        states, rewards = world.path(state, action, min(episode.length, build.horizon - t), rng)
        for step, reward in enumerate(rewards):
            if step:
                agent.act(states[step])
            agent.observe(reward, states[step + 1])
        state = states[-1]
        plays[episode.policy] += len(rewards)
        # A sound but loose estimator gets the whole horizon; the others need not wait for it.
        if plays.sum() >= build.horizon / 32 and plays @ gaps <= plays.sum() * gaps.mean() / 2:
            return ""
    return (
        f"in {build.horizon:,} steps, policies with the gaps {gaps.round(3).tolist()} were played "
        f"{plays.tolist()} times. The mean gap is {plays @ gaps / plays.sum():.3g}, and must be at "
        f"most {gaps.mean() / 2:.3g}, half that of a random choice."
    )
