"""Any chain, with any labels and any order of columns, in each layout of pandas and R.

R's layouts were compared with the output of R 4.2, and differ only in the padding of wide letters.
"""

import csv
import io
import re
from dataclasses import dataclass

import numpy as np
import pytest

from pzrl_ref.errors import InvalidInputError
from theory_checks.formats import read_mdp

WORDS = [
    *["s", "j", "p", "R", "r", "c", "END", "end", "start", "to", "from", "state", "next", "x"],
    *["value", "cost", "reward", "Total", "All", "NA", "None", "inf", "-", "X1", "V2", "e", "é"],
    *["状態", "A+", "A-", "#1", "{a}", "[b]", "s'", "1st", "50%", "1/2"],
    *["a,b", "a;b", "a|b", 'say "a"', "(0, 1]", "(1, 2]", "very good", "# one", "two\nlines"],
]
NUMBERS = [str(number) for number in (*range(-2, 13), 2024, 0.5, 1.5, 2.25)]


@dataclass
class Frame:
    """`cells[i][j]` is the chance of moving from `rows[i]` to `columns[j]`, as text."""

    rows: list
    columns: list
    cells: list

    def lines(self, label=lambda i, name: [name]):
        return [[*label(i, name), *self.cells[i]] for i, name in enumerate(self.rows)]

    def edges(self):
        for name, row in zip(self.rows, self.cells, strict=True):
            yield from ([name, *move] for move in zip(self.columns, row, strict=True))

    def edges_by_column(self):
        return sorted(self.edges(), key=lambda edge: self.columns.index(edge[1]))

    def renamed(self, rename):
        return Frame(self.rows, list(map(rename, self.columns)), self.cells)


def to_csv(header, lines, separator=","):
    csv.writer(text := io.StringIO(), delimiter=separator).writerows([*header, *lines])
    return text.getvalue()


def r_write(header, lines, labels=1, separator=",", mark="."):
    """R quotes each name and no number."""

    def row(cells, names):
        quoted = ['"' + str(cell).replace('"', '""') + '"' for cell in cells[:names]]
        return (
            separator.join(quoted + [f"{float(x):g}".replace(".", mark) for x in cells[names:]])
            + "\n"
        )

    return row(header, len(header)) + "".join(row(line, labels) for line in lines)


def printed(header, lines, gap):
    rows = [*header, *lines]
    widths = [max(len(str(row[j])) for row in rows if row[j:]) for j in range(len(lines[0]))]
    padded = [[str(row[0]).ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in rows]
    return "".join(gap.join(row) + "\n" for row in padded)


def r_printed(f, corner=""):
    """The numbers in a column of a matrix, or in all of a table, have equally many decimals."""
    decimals = np.array([[len(f"{float(x):g}"[2:]) for x in row] for row in f.cells]).max(axis=0)
    decimals = [decimals.max()] * len(decimals) if corner else decimals
    cells = [[f"{float(x):.{d}f}" for x, d in zip(row, decimals, strict=True)] for row in f.cells]
    indent = " " * max(2, len(corner) - max(map(len, f.rows))) if corner else ""
    lines = Frame([indent + name for name in f.rows], f.columns, cells).lines()
    title = " " * max(len(corner), *(len(line[0]) for line in lines)) + "to\n" if corner else ""
    return title + printed([[corner, *f.columns]], lines, " ")


def numbered(lines, first):
    return [[i, *line] for i, line in enumerate(lines, first)]


def make_names(name):
    if name in ("NA", "next"):  # reserved words
        return name + "."
    return re.sub(r"[^\w.]", ".", name if name[0].isalpha() else "X" + name)


def blanks(f):
    return [""] * len(f.columns)


SAVED = {
    "to_csv": lambda f: to_csv([["", *f.columns]], f.lines()),
    "to_csv with tabs": lambda f: to_csv([["", *f.columns]], f.lines(), "\t"),
    "crosstab": lambda f: to_csv([["row_0", *f.columns]], f.lines()),
    "named axes": lambda f: to_csv([["to", *f.columns], ["from", *blanks(f)]], f.lines()),
    "pivot_table": lambda f: to_csv(
        [["", *["p"] * len(f.columns)], ["to", *f.columns], ["from", *blanks(f)]], f.lines()
    ),
    "reset_index": lambda f: to_csv([["", "index", *f.columns]], numbered(f.lines(), 0)),
    "add_prefix": lambda f: to_csv([["", *f.renamed("Next {}".format).columns]], f.lines()),
    "add_suffix": lambda f: to_csv([["now", *f.renamed("{}_next".format).columns]], f.lines()),
    "stack": lambda f: to_csv([["from", "to", "0"]], f.edges()),
    "stack without names": lambda f: to_csv([["", "", "0"]], f.edges()),
    "stack, reset_index": lambda f: to_csv(
        [["", "level_0", "level_1", "0"]], numbered(f.edges(), 0)
    ),
    "melt": lambda f: to_csv([["index", "variable", "value"]], f.edges()),
    "write.csv": lambda f: r_write(["", *f.columns], f.lines()),
    "write.csv2": lambda f: r_write(["", *f.columns], f.lines(), 1, ";", ","),
    "write.table": lambda f: r_write(f.columns, f.lines(), 1, " "),
    "data.frame": lambda f: r_write(["", *f.renamed(make_names).columns], f.lines()),
    "tibble": lambda f: r_write(["", "from", *f.columns], numbered(f.lines(), 1), 2),
    "as.table": lambda f: r_write(
        ["", "Var1", "Var2", "Freq"], numbered(f.edges_by_column(), 1), 3
    ),
    "as.table, write.table": lambda f: r_write(
        ["Var1", "Var2", "Freq"], numbered(f.edges_by_column(), 1), 3, " "
    ),
}
PRINTED = {
    "print in pandas": lambda f: printed([["", *f.columns]], f.lines(), "  "),
    "printed crosstab": lambda f: printed([["col_0", *f.columns], ["row_0"]], f.lines(), "  "),
    "print in R": r_printed,
    "printed table": lambda f: r_printed(f, "from"),
}
LAYOUTS = SAVED | PRINTED


def writable(layout, name):
    """A printed frame has no quotes, and R parts its columns as a name parts its words."""
    if name == "# one":  # a comment, unless it is quoted or the header has it as a cell
        return layout in SAVED and not layout.startswith(("stack", "melt", "add"))
    if layout.endswith("write.table"):  # it puts a backslash before a quote, which is not undone
        return '"' not in name
    barred = '["\n]' if layout in ("print in pandas", "printed crosstab") else r'["\s]'
    return layout in SAVED or not re.search(barred, name)


def random_chain(rng, layout):
    """Eighths are exact in floats and in text. Half the chains have moves that are certain."""
    pool = [WORDS, NUMBERS, WORDS + NUMBERS, NUMBERS[2:7]][rng.integers(4)]
    pool = [name for name in pool if writable(layout, name)]
    n = int(rng.integers(2, 6))
    names = [pool[i] for i in rng.permutation(len(pool))[:n]]
    if layout == "data.frame" and len(set(map(make_names, names))) < n:
        return random_chain(rng, layout)
    P = rng.multinomial(8, rng.dirichlet(np.full(n, rng.choice([0.05, 1])), n)) / 8
    order = rng.permutation(n)
    cells = [[rng.choice(["{}", "{:g}"]).format(p) for p in row[order]] for row in P]
    return names, P, Frame(names, [names[j] for j in order], cells)


def read(folder, text):
    (folder / "chain.txt").write_text(text, encoding="utf-8", newline="")
    return read_mdp(folder / "chain.txt").mdp


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_chain_is_read_rightly(tmp_path, layout, count=25):
    rng = np.random.default_rng(list(LAYOUTS).index(layout))
    for _ in range(count):
        names, P, frame = random_chain(rng, layout)
        mdp = read(tmp_path, text := LAYOUTS[layout](frame))
        on_one_line = [name.replace("\n", " ") for name in names]
        assert sorted(mdp.states) == sorted(on_one_line), text
        at = list(map(mdp.states.index, on_one_line))
        assert (mdp.P[:, 0][np.ix_(at, at)].tolist(), mdp.objective) == (P.tolist(), None), text


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_state_that_is_entered_and_has_no_row_is_named(tmp_path, layout, count=8):
    rng = np.random.default_rng(list(LAYOUTS).index(layout))
    for _ in range(count):
        _, _, frame = random_chain(rng, layout)
        odd = rng.choice([j for j in range(len(frame.columns)) if float(frame.cells[0][j])])
        frame.columns[odd] = "gone"
        with pytest.raises(InvalidInputError, match=r"gone\S* has (a column but no row|no trans)"):
            read(tmp_path, LAYOUTS[layout](frame))
