"""`pzrl audit`."""

from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from pzrl_ref.errors import InvalidInputError
from theory_checks.cli.options import (
    BudgetOption,
    EncodingOption,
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
        Path | None, typer.Option(metavar="FILE", help="Try the claims on your finite MDP.")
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
    json: JsonFlag = False,
) -> None:
    """Check the paper's statements. Exit 1 if a verdict differs from the recorded one."""
    from theory_checks.cli.audit_report import audit_paper
    from theory_checks.cli.user_audit import audit_file
    from theory_checks.paper.registry import select

    if not mdp and (layout or encoding):
        raise InvalidInputError("--layout and --encoding describe the file of --mdp")
    if mdp and scheduler:
        raise InvalidInputError("the audit of one MDP runs in this process; drop --scheduler")
    if mdp and html and mdp.resolve() == html.resolve():
        raise InvalidInputError(f"--html would overwrite the model {mdp}")
    claims = select(ids or ())
    # The report's file is opened first, so that a bad path does not cost a whole audit.
    with atomic_path(html) if html else nullcontext() as report:
        if mdp:
            agrees = audit_file(mdp, layout, encoding, claims, budget, seed, report, json)
        else:
            agrees = audit_paper(claims, budget, seed, jobs, scheduler, report, json)
    if html:
        note(f"wrote {html}")
    if not agrees:
        raise typer.Exit(1)
