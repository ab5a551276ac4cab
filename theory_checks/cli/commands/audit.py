"""`pzrl audit`."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from pzrl_ref.errors import InvalidInputError
from theory_checks.cli.options import (
    BudgetOption,
    EncodingOption,
    FormatOption,
    JobsOption,
    LayoutOption,
    SchedulerOption,
    SeedOption,
)
from theory_checks.cli.output import JsonFlag, note
from theory_checks.formats.documents import atomic_path


def command(
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="[ID...]", help="Statements; all by default.")
    ] = None,
    mdp: Annotated[
        Path | None,
        typer.Option(metavar="ENV", help="Audit your MDP file, or simulate FILE.py:NAME."),
    ] = None,
    budget: BudgetOption = "quick",
    seed: SeedOption = 0,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a self-contained report.")
    ] = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    layout: LayoutOption = None,
    encoding: EncodingOption = None,
    format: FormatOption = None,
    json: JsonFlag = False,
    table: Annotated[bool, typer.Option("--all", help="Also list every verdict.")] = False,
) -> None:
    """Check the paper's statements. Exit 1 if a verdict differs from the recorded one."""
    from theory_checks.audit import audited
    from theory_checks.cli.audit_report import audit_paper
    from theory_checks.cli.simulated_audit import audit_problem
    from theory_checks.cli.user_audit import audit_file
    from theory_checks.runs.problems import BUILT_IN, load_problem
    from theory_checks.runs.reference import is_reference

    if not mdp and (layout or encoding or format):
        raise InvalidInputError("--layout, --encoding and --format describe the file of --mdp")
    if mdp and scheduler:
        raise InvalidInputError("the audit of one MDP runs in this process; drop --scheduler")
    if (
        mdp
        and html
        and html.resolve() in (mdp.resolve(), Path(str(mdp).rpartition(":")[0]).resolve())
    ):
        raise InvalidInputError(f"--html would overwrite the model {mdp}")
    simulated = mdp and (is_reference(str(mdp)) or (str(mdp) in BUILT_IN and not mdp.exists()))
    if simulated and ids:
        raise InvalidInputError("a simulated problem is tried on the assumptions; drop the ids")
    claims = [] if simulated else audited(ids or ())
    # The report's file is opened first, so that a bad path does not cost a whole audit.
    with atomic_path(html) if html else nullcontext() as report:
        if simulated:
            problem = load_problem(str(mdp), None, layout, encoding, format)
            agrees = audit_problem(problem, budget, seed, report, json)
        elif mdp:
            agrees = audit_file(mdp, layout, encoding, format, claims, budget, seed, report, json)
        else:
            agrees = audit_paper(claims, budget, seed, jobs, scheduler, report, json, table)
    if html:
        note(f"wrote {html}")
    if not agrees:
        raise typer.Exit(1)
