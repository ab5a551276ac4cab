"""What Coq proves of martingales and of the chance of a trajectory."""

from theory_checks.checker.claim import Formal

RESULTS = (
    Formal(
        statement="probability.Chance.chance_bounds_probability",
        theorem="probability.Martingales.chance_is_probability",
        instance="probability.TwoCoins.two_heads",
        scope="A bound on the outer probability of an event bounds its probability.",
    ),
)
