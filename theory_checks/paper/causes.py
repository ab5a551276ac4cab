"""The one cause that belongs to no part of the paper."""

from theory_checks.checker.cause import Cause, Weight

CAUSES = (
    Cause(
        id="slips",
        weight=Weight.SLIP,
        title="Signs, rounding and conventions",
        remedy="Each is a local change",
    ),
)
