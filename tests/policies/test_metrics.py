import math

import numpy as np
import pytest

from pzrl_ref.errors import InvalidInputError, LimitError
from pzrl_ref.policies.classes import ParameterizedClass, Policy, tabular_policy
from pzrl_ref.policies.covering import GridOracle
from pzrl_ref.policies.metrics import (
    ParameterMetric,
    PolicySpace,
    SupMetric,
    WeightedMetric,
    table_distance,
)
from pzrl_ref.spaces import Box

LINES = ParameterizedClass(
    Box((0.0, -1.0), (1.0, 3.0)), lambda w, s: w[0] + w[1] * s, lambda w: abs(w[1])
)
STATES = [0.0, 0.5, 1.0]


def test_a_box_maps_to_the_unit_cube_and_back():
    box = Box((-2.0, 1.0), (6.0, 3.0))
    assert box.to_unit((0.0, 2.5)) == (0.25, 0.75)
    assert box.to_unit((-9.0, 9.0)) == (0.0, 1.0)
    assert box.from_unit((0.25, 0.75)) == (0.0, 2.5)
    assert Box.unit(2) == Box((0.0, 0.0), (1.0, 1.0))
    assert box.grid([3, 1]) == [(-2.0, 2.0), (2.0, 2.0), (6.0, 2.0)]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Box((), ()), "as many lower as upper"),
        (lambda: Box((0.0,), (1.0, 2.0)), "as many lower as upper"),
        (lambda: Box((0.0, 1.0), (1.0, 1.0)), "axis 1"),
        (lambda: Box((0.0,), (math.inf,)), "finite bounds"),
        (lambda: Box.unit(1).to_unit((math.nan,)), "1 finite number"),
        (lambda: Box.unit(1).to_unit((0.0, 0.0)), "1 finite number"),
        (lambda: LINES.grid([3]), "dimension 2"),
        (lambda: LINES.grid([3, 0]), "grid_points"),
        (lambda: LINES.grid([1000, 1000]), "limit is 100,000"),
        (lambda: LINES.policy((1.0,)), "2 parameter"),
        (lambda: Policy((), abs, -1.0), "L_phi"),
        (lambda: WeightedMetric(STATES, [1.0]), "3 states"),
        (lambda: WeightedMetric(STATES, [1.0, 1.0, -1.0]), "at least 0"),
        (lambda: WeightedMetric(STATES, [0.5, 0.5, 0.5]), "sum to 1"),
        (lambda: PolicySpace([], ParameterMetric()), "at least one policy"),
        (lambda: PolicySpace(LINES.grid([2, 2]), SupMetric([])), "at least one state"),
        (lambda: PolicySpace(LINES.grid([2, 2]), SupMetric([math.inf])), "non-finite action"),
        (lambda: GridOracle(PolicySpace(LINES.grid([2, 1]), ParameterMetric()), [0, 0]), "once"),
    ],
)
def test_bad_input_is_refused(build, message):
    with pytest.raises(InvalidInputError, match=message):
        build()


def test_a_space_too_large_for_its_metric_is_refused():
    with pytest.raises(LimitError, match="30,000,000 numbers"):
        PolicySpace(LINES.grid([100, 10]), SupMetric([0.0] * 30_000))


def test_a_grid_varies_its_last_parameter_fastest():
    grid = LINES.grid([2, 3])
    assert [p.parameters for p in grid] == [(0, -1), (0, 1), (0, 3), (1, -1), (1, 1), (1, 3)]
    assert (grid[5].act(0.5), grid[5].lipschitz) == (2.5, 3)
    assert ParameterizedClass(LINES.box, LINES.action).policy((0.0, 3.0)).lipschitz == 0


def test_the_three_metrics():
    # The actions differ by 3, 1 and 1 at the three states.
    first, second = LINES.policy((3.0, -1.0)), LINES.policy((0.0, 3.0))
    assert SupMetric(STATES)(first, second) == 3
    assert WeightedMetric(STATES, [0.25, 0.75, 0.0])(first, second) == 1.5
    assert ParameterMetric()(first, second) == 5


def test_vector_actions_are_compared_in_the_sup_norm():
    first, second = Policy((), lambda s: (s, 0.0)), Policy((), lambda s: (0.0, 0.75))
    assert WeightedMetric(STATES, [0.5, 0.25, 0.25])(first, second) == 0.75 * 0.75 + 0.25


def test_finite_actions_are_compared_by_a_table():
    table = np.array([[0.0, 1.0, 5.0], [1.0, 0.0, 4.0], [5.0, 4.0, 0.0]])
    first, second = tabular_policy([0, 1]), tabular_policy([1, 2])
    assert (second.parameters, second.act(1)) == ((1, 2), 2)
    assert SupMetric([0, 1], table_distance(table))(first, second) == 4
    assert WeightedMetric([0, 1], [0.5, 0.5], table_distance(table))(first, second) == 2.5


def test_distances_and_resolution_of_a_grid():
    space = PolicySpace(LINES.grid([2, 3]), SupMetric(STATES))
    assert space.distances(1).tolist() == [2, 0, 2, 1, 1, 3]
    assert space.resolution([2, 3]) == 2
    assert PolicySpace(LINES.grid([5, 1]), SupMetric(STATES)).resolution([5, 1]) == 0.25
    assert PolicySpace(LINES.grid([1, 1]), SupMetric(STATES)).resolution([1, 1]) == 0


def test_a_ball_without_a_radius_is_refused():
    oracle = GridOracle(PolicySpace(LINES.grid([1, 1]), ParameterMetric()), [0])
    with pytest.raises(InvalidInputError, match="radius"):
        oracle.set_ball(0, math.nan)
