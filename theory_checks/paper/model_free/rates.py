"""The regret of PZRL-MF: Theorem 4.2 and the square-root corollaries 4.9 and G.5.

A statement with Õ cannot fail on finitely many runs. What is searched is the explicit bound that
the proof of Theorem 4.2 ends with; the exponent is fitted, as evidence.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from hypothesis import strategies as st

from pzrl_ref import constants
from pzrl_ref.model_free import diameter, index
from pzrl_ref.policies.size import doubling_constant
from pzrl_ref.zooming import Zooming
from theory_checks.checker.claim import Claim, Search, Sides
from theory_checks.checker.exponent import fit_exponent
from theory_checks.checker.horizon import describe_horizon, first_horizon
from theory_checks.paper.model_free.bounds import (
    ZoomingConstants,
    fluctuation_bound,
    near_optimal_cover,
    regret_bound,
)
from theory_checks.paper.model_free.good_events import ASSUMPTIONS, on_wider_event
from theory_checks.paper.model_free.problem import AnyProblem, least_constants, trial_problem
from theory_checks.paper.model_free.runs import leap
from theory_checks.paper.model_free.trial_exact import Trial
from theory_checks.paper.model_free.trial_instances import (
    SEEDS,
    plateau_trials,
    power_gap_trial,
    slope_trials,
)
from theory_checks.strategies.known_dimension import PowerGap

FIT_DOUBLINGS = (16, 19, 22, 25, 28)
FIT_POLICIES = 257


def _explicit_bound(
    zooming: Callable[[AnyProblem], ZoomingConstants | None], trial: Trial
) -> Sides | None:
    """The proof claims its bound on the good event and the event of Proposition G.1 at δ/2."""
    run = leap(trial)
    problem, k = run.problem, run.problem.k
    calm = run.fluctuation <= fluctuation_bound(len(run.episodes), k.delta / 2, k)
    if not (calm and on_wider_event(run) and (z := zooming(problem))):
        return None
    bound, worst_possible = regret_bound(z, k), k.horizon * problem.gains.max()
    return Sides(run.regret, bound, bool(bound < worst_possible), error=1e-13 * k.horizon)


def _by_hand(family: PowerGap, c_z: float) -> ZoomingConstants:
    return ZoomingConstants(family.d_z, family.c_z1(c_z), family.c_z2(c_z))


def _positive_dimension(instance: tuple[PowerGap, int, int]) -> Sides | None:
    family, doublings, seed = instance
    trial = power_gap_trial(family, 9, 2**doublings, seed)
    return _explicit_bound(lambda problem: _by_hand(family, problem.c_z), trial)


def _bi_lipschitz(problem: AnyProblem) -> ZoomingConstants | None:
    """Gains in an interval of length γ split into ⌈c_z / L_2⌉ sets of diameter γ / c_z."""
    pairs = itertools.combinations(range(len(problem.space)), 2)
    L_2 = min(abs(problem.gains[i] - problem.gains[j]) / problem.distances[i, j] for i, j in pairs)
    sets = math.ceil(problem.c_z / L_2) if L_2 > 0 else None
    return ZoomingConstants(0, sets, sets) if sets else None


def _doubling(problem: AnyProblem) -> ZoomingConstants:
    """The constants that the proof of G.5 derives."""
    Lambda = doubling_constant(problem.distances)
    c_z2 = Lambda ** math.ceil(math.log2(problem.c_z)) * near_optimal_cover(problem, 1)
    return ZoomingConstants(0, Lambda * c_z2, c_z2)


def _fit(family: PowerGap, depth: int, seed: int, two_sided: bool = False) -> str:
    first = power_gap_trial(family, FIT_POLICIES, 2, seed, two_sided)
    problem, rng = trial_problem(first), np.random.default_rng(seed)
    horizons = [2**n for n in FIT_DOUBLINGS] * (1 + math.isqrt(depth))
    regrets = []
    for T in horizons:
        order = tuple(rng.permutation(len(first.arms)).tolist())
        trial = replace(first, horizon=T, order=order, seed=int(rng.integers(2**32)))
        regrets.append(leap(trial, problem.at(T, problem.k.delta, family.d_z)).regret)
    return (
        f"Gap |a|^{family.power} / 2 for a in [{-1 if two_sided else 0}, 1], so d_z = "
        f"{family.d_z:g} and the exponent in the bound is "
        f"{1 - 1 / constants.d_eff_f(family.d_z):.2f}. Fitted to the regret of {len(horizons)} "
        f"runs with T from 2^{FIT_DOUBLINGS[0]} to 2^{FIT_DOUBLINGS[-1]}, on a grid of "
        f"{len(first.arms)} policies: {fit_exponent(horizons, regrets)}."
    )


def _first_horizon(family: PowerGap) -> str:
    problem = trial_problem(power_gap_trial(family, 9, 2, seed=0))
    k, z = problem.k, _by_hand(family, problem.c_z)

    def says_something(T: int) -> bool:
        return regret_bound(z, least_constants(k.C, k.alpha, k.L_J, T, k.delta, z.d_z)) < T

    return (
        f"With d_z = {z.d_z:g}, C = {k.C:g} and α = {k.alpha:g}, the explicit bound first falls "
        f"below T at {describe_horizon(first_horizon(says_something))}."
    )


_LOGARITHMS = "The logarithms that Õ hides raise a fitted exponent at every finite horizon."


def _theorem_evidence(depth: int, seed: int) -> Sequence[str]:
    families = [PowerGap(power) for power in (1, 2, 4)]
    fits = [_fit(family, depth, seed) for family in families]
    return [*fits, _LOGARITHMS, *map(_first_horizon, families)]


def _corollary_evidence(two_sided: bool, depth: int, seed: int) -> Sequence[str]:
    return [_fit(PowerGap(1), depth, seed, two_sided), _LOGARITHMS]


_CODE = (Zooming, diameter, index, constants.c_d_f, constants.c_k_f, constants.d_eff_f)
_SEARCHED = "What is checked is the explicit bound that ends the proof of Theorem 4.2"
_SQUARE_ROOT = r"\mathcal{R}_\Phi(T) = \tilde{O}(\sqrt{T})"

CLAIMS = (
    Claim(
        id="4.2",
        title="Regret of PZRL-MF",
        statement=(
            "With probability at least 1 − δ, the regret of PZRL-MF is Õ(T^(1 − 1/d_eff)), where "
            f"d_eff = d_z + 2. {_SEARCHED}."
        ),
        formula=r"\mathcal{R}_\Phi(T) = \tilde{O}(T^{1 - 1/(d_z + 2)})",
        hypotheses=(ASSUMPTIONS, "d_z, c_z1 and c_z2 bound the covers for γ ≤ 1"),
        code=_CODE,
        uses=("E.1", "E.3", "G.1", "G.2", "regret-sum-mf"),
        searches=(
            Search(
                name="finite classes",
                strategy=plateau_trials((38, 44)),
                measure=partial(_explicit_bound, ZoomingConstants.of),
                cases=35,
            ),
            Search(
                name="grids on classes of positive dimension",
                strategy=st.tuples(
                    st.sampled_from([PowerGap(2), PowerGap(4)]), st.integers(44, 50), SEEDS
                ),
                measure=_positive_dimension,
                cases=8,
            ),
        ),
        evidence=_theorem_evidence,
        gaps=(
            "The proof rests on E.3, G.2 and two links of its own sum, which fail as written. "
            "Their corrections give the same rate with the same probability.",
            "The zooming dimension asks for its bounds at every γ ≥ 0. Φ_(≤γ) is never empty, so "
            "no positive exponent meets them for large γ. The proof needs only γ ≤ 1.",
        ),
    ),
    Claim(
        id="4.9",
        title="Square-root regret for a bi-Lipschitz gain",
        statement=(
            "If the gain is bi-Lipschitz on the class, then the regret of PZRL-MF is Õ(√T) with "
            f"high probability. {_SEARCHED}, with d_z = 0 and c_z1 = c_z2 = ⌈c_z / L_2⌉."
        ),
        formula=_SQUARE_ROOT,
        hypotheses=(ASSUMPTIONS, "|J(φ) − J(φ′)| ≥ L_2 ρ_Φ(φ, φ′) for some L_2 > 0"),
        code=_CODE,
        uses=("4.2",),
        searches=(
            Search(
                name="gaps proportional to distance",
                strategy=slope_trials((36, 44), two_sided=False),
                measure=partial(_explicit_bound, _bi_lipschitz),
                cases=35,
            ),
        ),
        evidence=partial(_corollary_evidence, False),
        gaps=(
            "The appendix announces a proof, but states and proves G.5 in its place. A direct one "
            "is short: cut the gains of Φ_γ or Φ_(≤γ) into intervals of length L_2 γ / c_z.",
        ),
    ),
    Claim(
        id="G.5",
        title="Square-root regret under a doubling constant",
        statement=(
            "If the class has a doubling constant Λ, and N sets of diameter γ cover Φ_(≤γ) for "
            f"every γ, then the regret of PZRL-MF is Õ(√T) with high probability. {_SEARCHED}, "
            "with d_z = 0, c_z2 = Λ^⌈log₂ c_z⌉ N and c_z1 = Λ c_z2."
        ),
        formula=_SQUARE_ROOT,
        hypotheses=(ASSUMPTIONS, "Λ and N are finite"),
        code=(*_CODE, doubling_constant),
        uses=("4.2",),
        searches=(
            Search(
                name="gaps that rise on both sides of the optimum",
                strategy=slope_trials((48, 52), two_sided=True),
                measure=partial(_explicit_bound, _doubling),
                cases=45,
            ),
        ),
        evidence=partial(_corollary_evidence, True),
        gaps=("The proof's last line swaps c_z1 and c_z2: its displays give c_z1 = Λ c_z2.",),
    ),
)
