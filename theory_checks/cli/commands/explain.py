"""`pzrl explain`."""

from typing import Annotated

import typer

from theory_checks.cli.options import BudgetOption, SeedOption
from theory_checks.cli.output import JsonFlag, console, print_json


def command(
    claim_id: Annotated[str, typer.Argument(metavar="ID", help="Such as B.4 or 4.1.ii.")],
    budget: BudgetOption = "quick",
    seed: SeedOption = 0,
    json: JsonFlag = False,
) -> None:
    """Show a claim's statement, hypotheses, evidence, correction and source."""
    from theory_checks.audit import audited
    from theory_checks.checker.verdicts import judge
    from theory_checks.cli.audit_report import document, print_explanation
    from theory_checks.proofs.record import record_sentence

    claims = audited([claim_id])
    findings = [judge(claim, budget, seed) for claim in claims]
    if json:
        print_json(document(claims, findings))
        return
    for claim, finding in zip(claims, findings, strict=True):
        print_explanation(claim, finding)
    if any(each and each.formal for claim in claims for each in (claim, claim.correction)):
        console().print(record_sentence())
