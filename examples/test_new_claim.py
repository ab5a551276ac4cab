"""A claim of your own, searched like the paper's."""

from pzrl_ref.markov import dobrushin, span
from theory_checks.strategies import ErgodicChain, ergodic_chains
from theory_checks.testing import Claim, Control, Search, Sides, check


def contraction(chain: ErgodicChain) -> Sides:
    bound = dobrushin(chain.P) * span(chain.r)
    return Sides(span(chain.P @ chain.r), bound, informative=bound > 0)


def squared_contraction(chain: ErgodicChain) -> Sides:
    """False, so the search must refute it, or the claim is inconclusive."""
    return Sides(span(chain.P @ chain.r), dobrushin(chain.P) ** 2 * span(chain.r))


CLAIM = Claim(
    id="span-contracts",
    title="One step contracts the span",
    statement="sp(Pr) is at most the Dobrushin coefficient of P times sp(r).",
    searches=(
        Search(
            name="ergodic chains",
            strategy=ergodic_chains(),
            measure=contraction,
            controls=(Control("the coefficient squared", squared_contraction),),
        ),
    ),
)


def test_the_span_contracts() -> None:
    [finding] = check(CLAIM)
    assert finding.informative >= 20
