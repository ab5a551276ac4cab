"""Lemma G.3: the episodes of a run."""

import math
from fractions import Fraction

from pzrl_ref import constants, model_based
from theory_checks.checker.claim import Claim, Impact, Search, Sides, Verdict
from theory_checks.paper.exact.uniform import linear_problem
from theory_checks.paper.mb_regret import steps
from theory_checks.paper.mb_regret.episodes_exact import too_many_episodes
from theory_checks.paper.mb_regret.even_instances import EvenPath
from theory_checks.paper.model_based import hypotheses as given
from theory_checks.paper.user_models import NEEDS_A_DENSITY


def _on_an_interval(doublings: int) -> Sides:
    """Φ = [0, 1] is all optimal, so its balls shrink together, and each takes an episode.

    The bound is that with the larger of the paper's two i^(b).
    """
    path, T = EvenPath(linear_problem([Fraction(0)], doublings), d_z=1), 2**doublings
    level = max(j for j, plays in enumerate(path.arrivals) if 2**j * plays <= T)
    balls = 1 / (2 * path.assess(path.arrivals[level]).diameter)
    levels = max(path.levels, math.ceil(constants.log_term(T, path.k.delta) / path.d_eff))
    c_z2, rest = 2 * path.reach + 1, math.exp2(-path.c_k)
    factor = (2 * (1 + c_z2) + rest) * (5 * levels + math.ceil(path.c_k)) + rest
    return Sides(balls, factor * math.pow(T, 1 / path.d_eff))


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
        hypotheses=(given.ASSUMPTIONS, given.EXACT_DIAMETER, given.BOTH_EVENTS),
        code=(model_based.n_max, constants.c_k_b),
        uses=("F.1", "F.4", "G.2", "episode-count"),
        searches=(
            Search(
                name="an even path on an interval of optimal policies",
                measure=_on_an_interval,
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
            title="Episodes of PZRL-MB, no more than the regret can bear",
            statement=(
                "Let e = 2 d_S + d_z + 2 and M = M_0 + (2^e (c_z1 + c_z2) + 1) T^(1 − 1/e), where "
                "M_0 sets of diameter ρ_0 cover Φ. There are at most 3 M log(T/δ) episodes. This "
                "is all that Theorem 4.5 needs, and is not tight."
            ),
            formula=r"K(T) \leq 3 M \log(T/\delta)",
            hypotheses=(
                *given.REGRET,
                given.COVERS,
                given.EXACT_DIAMETER,
                given.FINITE_COVER,
                given.PROVED_EVENTS,
            ),
            code=steps.CODE,
            searches=steps.on_real_runs("exact"),
            formal=given.in_coq("OnEvents.sums_bound_b", "Main.mb_sums_bounded"),
            recorded=Verdict.PROVED,
        ),
        cause="undercounted-episodes",
        impact=Impact.CONSTANT,
        consequence=(
            "The exponent is too small: with d_S = d_z = 1 there can be T^(1/5) episodes, up to a "
            "logarithm, and not T^(1/6). The corrected count grows no faster than term "
            "(a), so the rate of Theorem 4.5 stands."
        ),
        recorded=Verdict.REFUTED,
    ),
)
