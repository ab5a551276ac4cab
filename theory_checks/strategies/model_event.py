"""The event G^(Model) of Lemma D.2, for one policy at one time: deciding it, and building on it.

The event asks that each active cell's estimate be within its radius of the true row of every state
of the cell. The distance is convex, so it is enough to compare with a few rows whose convex hull
holds them all. Such `Hulls` have the axes (active cell, row of its hull, fine cell).
"""

from functools import reduce
from typing import TypeAlias

import numpy as np
from scipy.special import betainc

from pzrl_ref.mdp import bernstein
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.model_based import ConfidenceSet, Discretization, Model
from pzrl_ref.model_based.confidence import best_rows
from pzrl_ref.policies.classes import Policy
from pzrl_ref.spaces import Matrix, Point, Vector

Hulls: TypeAlias = Matrix

_ROUNDING = 1e-12
_CHORDS = 6


def fine_masses(mdp: MixtureMDP, level: int) -> Matrix:
    """The mass that each component (rows) gives each cell of a level (columns)."""
    edges = np.linspace(0, 1, (1 << level) + 1)
    terms = [np.arange(size)[:, None] for size in mdp.densities.shape[1:]]
    along_axes = [np.diff(betainc(i + 1, len(i) - i, edges)) for i in terms]
    masses: Matrix = mdp.densities.reshape(len(mdp.densities), -1) @ reduce(np.kron, along_axes)
    return masses


def true_hulls(mdp: MixtureMDP, policy: Policy[Point, float], grid: Discretization) -> Hulls:
    """For each active cell, the rows given by the Bernstein coefficients of g(s, φ(s)) on it.

    Where g(s, φ(s)) is affine in each coordinate, as in `mixture_mdps`, every one is the true row
    of a state of the closed cell. Otherwise the hull is too large, by O(diam²).
    """
    size = max(2, max(mdp.weights.shape[:-2]) + mdp.weights.shape[-2] - 1)
    nodes = np.linspace(0, 1, size)
    interpolate = np.linalg.inv(bernstein.basis(size - 1, nodes))
    at_nodes = [mdp.component_weights(s, policy.act(s)) for s in mdp.box.grid([size] * grid.d_S)]
    diameters = np.array([[cell.diameter] for cell in grid.cells])
    restrict = np.ones((len(grid.cells), 1, 1))
    for index in np.array([cell.index for cell in grid.cells]).T:
        in_cell = bernstein.basis(size - 1, ((index[:, None] + nodes) * diameters).ravel())
        along = interpolate @ in_cell.reshape(-1, size, size) @ interpolate
        side = restrict.shape[1] * size
        restrict = np.einsum("cij,ckl->cikjl", restrict, along).reshape(-1, side, side)
    hulls: Hulls = restrict @ np.array(at_nodes) @ fine_masses(mdp, grid.finest_level)
    return hulls


def farthest(p_hat: Matrix, hulls: Hulls) -> Vector:
    """For each active cell, the largest L1 distance from its estimate to a true row."""
    distances: Vector = np.abs(hulls - p_hat[:, None]).sum(axis=2).max(axis=1)
    return distances


def on_good_event(model: Model, hulls: Hulls) -> bool:
    """Whether every true row lies within the radius of its cell's estimate."""
    confidence = model.confidence
    return bool((farthest(confidence.p_hat, hulls) <= confidence.radii + _ROUNDING).all())


def misleading_model(
    grid: Discretization, radii: Vector, hulls: Hulls, favoured: Vector, reach: float
) -> Model:
    """A model whose estimate errs towards the fine cells where `favoured` is large.

    Each row goes the share `reach` of the way from the truth to the boundary of the event, or of
    the simplex. Like a real estimate it is constant on the cells of its own level; unlike one, its
    entries need not be multiples of 1/N. The model is off the event only if the radii are too small
    for the true rows themselves, once binned at their own level.
    """
    truth = hulls.mean(axis=1)
    start, end = np.empty_like(truth), np.empty_like(truth)
    levels = np.array([cell.level for cell in grid.cells])
    indices = np.array([cell.index for cell in grid.fine_cells])
    for level in np.unique(levels).tolist():
        rows, pieces = levels == level, 1 << grid.d_S * (grid.finest_level - level)
        coarse_indices = tuple(indices.T >> grid.finest_level - level)
        bins = np.ravel_multi_index(coarse_indices, (1 << level,) * grid.d_S)
        members = bins.argsort().reshape(-1, pieces)
        binned = truth[rows][:, members].sum(axis=2)
        start[rows] = binned[:, bins] / pieces
        far_enough = radii[rows] + farthest(start[rows], hulls[rows])
        end[rows] = best_rows(binned, far_enough, favoured[members].sum(axis=1))[:, bins] / pieces
    p_hat = start + reach * (_towards(start, end, radii, hulls) - start)
    return Model(grid, ConfidenceSet(p_hat, radii, grid.row_of))


def _towards(start: Matrix, end: Matrix, radii: Vector, hulls: Hulls) -> Matrix:
    """Moves each row to the event's boundary by chords, which by convexity never cross it."""
    at_end = farthest(end, hulls)
    for _ in range(_CHORDS):
        here = farthest(start, hulls)
        share = np.clip((radii - here) / np.maximum(at_end - here, _ROUNDING), 0, 1)
        if (share * (at_end - here)).max() <= _ROUNDING:
            break
        start = start + share[:, None] * (end - start)
    return start
