"""Statements of the form "this event has probability at most δ", judged from seeded runs."""

from scipy.stats import binomtest

from theory_checks.checker.claim import Sides

AUDIT_LEVEL = 0.001
"""The chance, at most, that a whole audit flags some true statement through sampling noise."""
MAX_SAMPLED_CASES = 10_000
"""The Bonferroni divisor: more than the sampled cases of all claims in a deep audit."""


def sampled_probability(failures: int, runs: int, allowed: float) -> Sides:
    """The exact (Clopper-Pearson) lower confidence bound on a probability, against its bound.

    The case is informative only if so many runs could have shown the bound to be wrong.
    """
    return Sides(
        _lower_bound(failures, runs), allowed, informative=_lower_bound(runs, runs) > allowed
    )


def _lower_bound(failures: int, runs: int) -> float:
    test = binomtest(failures, runs, alternative="greater")
    return float(test.proportion_ci(1 - AUDIT_LEVEL / MAX_SAMPLED_CASES).low)
