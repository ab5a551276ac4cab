"""The guarantee of the corrected PZRL-MB."""

import itertools
import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from hypothesis import strategies as st

from pzrl_ref import model_based, presets, zooming
from pzrl_ref.model_based.agent import Knowledge, ModelBasedEstimator
from pzrl_ref.spaces import Box
from theory_checks.checker.claim import Claim, Control, Search, Sides, worst
from theory_checks.paper.mb_regret.corrected_exact import regret_proof
from theory_checks.paper.mb_regret.problem_instances import BlockMDP, Cluster, Problem, Setting
from theory_checks.paper.mb_regret.run_instances import Run, corrected_agent, divided_agent
from theory_checks.paper.mb_regret.searches import (
    ASSUMPTIONS,
    EVEN_VISITS,
    IDEALIZED,
    INVESTMENT,
    against_regret,
    block_problems,
    broken_learning,
    crowded,
    narrow_gap,
    on_runs,
    run_search,
)
from theory_checks.paper.user_models import NEEDS_A_DENSITY

HYPOTHESES = (ASSUMPTIONS, "G^(Model), with a c_d ≥ 1/2 for which Lemma D.2 holds", EVEN_VISITS)


def within_guarantee(run: Run, power: int = 4, d_z: float | None = None) -> Sides:
    """Term (a) against its bound, at the best I. Controls change the power 2 d_S + 2, or d_z."""
    s, kappa_prime = run.setting, run.setting.assumptions.kappa_prime
    A = (32 * (s.mixing / kappa_prime) ** 2 + 2 * s.c_d / kappa_prime) * s.log_term
    growth = (s.problem.d_z if d_z is None else d_z) + power - 1
    levels = range(1, math.ceil(math.log2(s.horizon) / (growth + 1)) + 1)
    terms = (2 * A * s.c_z**4 * s.c_z1 * math.exp2(i * growth) for i in levels)
    sums = zip(levels, itertools.accumulate(terms), strict=True)
    return against_regret(run, min(summed + s.horizon / 2**i for i, summed in sums))


@dataclass(frozen=True)
class _StickyStart:
    """One policy keeps to the left half for 2^doublings plays, and then to the right half."""

    doublings: int
    seed: int


def _shrinkage(path: _StickyStart, at_most_halve: bool | None = None) -> Sides | None:
    """The real estimator's radius before each episode, against twice that after it."""
    plays, rng = 2**path.doublings, np.random.default_rng(path.seed)
    setting = Setting(Problem(BlockMDP((0,)), (Cluster(0),), 2 * plays, c_d=1 / 40))
    k = corrected_agent(setting)
    k = k if at_most_halve is None else replace(k, at_most_halve=at_most_halve)
    known = Knowledge[float](Box.unit(1), lambda state, action: 0.0)
    estimator = ModelBasedEstimator(setting.space.policies[0], known, k)
    states = ((rng.random(2 * plays + 1) + (np.arange(2 * plays + 1) >= plays)) / 2).tolist()
    done, radii = 0, [estimator.assess(0, 0).diameter]
    while done < 2 * plays:
        end = min(2 * plays, done + zooming.episode_length(done))
        for t in range(done, end):
            estimator.record((states[t],), 0.0, (states[t + 1],))
        radii.append(estimator.assess(done := end, len(radii)).diameter)
    return worst([Sides(before, 2 * after) for before, after in itertools.pairwise(radii)])


CLAIMS = (
    Claim(
        id="corrected-mb",
        kind="ours",
        title="Regret of the corrected PZRL-MB",
        statement=(
            "Let the ball and the index use the undivided diameter iteration, but no less than "
            "half of their value after the policy's previous episode, and clip r̃ at 1. Then term "
            "(a) of the regret is at most the sum below, for every I ≥ 1. Here p = 2 d_S + 2 and "
            "A = (32 (C / (1 − α))² / κ′² + 2 c_d / κ′) log(T/δ). With term (b), the regret is "
            "Õ(T^(1 − 1/(2 d_S + d_z + 2))) with probability at least 1 − δ, a little less than "
            f"Theorem 4.5 states. {IDEALIZED} A second search checks the halving on real paths."
        ),
        formula=(
            r"\sum_t \Delta_\Phi(\phi_t) \leq 2 A\, c_z^p\, c_{z_1} "
            r"\sum_{i=1}^{I} 2^{i(d_z + p - 1)} + 2^{-I} T"
        ),
        hypotheses=HYPOTHESES,
        code=(presets.corrected_model_based, model_based.approximate_diameter, model_based.index),
        uses=("A.6", "A.8.corrected", "A.9", "D.2", "G.1", "covering-invariance"),
        searches=(
            run_search(
                within_guarantee,
                block_problems(450),
                (INVESTMENT, crowded(300), narrow_gap(60, 260), narrow_gap(30, 260, d_z=4)),
                (
                    Control(
                        "the diameter is divided by c_diam",
                        on_runs(within_guarantee, divided_agent),
                    ),
                    Control(
                        "with p − 1 for p in the sum",
                        on_runs(partial(within_guarantee, power=3), corrected_agent),
                    ),
                    Control(
                        "without d_z in the sum",
                        on_runs(partial(within_guarantee, d_z=0), corrected_agent),
                    ),
                    *broken_learning(within_guarantee, corrected_agent),
                ),
                corrected_agent,
            ),
            Search(
                name="paths with a sticky start",
                strategy=st.builds(_StickyStart, st.integers(6, 8), st.integers(0, 2**16)),
                measure=_shrinkage,
                cases=2,
                examples=(_StickyStart(8, 0),),
                controls=(
                    Control(
                        "an episode at most halves the undivided diameter by itself",
                        partial(_shrinkage, at_most_halve=False),
                    ),
                ),
            ),
        ),
        proof=regret_proof,
        unnecessary=(
            "Clipping r̃. The bonus adds at most (1 + L_φ) L_r times the undivided diameter to the "
            "optimistic gain, so the index is within C_ub + L_J radii of the gain without it.",
        ),
        on_model=NEEDS_A_DENSITY,
    ),
)
