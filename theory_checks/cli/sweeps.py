"""What the commands that play share: their options, and a sweep's progress."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, TypeAlias

import typer

from theory_checks.cli.output import note, print_notes, progress

if TYPE_CHECKING:
    from theory_checks.experiments.folder import Folder
    from theory_checks.experiments.sweep import Sweep

Env: TypeAlias = Annotated[
    str, typer.Option(help="riverswim, transmission, mixture, an MDP file, or FILE.py:FUNCTION.")
]
Params: TypeAlias = Annotated[int | None, typer.Option(help="Parameters of the policy class.")]
Constants: TypeAlias = Annotated[
    Literal["tuned", "paper", "corrected"],
    typer.Option(help="Tuned scale factors, the paper's values, or those with errata mended."),
]
Out: TypeAlias = Annotated[
    Path, typer.Option(metavar="DIR", help="The folder to write; the same command resumes it.")
]
Horizon: TypeAlias = Annotated[
    int | None, typer.Option(help="The number of steps of a run, T; 10,000 by default.")
]
Algos: TypeAlias = Annotated[
    str | None, typer.Option(metavar="A,B", help="Algorithms; all that can run by default.")
]
FactorsOption: TypeAlias = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A tuned.json that pzrl tune wrote.")
]

INTERRUPTED = 130


def listed(algos: str | None) -> list[str]:
    return [] if algos is None else [name.strip() for name in algos.split(",")]


@contextmanager
def watched_sweep(
    folder: "Folder", total: int, jobs: int | None, scheduler: str | None, ended: str = "done"
) -> Iterator["Sweep"]:
    """A sweep of `total` runs with a progress bar, or away from a terminal a line each tenth."""
    from theory_checks.experiments.sweep import Sweep

    done = 0

    def report(runs: int) -> None:
        nonlocal done
        advance(runs)
        before, done = done, done + runs
        if 10 * done // total > 10 * before // total and not sys.stderr.isatty():
            note(f"{done:,} of {total:,} runs {ended}")

    try:
        with progress("Playing", total) as advance:
            yield (sweep := Sweep(folder, jobs, scheduler, report))
        print_notes(sweep.notes.values())
    except KeyboardInterrupt:
        note(f"interrupted: finished runs are kept in {folder.path}, and the same command resumes")
        raise typer.Exit(INTERRUPTED) from None
