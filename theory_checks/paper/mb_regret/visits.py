"""Corollaries F.2 and F.3: how often a policy visits a cell."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import TypeAlias

import numpy as np
from hypothesis import strategies as st

from pzrl_ref import constants, model_based, zooming
from pzrl_ref.model_based.cells import positions_at
from theory_checks.checker.claim import Claim, Impact, Search, Sides, Verdict, worst
from theory_checks.checker.probability import sampled_probability
from theory_checks.paper.exact.uniform import UniformProblem
from theory_checks.paper.mb_regret.events import (
    ASSUMPTIONS,
    BOTH_EVENTS,
    RUN_IN_PROSE,
    in_visit_event,
    real_runs,
    visit_margin,
)
from theory_checks.paper.mb_regret.problem_instances import Setting, linear_problem
from theory_checks.paper.mb_regret.run_instances import RealRun, real_run
from theory_checks.paper.mb_regret.visits_exact import empty_visit_event, unvisited_cell

_RUNS = 3
"""Enough to refute a bound of δ/3 = 1/1000."""

Allowance: TypeAlias = Callable[[Setting, int], float]


def _two_gaps(first: int, second: int) -> UniformProblem:
    """So steep that one policy is played throughout, long enough for the event to ask something."""
    gaps = [Fraction(first, 8), Fraction(second, 8)]
    return linear_problem(gaps, 10, L_r=8, delta=Fraction(3, 1000))


TWO_SETS = _two_gaps(8, 4)


def _failure_probability(switching_sign: int, trial: tuple[UniformProblem, int]) -> Sides:
    problem, seed = trial
    runs = [real_run(problem, _RUNS * seed + run) for run in range(_RUNS)]
    failures = sum(not in_visit_event(run, switching_sign) for run in runs)
    return sampled_probability(failures, _RUNS, float(problem.delta) / 3)


_EVENT_SEARCH = Search(
    name="real runs",
    strategy=st.tuples(
        st.builds(_two_gaps, st.integers(5, 8), st.integers(3, 4)), st.integers(0, 2**16)
    ),
    measure=partial(_failure_probability, -1),
    cases=24,
    examples=((TWO_SETS, 0),),
)


@dataclass(frozen=True)
class NeglectedCell:
    """A path that plays the first policy throughout, and spreads its states evenly but for a cell.

    That cell, of level ℓ_φ, loses `shortfall` times C / (1 − α) √(N log(T/δ)) visits to its
    sibling, or all that it has.
    """

    problem: UniformProblem
    shortfall: Fraction


NEGLECTED = NeglectedCell(linear_problem([Fraction(1)], 28, L_r=128), Fraction(4))


@st.composite
def _neglected_cells(draw: st.DrawFn) -> NeglectedCell:
    steepness = draw(st.integers(8, 14))
    gap = Fraction(draw(st.integers(5, 8)), 8)
    problem = linear_problem([gap], 3 * steepness + draw(st.integers(5, 7)), L_r=2**steepness)
    return NeglectedCell(problem, Fraction(draw(st.integers(1, 16)), 10))


def _cell_level(setting: Setting, gap: float) -> int:
    """ℓ_φ."""
    return math.ceil(math.log2(setting.reach / gap))


def _stated_allowance(setting: Setting, plays: int) -> float:
    noise = math.sqrt(plays * setting.c_v * setting.log_term)
    return setting.mixing * (noise + math.log2(plays) + 1)


def _corrected_allowance(setting: Setting, plays: int) -> float:
    margin = setting.c_v * setting.log_term + math.log(setting.levels * 4 * setting.reach)
    return setting.mixing * (math.sqrt(plays * margin) + math.log2(plays) + 3)


def _on_path(allowance: Allowance, path: NeglectedCell, *, wider_event: bool) -> Sides | None:
    setting = Setting(path.problem)
    k, gap, plays = setting.k, float(setting.gaps[0]), path.problem.horizon - 1
    level = _cell_level(setting, gap)
    # Cells no finer than this keep the other policy covered, and hide ζ from G^(Model).
    alone = min(level - 1, math.floor(-math.log2(setting.space.distances(0).max())))
    full = model_based.n_max(model_based.Cell(alone, (0,)), k.c_d, k.horizon, k.delta)
    if plays >= full or gap <= 0.5**setting.levels:
        return None
    expected = plays / 2**level
    missed = min(expected, path.shortfall * setting.mixing * math.sqrt(plays * setting.log_term))
    depth = setting.levels + (math.ceil(math.log2(setting.reach)) if wider_event else 0)
    margin = visit_margin(setting, len(setting.cover()), depth)
    if level <= depth and missed > setting.mixing * math.sqrt(plays * margin):
        return None
    bound = allowance(setting, plays)
    return Sides(missed, bound, informative=bound < expected)


def _on_run(allowance: Allowance, run: RealRun) -> Sides | None:
    setting, cases = run.setting, []
    for policy, plays in run.plays.items():
        if (gap := float(setting.gaps[policy])) > 0.5**setting.levels:
            level = _cell_level(setting, gap)
            visits = np.bincount(positions_at(run.states[:-1, None], level), minlength=2**level)
            expected, bound = plays / 2**level, allowance(setting, plays)
            cases.append(Sides(expected - int(visits.min()), bound, informative=bound < expected))
    return worst(cases)


_PATH_SEARCH = Search(
    name="constructed paths",
    strategy=_neglected_cells(),
    measure=partial(_on_path, _corrected_allowance, wider_event=True),
    cases=80,
    examples=(NEGLECTED,),
)

_EVENT = (
    "With probability at least 1 − δ/3, at all times, for each set of the cover and each cell of "
    "level at most i^(b): the visits made under the set's policies are at least their stationary "
    "expectation, less C / (1 − α) times √(N log(3T · sets · cells / δ)), {} C / (1 − α) times "
    "K + 1. Here N and K are the set's plays and episodes."
)
_EVENT_FORMULA = r"\mathrm{visits} \geq \sum_t \mu_{\phi_t}(\zeta) - \frac{C}{1-\alpha}"
_EVENT_CODE = (zooming.Zooming, constants.gap_levels)
_CELL_CODE = (constants.c_v, constants.gap_levels, model_based.n_max)

CLAIMS = (
    Claim(
        id="F.2",
        title="Probability of the visit event",
        statement=_EVENT.format("plus"),
        formula=_EVENT_FORMULA + r"\left(\sqrt{N \log(\cdot)} - (K + 1)\right)",
        hypotheses=(ASSUMPTIONS,),
        code=_EVENT_CODE,
        uses=("D.1",),
        searches=(
            replace(
                _EVENT_SEARCH,
                measure=partial(_failure_probability, +1),
                cases=5,
                certify=lambda trial: empty_visit_event(trial[0]),
            ),
        ),
        gaps=(
            "The L-neighbourhood ζ_(L+) is not defined. We count a step as a visit when its state "
            "lies in the cell, whatever the action.",
        ),
        correction=Claim(
            id="F.2.corrected",
            title="Probability of the visit event, with the sign of its proof",
            statement=(
                _EVENT.format("and less") + " The bias of a cell's indicator has span at most "
                "C / (1 − α). So the Poisson equation costs that much for each episode, and "
                "Hoeffding's inequality with a union bound gives the root. On our runs the "
                "allowance is many standard deviations wide, so the support is mainly this "
                "argument."
            ),
            formula=_EVENT_FORMULA + r"\left(\sqrt{N \log(\cdot)} + K + 1\right)",
            hypotheses=(ASSUMPTIONS,),
            code=_EVENT_CODE,
            uses=("D.1",),
            searches=(_EVENT_SEARCH,),
        ),
        impact=Impact.NONE,
        consequence=(
            "A slip of sign in the definition of G^(Visit): the proof, and every later use, "
            "subtract the term. As printed, the event is empty whenever the cover has two disjoint "
            "sets. We check the statements that rest on it with the sign of the proof."
        ),
        recorded=Verdict.REFUTED,
    ),
    Claim(
        id="F.3",
        title="Visits to a cell",
        statement=(
            "A policy φ whose gap Δ exceeds 2^(−i^(b)) has, after N plays, brought each cell of "
            "level ℓ_φ = ⌈log₂((C_ub + L_J) / Δ)⌉ its stationary share of N visits, less at most "
            "C / (1 − α) times √(N c_v log(T/δ)) + log₂ N + 1."
        ),
        formula=(
            r"N \mu_\phi(\zeta) - \mathrm{visits} \leq \frac{C}{1-\alpha}"
            r"\left(\sqrt{N c_v \log(T/\delta)} + \log_2 N + 1\right)"
        ),
        hypotheses=(ASSUMPTIONS, BOTH_EVENTS),
        code=_CELL_CODE,
        uses=("F.1", "F.2", "episode-count"),
        searches=(
            replace(
                _PATH_SEARCH,
                measure=partial(_on_path, _stated_allowance, wider_event=False),
                certify=lambda path: unvisited_cell(path.problem),
            ),
            real_runs(partial(_on_run, _stated_allowance)),
        ),
        gaps=(
            "The proof takes K ≤ log₂ N, but N plays take ⌈log₂ N⌉ + 1 episodes.",
            "Its count of the cover, c_z1 2^(d_z + 1) T^(d_z / d_eff), sums a geometric series of "
            "ratio 2^(d_z). For d_z < 1 the sum can be larger, by a factor of up to i^(b).",
        ),
        correction=Claim(
            id="F.3.corrected",
            title="Visits to a cell, on an event that covers it",
            statement=(
                "Let G^(Visit) range over the cells down to level i^(b) + ⌈log₂(C_ub + L_J)⌉, "
                "which takes in every ℓ_φ; its probability is bounded as before. The corollary "
                "then holds with log(i^(b) (4 (C_ub + L_J))^(d_S)) added to c_v log(T/δ), which "
                "pays for the further cells and sets, and with log₂ N + 3 for log₂ N + 1."
            ),
            formula=(
                r"N \mu_\phi(\zeta) - \mathrm{visits} \leq \frac{C}{1-\alpha}"
                r"\left(\sqrt{N c_v' \log(T/\delta)} + \log_2 N + 3\right)"
            ),
            hypotheses=(
                ASSUMPTIONS,
                "G^(Model), and G^(Visit) with the sign of its proof and the further cells",
                "φ is the only active policy in its set of the cover",
            ),
            code=_CELL_CODE,
            uses=("F.1", "F.2", "episode-count"),
            searches=(_PATH_SEARCH, real_runs(partial(_on_run, _corrected_allowance))),
        ),
        impact=Impact.CONSTANT,
        consequence=(
            "G^(Visit) stops at level i^(b), but ℓ_φ can be larger by log₂(C_ub + L_J), so the "
            "event says nothing of the cells in question. The offending paths are rare, and a "
            f"wider event excludes them. Only c_v changes, by a bounded amount. {RUN_IN_PROSE}"
        ),
        recorded=Verdict.REFUTED,
    ),
)
