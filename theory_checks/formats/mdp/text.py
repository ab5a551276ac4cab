"""Text as people save it: encodings, names and headings."""

import codecs
import itertools
import re
import reprlib
import unicodedata
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import TextIO

from pzrl_ref.errors import InvalidInputError, LimitError
from theory_checks.formats.mdp.limits import MAX_NAME_LENGTH

_BLOCK = 1 << 20
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060"))


def encoding_of(path: Path, stated: str | None, notes: list[str]) -> str:
    """The encoding that the file marks, else the stated one, else the likeliest."""
    with path.open("rb") as file:
        head = file.read(4096)
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    if stated is not None:
        try:
            "".encode(stated)
        except (LookupError, ValueError) as error:
            raise InvalidInputError(f"{stated} is not a text encoding; try cp1251") from error
        return stated
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if even or odd or head.startswith(b"\x80"):
        raise InvalidInputError(
            "this is a binary file (pickles are never loaded); save the model as JSON, CSV or .npz"
        )
    if _is_utf8(path):
        return "utf-8"
    notes.append(
        "the file is not UTF-8, so it was read as Windows-1252; if names look wrong, "
        "save it as UTF-8 or state its encoding"
    )
    return "cp1252"


def _is_utf8(path: Path) -> bool:
    try:
        with path.open(encoding="utf-8", newline="") as file:
            while file.read(_BLOCK):
                pass
    except UnicodeDecodeError:
        return False
    return True


def clean_name(text: str) -> str:
    """A name on one line, without stray spaces, and with its accents composed."""
    name = unicodedata.normalize("NFC", " ".join(text.translate(_INVISIBLE).split()))
    if len(name) > MAX_NAME_LENGTH:
        raise LimitError(f"the name {quoted(name)} is over {MAX_NAME_LENGTH} characters long")
    return name


def ordered(names: Collection[str]) -> tuple[str, ...]:
    """Names in the order given, or in numerical order if all are whole numbers."""
    numbered = all(name.removeprefix("-").isdecimal() for name in names)
    return tuple(sorted(names, key=int) if numbered else names)


def heading(text: str) -> str:
    """A key or column heading without case, spacing, punctuation or a unit in brackets."""
    bare = re.sub(r"(?<=.)[(\[][^(\[]*[)\]]\s*$", "", unicodedata.normalize("NFKC", text))
    return re.sub(r"[\W_]", "", bare).casefold()


def cell_name(cell: str) -> str:
    """A spreadsheet or a data frame may write the state 3 as 3.0, and savetxt as 3.000e+00."""
    name = clean_name(cell)
    if re.fullmatch(r"-?\d\.\d+e\+0\d", name) and float(name).is_integer():
        return str(int(float(name)))
    return re.sub(r"^(-?\d+)\.0$", r"\1", name)


def says_total(cell: str) -> bool:
    return (
        re.fullmatch(r"(grand|sub|row|col|column)?(totals?|sums?)|all", heading(cell)) is not None
    )


def lines_of(file: TextIO, limit: int, first: int = 1) -> Iterator[str]:
    """The lines, none of which may have more characters than the limit, its end apart."""
    for number in itertools.count(first):
        if not (line := file.readline(limit + 1)):
            return
        if len(line) > limit and not line.endswith("\n"):
            raise LimitError(f"line {number} is over {limit:,} characters, the limit")
        yield line


def quoted(value: object) -> str:
    """A user's value for a message, cut short if it is long."""
    return reprlib.repr(value)
