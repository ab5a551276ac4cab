"""`pzrl verify`."""

import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from pzrl_ref.errors import InvalidInputError
from theory_checks.cli.output import JsonFlag, print_json, print_table, progress, say
from theory_checks.formats.documents import jsonable

if TYPE_CHECKING:
    from theory_checks.conformance.traces.dynamics import Dynamics
    from theory_checks.conformance.traces.index_parts import IndexParts

_MAX_CELLS = 40


def command(
    trace: Annotated[Path, typer.Argument(metavar="TRACE", help="A file, or - for stdin.")],
    tolerance: Annotated[
        float, typer.Option(help="A relative error to allow, as for numbers with few digits.")
    ] = 1e-9,
    precision: Annotated[
        Literal["single", "double"], typer.Option(help="single for a port in 32-bit floats.")
    ] = "double",
    dynamics: Annotated[
        bool, typer.Option("--dynamics", help="Also test the start and the transitions' law.")
    ] = False,
    json: JsonFlag = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="With --dynamics, exit 1 on too little to judge.")
    ] = False,
) -> None:
    """Check each decision in a trace of PZRL-MF or PZRL-MB. Exit 1 unless it is valid."""
    from theory_checks.conformance.traces.verifier import verify_stream

    if strict and not dynamics:
        raise InvalidInputError("--strict concerns the test of the dynamics; add --dynamics")
    piped, bar = str(trace) == "-", partial(progress, "Verifying")
    with open(sys.stdin.fileno() if piped else trace, "rb", closefd=not piped) as stream:
        result = verify_stream(stream, tolerance, bar, precision, dynamics)
    error = result.first_error
    if json:
        print_json({"valid": result.valid, "truncated": result.truncated, **vars(result)})
    elif error is None:
        say(
            f"Valid: {result.steps:,} steps, {result.episodes:,} episodes and "
            f"{result.activations:,} activations follow Algorithm 1."
        )
        say(_of_dynamics(result.dynamics))
    elif result.truncated:
        say(f"Truncated at line {error.line}, after {error.t:,} right steps: {error.message}.")
    else:
        say(f"Invalid at step {error.t} (line {error.line}), rule {error.rule}: {error.message}.")
        if error.expected is not None:
            say(f"  expected: {jsonable(error.expected)}\n  actual:   {jsonable(error.actual)}")
        if error.index_parts:
            _show_parts(error.index_parts)
    if error or (strict and result.dynamics.status != "consistent"):
        raise typer.Exit(1)


def _of_dynamics(found: "Dynamics") -> str:
    if found.status == "not checked":
        return "The dynamics were not checked; --dynamics tests the start and the transitions."
    if found.status == "consistent":
        return "The start, the law of the transitions and the independence of draws pass."
    rare = "".join(f"\n  {event}" for event in found.too_rare)
    return (
        "The trace has too little to judge the dynamics, though no fault showed. Record a longer "
        "run that explores more, as docs/porting.md shows. Too few steps are expected in which "
        f"the run{rare}"
    )


def _show_parts(ours: "IndexParts") -> None:
    say(
        f"\nOur index is the optimistic gain {ours.optimistic_gain:.9g} + L_J {ours.L_J:.9g} x the "
        f"diameter {ours.diameter:.9g}.\nWith L_phi = {ours.L_phi:.9g}, our cells are:"
    )
    rows = [
        [cell.level, str(list(cell.index)), cell.count, f"{cell.radius:.9g}", f"{cell.bonus:.9g}"]
        for cell in ours.cells[:_MAX_CELLS]
    ]
    print_table(["Level", "Index", "Count", "Radius", "Bonus"], rows)
    if len(ours.cells) > _MAX_CELLS:
        say(f"--json lists all {len(ours.cells):,} cells.")
