"""Lemma A.7 and Corollary A.10: the spans of the iterates."""

import itertools
import math
from functools import partial
from typing import Any

import numpy as np

from pzrl_ref.constants import C_V, Assumptions, m_bar, m_star
from pzrl_ref.errors import ConvergenceError
from pzrl_ref.markov import MultichainError, bias, gains, span
from pzrl_ref.model_based import ConfidenceSet, inner_max, iterates, optimistic_reward
from pzrl_ref.spaces import Matrix, Vector
from theory_checks.checker.claim import Claim, Impact, Search, Sides, Verdict
from theory_checks.paper.model_based.controls import LESS_OPTIMISM, faulty_constants
from theory_checks.paper.model_based.hypotheses import AS_PRINTED, ON_THE_CUBE, on_the_cube
from theory_checks.paper.model_based.missing_C_p_exact import diameter_span_exceeds
from theory_checks.paper.model_based.searches import Known, Measure, on_steep_reward, on_two_levels
from theory_checks.paper.model_based.unclipped_bonus_exact import span_exceeds
from theory_checks.paper.model_based.versions import constants_of, in_both_versions, on_ripples
from theory_checks.paper.user_models import NEEDS_A_DENSITY
from theory_checks.strategies import tight

_ITERATES, _IMPROVEMENTS = 16, 100


def corrected_C_V(a: Assumptions, L_phi: float) -> float:
    """C_V′: C_V / 2 times the largest span of an unclipped r̃, which is 1 + (1 + L_φ) L_r / 2."""
    return (2 + (1 + L_phi) * a.L_r) * C_V(a, L_phi) / 4


def largest_span(confidence: ConfidenceSet, reward: Vector) -> float:
    """Of the first iterates, and in the limit. No iterate has more than twice the limit's span.

    The limit may be billions of steps away, so policy iteration finds it.
    """
    first = list(itertools.islice(iterates(confidence, reward), _ITERATES))
    values, early = first[-1], max(map(span, first))
    for _ in range(_IMPROVEMENTS):
        kernel, before = _best_kernel(confidence, values), values
        try:
            values = bias(kernel, reward)
        except MultichainError:  # only if `inner_max` is faulty
            return math.inf if span(gains(kernel, reward)) > 1e-9 * span(reward) else early
        if span(values - before) <= 1e-9 * span(values):
            return max(early, span(values))
    raise ConvergenceError(f"policy iteration did not settle in {_IMPROVEMENTS} steps")


def _best_kernel(confidence: ConfidenceSet, values: Vector) -> Matrix:
    """A row that is best for `values` gives the n best states all the mass it can, for each n."""
    rank = np.argsort(np.argsort(-values))
    best_sets = (rank <= np.arange(len(rank) - 1)[:, None]).astype(np.float64)
    masses = np.array([inner_max(confidence.p_hat, confidence.radii, v) for v in best_sets])
    rows = np.diff(masses.reshape(-1, len(confidence.radii)), axis=0, prepend=0, append=1)
    return np.maximum(rows.T, 0)[np.ix_(confidence.row_of, rank)]


def _span_within(known: Known, reward: Vector, bound: float) -> Sides:
    largest = largest_span(known.model.confidence, reward)
    return Sides(largest, bound, informative=span(reward) > 0, error=1e-6 * min(largest, bound))


def diameter_span(known: Known, published: bool = True) -> Sides:
    bound = C_V(constants_of(known, published), known.L_phi)
    return _span_within(known, known.model.grid.diameters, bound)


def index_span(known: Known, corrected: bool = False) -> Sides:
    reward = optimistic_reward(known.model.grid, known.reward, known.L_phi, known.k.L_r)
    factor = span(reward) / 2 if corrected else 1
    return _span_within(known, reward, factor * C_V(known.constants, known.L_phi))


def _on_traps(measure: Measure) -> Search[Any]:
    examples = (tight.RARE_HALF, tight.RIPPLED_CUBE, tight.STEEP_POLICY_IN_A_CUBE)
    controls = (*faulty_constants(measure, C_V), LESS_OPTIMISM[1])
    return on_two_levels(measure, 30, examples, controls, trapping=True)


DIAMETER_SPAN = Claim(
    id="A.10",
    kind="corollary",
    title="Span of the diameter iterates",
    statement="Every iterate of the diameter iteration has span at most C_V, at every time.",
    formula=r"\mathrm{sp}(\bar D^{\phi,t}_i)\leq C_{\bar V}",
    hypotheses=ON_THE_CUBE,
    code=(iterates, inner_max, C_V),
    uses=("A.7", "radius-bound.{version}"),
    gaps=(
        "The proof rests on Lemma A.7, which fails for steep rewards. Diameters have a "
        "span of at most 1/2, so the corrected lemma serves, given C_p in C_η.",
    ),
    searches=(_on_traps(diameter_span),),
    accounting=True,
    on_model=NEEDS_A_DENSITY,
    formal=on_the_cube("A_10", "diameter_iterates_span", "the_diameter_is_bounded"),
    recorded=Verdict.PROVED,
)

CLAIMS = (
    Claim(
        id="A.7",
        kind="lemma",
        title="Span of the index iterates",
        statement="Every iterate of the index iteration has span at most C_V, at every time.",
        formula=r"\mathrm{sp}(\bar V^{\phi,t}_i)\leq C_{\bar V}",
        hypotheses=AS_PRINTED,
        code=(iterates, optimistic_reward, C_V, m_bar, m_star),
        uses=("B.1", "B.6", "I.7", "radius-bound.published", "thin-cells"),
        gaps=(
            "Case 1 turns a hitting time into a span as if r̃ lay in [0, 1], but r̃ holds the "
            "bonus (1 + L_φ) L_r diam. The bound of case 2 has L_r without the factor 1 + L_φ.",
            "Case 1 gives the chain's hitting time the law of that of independent trials with the "
            "same marginals. The two differ when successive states are dependent.",
            "Case 1 needs a radius of at least C_η diam, where Section 3.2 gives at most; half of "
            "it holds. It also adds the time to reach the largest cell to the number of tries "
            "from there, though a failed try may leave the cell.",
            "Case 2 applies Lemma B.6, which is about one fixed kernel, to maximizing kernels that "
            "change from step to step. Its bound is not the one that Lemma B.6 gives.",
            "Case 2 puts each kernel of the set within one radius of the truth, where the event "
            "gives two, and m* steps of its bound give (1 − α) m*/(m* + 1), not (1 − α)/2.",
        ),
        searches=(on_steep_reward(index_span, tight.FIRST_UNEVEN_SPLIT, span_exceeds),),
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        cause="unclipped-bonus",
        consequence="The first iterate can break the bound once (1 + L_φ) L_r is in the hundreds "
        "and two cells differ in size. The lemma holds once the cells are small, and that is "
        "enough for Theorem 4.5, with the paper's own c_z.",
        accounting=True,
        on_model=NEEDS_A_DENSITY,
        correction=Claim(
            id="A.7.corrected",
            title="Span of the index iterates, in terms of the span of r̃",
            statement="The span is at most sp(r̃) C_V / 2. So the lemma holds once (1 + L_φ) L_r "
            "diam ≤ 1 in every cell, or if r̃ is clipped at 1; and always with "
            "C_V′ = (2 + (1 + L_φ) L_r) C_V / 4 in place of C_V.",
            formula=r"\mathrm{sp}(\bar V^{\phi,t}_i)\leq\mathrm{sp}(\tilde r)\,C_{\bar V}/2",
            hypotheses=ON_THE_CUBE,
            code=(iterates, inner_max, optimistic_reward, C_V),
            searches=(_on_traps(partial(index_span, corrected=True)),),
            formal=on_the_cube("A_7_corrected", "index_iterates_span", "the_index_is_bounded"),
            recorded=Verdict.PROVED,
        ),
    ),
    *in_both_versions(
        DIAMETER_SPAN,
        on_ripples(
            partial(diameter_span, published=False), tight.RIPPLED_SQUARE, diameter_span_exceeds
        ),
        "This C_V does not grow with C_p, but the radius does. A large one lets a kernel of the "
        "set stay in a small cell that the rest of the square is slow to reach. The counterexample "
        "has d_S = 2, a very long horizon and an improbable path. The published C_η mends the "
        "corollary.",
    ),
)
