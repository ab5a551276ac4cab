"""What the claims say of a user's version of one of our functions."""

import warnings
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from pzrl_ref.errors import InvalidInputError
from theory_checks.checker.claim import Claim, Verdict
from theory_checks.checker.substitution import Function, afresh, substituted
from theory_checks.checker.verdicts import Finding


@contextmanager
def in_use(
    using: Mapping[Function, Function], user: str, excused: Collection[Function] = ()
) -> Iterator[None]:
    """Substitutes the functions, and afterwards refuses one that the block never called."""
    calls: Counter[Function] = Counter()

    def counted(original: Function) -> Function:
        def call(*args: object, **kwargs: object) -> object:
            calls[original] += 1
            return using[original](*args, **kwargs)

        return call

    with substituted({original: counted(original) for original in using}):
        yield
    for original in using:
        if not calls[original]:
            idle = f"{user} never calls {original.__qualname__}"
            if original not in excused:
                raise InvalidInputError(idle)
            warnings.warn(f"{idle}, so this check says nothing about it", stacklevel=4)


def searches_only(claim: Claim) -> Claim:
    """The claim without its proofs, controls and cached values, which are about our functions."""
    return replace(
        claim,
        evidence=None,
        proof=None,
        formal=None,
        recorded=Verdict.SUPPORTED if claim.recorded is Verdict.PROVED else claim.recorded,
        searches=tuple(
            replace(search, controls=(), examples=afresh(search.examples))
            for search in claim.searches
        ),
        correction=claim.correction and searches_only(claim.correction),
    )


def complaint(claim: Claim, finding: Finding) -> str:
    """What goes wrong with the statement that stands: of an erratum, that is its correction."""
    if claim.correction and finding.correction:
        return complaint(claim.correction, finding.correction)
    if finding.recorded is Verdict.REFUTED:
        return ""
    uncovered = f"The paper's proof no longer covers your variant: {finding.id}"
    for search in finding.searches:
        if search.violations:
            certified = search.counterexample
            witness = dict(certified.instance) if certified else search.suspect
            where = f'is violated in the search "{search.name}": {witness}'
            if not claim.accounting:
                return f"Your variant breaks this: {finding.id} {where}"
            return (
                f"{uncovered} {where}\nThat statement bounds the cost of the paper's formulas, so "
                "your variant may still be sound; `check_estimator` tests that."
            )
    if finding.informative or not finding.searches or finding.recorded is Verdict.INCONCLUSIVE:
        return ""
    names = ", ".join(f'"{search.name}"' for search in finding.searches)
    return f"{uncovered} has no informative case that meets its hypotheses in {names}."
