"""Ground truth for ports: the oracle's answers, and the checks of a port and of its traces."""

from theory_checks.conformance.oracle import answer
from theory_checks.conformance.report import Failure, OperationReport, Report
from theory_checks.conformance.runner import check_port, conform
from theory_checks.conformance.traces.dynamics import Dynamics
from theory_checks.conformance.traces.index_parts import IndexParts
from theory_checks.conformance.traces.recording import record_trace
from theory_checks.conformance.traces.verifier import Verification, verify
from theory_checks.conformance.traces.violations import Violation

__all__ = [
    "Dynamics",
    "Failure",
    "IndexParts",
    "OperationReport",
    "Report",
    "Verification",
    "Violation",
    "answer",
    "check_port",
    "conform",
    "record_trace",
    "verify",
]
