"""The `TIES` of a folder's `results.py`. Its `RESULTS` are the theorems that are about no claim."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

Argument: TypeAlias = "int | Fraction | tuple[Argument, ...]"
"""In Coq: a `nat`, an `R` or a `list`. In Python: an int, a float or a list."""


@dataclass(frozen=True)
class Value:
    """What a definition gives for these arguments: `low`, or something from `low` to `high`."""

    arguments: tuple[Argument, ...]
    low: Fraction
    high: Fraction | None = None


@dataclass(frozen=True, kw_only=True)
class Tie:
    """Values that Coq proves of a definition, and that a test asks of its twin in `pzrl_ref`."""

    definition: str
    twin: Callable[..., float]
    tactic: str
    """An `Ltac` that proves `low <= definition arguments <= high`."""
    values: tuple[Value, ...]
    natural: bool = False
    """The definition gives a `nat`, so the goal has `INR` around it."""


def about(digits: str, *arguments: Argument) -> Value:
    """To within one unit in the last place."""
    value, unit = Fraction(digits), Fraction(10) ** int(Decimal(digits).as_tuple().exponent)
    return Value(arguments, value - unit, value + unit)


def reals(text: str) -> tuple[Fraction, ...]:
    """The numbers in a text such as "1 -2 5/2"."""
    return tuple(map(Fraction, text.split()))
