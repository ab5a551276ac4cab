"""A chain as a matrix whose rows and columns may have labels, as data frames have them."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp.finite import Objective, as_names
from pzrl_ref.spaces import Matrix
from theory_checks.formats.mdp.arrays import items_of, to_array
from theory_checks.formats.mdp.csv_table import COLUMNS
from theory_checks.formats.mdp.labels import matched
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
    named = getattr(getattr(frame, "index", None), "name", None) is not None
    return labelled_draft(to_array(frame, "P"), rows, columns, [], (), named, with_values=False)


def labelled_draft(
    numbers: Matrix,
    rows: Labels,
    columns: Labels,
    notes: list[str],
    lines: Sequence[int],
    named: bool,
    with_values: bool = True,
) -> Draft:
    """`numbers` has NaN for an empty cell. A last column may hold each state's reward or cost."""
    objective = _objective(numbers, rows, columns) if with_values and columns else None
    values = np.zeros(len(numbers))
    if objective and columns:
        numbers, values, columns = numbers[:, :-1], numbers[:, -1], columns[:-1]
    refuse_totals(numbers, rows, columns)
    states, P = _aligned(numbers, rows, columns, named, notes)
    if (empty := np.isnan(P)).any() and np.allclose(np.nansum(P, axis=1), 1, atol=1e-4, rtol=0):
        notes.append(f"{empty.sum():,} empty cell(s) were read as 0, since every row sums to 1")
        P[empty] = 0
    places = {(s, 0): line for s, line in enumerate(lines)}
    return Draft(P[:, None], values[:, None], states, ("0",), notes, places, objective)


def _objective(numbers: Matrix, rows: Labels, columns: Sequence[str]) -> Objective:
    """What the last column holds, unless it is a state's: R may be the recovered."""
    key = heading(columns[-1])
    spare = len(columns) > len(numbers) or (
        len(key) > 1 and key not in map(heading, rows or columns)
    )
    with np.errstate(all="ignore"):
        misses = [abs(np.nansum(part, axis=1) - 1).sum() for part in (numbers, numbers[:, :-1])]
    if not spare or len(columns) == 1 or (len(key) == 1 and misses[0] < misses[1]):
        return None
    return "reward" if key in COLUMNS["reward"] else "cost" if key in COLUMNS["cost"] else None


def refuse_totals(numbers: Matrix, rows: Labels = None, columns: Labels = None) -> None:
    """A matrix that is no chain may end in totals, which their label or their sum shows."""
    kinds = []
    with np.errstate(all="ignore"):
        sums = np.nansum(numbers, axis=1)
        if len(numbers) == numbers.shape[1] and np.allclose(sums, 1, atol=0.02):
            return
        for kind, labels, matrix in (("row", rows, numbers), ("column", columns, numbers.T)):
            if labels and says_total(labels[-1]):
                raise InvalidInputError(f"the {kind} {quoted(labels[-1])} holds totals; delete it")
            adds_up = np.allclose(np.nansum(matrix[:-1], axis=0), matrix[-1], rtol=0.02, atol=0.02)
            kinds += [kind] if adds_up and len(matrix) > 2 and not (labels and labels[-1]) else []
    if kinds:
        raise InvalidInputError(f"there are totals in the last {' and '.join(kinds)}; delete them")


def _aligned(
    numbers: Matrix, rows: Labels, columns: Labels, named: bool, notes: list[str]
) -> tuple[tuple[str, ...], Matrix]:
    n, width = numbers.shape
    if rows and columns:
        rows, columns = as_names("states", rows, n), as_names("columns", columns, width)
        states, places = matched(rows, columns, named, notes)
        P = np.zeros((n, n))
        P[:, np.array(places)] = numbers
        return tuple(states), P
    if n != width:
        raise InvalidInputError(
            f"the matrix has {n} row(s) and {width} column(s) of numbers, but a chain needs one of "
            "each for every state"
        )
    return as_names("states", rows or columns, n), numbers
