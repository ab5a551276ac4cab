"""Lemma F.4: the plays of a suboptimal policy."""

import math
from dataclasses import replace
from functools import partial

from pzrl_ref import constants, model_based, zooming
from theory_checks.checker.claim import Claim, Control, Sides, worst
from theory_checks.paper.mb_regret.problem_instances import Setting, level_of
from theory_checks.paper.mb_regret.run_instances import Run
from theory_checks.paper.mb_regret.searches import (
    ASSUMPTIONS,
    BOTH_EVENTS,
    EXACT_DIAMETER,
    IDEALIZED,
    INVESTMENT,
    SLOW,
    block_problems,
    broken_learning,
    first_says_something,
    narrow_gap,
    on_runs,
    run_search,
)
from theory_checks.paper.user_models import NEEDS_A_DENSITY


def _bound(setting: Setting, i: int, power: int = 5) -> float:
    """2^(c_k + (2 d_S + 3) i)."""
    return math.exp2(setting.c_k + power * i)


def _plays(run: Run, power: int = 5) -> Sides | None:
    setting, cases = run.setting, []
    for j, each in run.active.items():
        if (gap := setting.gaps[j]) > 0.5**setting.levels:
            bound = _bound(setting, level_of(gap), power)
            cases.append(Sides(each.plays, bound, informative=bound < setting.horizon))
    return worst(cases)


def _first_horizon(depth: int, seed: int) -> list[str]:
    bound = "the bound for i = 1 first falls below T"
    return [first_says_something(bound, lambda setting: _bound(setting, 1) < setting.horizon)]


_SHORTER = [replace(problem, horizon=2**140) for problem in (INVESTMENT, SLOW)]

CLAIMS = (
    Claim(
        id="F.4",
        kind="lemma",
        title="Plays of a suboptimal policy under PZRL-MB",
        statement=(
            "For i ≤ i^(b), PZRL-MB plays a policy of Φ_(2^(−i)) at most 2^(c_k) 2^((2 d_S + 3) i) "
            f"times, with the c_k of Lemma G.3. {IDEALIZED}"
        ),
        formula=r"N_T(\phi) \leq 2^{c^{(b)}_k}\, 2^{(2 d_S + 3) i}",
        hypotheses=(ASSUMPTIONS, EXACT_DIAMETER, BOTH_EVENTS),
        code=(model_based.index, model_based.n_max, zooming.episode_length, constants.c_k_b),
        uses=("F.1", "F.3", "I.5"),
        searches=(
            run_search(
                _plays,
                block_problems(140),
                (*_SHORTER, narrow_gap(50, 360)),
                (
                    Control(
                        "with the power d_S + 2 of the activation rule",
                        on_runs(partial(_plays, power=3)),
                    ),
                    *broken_learning(_plays),
                ),
            ),
        ),
        evidence=_first_horizon,
        unnecessary=(
            "The power 2 d_S + 2 would do, because Assumption 4.4 gives every cell a mass in "
            "proportion to its volume; see corrected-mb.",
        ),
        gaps=(
            "The episode in which a policy passes the threshold runs to its end, so the argument "
            "gives twice the stated number.",
            "The ceiling in ℓ_φ is dropped: N_max at that level is up to 2^(d_S + 2) times the "
            "value that the proof puts for it.",
        ),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
    ),
)
