"""The lines that follow the header. A policy is named by its number in the header's class."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field, field_validator
from pydantic.json_schema import SkipJsonSchema

from theory_checks.formats.traces.values import Few, Record, State, Whole


def _not_null(value: object) -> object:
    """JavaScript writes NaN as null, which must not pass for a value left out."""
    if value is None:
        raise ValueError('null is no value: write a number or "inf", or leave the key out')
    return value


class Activate(Record):
    """A policy joins the active set before step t."""

    type: Literal["activate"]
    t: Whole
    policy: Whole
    parameters: Few[float] | None = None


class OfferedCell(Record):
    """An active cell of PZRL-MB. `bonus` is what its fine cells add to the reward."""

    level: Whole
    index: Few[Whole]
    count: Whole | SkipJsonSchema[None] = None
    radius: float | Literal["inf"] | SkipJsonSchema[None] = None
    bonus: float | SkipJsonSchema[None] = None

    _given = field_validator("count", "radius", "bonus")(_not_null)


class OfferedParts(Record):
    """Any of the parts of an index of PZRL-MB. `cells` need not list every cell."""

    cells: tuple[OfferedCell, ...] = ()
    L_phi: float | SkipJsonSchema[None] = None
    optimistic_gain: float | SkipJsonSchema[None] = None

    _given = field_validator("L_phi", "optimistic_gain")(_not_null)


class Episode(Record):
    """Episode k, counted from 1, starts at step t. `length` is H_k, even if T cuts it short."""

    type: Literal["episode"]
    t: Whole
    episode: Whole
    policy: Whole
    length: Whole
    index: float | Literal["inf"] | SkipJsonSchema[None] = None
    diameter: float | SkipJsonSchema[None] = None
    index_parts: OfferedParts | None = None

    _given = field_validator("index", "diameter")(_not_null)


class Step(Record):
    """Step t, counted from 0."""

    type: Literal["step"]
    t: Whole
    state: State
    action: float
    reward: float
    next_state: State


class End(Record):
    """The run is over, after t = T steps."""

    type: Literal["end"]
    t: Whole


Line: TypeAlias = Annotated[Activate | Episode | Step | End, Field(discriminator="type")]
