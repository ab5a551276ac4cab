"""Checks many claims, in parallel."""

from collections.abc import Callable, Sequence

from theory_checks.checker.claim import Claim
from theory_checks.checker.verdicts import Budget, Finding, judge
from theory_checks.paper.registry import select
from theory_checks.workers.parallel import run_tasks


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
    tasks = [(claim.id, budget, seed) for claim in claims]
    findings = {}
    for _, finding in run_tasks(_judge_by_id, tasks, jobs, scheduler):
        findings[finding.id] = finding
        if progress:
            progress(1)
    return [findings[claim.id] for claim in claims]


def _judge_by_id(task: tuple[str, Budget, int]) -> Finding:
    claim_id, budget, seed = task
    [claim] = select([claim_id])
    return judge(claim, budget, seed)
