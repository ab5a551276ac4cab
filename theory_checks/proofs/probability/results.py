"""What Coq proves of martingales and of the chance of a trajectory."""

from theory_checks.proofs.declarations import Result

RESULTS = (
    Result(
        claim="I.1",
        statement="probability.Filtrations.lemma_I1",
        theorem="probability.Azuma.azuma_hoeffding",
        instance="probability.TwoCoins.a_martingale",
        scope="The whole statement, on any probability space and filtration.",
        whole=True,
        sentence="The Azuma-Hoeffding inequality.",
    ),
    Result(
        claim="",
        statement="probability.Chance.chance_bounds_probability",
        theorem="probability.Martingales.chance_is_probability",
        instance="probability.TwoCoins.two_heads",
        scope="Any state space, and any event whose iterated integrals exist.",
        whole=True,
        sentence="A bound on the outer probability of an event bounds its probability.",
    ),
)
