"""A chain as a grid of text: a matrix, or a list of edges that has no heading."""

import contextlib
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TextIO

import numpy as np

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.spaces import Vector
from theory_checks.formats.mdp.csv_table import HEADING_NEEDED, split
from theory_checks.formats.mdp.labelled import labelled_draft, objective_of
from theory_checks.formats.mdp.limits import MAX_MATRIX_LINE_LENGTH, MAX_TITLE_LINES, check_size
from theory_checks.formats.mdp.numerals import decimal_mark, parse_number, plain_numbers
from theory_checks.formats.mdp.rules import Draft
from theory_checks.formats.mdp.text import cell_name, lines_of, says_total

# A comma may be a decimal mark and a space may be padding, so they come last.
_SEPARATORS = "\t;|, "
_LINES_THAT_SHOW_THE_SHAPE = MAX_TITLE_LINES + 10
_CELLS_THAT_SHOW_THE_MARK = 50


class _Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def width(self) -> int:
        """The number of cells, up to the last that is filled."""
        return len(self.cells) - next(i for i, c in enumerate(reversed(self.cells)) if c.strip())


class Grid(NamedTuple):
    """The first rows of numbers in a file, and the row of text above them, if there is one."""

    separator: str
    header: _Row | None
    rows: list[_Row]

    @property
    def width(self) -> int:
        return max(row.width for row in (self.header, *self.rows) if row)

    @property
    def margin(self) -> int:
        """The number of empty columns on the left."""
        rows = (row.cells for row in (self.header, *self.rows) if row)
        return min(next(i for i, cell in enumerate(cells) if cell.strip()) for cells in rows)

    @property
    def may_be_a_matrix(self) -> bool:
        """Labels and totals can make a matrix a little taller than it is wide."""
        second_cells = (row.cells[1] for row in self.rows if len(row.cells) > 1)
        return len(self.rows) <= 2 * self.width and not (
            self.width == 3 and any(map(_is_text, second_cells))
        )

    @property
    def may_be_edges(self) -> bool:
        """Whether each row has two names or whole numbers, and then a probability."""
        return not self.header and all(
            row.width == 3
            and all(_is_text(cell) or _number(cell).is_integer() for cell in row.cells[:2])
            and (len(self.rows) > 4 or _number(row.cells[2]) <= 1)
            for row in self.rows
            if not says_total(row.cells[0]) or row is self.rows[0]
        )


def _number(cell: str) -> float:
    with contextlib.suppress(InvalidInputError):
        return parse_number(cell, ".")
    return math.nan


def _is_text(cell: str) -> bool:
    """Neither a number nor a way of saying that there is none."""
    with contextlib.suppress(InvalidInputError):
        parse_number(cell, ".")
        return False
    return True


def _rows(lines: Iterable[str], separator: str) -> Iterator[_Row]:
    for number, line in enumerate(lines, 1):
        cells = split(line.rstrip("\n\x1a"), separator)
        if "".join(cells).strip() and line.split(maxsplit=1)[0] != "#":
            yield _Row(number, cells)


def find_grid(file: TextIO) -> Grid | None:
    """None unless, below any titles, most rows hold numbers."""
    file.seek(0)
    some = itertools.islice(lines_of(file, MAX_MATRIX_LINE_LENGTH), _LINES_THAT_SHOW_THE_SHAPE)
    lines = list(some)
    for separator in _SEPARATORS:
        rows = list(_rows(lines, separator))
        numeric = [_holds_numbers(row) for row in rows]
        if any(numeric) and 2 * sum(numeric) > len(rows) - (first := numeric.index(True)):
            return _without_titles(separator, rows, first)
    return None


def _without_titles(separator: str, rows: list[_Row], first: int) -> Grid:
    """From the first row that holds numbers. A title is narrower than the grid, or holds none."""
    least = max(2, rows[-1].width - 1)
    if len(rows[first].cells) < least:
        wide = (i for i in range(first, len(rows)) if len(rows[i].cells) >= least)
        first = next((i for i in wide if _holds_numbers(rows[i])), first)
    above = list(itertools.takewhile(lambda row: row.width >= least, reversed(rows[:first])))
    if len(above) > 1 and not all(map(_is_text, above[0].cells[1 : above[0].width])):
        fractions = any(0 < _number(cell) < 1 for cell in above[0].cells)
        if fractions or not above[1].cells[0].strip():  # a row of the grid, with a faulty cell
            return Grid(separator, above[1], rows[first - 1 :])
    return Grid(separator, above[0] if above else None, rows[first:])


def _holds_numbers(row: _Row) -> bool:
    """Numbers, after a label or after the two ends of an edge."""
    if row.width == 1:
        return len(row.cells) > 1 and not _is_text(row.cells[0])
    cells = row.cells[2 if row.width == 3 else 1 : row.width]
    return not any(map(_is_text, cells[:3] + cells[-1:]))


def matrix_draft(file: TextIO, grid: Grid, notes: list[str]) -> Draft:
    """Where the labels are numbers, the shape tells them from probabilities."""
    header, top, width = grid.header, grid.rows[0], grid.width - grid.margin
    check_size(width - 2, 1)
    if not header and len(top.cells) == grid.width - 1 and grid.rows[1:]:  # R leaves the corner out
        header, grid = top, grid._replace(rows=grid.rows[1:])
    mark = decimal_mark(c for row in grid.rows for c in row.cells[:_CELLS_THAT_SHOW_THE_MARK])
    lines, firsts, rests = [], [], []
    for line, cells in _body(file, grid):
        lines.append(line)
        firsts.append(cells[0])
        rests.append(_numbers(line, cells[1:], mark))
        check_size(len(lines) - 2, 1)
    if not header and _labels_the_columns(top.cells[grid.margin : grid.width], firsts):
        header, lines, firsts, rests = top, lines[1:], firsts[1:], rests[1:]
    if not lines or width < 2:
        raise InvalidInputError(f"found no square matrix; {HEADING_NEEDED}")
    columns = list(map(cell_name, header.cells[grid.margin : grid.width])) if header else None
    if not _labels_the_rows(firsts, columns, width):
        column = [_numbers(line, [cell], mark) for line, cell in zip(lines, firsts, strict=True)]
        return labelled_draft(np.hstack([column, rests]), None, columns, notes, lines)
    if not header and not any(map(_is_text, firsts)):
        notes.append("the first column was read as the names of the states")
    rows, columns = list(map(cell_name, firsts)), columns and columns[1 - width :]
    return labelled_draft(np.array(rests), rows, columns, notes, lines)


def _body(file: TextIO, grid: Grid) -> Iterator[_Row]:
    """Every row from the grid's first on, without its margins. A repeated header is left out."""
    file.seek(0)
    margin, width, header = grid.margin, grid.width, grid.header and grid.header.cells
    for row in _rows(lines_of(file, MAX_MATRIX_LINE_LENGTH), grid.separator):
        if row.line >= grid.rows[0].line and row.cells != header:
            if len(row.cells) < width or row.width > width or "".join(row.cells[:margin]).strip():
                raise InvalidInputError(
                    f"line {row.line} has {row.width} cell(s), but the matrix has {width} a row"
                )
            yield _Row(row.line, row.cells[margin:width])


def _numbers(line: int, cells: Sequence[str], mark: str | None) -> Vector:
    if (plain := plain_numbers(cells, mark)) is not None:
        return plain
    try:
        values = {cell: parse_number(cell, mark) for cell in dict.fromkeys(cells)}
    except InvalidInputError as error:
        raise InvalidInputError(f"line {line}: {error}") from None
    return np.array([values[cell] for cell in cells])


def _are_indices(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells) and all(_number(cell).is_integer() for cell in cells)


def _labels_the_columns(top: Sequence[str], firsts: Sequence[str]) -> bool:
    """Whether a top row of numbers is one of labels, with or without a corner before them."""
    names, rows = [cell_name(cell) for cell in top[1:]], set(map(cell_name, firsts[1:]))
    if math.isnan(_number(top[0])) and len(firsts) >= len(top):
        repeats_the_rows = len(set(names)) == len(names) and set(names) <= rows
        return repeats_the_rows or (len(names) > 1 and _are_indices(names))
    return len(firsts) == len(top) + 1 and _are_indices(top)


def _labels_the_rows(firsts: Sequence[str], columns: Sequence[str] | None, width: int) -> bool:
    if any(map(_is_text, firsts)) or (columns and (len(columns) < width or not columns[0])):
        return True
    if columns and {cell_name(cell) for cell in firsts} >= set(columns[1:]) and width > 2:
        return True
    spare = width - len(firsts) - bool(columns and objective_of(columns[-1]))
    return spare > 0 and (_are_indices(firsts) or bool(columns))
