"""The three links of the chain that bounds term (a) in the proof of Theorem 4.5."""

import math
from dataclasses import replace
from fractions import Fraction

from pzrl_ref import constants, model_based
from theory_checks.checker.claim import Claim, Control, Impact, Search, Sides, Verdict
from theory_checks.paper.mb_regret.even_instances import EvenPath, level_of
from theory_checks.paper.mb_regret.plays import HYPOTHESES, ON_EVEN_PATHS, narrow_gap, narrow_gaps
from theory_checks.paper.model_based import hypotheses as given
from theory_checks.paper.model_free import regret_sum as model_free
from theory_checks.paper.user_models import NEEDS_A_DENSITY


def _chain(horizon: int, d_eff: float, weight: float) -> model_free.Chain:
    """It is the chain of PZRL-MF, with 2 d_S + d_z + 1 in the place of d_z."""
    return model_free.Chain(horizon, Fraction(d_eff) - 2, weight)


def _summed(path: EvenPath, d_eff: float | None = None) -> Sides:
    """With γ^(−d_z) policies of the one gap. A bound must beat playing them throughout."""
    T, copies = path.k.horizon, math.floor(math.exp2(level_of(path.gap) * path.d_z))
    bound = _chain(T, d_eff or path.d_eff, math.exp2(path.c_k)).summed
    return Sides(path.suboptimality(copies, path.gap), bound, bound < T * path.gap)


def _as_for_pzrl_mf(name: str) -> Claim:
    """A link that is pure algebra, and so is one statement for both algorithms."""
    twins = (each for claim in model_free.CLAIMS for each in (claim, claim.correction) if each)
    [twin] = [each for each in twins if each.id == f"regret-sum-mf.{name}"]
    return replace(
        twin,
        id=f"regret-sum-mb.{name}",
        place="proof of 4.5",
        title=f"{twin.title}, for PZRL-MB",
        statement=f"{twin.statement} For PZRL-MB, read 2 d_S + d_z + 1 for d_z.",
        on_model=NEEDS_A_DENSITY,
    )


_SYMBOLS = "D = 2 d_S + d_z + 3, I = ⌈log₂ T / D⌉ and w = c_z1 2^(c_k)"

CLAIMS = (
    Claim(
        id="regret-sum-mb.1",
        place="proof of 4.5",
        title="Term (a) of PZRL-MB, summed over the gap levels",
        statement=(
            "The summed gaps of the policies played are at most w Σ 2^(i (D − 1)) over i ≤ I, plus "
            f"T / 2^I for the policies of smaller gap. {ON_EVEN_PATHS}"
        ),
        formula=r"\sum_t \Delta_\Phi(\phi_t) \leq w \sum_{i=1}^{I} 2^{i(D-1)} + 2^{-I} T",
        hypotheses=(*HYPOTHESES, given.COVERS, given.FINITE_COVER, _SYMBOLS),
        code=(model_based.index, constants.c_k_b, constants.gap_levels),
        uses=("F.1", "F.4"),
        formal=given.in_coq(
            "OnEvents.sums_bound_b",
            "Main.mb_sums_bounded",
            part="A better rate, with the constants of sharper-mb, on the event of F.3.corrected.",
        ),
        searches=(
            Search(
                name="even paths",
                strategy=narrow_gaps(600),
                measure=_summed,
                cases=25,
                examples=(narrow_gap(100, 420), narrow_gap(46, 570, d_z=8)),
                controls=(
                    Control("with PZRL-MF's d_eff, d_z + 2", lambda p: _summed(p, p.d_z + 2)),
                    Control("without d_z in d_eff", lambda p: _summed(p, 5)),
                ),
            ),
        ),
        gaps=(
            "A policy of Φ_γ has a gap of up to 2γ, as the proof sketch notes, but the sum charges "
            "γ. The argument gives 2w for w; the slack in Lemma F.4 hides the difference.",
        ),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
    ),
    _as_for_pzrl_mf("2"),
    Claim(
        id="regret-sum-mb.3",
        place="proof of 4.5",
        title="From gap levels to a power of T, for PZRL-MB",
        statement="The bound on term (a) in terms of I is at most (4w + 1) T^(1 − 1/D).",
        formula=r"2w\, 2^{I(D-1)} + 2^{-I} T \leq (4w + 1)\, T^{1 - 1/D}",
        hypotheses=(_SYMBOLS,),
        code=(constants.gap_levels,),
        former_code=(constants.d_eff_b,),
        searches=(
            replace(
                model_free.LAST_LINK,
                name="a horizon just past a power of 2^D",
                examples=(_chain(33, 5, 10**15),),
            ),
        ),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
        correction=_as_for_pzrl_mf("3.corrected"),
        cause="slips",
        impact=Impact.NONE,
        consequence=(
            "The last inequality of the bound on term (a) forgets that the number I of levels is "
            "rounded up. With D = d_eff and w = c_z1 2^(c_k), that costs a factor of up to 2^(D − "
            "1), not 2. As D is at least 5, it fails for every w ≥ 1 just after each power of "
            "2^D. Stopping the sum at level I − 1 gives 2w + 2 ≤ 4w + 1 for w ≥ 1/2, so this "
            "costs Theorem 4.5 nothing."
        ),
        recorded=Verdict.REFUTED,
    ),
)
