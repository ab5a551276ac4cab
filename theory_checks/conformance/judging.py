"""Whether a port's result is right, and if not, whether rounding could explain it."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from pzrl_ref.errors import InvalidInputError
from theory_checks.conformance import error_bounds
from theory_checks.conformance.comparison import Tolerance, first_difference
from theory_checks.conformance.operation import Operation
from theory_checks.conformance.precision import MAY_BE_ROUNDING, NEAR_MISS, TRY_SINGLE, Precision
from theory_checks.conformance.protocol import JsonObject, excerpt


@dataclass(frozen=True)
class Objection:
    reason: str
    rounding: bool = False
    """Whether the error is of the size of 32-bit rounding."""


@dataclass(frozen=True)
class Question:
    """A request, with every result that is right. `tolerance` is that of 64-bit floats."""

    operation: Operation
    args: JsonObject
    results: Sequence[JsonObject]
    tolerance: Tolerance

    def objection(self, actual: JsonObject, precision: Precision) -> Objection | None:
        single = precision == "single"
        if self._accepts(actual, 0) or (single and self._accepts(actual, 1)):
            return None
        reason = self._difference(actual, self._tolerances(1 if single else 0))
        if self._accepts(actual, NEAR_MISS if single else 1):
            return Objection(f"{reason}. {MAY_BE_ROUNDING if single else TRY_SINGLE}", True)
        return Objection(reason)

    def _accepts(self, actual: JsonObject, times: int) -> bool:
        """With so many times the bound on 32-bit rounding."""
        tolerances = self._tolerances(times)

        def is_among(results: Sequence[JsonObject]) -> bool:
            return any(_first_difference(each, actual, tolerances) is None for each in results)

        return is_among(self.results) or (times > 0 and is_among(self._nearby_results))

    def _tolerances(self, times: int) -> dict[str, Tolerance]:
        return {
            key: self._bound.widening(self.tolerance, key, times) if times else self.tolerance
            for key in self.results[0]
        }

    @cached_property
    def _bound(self) -> error_bounds.Bound:
        return error_bounds.bound(self.operation.name, self.args)

    @cached_property
    def _nearby_results(self) -> list[JsonObject]:
        results = []
        for args in error_bounds.nearby(self.operation.name, self.args):
            with suppress(InvalidInputError):  # it has left the arguments' range
                results += self.operation.results(args)
        return results

    def _difference(self, actual: JsonObject, tolerances: Mapping[str, Tolerance]) -> str:
        found = _first_difference(self.results[0], actual, tolerances)
        assert found is not None
        (place, wanted, given), tolerance = found
        reason = f"{place} is {excerpt(json.dumps(given))}, not {excerpt(json.dumps(wanted))}"
        if others := len(self.results) - 1:
            return f"{reason}, nor is the result one of the {others} other(s) that are right"
        if isinstance(wanted, float):
            allowed = f"{tolerance.absolute:.3g} + {tolerance.relative:.3g} x |expected|"
            return f"{reason} (tolerance {allowed})"
        return reason


def _first_difference(
    expected: JsonObject, actual: JsonObject, tolerances: Mapping[str, Tolerance]
) -> tuple[tuple[str, object, object], Tolerance] | None:
    for key, tolerance in tolerances.items():
        if key not in actual:
            return ("result", expected, actual), tolerance
        if found := first_difference(expected[key], actual[key], tolerance, f"result.{key}"):
            return found, tolerance
    return None
