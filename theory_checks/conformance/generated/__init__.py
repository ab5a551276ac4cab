"""Valid requests for each operation, drawn by Hypothesis.

Where a result jumps, as at a ceiling or a cell's edge, the numbers are such that either a float
holds them exactly or none lies near the jump. So rounding cannot make a right port disagree.
"""

from collections.abc import Callable

from hypothesis import strategies as st

from theory_checks.checker.claim import Search, Sides
from theory_checks.checker.search import first_violation
from theory_checks.conformance.generated.numbers import BY_NAME
from theory_checks.conformance.generated.structures import JOINT
from theory_checks.conformance.operation import Operation, as_result
from theory_checks.conformance.protocol import JsonObject

VECTORS_ONLY = ("parameter_box", "riverswim_gain", "transmission_gain", "mixture_constants")
"""A table that the vectors exhaust; and estimates, on which two right methods may differ."""


def smallest_failing(
    operation: Operation,
    wanted: Callable[[JsonObject], bool],
    fails: Callable[[JsonObject], bool],
    cases: int,
    seed: int,
) -> JsonObject | None:
    """The first of `cases` drawn arguments, all `wanted`, that fails, shrunk."""
    if operation.name in VECTORS_ONLY:
        return None
    search = Search(
        name=operation.name,
        strategy=arguments(operation).filter(wanted),
        measure=lambda args: Sides.equal(fails(args), False),
        cases=cases,
    )
    violation = first_violation(search, 1, seed)
    return violation[0] if violation else None


@st.composite
def arguments(draw: st.DrawFn, operation: Operation) -> JsonObject:
    """Arguments that depend on one another are drawn together, and the rest by their names."""
    joint = draw(JOINT[operation.name]) if operation.name in JOINT else {}
    names = operation.arguments.model_fields
    return as_result(
        {name: joint[name] if name in joint else draw(BY_NAME[name]) for name in names}
    )
