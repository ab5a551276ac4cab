"""Lemma A.7 and Corollary A.10: the spans of the iterates."""

import itertools
from typing import Any

from pzrl_ref.constants import C_V, Assumptions, m_bar, m_star
from pzrl_ref.markov import span
from pzrl_ref.model_based import Cell, ConfidenceSet, iterates, optimistic_reward
from pzrl_ref.spaces import Vector
from theory_checks.checker.claim import Claim, Impact, Search, Sides, Verdict
from theory_checks.paper.model_based.searches import (
    ASSUMPTIONS,
    CLIPPING,
    GOOD_EVENT,
    PUBLISHED_C_ETA,
    memoryless_state,
    on_memoryless_states,
    on_runs,
    on_states,
    steep_states,
)
from theory_checks.paper.model_based.spans_exact import span_exceeds
from theory_checks.strategies.model_based_runs import UNIFORM
from theory_checks.strategies.snapshots import Snapshot, constructed_states

_MAX_ITERATIONS = 1000
_SETTLED = 1e-11

FIRST_UNEVEN_SPLIT = memoryless_state(UNIFORM, 400.0, Cell(1, (0,)), Cell(2, (2,)), Cell(2, (3,)))


def corrected_C_V(a: Assumptions, L_phi: float) -> float:
    """C_V / 2 times the largest span that r̃ can have, which is 1 + (1 + L_φ) L_r / 2."""
    return (2 + (1 + L_phi) * a.L_r) * C_V(a, L_phi) / 4


def spans_within(confidence: ConfidenceSet, reward: Vector, bound: float) -> Sides:
    """The largest span of an iterate, followed until it could have passed the bound.

    sp(V_i) ≤ i sp(reward), so that takes bound / sp(reward) steps. Each step adds at most the span
    of the last V_(i+1) − V_i; once that has settled, the remaining steps are left to `error`.
    """
    if span(reward) == 0:
        return Sides(0.0, bound, informative=False)
    largest, steps = 0.0, bound / span(reward) + 1
    pairs = itertools.islice(itertools.pairwise(iterates(confidence, reward)), _MAX_ITERATIONS)
    for values, following in pairs:
        largest, drift = max(largest, span(following)), span(following - values)
        if drift <= _SETTLED * reward.max():
            return Sides(largest, bound, error=1e-9 + steps * drift)
    return Sides(largest, bound, informative=steps <= _MAX_ITERATIONS)


def diameter_span(snapshot: Snapshot) -> Sides:
    bound = C_V(snapshot.mixture.constants, snapshot.policy.lipschitz)
    return spans_within(snapshot.model.confidence, snapshot.model.grid.diameters, bound)


def _index_searches(corrected: bool) -> tuple[Search[Any], ...]:
    def measure(snapshot: Snapshot) -> Sides:
        constant = corrected_C_V if corrected else C_V
        bound = constant(snapshot.mixture.constants, snapshot.policy.lipschitz)
        return spans_within(snapshot.model.confidence, snapshot.optimistic_reward, bound)

    return (
        on_memoryless_states(measure, FIRST_UNEVEN_SPLIT, span_exceeds),
        on_states(measure, steep_states(), cases=50, examples=(FIRST_UNEVEN_SPLIT,)),
        on_runs(measure),
    )


CLAIMS = (
    Claim(
        id="A.7",
        title="Span of the index iterates",
        statement="Every iterate of the index iteration has span at most C_V, at every time.",
        formula=r"\mathrm{sp}(\bar V^{\phi,t}_i)\leq C_{\bar V}",
        hypotheses=(ASSUMPTIONS, GOOD_EVENT, PUBLISHED_C_ETA),
        code=(iterates, optimistic_reward, C_V, m_bar, m_star),
        uses=("B.1", "B.6", "I.7", "radius-bound.published"),
        gaps=(
            "Case 1 turns a hitting time into a span as if r̃ lay in [0, 1], but r̃ holds the bonus "
            "(1 + L_φ) L_r diam. The bound of case 2 has L_r without the factor 1 + L_φ.",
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
        searches=_index_searches(corrected=False),
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        consequence="The first iterate can break the bound once (1 + L_φ) L_r is in the hundreds "
        "and two cells differ in size. The reward a^400 gives the counterexample with its least "
        f"L_r; the chance of G^(Model) is bounded in prose. {CLIPPING} Without clipping, C_ub and "
        "c_z grow by a constant factor. Corollary A.10 and A.11.published are unchanged, and the "
        "exponent of T keeps its form, with d_z taken at the larger c_z.",
        correction=Claim(
            id="A.7.corrected",
            title="Span of the index iterates, scaled by the span of the reward",
            statement="The span is at most sp(r̃) C_V / 2, so at most C_V′ = (2 + (1 + L_φ) L_r) "
            "C_V / 4. Let h be the extended MDP's bias, P the true kernel and b = max θh − Ph ≥ 0. "
            "The stationary mean of b + r̃ − min r̃ is at most sp(r̃), and P's density is at most "
            "M = d_S C_η / (2κ′) times the stationary one; so sp(Ph) ≤ M m* sp(r̃) / (1 − α) by "
            "Lemma B.1. Where C_η diam ≤ 1/2, b ≤ sp(h) / 2. Any larger cell has mass at least "
            "κ′ (2C_η)^(−d_S), and on it b ≤ sp(Ph) + sp(r̃) / mass. Together, "
            "sp(h) ≤ sp(r̃) C_V / 4; and no iterate's span exceeds 2 sp(h).",
            formula=r"\mathrm{sp}(\bar V^{\phi,t}_i)\leq C'_{\bar V}"
            r"=\frac{2+(1+L_\phi)L_r}{4}\,C_{\bar V}",
            hypotheses=(ASSUMPTIONS, GOOD_EVENT, PUBLISHED_C_ETA),
            code=(iterates, optimistic_reward, C_V),
            uses=("A.4", "B.1", "I.6"),
            searches=_index_searches(corrected=True),
        ),
    ),
    Claim(
        id="A.10",
        title="Span of the diameter iterates",
        statement="Every iterate of the diameter iteration has span at most C_V, at every time.",
        formula=r"\mathrm{sp}(\bar D^{\phi,t}_i)\leq C_{\bar V}",
        hypotheses=(ASSUMPTIONS, GOOD_EVENT, PUBLISHED_C_ETA),
        code=(iterates, C_V),
        uses=("A.7",),
        gaps=(
            "The proof rests on Lemma A.7, which fails for steep rewards. Diameters have a span of "
            "at most 1/2, so the argument of the corrected lemma gives the corollary as stated.",
        ),
        searches=(
            on_states(diameter_span, constructed_states(min_level=2), cases=60),
            on_runs(diameter_span),
        ),
    ),
)
