"""`pzrl run`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from pzrl_ref.errors import InvalidInputError
from theory_checks.cli.options import EncodingOption, FormatOption, LayoutOption
from theory_checks.cli.output import JsonFlag, note, print_json, print_notes, progress
from theory_checks.cli.sweeps import Constants, Env, FactorsOption, Params


def command(
    env: Env,
    algo: Annotated[str, typer.Option(help="pzrl-mf, pzrl-mb, policy-ucb, ucrl2, tsde or zorl.")],
    params: Params = None,
    horizon: Annotated[int, typer.Option(help="The number of steps, T.")] = 10_000,
    seed: Annotated[int, typer.Option(help="The same seed gives the same run.")] = 0,
    constants: Constants = "tuned",
    scale: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="Change a tuned scale factor.")
    ] = None,
    metric: Annotated[
        str | None, typer.Option(help="Between policies: sup, weighted or parameter.")
    ] = None,
    every_step: Annotated[
        bool, typer.Option("--every-step", help="Update the active set at every step.")
    ] = False,
    layout: LayoutOption = None,
    encoding: EncodingOption = None,
    format: FormatOption = None,
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Record the run, for pzrl verify.")
    ] = None,
    factors: FactorsOption = None,
    json: JsonFlag = False,
) -> None:
    """Run one algorithm on one environment."""
    from theory_checks.cli.run_report import print_run
    from theory_checks.runs.factors import read_factors
    from theory_checks.runs.run import Run
    from theory_checks.runs.spec import RunSpec
    from theory_checks.runs.summary import summarize

    spec = RunSpec(
        env=env,
        algo=algo,
        params=params,
        horizon=horizon,
        seed=seed,
        constants=constants,
        scales=tuple(map(_scale_factor, scale or ())),
        metric=metric,
        every_step=every_step,
        layout=layout,
        encoding=encoding,
        format=format,
        factors=read_factors(factors) if factors else None,
    )
    with ExitStack() as recording:
        if trace is None:
            run = Run(spec)
        else:
            from theory_checks.conformance.traces.recording import traced_run

            run = recording.enter_context(traced_run(spec, trace))
        print_notes(run.problem.notes)
        with progress("Playing", horizon) as advance:
            run.play(advance)
            summary = summarize(run)
    if remark := run.note_on_rewards():
        note(f"note: {remark}")
    if json:
        print_json(vars(summary))
    else:
        print_run(summary)


def _scale_factor(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise InvalidInputError(f"--scale takes NAME=NUMBER, not {text!r}") from None
