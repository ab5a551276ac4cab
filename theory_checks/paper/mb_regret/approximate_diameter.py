"""Section 3.2: that the computable lower bound on the diameter costs only a constant factor."""

import math
from dataclasses import replace
from fractions import Fraction

from pzrl_ref import constants, model_based
from theory_checks.checker.claim import Claim, Impact, Search, Sides, Verdict
from theory_checks.paper.exact.uniform import linear_problem
from theory_checks.paper.mb_regret.approximate_diameter_exact import (
    FINENESS,
    L_R,
    almost_linear_regret,
)
from theory_checks.paper.mb_regret.even_instances import EvenPath
from theory_checks.paper.mb_regret.theorem import CORRECTED
from theory_checks.paper.model_based.hypotheses import ASSUMPTIONS
from theory_checks.paper.user_models import NEEDS_A_DENSITY


def _against_the_theorem(doublings: int) -> Sides:
    """Term (a) on the cluster of gap 1, against its bound in the proof of Theorem 4.5."""
    path = EvenPath(linear_problem([Fraction(1)], doublings, L_R), L_phi=1, form="lower-bound")
    bound = (4 * math.exp2(path.c_k) + 1) * math.exp2(doublings * (1 - 1 / path.d_eff))
    return Sides(path.suboptimality(2**FINENESS, 1 / FINENESS), bound, bound < 2**doublings)


CLAIMS = (
    Claim(
        id="approximate-diameter",
        place="Section 3.2",
        title="The computable diameter costs a constant factor",
        statement=(
            "The agent cannot compute a policy's diameter. With the lower bound of Appendix A.3 "
            "in its place, the regret bound of Theorem 4.5 grows only by a constant factor."
        ),
        formula=r"\mathcal{R}_\Phi(T) \leq \tilde{O}\left(T^{1 - 1/(2 d_S + d_z + 3)}\right)",
        hypotheses=(ASSUMPTIONS,),
        code=(model_based.approximate_diameter, model_based.index, constants.c_diam),
        uses=("4.5", "diameter-sandwich.published"),
        searches=(
            Search(
                name="an even path on a crowded cluster",
                measure=_against_the_theorem,
                examples=(400,),
                certify=almost_linear_regret,
            ),
        ),
        gaps=(
            "The text puts the lower bound in the ball only. The index needs a diameter too, and "
            "we use the same one; the counterexample holds for any up to the undivided limit.",
        ),
        correction=replace(
            CORRECTED,
            id="approximate-diameter.corrected",
            title="The undivided diameter keeps the rate",
            evidence=None,
        ),
        cause="divided-diameter",
        impact=Impact.RATE,
        consequence=(
            "The balls are up to c_diam times smaller than the sets that d_z counts, and one such "
            "set can hold exponentially many policies that the agent then tries in turn. On one "
            "class with d_z = 0, the regret is at least T / log T along a sequence of horizons. "
            "The counterexample does not reach a class that has a finite doubling constant."
        ),
        recorded=Verdict.REFUTED,
        accounting=True,
        on_model=NEEDS_A_DENSITY,
    ),
)
