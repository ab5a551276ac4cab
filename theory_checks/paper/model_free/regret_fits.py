"""Evidence on the regret of PZRL-MF, from classes of known dimension. It is no verdict."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from pzrl_ref import constants
from theory_checks.checker.exponent import fit_exponent
from theory_checks.checker.horizon import describe_horizon, first_horizon
from theory_checks.paper.model_free.bounds import ZoomingConstants, regret_bound
from theory_checks.paper.model_free.problem import DEFAULT_DELTA, trial_problem
from theory_checks.paper.model_free.runs import leap
from theory_checks.paper.model_free.trial_exact import Arm, Trial
from theory_checks.paper.model_free.trial_instances import in_order
from theory_checks.strategies.known_dimension import PowerGap

DOUBLINGS = (16, 19, 22, 25, 28)
REPEATS = 5
POLICIES = 257


def power_gap_trial(family: PowerGap, points: int, two_sided: bool = False) -> Trial:
    """The two-state form of `family.mixture()`, on a grid that is finest near the optimum.

    With `two_sided`, the class is mirrored to [−1, 1], which keeps its zooming dimension.
    """
    steps = (Fraction(j, points - 1) for j in range(points))
    positions = [u * abs(u) for u in ((2 * u - 1 for u in steps) if two_sided else steps)]
    gaps = {x: abs(x) ** family.power / 2 for x in positions}
    return in_order((Arm(x, (Fraction(1, 2) - gap, 1 - gap)) for x, gap in gaps.items()), 2)


def _fit(family: PowerGap, seed: int, two_sided: bool) -> str:
    first = power_gap_trial(family, POLICIES, two_sided)
    problem, rng = trial_problem(first), np.random.default_rng(seed)
    horizons, regrets = [2**n for n in DOUBLINGS] * REPEATS, []
    for T in horizons:
        order = tuple(rng.permutation(POLICIES).tolist())
        trial = replace(first, horizon=T, order=order, seed=int(rng.integers(2**32)))
        regrets.append(leap(trial, problem.at(T, DEFAULT_DELTA, family.d_z)).regret)
    return (
        f"Gap |a|^{family.power} / 2 for a in [{-1 if two_sided else 0}, 1], so d_z = "
        f"{family.d_z:g} and the exponent in the bound is "
        f"{1 - 1 / constants.d_eff_f(family.d_z):.2f}. Fitted to the regret of {len(horizons)} "
        f"runs with T from 2^{DOUBLINGS[0]} to 2^{DOUBLINGS[-1]}, on a grid of {POLICIES} "
        f"policies: {fit_exponent(horizons, regrets)}."
    )


def _first_horizon(family: PowerGap) -> str:
    problem = trial_problem(power_gap_trial(family, 9))
    z = ZoomingConstants(family.d_z, family.c_z1(problem.c_z), family.c_z2(problem.c_z))
    found = first_horizon(lambda T: regret_bound(z, problem.at(T, DEFAULT_DELTA, z.d_z).k) < T)
    return (
        f"With the gap a^{family.power} / 2, so d_z = {z.d_z:g}, and with C = {problem.k.C:g} and "
        f"α = {problem.k.alpha:g}, the bound first falls below T at {describe_horizon(found)}."
    )


def evidence(powers: Sequence[int], depth: int, seed: int, two_sided: bool = False) -> list[str]:
    """When the bound first says something, and under the deep budget the fitted exponents."""
    families = [PowerGap(power) for power in powers]
    horizons = [] if two_sided else [_first_horizon(family) for family in families]
    if depth == 1:
        return horizons
    logarithms = "The logarithms that Õ hides raise a fitted exponent at every finite horizon."
    return [*horizons, *(_fit(family, seed, two_sided) for family in families), logarithms]
