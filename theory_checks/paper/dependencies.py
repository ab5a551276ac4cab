"""Which statements each proof uses, and so how far an erratum reaches."""

from functools import cache
from graphlib import TopologicalSorter

from theory_checks.paper.registry import all_claims, statement_of, statements


@cache
def uses() -> dict[str, list[str]]:
    """For each statement, those that the proofs of its parts use directly."""
    used: dict[str, set[str]] = {statement: set() for statement in statements()}
    for claim in all_claims():
        used[statement_of(claim.id)].update(map(statement_of, claim.uses))
    return {user: [s for s in used if s in used[user] and s != user] for user in used}


def in_proof_order() -> list[str]:
    """Every statement, after all that it uses."""
    return list(TopologicalSorter(uses()).static_order())


def dependents(claim_id: str) -> list[str]:
    """The statements whose proofs rest on this claim, directly or through others."""
    root = statement_of(claim_id)
    reached = {statement_of(c.id) for c in all_claims() if {claim_id, root} & set(c.uses)}
    for statement in in_proof_order():
        if reached.intersection(uses()[statement]):
            reached.add(statement)
    return [statement for statement in uses() if statement in reached - {root}]
