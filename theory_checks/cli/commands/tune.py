"""`pzrl tune`."""

from typing import Annotated

import typer

from theory_checks.cli.options import (
    EncodingOption,
    FormatOption,
    JobsOption,
    LayoutOption,
    SchedulerOption,
)
from theory_checks.cli.output import JsonFlag, note, print_json, print_table
from theory_checks.cli.sweeps import Algos, Horizon, Out, listed, watched_sweep


def command(
    out: Out,
    environments: Annotated[
        list[str] | None,
        typer.Argument(
            help="What pzrl run takes as --env, or finite; the built-in ones by default."
        ),
    ] = None,
    candidates: Annotated[
        int | None, typer.Option(help="For each algorithm on each problem; 24 by default.")
    ] = None,
    runs: Annotated[
        int | None, typer.Option(help="Seeds that every candidate plays; 1 by default.")
    ] = None,
    horizon: Horizon = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    json: JsonFlag = False,
    algos: Algos = None,
    seeds: Annotated[
        int | None, typer.Option(help="Seeds that the winner plays; 60 by default.")
    ] = None,
    layout: LayoutOption = None,
    encoding: EncodingOption = None,
    format: FormatOption = None,
) -> None:
    """Find each algorithm's scale factors: those whose worst run earns the most."""
    from theory_checks.experiments.folder import Folder
    from theory_checks.experiments.tuning import document, plan_tuning, tune

    folder = Folder(out, "tune")
    given = {"candidates": candidates, "runs": runs, "horizon": horizon, "seeds": seeds}
    budget, entered = plan_tuning(
        folder, environments or [], listed(algos), given, layout, encoding, format
    )
    total = len(entered) * budget.candidates * len(budget.all_seeds)
    with watched_sweep(folder, total, jobs, scheduler, "played or ruled out") as sweep:
        tune(entered, budget, sweep)
    if json:
        print_json(document(entered, budget))
    else:
        print_table(
            ["Problem", "Algorithm", "Best scale factors", "Mean total reward", "Worst"],
            [
                [
                    c.problems[0] if c.spec.params else c.spec.env,
                    c.spec.algo,
                    " ".join(f"{name}={value:g}" for name, value in c.trials[0].scales),
                    c.trials[0].mean,
                    c.trials[0].worst,
                ]
                for c in entered
            ],
            f"The best of {budget.candidates} candidates, "
            f"on {len(budget.all_seeds)} runs of {budget.horizon:,} steps",
        )
    note(f"pzrl run and pzrl compare take --factors {out / 'tuned.json'}")
