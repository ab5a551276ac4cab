"""The event G^(Visit), and the searches of claims that hold on the good events.

The paper leaves its L-neighbourhood ζ_(L+) undefined. We read a visit to it as a step whose state
lies in the cell, whatever the action, and so count cells of the state space.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from hypothesis.strategies import SearchStrategy

from pzrl_ref.model_based.cells import positions_at
from theory_checks.checker.claim import Search, Sides
from theory_checks.checker.derivation import Certificate
from theory_checks.checker.horizon import describe_horizon, first_horizon
from theory_checks.paper.exact.uniform import UniformProblem
from theory_checks.paper.mb_regret.problem_instances import Setting, linear_problem
from theory_checks.paper.mb_regret.run_instances import (
    SHORT_RUNS,
    RealRun,
    Run,
    idealized_run,
    real_run,
)

Measure: TypeAlias = Callable[[Run], Sides | None]

ASSUMPTIONS = "Assumptions 2.1, 2.2, 4.3 and 4.4, and the exact diameter of Section 3.2"
BOTH_EVENTS = "G^(Model), and G^(Visit) with the sign of its proof"
INDEX_BOUND = "G^(Model), and a C_ub for which Lemma A.8 holds, such as that of its correction"
AT_MOST_HALVES = "No episode divides a policy's diameter by more than 2"
RUN_IN_PROSE = "The certificate follows the run in prose, and sympy checks its inequalities."


def visit_margin(setting: Setting, sets: int, depth: int) -> float:
    """The logarithm in G^(Visit), for so many sets of policies and cells down to level `depth`."""
    return setting.log_term + math.log(3 * max(1, sets) * (2 ** (depth + 1) - 1))


def in_visit_event(run: RealRun, switching_sign: int = -1) -> bool:
    """G^(Visit). The paper prints the sign +1 before (K + 1) C / (1 − α); its proof gives −1."""
    setting, cover = run.setting, run.setting.cover()
    margin = visit_margin(setting, len(cover), setting.levels)
    starts = np.isin(np.arange(len(run.policies)), [episode.t for episode in run.episodes])
    for members in cover:
        played = np.isin(run.policies, members)
        plays, episodes = played[1:].cumsum(), (played & starts).cumsum()[1:]
        allowance = setting.mixing * (np.sqrt(plays * margin) - switching_sign * (episodes + 1))
        for level in range(setting.levels + 1):
            cells = positions_at(run.states[1:-1, None], level)
            visits = (played[1:] & (cells == np.arange(2**level)[:, None])).cumsum(axis=1)
            if (visits < plays / 2**level - allowance).any():
                return False
    return True


@lru_cache(maxsize=64)
def _in_both_events(run: RealRun) -> bool:
    return run.in_model_event() and in_visit_event(run)


def real_runs(measure: Callable[[RealRun], Sides | None]) -> Search[tuple[UniformProblem, int]]:
    def on_good_events(trial: tuple[UniformProblem, int]) -> Sides | None:
        run = real_run(*trial)
        return measure(run) if _in_both_events(run) else None

    return Search(name="real runs", strategy=SHORT_RUNS, measure=on_good_events, cases=3)


def run_searches(
    measure: Measure,
    problems: SearchStrategy[UniformProblem],
    examples: tuple[UniformProblem, ...] = (),
    certify: Callable[[UniformProblem], Certificate | None] | None = None,
    cases: int = 30,
) -> tuple[Search[Any], ...]:
    idealized = Search(
        name="idealized runs",
        strategy=problems,
        measure=lambda problem: measure(idealized_run(problem)),
        cases=cases,
        examples=examples,
        certify=certify,
    )
    return idealized, real_runs(measure)


def first_says_something(bound: str, says_something: Callable[[Setting], bool]) -> str:
    """On the friendliest instance: states that mix in one step, and the gaps 1 and 0."""
    horizon = first_horizon(
        lambda T: says_something(Setting(linear_problem([Fraction(1)], T.bit_length() - 1)))
    )
    return (
        "With uniform next states, r = 1 − a, the actions 0 and 1, c_d = 1 and δ = 1/10, "
        f"{bound} at {describe_horizon(horizon)}."
    )
