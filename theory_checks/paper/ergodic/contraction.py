"""Lemmas B.1 and B.2: what uniform ergodicity says about the m-step kernel."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.constants import m_star
from pzrl_ref.markov import distance_to_stationarity, dobrushin, total_variation
from pzrl_ref.spaces import Matrix, Vector
from theory_checks.checker.application import Application
from theory_checks.checker.claim import Claim, Control, Formal, Search, Sides, Verdict
from theory_checks.paper.ergodic.controls import M_STAR_IS_1, M_STAR_LESS_1, without_factor
from theory_checks.paper.ergodic.solved import law_of
from theory_checks.paper.user_models import Given
from theory_checks.strategies.chains import (
    ErgodicChain,
    distributions,
    ergodic_chains,
    stochastic_matrices,
)
from theory_checks.strategies.tight import LADDER, LAZY_COIN

ERGODICITY = "Assumption 2.2, with constants C and α, on any state space"
NEEDS_C = (
    "C ≥ 1, which the paper lacks. Any two states force it. With one state the statement is false "
    "without it (see the evidence), unless m* is read as at least 1, as Coq and the code read it."
)
_CLIPPED = "m* is read as at least 1. That matters only with one state, where the left side is 0."

_LEAST_CONTRACTION = 1e-3
_NEGLIGIBLE_TAIL = 1e-7
_MAX_ENTRIES = 2**22


def _rounding(steps: int) -> float:
    """Bounds the error in a row of a power of a matrix whose rows sum to 1 within 1e-12."""
    return 1e-9 + 2e-12 * steps


def contraction(chain: ErgodicChain) -> Sides:
    """Rows never move apart, so i = m* is the worst of all i ≥ m*."""
    m = m_star(chain.C, chain.alpha)
    widest = 2 * dobrushin(np.linalg.matrix_power(chain.P, m))
    return Sides(widest, 2 * chain.alpha, informative=len(chain.P) > 1, error=_rounding(m))


@dataclass(frozen=True, eq=False)
class Contracting:
    """A chain, the step count m of the hypothesis, and the time t of the conclusion."""

    P: Matrix
    m: int
    t: int


@st.composite
def _contracting(draw: st.DrawFn) -> Contracting:
    P, m = draw(stochastic_matrices(draw(st.integers(2, 4)))), draw(st.integers(1, 8))
    return Contracting(P, m, m + draw(st.integers(1, 2 * m)))


def _decay(rate: float, m: int, t: int) -> float:
    """C α^t, with C = 2/α′ and α = α′^(1/m)."""
    return float(2 / rate * rate ** (t / m))


def converse(case: Contracting, decay: Callable[[float, int, int], float] = _decay) -> Sides | None:
    """α′ is the least that the hypothesis allows, but not 0."""
    rate = max(_LEAST_CONTRACTION, dobrushin(np.linalg.matrix_power(case.P, case.m)))
    if rate > 1 - _rounding(case.m):
        return None
    bound = decay(rate, case.m, case.t)
    distance = distance_to_stationarity(case.P, case.t)
    return Sides(distance, bound, bound < 2 and len(case.P) > 1, _rounding(case.t))


@dataclass(frozen=True, eq=False)
class TwoStarts:
    """A chain, and the initial laws of two copies of it."""

    chain: ErgodicChain
    first: Vector
    second: Vector


@st.composite
def _two_starts(draw: st.DrawFn) -> TwoStarts:
    chain = draw(ergodic_chains())
    laws = st.lists(distributions(len(chain.P)), min_size=2, max_size=2, unique_by=tuple)
    return TwoStarts(chain, *draw(laws))


def summed_distances(case: TwoStarts) -> Sides | None:
    """Sums N terms, doubling N until δ(P^N) is negligible; None if memory does not allow that.

    Each further block of N terms is at most δ(P^N) times the one before it.
    """
    chain, leap = case.chain, case.chain.P
    laws = np.stack([case.first[None], case.second[None]])
    while np.ptp(leap, axis=0).sum() > _NEGLIGIBLE_TAIL:
        if laws.size > _MAX_ENTRIES:
            return None
        laws, leap = np.concatenate([laws, laws @ leap], axis=1), leap @ leap
    total, initial = total_variation(laws[0], laws[1]), total_variation(case.first, case.second)
    bound = m_star(chain.C, chain.alpha) / (1 - chain.alpha) * initial
    return Sides(total, bound, informative=initial > 0, error=1e-9 + _NEGLIGIBLE_TAIL * total)


def _at_m_star(chain: ErgodicChain) -> Sides | None:
    """With m = m*, at the last time before the third block of m steps ends."""
    m = m_star(chain.C, chain.alpha)
    return converse(Contracting(chain.P, m, 3 * m - 1))


def _from_rarest_and_commonest(chain: ErgodicChain) -> Sides | None:
    starts = np.eye(len(chain.P))[law_of(chain).argsort()[[0, -1]]]
    return summed_distances(TwoStarts(chain, *starts))


CLAIMS = (
    Claim(
        id="B.1.i",
        kind="lemma",
        title="Contraction after m* steps",
        statement="From m* = ⌈log_(1/α) C⌉ + 1 steps on, the laws of the state from any two "
        "starts are within 2α in total variation.",
        formula=r"\|p_\phi^{(i)}(s,\cdot)-p_\phi^{(i)}(s',\cdot)\|_{TV}\leq 2\alpha,"
        r"\quad i\geq m^*",
        hypotheses=(ERGODICITY, _CLIPPED),
        code=(m_star, dobrushin),
        searches=(
            Search(
                name="ergodic chains",
                strategy=ergodic_chains(),
                measure=contraction,
                cases=22,
                examples=(LAZY_COIN, LADDER),
                controls=(M_STAR_IS_1, M_STAR_LESS_1),
            ),
        ),
        on_model=Application(Given.CHAINS),
        formal=Formal(
            statement="ergodic.Statements.B_1_i",
            theorem="ergodic.Contraction.contraction",
            instance="ergodic.Instances.two_steps_contract",
        ),
        recorded=Verdict.PROVED,
    ),
    Claim(
        id="B.1.ii",
        kind="lemma",
        title="Contraction gives uniform ergodicity",
        statement="If after m steps the laws from any two starts are within 2α′, then Assumption "
        "2.2 holds with C = 2/α′ and α = α′^(1/m).",
        formula=r"\|\mu^{(t)}_{\phi,p,s}-\mu^{(\infty)}_{\phi,p}\|_{TV}\leq"
        r"\frac{2}{\alpha'}\,(\alpha')^{t/m}",
        hypotheses=(
            "Any two rows of the m-step kernel are within 2α′, for some m ≥ 1",
            "0 < α′ < 1, which the paper lacks. Otherwise 2/α′ and α′^(1/m) are no constants of "
            "Assumption 2.2, and the statement has no meaning.",
        ),
        code=(distance_to_stationarity, dobrushin),
        uses=("I.6",),
        gaps=(
            "The proof takes the stationary law as given. Its existence follows from the same "
            "contraction, by Banach's fixed-point theorem.",
        ),
        searches=(
            Search(
                name="stochastic matrices",
                strategy=_contracting(),
                measure=converse,
                cases=30,
                examples=(Contracting(LADDER.P, 5, 4),),
                controls=(
                    Control(
                        "C = 2, not 2/α′", partial(converse, decay=lambda a, m, t: 2 * a ** (t / m))
                    ),
                    Control(
                        "α = α′, not α′^(1/m)",
                        partial(converse, decay=lambda a, m, t: 2 / a * a**t),
                    ),
                ),
            ),
        ),
        on_model=Application(Given.CHAINS, measure=_at_m_star),
        formal=Formal(
            statement="ergodic.Statements.B_1_ii",
            theorem="ergodic.Converse.contraction_gives_ergodicity",
            instance="ergodic.Instances.one_contracting_step_suffices",
        ),
        recorded=Verdict.PROVED,
    ),
    Claim(
        id="B.2",
        kind="lemma",
        title="Summed distance between two copies of a chain",
        statement="The total variation distances between two copies of a policy's chain, summed "
        "over all times, come to at most m*/(1 − α) times the distance between their initial laws.",
        formula=r"\sum_{i\geq 0}\|\mu_1^{(i)}-\mu_2^{(i)}\|_{TV}\leq"
        r"\frac{m^*}{1-\alpha}\,\|\mu_1^{(0)}-\mu_2^{(0)}\|_{TV}",
        hypotheses=(ERGODICITY, _CLIPPED),
        code=(m_star, total_variation),
        uses=("B.1", "I.6"),
        searches=(
            Search(
                name="ergodic chains",
                strategy=_two_starts(),
                measure=summed_distances,
                cases=22,
                examples=(TwoStarts(LAZY_COIN, *np.eye(2)), TwoStarts(LADDER, *np.eye(6)[[0, 5]])),
                controls=(
                    M_STAR_IS_1,
                    M_STAR_LESS_1,
                    without_factor(
                        "1/(1 − α)", summed_distances, lambda case: 1 / (1 - case.chain.alpha)
                    ),
                ),
            ),
        ),
        on_model=Application(Given.CHAINS, measure=_from_rarest_and_commonest),
        formal=Formal(
            statement="ergodic.Statements.B_2",
            theorem="ergodic.Contraction.summed_distances",
            instance="ergodic.Instances.two_copies_meet",
        ),
        recorded=Verdict.PROVED,
    ),
)
