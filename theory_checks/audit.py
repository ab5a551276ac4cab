"""The audit: the claims, less any theorem that Coq has not accepted, checked in parallel."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from theory_checks.checker.claim import Claim, Verdict
from theory_checks.checker.verdicts import Budget, Finding, judge
from theory_checks.paper.registry import select
from theory_checks.proofs.record import accepted_claims
from theory_checks.workers.parallel import run_tasks


def audited(ids: Iterable[str] = ()) -> list[Claim]:
    """The claims with these ids, or all, as far as the record of the proofs bears them out."""
    accepted = accepted_claims()
    return [_on_record(claim, accepted) for claim in select(ids)]


def _on_record(claim: Claim, accepted: Collection[str]) -> Claim:
    if claim.correction:
        claim = replace(claim, correction=_on_record(claim.correction, accepted))
    if not claim.formal or claim.id in accepted:
        return claim
    proof = claim.proof() if claim.proof else None
    if claim.recorded is not Verdict.PROVED or (proof and not proof.argued):
        return replace(claim, formal=None)
    if claim.searches or proof:
        return replace(claim, formal=None, recorded=Verdict.SUPPORTED)
    reason = "It rests on Coq's theorem alone, and the record of that is not current."
    return replace(claim, formal=None, recorded=Verdict.INCONCLUSIVE, reason=reason)


def audit(
    claims: Sequence[Claim],
    budget: Budget = "quick",
    seed: int = 0,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int], None] | None = None,
) -> list[Finding]:
    """The findings for these claims of the registry, in their order."""
    accepted = accepted_claims()
    tasks = [(claim.id, accepted, budget, seed) for claim in claims]
    findings = {}
    for _, finding in run_tasks(_judge_by_id, tasks, jobs, scheduler):
        findings[finding.id] = finding
        if progress:
            progress(1)
    return [findings[claim.id] for claim in claims]


def _judge_by_id(task: tuple[str, Collection[str], Budget, int]) -> Finding:
    claim_id, accepted, budget, seed = task
    [claim] = select([claim_id])
    return judge(_on_record(claim, accepted), budget, seed)
