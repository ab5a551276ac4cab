"""Lemma A.8: optimism costs a multiple of the diameter."""

from dataclasses import replace
from functools import lru_cache

from pzrl_ref.constants import C_V, Assumptions, C_eta, C_ub
from pzrl_ref.model_based import exact_diameter, index
from pzrl_ref.model_based.model import index_reward
from theory_checks.checker.claim import Claim, Impact, Sides, Verdict, worst
from theory_checks.paper.model_based.controls import Constant, faulty_constants
from theory_checks.paper.model_based.hypotheses import AS_PRINTED, ON_THE_CUBE, on_the_cube
from theory_checks.paper.model_based.searches import Known, on_steep_reward, on_two_levels
from theory_checks.paper.model_based.spans import corrected_C_V
from theory_checks.paper.model_based.unclipped_bonus_exact import index_exceeds
from theory_checks.paper.user_models import NEEDS_A_DENSITY
from theory_checks.strategies import tight


def corrected_C_ub(a: Assumptions, L_phi: float) -> float:
    """C_ub for an unclipped r̃, with C_V′ in place of C_V."""
    change = corrected_C_V(a, L_phi) - C_V(a, L_phi)
    return C_ub(a, L_phi) + C_eta(L_phi, a.L_p, a.C_p) * change / 2


def index_excess(known: Known, clip: bool = False, constant: Constant | None = None) -> Sides:
    """Index − J − L_J diam ≤ C_ub diam. No optimistic gain is above the largest r̃."""
    k, model, diameter = replace(known.k, clip_reward=clip), known.model, known.diameter
    bound = (constant or C_ub)(known.constants, known.L_phi) * diameter
    value = index(model, known.reward, diameter, known.L_phi, k)
    informative = known.gain + bound < index_reward(model.grid, known.reward, known.L_phi, k).max()
    excess = value - known.gain - k.L_J * diameter
    return Sides(excess, bound, bool(informative), k.tolerance + 1e-12 * value)


@lru_cache(maxsize=64)
def _clipped(known: Known) -> Sides:
    """Cached, because each control rescales the bound on the same slow examples."""
    return index_excess(known, clip=True)


def _either_repair(known: Known) -> Sides | None:
    return worst([_clipped(known), index_excess(known, constant=corrected_C_ub)])


_EXAMPLES = (tight.PEAKS, tight.RARE_HALF, tight.RIPPLED_LINE, tight.STEEP_POLICY)

CLAIMS = (
    Claim(
        id="A.8",
        kind="lemma",
        title="Upper bound on the model-based index",
        statement="An active policy's index exceeds its gain by at most C_ub + L_J times its "
        "diameter, where C_ub = C_η C_V / 2 + 2(1 + L_φ) L_r.",
        formula=r"\mathrm{Index}^{(b)}_t(\phi)"
        r"\leq J(\phi)+(C_{ub}+L_J)\,\mathrm{diam}^{(b)}_t(\phi)",
        hypotheses=AS_PRINTED,
        code=(index, exact_diameter, C_ub),
        uses=("A.7", "I.6", "radius-bound.published"),
        gaps=(
            "A kernel of the set can be two radii from the truth, so the induction gains η times "
            "the span. The next line charges half of that, C_η C_V diam / 2.",
            "The proof uses η ≤ C_η diam, which fails at level 0. No harm follows: that cell is "
            "then the only one, and the span is 0.",
        ),
        searches=(on_steep_reward(index_excess, tight.NEGLECTED_HALF, index_exceeds),),
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        cause="unclipped-bonus",
        consequence="The lemma inherits the failure of Lemma A.7: a kernel of the set can stay in "
        "a rarely visited coarse cell and collect its bonus. The counterexample needs L_r = 10^6, "
        "and both its sides are far above 1. The lemma holds once the cells are small, and that is "
        "enough for Theorem 4.5, with the paper's own c_z.",
        accounting=True,
        on_model=NEEDS_A_DENSITY,
        correction=Claim(
            id="A.8.corrected",
            title="Upper bound on the model-based index, with the reward clipped at 1",
            statement="The lemma holds if r̃ is clipped at 1, and else with C_V′ of the corrected "
            "Lemma A.7 in place of C_V.",
            formula=r"\tilde r\leq 1\ \Rightarrow\ \mathrm{Index}^{(b)}_t(\phi)"
            r"\leq J(\phi)+(C_{ub}+L_J)\,\mathrm{diam}^{(b)}_t(\phi)",
            hypotheses=ON_THE_CUBE,
            searches=(
                on_two_levels(_either_repair, 40, _EXAMPLES, faulty_constants(_clipped, C_ub)),
            ),
            formal=on_the_cube("A_8_corrected", "index_upper_bound", "the_index_is_bounded"),
            recorded=Verdict.PROVED,
        ),
    ),
)
