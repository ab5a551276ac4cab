"""Lemma F.1: its counterexamples on a uniform MDP."""

from dataclasses import dataclass
from fractions import Fraction

from sympy import Expr, S

from theory_checks.checker.derivation import Certificate, Step, step, violation
from theory_checks.paper.exact import constants
from theory_checks.paper.exact.constants import ceiling_log
from theory_checks.paper.exact.uniform import FIRST_TIMED_LEVEL, Analysis, UniformProblem


@dataclass(frozen=True)
class _Overshoot:
    """The first policy is chosen with an index `margin` above J*, and plays on at `level`."""

    steps: list[Step]
    level: int
    margin: Expr


def _overshoot(run: Analysis) -> _Overshoot | None:
    p, gap = run.problem, S(run.problem.gaps[0])
    if gap == 0:
        return None
    level = ceiling_log((run.C_ub + run.L_J) / gap, 2)
    margin = run.bonus / 2 ** (level - 1) - gap
    if margin <= 0:
        return None
    doublings = ceiling_log(run.earliest_split(level - 1), 2) - 1
    plays, rival = 2**doublings, 1 - ceiling_log(margin / run.bonus, 2)
    steps = [
        run.assumptions(),
        *run.good_events(),
        run.split_times(),
        step(
            f"Let φ = {p.actions[0]}, of gap {gap}, be activated first. Up to 2^{doublings} plays "
            f"its cells have level at most {level - 1}, so its index is at least its reward plus "
            f"(L_r + L_J) / 2^{level - 1}, which is J* + {margin}.",
            level - 1 >= FIRST_TIMED_LEVEL,
            plays <= run.earliest_split(level - 1),
        ),
        step(
            f"A policy whose cells have reached level {rival} has a smaller index, so no other "
            f"is played more than c 16^{rival} times while φ waits. The horizon therefore holds "
            f"the whole episode that takes φ from 2^{doublings} to 2^{doublings + 1} plays.",
            run.bonus / 2**rival < margin,
            2 * plays + (len(p.gaps) - 1) * 2 * run.latest_split(rival - 1) < p.horizon,
        ),
        step(
            f"Before that episode ends all of φ's cells reach level {level}, and none goes "
            f"further: its diameter is 1/{2**level}.",
            run.latest_split(level - 1) < 2 * plays - 1,
            2 * plays <= run.earliest_split(level),
        ),
    ]
    return _Overshoot(steps, level, margin)


def played_below_threshold(problem: UniformProblem) -> Certificate | None:
    """F.1, first part: Δ against (C_ub + L_J) diam, at a step that plays the first policy."""
    run = Analysis(problem)
    if (overshoot := _overshoot(run)) is None:
        return None
    reach = (run.C_ub + run.L_J) / 2**overshoot.level
    return violation(run.data(), overshoot.steps, S(problem.gaps[0]), reach, argued=True)


def two_active_in_one_set(problem: UniformProblem) -> Certificate | None:
    """F.1, second part: the number of active policies in the first policy's set, against 1."""
    run = Analysis(problem)
    if (overshoot := _overshoot(run)) is None:
        return None
    i = 1 - ceiling_log(problem.gaps[0], 2)
    gamma, first = Fraction(1, 2**i), problem.actions[0]
    band = [a for a in problem.actions if gamma < a * problem.L_r <= 2 * gamma]
    radius = gamma / (2 * (run.C_ub + run.L_J))
    far = max(band, key=lambda a: abs(a - first), default=first)
    steps = [
        step(
            f"The policies of gap in ({gamma}, {2 * gamma}] are {', '.join(map(str, band))}. One "
            f"ball of radius γ / (2 (C_ub + L_J)) = {radius} about one of them holds them all, so "
            "they form one set of the cover. Only the optimal policy is outside it.",
            first in band,
            set(problem.actions) - set(band) == {0},
            1 <= i <= constants.i_b(problem.horizon, 0, 1),
            any(all(S(abs(a - centre)) <= radius for a in band) for centre in band),
        ),
        step(
            "Suppose that φ is the set's only active policy. When its episode began, its ball "
            "missed the optimal policy, which was therefore active, with an index no larger than "
            f"φ's and so a radius of at most {overshoot.margin} / L_J. When the episode ends, "
            f"neither ball holds {far}. So a second policy of the set is activated.",
            first > Fraction(2, 2**overshoot.level),
            abs(far - first) > Fraction(1, 2**overshoot.level),
            S(far) > overshoot.margin / run.L_J,
        ),
    ]
    return violation(run.data(), overshoot.steps + steps, S(2), S(1), argued=True)
