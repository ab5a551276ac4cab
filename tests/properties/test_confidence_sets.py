"""How PZRL-MB estimates a kernel, how far it trusts the estimate, and the best kernel in reach."""

import math
from dataclasses import replace
from itertools import islice, product

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.optimize import linprog

from pzrl_ref.constants import C_eta
from pzrl_ref.errors import ConvergenceError
from pzrl_ref.model_based import (
    Cell,
    ConfidenceSet,
    ContinuousExtension,
    ModelBasedConstants,
    Partition,
    estimate_model,
    inner_max,
    iterates,
    kernel_row,
    n_max,
    n_min,
    optimistic_gain,
    radius,
)
from pzrl_ref.spaces import Box
from theory_checks.strategies import confidence_sets

BASE = ModelBasedConstants(
    c_d=0.5, L_r=1, L_p=0.25, C_p=2, L_J=1, c_diam=1, diameter_form="tuned", horizon=1000, delta=0.1
)

cells = st.builds(Cell, st.integers(0, 8), st.sampled_from([(0,), (0, 0), (0, 0, 0)]))
slopes = st.sampled_from([0, 0.25, 1, 3, 100])
eighths = st.integers(0, 8).map(lambda n: n / 8)
values = st.lists(st.integers(-3, 3), min_size=5, max_size=5).map(np.array)


@given(st.lists(st.tuples(eighths, eighths), min_size=1), st.integers(0, 2), st.integers(0, 2))
@example([(0.125, 0.5), (0.25, 1.0), (1.0, 0.0)], 1, 2)
def test_a_row_spreads_each_next_state_over_its_cell_at_the_rows_level(next_states, level, finer):
    side, pieces = 2**level, 2**finer
    expected = np.zeros((side * pieces, side * pieces))
    for state in next_states:
        i, j = (min(math.floor(x * side), side - 1) * pieces for x in state)
        expected[i : i + pieces, j : j + pieces] += 1 / len(next_states) / pieces**2
    row = kernel_row(np.array(next_states), level, level + finer)
    assert row == pytest.approx(expected.ravel())


@given(st.integers(1, 3), st.integers(0, 2))
def test_a_row_with_no_visit_is_uniform(d_S, level):
    columns = 2 ** (d_S * level)
    assert kernel_row(np.empty((0, d_S)), level, level).tolist() == [1 / columns] * columns


@given(st.lists(st.sets(st.integers(0, 8), min_size=2, max_size=2), min_size=2, max_size=2))
def test_the_continuous_extension_gives_a_box_the_mass_of_the_fine_cells_within(ends):
    extension = ContinuousExtension(np.arange(16) / 120, level=2, d_S=2)
    (left, right), (bottom, top) = map(sorted, ends)
    within = extension.discretized(3).reshape(8, 8)[left:right, bottom:top]
    box = Box((left / 8, bottom / 8), (right / 8, top / 8))
    assert extension.mass(box) == pytest.approx(within.sum())


@given(cells, st.integers(1, 10**6), slopes, slopes, slopes)
@example(Cell(2, (0,)), 48, 2, 5, 7)
def test_the_radius_is_noise_plus_discretization(cell, N, L_phi, L_p, C_p):
    noise = 3 * (BASE.c_d * math.log(BASE.horizon / BASE.delta) / N) ** (1 / (len(cell.index) + 2))
    discretization = (3 * (1 + L_phi) * L_p + C_p) / 2**cell.level
    k = replace(BASE, L_p=L_p, C_p=C_p)
    assert radius(cell, N, L_phi, k) == pytest.approx(noise + discretization)


@given(cells, st.integers(1, 20), st.floats(0.01, 10))
def test_tuning_scales_the_radius_and_makes_it_infinite_for_few_visits(cell, N, scale):
    k = replace(BASE, radius_scale=scale, min_visits=N)
    assert radius(cell, N, 1, k) == pytest.approx(scale * radius(cell, N, 1, BASE))
    assert radius(cell, N - 1, 1, k) == math.inf


@given(cells, slopes, slopes, slopes)
@example(Cell(8, (0,)), 0, 0, 0)
def test_radius_bound_published_corrected_holds_within_a_factor_2(cell, L_phi, L_p, C_p):
    """At an active cell's first count and its last. A radius past 2 says no more than 2."""
    k, rule = replace(BASE, L_p=L_p, C_p=C_p), (BASE.c_d, BASE.horizon, BASE.delta)
    bound = C_eta(L_phi, L_p, C_p) * cell.diameter
    for N in math.ceil(n_min(cell, *rule)), math.ceil(n_max(cell, *rule)) - 1:
        eta = radius(cell, N, L_phi, k)
        assert bound / 2 <= eta and min(eta, 2) <= bound


def test_radius_bound_published_as_printed_fails_at_the_first_visit():
    whole = Cell(0, (0,))
    assert radius(whole, 1, 0, BASE) > C_eta(0, BASE.L_p, BASE.C_p) * whole.diameter


def test_radius_bound_extended_as_printed_fails_in_a_new_cell():
    """The extended version leaves C_p out of C_η."""
    cell = Cell(2, (0,))
    N = math.ceil(n_min(cell, BASE.c_d, BASE.horizon, BASE.delta))
    assert radius(cell, N, 0, BASE) > C_eta(0, BASE.L_p, 0) * cell.diameter


@given(st.lists(st.tuples(eighths, eighths)), slopes)
@example([(0.0, 0.0), (0.0, 0.25), (1.0, 0.75)] * 3, 1)  # cells of two levels
def test_a_model_has_a_row_and_a_radius_for_each_active_cell(transitions, L_phi):
    k = replace(BASE, c_d=0.008)
    partition = Partition(1, k.c_d, k.horizon, k.delta)
    for state, next_state in transitions:
        partition.record((state,), (next_state,))
    model, nodes = estimate_model(partition, L_phi, k), partition.active()
    confidence, finest = model.confidence, nodes[-1].cell.level
    for fine, row in zip(model.grid.fine_cells, confidence.row_of, strict=True):
        node = partition.locate(fine.centre)
        assert confidence.radii[row] == radius(node.cell, node.count, L_phi, k)
        assert all(confidence.p_hat[row] == kernel_row(node.next_states(), node.cell.level, finest))


def test_the_set_holds_a_kernel_if_every_row_is_within_its_radius():
    """By brute force, over the kernels of quarters. Both states share one cell, and so one row."""
    confidence = ConfidenceSet(np.array([[0.25, 0.75]]), np.array([0.5]), np.array([0, 0]))
    for first_column in product([0, 0.25, 0.5, 0.75, 1], repeat=2):
        kernel = np.array([[p, 1 - p] for p in first_column])
        assert confidence.slack(kernel).tolist() == [0.5 - 2 * abs(p - 0.25) for p in first_column]
        assert confidence.holds(kernel) == (max(first_column) <= 0.5)


FROM_NOTHING_TO_EVERYTHING = ConfidenceSet(
    np.full((4, 4), 1 / 4), radii=np.array([0, 0.7, 1.5, math.inf]), row_of=np.arange(4)
)


def largest_mean(p_hat, eta, V):
    """A linear program in a law θ, and in u ≥ |θ − p̂|."""
    one, zero, eye = np.ones(len(V)), np.zeros(len(V)), np.eye(len(V))
    within_eta = np.block([[eye, -eye], [-eye, -eye], [zero, one]]), [*p_hat, *-p_hat, min(eta, 2)]
    return -linprog([*-V, *zero], *within_eta, A_eq=[[*one, *zero]], b_eq=[1]).fun


@given(confidence_sets(row_of=[0, 0, 1, 1, 1]), values)
@example(FROM_NOTHING_TO_EVERYTHING, np.array([2, 0, 2, -1]))
def test_the_inner_maximum_agrees_with_a_linear_program(confidence, V):
    p_hat, radii = confidence.p_hat, confidence.radii
    expected = [largest_mean(row, eta, V) for row, eta in zip(p_hat, radii, strict=True)]
    assert inner_max(p_hat, radii, V) == pytest.approx(expected, abs=1e-9)


@given(confidence_sets(row_of=[1, 0, 0, 2, 1]), values)
def test_an_iterate_is_the_reward_plus_the_best_mean_of_the_last(confidence, reward):
    expected = np.zeros(5)
    for iterate in islice(iterates(confidence, reward), 4):
        assert iterate == pytest.approx(expected)
        best_means = inner_max(confidence.p_hat, confidence.radii, iterate)
        expected = reward + best_means[confidence.row_of]


@given(st.integers(2, 30))
def test_the_iteration_stops_as_soon_as_its_error_is_within_the_tolerance(n):
    """The best kernel is a lazy coin, so the differences of step n are 1/2 ± 2^−n."""
    p_hat, radii = np.array([[7 / 8, 1 / 8], [1 / 2, 1 / 2]]), np.array([1 / 4, 1 / 2])
    confidence, reward = ConfidenceSet(p_hat, radii, np.arange(2)), np.array([0.0, 1.0])
    limit = optimistic_gain(confidence, reward, tolerance=2**-n, max_iterations=n)
    assert (limit.value, limit.error, limit.iterations) == (1 / 2, 2**-n, n)
    assert optimistic_gain(confidence, reward).iterations == 30  # the default tolerance is 10^−9
    with pytest.raises(ConvergenceError, match=f"in {n - 1} steps"):
        optimistic_gain(confidence, reward, tolerance=2**-n, max_iterations=n - 1)
