"""Matches the columns of a matrix to its rows, by their labels."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import TypeAlias

from pzrl_ref.errors import InvalidInputError
from theory_checks.formats.mdp.text import quoted

Labels: TypeAlias = Sequence[str]
Places: TypeAlias = list[int | None]
"""The row of each column, or None if it has none."""

_WORD = re.compile(
    r"((?:(?<!\w)-)?(?:\d+(?:[.,]\d+)?|(?<!\w)\.\d+)(?:e[+-]?\d\d?)?)|([^\W\d_]+|[^\s._])"
)
_NEXT = re.compile(r"^(next|to)[\s._:]*(state[\s._:]*)?|[\s._]next$", re.IGNORECASE)
_R_WORD = re.compile(
    r"^(if|else|repeat|while|function|for|next|break|in|TRUE|FALSE|NULL|Inf|NaN|NA)$"
)
_COUNTER = re.compile(r"(?:[VX]|\[,?|col(?:umn)?[ _]?)?(\d+),?\]?", re.IGNORECASE)


def matched(rows: Labels, columns: Labels, named: bool, notes: list[str]) -> tuple[Labels, Places]:
    """The states, and the row of each column. A state that nothing enters may have no column.

    A side that only counts may be what pandas or R write for no labels, the more so if the rows
    are not `named` in the corner. Then the two sides go in order.
    """
    stems = partial(_stems, any_case=len(set(map(str.casefold, rows))) == len(rows))
    keys, in_order = stems(rows), Places(range(len(rows)))
    spelled = [(keys[0], stems(x)[0]) for x in (columns, [_NEXT.sub("", c) for c in columns])]
    plain = _best([(rows, columns), *spelled, (_r_names(rows), columns)])
    if None not in plain:
        return rows, plain
    places = max(plain, _best(itertools.product(keys, stems(columns))), key=_count)
    counts = _counts(rows), _counts(columns)
    unlabelled = (all(counts) and not named) if _count(plain) else any(counts)
    unlabelled = len(rows) == len(columns) and (unlabelled if len(rows) > 1 else not named)
    if unlabelled and (None in places or places == in_order):
        notes.append(
            "rows and columns have different labels, so they were matched in order: the column "
            f"{quoted(columns[-1])} is the row {quoted(rows[-1])}"
        )
        return columns if counts == (True, False) else rows, in_order
    if None in places:
        raise InvalidInputError(
            f"the state {quoted(columns[places.index(None)])} has a column but no row; check its "
            "spelling, or give it a row, with 1 in its own column if it is absorbing. A column of "
            "labels must come first, and one of rewards or costs last"
        )
    if unlabelled and not named:
        raise InvalidInputError(
            f"the labels are ambiguous: rows like {quoted(rows[0])} may go with columns like "
            f"{quoted(columns[0])} in order, or by their numbers; give both the same labels"
        )
    notes.append(f"{quoted(columns[0])} was matched to its row without the words that all share")
    return rows, places


def _best(spellings: Iterable[tuple[Labels, Labels]]) -> Places:
    """The row of each column, under the first spelling that finds the most."""

    def places(rows: Labels, columns: Labels) -> Places:
        free = {name: row for row, name in enumerate(rows)} if len(set(rows)) == len(rows) else {}
        return [free.pop(name, None) for name in columns]

    return max(itertools.starmap(places, spellings), key=_count)


def _count(places: Places) -> int:
    return len(places) - places.count(None)


def _stems(labels: Labels, any_case: bool) -> list[Labels]:
    """Without case and the spelling of numbers; then also without a common start or end."""
    words = [list(_words(label, any_case)) for label in labels]
    before, after = _in_common(words), _in_common([w[::-1] for w in words])
    cuts = itertools.product(range(before + 1), {0, after}) if len(labels) > 1 else [(0, 0)]
    return [["".join(w[i : len(w) - j]) for w in words] for i, j in cuts]


def _in_common(words: list[list[str]]) -> int:
    places = zip(*words, strict=False)
    return len(list(itertools.takewhile(lambda place: len(set(place)) == 1, places)))


def _words(label: str, any_case: bool) -> Iterator[str]:
    for number, word in _WORD.findall(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label)):
        yield (
            word.casefold() if any_case else word
        ) or f"<{Decimal(number.replace(',', '.')).normalize()}>"


def _r_names(labels: Labels) -> Labels:
    """As R's make.names spells them: X1 for 1, a.b for a b, and a dot after a word like NA."""
    starts = (re.sub(r"^(?![^\W\d_]|\.(?!\d))", "X", x) for x in labels)
    return [_R_WORD.sub(r"\1.", re.sub(r"[^\w.]", ".", x)) for x in starts]


def _counts(labels: Labels) -> bool:
    """Whether these only number the rows or columns, as pandas does from 0 and R from 1."""
    numbers = [int(found[1]) if (found := _COUNTER.fullmatch(x)) else None for x in labels]
    return any(numbers == list(range(first, first + len(labels))) for first in (0, 1))
