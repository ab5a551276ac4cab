"""`pzrl audit --mdp FILE.py:NAME`: runs the audit of a simulated problem, and prints it."""

from pathlib import Path

from theory_checks.checker.verdicts import Budget, depth_of
from theory_checks.cli.output import console, print_json, print_notes, print_table
from theory_checks.own_model.simulated import audit_by_simulation
from theory_checks.report.simulated import conclusion, parts, simulated_page
from theory_checks.runs.problems import AnyProblem


def audit_problem(
    problem: AnyProblem, budget: Budget, seed: int, report: Path | None, as_json: bool
) -> bool:
    """Whether no declared constant is contradicted."""
    print_notes(problem.notes)
    audit = audit_by_simulation(problem, depth_of(budget), seed)
    if report:
        report.write_text(simulated_page(audit), encoding="utf-8")
    if as_json:
        print_json(vars(audit) | {"conclusion": conclusion(audit), "disagrees": audit.disagrees})
    else:
        for part in parts(audit):
            print_table(part.columns, part.rows, title=part.title)
            console().print(f"{part.remark}\n")
        console().print(conclusion(audit), style="bold")
    return not audit.disagrees
