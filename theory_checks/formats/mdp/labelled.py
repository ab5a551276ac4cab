"""A chain as a matrix whose rows and columns may have labels, as data frames have them."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp.finite import Objective, as_names
from pzrl_ref.spaces import Matrix
from theory_checks.formats.mdp.arrays import items_of, to_array
from theory_checks.formats.mdp.csv_table import COLUMNS, HEADING_NEEDED
from theory_checks.formats.mdp.limits import check_size
from theory_checks.formats.mdp.rules import Draft
from theory_checks.formats.mdp.text import cell_name, heading, quoted, says_total

Labels: TypeAlias = Sequence[str] | None


def is_frame(value: object) -> bool:
    return all(hasattr(value, name) for name in ("index", "columns", "__array__"))


def frame_draft(frame: object) -> Draft:
    rows, columns = (
        [cell_name(str(label)) for label in items_of(getattr(frame, axis)) or ()]
        for axis in ("index", "columns")
    )
    check_size(len(rows), 1)
    return labelled_draft(to_array(frame, "P"), rows, columns, [], (), with_values=False)


def labelled_draft(
    numbers: Matrix,
    rows: Labels,
    columns: Labels,
    notes: list[str],
    lines: Sequence[int],
    with_values: bool = True,
) -> Draft:
    """`numbers` has NaN for an empty cell. A last column may hold each state's reward or cost."""
    objective: Objective = None
    values = np.zeros(len(numbers))
    if with_values and columns and len(columns) > len(numbers):
        objective = objective_of(columns[-1])
    if objective and columns:
        numbers, values, columns = numbers[:, :-1], numbers[:, -1], columns[:-1]
    _refuse_totals(numbers, rows, columns)
    states, P = _aligned(numbers, rows, columns, notes)
    if (empty := np.isnan(P)).any() and np.allclose(np.nansum(P, axis=1), 1, atol=1e-4, rtol=0):
        notes.append(f"{empty.sum():,} empty cell(s) were read as 0, since every row sums to 1")
        P[empty] = 0
    places = {(s, 0): line for s, line in enumerate(lines)}
    return Draft(P[:, None], values[:, None], states, ("0",), notes, places, objective)


def objective_of(label: str) -> Objective:
    key = heading(label)
    return "reward" if key in COLUMNS["reward"] else "cost" if key in COLUMNS["cost"] else None


def _refuse_totals(numbers: Matrix, rows: Labels, columns: Labels) -> None:
    for kind, labels, matrix in (("row", rows, numbers), ("column", columns, numbers.T)):
        if labels and says_total(labels[-1]) and not _is_a_chain(numbers):
            raise InvalidInputError(f"the {kind} {quoted(labels[-1])} holds totals; delete it")
        if len(matrix) > matrix.shape[1] and not (labels and labels[-1]):
            refuse_totals_row(matrix, kind)
    if len(numbers) > 2 and not _is_a_chain(numbers) and _is_a_chain(numbers[:-1, :-1]):
        refuse_totals_row(numbers[:, :-1], "row and column")


def refuse_totals_row(numbers: Matrix, kind: str = "row") -> None:
    with np.errstate(all="ignore"):
        if np.allclose(np.nansum(numbers[:-1], axis=0), numbers[-1], rtol=0.02, atol=0.02):
            raise InvalidInputError(f"there are totals in the last {kind}; delete them")


def _is_a_chain(numbers: Matrix) -> bool:
    with np.errstate(all="ignore"):
        rows_sum_to_one = np.allclose(np.nansum(numbers, axis=1), 1, atol=0.02)
    return len(numbers) == numbers.shape[1] and rows_sum_to_one


def _aligned(
    numbers: Matrix, rows: Labels, columns: Labels, notes: list[str]
) -> tuple[tuple[str, ...], Matrix]:
    """Columns go with the rows of their names. A state that nothing enters may have no column."""
    n, width = numbers.shape
    if rows and columns and set(columns) <= set(rows):
        states, P = as_names("states", rows, n), np.zeros((n, n))
        P[:, [states.index(name) for name in as_names("columns", columns, width)]] = numbers
        return states, P
    if n != width:
        raise InvalidInputError(
            f"the matrix has {n} row(s) and {width} column(s) of numbers, but a chain needs one of "
            f"each for every state; or, with one transition a row, {HEADING_NEEDED}"
        )
    if rows and columns:
        from_one = [str(s + 1) for s in range(n)]
        if set(columns) & set(rows) and from_one not in (list(rows), list(columns)):
            stray = next(name for name in columns if name not in rows)
            raise InvalidInputError(f"the column {quoted(stray)} names no row; check its spelling")
        # R numbers the rows from 1 and pandas from 0; R calls a column V1, or X1 if it was 1.
        numbered = list(rows) in (from_one, [str(s) for s in range(n)])
        if numbered and not columns[0].lstrip("VXvx").isdecimal():
            rows = None
        else:
            notes.append("rows and columns have different labels, so they were matched in order")
    return as_names("states", rows or columns, n), numbers
