"""PZRL-MF's claims on a user's model: on constructed states, and on real runs."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pzrl_ref.model_free import pzrl_mf
from pzrl_ref.simulation import simulate
from theory_checks.checker.claim import Sides
from theory_checks.own_model.chain_cases import Case, ergodic
from theory_checks.own_model.policy_class import Subject
from theory_checks.paper.model_free.problem import AnyProblem, Problem, finite_problem
from theory_checks.paper.model_free.runs import Run, stepwise

RUNS, DELTA = 3, 0.0001
"""So small that two failures in these runs show a larger probability."""
CONSTRUCTED_HORIZON, RUN_HORIZON = 2**32, 2**14
RUN_POLICIES = 8
"""The good event needs a smallest cover of the class, whose cost is exponential in its size."""


@lru_cache(1)
def _problem(subject: Subject) -> Problem[int, int]:
    return finite_problem(ergodic(subject), CONSTRUCTED_HORIZON, DELTA)


@lru_cache(2)
def _runs(subject: Subject, corrected: bool) -> list[Run]:
    """Seeded runs with the paper's constants or the corrected ones, on the first few policies."""
    few = replace(ergodic(subject), policies=subject.policies[:RUN_POLICIES])
    problem, played = finite_problem(few, subject.depth * RUN_HORIZON, DELTA), []
    problem = problem.corrected() if corrected else problem
    for rng in np.random.default_rng(subject.seed).spawn(RUNS):
        agent = pzrl_mf(problem.space, problem.k, rng)
        rewards = simulate(subject.mdp, agent, problem.k.horizon, rng)
        played.append(stepwise(problem, agent, rewards))
    return played


def on_states(
    subject: Subject, measure: Callable[[AnyProblem], Iterable[tuple[int, Sides | None]]]
) -> Iterator[Case]:
    return (Case((subject.policies[j],), sides) for j, sides in measure(_problem(subject)))


def on_runs(
    subject: Subject, measure: Callable[[list[Run]], Iterable[Sides | None]], corrected: bool
) -> Iterator[Case]:
    played = subject.policies[:RUN_POLICIES]
    return (Case(played, sides) for sides in measure(_runs(subject, corrected)))
