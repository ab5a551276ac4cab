"""Theorem 4.5, through the explicit bound at the end of its proof."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from numpy.random import Generator

from pzrl_ref import constants, model_based, zooming
from theory_checks.checker.claim import Claim, Sides
from theory_checks.checker.exponent import ExponentFit, fit_exponent
from theory_checks.paper.exact.uniform import UniformProblem
from theory_checks.paper.mb_regret.events import ASSUMPTIONS, first_says_something, run_searches
from theory_checks.paper.mb_regret.problem_instances import Setting, clustered_problems
from theory_checks.paper.mb_regret.run_instances import Run, idealized_run, real_run
from theory_checks.strategies.known_dimension import PowerGap

DISTANT_HORIZONS = clustered_problems((300, 345), slopes=(1, 2), kappas=(1, 4), max_halvings=75)
_SHORT, _LONG = range(5, 13), range(17, 33)
_SMALL_C_D = Fraction(1, 20)


def _regret_bound(setting: Setting) -> float:
    """At d_z = 0 and d_S = 1."""
    T, c_k = setting.k.horizon, setting.c_k
    suboptimality = (4 * setting.c_z1 * math.pow(2, c_k) + 1) * math.pow(T, 1 - 1 / setting.d_eff)
    noise = math.sqrt(T / 2 * math.log(3 / setting.k.delta))
    episodes = (2 * (setting.c_z1 + setting.c_z2) + 1) * (5 * setting.levels + math.ceil(c_k)) + 1
    return suboptimality + setting.mixing * (noise + (1 + episodes) / 2)


def _regret(run: Run) -> Sides:
    bound = _regret_bound(run.setting)
    return Sides(run.suboptimality, bound, informative=bound < run.setting.k.horizon)


def _grid_problem(
    family: PowerGap, doublings: int, c_d: Fraction, rng: Generator
) -> UniformProblem:
    """A grid on the class, in random order, that is finer than any ball of the run."""
    points = 2 ** (doublings // 4 + 2)
    actions = tuple(Fraction(j, points) for j in rng.permutation(points + 1).tolist())
    gaps = tuple(Fraction(family.gap(float(action))) for action in actions)
    return UniformProblem(actions=actions, gaps=gaps, horizon=2**doublings, c_d=c_d)


def _fit(runs: Iterable[Run]) -> ExponentFit:
    horizons, regrets = zip(
        *((run.setting.k.horizon, run.suboptimality) for run in runs), strict=True
    )
    return fit_exponent(horizons, regrets)


def _evidence(depth: int, seed: int) -> list[str]:
    remarks = [
        first_says_something(
            "the explicit bound first falls below T",
            lambda setting: _regret_bound(setting) < setting.k.horizon,
        )
    ]
    short, rng = [*_SHORT] * (depth + 1), np.random.default_rng(seed)
    for family in (PowerGap(1), PowerGap(2)):
        real = _fit(
            real_run(_grid_problem(family, n, _SMALL_C_D, rng), int(rng.integers(2**32)))
            for n in short
        )
        ideal = _fit(idealized_run(_grid_problem(family, n, Fraction(1), rng)) for n in _LONG)
        remarks.append(
            f"With uniform next states and d_z = {family.d_z:g}, the theorem's exponent is "
            f"{1 - 1 / constants.d_eff_b(family.d_z, 1):.2f}. The fit is {real} on {len(short)} "
            f"real runs with T from 2^{_SHORT[0]} to 2^{_SHORT[-1]} and c_d = {_SMALL_C_D}, which "
            f"carries no guarantee, and {ideal} on idealized runs with T from 2^{_LONG[0]} to "
            f"2^{_LONG[-1]} and c_d = 1."
        )
    remarks.append(
        "A slope above the theorem's exponent does not contradict it: regret is linear until the "
        "first cells split, and Õ hides logarithms that steepen every finite stretch."
    )
    return remarks


CLAIMS = (
    Claim(
        id="4.5",
        title="Regret of PZRL-MB",
        statement=(
            "With probability at least 1 − δ, the regret of PZRL-MB is Õ(T^(1 − 1/d_eff)), where "
            "d_eff = 2 d_S + d_z + 3. We check the explicit bound that ends the proof. It says "
            "nothing at any horizon that can be simulated, so the informative cases are idealized "
            "runs on uniform, memoryless kernels, in which each cell gets its expected visits."
        ),
        formula=r"\mathcal{R}_\Phi(T) \leq \tilde{O}\left(T^{1 - 1/(2 d_S + d_z + 3)}\right)",
        hypotheses=(ASSUMPTIONS, "Every policy of Φ is Lipschitz"),
        code=(zooming.Zooming, model_based.index, model_based.n_max, constants.c_k_b),
        uses=("D.2", "F.1", "F.2", "F.4", "G.1", "G.3", "regret-sum-mb"),
        searches=run_searches(_regret, DISTANT_HORIZONS),
        evidence=_evidence,
        gaps=(
            "C_ub, and with it c_z, depends on L_φ. The proof needs one bound on L_φ over all of "
            "Φ, while the theorem asks only that each policy be Lipschitz.",
            "The explicit bound inherits the errata of Appendices F and G. Their corrections "
            "change its constants and its lower-order terms, not the form of its exponent.",
        ),
    ),
)
