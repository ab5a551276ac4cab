"""Theorem 4.5, the same with a better exponent, and the guarantee of the corrected agent."""

from itertools import count

from pzrl_ref import constants, presets
from theory_checks.checker.claim import Claim, Verdict
from theory_checks.paper.mb_regret.bound import regret_bound
from theory_checks.paper.mb_regret.steps import CODE, on_real_runs
from theory_checks.paper.model_based import hypotheses as given
from theory_checks.paper.model_based.activation import FLAT
from theory_checks.paper.user_models import NEEDS_A_DENSITY

_EXACT = (*given.REGRET, given.COVERS, given.EXACT_DIAMETER, given.FINITE_COVER)
_INSTANCE = "pzrl_mb_on_the_interval"
_SEARCHED = "No run is long enough to test the bound, so we search the steps of its proof."


def _first_horizon(depth: int, seed: int) -> list[str]:
    n = next(n for n in count(4) if regret_bound(FLAT, 0, 1, 0.5, 2**n, 0.1, 0, 1, 1) < 2**n)
    return [
        "With uniform next states, L_r = L_J = c_z1 = c_z2 = 1, d_z = 0, c_d = 1/2 and δ = 1/10, "
        f"the bound first falls below T at T = 2^{n}."
    ]


CORRECTED = Claim(
    id="corrected-mb",
    kind="ours",
    title="Regret of the corrected PZRL-MB",
    statement=(
        "Let the ball and the index use the undivided diameter iteration, but no less than half of "
        "their value when the policy's latest episode began. With probability at least 1 − δ, the "
        "regret is at most the bound below, which for a fixed c_d is O(log(T/δ) T^(1 − 1/e)). "
        "Here p = 2 d_S + 2, e = p + d_z, L = log(T/δ), B = C / (1 − α), "
        "A = (32 B² / κ′² + 2 c_d / κ′) L and "
        f"M = (2^e (c_z1 + c_z2) + 1) T^(1 − 1/e). {_SEARCHED}"
    ),
    formula=(
        r"\mathcal{R}_\Phi(T) \leq (2^{e+1} A\, c_z^p\, c_{z_1} + 1)\, T^{1 - 1/e} "
        r"+ B \left(\sqrt{\frac{T}{2}\log\frac{3}{\delta}} + \frac{1 + 3LM}{2}\right)"
    ),
    hypotheses=(
        *given.REGRET,
        given.COVERS,
        "Each limit is found within min(1, (c_d L / T)^(1/(d_S + 2))) / C_ub. The paper takes "
        "limits exactly; whether a fixed tolerance serves for every T is open.",
        "The computed diameter lies between those of two cells, as the exact limit and every "
        "difference of two iterates do.",
    ),
    code=(presets.corrected_model_based, *CODE),
    uses=("A.6", "A.9", "G.1", "H.1", "covering-invariance"),
    searches=on_real_runs("undivided"),
    evidence=_first_horizon,
    formal=given.in_coq(
        "Theorem45.regret_of_corrected_mb",
        "Main.corrected_mb_regret",
        "corrected_mb_on_the_interval",
    ),
    recorded=Verdict.PROVED,
    unnecessary=(
        "Clipping r̃ at 1, which the theorem allows. The bonus adds at most (1 + L_φ) L_r radii to "
        "the optimistic gain, so the index is within C_ub + L_J radii of the gain either way.",
    ),
    accounting=True,
    on_model=NEEDS_A_DENSITY,
)

CLAIMS = (
    Claim(
        id="4.5",
        kind="theorem",
        title="Regret of PZRL-MB",
        statement=(
            "With probability at least 1 − δ, the regret of PZRL-MB is Õ(T^(1 − 1/d_eff)), where "
            f"d_eff = 2 d_S + d_z + 3. It follows from sharper-mb. {_SEARCHED}"
        ),
        formula=r"\mathcal{R}_\Phi(T) \leq \tilde{O}\left(T^{1 - 1/(2 d_S + d_z + 3)}\right)",
        hypotheses=_EXACT,
        code=CODE,
        former_code=(constants.c_k_b,),
        uses=("D.2", "F.1", "F.2", "F.4", "G.1", "G.3", "regret-sum-mb"),
        formal=given.in_coq("Theorem45.theorem_4_5", "Main.mb_regret_rate", _INSTANCE),
        recorded=Verdict.PROVED,
        searches=on_real_runs("exact"),
        gaps=(
            "The theorem is about the exact diameter, which the agent cannot compute. With the "
            "paper's lower bound in its place the rate fails; see approximate-diameter.",
            "Lemma A.8 fails for a steep reward, and Lemma F.1 needs episodes that at most halve a "
            "diameter. A larger c_z is no repair, as it can raise d_z. Both hold once a policy's "
            "cells are small, and the plays before that cost O(log(T/δ)) in all.",
            "The explicit bound that ends the paper's proof inherits the errata of Appendices A, F "
            "and G. Only its rate is proved, with the constants of sharper-mb.",
        ),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
    ),
    Claim(
        id="sharper-mb",
        kind="ours",
        title="Regret of PZRL-MB, one dimension sharper",
        statement=(
            "Theorem 4.5 holds with d_eff = 2 d_S + d_z + 2, for the same agent and a fixed c_d: "
            "Assumption 4.4 gives every cell a mass in proportion to its volume. The bound is that "
            "of corrected-mb, with M_0 added to M and 2 A M_0 / ρ_0^p to the whole, where M_0 sets "
            f"of diameter ρ_0 cover Φ. {_SEARCHED}"
        ),
        formula=r"\mathcal{R}_\Phi(T) \leq O(\log(T/\delta)\, T^{1 - 1/(2 d_S + d_z + 2)})",
        hypotheses=_EXACT,
        code=CODE,
        uses=CORRECTED.uses,
        formal=given.in_coq("Theorem45.sharper_theorem_4_5", "Main.sharper_regret", _INSTANCE),
        recorded=Verdict.PROVED,
        searches=on_real_runs("exact"),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
    ),
    CORRECTED,
)
