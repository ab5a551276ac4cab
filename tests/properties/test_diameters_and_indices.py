"""A policy's diameter is the radius of its ball, and its index says how good the ball may be.

Optimism would let either be too large, so here they are held to their definitions (Section 3).
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from pzrl_ref import model_based, model_free
from pzrl_ref.model_based import (
    Knowledge,
    ModelBasedConstants,
    Partition,
    approximate_diameter,
    estimate_model,
    exact_diameter,
    optimistic_gain,
    optimistic_reward,
    pzrl_mb,
)
from pzrl_ref.model_free import ModelFreeConstants
from pzrl_ref.policies import Policy, PolicySpace, SupMetric
from pzrl_ref.spaces import Box
from theory_checks.strategies import reachable_partitions

# PZRL-MF

model_free_constants = st.builds(
    ModelFreeConstants,
    C=st.floats(1, 100),
    alpha=st.floats(0.01, 0.99),
    c_d=st.floats(0.1, 10),
    L_J=st.floats(0, 100),
    horizon=st.integers(2, 10**9),
    delta=st.floats(0.001, 0.5),
)


@given(st.integers(0, 10**6), st.integers(0, 20), model_free_constants)
def test_the_model_free_diameter_is_noise_plus_the_cost_of_restarts(N, K, k):
    noise = math.sqrt(k.c_d * math.log(k.horizon / k.delta) / max(1, N))
    restarts = (1 + K) / max(1, N)
    assert model_free.diameter(N, K, k) == pytest.approx(k.C / (1 - k.alpha) * (noise + restarts))


@given(st.floats(0, 1), st.integers(1, 10**6), st.integers(1, 20), model_free_constants)
def test_the_model_free_index_is_the_mean_reward_plus_a_bonus(mean, N, K, k):
    bonus = (1 + k.L_J) * model_free.diameter(N, K, k)
    assert model_free.index(N * mean, N, K, k) - bonus == pytest.approx(mean, abs=1e-6)


@given(model_free_constants)
def test_the_model_free_index_of_an_unplayed_policy_is_infinite(k):
    assert model_free.index(0, 0, 0, k) == math.inf


# PZRL-MB

BASE = ModelBasedConstants(
    c_d=0.01,
    L_r=1.5,
    L_p=0.01,
    C_p=0,
    L_J=3,
    c_diam=4,
    diameter_form="lower-bound",
    horizon=9,
    delta=0.5,
)
"""With so small a c_d, cells split after 1, 2 and 15 visits."""

paths = st.lists(st.integers(0, 8).map(lambda n: (n / 8,)), min_size=2, max_size=20)
UNEVEN = [(0.0,), (0.125,), (0.0,), (0.25,), (0.0,)] * 4
"""A path that leaves cells of three sizes."""


def model_after(path, L_phi, k):
    partition = Partition(1, k.c_d, k.horizon, k.delta)
    for state, next_state in pairwise(path):
        partition.record(state, next_state)
    return estimate_model(partition, L_phi, k)


def rising(state):
    """A reward r(s, φ(s))."""
    return state[0] ** 2


def mass(box):
    """Of the law with the density 2s."""
    return box.high[0] ** 2 - box.low[0] ** 2


@given(reachable_partitions())
def test_the_exact_diameter_is_the_mean_diameter_of_the_active_cell(partition):
    grid = partition.grid
    mean = grid.diameters @ [mass(fine.box) for fine in grid.fine_cells]
    assert exact_diameter(grid.cells, lambda cell: mass(cell.box)) == pytest.approx(mean)


@given(paths, st.sampled_from([1e-9, 1e-2]))
@example(UNEVEN, 1e-2)
def test_the_approximate_diameter_is_the_largest_mean_diameter_over_c_diam(path, tolerance):
    model, k = model_after(path, 0, BASE), replace(BASE, tolerance=tolerance)
    largest = optimistic_gain(model.confidence, model.grid.diameters, tolerance).value
    assert approximate_diameter(model, k) == largest / k.c_diam
    assert approximate_diameter(model, replace(k, diameter_form="undivided")) == largest


@given(reachable_partitions(), st.floats(0, 10), st.floats(0, 10))
def test_the_optimistic_reward_adds_what_the_reward_may_vary_in_a_cell(partition, L_phi, L_r):
    grid = partition.grid
    r_tilde = optimistic_reward(grid, rising, L_phi, L_r)
    for fine, row, value in zip(grid.fine_cells, grid.row_of, r_tilde, strict=True):
        bonus = (1 + L_phi) * L_r * grid.cells[row].diameter
        assert value == pytest.approx(rising(fine.centre) + bonus)


@given(paths, st.floats(0, 1), st.floats(0, 3), st.booleans())
@example(UNEVEN, 0.25, 1, True)
@example(UNEVEN, 0.25, 1, False)
def test_the_model_based_index_is_the_optimistic_gain_plus_a_bonus(path, diameter, L_phi, clip):
    model, k = model_after(path, L_phi, BASE), replace(BASE, clip_reward=clip, tolerance=1e-2)
    r_tilde = optimistic_reward(model.grid, rising, L_phi, k.L_r)
    r_tilde = np.minimum(r_tilde, 1) if clip else r_tilde
    expected = optimistic_gain(model.confidence, r_tilde, k.tolerance).value + k.L_J * diameter
    assert model_based.index(model, rising, diameter, L_phi, k) == pytest.approx(expected)


# The agent lives on [1, 5], and must map it to the unit interval. Its one policy has L_φ = 2.
PHI = Policy((), lambda s: s[0] / 2, lipschitz=2)
KNOWN = Knowledge(
    Box((1.0,), (5.0,)),
    reward=lambda s, a: (s[0] + a) / 8,
    stationary_mass=lambda policy, box: mass(box) * (policy is PHI),
)


def episodes_along(path, k, every_step=False):
    space, rng = PolicySpace([PHI], SupMetric([(1.0,)])), np.random.default_rng(0)
    agent = pzrl_mb(space, KNOWN, k, rng, every_step=every_step)
    for state, next_state in pairwise(map(KNOWN.box.from_unit, path)):
        agent.act(state)
        agent.observe(0.0, next_state)
    return agent.episodes


@given(paths, st.sampled_from(["lower-bound", "exact"]))
@example(UNEVEN, "lower-bound")
@example(UNEVEN, "exact")
def test_pzrl_mb_takes_its_diameter_from_the_transitions_so_far(path, form):
    k = replace(BASE, diameter_form=form)
    unplayed, *later = episodes_along(path, k)
    assert unplayed.diameter == 1
    for episode in later:
        model = model_after(path[: episode.t + 1], PHI.lipschitz, k)
        exact = exact_diameter(model.grid.cells, lambda cell: mass(cell.box))
        assert episode.diameter == (exact if form == "exact" else approximate_diameter(model, k))


@given(paths)
@example(UNEVEN)
def test_pzrl_mb_takes_its_index_from_the_transitions_and_the_known_reward(path):
    def reward(unit_state):
        return 1.5 * (1 + 4 * unit_state[0]) / 8

    for episode in episodes_along(path, BASE):
        model = model_after(path[: episode.t + 1], PHI.lipschitz, BASE)
        expected = model_based.index(model, reward, episode.diameter, PHI.lipschitz, BASE)
        assert episode.index == pytest.approx(expected)


@given(paths, st.booleans())
@example(UNEVEN, True)
def test_a_corrected_diameter_falls_by_at_most_half_an_episode_and_no_less(path, every_step):
    free = episodes_along(path, BASE)
    held = episodes_along(path, replace(BASE, at_most_halve=True), every_step)
    assert held[0].diameter == 1
    for (before, after), unheld in zip(pairwise(held), free[1:], strict=True):
        assert after.diameter == max(unheld.diameter, before.diameter / 2)
