"""Statements of the form "this event has probability at most δ", judged from seeded runs."""

import itertools
from collections.abc import Sequence

from scipy.special import betaincinv

from pzrl_ref.errors import InvalidInputError, require_open_unit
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


def sampled_bound(runs: Sequence[Sides], allowed: float) -> Sides | None:
    """Of independent runs, the one that decides whether a bound fails more often than `allowed`.

    If it takes n failures to show that, it is the n-th worst run. None if the runs are too few.
    """
    ranked = sorted(runs, key=lambda sides: sides.right + sides.error - sides.left)
    decisive = (
        sides
        for failures, sides in enumerate(ranked, start=1)
        if not sampled_probability(failures, len(runs), allowed).holds
    )
    return next(decisive, None)


def fewest_runs(allowed: float) -> int:
    """How many runs, all of them failures, it takes to show a probability above `allowed`."""
    require_open_unit(allowed=allowed)
    return next(n for n in itertools.count(1) if not sampled_probability(n, n, allowed).holds)


def _lower_bound(failures: int, runs: int) -> float:
    if runs < 1 or not 0 <= failures <= runs:
        raise InvalidInputError(f"{failures} failures in {runs} runs is no sample")
    level = AUDIT_LEVEL / MAX_SAMPLED_CASES
    return float(betaincinv(failures, runs - failures + 1, level)) if failures else 0.0
