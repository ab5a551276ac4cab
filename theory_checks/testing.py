"""Claims in your own test suite: ours against your functions, or claims of your own."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from pzrl_ref.errors import InvalidInputError
from theory_checks.checker.claim import Claim, Search, Sides, Verdict
from theory_checks.checker.substitution import Function, substituted
from theory_checks.checker.verdicts import Budget, Finding, judge
from theory_checks.paper.registry import select

__all__ = ["Claim", "Search", "Sides", "Verdict", "check", "substituted"]


def check(
    claim: str | Claim,
    *,
    using: Mapping[Function, Function] | None = None,
    budget: Budget = "quick",
    seed: int = 0,
) -> list[Finding]:
    """Check a claim, or each part of the statement with this id, and return the findings.

    Raises AssertionError unless every verdict is the recorded one. `using` maps functions of
    `pzrl_ref` to your versions of them; one that the claim never calls is refused, because the
    claim would say nothing about it.
    """
    __tracebackhide__ = True
    claims = select([claim]) if isinstance(claim, str) else [claim]
    calls: Counter[Function] = Counter()

    def counted(original: Function, replacement: Function) -> Function:
        def call(*args: object, **kwargs: object) -> object:
            calls[original] += 1
            return replacement(*args, **kwargs)

        return call

    using = using or {}
    with substituted({original: counted(original, using[original]) for original in using}):
        findings = [
            judge(_bare(each) if using else replace(each, evidence=None), budget, seed)
            for each in claims
        ]
    for original in using:
        if not calls[original]:
            name = claim if isinstance(claim, str) else claim.id
            raise InvalidInputError(f"{name} never calls {original.__qualname__}")
    if changes := [finding.describe_change() for finding in findings if finding.changed]:
        raise AssertionError("\n".join(changes))
    return findings


def _bare(claim: Claim) -> Claim:
    """The claim without its controls, which are about our functions and not a user's."""
    return replace(
        claim,
        evidence=None,
        searches=tuple(replace(search, controls=()) for search in claim.searches),
        correction=claim.correction and _bare(claim.correction),
    )
