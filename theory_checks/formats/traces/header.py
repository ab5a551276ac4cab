"""The first line of a trace: all that a verifier needs, as data.

Only a departure from the paper has a default, which is to be off. So a stored trace keeps its
meaning when the agents gain options, or their defaults change.
"""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from theory_checks.formats.traces.values import (
    Chance,
    Count,
    Few,
    Item,
    NonNegative,
    Number,
    Positive,
    Record,
    Several,
    State,
    Table,
    Whole,
)

Parameter: TypeAlias = Annotated[float, Field(ge=-1e6, le=1e6)]
Axis = Annotated[tuple[Item, ...], Field(min_length=1, max_length=16, fail_fast=True)]
Coefficients: TypeAlias = Axis[Axis[Number | Axis[Number | Axis[Number]]]]


class RiverSwimEnvironment(Record):
    name: Literal["riverswim"]
    variance: Positive


class TransmissionEnvironment(Record):
    name: Literal["transmission"]
    beta: Number
    cost: Positive
    p01: Chance
    p11: Chance
    deviation: Positive
    error_bound: Positive
    folded: bool = Field(False, description="If true, PZRL-MB's model has the state |e| alone.")


class MixtureEnvironment(Record):
    name: Literal["mixture"]
    densities: Coefficients
    weights: Coefficients
    rewards: Coefficients


class FiniteEnvironment(Record):
    """The rewards that the agent saw, by state and action. No decision depends on the kernel."""

    name: Literal["finite"]
    rewards: Table
    action_coordinates: Table | None = Field(description="Null for the discrete metric.")


class PolynomialClass(Record):
    """RiverSwim's policies."""

    name: Literal["polynomial"]


class ThresholdClass(Record):
    """Transmission's policies."""

    name: Literal["threshold"]
    signed: bool


class AffineClass(Record):
    """A mixture MDP's policies."""

    name: Literal["affine"]


class TabularClass(Record):
    """A finite MDP's policies: for each, the action of every state."""

    name: Literal["tabular"]
    actions: Several[Several[Whole]]


class Grid(Record):
    """The policies' parameters, numbered from 0 with the last axis varying fastest."""

    low: Few[Parameter]
    high: Few[Parameter]
    points: Few[Count]


class SupDistance(Record):
    name: Literal["sup"]
    states: Several[State]


class WeightedDistance(Record):
    name: Literal["weighted"]
    states: Several[State]
    weights: Several[NonNegative]


class ParameterDistance(Record):
    name: Literal["parameter"]


class ModelFreeInputs(Record):
    C: Positive
    alpha: Chance
    c_d: Positive
    L_J: NonNegative
    horizon: Count
    delta: Chance


class ModelBasedInputs(Record):
    c_d: Positive
    L_r: NonNegative
    L_p: NonNegative
    C_p: NonNegative
    L_J: NonNegative
    c_diam: Positive
    diameter_form: Literal["exact", "lower-bound", "undivided", "tuned"]
    horizon: Count
    delta: Chance
    tolerance: float = Field(ge=1e-12, le=1e-3, description="The error of an iteration's limit.")
    clip_reward: bool = False
    at_most_halve: bool = False
    radius_scale: Positive = 1.0
    min_visits: Count = 1


class _Header(Record):
    version: Literal[1] = Field(alias="schema")
    every_step: bool = Field(description="If false, the active set changes at episode starts only.")
    environment: (
        RiverSwimEnvironment | TransmissionEnvironment | MixtureEnvironment | FiniteEnvironment
    ) = Field(discriminator="name")
    policy_class: PolynomialClass | ThresholdClass | AffineClass | TabularClass = Field(
        discriminator="name"
    )
    grid: Grid | None = Field(description="Null for a tabular class.")
    metric: SupDistance | WeightedDistance | ParameterDistance = Field(discriminator="name")


class ModelFreeHeader(_Header):
    algorithm: Literal["pzrl-mf"]
    constants: ModelFreeInputs


class ModelBasedHeader(_Header):
    algorithm: Literal["pzrl-mb"]
    constants: ModelBasedInputs


Header: TypeAlias = Annotated[ModelFreeHeader | ModelBasedHeader, Field(discriminator="algorithm")]
