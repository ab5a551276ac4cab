"""PZRL-MB's estimate: cells, the partition, the kernel and its confidence radius."""

import dataclasses
from typing import Any

import numpy as np

from pzrl_ref import model_based as mb
from pzrl_ref.errors import InvalidInputError, LimitError
from pzrl_ref.model_based import cells as dyadic
from pzrl_ref.model_based import kernel as estimate
from pzrl_ref.spaces import Box, Matrix
from theory_checks.conformance.arguments import (
    Coordinates,
    Count,
    Dimension,
    Level,
    NonNegative,
    Number,
    OpenUnit,
    Positive,
    PositiveCount,
    Unit,
    UnitPoints,
)
from theory_checks.conformance.operation import Operation, require_length

MAX_MODEL_ENTRIES = 2**16
"""Of the kernel of a `model`, or one on which an index or a diameter is computed."""

CONSTANTS = mb.ModelBasedConstants(
    c_d=1,
    L_r=0,
    L_p=0,
    C_p=0,
    L_J=0,
    c_diam=1,
    diameter_form="tuned",
    horizon=1,
    delta=0.5,
    tolerance=1e-10,
)


def constants(T: int = 1, **read: Any) -> mb.ModelBasedConstants:
    """With those that an operation reads, whose names and types are the fields'."""
    return dataclasses.replace(CONSTANTS, horizon=T, **read)


def _cell_of_level(level: int, d_S: int) -> mb.Cell:
    return mb.Cell(level, (0,) * d_S)


def require_small(cells: list[mb.Cell]) -> None:
    if len(cells) << max(cell.level * len(cell.index) for cell in cells) > MAX_MODEL_ENTRIES:
        raise LimitError(f"the kernel is past the limit of {MAX_MODEL_ENTRIES:,} entries")


def _samples(next_states: UnitPoints, level: int) -> Matrix:
    if not next_states:
        raise InvalidInputError("next_states needs at least one state")
    dyadic.require_within_limits(level, len(next_states[0]), 1)
    return np.array(next_states)


def _recorded(tree: mb.Partition, states: UnitPoints, next_states: UnitPoints) -> mb.Partition:
    require_length(len(states), "state", next_states=next_states)
    for state, next_state in zip(states, next_states, strict=True):
        tree.record(tuple(state), tuple(next_state))
    return tree


def _listed(tree: mb.Partition) -> list[object]:
    return [{"level": n.cell.level, "index": n.cell.index, "count": n.count} for n in tree.active()]


@Operation
def cell_of(
    low: Coordinates[Number], high: Coordinates[Number], state: Coordinates[Number], level: Level
) -> object:
    """The image of a state in the unit cube, and the cell of Definition A.1 that holds it."""
    unit_state = Box(tuple(low), tuple(high)).to_unit(tuple(state))
    cell = mb.Cell(level, dyadic.index_at(unit_state, level))
    return {
        "unit_state": unit_state,
        "index": cell.index,
        "centre": cell.centre,
        "diameter": cell.diameter,
    }


@Operation
def count_limits(
    level: Level, d_S: Dimension, c_d: Positive, T: PositiveCount, delta: OpenUnit
) -> object:
    """N_min and N_max of Definition A.3."""
    cell = _cell_of_level(level, d_S)
    return {"N_min": mb.n_min(cell, c_d, T, delta), "N_max": mb.n_max(cell, c_d, T, delta)}


@Operation
def partition(
    d_S: Dimension, c_d: Positive, T: PositiveCount, delta: OpenUnit, states: UnitPoints
) -> object:
    """The active cells of Definition A.3 after a sequence of visits."""
    return {"cells": _listed(_recorded(mb.Partition(d_S, c_d, T, delta), states, states))}


@Operation
def kernel_row(next_states: UnitPoints, level: Level, finest_level: Level) -> object:
    """One row of the kernel estimate of Appendix A.2, after all three stages."""
    return mb.kernel_row(_samples(next_states, max(level, finest_level)), level, finest_level)


@Operation
def kernel_mass(
    next_states: UnitPoints, level: Level, low: Coordinates[Unit], high: Coordinates[Unit]
) -> object:
    """The mass of a box under the continuous extension of Appendix A.2."""
    samples, box = _samples(next_states, level), Box(tuple(low), tuple(high))
    require_length(samples.shape[1], "coordinate", low=low)
    row = estimate.empirical_row(samples, level)
    return estimate.ContinuousExtension(row, level, box.dimension).mass(box)


@Operation
def radius(
    level: Level,
    d_S: Dimension,
    N: Count,
    L_phi: NonNegative,
    L_p: NonNegative,
    C_p: NonNegative,
    c_d: Positive,
    T: PositiveCount,
    delta: OpenUnit,
    **options: float,
) -> object:
    """The confidence radius of Section 3.2."""
    k = constants(T, L_p=L_p, C_p=C_p, c_d=c_d, delta=delta, **options)
    return mb.radius(_cell_of_level(level, d_S), N, L_phi, k)


@Operation
def model(
    d_S: Dimension,
    c_d: Positive,
    T: PositiveCount,
    delta: OpenUnit,
    states: UnitPoints,
    next_states: UnitPoints,
    L_phi: NonNegative,
    L_p: NonNegative,
    C_p: NonNegative,
) -> object:
    """A policy's partition and confidence set after a sequence of transitions."""
    tree = _recorded(mb.Partition(d_S, c_d, T, delta), states, next_states)
    require_small([node.cell for node in tree.active()])
    k = constants(T, L_p=L_p, C_p=C_p, c_d=c_d, delta=delta)
    confidence = mb.estimate_model(tree, L_phi, k).confidence
    return {"cells": _listed(tree), "p_hat": confidence.p_hat, "radius": confidence.radii}
