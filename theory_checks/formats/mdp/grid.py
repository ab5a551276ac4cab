"""Text as a grid of cells, and the ways in which its top parts into titles, a header and rows."""

import csv
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple, TextIO

from theory_checks.formats.mdp.limits import MAX_MATRIX_LINE_LENGTH, MAX_TITLE_LINES
from theory_checks.formats.mdp.numerals import is_text
from theory_checks.formats.mdp.text import lines_of

# A comma may be a decimal mark and a space may be padding, so they lose a tie.
_SEPARATORS = "\t;|, "
GAP = "  "
"""Two or more spaces, which part the columns of a printed frame whose labels hold single ones."""


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[int]:
        return [i for i, cell in enumerate(self.cells) if cell.strip()]

    @property
    def width(self) -> int:
        return self.filled[-1] + 1

    @property
    def ends_in_a_number(self) -> bool:
        return len(self.cells) > 1 and not is_text(self.cells[self.width - 1])


class Grid(NamedTuple):
    """A header or none, the first rows below it, and the columns that these fill."""

    separator: str
    header: Row | None
    rows: list[Row]
    margin: int
    end: int

    def column(self, position: int) -> list[str]:
        at = self.margin + position
        return [row.cells[at] for row in self.rows if at < len(row.cells)]

    @property
    def width(self) -> int:
        return self.end - self.margin

    @property
    def names(self) -> list[str]:
        """The header's cells. R, and pandas when it prints, leave out the one in the corner."""
        cells = self.header.cells[self.margin : self.end] if self.header else []
        return [""] * (self.width - len(cells)) + cells


def rows_of(file: TextIO, separator: str) -> Iterator[Row]:
    """All but empty rows and comments. A line that starts with a column's name is no comment."""
    names: list[str] = []

    def tidy(line: str) -> str:
        if re.match(r" *#(\s|$)", line) and not line.startswith(tuple(names)):
            return "\n"
        line = line.strip(" \t\n\x1a") if separator in GAP else line.rstrip("\n\x1a")
        return (re.sub("  +", "\t", line) if separator == GAP else line) + "\n"

    file.seek(0)
    lines, done = map(tidy, lines_of(file, MAX_MATRIX_LINE_LENGTH)), 0
    reader = csv.reader(lines, delimiter=separator.replace(GAP, "\t"), skipinitialspace=True)
    for cells in reader:
        if (text := "".join(cells)).strip():
            names += [cell + separator for cell in cells if cell[:1] == "#"] if "#" in text else []
            yield Row(done + 1, cells)
        done = reader.line_num


def grids(file: TextIO) -> Iterator[Grid]:
    tops = {separator: _top(file, separator) for separator in _SEPARATORS}
    separator = max(tops, key=lambda separator: _fitness(tops[separator]))
    yield from _partings(separator, tops[separator])
    if separator == " " and (gapped := _top(file, GAP)) != tops[" "]:
        yield from _partings(GAP, gapped)


def _top(file: TextIO, separator: str) -> list[Row]:
    try:
        return list(itertools.islice(rows_of(file, separator), MAX_TITLE_LINES + 10))
    except csv.Error:  # a quote that this separator never closes
        return []


def _fitness(rows: list[Row]) -> tuple[int, int]:
    """Under the right separator, the last rows end in numbers and hold the least text.

    A decimal comma parts `a;b;0,5` too, so each stronger separator left in a cell counts as text.
    """
    numeric = [row for row in rows[len(rows) // 2 :][-9:] if row.ends_in_a_number]
    texts = (len(_words_in(row)) + len(re.findall("[\t;|]", "".join(row.cells))) for row in numeric)
    return bool(numeric), -min(texts, default=0)


def _partings(separator: str, rows: list[Row]) -> Iterator[Grid]:
    """A line that may be the header is never a title, unless another is plainly the header."""
    if not (numeric := [row for row in rows[len(rows) // 2 :] if row.ends_in_a_number]):
        return
    width = max(row.width for row in numeric)
    worded = {0, 1, *(i for row in numeric for i in _words_in(row))}
    first = next(
        i
        for i, row in enumerate(rows)
        if len(row.cells) >= width and row.ends_in_a_number and _words_in(row) <= worded
    )
    labels = {row.cells[0].strip() for row in rows[first:]}
    headers = [i for i in range(first) if rows[i].width >= max(2, width - 1)]
    if not headers:
        yield _grid(separator, None, rows[first:])
    for i in (*headers, first):
        body = list(itertools.dropwhile(_is_caption, rows[i + 1 :]))
        plainly = i < first or not rows[i].cells[0].strip() or body != rows[i + 1 :]
        if body and (plainly or not headers):
            yield _grid(separator, rows[i], body)
        if len(names := set(rows[i].cells[1 : rows[i].width])) > 1 and names <= labels:
            return  # it names the rows, so no line below can take its place


def _words_in(row: Row) -> set[int]:
    return {i for i, cell in enumerate(row.cells[:9]) if is_text(cell)}


def _is_caption(row: Row) -> bool:
    """pandas puts the name of the index on a line of its own, below the header."""
    return len(row.filled) == 1 and not row.ends_in_a_number


def _grid(separator: str, header: Row | None, rows: list[Row]) -> Grid:
    filled = [row.filled for row in (header, *rows) if row]
    return Grid(separator, header, rows, min(map(min, filled)), max(map(max, filled)) + 1)
