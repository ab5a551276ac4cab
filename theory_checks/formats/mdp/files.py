"""Opens an MDP file and hands it to the reader of its format."""

import os
import re
import stat
from pathlib import Path

from pzrl_ref.errors import InvalidInputError, LimitError
from theory_checks.formats.mdp.csv_table import headings
from theory_checks.formats.mdp.fields import from_fields
from theory_checks.formats.mdp.foreign import refuse_foreign_bytes, refuse_foreign_text
from theory_checks.formats.mdp.forms import FORMATS, text_mdp
from theory_checks.formats.mdp.json_file import json_fields
from theory_checks.formats.mdp.limits import MAX_FILE_BYTES
from theory_checks.formats.mdp.market_file import market_fields
from theory_checks.formats.mdp.npz_file import numpy_fields
from theory_checks.formats.mdp.rules import LoadedMDP
from theory_checks.formats.mdp.text import encoding_of
from theory_checks.formats.mdp.values import as_layout

_HEAD = 16_384
"""Characters that show the format of a text file."""


def read_mdp(
    path: str | os.PathLike[str],
    layout: str | None = None,
    *,
    encoding: str | None = None,
    format: str | None = None,
) -> LoadedMDP:
    """The finite MDP or chain in a CSV, JSON, .npz, .npy or .mtx file, and notes on its reading.

    `layout` is "sas" or "ass", for when the shape of P does not decide. `encoding` names the code
    page of a text file that is neither Unicode nor Windows-1252. `format` is "matrix" or "table",
    for a text file that reads both ways. Whatever is wrong with the file raises
    `InvalidInputError`, or its subclass `LimitError`.
    """
    try:
        return _read(Path(path), as_layout(layout), encoding, format)
    except LimitError as error:
        raise LimitError(f"{path}: {error}") from None
    except InvalidInputError as error:
        raise InvalidInputError(f"{path}: {error}") from None
    except UnicodeError:
        raise InvalidInputError(
            f"{path}: the text cannot be decoded; save it as UTF-8, or state its encoding"
        ) from None
    except OSError as error:
        raise InvalidInputError(f"{path}: {error.strerror}") from None
    except MemoryError:
        raise LimitError(f"{path}: there is not enough memory to read this model") from None


def _read(path: Path, layout: str | None, encoding: str | None, format: str | None) -> LoadedMDP:
    if format not in (None, *FORMATS):
        raise InvalidInputError(f"format must be matrix or table, not {format!r}")
    _check_file(path)
    notes: list[str] = []
    with path.open("rb") as binary:
        mark = binary.read(16)
    refuse_foreign_bytes(mark)
    if mark.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\x93NUMPY")):
        return from_fields(numpy_fields(path, mark.startswith(b"PK"), notes), layout, notes)
    with path.open(encoding=encoding_of(path, encoding, notes)) as file:
        head = file.read(_HEAD)
        file.seek(0)
        if head.lstrip().startswith("%%MatrixMarket"):
            return from_fields(market_fields(file.read()), layout, notes)
        if path.suffix.lower() == ".json" or re.match(r"\s*(\{\s*[\"'}/]|\[\s*[\[{])", head):
            if '"jani-version"' in head:
                refuse_foreign_text(path, head)
            return from_fields(json_fields(file.read(), notes), layout, notes)
        if not (heads := headings(file)):
            refuse_foreign_text(path, head)
        return text_mdp(file, heads, format, notes)


def _check_file(path: Path) -> None:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise InvalidInputError("not a regular file; give the path of a JSON, .npz or CSV file")
    if status.st_size == 0:
        raise InvalidInputError("the file is empty")
    if status.st_size > MAX_FILE_BYTES:
        raise LimitError(f"the file has {status.st_size:,} bytes; the limit is {MAX_FILE_BYTES:,}")
