"""Lemma G.3: the episodes of a run."""

import itertools
import math
from dataclasses import replace
from functools import partial

from hypothesis import strategies as st

from pzrl_ref import constants, model_based, zooming
from theory_checks.checker.claim import Claim, Control, Impact, Search, Sides, Verdict
from theory_checks.paper.mb_regret.episodes_exact import too_many_episodes
from theory_checks.paper.mb_regret.problem_instances import BlockMDP, Cluster, Interval, Problem
from theory_checks.paper.mb_regret.run_instances import Run, idealized_run
from theory_checks.paper.mb_regret.searches import (
    ASSUMPTIONS,
    BOTH_EVENTS,
    EVEN_VISITS,
    EXACT_DIAMETER,
    INDEX_BOUND,
    LARGE_C_D,
    block_problems,
    on_runs,
    run_search,
)
from theory_checks.paper.user_models import NEEDS_A_DENSITY


def all_optimal(doublings: int) -> Problem:
    """Uniform next states, no reward, and Φ = [0, 1], so that d_z = 1."""
    return Problem(BlockMDP((0,)), (Interval(0),), 2**doublings, d_z=1, c_d=5)


_LADDER = Problem(
    BlockMDP((1,)), (*(Cluster(0.5**j) for j in range(36)), Cluster(0)), 2**170, kappa=4
)
"""One policy for each of 36 gap levels."""


def _episodes(run: Run, bound: float) -> Sides:
    episodes = sum(each.episodes for each in run.active.values())
    return Sides(episodes, bound, informative=bound < run.setting.horizon)


def _as_stated(run: Run) -> Sides:
    """Under the larger of the paper's two i^(b)."""
    s = run.setting
    levels, rest = max(s.levels, math.ceil(s.log_term / s.d_eff)), math.exp2(-s.c_k)
    factor = (2 * (s.c_z1 + s.c_z2) + rest) * (5 * levels + math.ceil(s.c_k)) + rest
    return _episodes(run, factor * math.pow(s.horizon, s.problem.d_z / s.d_eff))


def _corrected(run: Run, without: str = "", power: int = 4) -> Sides:
    """At the best γ = 2^(−i). A control leaves one term out, or changes the power 2 d_S + 2."""
    s = run.setting
    growth = [math.exp2(i * s.problem.d_z) for i in range(1, s.horizon.bit_length() // 4)]
    counts = []
    for i, (last, summed) in enumerate(zip(growth, itertools.accumulate(growth), strict=True), 1):
        size = 2 * 0.5**i / (s.assumptions.kappa_prime * s.c_z)
        terms = {
            "c_z1": s.c_z1 * summed,
            "c_z2": s.c_z2 * last,
            "T": 8 * (s.horizon * size**power) / (s.c_d * s.log_term),
        }
        counts.append(sum(term for name, term in terms.items() if name != without))
    return _episodes(run, min(counts) * (1 if without == "log" else math.log2(s.horizon) + 2))


_CODE = (model_based.index, model_based.n_max, zooming.episode_length, constants.c_k_b)

CLAIMS = (
    Claim(
        id="G.3",
        kind="lemma",
        title="Episodes of PZRL-MB",
        statement=(
            "The number of episodes is at most T^(d_z / d_eff) times (2 (c_z1 + c_z2) + 2^(−c_k)) "
            "((2 d_S + 3) i^(b) + ⌈c_k⌉) + 2^(−c_k), where d_eff = 2 d_S + d_z + 3. The proof "
            "sketch of Section 4 gives the same exponent."
        ),
        formula=(
            r"K(T) \leq \left((2(c_{z_1} + c_{z_2}) + 2^{-c_k})((2 d_S + 3) i^{(b)} + "
            r"\lceil c_k \rceil) + 2^{-c_k}\right) T^{d_z / d_{\mathrm{eff}}}"
        ),
        hypotheses=(ASSUMPTIONS, EXACT_DIAMETER, BOTH_EVENTS),
        code=_CODE,
        uses=("F.1", "F.4", "G.2", "episode-count"),
        searches=(
            Search(
                name="idealized runs on an interval of optimal policies",
                strategy=st.integers(20, 672),
                measure=lambda doublings: _as_stated(idealized_run(all_optimal(doublings))),
                cases=5,
                examples=(672,),
                certify=too_many_episodes,
            ),
        ),
        gaps=(
            "The lemma defines i^(b) with log(T/δ), and Appendix F with log₂ T. We take the "
            "larger.",
            "As in Lemma G.2, the sum over gap levels is bounded by twice its last term, which "
            "needs d_z ≥ 1. At d_z = 0 there can be of the order of log² T episodes.",
        ),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
        correction=Claim(
            id="G.3.corrected",
            title="Episodes of PZRL-MB, with the exponent d_z / (2 d_S + d_z + 2)",
            statement=(
                "Take any γ = 2^(−i). By the corrected F.1, at most c_z1 Σ 2^(j d_z) over j ≤ i "
                "active policies have a larger gap. Of the rest, c_z2 γ^(−d_z) are the last "
                "activated in their set of the cover. Each other has a diameter below γ / c_z, so "
                "by Assumption 4.4 its cells are below x = 2γ / (κ′ c_z) on half of a unit cube. "
                "That takes c_d log(T/δ) / (2^(d_S + 2) x^(2 d_S + 2)) plays. No policy has more "
                "than log₂ T + 2 episodes. The best γ gives Õ(T^(d_z / (2 d_S + d_z + 2)))."
            ),
            formula=(
                r"K(T) \leq \left(c_{z_1} \sum_{j \leq i} 2^{j d_z} + \frac{c_{z_2}}{\gamma^{d_z}}"
                r" + \frac{2^{d_S + 2}\, T x^{2 d_S + 2}}{c_d \log(T/\delta)}\right)(\log_2 T + 2)"
            ),
            hypotheses=(ASSUMPTIONS, EXACT_DIAMETER, INDEX_BOUND, EVEN_VISITS, LARGE_C_D),
            code=_CODE[:3],
            uses=("F.1", "episode-count"),
            searches=(
                run_search(
                    _corrected,
                    st.one_of(st.integers(30, 672).map(all_optimal), block_problems(60)),
                    (all_optimal(672), replace(all_optimal(100), kappa=4), _LADDER),
                    [
                        Control(description, on_runs(partial(_corrected, without=term)))
                        for term, description in (
                            ("c_z1", "without the sum over gap levels"),
                            ("c_z2", "without the term in c_z2"),
                            ("T", "without the term in T"),
                            ("log", "with one episode for each policy"),
                        )
                    ]
                    + [Control("with the paper's exponent", on_runs(partial(_corrected, power=5)))],
                ),
            ),
        ),
        cause="undercounted-episodes",
        impact=Impact.CONSTANT,
        consequence=(
            "The exponent is too small: with d_S = d_z = 1 there can be T^(1/5) episodes, up to a "
            "logarithm, and not T^(1/6). The corrected count still grows more slowly than term "
            "(a), so the rate of Theorem 4.5 stands."
        ),
        recorded=Verdict.REFUTED,
    ),
)
