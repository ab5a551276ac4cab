"""Balls, the oracle that finds a policy outside them, and the size of a set (Definition C.1)."""

from itertools import combinations, product

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from pzrl_ref.policies import GridOracle, ParameterizedClass, PolicySpace, SupMetric, ball
from pzrl_ref.policies.size import covering_number, packing_number
from pzrl_ref.spaces import Box

LINE = PolicySpace(ParameterizedClass(Box((0,), (8,)), lambda w, s: w[0]).grid([9]), SupMetric([0]))
"""Policy i always plays the action i, so policies i and j are |i − j| apart."""

PENTAGON = np.array([[min((x - y) % 5, (y - x) % 5) for y in range(5)] for x in range(5)])


@st.composite
def metric_spaces(draw):
    """The distances between up to five points of a cube's grid, along its lines."""
    points = np.array(draw(st.lists(st.tuples(*[st.integers(0, 2)] * 3), min_size=1, max_size=5)))
    return np.abs(points[:, None] - points).sum(axis=-1)


scales = st.sampled_from([1, 1.5, 2, 3])


@given(st.floats(0, 10))
def test_a_ball_is_closed(radius):
    distances = np.array([0, radius, np.nextafter(radius, np.inf)])
    assert ball(distances, radius).tolist() == [True, True, False]


@given(st.permutations(range(9)), st.lists(st.tuples(st.integers(0, 8), st.integers(0, 6))))
@example(list(range(9)), [(4, 4), (0, 1), (4, 2), (8, 1), (4, 0)])  # a ball shrinks twice
def test_the_oracle_names_the_first_policy_outside_every_ball(order, changes):
    oracle, radii = GridOracle(LINE, order), {}
    for centre, radius in changes:
        oracle.set_ball(centre, radius)
        radii[centre] = radius
        outside = [phi for phi in order if all(abs(phi - c) > r for c, r in radii.items())]
        assert oracle.uncovered() == (outside[0] if outside else None)


@given(metric_spaces(), scales)
@example(PENTAGON, 1)
def test_definition_C_1_a_cover_has_the_fewest_sets_of_diameter_eps(rho, eps):
    n = len(rho)
    too_far = [(x, y) for x, y in combinations(range(n), 2) if rho[x, y] > eps]
    labellings = product(*(range(x + 1) for x in range(n)))
    covers = [labels for labels in labellings if all(labels[x] != labels[y] for x, y in too_far)]
    assert covering_number(rho, eps) == min(len(set(labels)) for labels in covers)


@given(metric_spaces(), scales)
@example(PENTAGON, 2)
def test_definition_C_1_a_packing_has_the_most_points_eps_apart(rho, eps):
    subsets = (s for size in range(len(rho) + 1) for s in combinations(range(len(rho)), size))
    packings = [s for s in subsets if all(rho[x, y] >= eps for x, y in combinations(s, 2))]
    assert packing_number(rho, eps) == max(map(len, packings))


@given(metric_spaces(), scales)
@example(PENTAGON, 1)
def test_packing_covering_i_a_coarser_packing_is_no_larger_than_a_cover(rho, eps):
    assert packing_number(rho, 2 * eps) <= covering_number(rho, eps)


@given(metric_spaces(), scales)
@example(PENTAGON, 1.5)
def test_packing_covering_ii_corrected_a_cover_is_no_larger_than_a_finer_packing(rho, eps):
    assert covering_number(rho, eps) <= packing_number(rho, eps / 2)


def test_packing_covering_ii_as_printed_fails_for_a_pentagon():
    assert covering_number(PENTAGON, 1.5) > packing_number(PENTAGON, 1.5)
