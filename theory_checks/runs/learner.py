"""What the table of algorithms hands out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from pzrl_ref.simulation import Agent
from pzrl_ref.spaces import Box


@dataclass(frozen=True)
class Learner:
    """An agent, the constants it was given, and a way to count the episodes it has begun."""

    agent: Agent[Any, Any]
    constants: Mapping[str, object]
    episodes: Callable[[], int]
    model_box: Box | None = None
    """The box that PZRL-MB cuts into cells."""
