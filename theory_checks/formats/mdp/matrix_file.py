"""A chain as a matrix in a text file, with labels on its rows, its columns, both or neither."""

import itertools
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import TextIO

import numpy as np

from pzrl_ref.errors import InvalidInputError
from theory_checks.formats.mdp.csv_table import COLUMNS, SEPARATORS, missing_columns, split
from theory_checks.formats.mdp.grid import GAP, Grid, rows_of
from theory_checks.formats.mdp.labelled import labelled_draft
from theory_checks.formats.mdp.labels import Places, matched
from theory_checks.formats.mdp.limits import check_size
from theory_checks.formats.mdp.numerals import decimal_mark, is_fraction, is_text, numbers, value_of
from theory_checks.formats.mdp.rules import LoadedMDP, Reading, finish
from theory_checks.formats.mdp.text import cell_name, heading, quoted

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
    down, across = ({cell.strip().removesuffix(".0") for cell in side} for side in (rows, columns))
    doubtful = not _are_labels(columns)  # then all must be shared, and not only half
    repeats = (2 - doubtful) * len(down & across) >= min(len(rows), len(columns))
    if repeats and 2 * len(down) > len(rows):
        return -1 - 1 / (1 + misfit)
    return misfit + (0.2 * doubtful if grid.header else 0.1)


def _lists_certain_moves(grid: Grid) -> bool:
    """Under a heading such as from,to,p, a column of ones holds probabilities, not a state."""
    columns = (
        grid.column(i) for i, x in enumerate(grid.names) if heading(x) in COLUMNS["probability"]
    )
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
    indexed = _are_labels(first) and not any(map(is_text, first))
    return lead == 1 or indexed or _distance(grid, lead) < 0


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
                f"line {row.line} has {row.width} cell(s), but the matrix has {grid.end} a row, "
                f"from line {(grid.header or grid.rows[0]).line} on"
                + ("; put quotes round a label with a space" if grid.separator == " " else "")
            )
        lines.append(row.line)
        labels.append(cell_name(row.cells[start - 1]) if lead else "")
        if lead and not labels[-1]:
            raise InvalidInputError(f"line {row.line}: the row has no label")
        values.append(numbers(row.cells[start : grid.end], mark, lambda _: f"line {lines[-1]}:"))
        check_size(len(lines) - 1, 1)
    columns = list(map(cell_name, grid.names[lead:])) if grid.header else None
    if lead and not columns:
        _refuse_lost_header(file, lines[0], labels)
    if bool(lead) != bool(columns) and not any(map(is_text, columns or labels)):
        notes.append(f"the first {'column' if lead else 'row'} was read as the names of the states")
    if lead == 2 and grid.names[0].strip():
        notes.append(f"ignored the column {quoted(grid.names[0])}")
    rows, named = labels if lead else None, bool(lead and grid.names[lead - 1].strip())
    return finish(labelled_draft(np.array(values), rows, columns, notes, lines, named))


def _refuse_lost_header(file: TextIO, first_row: int, labels: list[str]) -> None:
    """A comment, or a line with another separator, may give the columns another order."""
    file.seek(0)
    above, n = enumerate(itertools.islice(file, first_row - 1), 1), len(labels)
    for (number, line), separator in itertools.product(above, SEPARATORS):
        cells, places = split(line.strip().removeprefix("# "), separator), Places()
        with suppress(InvalidInputError):
            if len(cells) in (n, n + 1):
                _, places = matched(labels, list(map(cell_name, cells[-n:])), True, [])
        if places and places != list(range(n)):
            raise InvalidInputError(
                f"line {number} may be the header, and has the states in another order than the "
                "rows; write it with the rows' separator and no #, or delete it"
            )
