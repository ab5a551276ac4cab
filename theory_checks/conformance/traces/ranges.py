"""One of our numbers, with all that a right port may have in its place."""

import math
from dataclasses import dataclass
from typing import Self

from theory_checks.conformance.precision import FORMULA, NEAR_MISS, rounded


@dataclass(frozen=True, slots=True)
class Range:
    value: float
    low: float
    high: float
    near: float = 0.0
    """A number this far outside is wrong, but only by the size of 32-bit rounding."""

    def holds(self, number: float) -> bool:
        return self.low <= number <= self.high

    def nearly_holds(self, number: float) -> bool:
        return self.low - self.near <= number <= self.high + self.near

    def stretched(self, down: float, up: float) -> Self:
        return type(self)(self.value, self.low - down, self.high + up, self.near)


@dataclass(frozen=True)
class Slack:
    """How far a port's number may lie from ours.

    `tolerance` is relative. `in_diameter` and `in_index` are what PZRL-MB's stopped iterations can
    add. Each method also takes a bound on 32-bit rounding, which counts if the port is `single`.
    """

    tolerance: float
    single: bool
    in_diameter: float = 0.0
    in_index: float = 0.0

    def of_number(self, value: float, rounding: float = 0.0) -> Range:
        rounding += rounded(FORMULA) * abs(value)
        return self._around(value, self.tolerance * (1 + abs(value)), rounding)

    def of_diameter(self, diameter: float, rounding: float = 0.0) -> Range:
        """With no absolute part, because the `paper` constants make diameters tiny."""
        rounding += rounded(FORMULA) * diameter
        return self._around(diameter, self.tolerance * diameter + self.in_diameter, rounding)

    def of_index(self, index: float, rounding: float = 0.0) -> Range:
        return self.of_number(index, rounding).stretched(self.in_index, self.in_index)

    def _around(self, value: float, allowed: float, rounding: float) -> Range:
        if math.isinf(value):
            return Range(value, value, value)
        if self.single:
            allowed, rounding = allowed + rounding, (NEAR_MISS - 1) * rounding
        return Range(value, value - allowed, value + allowed, rounding)
