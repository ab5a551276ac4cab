"""MDPs in CSV, one transition a row. The file is streamed, so a limit stops it early."""

import itertools
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import TextIO, TypeAlias

import numpy as np

from pzrl_ref.errors import InvalidInputError, LimitError
from pzrl_ref.mdp.finite_outcomes import mean_reward
from pzrl_ref.spaces import Indices, Vector
from theory_checks.formats.mdp.csv_table import TOTALS, Block, Heading, blocks
from theory_checks.formats.mdp.limits import MAX_ENTRIES, check_size
from theory_checks.formats.mdp.numerals import decimal_mark, numbers
from theory_checks.formats.mdp.rules import (
    RATES,
    ROUNDING_NEGATIVE,
    Draft,
    LoadedMDP,
    finish,
    misses_by_rounding,
)
from theory_checks.formats.mdp.text import cell_name, clean_name, ordered, quoted, says_total

_BLOCKS_THAT_SHOW_THE_MARK = 4
_TRANSITION = np.dtype(
    [("line", "i4"), ("s", "i4"), ("a", "i4"), ("t", "i4"), ("p", "f8"), ("r", "f8")]
)
_UNSEEN_IN_A_SUM = 1e-12

_Table: TypeAlias = np.ndarray[tuple[int, ...], np.dtype[np.void]]


class _Codes(dict[str, int]):
    """Numbers the names in cells as they first appear; spellings of one name share its number."""

    def __init__(self) -> None:
        self.names: dict[str, int] = {}

    def __missing__(self, cell: str) -> int:
        self[cell] = self.names.setdefault(cell_name(cell), len(self.names))
        return self[cell]

    def arranged(self, leading: Sequence[int]) -> tuple[tuple[str, ...], Indices]:
        """The names in their final order, and the place in it of each number."""
        seen = list(self.names)
        names = ordered(dict.fromkeys([*(seen[code] for code in leading), *seen]))
        return names, np.argsort([self.names[name] for name in names])


def csv_mdp(file: TextIO, head: Heading, notes: list[str]) -> LoadedMDP:
    if head.ignored:
        notes.append(f"ignored the column(s) {head.ignored}")
    try:
        return _finished(_read(file, head, notes), notes)
    except InvalidInputError as error:
        if "action" in head.positions or not head.ignored:
            raise
        raise type(error)(f"{error}; if one of {head.ignored} is the action, name it so") from None


def _finished(draft: Draft, notes: list[str]) -> LoadedMDP:
    if draft.objective is None and len(draft.actions) > 1:
        raise InvalidInputError("found no column named reward or cost, which several actions need")
    remarks = [*_lookalikes("states", draft.states), *_lookalikes("actions", draft.actions)]
    if marked := [name for name in (*draft.states, *draft.actions) if name.startswith("#")]:
        remarks.append(f'{quoted(marked[0])} was read as a name; a comment starts with "# "')
    notes += remarks
    try:
        return finish(draft)
    except InvalidInputError as error:
        raise type(error)("; ".join([str(error), *remarks])) from None


def _lookalikes(kind: str, names: Sequence[str]) -> list[str]:
    """A remark on the first two names that may be one name typed in two ways."""
    seen: dict[str, str] = {}
    for name in names:
        key = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        if (other := seen.setdefault(key, name)) != name:
            return [f"{quoted(other)} and {quoted(name)} were read as different {kind}"]
    return []


def _read(file: TextIO, head: Heading, notes: list[str]) -> Draft:
    rest = blocks(file, head)
    first = list(itertools.islice(rest, _BLOCKS_THAT_SHOW_THE_MARK))
    if not first:
        raise InvalidInputError(f"there are no transitions below the heading in line {head.line}")
    cells = (cell for block in first for cell in (*block.probability, *block.value))
    mark = decimal_mark(cells, notes)
    states, actions, parts, count = _Codes(), _Codes(), [], 0
    for block in itertools.chain(first, rest):
        parts.append(_transitions(block, head, mark, states, actions))
        check_size(len(states.names), len(actions.names))
        if (count := count + len(block.lines)) > MAX_ENTRIES:
            raise LimitError(f"the table has over {MAX_ENTRIES:,} rows, which is the limit")
    table = np.concatenate(parts)
    parts.clear()
    with np.errstate(over="ignore", invalid="ignore"):  # the rules refuse what is not finite
        if (
            table["p"][-1] > 1.5
            and np.isclose(table["p"][-1], table["p"][:-1].sum(), rtol=0.01)
            and len(table) > 2
        ):
            raise InvalidInputError(f"line {table['line'][-1]}: {TOTALS}")
        return _draft(table, head, states, actions, notes)


def _transitions(
    block: Block, head: Heading, mark: str | None, states: _Codes, actions: _Codes
) -> _Table:
    table = np.empty(len(block.lines), _TRANSITION)
    table["line"] = block.lines
    for key, column, codes in (
        ("s", "state", states),
        ("a", "action", actions),
        ("t", "next_state", states),
    ):
        table[key] = np.fromiter(map(codes.__getitem__, getattr(block, column)), np.int32)
        if "" in codes.names:
            row = int((table[key] == codes.names[""]).argmax())
            names = block.state[row], block.action[row], block.next_state[row]
            totals = any(map(says_total, names)) or (
                not (names[0] + names[2]).strip() and block.probability[row].strip()[:1].isdigit()
            )
            raise InvalidInputError(
                f"line {block.lines[row]}: the {column} is missing"
                + (f"; {TOTALS}" if totals else "")
            )
    table["p"] = _numbers(block, block.probability, "probability", mark, head)
    table["r"] = _numbers(block, block.value, str(head.objective), mark, head)
    negative = table["p"] < ROUNDING_NEGATIVE
    for faulty, fault in (
        (np.isnan(table["p"]), "the probability is missing"),
        (negative & (table["s"] != table["t"]), "the probability is negative"),
        (negative, f"the probability is negative; {RATES}"),
        (np.isnan(table["r"]) & (table["p"] > 0), f"the {head.objective} is missing"),
    ):
        if faulty.any():
            raise InvalidInputError(f"{_place(block, int(faulty.argmax()))}: {fault}")
    return table


def _place(block: Block, row: int) -> str:
    state, action = clean_name(block.state[row]), clean_name(block.action[row])
    return f"line {block.lines[row]}: state {state}, action {action}"


def _numbers(
    block: Block, cells: Sequence[str], column: str, mark: str | None, head: Heading
) -> Vector:
    if head.in_percent(column):
        cells = [cell + "%" if cell.strip() and "%" not in cell else cell for cell in cells]
    return numbers(cells, mark, lambda row: f"{_place(block, row)}: the {column}")


def _draft(
    table: _Table, head: Heading, state_codes: _Codes, action_codes: _Codes, notes: list[str]
) -> Draft:
    states, state_at = state_codes.arranged(list(_first_lines(table["s"], table["line"])))
    actions, action_at = action_codes.arranged([])
    shape = n, m, _ = len(states), len(actions), len(states)
    pairs = state_at[table["s"]] * m + action_at[table["a"]]
    entries = pairs * n + state_at[table["t"]]
    P, R = np.zeros(shape), np.zeros(shape)
    P.reshape(-1)[entries], R.reshape(-1)[entries] = table["p"], table["r"]
    lines = {divmod(pair, m): line for pair, line in _first_lines(pairs, table["line"]).items()}
    draft = Draft(P, R, states, actions, notes, lines, head.objective)
    if len(shared := np.unique(np.flatnonzero(np.bincount(entries) > 1) // n)):
        draft = replace(draft, additions=int(np.bincount(entries).max()))
        rows = np.flatnonzero(np.isin(pairs, shared))
        rows = rows[pairs[rows].argsort(kind="stable")]
        groups = np.split(rows, np.flatnonzero(np.diff(pairs[rows])) + 1)
        remarks = [_add_outcomes(draft, table[group], entries[group]) for group in groups]
        others = f" (and so for {len(remarks) - 1:,} more)" if len(remarks) > 1 else ""
        notes.append(remarks[0] + others)
    return draft


def _add_outcomes(draft: Draft, rows: _Table, entries: Indices) -> str:
    """Of one state and action. Rows may share a next state, unless their sum shows a repeat."""
    s, a, next_states = np.unravel_index(entries, draft.P.shape)
    s, a, p = s[0], a[0], rows["p"]
    total, remark = float(p.sum()), ""
    for t in np.flatnonzero(np.bincount(next_states) > 1):
        same = rows[next_states == t]
        both = (
            f"lines {same['line'][0]} and {same['line'][1]} both give state {draft.states[s]}, "
            f"action {draft.actions[a]}, next state {draft.states[t]}"
        )
        possible = same["p"][same["p"] > 0]
        if len(possible) > 1 and total - 1 >= possible.min() / 2 - _UNSEEN_IN_A_SUM:
            raise InvalidInputError(
                f"{both}, and the probabilities sum to {total:.10g}; delete a repeated row, or "
                "add the two up"
            )
        remark = remark or f"{both}; they were added up as separate outcomes"
    draft.P[s, a] = np.bincount(next_states, p, len(draft.states))
    draft.R[s, a], draft.sizes[s, a] = mean_reward(p, rows["r"])
    if abs(total - 1) > _UNSEEN_IN_A_SUM and misses_by_rounding(p):
        draft.P[s, a] /= total
        return f"{remark}, and renormalized"
    return remark


def _first_lines(keys: Indices, lines: Indices) -> dict[int, int]:
    """The line on which each key first stands, in the order of the file."""
    run_starts = np.flatnonzero(np.diff(keys, prepend=-1))
    _, firsts = np.unique(keys[run_starts], return_index=True)
    rows = np.sort(run_starts[firsts])
    return dict(zip(keys[rows].tolist(), lines[rows].tolist(), strict=True))
