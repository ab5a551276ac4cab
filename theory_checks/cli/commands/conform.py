"""`pzrl conform`."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Literal

import typer

from pzrl_ref.errors import InvalidInputError
from theory_checks.cli.output import JsonFlag, print_json, print_table, progress, say


def command(
    port: Annotated[
        list[str], typer.Argument(metavar="-- COMMAND...", help="The port; run without a shell.")
    ],
    ops: Annotated[str | None, typer.Option(metavar="A,B", help="Only these operations.")] = None,
    cases: Annotated[int, typer.Option(min=0, help="Generated requests for each one.")] = 30,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    timeout: Annotated[float, typer.Option(help="Seconds allowed for one reply.")] = 15.0,
    precision: Annotated[
        Literal["single", "double"], typer.Option(help="single for a port in 32-bit floats.")
    ] = "double",
    dimensions: Annotated[
        str | None, typer.Option(metavar="1,2", help="Of the state spaces that the port supports.")
    ] = None,
    json: JsonFlag = False,
) -> None:
    """Test a port that speaks the oracle protocol. Exit 1 unless it conforms."""
    from theory_checks.conformance.runner import conform, select

    names = None if ops is None else ops.replace(",", " ").split()
    with _exit_on_termination(), progress("Checking operations", len(select(names))) as advance:
        report = conform(
            port,
            ops=names,
            cases=cases,
            seed=seed,
            timeout=timeout,
            progress=advance,
            precision=precision,
            dimensions=None if dimensions is None else _numbers(dimensions),
        )
    if json:
        print_json({"conforms": report.conforms, "seed": seed, **vars(report)})
    else:
        rows = [
            [e.op, e.status, f"{e.vectors} of {e.vectors + len(e.failed_vectors)}", e.generated]
            for e in report.ops
            if e.status in ("passed", "failed")
        ]
        if rows:
            print_table(["Operation", "Status", "Vectors right", "Generated right"], rows)
        say(str(report))
    if not report.conforms:
        raise typer.Exit(1)


def _numbers(text: str) -> list[int]:
    try:
        return [int(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise InvalidInputError(f"--dimensions takes a list such as 1,2, not {text!r}") from None


@contextmanager
def _exit_on_termination() -> Iterator[None]:
    """The port has its own process group, so only an orderly exit of ours ends it too."""
    numbers = [number for number in signal.Signals if number.name in ("SIGTERM", "SIGHUP")]
    before = {number: signal.signal(number, lambda n, _: sys.exit(128 + n)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
