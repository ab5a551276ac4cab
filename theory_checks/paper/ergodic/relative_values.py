"""The series for the relative value function, and Lemmas B.4 and B.6 on spans."""

from collections.abc import Callable
from functools import partial

import numpy as np

from pzrl_ref.constants import m_star
from pzrl_ref.markov import bias, evaluation_iterates, gain, span, stationary
from pzrl_ref.spaces import Vector
from theory_checks.checker.application import Application, Units
from theory_checks.checker.claim import Claim, Control, Formal, Impact, Search, Sides, Verdict
from theory_checks.checker.derivation import Certificate
from theory_checks.paper.ergodic import relative_values_exact as exact
from theory_checks.paper.ergodic.contraction import ERGODICITY, NEEDS_C
from theory_checks.paper.ergodic.controls import M_STAR_IS_1, without_factor
from theory_checks.paper.ergodic.one_state_exact import why_C_is_at_least_1
from theory_checks.paper.ergodic.solved import bias_of, gain_of, law_of
from theory_checks.paper.user_models import Given
from theory_checks.strategies.chains import ErgodicChain, ergodic_chains
from theory_checks.strategies.tight import LADDER, LAZY_COIN, SLOW_COIN

_ITERATES = 200
_DOUBLINGS = 48


def _span_bound(left: float, chain: ErgodicChain, factor: float) -> Sides:
    """left ≤ factor × sp(r)."""
    bound = factor * chain.reward_span
    return Sides(left, bound, informative=span(chain.r) > 0, error=1e-9 * max(1, left))


def bias_span(chain: ErgodicChain) -> Sides:
    return _span_bound(span(bias_of(chain)), chain, chain.C / (2 * (1 - chain.alpha)))


def corrected_bias_span(chain: ErgodicChain) -> Sides:
    return _span_bound(span(bias_of(chain)), chain, chain.C / (1 - chain.alpha))


def iterate_span(chain: ErgodicChain) -> Sides:
    """The spans of the first iterates, and their limit, which is the span of the bias."""
    spans = map(span, [*evaluation_iterates(chain.P, chain.r, _ITERATES), bias_of(chain)])
    factor = (m_star(chain.C, chain.alpha) + 1) * (2 - chain.alpha) / (1 - chain.alpha)
    return _span_bound(max(spans), chain, factor)


def _printed_series(chain: ErgodicChain) -> Vector:
    """Σ_t (J − P^t r), by doubling the number of terms. Term t is (P − 1μ)^t (J − r)."""
    total, leap = gain_of(chain) - chain.r, chain.P - law_of(chain)
    for _ in range(_DOUBLINGS):
        total, leap = total + leap @ total, leap @ leap
        if np.abs(leap).max() < 1e-20:
            break
    return total


def _equal_where_furthest(left: Vector, right: Vector, chain: ErgodicChain, size: float) -> Sides:
    s = np.abs(left - right).argmax()
    return Sides.equal(float(left[s]), float(right[s]), span(chain.r) > 0, 1e-9 + 2e-12 * size)


def _poisson(chain: ErgodicChain, h: Vector) -> Sides:
    """Poisson's equation, as h − Ph = r − J."""
    excess = chain.r - gain_of(chain)
    return _equal_where_furthest(h - chain.P @ h, excess, chain, np.abs(h).max())


def series_solves(chain: ErgodicChain) -> Sides:
    return _poisson(chain, _printed_series(chain))


def corrected_series_solves(chain: ErgodicChain) -> Sides:
    """The series must also be the solution that `bias` finds by elimination."""
    h, mixing_time = -_printed_series(chain), chain.C / (1 - chain.alpha)
    is_the_bias = _equal_where_furthest(h, bias_of(chain), chain, mixing_time**2)
    return _poisson(chain, h) if is_the_bias.holds else is_the_bias


def certify_bias_span(chain: ErgodicChain) -> Certificate | None:
    return exact.span_exceeds(chain.P, chain.r, chain.unplayed, chain.C, chain.alpha)


def certify_series(chain: ErgodicChain) -> Certificate | None:
    return exact.series_fails(chain.P, chain.r, chain.alpha)


def _on_chains(
    measure: Callable[[ErgodicChain], Sides],
    *controls: Control[ErgodicChain],
    certify: Callable[[ErgodicChain], Certificate | None] | None = None,
) -> tuple[Search[ErgodicChain]]:
    search = Search(
        name="ergodic chains",
        strategy=ergodic_chains(),
        measure=measure,
        cases=5 if certify else 22,
        examples=(LAZY_COIN, SLOW_COIN, LADDER),
        certify=certify,
        controls=controls,
    )
    return (search,)


def _mixing_time(chain: ErgodicChain) -> float:
    return 1 / (1 - chain.alpha)


CLAIMS = (
    Claim(
        id="bias-formula",
        place="start of Appendix B",
        title="The series for the relative value function",
        statement="The sum over all times of the gain less the expected reward from s, taken as "
        "h(s), solves Poisson's equation together with the gain.",
        formula=r"h=\sum_{t\geq 0}(J-P^t r)\ \Rightarrow\ h-Ph=r-J",
        hypotheses=(ERGODICITY,),
        code=(gain, stationary),
        searches=_on_chains(series_solves, certify=certify_series),
        cause="slips",
        recorded=Verdict.REFUTED,
        impact=Impact.NONE,
        consequence="The series for h has the wrong sign. It is the negative of a solution, so it "
        "fails whenever the policy's reward is not constant. The proofs need only that some h "
        "solves the equation, and its span, which the sign does not change.",
        on_model=Application(Given.CHAINS, Units.DIFFERENCE),
        formal=Formal(
            statement="ergodic.Statements.bias_formula_false",
            theorem="ergodic.TwoStates.printed_series_fails",
            scope="The negation, by an MDP on two states that meets Assumption 2.2.",
        ),
        correction=Claim(
            id="bias-formula.corrected",
            title="The series for the relative value function, with its sign reversed",
            statement="The sum over all times of the expected reward from s less the gain "
            "converges, and solves Poisson's equation together with the gain. It is the solution "
            "of mean 0 under the stationary law.",
            formula=r"h=\sum_{t\geq 0}(P^t r-J)\ \Rightarrow\ h-Ph=r-J",
            hypotheses=(ERGODICITY,),
            code=(bias, gain, stationary),
            searches=_on_chains(
                corrected_series_solves,
                Control("the series with its printed sign", series_solves),
                Control(
                    "the series from t = 1 on",
                    lambda chain: _poisson(chain, -chain.P @ _printed_series(chain)),
                ),
                Control(
                    "the bias is 0 in the first state, not in the mean",
                    using={bias: lambda P, r: bias(P, r) - bias(P, r)[0]},
                ),
            ),
            formal=Formal(
                statement="ergodic.Statements.bias_formula_corrected",
                theorem="ergodic.Bias.series_solves_poisson",
                instance="ergodic.Instances.the_bias_is_plus_or_minus_one",
            ),
            recorded=Verdict.PROVED,
        ),
    ),
    Claim(
        id="B.4",
        kind="lemma",
        title="Span of the relative value function",
        statement="The relative value function of any policy of the class has span at most "
        "C sp(r) / (2(1 − α)).",
        formula=r"\mathrm{sp}(h)\leq\frac{C\,\mathrm{sp}(r)}{2(1-\alpha)}",
        hypotheses=(ERGODICITY,),
        code=(bias, span),
        uses=("bias-formula", "I.6"),
        gaps=(
            "Lemma I.6 bounds the absolute value of each term of the series. The proof takes "
            "that for a bound on the term's span, which can be twice as large.",
        ),
        searches=_on_chains(bias_span, certify=certify_bias_span),
        cause="span-factor",
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        consequence=(
            "The bound on the span doubles. The proofs of Lemma D.1 and Proposition G.1 use it, "
            "but both statements hold as printed, by a sharper argument. No regret rate changes."
        ),
        on_model=Application(Given.CHAINS, Units.DIFFERENCE),
        formal=Formal(
            statement="ergodic.Statements.B_4_false",
            theorem="ergodic.TwoStates.bias_span_fails",
            scope="The negation, by an MDP on two states that meets Assumption 2.2.",
        ),
        correction=Claim(
            id="B.4.corrected",
            title="Span of the relative value function, with the factor 2",
            statement="The relative value function of any policy of the class has span at most C "
            "sp(r) / (1 − α).",
            formula=r"\mathrm{sp}(h)\leq\frac{C\,\mathrm{sp}(r)}{1-\alpha}",
            hypotheses=(ERGODICITY,),
            uses=("I.6",),
            searches=_on_chains(
                corrected_bias_span,
                Control("half the bound, as printed", bias_span),
                without_factor("C", corrected_bias_span, lambda chain: chain.C),
                without_factor("1/(1 − α)", corrected_bias_span, _mixing_time),
            ),
            formal=Formal(
                statement="ergodic.Statements.B_4_corrected",
                theorem="ergodic.Bias.bias_span_corrected",
                instance="ergodic.Instances.its_span_is_at_most_two",
            ),
            recorded=Verdict.PROVED,
        ),
    ),
    Claim(
        id="B.6",
        kind="lemma",
        title="Span of the policy evaluation iterates",
        statement="Every iterate of V ← r + PV, started from 0, has span at most "
        "sp(r) (m* + 1)(2 − α) / (1 − α).",
        formula=r"\mathrm{sp}(V_i^\phi)\leq\mathrm{sp}(r)\,(m^*+1)\,\frac{2-\alpha}{1-\alpha}",
        hypotheses=(ERGODICITY, NEEDS_C),
        code=(evaluation_iterates, bias, m_star, span),
        uses=("B.1", "I.6"),
        gaps=(
            "The proof's expansion of V_(i+m*) sums m* + 1 rewards where there are m*. This only "
            "loosens the bound.",
        ),
        searches=_on_chains(
            iterate_span, M_STAR_IS_1, without_factor("1/(1 − α)", iterate_span, _mixing_time)
        ),
        evidence=partial(why_C_is_at_least_1, "B.6"),
        on_model=Application(Given.CHAINS, Units.DIFFERENCE),
        formal=Formal(
            statement="ergodic.Statements.B_6",
            theorem="ergodic.Bias.evaluation_span",
            instance="ergodic.Instances.evaluation_stays_flat",
        ),
        recorded=Verdict.PROVED,
    ),
)
