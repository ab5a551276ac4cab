"""`pzrl compare`."""

from typing import Annotated

import typer

from theory_checks.cli.options import (
    EncodingOption,
    FormatOption,
    JobsOption,
    LayoutOption,
    SchedulerOption,
)
from theory_checks.cli.output import JsonFlag, note, print_json, print_notes
from theory_checks.cli.sweeps import (
    Algos,
    Constants,
    Env,
    FactorsOption,
    Horizon,
    Out,
    Params,
    listed,
    watched_sweep,
)


def command(
    env: Env,
    out: Out,
    algos: Algos = None,
    factors: FactorsOption = None,
    runs: Annotated[
        int | None, typer.Option(help="Of each algorithm, on seeds 0, 1, ...; 20 by default.")
    ] = None,
    horizon: Horizon = None,
    params: Params = None,
    constants: Constants = "tuned",
    layout: LayoutOption = None,
    encoding: EncodingOption = None,
    format: FormatOption = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    json: JsonFlag = False,
) -> None:
    """Run algorithms on one environment over many seeds, and say which is ahead."""
    from theory_checks.cli.reproduce_report import print_standings
    from theory_checks.experiments.compare import compare, plan_comparison
    from theory_checks.experiments.folder import Folder
    from theory_checks.runs.factors import read_factors
    from theory_checks.runs.spec import RunSpec

    folder = Folder(out, "compare")
    base = RunSpec(
        env=env,
        algo="",
        params=params,
        horizon=folder.fixed("horizon", int, horizon, 10_000),
        constants=constants,
        layout=layout,
        encoding=encoding,
        format=format,
        factors=read_factors(factors) if factors else None,
    )
    lineup = plan_comparison(folder, base, listed(algos), runs)
    print_notes(lineup.notes)
    with watched_sweep(folder, sum(arm.runs for arm in lineup.arms), jobs, scheduler) as sweep:
        standings = compare(lineup, sweep)
    if json:
        print_json(standings.document())
    else:
        print_standings(standings)
    note(f"tables and a figure are in {out}")
