"""Checks every decision in a trace. It runs no code and opens no file that the trace names."""

import io
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

from pzrl_ref.errors import InvalidInputError
from theory_checks.conformance.precision import (
    MAY_BE_ROUNDING,
    TRY_SINGLE,
    Precision,
    require_precision,
)
from theory_checks.conformance.traces.dynamics import Dynamics
from theory_checks.conformance.traces.ranges import Slack
from theory_checks.conformance.traces.rules import Referee
from theory_checks.conformance.traces.setting import build_setting
from theory_checks.conformance.traces.violations import BrokenRuleError, Violation
from theory_checks.formats.traces.lines import End
from theory_checks.formats.traces.reader import MalformedLineError, TraceReader, TruncatedError

MAX_TOLERANCE = 1e-3
_STEPS_BETWEEN_REPORTS = 1000

Advance: TypeAlias = Callable[[int], None]
ProgressBar: TypeAlias = Callable[[int], AbstractContextManager[Advance]]
"""Given T, it yields a function that is told how many more steps are done."""


@dataclass(frozen=True)
class Verification:
    """The counts are of what was found right, before any error."""

    first_error: Violation | None
    steps: int = 0
    episodes: int = 0
    activations: int = 0
    dynamics: Dynamics = field(default_factory=Dynamics)

    @property
    def valid(self) -> bool:
        return self.first_error is None

    @property
    def truncated(self) -> bool:
        return self.first_error is not None and self.first_error.rule == "truncated"


def verify(
    path: str | Path,
    *,
    tolerance: float = 1e-9,
    precision: Precision = "double",
    dynamics: bool = False,
) -> Verification:
    """Check the trace in a file. Raises `InvalidInputError` if the file holds no trace.

    `precision` is "single" for a port in 32-bit floats. `dynamics` also tests the start and the
    law of the transitions.
    """
    with Path(path).open("rb") as stream:
        return verify_stream(
            stream, tolerance, lambda _: nullcontext(lambda _: None), precision, dynamics
        )


def verify_stream(
    stream: io.BufferedReader,
    tolerance: float,
    bar: ProgressBar,
    precision: Precision = "double",
    dynamics: bool = False,
) -> Verification:
    require_precision(precision)
    if not 0 <= tolerance <= MAX_TOLERANCE:
        raise InvalidInputError(f"tolerance must be from 0 to {MAX_TOLERANCE}, not {tolerance}")
    reader = TraceReader(stream)
    try:
        header = reader.header()
    except TruncatedError as error:
        return Verification(Violation(0, reader.number, "truncated", str(error), "header", None))
    try:
        setting = build_setting(header, Slack(tolerance, precision == "single"), dynamics)
    except InvalidInputError as error:
        raise type(error)(f"the trace's header: {error}") from None
    referee, violation, found = Referee(setting), None, Dynamics()
    try:
        with bar(header.constants.horizon) as advance:
            _follow(reader, referee, advance)
        if setting.dynamics:
            found = setting.dynamics.conclude()
    except BrokenRuleError as error:
        if error.rounding:
            error.message += f". {MAY_BE_ROUNDING if setting.slack.single else TRY_SINGLE}"
        if error.rule in ("start", "dynamics"):
            found = Dynamics("wrong")
        violation = Violation(referee.t, reader.number, **vars(error))
    return Verification(violation, referee.t, referee.episodes, len(referee.active), found)


def _follow(reader: TraceReader, referee: Referee, advance: Advance) -> None:
    reported = 0
    try:
        for line in reader.lines():
            referee.check(line)
            if type(line) is End:
                break
            if referee.t - reported == _STEPS_BETWEEN_REPORTS:
                advance(_STEPS_BETWEEN_REPORTS)
                reported = referee.t
        else:
            raise TruncatedError("the trace stops before its end line")
    except TruncatedError as error:
        raise BrokenRuleError("truncated", str(error), "end", None) from None
    except MalformedLineError as error:
        raise BrokenRuleError("format", str(error), None, None) from None
    if not reader.is_exhausted():
        raise BrokenRuleError("end", "nothing may follow the end line", None, "another line")
