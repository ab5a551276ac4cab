"""The three links of the chain that bounds term (a) in the proof of Theorem 4.2."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from hypothesis import strategies as st

from pzrl_ref import constants
from pzrl_ref.regret import plays_by_policy
from pzrl_ref.zooming import Zooming
from theory_checks.checker.claim import Claim, Impact, Search, Sides, Verdict
from theory_checks.paper.exact.regret_sum import (
    geometric_sum_proof,
    rounding_certificate,
    rounding_proof,
)
from theory_checks.paper.model_free import errata_exact as errata
from theory_checks.paper.model_free.bounds import ZoomingConstants, plays_factor
from theory_checks.paper.model_free.conditional import as_written, corrected
from theory_checks.paper.model_free.good_events import (
    ASSUMPTIONS,
    PAPER_EVENT,
    TWO_STATES,
    WIDER_EVENT,
)
from theory_checks.paper.model_free.runs import Run
from theory_checks.paper.model_free.trial_instances import plateau_trials, unlucky_optimum


@dataclass(frozen=True)
class Chain:
    """The chain's numbers; `weight` is w = c_z1 2^(c_k)."""

    horizon: int
    d_z: Fraction
    weight: float

    @property
    def d_eff(self) -> float:
        return constants.d_eff_f(float(self.d_z))

    @property
    def levels(self) -> int:
        return constants.gap_levels(self.horizon, self.d_eff)

    def _term(self, level: int) -> float:
        return self.weight * math.exp2(level * (self.d_eff - 1))

    @property
    def summed(self) -> float:
        rest = self.horizon / math.exp2(self.levels)
        return math.fsum(map(self._term, range(1, self.levels + 1))) + rest

    @property
    def twice_the_last(self) -> float:
        return 2 * self._term(self.levels) + self.horizon / math.exp2(self.levels)

    def against_last_term(self) -> Sides:
        """The second link."""
        return _sides(self.summed, self.twice_the_last)

    def against_rate(self, factor: float) -> Sides:
        """The third link, with this multiple of w on its right side."""
        rate = math.pow(self.horizon, 1 - 1 / self.d_eff)
        return _sides(self.twice_the_last, (factor * self.weight + 1) * rate)


def _sides(left: float, right: float, informative: bool = True) -> Sides:
    return Sides(left, right, informative, error=1e-12 * right)


def first_link(run: Run) -> Sides:
    k = run.problem.k
    weight = ZoomingConstants.of(run.problem).c_z1 * plays_factor(k)
    bound = Chain(k.horizon, Fraction(0), weight).summed
    return _sides(
        run.suboptimality, bound, informative=bound < k.horizon * float(run.problem.gaps.max())
    )


_CHAINS = st.builds(
    Chain,
    horizon=st.builds(lambda n, extra: 2**n + extra, st.integers(1, 40), st.integers(0, 1)),
    d_z=st.integers(0, 8).map(lambda halves: Fraction(halves, 2)),
    weight=st.sampled_from([1, 100, 10_000]),
)


def _last_link(factor: Callable[[float], float]) -> Search[Chain]:
    """`factor` gives the multiple of w on the right side, from d_eff."""
    return Search(
        name="horizons and dimensions",
        strategy=_CHAINS,
        measure=lambda chain: chain.against_rate(factor(chain.d_eff)),
        examples=(Chain(horizon=9, d_z=Fraction(1), weight=100),),
        certify=lambda chain: rounding_certificate(chain.horizon, chain.d_z + 2, chain.weight),
    )


_RUNS = [
    as_written(
        "real runs, drawn an episode at a time",
        plateau_trials((38, 44)),
        first_link,
        errata.first_link,
        unlucky_optimum(2**28),
        cases=60,
    )
]

_NAMES = "w = c_z1 2^(c_k), I = i^(f) = ⌈log₂ T / (d_z + 2)⌉ and d_z ≥ 0"
_FIRST = r"\sum_t \Delta_\Phi(\phi_t) \leq w \sum_{i=1}^{I} 2^{i(d_z + 1)} + 2^{-I}\, T"
_LAST = r"2w\, 2^{I(d_z + 1)} + 2^{-I}\, T \leq (%s w + 1)\, T^{\frac{d_z + 1}{d_z + 2}}"
_RUN_CODE = (Zooming, plays_by_policy, constants.c_k_f, constants.gap_levels)
_ALGEBRA_CODE = (constants.gap_levels, constants.d_eff_f)

CLAIMS = (
    Claim(
        id="regret-sum-mf.1",
        title="Term (a), summed over the levels",
        statement=(
            "Term (a) of PZRL-MF's regret is at most w 2^(i (d_z + 1)) for each level i ≤ I, plus "
            "2^(−I) for each step."
        ),
        formula=_FIRST,
        hypotheses=(ASSUMPTIONS, PAPER_EVENT, _NAMES),
        code=_RUN_CODE,
        uses=("E.3",),
        searches=tuple(_RUNS),
        gaps=("The proof charges 2^(−i) for a play in level i, where gaps reach 2 · 2^(−i).",),
        recorded=Verdict.REFUTED,
        impact=Impact.HYPOTHESIS,
        consequence=(
            "This is the erratum of E.3.2 once more: G^(MF) lets the optimal policy be unlucky, "
            "and term (a) is then linear in T. On the wider event the link holds as it stands."
        ),
        correction=Claim(
            id="regret-sum-mf.1.corrected",
            title="Term (a), summed over the levels, on the wider event",
            statement=(
                "The same bound holds on the wider event. By the corrected E.3.2, a policy with "
                "the gap Δ > 2^(−i) costs at most 2^(c_k) / Δ < 2^(c_k) 2^i in all, and by the "
                "corrected E.3.1 its level has at most c_z1 2^(i d_z) active policies."
            ),
            formula=_FIRST,
            hypotheses=(ASSUMPTIONS, TWO_STATES, WIDER_EVENT, _NAMES),
            code=_RUN_CODE,
            searches=tuple(corrected(_RUNS, first_link)),
        ),
    ),
    Claim(
        id="regret-sum-mf.2",
        title="The sum over levels is at most twice its last term",
        statement="The sum of 2^(i (d_z + 1)) over i ≤ I is at most twice its last term. Sympy "
        "checks the base and the step of an induction on I.",
        formula=r"\sum_{i=1}^{I} 2^{i(d_z + 1)} \leq 2 \cdot 2^{I(d_z + 1)}",
        hypotheses=(_NAMES,),
        code=_ALGEBRA_CODE,
        searches=(
            Search(
                name="horizons and dimensions",
                strategy=_CHAINS,
                measure=Chain.against_last_term,
            ),
        ),
        proof=geometric_sum_proof,
        recorded=Verdict.PROVED,
    ),
    Claim(
        id="regret-sum-mf.3",
        title="From the last level to a power of T",
        statement="Putting in the value of I gives at most (4w + 1) T^((d_z + 1) / (d_z + 2)).",
        formula=_LAST % "4",
        hypotheses=(_NAMES,),
        code=_ALGEBRA_CODE,
        searches=(_last_link(lambda d_eff: 4),),
        recorded=Verdict.REFUTED,
        impact=Impact.NONE,
        consequence=(
            "The ceiling in I costs up to 2^(d_z + 1), and the link allows 2. For any d_z > 0 and "
            "large w it fails just above each large power of 2^(d_z + 2). Stopping the sum at "
            "level I − 1 gives 2w + 2 ≤ 4w + 1 for w ≥ 1/2, so this link costs Theorem 4.2 nothing."
        ),
        correction=Claim(
            id="regret-sum-mf.3.corrected",
            title="From the last level to a power of T, allowing for the ceiling",
            statement="With 2^(d_z + 2) in place of 4 it holds, as 2^I < 2 T^(1/(d_z + 2)).",
            formula=_LAST % "2^{d_z + 2}",
            hypotheses=(_NAMES,),
            code=_ALGEBRA_CODE,
            searches=(replace(_last_link(math.exp2), certify=None),),
            proof=rounding_proof,
            recorded=Verdict.PROVED,
        ),
    ),
)
