"""`pzrl reproduce`."""

from typing import Annotated

import typer

from theory_checks.cli.options import JobsOption, SchedulerOption
from theory_checks.cli.output import JsonFlag, note, print_json, print_notes
from theory_checks.cli.sweeps import FactorsOption, Horizon, Out, watched_sweep


def command(
    out: Out,
    experiment: Annotated[
        str | None, typer.Argument(help="riverswim or transmission; both by default.")
    ] = None,
    runs: Annotated[
        int | None, typer.Option(help="Of each algorithm, on seeds 0, 1, ...; 50 by default.")
    ] = None,
    horizon: Horizon = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    json: JsonFlag = False,
    factors: FactorsOption = None,
) -> None:
    """Rerun the experiments of Section 5, and judge each of its findings."""
    from theory_checks.cli.reproduce_report import print_reproduction
    from theory_checks.experiments.folder import Folder
    from theory_checks.experiments.reproduce import plan_reproduction, reproduce
    from theory_checks.runs.factors import read_factors

    folder = Folder(out, "reproduce")
    own = read_factors(factors) if factors else None
    plan = plan_reproduction(folder, experiment, runs, horizon, own)
    print_notes(plan.vet())
    with watched_sweep(folder, sum(arm.runs for arm in plan.arms()), jobs, scheduler) as sweep:
        reproduction = reproduce(plan, sweep)
    if json:
        print_json(reproduction.document())
    else:
        print_reproduction(reproduction)
    note(f"tables and figures are in {out}")
