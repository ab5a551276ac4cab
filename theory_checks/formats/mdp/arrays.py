"""Turns nested lists, arrays and sparse matrices into floats, learning their shape first."""

import math
from collections.abc import Callable, Sequence
from numbers import Complex, Real
from typing import Protocol, SupportsFloat, TypeAlias, runtime_checkable

import numpy as np

from pzrl_ref.errors import InvalidInputError, LimitError
from pzrl_ref.spaces import Matrix
from theory_checks.formats.mdp.limits import MAX_ENTRIES, MAX_NESTING
from theory_checks.formats.mdp.numerals import parse_number
from theory_checks.formats.mdp.text import quoted

Shape: TypeAlias = tuple[int, ...]
Place: TypeAlias = Callable[[Shape], str]
"""Says in words where an index of an array lies."""


@runtime_checkable
class _Sparse(Protocol):
    shape: Shape

    def __mul__(self, factor: np.float64) -> "_Sparse": ...

    def toarray(self) -> Matrix: ...


def items_of(value: object) -> Sequence[object] | None:
    """The members of a list, tuple or array; None for anything else."""
    if isinstance(value, list | tuple | range):
        return value
    if hasattr(value, "__array__") and (array := np.asarray(value)).ndim:
        return list(array)
    return None


def is_sparse(value: object) -> bool:
    return isinstance(value, _Sparse)


def repeats(value: object) -> int:
    """The most entries that a sparse matrix, or one of a list of them, holds for one place."""
    if isinstance(value, list | tuple) and value and is_sparse(value[0]):
        return max(map(repeats, value))
    if (places := getattr(getattr(value, "tocoo", lambda: None)(), "coords", None)) is None:
        return 0
    return int(np.unique(places, axis=1, return_counts=True)[1].max(initial=0))


def shape_of(value: object, name: str) -> Shape:
    """The shape that the first members promise; `to_array` holds the others to it."""
    shape: Shape = ()
    while len(shape) <= MAX_NESTING:
        if isinstance(value, _Sparse) or (isinstance(value, np.ndarray) and value.dtype != object):
            shape, value = (*shape, *value.shape), None
        elif (items := items_of(value)) is not None:
            shape, value = (*shape, len(items)), next((x for x in items if x is not None), None)
        else:
            return shape
    raise LimitError(f"{name} is nested more than {MAX_NESTING} deep, which is the limit")


def to_array(value: object, name: str, place: Place | None = None) -> Matrix:
    """A new array of the numbers, with NaN for each that is missing."""
    shape = shape_of(value, name)
    if (size := math.prod(max(1, length) for length in shape)) > MAX_ENTRIES:
        raise LimitError(f"{name} has {size:,} entries; the limit is {MAX_ENTRIES:,}")

    def located(index: Shape) -> str:
        words = f" ({place(index)})" if place and index else ""
        return name + "".join(f"[{i}]" for i in index) + words

    array = np.empty(shape)
    with np.errstate(over="ignore", invalid="ignore"):  # the rules refuse what is not finite
        _fill(array, (), value, located)
    return array


def _fill(array: Matrix, index: Shape, value: object, located: Place) -> None:
    shape = array.shape[len(index) :]
    if shape and isinstance(value, _Sparse):
        if value.shape != shape:
            raise InvalidInputError(f"{located(index)} has shape {value.shape}, not {shape}")
        value = (value * np.float64(1)).toarray()  # repeated entries add up in double precision
    numeric = isinstance(value, np.ndarray) and value.dtype.kind in "biuf" and value.shape == shape
    if value is None or numeric:
        array[index] = np.asarray(value, dtype=np.float64)
    elif not shape:
        try:
            array[index] = to_number(value)
        except InvalidInputError as error:
            raise InvalidInputError(f"{located(index)}: {error}") from None
    elif (items := items_of(value)) is None or len(items) != shape[0]:
        found = quoted(value) if items is None else f"a list of {len(items)}"
        raise InvalidInputError(
            f"{located(index)} is {found}, where a list of {shape[0]} is needed; "
            "write null for the row of an unavailable action"
        )
    elif len(shape) > 1 or not _copy_plain_numbers(array[index], items):
        for i, item in enumerate(items):
            _fill(array, (*index, i), item, located)


def _copy_plain_numbers(row: Matrix, items: Sequence[object]) -> bool:
    """Fills a row at once if it holds only floats and integers, as large models do."""
    if not set(map(type, items)) <= {float, int}:
        return False
    try:
        row[:] = np.array(items, dtype=np.float64)
    except OverflowError:
        return False
    return True


def to_number(value: object) -> float:
    if isinstance(value, str):
        return parse_number(value)
    imaginary = isinstance(value, Complex) and not isinstance(value, Real)
    if isinstance(value, SupportsFloat) and not (imaginary or isinstance(value, bool | np.ndarray)):
        try:
            return float(value)
        except OverflowError:
            raise InvalidInputError("the number is too large") from None
        except (TypeError, ValueError):
            pass
    raise InvalidInputError(f"{quoted(value)} is not a number")
