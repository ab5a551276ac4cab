"""The ways in which a trace can be wrong."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from theory_checks.conformance.traces.index_parts import IndexParts

Rule: TypeAlias = Literal[
    "truncated",
    "format",
    "time",
    "end",
    "update",
    "policy",
    "activation",
    "covering",
    "diameter",
    "index",
    "index-parts",
    "choice",
    "episode-length",
    "state",
    "action",
    "reward",
    "start",
    "dynamics",
]


@dataclass(frozen=True)
class Violation:
    """The first thing wrong: at step `t`, counted from 0, on a `line` counted from 1."""

    t: int
    line: int
    rule: Rule
    message: str
    expected: object
    actual: object
    rounding: bool = False
    """Whether the error is of the size of 32-bit rounding."""
    index_parts: IndexParts | None = None
    """Ours, where a diameter or an index of PZRL-MB is wrong."""


@dataclass
class BrokenRuleError(Exception):
    """A violation, before it is known where it lies."""

    rule: Rule
    message: str
    expected: object
    actual: object
    rounding: bool = False
    index_parts: IndexParts | None = None
