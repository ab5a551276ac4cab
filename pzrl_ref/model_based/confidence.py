"""The confidence radius, the confidence set, and the best kernel in it (Section 3.2)."""

import math
from dataclasses import dataclass

import numpy as np

from pzrl_ref.constants import log_term
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.model_based.cells import Cell
from pzrl_ref.model_based.inputs import ModelBasedConstants
from pzrl_ref.spaces import Indices, Matrix, Vector


def radius(cell: Cell, count: int, L_phi: float, k: ModelBasedConstants) -> float:
    """η_(φ,t) of an active cell with `count` visits; infinite below `k.min_visits`."""
    if count < k.min_visits:
        return math.inf
    noise = 3 * math.pow(k.c_d * log_term(k.horizon, k.delta) / count, 1 / (len(cell.index) + 2))
    discretization = (3 * (1 + L_phi) * k.L_p + k.C_p) * cell.diameter
    return k.radius_scale * (noise + discretization)


def best_rows(p_hat: Matrix, radii: Vector, values: Vector) -> Matrix:
    """For each row, a distribution within its L1 radius that maximizes the mean of `values`.

    Moving mass m costs 2m, so half the radius goes from the worst states to a best one.
    """
    worst_first = values.argsort()
    donors, best = worst_first[:-1], worst_first[-1]
    held = p_hat[:, donors]
    held_by_worse = held.cumsum(axis=1) - held
    given = np.minimum(held, np.maximum(radii[:, None] / 2 - held_by_worse, 0.0))
    rows = p_hat.copy()
    rows[:, donors] = held - given
    rows[:, best] += given.sum(axis=1)
    return rows


def inner_max(p_hat: Matrix, radii: Vector, values: Vector) -> Vector:
    """For each row, the largest Σ θ(s′) V(s′) over distributions θ with ‖θ − p̂‖₁ ≤ radius."""
    return best_rows(p_hat, radii, values) @ values


@dataclass(frozen=True)
class ConfidenceSet:
    """C_(φ,t): the kernels whose rows lie within `radii` of those of `p_hat`, in L1.

    State s moves by row `row_of[s]`, that of the active cell that holds it.
    """

    p_hat: Matrix
    radii: Vector
    row_of: Indices

    def __post_init__(self) -> None:
        if self.p_hat.shape != (len(self.radii), len(self.row_of)) or not self.p_hat.size:
            raise InvalidInputError(
                f"p_hat has shape {self.p_hat.shape}, but there are {len(self.radii)} radii, one "
                f"for each row, and {len(self.row_of)} states, one for each column"
            )
        if not (self.p_hat.min() >= 0 and np.abs(self.p_hat.sum(axis=1) - 1).max() <= 1e-9):
            raise InvalidInputError("each row of p_hat must be a probability distribution")
        if not self.radii.min() >= 0:
            raise InvalidInputError(f"a radius must be at least 0, not {self.radii.min()}")
        if self.row_of.min() < 0 or self.row_of.max() >= len(self.radii):
            raise InvalidInputError("row_of names a row that p_hat does not have")

    def slack(self, kernel: Matrix) -> Vector:
        """For each state, its radius less the distance of `kernel`'s row from the estimate."""
        distances: Vector = np.abs(kernel - self.p_hat[self.row_of]).sum(axis=1)
        return self.radii[self.row_of] - distances

    def holds(self, kernel: Matrix) -> bool:
        """Whether a kernel with one row for each state lies in the set."""
        return bool(self.slack(kernel).min() >= 0)
