"""PZRL-MF's claims on a user's model: on constructed states, and on real runs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from pzrl_ref.model_free import pzrl_mf
from pzrl_ref.simulation import simulate
from theory_checks.checker.claim import Sides
from theory_checks.checker.probability import sampled_bound
from theory_checks.own_model.chain_cases import Application, Case, Cases, Units, ergodic
from theory_checks.own_model.policy_class import Subject
from theory_checks.paper.model_free import concentration, episodes, index, plays, regret, regret_sum
from theory_checks.paper.model_free.bounds import ZoomingConstants, regret_bound
from theory_checks.paper.model_free.conditional import Conclusion
from theory_checks.paper.model_free.good_events import on_paper_event, on_wider_event
from theory_checks.paper.model_free.problem import Problem, finite_problem
from theory_checks.paper.model_free.runs import Run, stepwise

RUNS, DELTA = 3, 0.0001
"""So small that two failures in these runs show a larger probability."""
CONSTRUCTED_HORIZON, RUN_HORIZON = 2**32, 2**14
RUN_POLICIES = 8
"""The good event needs a smallest cover of the class, whose cost is exponential in its size."""


@lru_cache(1)
def _problem(subject: Subject) -> Problem[int, int]:
    return finite_problem(ergodic(subject)).at(CONSTRUCTED_HORIZON, DELTA)


@lru_cache(2)
def _runs(subject: Subject, corrected: bool) -> list[Run]:
    """Seeded runs with the paper's constants or the corrected ones, on the first few policies."""
    few = replace(ergodic(subject), policies=subject.policies[:RUN_POLICIES])
    problem, played = finite_problem(few).at(subject.depth * RUN_HORIZON, DELTA), []
    problem = problem.corrected() if corrected else problem
    for rng in np.random.default_rng(subject.seed).spawn(RUNS):
        agent = pzrl_mf(problem.space, problem.k, rng)
        rewards = simulate(subject.mdp, agent, problem.k.horizon, rng)
        played.append(stepwise(problem, agent, rewards))
    return played


def _on_states(inequality: index.Inequality, luck: float) -> Cases:
    def cases(subject: Subject) -> Iterator[Case]:
        problem = _problem(subject)
        for seen in index.constructed(problem, luck):
            yield Case((subject.policies[seen.policy],), inequality(problem, seen))

    return cases


def _on_event(event: Callable[[Run], bool], conclusion: Conclusion) -> Cases:
    def cases(subject: Subject) -> Iterator[Case]:
        for run in _runs(subject, False):
            yield Case(subject.policies[:RUN_POLICIES], conclusion(run) if event(run) else None)

    return cases


def _as_written(conclusion: Conclusion) -> Cases:
    return _on_event(on_paper_event, conclusion)


def _corrected(conclusion: Conclusion) -> Cases:
    return _on_event(on_wider_event, conclusion)


def _likely(share: concentration.Share, allowed: float, corrected: bool = False) -> Cases:
    def cases(subject: Subject) -> Iterator[Case]:
        sides = sampled_bound(list(map(share, _runs(subject, corrected))), allowed)
        yield Case(subject.policies[:RUN_POLICIES], sides)

    return cases


def _regret(run: Run) -> Sides:
    return regret.against(regret_bound(ZoomingConstants.of(run.problem), run.problem.k), run)


def _corrected_agent(subject: Subject) -> Iterator[Case]:
    """Both sentences, each as a share of its bound."""

    def regret_share(run: Run) -> Sides:
        sides = _regret(run)
        return Sides(sides.left / sides.right, 1, sides.informative)

    yield from _likely(concentration.wider_event_share, DELTA / 2, corrected=True)(subject)
    yield from _likely(regret_share, DELTA, corrected=True)(subject)


APPLICATIONS: Mapping[str, Application] = {
    "mf-optimism": Application(
        _as_written(partial(index.at_each_choice, index.optimism)), Units.LEVEL
    ),
    "mf-optimism.corrected": Application(_on_states(index.optimism, -1), Units.LEVEL),
    "mf-index-bound": Application(
        _as_written(partial(index.at_each_choice, index.index_bound)), Units.LEVEL
    ),
    "mf-index-bound.corrected": Application(_on_states(index.index_bound, 1), Units.LEVEL),
    "E.2": Application(_on_states(index.gap_bound, 0), Units.DIFFERENCE),
    "D.1": Application(_likely(concentration.lemma_share, DELTA)),
    "E.1": Application(_likely(concentration.event_share, DELTA / 2)),
    "G.1": Application(_likely(concentration.fluctuation_share, DELTA)),
    "4.2": Application(_likely(_regret, DELTA), Units.DIFFERENCE),
    "corrected-mf": Application(_corrected_agent),
    "mf-radius-floor": Application(_as_written(plays.radius_floor)),
    "mf-radius-floor.corrected": Application(_corrected(plays.halved_floor)),
    "E.3.1": Application(_as_written(plays.active_in_a_cover_set)),
    "E.3.1.corrected": Application(_corrected(plays.active_in_a_close_pair)),
    "E.3.2": Application(_as_written(plays.plays_by_level)),
    "E.3.2.corrected": Application(_corrected(plays.plays_by_gap)),
    "G.2": Application(_as_written(episodes.episodes_as_written)),
    "G.2.corrected": Application(_corrected(episodes.episodes_corrected)),
    "regret-sum-mf.1": Application(_as_written(regret_sum.first_link), Units.DIFFERENCE),
    "regret-sum-mf.1.corrected": Application(_corrected(regret_sum.first_link), Units.DIFFERENCE),
}
