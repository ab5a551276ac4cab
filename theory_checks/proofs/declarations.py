"""What a folder of proofs declares in its `results.py`, as `RESULTS` and `TIES`."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

Argument: TypeAlias = "int | Fraction | tuple[Argument, ...]"
"""In Coq: a `nat`, an `R` or a `list`. In Python: an int, a float or a list."""


@dataclass(frozen=True, kw_only=True)
class Result:
    """A theorem about a claim. Coq's names have the form `folder.File.name`."""

    claim: str
    """The id of a claim or correction; empty for a theorem that is about none."""
    statement: str
    """A definition of type `Prop`, in a file that holds no proofs."""
    theorem: str
    instance: str
    """A theorem which shows that the hypotheses can be met in a way that is not trivial."""
    scope: str
    whole: bool
    """Whether the statement is all of the claim, or of its negation."""
    sentence: str
    negation: bool = False
    """The theorem refutes the claim."""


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


def reals(text: str) -> tuple[Fraction, ...]:
    """The numbers in a text such as "1 -2 5/2"."""
    return tuple(map(Fraction, text.split()))
