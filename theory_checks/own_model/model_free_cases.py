"""PZRL-MF's claims on a user's model: on constructed states, and on real runs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pzrl_ref.model_free import pzrl_mf
from pzrl_ref.simulation import simulate
from theory_checks.checker.claim import Sides
from theory_checks.own_model.chain_cases import Application, Case, Cases, Units, ergodic
from theory_checks.own_model.policy_class import Subject
from theory_checks.paper.model_free import concentration, episodes, index, plays, regret_sum, runs
from theory_checks.paper.model_free.bounds import ZoomingConstants, regret_bound
from theory_checks.paper.model_free.conditional import Conclusion
from theory_checks.paper.model_free.good_events import on_wider_event, paper_event_share
from theory_checks.paper.model_free.problem import Problem, finite_problem
from theory_checks.paper.model_free.runs import Run

DELTA = 0.001
CONSTRUCTED_HORIZON, RUN_HORIZON = 2**32, 2**14
RUN_POLICIES = 8
"""The good event needs a smallest cover of the class, whose cost is exponential in its size."""


@lru_cache(1)
def _problem(subject: Subject) -> Problem[int, int]:
    return finite_problem(ergodic(subject)).at(CONSTRUCTED_HORIZON, DELTA)


@lru_cache(1)
def _runs(subject: Subject) -> list[Run]:
    """Seeded runs with the paper's constants, on the first few policies."""
    few = replace(ergodic(subject), policies=subject.policies[:RUN_POLICIES])
    problem, played = finite_problem(few).at(subject.depth * RUN_HORIZON, DELTA), []
    for rng in np.random.default_rng(subject.seed).spawn(concentration.RUNS):
        agent = pzrl_mf(problem.space, problem.k, rng)
        rewards = simulate(subject.mdp, agent, problem.k.horizon, rng)
        played.append(runs.stepwise(problem, agent, rewards))
    return played


def _on_states(inequality: index.Inequality, luck: float) -> Cases:
    def cases(subject: Subject) -> Iterator[Case]:
        problem = _problem(subject)
        for seen in index.constructed(problem, luck):
            yield Case((subject.policies[seen.policy],), inequality(problem, seen))

    return cases


def _on_event(event: Callable[[Run], bool], conclusion: Conclusion) -> Cases:
    def cases(subject: Subject) -> Iterator[Case]:
        for run in _runs(subject):
            yield Case(subject.policies[:RUN_POLICIES], conclusion(run) if event(run) else None)

    return cases


def _as_written(conclusion: Conclusion) -> Cases:
    return _on_event(lambda run: paper_event_share(run) <= 1, conclusion)


def _corrected(conclusion: Conclusion) -> Cases:
    return _on_event(on_wider_event, conclusion)


def _with_high_probability(share: concentration.Share, allowed: float) -> Cases:
    def cases(subject: Subject) -> Iterator[Case]:
        sides = concentration.sampled(list(map(share, _runs(subject))), allowed)
        yield Case(subject.policies[:RUN_POLICIES], sides)

    return cases


def _regret(run: Run) -> Sides:
    problem, k = run.problem, run.problem.k
    bound = regret_bound(ZoomingConstants.of(problem), k)
    return Sides(run.suboptimality + run.fluctuation, bound, bound < k.horizon * max(problem.gains))


APPLICATIONS: Mapping[str, Application] = {
    "mf-optimism": Application(_on_states(index.optimism, -1), Units.LEVEL),
    "mf-index-bound": Application(_on_states(index.index_bound, 1), Units.LEVEL),
    "E.2": Application(_on_states(index.gap_bound, 0), Units.DIFFERENCE),
    "D.1": Application(_with_high_probability(concentration.lemma_share, DELTA)),
    "E.1": Application(_with_high_probability(concentration.event_share, DELTA / 2)),
    "G.1": Application(_with_high_probability(concentration.fluctuation_share, DELTA)),
    "4.2": Application(_with_high_probability(_regret, DELTA), Units.DIFFERENCE),
    "mf-radius-floor": Application(_as_written(lambda run: plays.radius_floor(run, 1))),
    "mf-radius-floor.corrected": Application(
        _corrected(lambda run: plays.radius_floor(run, 1 / 2))
    ),
    "E.3.1": Application(_as_written(plays.active_in_a_cover_set)),
    "E.3.1.corrected": Application(_corrected(plays.active_in_a_close_pair)),
    "E.3.2": Application(_as_written(plays.plays_by_level)),
    "E.3.2.corrected": Application(_corrected(plays.plays_by_gap)),
    "G.2": Application(_as_written(episodes.episodes_as_written)),
    "G.2.corrected": Application(_corrected(episodes.episodes_corrected)),
    "regret-sum-mf.1": Application(_as_written(regret_sum.first_link), Units.DIFFERENCE),
    "regret-sum-mf.1.corrected": Application(_corrected(regret_sum.first_link), Units.DIFFERENCE),
}
