"""Exact arithmetic for error bounds. A float is a finite decimal, and so is a sum or product."""

import decimal
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pzrl_ref.spaces import Indices, Matrix, Vector

Exact: TypeAlias = NDArray[np.object_]
"""An array of `Decimal`."""

_MOVES_AT_ONCE = 20_000
_LAST_DIGIT = Decimal("1e-17")
_BELOW_EVERY_FLOAT = Decimal("1e-325")
_FIRST_TOLERANCE = Decimal("1e-24")


@contextmanager
def precision(digits: int = decimal.MAX_PREC) -> Iterator[None]:
    """Decimal arithmetic to so many digits; by default exact, and then without division."""
    traps = [decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow]
    context = decimal.Context(
        digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, clamp=0, traps=traps
    )
    with decimal.localcontext(context):
        yield


def decimals(floats: NDArray[np.floating]) -> Exact:
    """A vector of floats at the current precision; of a long double, the first 62 bits."""
    fractions, exponents = np.frexp(floats)
    distinct, positions = np.unique(exponents - 62, return_inverse=True)
    powers = [Decimal(2**e) if e >= 0 else Decimal(5**-e).scaleb(e) for e in distinct.tolist()]
    mantissas = np.ldexp(fractions, 62).astype(np.int64).astype(object)
    numbers: Exact = mantissas * np.array(powers, dtype=object)[positions]
    return numbers


def constant(size: int, value: Decimal | int = 0) -> Exact:
    return np.full(size, Decimal(value), dtype=object)


class Moves:
    """Rows of transition probabilities, each with the state that it leaves.

    The chance of staying is whatever the moves leave over, so that every row sums to 1 exactly.
    A decimal takes fourteen times the room of a float, so many moves are converted in blocks.
    """

    def __init__(self, rows: Matrix, states: Indices) -> None:
        self._rows, self._states = rows, states
        self._count = int(np.count_nonzero(rows))
        self._few = list(self._blocks()) if self._count <= _MOVES_AT_ONCE else []

    def __len__(self) -> int:
        return self._count

    def _blocks(self) -> Iterator[tuple[Indices, Indices, Exact]]:
        """Of each move, its row, its target and its chance."""
        height = 1 + _MOVES_AT_ONCE * len(self._rows) // max(1, self._count)
        for first in range(0, len(self._rows), height):
            rows, targets = self._rows[first : first + height].nonzero()
            yield first + rows, targets, decimals(self._rows[first + rows, targets])

    def drift(self, v: Exact) -> Exact:
        """Pv − v, for each row."""
        drift = constant(len(self._rows))
        for rows, targets, chances in self._few or self._blocks():
            np.add.at(drift, rows, chances * (v[targets] - v[self._states[rows]]))
        return drift

    def inflow(self, mass: Exact) -> Exact:
        """xP − x, for a mass x on the states of a chain."""
        inflow = constant(len(mass))
        for rows, targets, chances in self._few or self._blocks():
            flows = mass[self._states[rows]] * chances
            np.add.at(inflow, targets, flows)
            np.subtract.at(inflow, self._states[rows], flows)
        return inflow


@dataclass(frozen=True, eq=False)
class Certified:
    """Floats, each of which is proved to lie within `error` of the true value."""

    values: Vector
    error: float


@dataclass(frozen=True, eq=False)
class Bounds:
    """Each true value lies between `low` and `high`."""

    low: Exact
    high: Exact

    def wanted(self) -> Exact:
        """The width at which each entry is known to the last digit of a float."""
        sizes = np.maximum(self.low, -self.high)
        widths: Exact = np.maximum(_LAST_DIGIT * sizes, constant(1, _BELOW_EVERY_FLOAT))
        return widths

    def loose(self) -> NDArray[np.bool_]:
        return np.asarray(self.high - self.low > self.wanted())

    def rounded(self) -> Certified:
        values = ((self.low + self.high) * Decimal("0.5")).astype(np.float64) + 0.0
        if not np.isfinite(values).all():
            return Certified(values, math.inf)
        error = max(*(self.high - decimals(values)), *(decimals(values) - self.low))
        return Certified(values, math.nextafter(float(error), math.inf) if error else 0.0)


def to_last_digit(enclose: Callable[[Decimal], Bounds], size: float) -> Bounds:
    """Bounds that fix every value as a float. `size` is a guess at the least of the values.

    `enclose` must give bounds that are at most ten times its argument apart.
    """
    bounds = enclose(_FIRST_TOLERANCE * Decimal(size or 1.0))
    if bounds.loose().any():
        bounds = enclose(min(bounds.wanted()[bounds.loose()]).scaleb(-2))
    return bounds


def least_size(values: Vector) -> float:
    """The least absolute value that is not 0, or 0 if there is none."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return float(sizes.min()) if sizes.size else 0.0
