"""PZRL-MB's optimism: the confidence set, both iterations, the diameter and the index."""

import dataclasses
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from pzrl_ref import model_based as mb
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.model_based import cells as dyadic
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.model_based.iteration import MAX_ITERATIONS
from pzrl_ref.policies.classes import Policy
from pzrl_ref.solvers.structure import ROW_SUM_TOLERANCE
from pzrl_ref.spaces import Box, Point
from theory_checks.conformance.arguments import (
    AnyNumberOf,
    Arguments,
    Coordinates,
    Count,
    Level,
    NonNegative,
    Number,
    Numbers,
    OpenUnit,
    Positive,
    PositiveCount,
    Radius,
    Rectangular,
    Some,
    Steps,
    Table,
    Unit,
)
from theory_checks.conformance.operation import (
    MAX_WORK,
    Operation,
    require_affordable,
    require_length,
)
from theory_checks.conformance.operations.estimation import CONSTANTS, constants, require_small

_ROUNDING = 1e-14
"""Relative to the rewards: an iteration in floats cannot settle more closely."""

Points = Rectangular[AnyNumberOf[Coordinates[Number]]]


class Cell(Arguments):
    level: Level
    index: Coordinates[Count]


def _grid(cells: list[Cell]) -> mb.Discretization:
    for cell in cells:
        if len(cell.index) != len(cells[0].index) or max(cell.index) >> cell.level:
            raise InvalidInputError(
                f"the unit cube of dimension {len(cells[0].index)} has no cell {cell.index} of "
                f"level {cell.level}"
            )
    return mb.Discretization(tuple(mb.Cell(cell.level, tuple(cell.index)) for cell in cells))


def _model(cells: list[Cell], p_hat: Table, radii: Some[Radius]) -> mb.Model:
    grid = _grid(cells)
    require_small(list(grid.cells))
    require_length(len(cells), "cell", p_hat=p_hat, radius=radii)
    return mb.Model(grid, mb.ConfidenceSet(np.array(p_hat), np.array(radii), grid.row_of))


def _square(p_hat: Table, radii: Some[Radius]) -> mb.ConfidenceSet:
    return mb.ConfidenceSet(np.array(p_hat), np.array(radii), np.arange(len(radii)))


def _reward(grid: mb.Discretization, reward: Numbers) -> Callable[[Point], float]:
    require_length(len(grid.row_of), "fine cell", reward=reward)
    return lambda point: reward[dyadic.positions_at(np.array([point]), grid.finest_level)[0]]


def linear_estimator(
    low: Numbers, high: Numbers, slope: Numbers, L_phi: float, **read: Any
) -> ModelBasedEstimator[None]:
    """That of a policy whose reward is slope·s."""
    require_length(len(low), "coordinate", slope=slope)
    known = mb.Knowledge[None](Box(tuple(low), tuple(high)), lambda s, _: float(np.dot(slope, s)))
    policy = Policy[Point, None]((), lambda _: None, L_phi)
    return ModelBasedEstimator(policy, known, constants(**read))


@Operation
def confidence_slack(p_hat: Table, radius: Some[Radius], kernel: Table) -> object:
    """How far each row of a kernel lies inside the confidence set of Section 3.2."""
    confidence = _square(p_hat, radius)
    if np.shape(kernel) != np.shape(p_hat):
        raise InvalidInputError("kernel must have the shape of p_hat")
    return {
        "slack": confidence.slack(np.array(kernel)),
        "holds": confidence.holds(np.array(kernel)),
    }


@Operation
def inner_max(p_hat: Some[NonNegative], radius: Radius, values: Numbers) -> object:
    """The largest expectation over an L1 ball of distributions."""
    require_length(len(p_hat), "entry of p_hat", values=values)
    if abs(sum(p_hat) - 1) > ROW_SUM_TOLERANCE:
        raise InvalidInputError(f"p_hat sums to {sum(p_hat):.12g}, not 1")
    return mb.inner_max(np.array([p_hat]), np.array([radius]), np.array(values))[0]


@Operation
def optimistic_iterate(p_hat: Table, radius: Some[Radius], reward: Numbers, steps: Steps) -> object:
    """V_steps of the iteration of Section 3.2."""
    confidence = _square(p_hat, radius)
    require_affordable(steps, confidence.p_hat.size)
    return next(itertools.islice(mb.iterates(confidence, np.array(reward)), steps, None))


@Operation
def optimistic_gain(p_hat: Table, radius: Some[Radius], reward: Numbers) -> object:
    """The limit of the iteration of Section 3.2."""
    confidence = _square(p_hat, radius)
    steps = min(MAX_ITERATIONS, MAX_WORK // confidence.p_hat.size)
    tolerance = max(CONSTANTS.tolerance, _ROUNDING * max(map(abs, reward)))
    return mb.optimistic_gain(confidence, np.array(reward), tolerance, steps).value


@Operation
def optimistic_reward(
    cells: Some[Cell], reward: Numbers, L_phi: NonNegative, L_r: NonNegative
) -> object:
    """The reward of the extended MDP of Appendix A.4."""
    grid = _grid(cells)
    return mb.optimistic_reward(grid, _reward(grid, reward), L_phi, L_r)


@Operation
def diam_b_exact(cells: Some[Cell], masses: Some[Unit]) -> object:
    """The model-based diameter of Section 3.2, given the stationary mass of each cell."""
    grid = _grid(cells)
    require_length(len(cells), "cell", masses=masses)
    return mb.exact_diameter(grid.cells, dict(zip(grid.cells, masses, strict=True)).__getitem__)


@Operation
def diam_b(cells: Some[Cell], p_hat: Table, radius: Some[Radius], c_diam: Positive) -> object:
    """The limit of the diameter iteration of Appendix A.3, over c_diam."""
    return mb.approximate_diameter(_model(cells, p_hat, radius), constants(c_diam=c_diam))


@Operation
def index_b(
    cells: Some[Cell],
    p_hat: Table,
    radius: Some[Radius],
    reward: Numbers,
    diameter: NonNegative,
    L_phi: NonNegative,
    L_r: NonNegative,
    L_J: NonNegative,
    **options: bool,
) -> object:
    """The model-based index of Section 3.2."""
    known = _model(cells, p_hat, radius)
    k = constants(L_r=L_r, L_J=L_J, **options)
    return mb.index(known, _reward(known.grid, reward), diameter, L_phi, k)


@Operation
def assess_b(
    low: Coordinates[Number],
    high: Coordinates[Number],
    states: Points,
    next_states: Points,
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
) -> object:
    """A policy's diameter and index in PZRL-MB, from its transitions."""
    require_length(len(states), "state", next_states=next_states)
    given = {"L_r": L_r, "L_p": L_p, "C_p": C_p, "L_J": L_J, "c_d": c_d, "c_diam": c_diam}
    estimator = linear_estimator(low, high, slope, L_phi, T=T, delta=delta, **given)
    for state, next_state in zip(states, next_states, strict=True):
        estimator.record(tuple(state), 0.0, tuple(next_state))
    require_small([node.cell for node in estimator.partition.active()])
    return dataclasses.asdict(estimator.assess(len(states), episodes=0))
