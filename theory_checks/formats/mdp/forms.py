"""The one rule for a text file: read it in every form, and accept it if one model results."""

import csv
import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TextIO

import numpy as np

from pzrl_ref.errors import InvalidInputError, LimitError
from pzrl_ref.mdp.finite import FiniteMDP
from pzrl_ref.solvers.structure import abridged
from theory_checks.formats.mdp.csv_file import csv_mdp
from theory_checks.formats.mdp.csv_table import (
    COLUMNS,
    HEADING_NEEDED,
    NEEDED,
    Heading,
    missing_columns,
)
from theory_checks.formats.mdp.grid import GAP, Grid, grids
from theory_checks.formats.mdp.limits import MAX_STATES
from theory_checks.formats.mdp.matrix_file import matrix_readings
from theory_checks.formats.mdp.numerals import is_fraction, is_text, value_of
from theory_checks.formats.mdp.rules import LoadedMDP, Reading
from theory_checks.formats.mdp.text import heading, quoted

FORMATS = {
    "matrix": "a matrix needs rows of numbers, each after its label if it has one; put quotes "
    "round a label with a space",
    "table": HEADING_NEEDED,
}
"""What each form needs."""
# What pandas and R put above three columns that have no names, and above an index.
_NO_NAMES = re.compile(
    r",?(0,1,2|v1,v2,v3|x1,x2,x3|(level0)?,(level1)?,\w*|({}),({}),0)".format(
        "|".join(COLUMNS["state"]), "|".join(COLUMNS["next_state"])
    )
)
_EDGES = "rows of state, next_state, probability"


def text_mdp(
    file: TextIO, heads: Sequence[Heading], format: str | None, notes: list[str]
) -> LoadedMDP:
    """`heads` are the lines that name a table's columns. A refusal is that of the nearest form."""
    valid: dict[Reading, LoadedMDP] = {}
    needs = FORMATS[format] if format else ". And ".join(FORMATS.values())
    nearest = math.inf, InvalidInputError(f"found no model: {needs}")
    for reading in _readings(file, heads, format):
        if format in (None, reading.form):
            try:
                valid[reading] = reading.read(notes.copy())
            except (InvalidInputError, csv.Error) as error:
                kind = type(error) if isinstance(error, InvalidInputError) else InvalidInputError
                nearest = min(nearest, (reading.distance, kind(str(error))), key=lambda x: x[0])
    if not valid:
        raise nearest[1]
    first, *others = valid.values()
    if all(_same(first.mdp, other.mdp) for other in others):
        return first
    ways = ", or as ".join(f"{each.words} (--format {each.form})" for each in valid)
    one_form = len({each.form for each in valid}) == 1
    fix = "name its rows and columns so that one is left" if one_form else "choose one"
    raise InvalidInputError(f"the file is ambiguous: it reads as {ways}; {fix}")


def _same(one: FiniteMDP, other: FiniteMDP) -> bool:
    parts = ("states", "actions", "objective", "P", "R")
    return all(np.array_equal(getattr(one, part), getattr(other, part)) for part in parts)


def _readings(file: TextIO, heads: Sequence[Heading], format: str | None) -> Iterator[Reading]:
    for head in heads:
        distance = -1 if 2 * len(head.positions) > head.width else 0.2
        words = f"a table with its heading in line {head.line}"
        yield Reading("table", words, distance, partial(csv_mdp, file, head))
    try:
        found = list(grids(file))
    except LimitError:  # a line too long for a matrix, of which a table's reading has spoken
        if heads:
            return
        raise
    for grid in found:
        yield from matrix_readings(file, grid, format == "matrix")
        if grid.separator != GAP and not heads:
            yield from _unnamed_readings(file, grid, format == "table")


def _unnamed_readings(file: TextIO, grid: Grid, asked: bool) -> Iterator[Reading]:
    """A table whose columns have no names that we know. Three with none at all list the edges.

    It is nearer than a matrix that is not square, if two columns may name states.
    """
    columns = [grid.column(i) for i in range(bool(grid.header and grid.width > 3), grid.width)[:9]]
    named = [column for column in columns if not any(map(is_fraction, column))]
    if grid.header and not _NO_NAMES.fullmatch(",".join(map(heading, grid.names))):
        if any(map(is_text, grid.names)) and all(row.width == grid.end for row in grid.rows):
            distance = 0.5 if len(named) > 1 and len(grid.rows) > len(columns) else 2 * MAX_STATES
            yield Reading("table", "", distance, partial(_refuse_names, grid))
    elif len(columns) == 3:
        # No one lists an edge of probability 0 among three, but an adjacency matrix looks so.
        counts = len(grid.rows) == len(named) == 3 and 0 in map(value_of, columns[2])
        if asked or ((grid.header or named[:2] == columns[:2]) and not counts):
            positions = {name: grid.end - 3 + i for i, name in enumerate(NEEDED)}
            cells = [""] * (grid.end - 3) + list(NEEDED)
            head = Heading(grid.rows[0].line - 1, grid.separator, cells, positions)
            yield Reading("table", _EDGES, 0.4 if grid.header else 0.5, partial(_edges, file, head))


def _refuse_names(grid: Grid, notes: list[str]) -> LoadedMDP:
    names = abridged([quoted(name.strip()) for name in grid.names if name.strip()])
    raise InvalidInputError(
        f"the columns' names are not all known: among {names} there is no column named "
        f"{', '.join(missing_columns(grid.names))}; {HEADING_NEEDED}"
    )


def _edges(file: TextIO, head: Heading, notes: list[str]) -> LoadedMDP:
    remark = f"the columns have no names, so they were read as {_EDGES}"
    try:
        return csv_mdp(file, head, [*notes, remark])
    except InvalidInputError as error:
        raise type(error)(f"{error}; {remark}") from None
