"""Models from Python values, in the forms of other libraries."""

import math
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from pytest import approx
from scipy import sparse

from pzrl_ref.errors import InvalidInputError
from theory_checks.formats import to_mdp

P = np.array([[[0.5, 0.5, 0], [0, 0, 1]], [[1, 0, 0], [0, 1, 0]], [[0.25, 0, 0.75], [0, 1, 0]]])
R = np.array([[1, 2], [3, 4], [5, 6]])
BY_ACTION = P.swapaxes(0, 1)
SPARSE = [sparse.csr_matrix(matrix) for matrix in BY_ACTION]
PAIRS = {"s_indices": [2, 2, 1, 1, 0, 0], "a_indices": [1, 0] * 3}


@pytest.mark.parametrize(
    ("kernel", "rewards", "options"),
    [
        (P, R, {}),
        (P.tolist(), R.T.tolist(), {}),
        (tuple(BY_ACTION), sparse.coo_array(R), {}),
        (SPARSE, [sparse.csr_array((p > 0) * R[:, [a]]) for a, p in enumerate(BY_ACTION)], {}),
        (np.array(SPARSE, dtype=object), R, {}),
        (np.vectorize(Fraction)(P), np.vectorize(Decimal)(R.astype(float)).tolist(), {}),
        ([sympy.Matrix(p).applyfunc(sympy.Rational) for p in P], R.astype(str), {}),
        (P, np.where(P > 0, R[..., None], np.nan), {}),
        (P.reshape(6, 3)[::-1], R.ravel()[::-1], PAIRS),
        (sparse.csr_array(P.reshape(6, 3)[::-1]), R.ravel()[::-1], PAIRS),
    ],
)
def test_every_form_gives_the_same_model(kernel, rewards, options):
    mdp, _ = to_mdp(kernel, rewards, **options)
    assert (mdp.P.tolist(), mdp.R.tolist()) == (P.tolist(), R.tolist())


def test_rewards_by_state_and_by_transition():
    assert to_mdp(P, [7, 8, 9]).mdp.R.tolist() == [[7, 7], [8, 8], [9, 9]]
    assert to_mdp(BY_ACTION, np.ones((2, 3, 1)) * [0, 4, 8]).mdp.R.tolist() == [
        [2, 8],
        [0, 4],
        [6, 4],
    ]


def test_a_list_of_sparse_matrices_is_by_action_even_if_square():
    mdp, _ = to_mdp([sparse.eye(2), sparse.csr_array([[0, 1], [0, 1]])], [0, 1])
    assert mdp.chain([0, 0]).tolist() == [[1, 0], [0, 1]]


@pytest.mark.parametrize(
    ("row", "reward"), [(None, None), ([0], 5), ([None], 5), ([0.3], -math.inf), ([1], "-inf")]
)
def test_unavailable_actions(row, reward):
    mdp, notes = to_mdp([[row, [1]]], [[reward, -3]], actions=["fly", "walk"])
    assert (mdp.optimum.policy, mdp.optimum.gain) == ((1,), -3)
    assert "state 0, action fly" in notes[0]


@pytest.mark.parametrize(
    "row", [[0.33] * 3, [0.17] * 6, [0.143] * 7, [0.9877, 0.01235], np.float32([0.33] * 3)]
)
def test_rounded_rows_are_renormalized_with_a_note(row):
    mdp, notes = to_mdp([row] * len(row), [0] * len(row))
    assert mdp.P[0, 0] == approx(np.array(row) / sum(row))
    assert "renormalized" in notes[0]


@pytest.mark.parametrize(
    "row", [[0.3] * 3, [0.5, 0.49], [0.331] * 3, [0.99], [0.04] * 24, [30, 70]]
)
def test_other_sums_are_refused(row):
    with pytest.raises(InvalidInputError, match="state 0, action 0: the probabilities sum to"):
        to_mdp([row] * len(row), [0] * len(row))


def test_the_callers_arrays_are_left_alone():
    kernel = np.full((3, 1, 3), 0.333)
    to_mdp(kernel, [0, 0, 0])
    assert (kernel == 0.333).all()


def test_toy_text_outcomes_add_up_and_may_restart():
    table = {
        1: {0: [(1.0, 1, 0, True)]},
        0: {0: [(0.25, 0, 0, False), (0.25, 0, 0, False), (0.5, np.int64(1), 6, True)]},
    }
    mdp, notes = to_mdp(table)
    assert (mdp.P[:, 0].tolist(), mdp.R.tolist()) == ([[0.5, 0.5], [0, 1]], [[3], [0]])
    assert "restart" in notes[0]
    assert to_mdp(table, restart=0).mdp.optimum.gain == 3
    assert to_mdp(table, restart=[0.5, 0.5]).mdp.optimum.gain == approx(2)


def test_frozen_lake_pays_once_in_six_steps():
    gymnasium = pytest.importorskip("gymnasium")
    lake = gymnasium.make("FrozenLake-v1", is_slippery=False).unwrapped
    assert to_mdp(lake.P, restart=lake.initial_state_distrib).mdp.optimum.gain == approx(1 / 6)


def test_a_toy_text_run_starts_where_its_environment_does():
    gymnasium, rng = pytest.importorskip("gymnasium"), np.random.default_rng(0)
    cliff = gymnasium.envs.toy_text.CliffWalkingEnv()
    for mdp, _ in (to_mdp(cliff), to_mdp(cliff.P, restart=cliff.initial_state_distrib)):
        assert mdp.start(rng) == mdp.with_unit_rewards()[0].start(rng) == cliff.reset()[0] == 36
        assert mdp.P[35, 2, 36] == 1  # down into the goal, and so back to the start


def test_a_start_is_a_name_an_index_or_a_law():
    rng = np.random.default_rng(0)
    for start in ("c", 2, [0, 0, 1]):
        assert to_mdp(P, R, states=["a", "b", "c"], start=start).mdp.start(rng) == 2
    assert rng.random() == np.random.default_rng(0).random()  # a certain start draws nothing
    mdp, _ = to_mdp(P, R, start=[0, 0.25, 0.75])
    starts = [mdp.start(rng) for _ in range(1000)]
    assert (starts.count(0), starts.count(1)) == (0, approx(250, abs=4 * math.sqrt(1000 * 3 / 16)))


def test_costs_become_rewards_and_an_infinite_one_forbids():
    mdp, _ = to_mdp([[[1], [1], [1]]], cost=[[4, math.inf, 3]])
    assert (mdp.objective, mdp.R.tolist()) == ("cost", [[-4, 0, -3]])
    assert (mdp.available.tolist(), mdp.optimum.policy) == ([[True, False, True]], (2,))


def test_rewards_of_outcomes_that_cancel_are_summed_as_written():
    # In floats, 0.1 × 7e20 − 0.7 × 1e20 is 8,192 or more away from 0.
    row, rewards = [0.1, 0.7, 0.2], [7e20, -1e20, 5]
    assert to_mdp([row] * 3, [rewards] * 3).mdp.R.tolist() == [[1]] * 3
    table = {0: {0: [(p, 0, r) for p, r in zip(row, rewards, strict=True)]}}
    assert to_mdp(table).mdp.reward(0, 0) == approx(1, rel=1e-15)


def test_a_data_frame_brings_its_labels():
    class Frame:
        index, columns = ("sun", "rain"), ("rain", "sun")

        def __array__(self, dtype=None, copy=None):
            return np.array([[0.25, 0.75], [0.5, 0.5]])

    mdp, _ = to_mdp(Frame(), [3, 0])
    assert (mdp.states, mdp.optimum.gain) == (("sun", "rain"), 2)


@pytest.mark.parametrize(
    ("kernel", "rewards", "options", "message"),
    [
        (P, [1, 2], {}, "R has shape (2,)"),
        (P, R, {"cost": R}, "not both"),
        (P, R, {"start": 3}, "start: 3 is not a state of the model; its states count from 0"),
        (P.transpose(2, 1, 0), R, {}, "the matrix looks transposed"),
        (P.swapaxes(1, 2), R, {}, "as in MATLAB and R, swap its last two axes"),
        ([[0.5, 0.5], [1, 0], [1.5, 0.5]], None, {}, "there are totals in the last row"),
        ([[1, -1e-8], [1, 0]], None, {}, "next state 1 is negative"),
        (np.eye(2), [0, 0], {"s_indices": [1, 2], "a_indices": [1, 1]}, "seem to count from 1"),
        ([[1]], [0], {"s_indices": [0], "a_indices": [1], "actions": ["x"]}, "count from 1"),
        ({0: {0: [(1, 1, 0, False)]}}, None, {}, "count from 0, not from 1"),
        ([[[1, 0]], [[1]]], [0, 0], {}, "P[1][0] (state 1, action 0) is a list of 1"),
        ([[[2, -1]], [[1, 0]]], [0, 0], {}, "next state 1 is negative (-1)"),
        ([[[1j]]], [0], {}, "1j is not a number"),
        (P, R, {"states": "abc"}, "must be a list of 3 names"),
        (P, R, {"actions": ["a", " "]}, "not a name"),
        (P, R, {"restart": 0}, "only to a Gymnasium table"),
        ([[1], [1]], [0, 0], {"s_indices": [0, 0], "a_indices": [1, 1]}, "listed twice"),
        ([[1]], [0], {"s_indices": [1], "a_indices": [0]}, "only 1 states"),
        ([[1]], [0], {"s_indices": [0], "a_indices": [0.5]}, "not an index"),
        ({0: {0: [(1, 7, 0, False)]}}, None, {}, "state 0, action 0: 7 is not a state"),
        ({0: {0: [(1, 0, 0, True)]}}, None, {"restart": [2]}, "restart must be"),
    ],
)
def test_refusals_name_the_cause(kernel, rewards, options, message):
    with pytest.raises(InvalidInputError, match=re.escape(message)):
        to_mdp(kernel, rewards, **options)
