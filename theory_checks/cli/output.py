"""What commands print: results on stdout, notes and progress on stderr."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, TypeAlias

import typer
from rich import box
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from rich.table import Table
from rich.text import Text

from theory_checks.formats.documents import json_document, printable

JsonFlag: TypeAlias = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]

_WIDTH_OF_A_PIPE = 120
_NEVER_WRAPPED = 32
"""A first column up to this wide, such as one of ids, is kept whole."""


def console() -> Console:
    """Standard output, on which no text is taken for markup."""
    width = None if sys.stdout.isatty() else _WIDTH_OF_A_PIPE
    return Console(markup=False, emoji=False, highlight=False, width=width)


def note(message: str) -> None:
    print(printable(message), file=sys.stderr)


def say(text: str, soft_wrap: bool = True) -> None:
    console().print(printable(text), soft_wrap=soft_wrap)


def print_notes(remarks: Iterable[str]) -> None:
    for remark in remarks:
        note(f"note: {remark}")


def print_json(content: Mapping[str, object]) -> None:
    print(json_document(content))


def print_table(
    columns: Sequence[str] | None, rows: Iterable[Sequence[object]], title: str | None = None
) -> None:
    """A table, without a heading row if `columns` is None. A `Text` cell keeps its style."""
    table = Table(
        box=box.SIMPLE_HEAD if columns else None,
        show_header=bool(columns),
        show_edge=False,
        padding=(0, 0, 0, 1) if columns else (0, 1),
    )
    cells = [list(map(_cell, row)) for row in rows]
    for place, heading in enumerate(columns or [""] * max(map(len, cells), default=0)):
        whole = place == 0 and all(row[0].cell_len <= _NEVER_WRAPPED for row in cells)
        table.add_column(_cell(heading), overflow="fold", no_wrap=whole)
    for row in cells:
        table.add_row(*row)
    if title:
        console().print(printable(title), style="bold")
    console().print(table)
    console().print()


def _cell(value: object) -> Text:
    if isinstance(value, Text):
        return value
    if value is None:
        return Text("-")
    return Text(f"{value:.6g}" if isinstance(value, float) else printable(str(value)))


@contextmanager
def progress(description: str, total: int) -> Iterator[Callable[[int], None]]:
    """A progress bar on a terminal; yields the function that advances it by some units."""
    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
    ) as bar:
        task = bar.add_task(description, total=total)
        yield lambda units: bar.advance(task, units)
