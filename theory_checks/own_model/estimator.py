"""What any sound estimator must do, whatever its formula: be optimistic, shrink, and learn.

Optimism may fail with chance δ, and runs that come near to failing are rare. So at a tiny δ runs
are drawn with bad luck, from a tilted law, and followed only while that law has made them at most
R times likelier. A sound estimator fails on such a run with chance δR at most.
"""

import inspect
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from scipy.stats import binom

from pzrl_ref import markov
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.policies import GridOracle, ParameterizedClass, ParameterMetric, PolicySpace, ball
from pzrl_ref.spaces import Box, S, Vector
from pzrl_ref.zooming import Assessment, Estimator, Zooming, episode_length
from theory_checks.own_model.estimator_instances import CERTAIN, TINY, Case, Plan
from theory_checks.own_model.estimator_worlds import World

Factory: TypeAlias = Callable[..., Estimator[S]]
Builder: TypeAlias = Callable[[tuple[object, ...], int], Estimator[S]]

FALSE_ALARM = 1e-6
"""The chance, at most, that an estimator which is optimistic as promised is said not to be."""
_ROUNDING = 2e-6
"""Twice the tolerance of PZRL-MB's iterations."""
_SHRINKS_TO, _OVER = 3 / 4, 64
"""The diameter must fall to 3/4 of itself while the plays grow 64-fold."""


def _builder(factory: Factory[S], sample: tuple[object, ...]) -> Builder[S]:
    """Builds estimators from arguments like `sample`, and passes `rank` if the factory names it."""
    signature = inspect.signature(factory)
    named = ("rank",) if "rank" in signature.parameters else ()
    try:
        signature.bind(*sample, **dict.fromkeys(named))
    except TypeError as error:
        raise InvalidInputError(
            f"a model-free estimator is built from (k), and with model_based=True from "
            f"(policy, known, k); this one takes {signature}"
        ) from error

    def build(arguments: tuple[object, ...], rank: int) -> Estimator[S]:
        estimator = factory(*arguments, **dict.fromkeys(named, rank))
        if not all(callable(getattr(estimator, name, None)) for name in ("record", "assess")):
            raise InvalidInputError(f"an Estimator has record and assess; {estimator!r} does not")
        return estimator

    return build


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
    build = _builder(factory, plan.long_run.world.arguments(0.0, 1, CERTAIN))
    level = FALSE_ALARM / (len(plan.cases) + 1)
    for case in (*plan.cases, plan.long_run):
        arguments = case.world.arguments(case.w, case.plays, case.delta)
        instance = f"Instance: {case.world}, with w = {case.w:g} and {arguments[-1]}."
        odds = level / (2 * case.runs * case.delta) if case.delta <= TINY else 1.0
        runs = [
            list(_looks(build(arguments, 1), case, tilt, odds, rng)) for tilt in _tilts(case, odds)
        ]
        if witness := _not_optimistic(case, runs, odds, level):
            yield f"Optimism fails: {witness}\n{instance}"
        if case is plan.long_run and (witness := _not_shrinking(runs[0])):
            yield f"The diameter does not shrink: {witness}\n{instance}"
    for world in plan.lessons:
        if witness := _not_learning(build, world, plan.patience, rng):
            yield f"The agent does not learn: {witness}\nInstance: {world}."


def _tilts(case: Case[S], odds: float) -> Sequence[Vector | float]:
    """For each run, the weights e^(−θh) that favour states of low bias h.

    They use up about θ²σ²/2 of log R a step, where σ² is the variance of the next state's bias.
    The mildest lasts through the whole spell, and each next one 2/3 as long.
    """
    if odds == 1:
        return [1.0] * case.runs
    P, r = case.world.chain(case.w)
    h = markov.bias(P, r)
    variance = markov.stationary(P) @ (P @ h**2 - (P @ h) ** 2)
    steps = case.plays * (case.spell[1] - case.spell[0]) * (2 / 3) ** np.arange(-1, case.runs - 1)
    thetas = np.minimum(np.sqrt(2 * math.log(odds) / (variance * steps)), 20 / markov.span(h))
    return [np.exp(-theta * (h - h.min())) for theta in thetas]


def _looks(
    estimator: Estimator[S], case: Case[S], tilt: Vector | float, odds: float, rng: Generator
) -> Iterator[_Look]:
    """One policy's episodes. Each starts in a poor state, where another policy may have left it."""
    first, last = (round(share * case.plays) for share in case.spell)
    plays, total, log_odds = 0, 0.0, 0.0
    for episodes in itertools.count():
        yield _Look(plays, episodes, total, estimator.assess(plays, episodes))
        if plays >= case.plays:
            return
        state, end = case.world.start, plays + episode_length(plays)
        for until, luck in ((min(first, end), 1.0), (min(last, end), tilt), (end, 1.0)):
            if until <= plays:
                continue
            states, rewards, spent = case.world.path(state, case.w, until - plays, rng, luck)
            if odds > 1 and (log_odds := log_odds + spent) > math.log(odds):
                return
            for before, reward, after in zip(states, rewards, states[1:], strict=False):
                estimator.record(before, reward, after)
            state, plays, total = states[-1], until, total + sum(rewards)


def _not_optimistic(case: Case[S], runs: list[list[_Look]], odds: float, level: float) -> str:
    """With probability 1 − δ, the index is always at least the gain of each policy in the ball."""
    line, gains = case.world.line, case.world.gains
    distances = case.world.width * np.abs(line - line[np.abs(line - case.w).argmin()])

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
    allowed = int(binom.isf(level, len(runs), case.delta * odds))
    if len(failures) <= allowed:
        return ""
    look = min(failures, key=lambda look: look.plays)
    best = best_in_ball(look)
    luck = f", with bad luck that made them up to {odds:.0e} times likelier" if odds > 1 else ""
    return (
        f"{look}, but the ball holds the policy w = {line[best]:.6g}, whose gain is "
        f"{gains[best]:.6g}. {len(failures)} of {len(runs)} runs fail{luck}; δ = {case.delta:g} "
        f"explains {allowed} at most. The chance of a false alarm is below {FALSE_ALARM:g}."
    )


def _not_shrinking(run: list[_Look]) -> str:
    late = run[-1]
    [early] = [look for look in run if look.plays * _OVER == late.plays]
    before, after = early.assessment.diameter, late.assessment.diameter
    if after <= _SHRINKS_TO * before and math.isfinite(after):
        return ""
    return f"{early}; {late}. It must fall to {_SHRINKS_TO:g} of itself, or below."


def _not_learning(build: Builder[S], world: World[S], horizon: int, rng: Generator) -> str:
    """Among five policies, the mean gap of those played falls to half that of a random choice."""
    gaps = world.gains.max() - world.gains[:: len(world.line) // 4]
    # The agent's action names the policy, which the world then plays.
    line: ParameterizedClass[S, float] = ParameterizedClass(
        Box((0.0,), (world.width,)), lambda place, _: place[0] / world.width
    )
    policies = line.grid([5])
    ranks = itertools.count(1)
    agent = Zooming(
        policies,
        GridOracle(PolicySpace(policies, ParameterMetric()), range(len(policies))),
        lambda policy: build(
            world.arguments(policy.act(world.start), horizon, CERTAIN), next(ranks)
        ),
    )
    state, plays = world.start, np.zeros(len(policies), dtype=np.intp)
    while (t := int(plays.sum())) < horizon:
        w = agent.act(state)
        episode = agent.episodes[-1]
        states, rewards, _ = world.path(state, w, min(episode.length, horizon - t), rng, 1.0)
        for step, reward in enumerate(rewards):
            if step:
                agent.act(states[step])
            agent.observe(reward, states[step + 1])
        state = states[-1]
        plays[episode.policy] += len(rewards)
        # A sound but loose estimator gets the whole horizon; the others need not wait for it.
        if plays.sum() >= horizon / 32 and plays @ gaps <= plays.sum() * gaps.mean() / 2:
            return ""
    return (
        f"in {horizon:,} steps, policies with the gaps {gaps.round(3).tolist()} were played "
        f"{plays.tolist()} times. The mean gap is {plays @ gaps / plays.sum():.3g}, and must be at "
        f"most {gaps.mean() / 2:.3g}, half that of a random choice."
    )
