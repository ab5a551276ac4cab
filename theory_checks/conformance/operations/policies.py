"""Policy metrics, the covering step, and the size of a set of policies."""

import itertools
from collections.abc import Iterator

import numpy as np

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.policies import size
from pzrl_ref.policies import zooming_dimension as zooming
from pzrl_ref.policies.classes import ParameterizedClass, Policy, tabular_policy
from pzrl_ref.policies.covering import GridOracle, ball
from pzrl_ref.policies.metrics import (
    ParameterMetric,
    PolicySpace,
    SupMetric,
    WeightedMetric,
    table_distance,
)
from pzrl_ref.spaces import Box
from theory_checks.conformance.arguments import (
    AnyNumberOf,
    Coordinates,
    Count,
    NonNegative,
    Number,
    Numbers,
    Positive,
    PositiveCount,
    Radius,
    Rectangular,
    Table,
)
from theory_checks.conformance.operation import Operation, one_of, require_length, require_positions

Distances = Rectangular[AnyNumberOf[AnyNumberOf[NonNegative]]]


def space_of(distances: Distances) -> PolicySpace[int, int]:
    """The class whose policy i plays action i, under the metric with this table."""
    table = np.array(distances)
    if table.shape != (len(table), len(table)) or table.diagonal().any():
        raise InvalidInputError("distances must be a square matrix with 0 on its diagonal")
    policies = [tabular_policy([position]) for position in range(len(table))]
    return PolicySpace(policies, SupMetric([0], table_distance(table)))


def _pair(first: Table, second: Table) -> tuple[Policy[int, Numbers], Policy[int, Numbers]]:
    if np.shape(first) != np.shape(second):
        raise InvalidInputError("first and second must have the same shape")
    return Policy((), first.__getitem__), Policy((), second.__getitem__)


@Operation
def sup_distance(first: Table, second: Table) -> object:
    """The sup metric of Section 4, between two policies given by their actions."""
    return SupMetric(range(len(first)))(*_pair(first, second))


@Operation
def weighted_distance(first: Table, second: Table, weights: Numbers) -> object:
    """The weighted metric of Section 4, between two policies given by their actions."""
    return WeightedMetric(range(len(first)), weights)(*_pair(first, second))


@Operation
def parameter_distance(first: Numbers, second: Numbers) -> object:
    """The Euclidean distance between parameters, which departs from the paper."""
    require_length(len(first), "parameter", second=second)
    return ParameterMetric[int]()(Policy(tuple(first), abs), Policy(tuple(second), abs))


@Operation
def parameter_grid(
    low: Coordinates[Number], high: Coordinates[Number], points: Coordinates[PositiveCount]
) -> object:
    """The parameters of the finite class that Remark 3.1 searches."""
    policies = ParameterizedClass[int, None](Box(tuple(low), tuple(high)), lambda w, s: None)
    return [policy.parameters for policy in policies.grid(points)]


def _uncovered(
    distances: Distances, centres: AnyNumberOf[Count], radii: AnyNumberOf[Radius]
) -> list[object]:
    covered = np.zeros(len(distances), dtype=np.bool_)
    for centre, radius in dict(zip(centres, radii, strict=True)).items():
        covered |= ball(np.array(distances[centre]), radius)
    return list(np.flatnonzero(~covered))


@one_of(_uncovered)
def covering_step(
    distances: Distances, centres: AnyNumberOf[Count], radii: AnyNumberOf[Radius]
) -> object:
    """A policy that no ball covers, or null: the oracle of Remark 3.1."""
    space = space_of(distances)
    require_length(len(centres), "centre", radii=radii)
    require_positions(len(space), centres=centres)
    oracle = GridOracle(space, range(len(space)))
    for centre, radius in zip(centres, radii, strict=True):
        oracle.set_ball(centre, radius)
    return oracle.uncovered()


@Operation
def covering_number(distances: Distances, eps: NonNegative) -> object:
    """The covering number of Definition C.1."""
    return size.covering_number(distances, eps)


@Operation
def packing_number(distances: Distances, eps: NonNegative) -> object:
    """The packing number of Definition C.1."""
    return size.packing_number(distances, eps)


def _nets(distances: Distances, eps: NonNegative) -> Iterator[object]:
    points = range(len(distances))
    for count in points:
        for members in itertools.combinations(points, count + 1):
            packs = all(distances[x][y] >= eps for x, y in itertools.combinations(members, 2))
            if packs and all(any(distances[x][y] <= eps for y in members) for x in points):
                yield members


@one_of(_nets)
def net(distances: Distances, eps: NonNegative) -> object:
    """A net of Definition C.1."""
    return size.net(distances, eps)


@Operation
def doubling_constant(distances: Distances) -> object:
    """The doubling constant of Definition C.1."""
    return size.doubling_constant(distances)


@Operation
def gap_sets(gains: Numbers, gamma: NonNegative) -> object:
    """Each policy's suboptimality, and the two sets of Section 2 at one scale."""
    gaps = zooming.suboptimality(gains)
    return {
        "gaps": gaps,
        "gap_set": zooming.gap_set(gaps, gamma),
        "near_optimal_set": zooming.near_optimal_set(gaps, gamma),
    }


@Operation
def zooming_dimension(
    distances: Distances, gains: Numbers, c_z: Positive, scales: Coordinates[Positive]
) -> object:
    """The zooming dimension of Section 2, as estimated over the given scales."""
    estimate = zooming.zooming_dimension(distances, gains, c_z, scales)
    keys = ("d_z", "c_z1", "c_z2", "gap_covers", "near_optimal_covers")
    return {key: getattr(estimate, key) for key in keys}
