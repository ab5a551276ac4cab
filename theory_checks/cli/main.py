"""Collects the commands, and turns any failure into one message and exit status 2.

Status 1 is a verdict, such as a violated claim or a wrong port, and never a failure of ours.
"""

import importlib
import io
import os
import pkgutil
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

import pzrl_ref
from pzrl_ref.errors import ConvergenceError, InvalidInputError
from theory_checks.cli import commands
from theory_checks.cli.output import note

TROUBLE = 2
CLOSED_PIPE = 141
"""What a shell reports for a process that SIGPIPE ended."""


def _print_version(asked: bool) -> None:
    if asked:
        print(f"pzrl {pzrl_ref.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Policy Zooming (Kar and Singh, AAAI 2026): audit the paper, run it, check a port."""


def _build_app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_root)
    for module in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f"{commands.__name__}.{module.name}").command
        app.command(module.name)(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for a terminal that lacks a character
    try:
        _run(arguments)
    except BrokenPipeError:
        _drop_unwritten_output()
        sys.exit(CLOSED_PIPE)
    except Exception as error:
        if os.environ.get("PZRL_TRACEBACK"):
            traceback.print_exc()
        with suppress(OSError):
            note(f"error: {_describe(error)}")
        _drop_unwritten_output()
        sys.exit(TROUBLE)


def _run(arguments: list[str] | None) -> None:
    try:
        _build_app()(arguments, prog_name="pzrl")
    except SystemExit as stop:
        # Typer and rich turn a closed pipe and an EOFError into status 1, which is a verdict here.
        cause = stop.__context__
        cause = cause.__context__ if isinstance(cause, typer.Abort) else cause
        if isinstance(cause, BrokenPipeError | EOFError):
            raise cause from None
        if sys.stdout:
            sys.stdout.flush()  # now, so that a full disk is reported like any other failure
        raise


def _describe(error: Exception) -> str:
    if isinstance(error, InvalidInputError | ConvergenceError):
        return str(error)
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}"
    if isinstance(error, MemoryError):
        return "out of memory; allow the process more, or try a smaller problem"
    last = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"{type(error).__name__} at line {last.lineno} of {Path(last.filename).name}: {error}. "
        "Nothing was judged; set PZRL_TRACEBACK=1 for the traceback"
    )


def _drop_unwritten_output() -> None:
    """Python flushes once more as it ends, and would complain of what cannot be written."""
    for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
