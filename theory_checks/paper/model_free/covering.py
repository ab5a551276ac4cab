"""Covering invariance (Section 3.1), judged from an agent's events and never from its oracle."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from pzrl_ref.events import Activated, EpisodeStarted, Event, Stepped
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.model_free import diameter
from pzrl_ref.policies.covering import GridOracle, ball
from pzrl_ref.spaces import Matrix
from pzrl_ref.zooming import Zooming
from theory_checks.checker.claim import (
    Claim,
    Control,
    Formal,
    Impact,
    Search,
    Sides,
    Verdict,
    worst,
)
from theory_checks.paper.model_free import covering_exact as exact
from theory_checks.paper.model_free.problem import trial_problem
from theory_checks.paper.model_free.runs import knowledge, play, play_model_based
from theory_checks.paper.model_free.trial_exact import Trial
from theory_checks.paper.model_free.trial_instances import (
    chain_trials,
    in_order,
    short_model_based_runs,
    steady,
)
from theory_checks.paper.user_models import BOOKKEEPING
from theory_checks.strategies.mixtures import CertifiedMixture
from theory_checks.strategies.model_based_runs import ModelBasedRun
from theory_checks.strategies.partitions import ActivationRule

Diameter: TypeAlias = Callable[[int, list[Stepped], int], float]
"""A policy's diameter, from its position, all the steps that it has played, and its episodes."""


@dataclass(frozen=True)
class Schedule:
    """When the agent updates its active set, and at which events the cover is checked."""

    every_step: bool
    checked_at: type[Stepped] | type[EpisodeStarted]


def _farthest_policy(distances: Matrix, radii: dict[int, float]) -> Sides:
    """The policy that is worst covered: its distance to the best centre, and that ball's radius."""
    rows, radius = distances[list(radii)], np.array(list(radii.values()))
    shares = rows / radius[:, None]
    policy = shares.min(axis=0).argmax()
    centre = shares[:, policy].argmin()
    informative = bool(shares.max() > 1)  # some ball no longer holds the whole class
    return Sides(float(rows[centre, policy]), float(radius[centre]), informative)


def _audit(
    events: list[Event], distances: Matrix, diameter_of: Diameter, schedule: Schedule
) -> Sides | None:
    steps: dict[int, list[Stepped]] = {}
    episodes: Counter[int] = Counter()
    radii: dict[int, float] = {}
    stale: set[int] = set()
    cases, playing, begun = [], 0, False
    for event in events:
        if isinstance(event, schedule.checked_at):
            radii |= {j: diameter_of(j, steps[j], episodes[j]) for j in stale}
            stale.clear()
            cases.append(_farthest_policy(distances, radii))
        match event:
            case Activated(policy=policy):
                steps[policy] = []
                stale.add(policy)
            case EpisodeStarted(policy=playing):
                begun = False
            case Stepped():
                episodes[playing] += not begun  # K_t counts the episodes that began before t
                begun = True
                steps[playing].append(event)
                stale.add(playing)
    return worst(cases)


def _measure_model_free(schedule: Schedule, trial: Trial) -> Sides | None:
    problem = trial_problem(trial)
    events: list[Event] = []
    play(trial, problem, every_step=schedule.every_step, listener=events.append)
    return _audit(
        events, problem.distances, lambda _, steps, K: diameter(len(steps), K, problem.k), schedule
    )


def _measure_model_based(schedule: Schedule, run: ModelBasedRun) -> Sides | None:
    events: list[Event] = []
    played = play_model_based(run, every_step=schedule.every_step, listener=events.append)
    known, k = knowledge(run.mixture), run.k
    estimators = [ModelBasedEstimator(policy, known, k) for policy in run.mixture.policies]
    recorded: Counter[int] = Counter()

    def diameter_of(policy: int, steps: list[Any], episodes: int) -> float:
        for step in steps[recorded[policy] :]:
            estimators[policy].record(step.state, step.reward, step.next_state)
        recorded[policy] = len(steps)
        return estimators[policy].assess(len(steps), episodes).diameter

    return _audit(events, played.problem.distances, diameter_of, schedule)


_SHRINKS_IN_AN_EPISODE = in_order([steady(0, 1), steady(3, 0)], 4)
_SCATTERED = in_order([steady(0, 1), *(steady(x, 0) for x in (1, -1, 16))], 128)
_SPLITS_IN_AN_EPISODE = ModelBasedRun(
    CertifiedMixture(((1.0,),), (((1.0,),),), ((0.0, 1.0),), parameters=((0.0,), (0.75,))),
    ActivationRule(1.0, 40, 0.5),
    "exact",
    seed=0,
)


def _never_shrink(oracle: GridOracle[Any, Any], centre: int, radius: float) -> None:
    oracle.set_ball(centre, max(radius, 1))


_AS_PUBLISHED = Search(
    name="runs of PZRL-MF",
    strategy=chain_trials((6, 7)).map(lambda trial: replace(trial, delta=Fraction(1, 2))),
    measure=partial(_measure_model_free, Schedule(every_step=False, checked_at=Stepped)),
    cases=2,
    examples=(_SHRINKS_IN_AN_EPISODE, _SCATTERED),
    certify=exact.uncovered_policy,
)


def _searches(schedule: Schedule) -> tuple[Search[Any], ...]:
    lapses = "updates its active set at episode starts, and covers at every step"
    return (
        replace(
            _AS_PUBLISHED,
            measure=partial(_measure_model_free, schedule),
            cases=32,
            certify=None,
            controls=(
                Control(f"PZRL-MF {lapses}", _AS_PUBLISHED.measure),
                Control(
                    "the oracle never hears of a radius below 1",
                    using={GridOracle.set_ball: _never_shrink},
                ),
            ),
        ),
        Search(
            name="runs of PZRL-MB",
            strategy=short_model_based_runs(16),
            measure=partial(_measure_model_based, schedule),
            cases=2,
            examples=(_SPLITS_IN_AN_EPISODE,),
            controls=(
                Control(
                    f"PZRL-MB {lapses}", partial(_measure_model_based, Schedule(False, Stepped))
                ),
            ),
        ),
    )


_FORMULA = r"\Phi = \bigcup_{\phi \in \Phi^{act}_t} B_{\phi,t}"
_FINITE = "Φ is finite, or the grid that the covering oracle searches"
_AT_EPISODE_STARTS = "the active set is updated when an episode starts"
_CODE = (Zooming, GridOracle, ball, diameter, ModelBasedEstimator)

CLAIMS = (
    Claim(
        id="covering-invariance.1",
        place="Section 3.1",
        title="Covering invariance",
        statement="At every step, the balls of the active policies cover the class.",
        formula=_FORMULA,
        hypotheses=(_FINITE, "the active set is updated at every step, as in the extended version"),
        code=_CODE,
        searches=_searches(Schedule(every_step=True, checked_at=Stepped)),
        on_model=BOOKKEEPING,
        formal=Formal(
            statement="model_free.Statements.covering_at_every_step",
            theorem="model_free.ActiveSet.covers_at_every_step",
            instance="model_free.OnTwoPolicies.a_run_plays_the_worse_policy_seldom",
            scope="The whole statement, for either algorithm and any class, oracle and "
            "tie-break. An update is defined to end with the class covered.",
        ),
        recorded=Verdict.PROVED,
    ),
    Claim(
        id="covering-invariance.2",
        place="Section 3.1",
        title="Covering invariance, under the published schedule",
        statement="At every step, the balls of the active policies cover the class.",
        formula=_FORMULA,
        hypotheses=(_FINITE, f"{_AT_EPISODE_STARTS}, as in the published version"),
        code=_CODE,
        searches=(_AS_PUBLISHED,),
        recorded=Verdict.REFUTED,
        published=True,
        impact=Impact.NONE,
        cause="slips",
        consequence=(
            "In the published version, “at all times” should read “at episode starts”. The ball of "
            "the policy in play shrinks during an episode, under either algorithm, and nothing is "
            "activated until the episode ends. The proofs use the cover only when a policy is "
            "chosen, where it holds. The extended version is right as it stands."
        ),
        on_model=BOOKKEEPING,
        correction=Claim(
            id="covering-invariance.2.corrected",
            title="Covering invariance at episode starts",
            statement=(
                "Whenever an episode starts, the balls of the active policies cover the class, "
                "since the active set has just been updated."
            ),
            formula=_FORMULA,
            hypotheses=(_FINITE, _AT_EPISODE_STARTS, "an episode starts at t"),
            code=_CODE,
            searches=_searches(Schedule(every_step=False, checked_at=EpisodeStarted)),
            formal=Formal(
                statement="model_free.Statements.covering_at_episode_starts",
                theorem="model_free.ActiveSet.covers_at_episode_starts",
                instance="model_free.OnTwoPolicies.a_run_plays_the_worse_policy_seldom",
                scope="The whole statement, for either algorithm and any class, oracle and "
                "tie-break. An update is defined to end with the class covered.",
            ),
            recorded=Verdict.PROVED,
        ),
    ),
)
