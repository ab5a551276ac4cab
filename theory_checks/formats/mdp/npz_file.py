"""The binary files of NumPy and SciPy. Every header is checked before any array is unpacked."""

import io
import math
import tokenize
import zipfile
import zlib
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from pzrl_ref.errors import InvalidInputError, LimitError
from theory_checks.formats.mdp.fields import known_keys
from theory_checks.formats.mdp.foreign import other_archive
from theory_checks.formats.mdp.limits import (
    MAX_ENTRIES,
    MAX_FILE_BYTES,
    MAX_SMALL_FIELD_BYTES,
    check_size,
)
from theory_checks.formats.mdp.text import heading

_HEADER_BYTES = 16_384
_SPARSE_PARTS = {"format", "shape", "data"}
_LARGE = ("P", "Q", "R", "cost", "data", "indices", "row", "col", "coords")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, tokenize.TokenError, EOFError, OSError),
    *(ValueError, TypeError, SyntaxError, OverflowError, RuntimeError, KeyError),
)


def numpy_fields(path: Path, zipped: bool, notes: list[str]) -> dict[str, object]:
    """The arrays of numpy.savez, or else the one of numpy.save."""
    try:
        if zipped:
            with zipfile.ZipFile(path) as archive:
                return _members(path, archive, notes)
        with path.open("rb") as file:
            _check_header(file, "P")
        return {"P": _unpack(path.open("rb"))}
    except InvalidInputError:
        raise
    except _DAMAGE as error:
        raise InvalidInputError(
            f"the .np{'z' if zipped else 'y'} file is damaged: {error}"
        ) from error


def _members(path: Path, archive: zipfile.ZipFile, notes: list[str]) -> dict[str, object]:
    if not all(name.endswith(".npy") for name in archive.namelist()):
        raise InvalidInputError(other_archive(archive.namelist()))
    names = [name.removesuffix(".npy") for name in archive.namelist()]
    if set(names) >= _SPARSE_PARTS and not {"p", "q"} & set(map(heading, names)):
        return {"P": _sparse(path, archive)}
    members = {f: archive.getinfo(key + ".npy") for f, key in known_keys(names, notes).items()}
    for field, member in list(members.items()):
        try:
            with _opened(archive, member) as file:
                _check_header(file, field)
        except InvalidInputError as error:
            if field != "start":
                raise
            notes.append(f"{error}; ignored the field 'start'")
            del members[field]
    return {field: _unpack(archive.open(member)) for field, member in members.items()}


def _sparse(path: Path, archive: zipfile.ZipFile) -> object:
    """One matrix, from scipy.sparse.save_npz."""
    from scipy import sparse

    for member in archive.infolist():
        with _opened(archive, member) as file:
            _check_header(file, member.filename.removesuffix(".npy"))
    with archive.open("shape.npy") as file:
        check_size(int(np.max(npy.read_array(file))), 1)
    matrix = sparse.load_npz(path)
    if hasattr(matrix, "check_format"):  # or else a stray index would be followed
        matrix.check_format(full_check=True)
    return matrix


def _opened(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    # zipfile cannot unpack the other methods a little at a time.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InvalidInputError(f"{member.filename} is not compressed as numpy.savez does it")
    return archive.open(member)


def _check_header(file: IO[bytes], field: str) -> None:
    header = io.BytesIO(file.read(_HEADER_BYTES))
    first_version = npy.read_magic(header) == (1, 0)
    read_header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
    shape, _, dtype = read_header(header)
    if dtype.hasobject:
        raise InvalidInputError(
            f"{field} is a pickle, which is never loaded; save a dense array of numbers or strings"
        )
    if dtype.kind not in "biufUS" or min(shape, default=0) < 0:
        raise InvalidInputError(f"{field} must hold real numbers or strings, not {dtype}")
    size = math.prod(max(1, length) for length in shape)
    if field in ("P", "Q") and shape:
        check_size(shape[-1], size // max(1, shape[-1]) ** 2)
    limit = MAX_FILE_BYTES if field in _LARGE else MAX_SMALL_FIELD_BYTES
    if size > MAX_ENTRIES or size * max(8, dtype.itemsize) > limit:
        raise LimitError(
            f"{field} has shape {shape} and type {dtype}; "
            f"the limits are {MAX_ENTRIES:,} entries and {limit:,} bytes"
        )


def _unpack(file: IO[bytes]) -> object:
    with file:
        array = npy.read_array(file, allow_pickle=False)
    if array.dtype.kind == "S":
        array = np.strings.decode(array, "utf-8", "backslashreplace")
    return array if array.ndim else array.item()
