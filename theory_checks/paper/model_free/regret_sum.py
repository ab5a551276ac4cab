"""The three links of the chain that bounds term (a) in the proof of Theorem 4.2."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from hypothesis import strategies as st

from pzrl_ref import constants
from pzrl_ref.regret import plays_by_policy
from pzrl_ref.zooming import Zooming
from theory_checks.checker.application import Units
from theory_checks.checker.claim import Claim, Control, Formal, Impact, Search, Sides, Verdict
from theory_checks.paper.exact.regret_sum import rounding_certificate
from theory_checks.paper.model_free import regret_sum_exact as exact
from theory_checks.paper.model_free.bounds import ZoomingConstants, suboptimality_bound
from theory_checks.paper.model_free.conditional import (
    GOOD_RUN,
    LEAST_INDEX,
    as_written,
    corrected,
    on_any_path,
    on_runs,
)
from theory_checks.paper.model_free.good_events import (
    ASSUMPTIONS,
    COVERS,
    ON_WIDER_EVENT,
    PAPER_EVENT,
)
from theory_checks.paper.model_free.runs import Run
from theory_checks.paper.model_free.trial_instances import (
    STAIRS,
    terrace_trials,
    terraces,
    unlucky_optimum,
)
from theory_checks.paper.user_models import HAS_NO_MDP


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

    def against_rate(self, factor: float) -> Sides:
        """The third link, with this multiple of w on its right side."""
        rate = math.pow(self.horizon, 1 - 1 / self.d_eff)
        twice_the_last = 2 * self._term(self.levels) + self.horizon / math.exp2(self.levels)
        return _sides(twice_the_last, (factor * self.weight + 1) * rate)


def _sides(left: float, right: float, informative: bool = True) -> Sides:
    return Sides(left, right, informative, error=1e-12 * right)


def first_link(run: Run) -> Sides:
    problem, k = run.problem, run.problem.k
    allowed = suboptimality_bound(ZoomingConstants.of(problem), k)
    return _sides(run.suboptimality, allowed, allowed < k.horizon * float(problem.gaps.max()))


_SUMMED = corrected(
    first_link,
    terrace_trials(("0", "1/2", "1", "2"), widest=3),
    (
        terraces({Fraction(1, 2**14): 1}, 2**36),
        STAIRS,
        terraces({Fraction(1, 2**20): 1}, 2**24, d_z=2),
        unlucky_optimum(2**28),
    ),
    on_any_path(first_link),
    LEAST_INDEX,
    Control("c_k = 0", using={constants.c_k_f: lambda *_: 0}),
)
_CHAINS = st.builds(
    Chain,
    horizon=st.builds(lambda n, extra: 2**n + extra, st.integers(1, 40), st.integers(0, 1)),
    d_z=st.integers(0, 8).map(lambda halves: Fraction(halves, 2)),
    weight=st.sampled_from([1, 100, 10_000]),
)


_ROUNDED_UP = Chain(horizon=9, d_z=Fraction(1), weight=100)
LAST_LINK = Search(
    name="horizons and dimensions",
    measure=lambda chain: chain.against_rate(4),
    examples=(_ROUNDED_UP,),
    certify=lambda chain: rounding_certificate(chain.horizon, chain.d_z + 2, chain.weight),
)
_WITH_CEILING = replace(
    LAST_LINK,
    strategy=_CHAINS,
    measure=lambda chain: chain.against_rate(2**chain.d_eff),
    cases=30,
    certify=None,
    controls=(Control("the factor is 4 whatever d_z is", LAST_LINK.measure),),
)

_NAMES = "w = c_z1 2^(c_k) ≥ 0, I = i^(f) = ⌈log₂ T / (d_z + 2)⌉, T ≥ 1 and d_z ≥ 0"
_FIRST = r"\sum_t \Delta_\Phi(\phi_t) \leq w \sum_{i=1}^{I} 2^{i(d_z + 1)} + 2^{-I}\, T"
_LAST = r"2w\, 2^{I(d_z + 1)} + 2^{-I}\, T \leq (%s w + 1)\, T^{\frac{d_z + 1}{d_z + 2}}"
_RUN_CODE = (Zooming, plays_by_policy, constants.c_k_f, constants.gap_levels)
_ALGEBRA_CODE = (constants.gap_levels, constants.d_eff_f)

CLAIMS = (
    Claim(
        id="regret-sum-mf.1",
        place="proof of 4.2",
        title="Term (a), summed over the levels",
        statement=(
            "Term (a) of PZRL-MF's regret is at most w 2^(i (d_z + 1)) for each level i ≤ I, plus "
            "2^(−I) for each step."
        ),
        formula=_FIRST,
        hypotheses=(ASSUMPTIONS, PAPER_EVENT, _NAMES),
        code=_RUN_CODE,
        uses=("E.3",),
        searches=as_written(first_link, exact.first_link, unlucky_optimum(2**28)),
        on_model=on_runs(first_link, Units.DIFFERENCE, wider=False),
        cause="narrow-good-event",
        gaps=("The proof charges 2^(−i) for a play in level i, where gaps reach 2 · 2^(−i).",),
        recorded=Verdict.REFUTED,
        impact=Impact.HYPOTHESIS,
        consequence=(
            "This is the erratum of E.3.2 once more: G^(MF) lets the optimal policy be unlucky, "
            "and term (a) is then linear in T. On the wider event the link holds as it stands."
        ),
        accounting=True,
        correction=Claim(
            id="regret-sum-mf.1.corrected",
            title="Term (a), summed over the levels, on the wider event",
            statement=("The same bound holds on the wider event."),
            formula=_FIRST,
            hypotheses=(*ON_WIDER_EVENT, COVERS, _NAMES),
            searches=_SUMMED,
            on_model=on_runs(first_link, Units.DIFFERENCE, wider=True),
            formal=Formal(
                statement="model_free.Statements.first_link",
                theorem="model_free.Levels.term_a_bounded",
                instance=GOOD_RUN,
            ),
            recorded=Verdict.PROVED,
        ),
    ),
    Claim(
        id="regret-sum-mf.2",
        place="proof of 4.2",
        title="The sum over levels is at most twice its last term",
        statement="The sum of 2^(i (d_z + 1)) over i ≤ I is at most twice its last term.",
        formula=r"\sum_{i=1}^{I} 2^{i(d_z + 1)} \leq 2 \cdot 2^{I(d_z + 1)}",
        hypotheses=(_NAMES,),
        former_code=(*_ALGEBRA_CODE, constants.d_eff_b),
        recorded=Verdict.PROVED,
        accounting=True,
        on_model=HAS_NO_MDP,
        formal=Formal(
            statement="model_free.Statements.second_link",
            theorem="model_free.Accounts.geometric_levels",
            instance="model_free.OnTwoPolicies.the_last_level_dominates",
        ),
    ),
    Claim(
        id="regret-sum-mf.3",
        place="proof of 4.2",
        title="From the last level to a power of T",
        statement="Putting in the value of I gives at most (4w + 1) T^((d_z + 1) / (d_z + 2)).",
        formula=_LAST % "4",
        hypotheses=(_NAMES,),
        code=_ALGEBRA_CODE,
        searches=(LAST_LINK,),
        cause="slips",
        recorded=Verdict.REFUTED,
        impact=Impact.NONE,
        consequence=(
            "The last inequality of the bound on term (a) forgets that the number of levels is "
            "rounded up. That costs up to 2^(d_z + 1), where it allows 2. Write w for c_z1 "
            "2^(c_k). For any d_z > 0 and large w it fails just above each large power of 2^(d_z "
            "+ 2). Levels that start from γ = T^(−1/(d_z + 2)) need no ceiling and give 2w + 1, "
            "so Theorem 4.2 loses nothing."
        ),
        accounting=True,
        on_model=HAS_NO_MDP,
        correction=Claim(
            id="regret-sum-mf.3.corrected",
            title="From the last level to a power of T, allowing for the ceiling",
            statement="With 2^(d_z + 2) in place of 4 it holds, as 2^I < 2 T^(1/(d_z + 2)).",
            formula=_LAST % "2^{d_z + 2}",
            hypotheses=(_NAMES,),
            searches=(_WITH_CEILING,),
            recorded=Verdict.PROVED,
            formal=Formal(
                statement="model_free.Statements.third_link",
                theorem="model_free.Accounts.rounded_levels",
                instance="model_free.OnTwoPolicies.the_last_level_dominates",
            ),
        ),
    ),
)
