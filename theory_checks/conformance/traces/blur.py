"""How far 32-bit floats can move a policy's parameters, actions, L_φ and distances."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pzrl_ref.policies.classes import ParameterizedClass
from pzrl_ref.spaces import Matrix, Point
from theory_checks.conformance.precision import FORMULA, rounded
from theory_checks.formats.traces import header as h

Undecided: TypeAlias = Callable[[Point, Matrix], NDArray[np.bool_]]

_IN_A_PARAMETER = 5
_IN_AN_ACTION = 12
"""Roundings: of the grid's bounds and formula; and with those, of the state and the policy."""


@dataclass(frozen=True)
class Blur:
    """Bounds on absolute errors. A finite MDP has only the first two."""

    reward: float = rounded(FORMULA)
    """Where the action is exact."""
    action_distance: float = 0.0
    """What coordinates add to the distance between two actions."""
    parameters: Point = ()
    action: Callable[[Any], float] = lambda state: 0.0
    reward_slope: float = 0.0
    """In the action."""
    undecided: Undecided | None = None
    """Given w and some states: where a policy with actions 0 and 1 may take either."""
    lipschitz: Callable[[Point], float] | None = None

    def of_reward(self, state: object) -> float:
        return self.reward + self.reward_slope * self.action(state)

    def lipschitz_range(self, w: Point) -> tuple[float, float]:
        """L_φ can jump, where a policy is only just clipped everywhere."""
        if self.lipschitz is None:
            return 0.0, 0.0
        nearby = [(x - e, x, x + e) for x, e in zip(w, self.parameters, strict=True)]
        values = list(map(self.lipschitz, itertools.product(*nearby)))
        return min(values), max(values)


def _sizes(grid: h.Grid) -> Point:
    return tuple(abs(low) + abs(high) for low, high in zip(grid.low, grid.high, strict=True))


def _in_parameters(grid: h.Grid) -> Point:
    return tuple(rounded(_IN_A_PARAMETER) * size for size in _sizes(grid))


def of_polynomials(grid: h.Grid, family: ParameterizedClass[Point, float]) -> Blur:
    errors = [rounded(_IN_AN_ACTION) * size for size in _sizes(grid)]
    return Blur(
        parameters=_in_parameters(grid),
        action=lambda state: sum(error * state[0] ** n for n, error in enumerate(errors)),
        reward_slope=1.01,
        lipschitz=family.lipschitz,
    )


def of_thresholds(grid: h.Grid, signed: bool) -> Blur:
    sizes = _sizes(grid)

    def undecided(w: Point, states: Matrix) -> NDArray[np.bool_]:
        e, b = states.T
        margin = rounded(_IN_AN_ACTION) * (sizes[0] + sizes[1] * np.abs(e) + 1)
        near: NDArray[np.bool_] = np.abs(w[0] + w[1] * (e if signed else np.abs(e)) - b) <= margin
        return near

    return Blur(parameters=_in_parameters(grid), undecided=undecided)


def of_affine_policies(
    grid: h.Grid, family: ParameterizedClass[Point, float], rewards: Matrix
) -> Blur:
    error = rounded(_IN_AN_ACTION) * sum(_sizes(grid))
    return Blur(
        reward=rounded(FORMULA + rewards.size),
        parameters=_in_parameters(grid),
        action=lambda state: error,
        reward_slope=rewards.shape[-1] - 1,
        lipschitz=family.lipschitz,
    )


def of_tables(given: h.FiniteEnvironment) -> Blur:
    return Blur(action_distance=rounded(2) * float(np.abs(given.action_coordinates or 0).max()))
