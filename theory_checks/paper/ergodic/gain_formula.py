"""The start of Appendix B: the gain is the mean reward under the stationary law."""

from dataclasses import replace

import numpy as np

from pzrl_ref.markov import gain, span, stationary
from theory_checks.checker.claim import Claim, Control, Formal, Search, Sides, Verdict
from theory_checks.strategies.chains import ErgodicChain, ergodic_chains

_DOUBLINGS = 20
_LEANING = ErgodicChain(np.array([[0.25, 0.75]] * 2), np.array([0.0, 1.0]), 1.5, 0.01)


def time_average_is_the_gain(chain: ErgodicChain) -> Sides:
    """By Lemma I.6, the mean of T expected rewards is within C sp(r) / (2(1 − α)T) of the limit."""
    average, leap = chain.r, chain.P
    for _ in range(_DOUBLINGS):
        average, leap = (average + leap @ average) / 2, leap @ leap
    J = gain(chain.P, chain.r)
    tail = chain.C * span(chain.r) / (2 * (1 - chain.alpha) * 2**_DOUBLINGS)
    furthest = float(average[np.abs(average - J).argmax()])
    return replace(Sides.equal(furthest, J, tail < span(chain.r) / 100), error=tail + 1e-9)


CLAIMS = (
    Claim(
        id="gain-formula",
        place="start of Appendix B",
        title="The gain is the stationary mean of the reward",
        statement="From every state, the expected reward averaged over T steps tends to the mean "
        "of the reward under the stationary law.",
        formula=r"\lim_T\frac{1}{T}\sum_{t<T}P^t r(s)=\int r\,d\mu^{(\infty)}",
        hypotheses=("Assumption 2.2, on any state space", "The reward is bounded and measurable"),
        code=(gain, stationary),
        searches=(
            Search(
                name="ergodic chains",
                strategy=ergodic_chains(),
                measure=time_average_is_the_gain,
                cases=45,
                examples=(_LEANING,),
                controls=(
                    Control(
                        "the uniform law for the stationary", using={gain: lambda P, r: r.mean()}
                    ),
                ),
            ),
        ),
        formal=Formal(
            statement="ergodic.Statements.stationary_law",
            theorem="ergodic.Bias.stationary_law_holds",
            instance="ergodic.Instances.the_gain_is_three_quarters",
        ),
        recorded=Verdict.PROVED,
    ),
)
