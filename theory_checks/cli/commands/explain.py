"""`pzrl explain`."""

from typing import Annotated

import typer

from theory_checks.cli.options import BudgetOption, SeedOption
from theory_checks.cli.output import JsonFlag, print_json


def command(
    claim_id: Annotated[str, typer.Argument(metavar="ID", help="Such as B.4 or 4.1.ii.")],
    budget: BudgetOption = "quick",
    seed: SeedOption = 0,
    json: JsonFlag = False,
) -> None:
    """Show a claim's statement, code, evidence and correction."""
    from theory_checks.checker.document import entry
    from theory_checks.checker.verdicts import judge
    from theory_checks.cli.audit_report import print_explanation
    from theory_checks.paper.registry import select

    checked = [(claim, judge(claim, budget, seed)) for claim in select([claim_id])]
    if json:
        print_json({"claims": [entry(claim, finding) for claim, finding in checked]})
    else:
        for claim, finding in checked:
            print_explanation(claim, finding)
