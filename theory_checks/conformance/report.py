"""What the check of a port found."""

import json
from dataclasses import dataclass
from typing import Literal, TypeAlias

from theory_checks.conformance.precision import Precision
from theory_checks.conformance.protocol import JsonObject, excerpt

Status: TypeAlias = Literal["passed", "failed", "unsupported", "not run"]

_MAX_SHOWN = 2000


@dataclass(frozen=True, kw_only=True)
class Failure:
    """One request that the port did not answer rightly."""

    reason: str
    request: JsonObject
    """`op` and `args`."""
    source: str
    """The name of the vector, or that the request was generated."""
    expected: JsonObject
    actual: JsonObject | None
    """None if the port gave no result."""
    rounding: bool = False
    """Whether the error is of the size of 32-bit rounding."""

    def __str__(self) -> str:
        shown = {"request": self.request, "expected": self.expected, "actual": self.actual}
        lines = [
            f"  {label + ':':<10}{excerpt(json.dumps(value), _MAX_SHOWN)}"
            for label, value in shown.items()
            if value is not None
        ]
        return "\n".join(
            [f"{self.request['op']}: {self.reason}", f"  source:   {self.source}", *lines]
        )


@dataclass(frozen=True)
class OperationReport:
    """`vectors` and `generated` count the requests of each kind that the port answered rightly."""

    op: str
    status: Status
    vectors: int = 0
    generated: int = 0
    failed_vectors: tuple[str, ...] = ()
    failure: Failure | None = None


@dataclass(frozen=True)
class Report:
    ops: tuple[OperationReport, ...]
    precision: Precision = "double"
    dimensions: tuple[int, ...] | None = None
    """Of the state spaces that were checked; None for all."""

    def names(self, status: Status) -> list[str]:
        """The operations with this status."""
        return [entry.op for entry in self.ops if entry.status == status]

    @property
    def conforms(self) -> bool:
        """At least one operation passed, and the port declared every other one unsupported."""
        return bool(self.names("passed")) and not self.names("failed")

    def __str__(self) -> str:
        paragraphs = [str(entry.failure) for entry in self.ops if entry.failure]
        if unsupported := self.names("unsupported"):
            paragraphs.append(f"Unsupported, so not checked: {', '.join(unsupported)}.")
        if skipped := self.names("not run"):
            paragraphs.append(f"{len(skipped)} operation(s) not run, as the port broke down.")
        if self.precision == "single":
            paragraphs.append("Results were allowed the rounding of 32-bit floats.")
        if self.dimensions:
            listed = ", ".join(map(str, self.dimensions))
            paragraphs.append(f"State spaces were checked in dimension {listed} only.")
        passed, failed = len(self.names("passed")), len(self.names("failed"))
        if self.conforms:
            verdict = f"The port conforms on {passed} of {len(self.ops)} operation(s)."
        elif failed:
            verdict = f"The port does not conform: {failed} operation(s) failed, {passed} passed."
        else:
            verdict = "The port does not conform: it answers none of the operations."
        return "\n\n".join([*paragraphs, verdict])
