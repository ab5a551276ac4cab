"""The one list of claims that the command line, pytest, the report and the docs all read."""

import difflib
import importlib
import pkgutil
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from pzrl_ref.errors import InvalidInputError
from theory_checks import paper
from theory_checks.checker.cause import Cause, Weight
from theory_checks.checker.claim import Claim, Formal, Verdict
from theory_checks.paper.statements import KINDS, statement_of
from theory_checks.proofs.declarations import Result
from theory_checks.proofs.record import accepted_results


@cache
def all_claims() -> tuple[Claim, ...]:
    """Every part of every statement, in the order of `KINDS`. Corrections hang from their claim."""
    results = {result.claim: result for result in accepted_results()}
    found = [_with_theorems(claim, results) for claim in _collected("CLAIMS")]
    order = list(KINDS)
    return tuple(sorted(found, key=lambda claim: (order.index(statement_of(claim.id)), claim.id)))


def _with_theorems(claim: Claim, results: Mapping[str, Result]) -> Claim:
    """The claim and its correction, each with the theorem of Coq that bears out its verdict."""
    if claim.correction:
        claim = replace(claim, correction=_with_theorems(claim.correction, results))
    result = results.get(claim.id)
    if result is None or result.negation != (claim.recorded is Verdict.REFUTED):
        return claim
    recorded = Verdict.PROVED if result.whole and not result.negation else claim.recorded
    formal = Formal(result.theorem, result.scope, result.whole)
    return replace(claim, formal=formal, recorded=recorded)


@cache
def all_causes() -> tuple[Cause, ...]:
    """The root causes of the errata, the most serious first."""
    found: list[Cause] = _collected("CAUSES")
    return tuple(sorted(found, key=lambda cause: list(Weight).index(cause.weight)))


def _collected(name: str) -> list[Any]:
    modules = pkgutil.walk_packages(paper.__path__, f"{paper.__name__}.")
    return [each for m in modules for each in getattr(importlib.import_module(m.name), name, ())]


def with_corrections() -> list[Claim]:
    """Every claim, each followed by its correction if it has one."""
    return [each for claim in all_claims() for each in (claim, claim.correction) if each]


def select(ids: Iterable[str] = ()) -> list[Claim]:
    """The claims with these ids, or all. A statement's own id selects each of its parts."""
    chosen = {claim.id: claim for wanted in ids for claim in _matching(wanted)}
    return list(chosen.values()) or list(all_claims())


def _matching(wanted: str) -> list[Claim]:
    name = wanted.strip().casefold()
    exact = [claim for claim in with_corrections() if claim.id.casefold() == name]
    parts = [claim for claim in all_claims() if statement_of(claim.id).casefold() == name]
    if not (exact or parts):
        close = difflib.get_close_matches(wanted, [claim.id for claim in with_corrections()])
        hint = f"did you mean {' or '.join(close)}?" if close else f"use one of {', '.join(KINDS)}"
        raise InvalidInputError(f"no claim has the id {wanted!r}; {hint}")
    return exact or parts
