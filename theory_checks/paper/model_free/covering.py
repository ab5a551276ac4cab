"""Covering invariance (Section 3.1), judged from an agent's events and never from its oracle."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from pzrl_ref.events import Activated, EpisodeStarted, Event, Stepped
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
from theory_checks.paper.model_free.conditional import GOOD_RUN
from theory_checks.paper.model_free.problem import trial_problem
from theory_checks.paper.model_free.runs import play
from theory_checks.paper.model_free.trial_exact import Trial
from theory_checks.paper.model_free.trial_instances import chain_trials, in_order, steady
from theory_checks.paper.user_models import BOOKKEEPING


def _farthest_policy(distances: Matrix, radii: dict[int, float]) -> Sides:
    """The policy that is worst covered: its distance to the best centre, and that ball's radius."""
    rows, radius = distances[list(radii)], np.array(list(radii.values()))
    shares = rows / radius[:, None]
    policy = shares.min(axis=0).argmax()
    centre = shares[:, policy].argmin()
    informative = bool(shares.max() > 1)  # some ball no longer holds the whole class
    return Sides(float(rows[centre, policy]), float(radius[centre]), informative)


def worst_covered(
    every_step: bool, checked_at: type[Stepped | EpisodeStarted], trial: Trial
) -> Sides | None:
    """At each such event of a run in which the active set is updated at `every_step`, or not."""
    problem = trial_problem(trial)
    events: list[Event] = []
    play(trial, problem, every_step=every_step, listener=events.append)
    counts: dict[int, tuple[int, int]] = {}  # N_t and K_t, which count what began before t
    cases, playing, starting = [], 0, False
    for event in events:
        if isinstance(event, checked_at):
            radii = {policy: diameter(*each, problem.k) for policy, each in counts.items()}
            cases.append(_farthest_policy(problem.distances, radii))
        match event:
            case Activated(policy=policy):
                counts[policy] = (0, 0)
            case EpisodeStarted(policy=playing):
                starting = True
            case Stepped():
                plays, episodes = counts[playing]
                counts[playing], starting = (plays + 1, episodes + starting), False
    return worst(cases)


def _never_shrink(oracle: GridOracle[Any, Any], centre: int, radius: float) -> None:
    oracle.set_ball(centre, max(radius, 1))


_AS_PUBLISHED = Search(
    name="runs of PZRL-MF",
    measure=partial(worst_covered, False, Stepped),
    examples=(
        in_order([steady(0, 1), steady(3, 0)], 4),
        in_order([steady(0, 1), *(steady(x, 0) for x in (1, -1, 16))], 128),
    ),
    certify=exact.uncovered_policy,
)
_AT_EVERY_STEP = replace(
    _AS_PUBLISHED,
    strategy=chain_trials((6, 7)).map(lambda trial: replace(trial, delta=Fraction(1, 2))),
    measure=partial(worst_covered, True, Stepped),
    cases=34,
    certify=None,
    controls=(
        Control("updates at episode starts cover at every step", _AS_PUBLISHED.measure),
        Control("the oracle keeps radii at 1 or more", using={GridOracle.set_ball: _never_shrink}),
    ),
)

_FORMULA = r"\Phi = \bigcup_{\phi \in \Phi^{act}_t} B_{\phi,t}"
_ORACLE = "an oracle names an uncovered policy whenever there is one (Remark 3.1)"
_AT_EPISODE_STARTS = "the active set is updated when an episode starts"
_BY_DEFINITION = "Coq defines an update to end with the class covered, so there it is no finding."
_CODE = (Zooming, GridOracle, ball, diameter)

CLAIMS = (
    Claim(
        id="covering-invariance.1",
        place="Section 3.1",
        title="Covering invariance",
        statement="At every step, the balls of the active policies cover the class.",
        formula=_FORMULA,
        hypotheses=(_ORACLE, "the active set is updated at every step, as in the extended version"),
        code=_CODE,
        searches=(_AT_EVERY_STEP,),
        on_model=BOOKKEEPING,
        formal=Formal(
            statement="model_free.Statements.covering_at_every_step",
            theorem="model_free.ActiveSet.covers_at_every_step",
            instance=GOOD_RUN,
            scope=_BY_DEFINITION,
            whole=False,
        ),
    ),
    Claim(
        id="covering-invariance.2",
        place="Section 3.1",
        title="Covering invariance, under the published schedule",
        statement="At every step, the balls of the active policies cover the class.",
        formula=_FORMULA,
        hypotheses=(_ORACLE, f"{_AT_EPISODE_STARTS}, as in the published version"),
        code=_CODE,
        searches=(_AS_PUBLISHED,),
        recorded=Verdict.REFUTED,
        published=True,
        impact=Impact.NONE,
        cause="slips",
        consequence=(
            "In the published version, “at all times” should read “at episode starts”. The ball of "
            "the policy in play shrinks during an episode, and nothing is "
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
            hypotheses=(_ORACLE, _AT_EPISODE_STARTS, "an episode starts at t"),
            searches=(
                replace(_AT_EVERY_STEP, measure=partial(worst_covered, False, EpisodeStarted)),
            ),
            formal=Formal(
                statement="model_free.Statements.covering_at_episode_starts",
                theorem="model_free.ActiveSet.covers_at_episode_starts",
                instance=GOOD_RUN,
                scope=_BY_DEFINITION,
                whole=False,
            ),
        ),
    ),
)
