"""The three links of the chain that bounds term (a) in the proof of Theorem 4.5."""

import math
from dataclasses import replace
from fractions import Fraction

from hypothesis import strategies as st

from pzrl_ref import constants, model_based
from theory_checks.checker.claim import Claim, Control, Impact, Search, Sides, Verdict
from theory_checks.paper.exact.regret_sum import (
    geometric_sum_proof,
    rounding_certificate,
    rounding_proof,
)
from theory_checks.paper.mb_regret.problem_instances import Setting
from theory_checks.paper.mb_regret.searches import (
    ASSUMPTIONS,
    BOTH_EVENTS,
    EXACT_DIAMETER,
    IDEALIZED,
)
from theory_checks.paper.mb_regret.theorem import regret_search
from theory_checks.paper.model_free.regret_sum import Chain
from theory_checks.paper.user_models import NEEDS_A_DENSITY


def _chain(horizon: int, d_eff: float, weight: float) -> Chain:
    """It is the chain of PZRL-MF, with 2 d_S + d_z + 1 in the place of d_z."""
    return Chain(horizon, Fraction(d_eff) - 2, weight)


def _summed(setting: Setting, d_eff: float) -> float:
    return _chain(setting.horizon, d_eff, setting.c_z1 * math.exp2(setting.c_k)).summed


def _against_one_term(chain: Chain) -> Sides:
    last = (chain.twice_the_last + chain.horizon / 2**chain.levels) / 2
    return Sides(chain.summed, last, error=1e-12 * last)


_SEARCH = Search(
    name="horizons and dimensions",
    strategy=st.builds(
        _chain,
        st.integers(2, 10**6),
        st.tuples(st.sampled_from([0, 0.5, 1, 2]), st.integers(1, 3)).map(
            lambda dimensions: constants.d_eff_b(*dimensions)
        ),
        st.sampled_from([1, 10**3, 10**15]),
    ),
    measure=Chain.against_last_term,
    cases=20,
    examples=(_chain(33, 5, 10**15),),
)
_SYMBOLS = "D = 2 d_S + d_z + 3, I = ⌈log₂ T / D⌉ and w = c_z1 2^(c_k)"
_CODE = (constants.gap_levels, constants.d_eff_b)

CLAIMS = (
    Claim(
        id="regret-sum-mb.1",
        place="proof of 4.5",
        title="Term (a) of PZRL-MB, summed over the gap levels",
        statement=(
            "The summed gaps of the policies played are at most w Σ 2^(i (D − 1)) over i ≤ I, plus "
            f"T / 2^I for the policies of smaller gap. {IDEALIZED}"
        ),
        formula=r"\sum_t \Delta_\Phi(\phi_t) \leq w \sum_{i=1}^{I} 2^{i(D-1)} + 2^{-I} T",
        hypotheses=(ASSUMPTIONS, EXACT_DIAMETER, BOTH_EVENTS, _SYMBOLS),
        code=(model_based.index, constants.c_k_b, constants.gap_levels),
        uses=("F.1", "F.4"),
        searches=(regret_search(_summed),),
        gaps=(
            "A policy of Φ_γ has a gap of up to 2γ, as the proof sketch notes, but the sum charges "
            "γ. The argument gives 2w for w; the slack in Lemma F.4 hides the difference.",
        ),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
    ),
    Claim(
        id="regret-sum-mb.2",
        place="proof of 4.5",
        title="The geometric sum in term (a) of PZRL-MB",
        statement="The sum of 2^(i (D − 1)) over i ≤ I is at most twice its last term. Sympy "
        "checks the base and the step of an induction on I.",
        formula=r"w \sum_{i=1}^{I} 2^{i(D-1)} + 2^{-I} T \leq 2w\, 2^{I(D-1)} + 2^{-I} T",
        hypotheses=(_SYMBOLS,),
        code=_CODE,
        searches=(
            replace(
                _SEARCH,
                controls=(Control("with the last term alone", _against_one_term),),
            ),
        ),
        proof=geometric_sum_proof,
        recorded=Verdict.PROVED,
        accounting=True,
        on_model=NEEDS_A_DENSITY,
    ),
    Claim(
        id="regret-sum-mb.3",
        place="proof of 4.5",
        title="From gap levels to a power of T, for PZRL-MB",
        statement="The bound on term (a) in terms of I is at most (4w + 1) T^(1 − 1/D).",
        formula=r"2w\, 2^{I(D-1)} + 2^{-I} T \leq (4w + 1)\, T^{1 - 1/D}",
        hypotheses=(_SYMBOLS,),
        code=_CODE,
        searches=(
            replace(
                _SEARCH,
                measure=lambda chain: chain.against_rate(4),
                certify=lambda chain: rounding_certificate(
                    chain.horizon, Fraction(chain.d_eff), Fraction(chain.weight)
                ),
            ),
        ),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
        correction=Claim(
            id="regret-sum-mb.3.corrected",
            title="From gap levels to a power of T, with the ceiling paid for",
            statement=(
                "The bound holds with 2^D for 4, because I < log₂ T / D + 1. No smaller factor "
                "serves for all T and w."
            ),
            formula=r"2w\, 2^{I(D-1)} + 2^{-I} T \leq (2^D w + 1)\, T^{1 - 1/D}",
            hypotheses=(_SYMBOLS,),
            code=_CODE,
            searches=(
                replace(
                    _SEARCH,
                    measure=lambda chain: chain.against_rate(2**chain.d_eff),
                    controls=(
                        Control(
                            "with 2^(D − 1) for 2^D",
                            lambda chain: chain.against_rate(2 ** (chain.d_eff - 1)),
                        ),
                    ),
                ),
            ),
            proof=rounding_proof,
            recorded=Verdict.PROVED,
        ),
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
