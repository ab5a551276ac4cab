"""A chain as a matrix in a text file, with labels on its rows, its columns, both or neither."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TextIO

import numpy as np

from pzrl_ref.errors import InvalidInputError
from theory_checks.formats.mdp.csv_table import missing_columns
from theory_checks.formats.mdp.grid import GAP, Grid, rows_of
from theory_checks.formats.mdp.labelled import labelled_draft
from theory_checks.formats.mdp.limits import check_size
from theory_checks.formats.mdp.numerals import decimal_mark, is_fraction, is_text, numbers, value_of
from theory_checks.formats.mdp.rules import LoadedMDP, Reading, finish
from theory_checks.formats.mdp.text import cell_name

_CELLS_THAT_SHOW_THE_MARK = 50


def matrix_readings(file: TextIO, grid: Grid, asked: bool) -> Iterator[Reading]:
    """Before the numbers stand no column, one of labels, or a frame's index and then the labels."""
    if grid.header and not asked and _lists_certain_moves(grid):
        return
    for lead in range(min(3, grid.width) if grid.width > 1 else 0):
        if _may_lead(grid, lead):
            labelled = ["its rows"] * bool(lead) + ["its columns"] * bool(grid.header)
            words = f"a matrix with labels on {' and '.join(labelled) or 'neither side'}"
            yield Reading("matrix", words, _distance(grid, lead), partial(_read, file, grid, lead))


def _distance(grid: Grid, lead: int) -> float:
    """How far it is from square; but rows that repeat the header are nearer than any table."""
    rows, columns = grid.column(lead - 1) if lead and grid.header else [], grid.names[lead:]
    misfit = abs(len(grid.rows) - len(columns))
    shared = set(map(cell_name, rows)) & set(map(cell_name, columns))
    repeats = 2 * len(shared) >= min(len(rows), len(columns)) and 2 * len(set(rows)) > len(rows)
    return -1 - 1 / (1 + misfit) if repeats else misfit + 0.1 * (not grid.header)


def _lists_certain_moves(grid: Grid) -> bool:
    """Under a heading such as from,to,p, a column of ones holds probabilities, not a state."""
    columns = map(grid.column, range(grid.width))
    numbered = not any(map(is_text, grid.column(0))) and not missing_columns(grid.names)
    return numbered and any(set(map(value_of, column)) == {1} for column in columns)


def _may_lead(grid: Grid, lead: int) -> bool:
    """Text is no probability; and numbers that may be probabilities need more to be labels."""
    first, corner = grid.column(0), grid.names[0]
    if 2 * sum(map(is_text, grid.column(lead))) > len(grid.rows):
        return False
    if grid.separator == GAP:  # the labels must show that it parts the cells rightly
        return (lead == 1 or grid.width > 3) and _distance(grid, lead) < 0
    if not grid.header:
        return lead == 0 or (lead == 1 and _are_labels(first))
    if lead == 0:
        return all(map(str.strip, grid.names)) and _are_labels(grid.names)
    if corner.strip() and not any(map(is_text, grid.names)) and np.isfinite(value_of(corner) or 0):
        chances = any(is_fraction(cell) for row in grid.rows for cell in row.cells[1:])
        shared = set(map(value_of, first)) & set(map(value_of, grid.names[1:]))
        return lead == 1 and chances and len(shared) == min(len(first), grid.width - 1) > 1
    return lead == 1 or (_are_labels(first) and not any(map(is_text, first)))


def _are_labels(cells: Sequence[str]) -> bool:
    largest = max([0, *(abs(value_of(cell) or 0) for cell in cells)])
    chances = largest <= 1 and any(map(is_fraction, cells))
    return any(map(is_text, cells)) or (len(set(cells)) == len(cells) and not chances)


def _read(file: TextIO, grid: Grid, lead: int, notes: list[str]) -> LoadedMDP:
    check_size(grid.width - lead - 1, 1)
    start, shown = grid.margin + lead, _CELLS_THAT_SHOW_THE_MARK
    some = (cell for row in grid.rows for cell in row.cells[start:][:shown] + row.cells[-1:])
    mark, labels, values = decimal_mark(some, notes), [], []
    lines: list[int] = []
    worded = any(is_text(name) or not name.strip() for name in grid.names)
    repeated = grid.header.cells if grid.header and worded else None  # else it may be a row
    for row in rows_of(file, grid.separator):
        if row.line < grid.rows[0].line or (lines and row.cells == repeated):
            continue
        outside = "".join(row.cells[: grid.margin] + row.cells[grid.end :])
        if len(row.cells) < grid.end or outside.strip():
            raise InvalidInputError(
                f"line {row.line} has {row.width} cell(s), but the matrix has {grid.end} a row"
            )
        lines.append(row.line)
        labels.append(cell_name(row.cells[start - 1]) if lead else "")
        if lead and not labels[-1]:
            raise InvalidInputError(f"line {row.line}: the row has no label")
        values.append(numbers(row.cells[start : grid.end], mark, lambda _: f"line {lines[-1]}:"))
        check_size(len(lines) - 1, 1)
    if lead and not grid.header and not any(map(is_text, labels)):
        notes.append("the first column was read as the names of the states")
    columns = list(map(cell_name, grid.names[lead:])) if grid.header else None
    rows, named = labels if lead else None, bool(lead and grid.names[lead - 1].strip())
    return finish(labelled_draft(np.array(values), rows, columns, notes, lines, named))
