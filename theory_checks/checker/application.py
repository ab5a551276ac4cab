"""How a claim is tried on a user's model."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any


class Units(Enum):
    """How a claim's sides change with the rewards: not at all, as a gap does, or as a gain does."""

    NONE = auto()
    DIFFERENCE = auto()
    LEVEL = auto()


@dataclass(frozen=True)
class Application:
    given: Enum
    """What the model gives to the measure."""
    units: Units = Units.NONE
    measure: Callable[[Any], Any] | None = None
    """By default, the measure and certificate are those of the claim's first search."""
