"""Opens an MDP file and hands it to the reader of its format."""

import os
import re
import stat
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import TextIO

from pzrl_ref.errors import InvalidInputError, LimitError
from theory_checks.formats.mdp.csv_file import csv_mdp
from theory_checks.formats.mdp.csv_table import NoHeadingError, edge_heading, find_heading
from theory_checks.formats.mdp.fields import from_fields
from theory_checks.formats.mdp.foreign import refuse_foreign_bytes, refuse_foreign_text
from theory_checks.formats.mdp.json_file import json_fields
from theory_checks.formats.mdp.limits import MAX_FILE_BYTES
from theory_checks.formats.mdp.market_file import market_fields
from theory_checks.formats.mdp.matrix_file import Grid, find_grid, matrix_draft
from theory_checks.formats.mdp.npz_file import npy_fields, npz_fields
from theory_checks.formats.mdp.rules import LoadedMDP, finish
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
    page of a text file that is neither Unicode nor Windows-1252. Whatever is wrong with the file
    raises `InvalidInputError`, or its subclass `LimitError`.
    """
    try:
        return _read(Path(path), as_layout(layout), encoding)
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


def _read(path: Path, layout: str | None, encoding: str | None) -> LoadedMDP:
    _check_file(path)
    notes: list[str] = []
    with path.open("rb") as binary:
        mark = binary.read(16)
    refuse_foreign_bytes(mark)
    if mark.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _from_fields(npz_fields(path, notes), layout, notes)
    if mark.startswith(b"\x93NUMPY"):
        return _from_fields(npy_fields(path), layout, notes)
    with path.open(encoding=encoding_of(path, encoding, notes)) as file:
        head = file.read(_HEAD)
        file.seek(0)
        if head.lstrip().startswith("%%MatrixMarket"):
            return _from_fields(market_fields(file.read()), layout, notes)
        if path.suffix.lower() == ".json" or re.match(r"\s*(\{|\[\s*[\[{])", head):
            if '"jani-version"' in head:
                refuse_foreign_text(path, head)
            return _from_fields(json_fields(file.read(), notes), layout, notes)
        try:
            return csv_mdp(file, find_heading(file), notes)
        except NoHeadingError:
            refuse_foreign_text(path, head)
            if (grid := find_grid(file)) and (grid.may_be_a_matrix or grid.may_be_edges):
                return _from_grid(file, grid, notes)
            raise


def _from_fields(fields: dict[str, object], layout: str | None, notes: list[str]) -> LoadedMDP:
    mdp, later_notes = from_fields(fields, layout)
    return LoadedMDP(mdp, (*notes, *later_notes))


def _from_grid(file: TextIO, grid: Grid, notes: list[str]) -> LoadedMDP:
    """A few rows of three numbers are a matrix if they can be, and else a list of edges."""
    if grid.may_be_a_matrix:
        with suppress(InvalidInputError) if grid.may_be_edges else nullcontext():
            return finish(matrix_draft(file, grid, notes.copy()))
    notes.append("there is no heading, so each row was read as state, next_state, probability")
    try:
        return csv_mdp(file, edge_heading(file, grid.separator, grid.rows[0].line), notes)
    except InvalidInputError as error:
        raise type(error)(
            f"{error}; the rows were read as state, next_state, probability"
        ) from None


def _check_file(path: Path) -> None:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise InvalidInputError("not a regular file; give the path of a JSON, .npz or CSV file")
    if status.st_size == 0:
        raise InvalidInputError("the file is empty")
    if status.st_size > MAX_FILE_BYTES:
        raise LimitError(f"the file has {status.st_size:,} bytes; the limit is {MAX_FILE_BYTES:,}")
