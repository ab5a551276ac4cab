"""Lemma A.8: optimism costs a multiple of the diameter."""

import itertools
from dataclasses import replace
from fractions import Fraction
from typing import Any

from hypothesis import strategies as st

from pzrl_ref.constants import C_V, Assumptions, C_eta, C_ub
from pzrl_ref.model_based import (
    Cell,
    exact_diameter,
    index,
)
from theory_checks.checker.claim import Claim, Impact, Search, Sides, Verdict
from theory_checks.checker.horizon import describe_horizon, first_horizon
from theory_checks.paper.model_based.concentration import SUFFICIENT_C_D
from theory_checks.paper.model_based.searches import (
    ASSUMPTIONS,
    CLIPPING,
    GOOD_EVENT,
    PUBLISHED_C_ETA,
    memoryless_state,
    on_memoryless_states,
    on_runs,
    on_snapshots,
    on_states,
    steep_states,
)
from theory_checks.paper.model_based.spans import corrected_C_V
from theory_checks.paper.model_based.spans_exact import index_exceeds
from theory_checks.strategies.mixtures import CertifiedMixture, mixture_mdps
from theory_checks.strategies.model_based_runs import SKEWED
from theory_checks.strategies.partitions import ActivationRule
from theory_checks.strategies.snapshots import TOLERANCE, Snapshot, constructed_states

ERROR = 2 * TOLERANCE
FRIENDLIEST = Assumptions(L_r=1, L_p=0, C=2, alpha=0.001, C_p=0, kappa_prime=1, d_S=1)
_HYPOTHESES = (ASSUMPTIONS, GOOD_EVENT, PUBLISHED_C_ETA)

NEGLECTED_HALF = memoryless_state(
    SKEWED, 1e6, Cell(1, (0,)), Cell(2, (2,)), Cell(3, (6,)), Cell(3, (7,))
)


def corrected_C_ub(a: Assumptions, L_phi: float) -> float:
    """C_ub, with the corrected C_V in place of the paper's."""
    change = corrected_C_V(a, L_phi) - C_V(a, L_phi)
    return C_ub(a, L_phi) + C_eta(L_phi, a.L_p, a.C_p) * change / 2


def index_excess(snapshot: Snapshot, factor: float) -> Sides:
    """Index − J − L_J diam ≤ factor × diam. No optimistic gain is above the largest r̃."""
    policy, k, diameter = snapshot.policy, snapshot.k, snapshot.diameter
    gain, bound = snapshot.mixture.mdp.gain(policy), factor * diameter
    value = index(snapshot.model, snapshot.reward, diameter, policy.lipschitz, k)
    informative = bool(gain + bound < snapshot.optimistic_reward.max())
    return Sides(value - gain - k.L_J * diameter, bound, informative, ERROR + 1e-12 * value)


@st.composite
def _gentle_mixtures(draw: st.DrawFn) -> CertifiedMixture:
    """Nearly uniform kernels and constant policies, whose C_ub is so small that level 8 will do."""
    drawn = draw(mixture_mdps([1], max_policies=1, contrasts=[Fraction(1, 50)]))
    rewards = draw(st.sampled_from([((0,), (1,)), ((1,), (0,)), ((0,), (0,), (1,))]))
    return replace(drawn, rewards=rewards, parameters=(drawn.parameters[0][:1],))


def _index_searches(corrected: bool) -> tuple[Search[Any], ...]:
    def measure(snapshot: Snapshot) -> Sides:
        constant = corrected_C_ub if corrected else C_ub
        factor = constant(snapshot.mixture.constants, snapshot.policy.lipschitz)
        return index_excess(snapshot, factor)

    fine_states = constructed_states(_gentle_mixtures(), min_level=8, max_level=8)
    return (
        on_memoryless_states(measure, NEGLECTED_HALF, index_exceeds),
        on_states(measure, steep_states(), cases=15, examples=(NEGLECTED_HALF,)),
        on_snapshots("constructed states of 256 cells", fine_states, measure, cases=28),
        on_runs(measure),
    )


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
        searches=_index_searches(corrected=False),
        evidence=index_horizon,
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        consequence="The lemma inherits the failure of Lemma A.7: a kernel of the set can stay in "
        "a rarely visited coarse cell and collect its bonus. The counterexample needs the L_r of "
        "the reward a^1000000, both its sides are far above 1, and its path is argued in prose. "
        f"{CLIPPING} Without clipping, C_ub grows by a constant factor, and the exponent of T "
        "keeps its form.",
        correction=Claim(
            id="A.8.corrected",
            title="Upper bound on the model-based index, with the corrected span",
            statement="The bound holds with C_V′ of the corrected Lemma A.7 in place of C_V. The "
            "extended MDP's bias has span at most C_V′ / 2. A kernel of the set is within "
            "2C_η diam of the true row, so by Lemma I.6 it adds at most C_η C_V′ diam / 2 to the "
            "next value; and r̃ exceeds r by at most 2(1 + L_φ) L_r diam. Average both under the "
            "true stationary law.",
            formula=r"\mathrm{Index}^{(b)}_t\leq J+\left(\frac{C_\eta C'_{\bar V}}{2}"
            r"+2(1+L_\phi)L_r+L_J\right)\mathrm{diam}^{(b)}_t",
            hypotheses=_HYPOTHESES,
            code=(index, exact_diameter, C_ub),
            uses=("A.4", "I.6"),
            searches=_index_searches(corrected=True),
        ),
    ),
)
