"""Finds a table of transitions in a text file: its separator, its heading row and its columns."""

import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple, TextIO

from pzrl_ref.errors import InvalidInputError, LimitError
from pzrl_ref.mdp.finite import Objective
from pzrl_ref.solvers.structure import abridged
from theory_checks.formats.mdp.limits import (
    MAX_LINE_LENGTH,
    MAX_MATRIX_LINE_LENGTH,
    MAX_TITLE_LINES,
)
from theory_checks.formats.mdp.numerals import value_of
from theory_checks.formats.mdp.text import heading, lines_of, quoted, says_total

SEPARATORS = ",;\t| "
_ROWS_IN_A_BLOCK = 1_000
_CHARACTERS_IN_A_BLOCK = 65_536
_PRIMED = re.compile("^(s|state)['′\u2019]$", re.IGNORECASE)
_LETTER = re.compile(r"[^\W\deE]")
# The usual name of each column comes first, and wins if a file has two of them.
_SPELLINGS = {
    "state": "state fromstate currentstate from s statefrom idstatefrom source sourcestate src "
    "origin current start s0 state1 var1 row i index",
    "action": "action a idaction act decision control choice",
    "next_state": "nextstate tostate next to snext sprime stateto idstateto statenext newstate "
    "successor target targetstate destination dest dst end nexts s1 s2 state2 var2 col column j "
    "sp variable",
    "probability": "probability prob p transitionprobability transitionprob probabilities proba pr "
    "weight freq value data x proportion",
    "reward": "reward r rewards expectedreward immediatereward payoff utility profit",
    "cost": "cost costs expectedcost immediatecost loss c",
}
COLUMNS = {column: spellings.split() for column, spellings in _SPELLINGS.items()}
NEEDED = ("state", "next_state", "probability")
HEADING_NEEDED = (
    "a table needs a heading row with state, next_state and probability, and for an MDP also "
    "action, and reward or cost"
)
TOTALS = "this looks like a row of totals; delete it"


class Block(NamedTuple):
    """Some rows of the table, column by column. `value` holds rewards or costs."""

    lines: Sequence[int]
    state: Sequence[str]
    action: Sequence[str]
    next_state: Sequence[str]
    probability: Sequence[str]
    value: Sequence[str]


@dataclass(frozen=True)
class Heading:
    line: int
    separator: str
    cells: list[str]
    positions: dict[str, int]
    """Of those of the `COLUMNS` that the table has."""

    @property
    def width(self) -> int:
        """The number of columns, up to the last that has a name."""
        return max(i for i, cell in enumerate(self.cells) if cell.strip()) + 1

    @property
    def objective(self) -> Objective:
        return (
            "reward" if "reward" in self.positions else "cost" if "cost" in self.positions else None
        )

    @property
    def ignored(self) -> str:
        used = self.positions.values()
        return abridged(
            [quoted(c) for i, c in enumerate(self.cells) if heading(c) and i not in used]
        )

    def fits(self, line: str) -> bool:
        """Whether the line has a number where this heading has the probability."""
        cells = split(line, self.separator)[self.positions["probability"] :]
        return bool(cells) and (value_of(cells[0]) or 0) > 0

    def in_percent(self, column: str) -> bool:
        return column in self.positions and "%" in self.cells[self.positions[column]]

    def block(self, lines: Sequence[int], columns: Sequence[Sequence[str]]) -> Block:
        """From the columns of `positions`. A chain has the one action 0, and may earn nothing."""
        given, zeros = dict(zip(self.positions, columns, strict=True)), ["0"] * len(lines)
        names = ("state", "action", "next_state", "probability", str(self.objective))
        return Block(lines, *(given.get(name, zeros) for name in names))


def split(text: str, separator: str) -> list[str]:
    """The cells of the first row, which may run over several lines."""
    lines = (line.rstrip() if separator == " " else line for line in io.StringIO(text))
    return next(csv.reader(lines, delimiter=separator, skipinitialspace=True), [])


def headings(file: TextIO) -> list[Heading]:
    """The lines that name a table's columns, down to the first row below one of them."""
    file.seek(0)
    lines: list[str] = []
    with suppress(LimitError):  # each reading of the file meets that line for itself
        lines.extend(itertools.islice(lines_of(file, MAX_MATRIX_LINE_LENGTH), MAX_TITLE_LINES + 2))
    found: list[Heading] = []
    for number, line in enumerate(lines[: MAX_TITLE_LINES + 1], 1):
        if any(head.fits(line) for head in found):
            break
        for separator in SEPARATORS if _LETTER.search(line) else "":
            cells = split(line[:MAX_LINE_LENGTH], separator)
            if len(cells) > 2 and not missing_columns(cells):
                cells = _above("".join(lines[number:])[:MAX_LINE_LENGTH], separator, cells)
                found.append(Heading(number, separator, cells, _positions(cells)))
                break
    return found


def missing_columns(cells: Sequence[str]) -> list[str]:
    positions = _positions(cells)
    return [column for column in NEEDED if column not in positions]


def _key(cell: str) -> str:
    return heading(_PRIMED.sub("next", cell.strip())) if _LETTER.search(cell) else ""


def _positions(cells: Sequence[str]) -> dict[str, int]:
    keys, positions = list(map(_key, cells)), {}
    for column, names in COLUMNS.items():
        if found := [keys.index(name) for name in names if name in keys]:
            positions[column] = found[0]
    if "reward" in positions:
        positions.pop("cost", None)
    return positions


def _above(rows: str, separator: str, names: list[str]) -> list[str]:
    """The names over a row's cells. savetxt writes a # before them, and R none over its labels."""
    cells = split(rows, separator)
    if names[0] == "#" and len(cells) < len(names):
        return names[1:]
    # With commas between the cells, one more might instead come from a decimal comma.
    named = rows.startswith('"') or (separator != "," and rows[:1].isdigit())
    return ["", *names] if named and len(cells) == len(names) + 1 and cells[-1].strip() else names


def blocks(file: TextIO, head: Heading) -> Iterator[Block]:
    """The rows below the heading. For as long as they are plain, they are split in bulk."""
    keys = list(map(_key, head.cells))
    for name in (keys[i] for i in head.positions.values() if keys.count(keys[i]) > 1):
        raise InvalidInputError(f"line {head.line}: two columns are named {name}")
    file.seek(0)
    done = len(list(itertools.islice(lines_of(file, MAX_LINE_LENGTH), head.line)))
    while True:
        text = file.read(_CHARACTERS_IN_A_BLOCK) + file.readline(MAX_LINE_LENGTH + 1)
        if (block := _plain_block(text, head, done)) is None:
            break
        yield block
        done += len(block.lines)
    pending = io.StringIO(text)
    rows = _rows(
        itertools.chain(
            lines_of(pending, MAX_LINE_LENGTH, done + 1),
            lines_of(file, MAX_LINE_LENGTH, done + 1 + text.count("\n")),
        ),
        head,
        done,
    )
    while some := list(itertools.islice(rows, _ROWS_IN_A_BLOCK)):
        numbers, cells = zip(*some, strict=True)
        yield head.block(numbers, list(zip(*cells, strict=True)))


def _plain_block(text: str, head: Heading, done: int) -> Block | None:
    """The lines as a block, unless one has a quote, a #, the wrong size or no transition."""
    if '"' in text or "#" in text or not text.endswith("\n"):
        return None
    if max(map(len, text.split("\n"))) > MAX_LINE_LENGTH:
        return None
    count, stride = text.count("\n"), head.width + 1
    cells = text.replace("\n", f"{head.separator}\n{head.separator}").split(head.separator)[:-1]
    if len(cells) != count * stride or cells[head.width :: stride] != ["\n"] * count:
        return None
    columns = [cells[i::stride] for i in head.positions.values()]
    block = head.block(range(done + 1, done + 1 + count), columns)
    firsts = {cell.strip() for cell in set(block.state)}
    return None if firsts & {"", head.cells[head.positions["state"]].strip()} else block


def _rows(lines: Iterator[str], head: Heading, done: int) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Each transition's line and cells. Empty rows, comments and repeated headings go."""
    reader = csv.reader(lines, delimiter=head.separator, skipinitialspace=True)
    pick, needed = itemgetter(*head.positions.values()), max(head.positions.values()) + 1
    width, names = head.width, pick(head.cells)
    try:
        for row in reader:
            line = done + reader.line_num
            if row and row[0].startswith("# "):
                continue
            if len(row) != width or not row[needed - 1].strip():
                text = "".join(row).strip(" \t\xa0\x1a")
                if not text or (text.startswith("#") and len(row) != width):
                    continue
                if len(row) < needed or "".join(row[width:]).strip():
                    mark = "space" if head.separator == " " else "comma"
                    fix = f"; put quotes round a cell with a {mark}" if len(row) > width else ""
                    raise InvalidInputError(
                        f"line {line} has {len(row)} cell(s), but the heading has {width}"
                        + (f"; {TOTALS}" if says_total(row[0]) else fix)
                    )
            if (cells := pick(row)) != names:
                yield line, cells
    except csv.Error as error:
        raise InvalidInputError(
            f"line {done + reader.line_num}: {error}; look for an unclosed quote"
        ) from None
