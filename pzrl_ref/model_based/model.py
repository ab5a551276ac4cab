"""A policy's extended MDP (Appendix A.4), and its diameter and index (Section 3.2)."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from pzrl_ref.model_based.cells import Cell, Discretization
from pzrl_ref.model_based.confidence import ConfidenceSet, radius
from pzrl_ref.model_based.inputs import ModelBasedConstants
from pzrl_ref.model_based.iteration import optimistic_gain
from pzrl_ref.model_based.kernel import kernel_row
from pzrl_ref.model_based.partition import Partition
from pzrl_ref.spaces import Point, Vector

UNPLAYED_DIAMETER = 1.0


@dataclass(frozen=True)
class Model:
    """What PZRL-MB knows of one policy's kernel: a confidence set over a discretization."""

    grid: Discretization
    confidence: ConfidenceSet


def estimate_model(partition: Partition, L_phi: float, k: ModelBasedConstants) -> Model:
    """Steps (i) and (ii) of Section 3.2."""
    nodes = partition.active()
    grid = Discretization(tuple(node.cell for node in nodes))
    rows = [kernel_row(node.next_states(), node.cell.level, grid.finest_level) for node in nodes]
    radii = [radius(node.cell, node.count, L_phi, k) for node in nodes]
    return Model(grid, ConfidenceSet(np.array(rows), np.array(radii), grid.row_of))


def optimistic_reward(
    grid: Discretization, reward: Callable[[Point], float], L_phi: float, L_r: float
) -> Vector:
    """r̃ of Appendix A.4 at each fine cell, where `reward(s)` is r(s, φ(s)) on the unit cube."""
    at_centres = np.array([reward(cell.centre) for cell in grid.fine_cells], dtype=np.float64)
    return at_centres + (1 + L_phi) * L_r * grid.diameters


def index_reward(
    grid: Discretization, reward: Callable[[Point], float], L_phi: float, k: ModelBasedConstants
) -> Vector:
    """The reward of the index iteration: r̃, and at most 1 with `k.clip_reward`."""
    r_tilde = optimistic_reward(grid, reward, L_phi, k.L_r)
    return np.minimum(r_tilde, 1.0) if k.clip_reward else r_tilde


def exact_diameter(cells: Iterable[Cell], stationary_mass: Callable[[Cell], float]) -> float:
    """diam^(b) of Section 3.2: the mean diameter of the active cell, under the stationary law."""
    return math.fsum(cell.diameter * stationary_mass(cell) for cell in cells)


def optimistic_diameter(model: Model, tolerance: float) -> float:
    """lim D_(i+1) − D_i of Appendix A.3."""
    return optimistic_gain(model.confidence, model.grid.diameters, tolerance).value


def approximate_diameter(model: Model, k: ModelBasedConstants) -> float:
    """The lower bound of Appendix A.3, or the same iteration with another divisor or none."""
    divisor = 1.0 if k.diameter_form == "undivided" else k.c_diam
    return optimistic_diameter(model, k.tolerance) / divisor


def index(
    model: Model,
    reward: Callable[[Point], float],
    diameter: float,
    L_phi: float,
    k: ModelBasedConstants,
) -> float:
    """Index^(b), step (iii) of Section 3.2: the optimistic gain plus L_J times the diameter."""
    r_tilde = index_reward(model.grid, reward, L_phi, k)
    return optimistic_gain(model.confidence, r_tilde, k.tolerance).value + k.L_J * diameter
