"""Certificates against Corollaries F.2 and F.3, on the MDP with uniform next states."""

from fractions import Fraction

from sympy import S, ceiling, log, sqrt

from theory_checks.checker.derivation import Certificate, step, violation
from theory_checks.paper.exact import constants
from theory_checks.paper.exact.constants import ceiling_log
from theory_checks.paper.exact.uniform import ALPHA, Analysis, C, UniformProblem

_MIXING = C / (1 - S(ALPHA))


def empty_visit_event(problem: UniformProblem) -> Certificate:
    """F.2 with the printed sign: the probability that the event fails, against δ/3."""
    run, levels = Analysis(problem), constants.i_b(problem.horizon, 0, 1)
    bands = [i for i in range(1, levels + 1) if any(1 < gap * 2**i <= 2 for gap in problem.gaps)]
    steps = [
        run.assumptions(),
        step(
            f"Here i^(b) = {levels}, and Φ_(2^−i) is not empty for i in {bands}. So the cover has "
            "two disjoint sets, and at τ = 1 one of them has not been played.",
            len(bands) >= 2,
        ),
        step(
            "For that set the visits, the expected visits and the square root are all 0. The "
            f"event as printed asks that 0 ≥ (K + 1) C / (1 − α) ≥ {_MIXING}, so it fails on "
            "every run.",
            _MIXING > 0,
        ),
    ]
    return violation(run.data(), steps, S(1), S(problem.delta) / 3, argued=True)


def unvisited_cell(problem: UniformProblem) -> Certificate | None:
    """F.3: the visits that it promises to a cell, against the 0 of a path in both good events."""
    run, T = Analysis(problem), problem.horizon
    if len(problem.gaps) != 2 or problem.gaps[0] == 0:
        return None
    gap, distance = problem.gaps[0], max(problem.actions)
    levels, alone = constants.i_b(T, 0, 1), -ceiling_log(distance, 2)
    level = ceiling_log((run.C_ub + run.L_J) / gap, 2)
    plays, c_v = T - 1, constants.c_v(1, 0, 1, 1, T, problem.delta)
    allowance = _MIXING * (sqrt(plays * c_v * log(T / S(problem.delta))) + log(plays, 2) + 1)
    rounded = ceiling(allowance)
    steps = [
        run.assumptions(),
        *run.good_events(),
        step(
            f"Let φ = {distance}, of gap {gap}, be activated first. No cell of level {alone} can "
            f"split, as T < 8c 8^{alone}. So φ's ball always covers Φ, and φ alone is played.",
            8 * run.c * 8**alone > T,
            distance <= Fraction(1, 2**alone),
        ),
        step(
            f"The corollary speaks of cells of level ℓ_φ = {level}. G^(Visit) sees those up to "
            f"i^(b) = {levels}, and G^(Model) those up to {alone}. Take a path in both events, and "
            f"move each state in one cell ζ of level {level} into ζ's sibling. The new path is in "
            "both events and never visits ζ.",
            gap > Fraction(1, 2**levels),
            level > max(levels, alone),
        ),
        step(
            f"With d_z = 0 and c_z1 = 1, after N = T − 1 plays the corollary promises ζ at least "
            f"N / 2^{level} visits, less an allowance below {rounded}.",
            allowance < rounded,
        ),
    ]
    return violation(run.data(), steps, S(plays) / 2**level - rounded, S(0), argued=True)
