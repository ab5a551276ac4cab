"""Numbers as people write them: 1/3, 70%, 0,7, 1 234,5, −2, $5, (5)."""

import contextlib
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.spaces import Vector
from theory_checks.formats.mdp.text import clean_name, quoted

_MISSING = frozenset(["", "-", "na", "n/a", "#n/a", "null", "none"])
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "\u2044": "/", "\u2019": "'", "∞": "inf", "\u066b": "."}
)
_CURRENCY = re.compile(r"^([+-]?) ?[$€£¥₹] ?| ?[$€£¥₹]$")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_LAST_MARK = re.compile(r"([.,])\d+(?:[eE][+-]?\d+)?%?$")


def _tidy(text: str) -> str:
    text = clean_name(unicodedata.normalize("NFKC", text)).translate(_SIGNS)
    if text.startswith("(") and text.endswith(")"):  # accountants write (5) and 5-
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    return _CURRENCY.sub(r"\1", text.removeprefix("'")).replace(" %", "%")


def decimal_mark(texts: Iterable[str], notes: list[str] | None = None) -> str | None:
    """The mark that these numbers show to be decimal: "." or ",", ".," for both, or None."""
    marks, unclear = set(), []
    for text in map(_tidy, set(texts)):
        grouped = _GROUPED.fullmatch(text.removesuffix("%"))
        if (last := _LAST_MARK.search(text)) and not (grouped and grouped[3] is None):
            marks.add(last[1])
        elif "." in text and _THOUSANDS_OR_DECIMAL.fullmatch(text):
            unclear.append(text)
    if unclear and not marks and notes is not None:
        text = min(unclear)
        notes.append(
            f"{text} was read as {float(text):g}; if its point separates thousands, write "
            + text.replace(".", "")
        )
    return "".join(sorted(marks, reverse=True)) or None


def parse_number(text: str, mark: str | None = None) -> float:
    """The number that a text spells, or NaN if it says that there is none.

    `mark`, from `decimal_mark`, settles whether 1,234 is about one or about a thousand.
    """
    tidy = _tidy(text)
    if tidy.casefold() in _MISSING:
        return math.nan
    try:
        if tidy.endswith("%"):
            digits = _plain(tidy[:-1], mark)
            return float(digits) / 100 if "e" in digits.lower() else float(digits + "e-2")
        top, slash, bottom = tidy.partition("/")
        value = float(_plain(top.strip(), mark))
        return value / float(_plain(bottom.strip(), mark)) if slash else value
    except InvalidInputError:
        raise
    except (ValueError, ZeroDivisionError):
        raise InvalidInputError(f"{quoted(text)} is not a number") from None


def numbers(cells: Sequence[str], mark: str | None, place: Callable[[int], str]) -> Vector:
    """Many times faster than `parse_number` if all are plain. `place` says where a cell lies."""
    with contextlib.suppress(ValueError):
        if mark in (".", None):
            return np.fromiter(map(float, cells), np.float64)
        if mark == "," and "." not in "".join(cells):
            return np.array([float(cell.replace(",", ".")) for cell in cells])
    values = dict.fromkeys(cells, 0.0)
    for cell in values:
        try:
            values[cell] = parse_number(cell, mark)
        except InvalidInputError as error:
            raise InvalidInputError(f"{place(cells.index(cell))} {error}") from None
    return np.array([values[cell] for cell in cells])


def value_of(cell: str) -> float | None:
    """A cell's number, whatever the decimal mark turns out to be; None for text."""
    with contextlib.suppress(InvalidInputError):
        return parse_number(cell, ".")
    return None


def is_text(cell: str) -> bool:
    """Neither a number nor a way of saying that there is none."""
    return value_of(cell) is None


def is_fraction(cell: str) -> bool:
    return 0 < (value_of(cell) or 0) < 1


def _plain(text: str, mark: str | None) -> str:
    """The digits with a decimal point and no grouping."""
    if unclear := _THOUSANDS_OR_DECIMAL.fullmatch(text):
        if unclear[1] == (mark or "."):
            return text.replace(",", ".")
        if mark not in (".", ","):
            raise InvalidInputError(
                f"{text} is ambiguous: write {text.replace(unclear[1], '')} if the mark "
                f"separates thousands, or {text}0 if it is decimal"
            )
    if grouped := _GROUPED.fullmatch(text):
        return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    return text.replace(",", ".")
