"""Certificates against Lemmas F.1 and G.3, from typical runs of PZRL-MB on a uniform MDP."""

import itertools
from dataclasses import dataclass
from fractions import Fraction

from sympy import Expr, S, ceiling, floor, log

from theory_checks.checker.derivation import Certificate, Step, step, violation
from theory_checks.paper.exact import constants
from theory_checks.paper.exact.constants import ceiling_log
from theory_checks.paper.exact.uniform import ALPHA, FIRST_TIMED_LEVEL, Analysis, C, UniformProblem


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
    return violation(run.data(), overshoot.steps, S(problem.gaps[0]), reach)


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
    return violation(run.data(), overshoot.steps + steps, S(2), S(1))


def too_many_episodes(problem: UniformProblem) -> Certificate | None:
    """G.3, on a class whose gaps are 1, 1/2, 1/4 and so on, and 0."""
    run, count = Analysis(problem), len(problem.gaps)
    gaps = [Fraction(1, 2**j) for j in range(count - 1)]
    if problem.L_r != 1 or set(problem.gaps) != {*gaps, 0}:
        return None
    T, L_J = problem.horizon, int(run.L_J)
    finest = ceiling_log(T / (2 * count * run.latest_split(0)), 16)
    excess = Fraction(int(run.bonus)) / Fraction(2) ** finest
    radii = {gap: (gap + excess) / L_J for gap in problem.gaps}
    levels = [ceiling_log(1 / radii[gap], 2) for gap in gaps]
    head = int(floor(log(run.earliest_split(0), 2))) + 1
    episodes = sum(4 * (level - 1) + head for level in levels if level > FIRST_TIMED_LEVEL)
    zooming, bound = _episode_bound(run)
    steps = [
        run.assumptions(),
        *run.good_events(),
        run.split_times(),
        step(
            f"Some policy starts an episode with T / {2 * count} plays or more. Its cells then "
            f"have level at least {finest}, so no index exceeds J* + e with e = {run.bonus} / "
            f"2^{finest}. An active policy of gap Δ thus has a radius of at most (Δ + e) / {L_J}.",
            finest > FIRST_TIMED_LEVEL,
            run.latest_split(finest - 1) * 2 * count <= T,
        ),
        step(
            "No such ball holds another suboptimal policy, so each of those is active.",
            all(abs(a - b) > radii[a] for a, b in itertools.product(radii, gaps) if a != b),
        ),
        step(
            "Each has a cell no larger than its radius. If that cell has level ℓ, the policy was "
            f"played 7c 16^(ℓ − 1) times, in at least 4 (ℓ − 1) + {head} episodes. Over the "
            f"policies with ℓ > {FIRST_TIMED_LEVEL}, these add up to {episodes}.",
            2 ** (head - 1) <= run.earliest_split(0),
        ),
        zooming,
    ]
    policies = f"the constant actions 1, 1/2, …, 1/2^{count - 2} and 0"
    return violation(run.data(policies), steps, S(episodes), bound)


def _episode_bound(run: Analysis) -> tuple[Step, Expr]:
    """A number no smaller than the right side of G.3, under either of its definitions of i^(b)."""
    T, delta = run.problem.horizon, run.problem.delta
    c_z = constants.c_z(run.C_ub, run.L_J)
    c_z2 = ceiling_log(c_z, 2) + 1
    c_v = constants.c_v(1, 0, 1, 1, T, delta)
    c_k = ceiling(constants.c_k_b(C, ALPHA, c_v, run.problem.c_d, run.C_ub, run.L_J, 1, T, delta))
    levels = max(constants.i_b(T, 0, 1), ceiling(log(T / S(delta)) / 5))
    terms = 5 * levels + c_k
    line = step(
        f"Φ_γ has at most one policy, and all but {c_z2 - 1} of Φ_(≤γ) lie within γ / c_z of 0. So "
        f"d_z = 0, c_z1 = 1 and c_z2 = {c_z2}. With i^(b) = {levels} and ⌈c_k⌉ = {c_k}, the "
        f"lemma's bound is below {2 * (1 + c_z2)} · {terms} + 1.",
        2 ** (c_z2 - 1) >= c_z,
        terms + 1 < 2 ** (c_k - 1),
    )
    return line, 2 * (1 + c_z2) * terms + 1
