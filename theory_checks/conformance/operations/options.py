"""PZRL-MB's departures from the paper. A port of the paper's agent needs none of these."""

import dataclasses
import itertools
from typing import Annotated, Literal

from pydantic import Field

from pzrl_ref import model_based as mb
from theory_checks.conformance.arguments import (
    Coordinates,
    Count,
    Dimension,
    Level,
    NonNegative,
    Number,
    Numbers,
    OpenUnit,
    Positive,
    PositiveCount,
    Radius,
    Some,
    Table,
)
from theory_checks.conformance.operation import Operation, require_length
from theory_checks.conformance.operations.estimation import CONSTANTS, require_small
from theory_checks.conformance.operations.optimism import (
    Cell,
    Points,
    linear_estimator,
    model_of,
    reward_of,
)

MAX_EPISODES = 64


@Operation
def radius_tuned(
    level: Level,
    d_S: Dimension,
    N: Count,
    L_phi: NonNegative,
    L_p: NonNegative,
    C_p: NonNegative,
    c_d: Positive,
    T: PositiveCount,
    delta: OpenUnit,
    radius_scale: Positive,
    min_visits: PositiveCount,
) -> object:
    """The confidence radius with a scale, and a least number of visits."""
    k = dataclasses.replace(CONSTANTS, L_p=L_p, C_p=C_p, c_d=c_d, horizon=T, delta=delta)
    k = dataclasses.replace(k, radius_scale=radius_scale, min_visits=min_visits)
    return mb.radius(mb.Cell(level, (0,) * d_S), N, L_phi, k)


@Operation
def index_b_clipped(
    cells: Some[Cell],
    p_hat: Table,
    radius: Some[Radius],
    reward: Numbers,
    diameter: NonNegative,
    L_phi: NonNegative,
    L_r: NonNegative,
    L_J: NonNegative,
) -> object:
    """The model-based index with the optimistic reward clipped at 1."""
    known = model_of(cells, p_hat, radius)
    k = dataclasses.replace(CONSTANTS, L_r=L_r, L_J=L_J, clip_reward=True)
    return mb.index(known, reward_of(known.grid, reward), diameter, L_phi, k)


@Operation
def assess_b_episodes(
    low: Coordinates[Number],
    high: Coordinates[Number],
    states: Points,
    next_states: Points,
    lengths: Annotated[list[PositiveCount], Field(max_length=MAX_EPISODES)],
    slope: Coordinates[Number],
    c_d: Positive,
    T: PositiveCount,
    delta: OpenUnit,
    L_phi: NonNegative,
    L_r: NonNegative,
    L_p: NonNegative,
    C_p: NonNegative,
    L_J: NonNegative,
    c_diam: Positive,
    diameter_form: Literal["lower-bound", "undivided", "tuned"],
    clip_reward: bool,
    at_most_halve: bool,
    radius_scale: Positive,
    min_visits: PositiveCount,
) -> object:
    """A policy's diameter and index after each of its episodes, with every option of PZRL-MB."""
    require_length(sum(lengths), "step of the episodes", states=states, next_states=next_states)
    k = mb.ModelBasedConstants(
        c_d=c_d,
        L_r=L_r,
        L_p=L_p,
        C_p=C_p,
        L_J=L_J,
        c_diam=c_diam,
        diameter_form=diameter_form,
        horizon=T,
        delta=delta,
        tolerance=CONSTANTS.tolerance,
        clip_reward=clip_reward,
        at_most_halve=at_most_halve,
        radius_scale=radius_scale,
        min_visits=min_visits,
    )
    estimator, assessments = linear_estimator(low, high, slope, L_phi, k), []
    for episodes, (start, end) in enumerate(
        itertools.pairwise([0, *itertools.accumulate(lengths, initial=0)])
    ):
        for t in range(start, end):
            estimator.record(tuple(states[t]), 0.0, tuple(next_states[t]))
        require_small([node.cell for node in estimator.partition.active()])
        assessments.append(estimator.assess(end, episodes))
    return {
        "diameters": [each.diameter for each in assessments],
        "indices": [each.index for each in assessments],
    }
