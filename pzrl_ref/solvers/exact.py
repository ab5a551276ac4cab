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
    """

    def __init__(self, rows: Matrix, states: Indices) -> None:
        self._count = len(rows)
        self._rows, self._targets = rows.nonzero()
        self._sources = states[self._rows]
        self._chances = decimals(rows[self._rows, self._targets])

    def __len__(self) -> int:
        return len(self._chances)

    def drift(self, v: Exact) -> Exact:
        """Pv − v, for each row."""
        drift = constant(self._count)
        np.add.at(drift, self._rows, self._chances * (v[self._targets] - v[self._sources]))
        return drift

    def inflow(self, mass: Exact) -> Exact:
        """xP − x, for a mass x on the states of a chain."""
        inflow, flows = constant(len(mass)), mass[self._sources] * self._chances
        np.add.at(inflow, self._targets, flows)
        np.subtract.at(inflow, self._sources, flows)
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
