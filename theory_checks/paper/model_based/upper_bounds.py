"""Lemma A.8: optimism costs a multiple of the diameter."""

import itertools
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from hypothesis import strategies as st

from pzrl_ref.constants import C_V, Assumptions, C_eta, C_ub
from pzrl_ref.model_based import Cell, exact_diameter, index
from pzrl_ref.model_based.model import index_reward
from theory_checks.checker.claim import Claim, Control, Formal, Impact, Sides, Verdict, worst
from theory_checks.checker.horizon import describe_horizon, first_horizon
from theory_checks.paper.model_based.concentration import SUFFICIENT_C_D
from theory_checks.paper.model_based.controls import (
    MIXING_FACTOR,
    OTHER_TERMS_OF_C_V,
    Constant,
    by_the_smallest_cell,
    faulty_constants,
)
from theory_checks.paper.model_based.searches import (
    ASSUMPTIONS,
    GOOD_EVENT,
    PUBLISHED_C_ETA,
    Known,
    on_snapshots,
    on_steep_rewards,
    on_two_levels,
)
from theory_checks.paper.model_based.spans import corrected_C_V
from theory_checks.paper.model_based.unclipped_bonus_exact import index_exceeds
from theory_checks.paper.user_models import NEEDS_A_DENSITY
from theory_checks.strategies.mixtures import CertifiedMixture, mixture_mdps
from theory_checks.strategies.partitions import ActivationRule
from theory_checks.strategies.snapshots import constructed_states
from theory_checks.strategies.tight import (
    COARSE_QUARTER,
    NEGLECTED_HALF,
    PEAKS,
    RARE_HALF,
    RIPPLED_LINE,
    STEEP_POLICY,
)

FRIENDLIEST = Assumptions(L_r=1, L_p=0, C=2, alpha=0.001, C_p=0, kappa_prime=1, d_S=1)
_HYPOTHESES = (ASSUMPTIONS, GOOD_EVENT, PUBLISHED_C_ETA)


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
    return worst([index_excess(known, clip=True), index_excess(known, constant=corrected_C_ub)])


def _without_L_J(known: Known) -> Sides:
    sides = _clipped(known)
    return replace(sides, left=sides.left + known.k.L_J * known.diameter)


def _of_reward(a: Assumptions, L_phi: float) -> float:
    return 2 * (1 + L_phi) * a.L_r


FAULTY_PRODUCTS: dict[str, Constant] = {
    "without C_η C_V / 2": _of_reward,
    "without its factor C_V": lambda a, L_phi: (
        C_eta(L_phi, a.L_p, a.C_p) / 2 + _of_reward(a, L_phi)
    ),
}
_FAULTS: dict[str, Constant] = {
    **FAULTY_PRODUCTS,
    "without its factor C_η": lambda a, L_phi: C_V(a, L_phi) / 2 + _of_reward(a, L_phi),
    "without 2(1 + L_φ) L_r": lambda a, L_phi: C_ub(a, L_phi) - _of_reward(a, L_phi),
    "without 2 L_φ L_r": lambda a, L_phi: C_ub(a, L_phi) - 2 * L_phi * a.L_r,
}


@st.composite
def _gentle_mixtures(draw: st.DrawFn) -> CertifiedMixture:
    """Nearly uniform kernels and constant policies, whose C_ub is so small that level 8 will do."""
    drawn = draw(mixture_mdps([1], max_policies=1, contrasts=[Fraction(1, 50)]))
    rewards = draw(st.sampled_from([((0,), (1,)), ((1,), (0,)), ((0,), (0,), (1,))]))
    return replace(drawn, rewards=rewards, parameters=(drawn.parameters[0][:1],))


def horizon_of_level(level: int) -> str:
    def long_enough(horizon: int) -> bool:
        rule = ActivationRule(SUFFICIENT_C_D, horizon, 0.1)
        counts = (rule.counts(Cell(j, (0,))) for j in range(level))
        return sum(2**j * (own.stop - own.start) for j, own in enumerate(counts)) < horizon

    return (
        f"With c_d = {SUFFICIENT_C_D} and δ = 0.1, one policy played throughout can first refine "
        f"all of [0, 1] to that level at {describe_horizon(first_horizon(long_enough))}."
    )


def index_horizon(depth: int, seed: int) -> list[str]:
    factor = C_ub(FRIENDLIEST, 0)
    level = next(level for level in itertools.count() if factor / 2**level < 1 / 2)
    return [
        f"With a uniform kernel and r = s, C_ub is {factor:.0f}, and cells of one size bring the "
        f"bound below the largest reward from level {level}. {horizon_of_level(level)}"
    ]


CLAIMS = (
    Claim(
        id="A.8",
        kind="lemma",
        title="Upper bound on the model-based index",
        statement="An active policy's index exceeds its gain by at most C_ub + L_J times its "
        "diameter, where C_ub = C_η C_V / 2 + 2(1 + L_φ) L_r.",
        formula=r"\mathrm{Index}^{(b)}_t(\phi)"
        r"\leq J(\phi)+(C_{ub}+L_J)\,\mathrm{diam}^{(b)}_t(\phi)",
        hypotheses=_HYPOTHESES,
        code=(index, exact_diameter, C_ub),
        uses=("A.7", "I.6", "radius-bound.published"),
        gaps=(
            "A kernel of the set can be two radii from the truth, so the induction gains η times "
            "the span. The next line charges half of that, C_η C_V diam / 2.",
            "The proof uses η ≤ C_η diam, which fails at level 0. No harm follows: that cell is "
            "then the only one, and the span is 0.",
        ),
        searches=(on_steep_rewards(index_excess, NEGLECTED_HALF, certify=index_exceeds),),
        evidence=index_horizon,
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        cause="unclipped-bonus",
        consequence="The lemma inherits the failure of Lemma A.7: a kernel of the set can stay in "
        "a rarely visited coarse cell and collect its bonus. The counterexample needs L_r = 10^6, "
        "and both its sides are far above 1. Clipping r̃ at 1 restores the lemma. Without "
        "clipping, C_ub grows by a constant factor, and the exponent of T keeps its form.",
        accounting=True,
        on_model=NEEDS_A_DENSITY,
        correction=Claim(
            id="A.8.corrected",
            title="Upper bound on the model-based index, with the reward clipped at 1",
            statement="The lemma holds if r̃ is clipped at 1, and else with C_V′ of the corrected "
            "Lemma A.7 in place of C_V.",
            formula=r"\tilde r\leq 1\ \Rightarrow\ \mathrm{Index}^{(b)}_t(\phi)"
            r"\leq J(\phi)+(C_{ub}+L_J)\,\mathrm{diam}^{(b)}_t(\phi)",
            hypotheses=_HYPOTHESES,
            code=(index, exact_diameter, C_ub),
            uses=("A.4", "I.6"),
            searches=(
                on_two_levels(
                    _clipped,
                    22,
                    (
                        COARSE_QUARTER,
                        PEAKS,
                        replace(PEAKS, L_phi=4),
                        RARE_HALF,
                        RIPPLED_LINE,
                        STEEP_POLICY,
                    ),
                    (
                        *faulty_constants(_clipped, C_ub, _FAULTS),
                        by_the_smallest_cell(_clipped),
                        Control("the bound without L_J", _without_L_J),
                    ),
                ),
                on_steep_rewards(
                    _either_repair, NEGLECTED_HALF, Control("r̃ is not clipped", index_excess)
                ),
                on_snapshots(
                    "constructed states of 256 cells",
                    constructed_states(_gentle_mixtures(), min_level=8, max_level=8),
                    _either_repair,
                    cases=2,
                ),
            ),
            unnecessary=(
                OTHER_TERMS_OF_C_V,
                MIXING_FACTOR,
                "No instance within reach needs the exponent d_S in C_V: on those that need it in "
                "Lemma A.7, the index takes a billion iterations.",
                "Each term of the index is provably unnecessary: dropping one only lowers the left "
                "side. Lemma A.6 notices such a fault.",
            ),
            formal=Formal(
                statement="model_based.Statements.A_8_corrected",
                theorem="model_based.Spans.index_upper_bound",
                instance="model_based.TwoCells.hypotheses_are_met",
                scope="The whole statement, when the states fill the unit cube, of any "
                "dimension, and diameters are in the sup norm.",
            ),
            recorded=Verdict.PROVED,
        ),
    ),
)
