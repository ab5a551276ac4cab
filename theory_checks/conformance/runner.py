"""Checks a port: the committed vectors first, then generated requests."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from typing import TypeAlias

from pzrl_ref.errors import InvalidInputError, require_integer, require_positive
from theory_checks.conformance.dimensions import declared, state_dimension
from theory_checks.conformance.judging import Objection, Question
from theory_checks.conformance.operation import Function, Operation
from theory_checks.conformance.operations import find, operations
from theory_checks.conformance.ports import BreakdownError, Port, PythonPort
from theory_checks.conformance.precision import Precision, require_precision
from theory_checks.conformance.process import ProcessPort
from theory_checks.conformance.protocol import JsonObject, declares_unsupported, excerpt
from theory_checks.conformance.report import Failure, OperationReport, Report, Status
from theory_checks.conformance.vectors import committed

PortLike: TypeAlias = Sequence[str] | Mapping[str, Function] | Callable[[str, JsonObject], object]

CASES = 30
TIMEOUT_SECONDS = 15.0
MAX_BREAKDOWNS = 3
MAX_SHRINK_REQUESTS = 500

NEWER = ("c_d_f_corrected", "radius_tuned", "index_b_clipped", "assess_b_episodes")
"""A port of all other operations never had to decline one, so any error may be its way to."""


def conform(
    port: PortLike,
    *,
    ops: Iterable[str] | None = None,
    cases: int = CASES,
    seed: int = 0,
    timeout: float = TIMEOUT_SECONDS,
    progress: Callable[[int], None] | None = None,
    precision: Precision = "double",
    dimensions: Iterable[int] | None = None,
) -> Report:
    """Check a port on `ops`, all by default, with up to `cases` generated requests for each.

    `port` is a command as a list of words, a mapping from operations to functions of their
    arguments, or one function of `op` and `args`. `timeout` is the seconds that a command may take
    over one reply. `progress` is told of each operation done. `precision` is "single" for a port
    in 32-bit floats. `dimensions` are those of the state spaces that it supports; all by default.
    """
    require_integer(0, cases=cases, seed=seed)
    require_positive(timeout=timeout)
    require_precision(precision)
    chosen, supported = select(ops), declared(dimensions)
    reports, breakdowns = [], 0
    with closing(_opened(port, timeout)) as opened:
        for operation in chosen:
            if breakdowns >= MAX_BREAKDOWNS:
                reports.append(OperationReport(operation.name, "not run"))
                continue
            trial = _Trial(opened, operation, precision, supported)
            named = ops is not None or isinstance(port, Mapping)
            reports.append(trial.run(cases, seed, operation.name in NEWER and not named))
            if trial.breakdown:
                breakdowns += MAX_BREAKDOWNS if trial.breakdown.hung else 1
            if progress:
                progress(1)
    return Report(tuple(reports), precision, supported)


def check_port(
    port: PortLike,
    *,
    ops: Iterable[str] | None = None,
    cases: int = CASES,
    seed: int = 0,
    timeout: float = TIMEOUT_SECONDS,
    precision: Precision = "double",
    dimensions: Iterable[int] | None = None,
) -> Report:
    """`conform` for a test suite: raises AssertionError, with the report, unless it conforms."""
    __tracebackhide__ = True
    report = conform(
        port,
        ops=ops,
        cases=cases,
        seed=seed,
        timeout=timeout,
        precision=precision,
        dimensions=dimensions,
    )
    if not report.conforms:
        raise AssertionError(str(report))
    return report


def select(ops: Iterable[str] | None) -> list[Operation]:
    """The named operations, each once; all of them for None."""
    names = operations() if ops is None else [ops] if isinstance(ops, str) else ops
    if not (chosen := [find(name) for name in dict.fromkeys(names)]):
        raise InvalidInputError("name at least one operation")
    return chosen


def _opened(port: PortLike, timeout: float) -> Port:
    if isinstance(port, Mapping):
        for name in port:
            find(name)  # a misspelt name would otherwise pass as unsupported
        return PythonPort(port)
    if callable(port):
        return PythonPort(port)
    if isinstance(port, str) or not port:
        raise InvalidInputError('give the command as a list of words, as in ["node", "port.js"]')
    return ProcessPort(port, timeout)


class _Trial:
    """The check of one operation."""

    def __init__(
        self,
        port: Port,
        operation: Operation,
        precision: Precision,
        dimensions: Sequence[int] | None,
    ) -> None:
        self._port = port
        self._operation = operation
        self._precision = precision
        self._dimensions = dimensions
        self._vectors = committed(operation.name)
        self._errors = 0
        self._declined = 0
        self._generated: dict[str, Failure | None] = {}
        self._requests_since_failure = 0
        self._last_failure: Failure | None = None
        self.breakdown: BreakdownError | None = None

    def run(self, cases: int, seed: int, any_error_declines: bool) -> OperationReport:
        name, right, wrong = self._operation.name, 0, {}
        vectors = [case for case in self._vectors.cases if self._is_supported(case.args)]
        for case in vectors:
            results = [case.result, *case.alternatives]
            if failure := self._try(case.args, results, f"vector {case.name!r}"):
                wrong[case.name] = failure
            else:
                right += 1
            if self.breakdown:
                break
        if (self._errors if any_error_declines else self._declined) == len(vectors):
            return OperationReport(name, "unsupported")
        found = self._search(cases, seed) if cases and not self.breakdown else None
        simplest = min(wrong.values(), key=lambda each: len(str(each.request)), default=None)
        failure = self._last_failure if self.breakdown else found or simplest
        generated = list(self._generated.values()).count(None)
        status: Status = "failed" if failure else "passed"
        return OperationReport(name, status, right, generated, tuple(wrong), failure)

    def _is_supported(self, args: JsonObject) -> bool:
        dimension = state_dimension(self._operation.name, args)
        return self._dimensions is None or dimension in (None, *self._dimensions)

    def _search(self, cases: int, seed: int) -> Failure | None:
        # Imported here: Hypothesis and sympy take a second to load, and the oracle needs neither.
        from theory_checks.conformance.generated import smallest_failing

        args = smallest_failing(self._operation, self._is_supported, self._fails, cases, seed)
        return None if args is None else self._generated[json.dumps(args)]

    def _fails(self, args: JsonObject) -> bool:
        """Each request is sent once, so a port whose answers vary cannot upset the shrinking."""
        key = json.dumps(args)
        if key not in self._generated:
            if self.breakdown or self._requests_since_failure > MAX_SHRINK_REQUESTS:
                return False
            try:
                results = self._operation.results(args)
            except (InvalidInputError, ArithmeticError):  # the reference has no answer either
                return False
            self._generated[key] = self._try(args, results, "generated, and shrunk")
            self._requests_since_failure += any(self._generated.values())
        return self._generated[key] is not None

    def _try(self, args: JsonObject, results: Sequence[JsonObject], source: str) -> Failure | None:
        name, actual = self._operation.name, None
        objection: Objection | None
        try:
            reply = self._port.ask(name, args)
        except BreakdownError as error:
            self.breakdown, objection = error, Objection(str(error))
            source = source.removesuffix(", and shrunk")
        else:
            if isinstance(reply, str):
                objection = Objection(self._refused(reply, args))
            else:
                question = Question(self._operation, args, results, self._vectors.tolerance)
                actual, objection = reply, question.objection(reply, self._precision)
        if objection is None:
            return None
        request = {"op": name, "args": args}
        self._last_failure = Failure(
            reason=objection.reason,
            request=request,
            source=source,
            expected=results[0],
            actual=actual,
            rounding=objection.rounding,
        )
        return self._last_failure

    def _refused(self, error: str, args: JsonObject) -> str:
        self._errors += 1
        if declares_unsupported(error):
            self._declined += 1
            said = f"the port answers only part of this operation; here it says {excerpt(error)!r}"
            if dimension := state_dimension(self._operation.name, args):
                return f"{said}. If it lacks dimension {dimension}, list its own with --dimensions"
            return said
        return (
            f"the port answers a valid request with the error {excerpt(error)!r}; to leave an "
            'operation out, answer it with the error "unsupported"'
        )
