"""Chains, against hand derivations and sympy's rationals."""

import math
import pickle

import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

from pzrl_ref import markov
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.solvers.reduction import reduce_chain

SWAP = [[0, 1], [1, 0]]
LAZY = [[0.75, 0.25], [0.25, 0.75]]
TWO_CLASSES = [[1, 0, 0], [0.5, 0, 0.5], [0, 0, 1]]


def rational_unichain(rng):
    """A sparse chain with leaks down to 1e-18, in which every state reaches one root."""
    n = int(rng.integers(2, 6))
    order, W = rng.permutation(n), sympy.zeros(n, n)
    for i, s in enumerate(order):
        W[s, rng.integers(n)] += int(rng.integers(1, 4))
        target = order[rng.integers(i or n)]
        W[s, target] += sympy.Rational(int(rng.integers(1, 4)), 10 ** int(rng.choice([0, 9, 18])))
    return sympy.Matrix([W[s, :] / sum(W[s, :]) for s in range(n)])


@pytest.mark.parametrize("seed", range(30))
def test_law_gain_and_bias_match_exact_arithmetic(seed):
    rng = np.random.default_rng(seed)
    P = rational_unichain(rng)
    n = P.rows
    r = sympy.Matrix((rng.permutation(n) ** 2).tolist())
    law = sympy.ones(1, n) * (sympy.eye(n) - P + sympy.ones(n, n)).inv()
    J = (law * r)[0]
    h = (sympy.eye(n) - P + sympy.ones(n, 1) * law).LUsolve(r - J * sympy.ones(n, 1))
    P, r, law, h = np.array(P, float), *(np.array(x, float).ravel() for x in (r, law, h))
    assert_allclose(markov.stationary(P), law, rtol=1e-13)
    assert_allclose(markov.gain(P, r), float(J), rtol=1e-13)
    assert_allclose(markov.gains(P, r), float(J), rtol=1e-13)
    assert_allclose(markov.bias(P, r), h, rtol=0, atol=1e-12 * np.abs(h).max())


def test_norms():
    assert markov.total_variation([1, 0, 0], [0, 0.5, 0.5]) == 2
    assert markov.total_variation([0.5, 0.5], [0.25, 0.75]) == 0.5
    assert markov.total_variation(np.uint8([1, 0]), np.uint8([0, 1])) == 2
    assert markov.span([3, -1, 2]) == 4
    assert markov.span(np.int8([127, -128])) == 255
    assert markov.dobrushin([[0.5, 0.5, 0], [0.75, 0.25, 0], [0, 0.5, 0.5]]) == 0.75
    assert markov.dobrushin(np.eye(3, dtype=np.uint8)) == 1
    with pytest.raises(InvalidInputError, match=r"p has shape \(2,\), but q has shape \(1,\)"):
        markov.total_variation([1, 0], [1])


def test_periodic_chain_has_a_gain_and_a_bias():
    assert markov.gain(SWAP, [0, 1]) == 0.5
    assert markov.bias(SWAP, [0, 1]).tolist() == [-0.25, 0.25]


def test_bias_keeps_its_digits_under_a_large_common_reward():
    # For two states with moves a and b, h = (r0 − r1) (a, −b) / (a + b)².
    a, b = 1e-9, 1e-3
    h = markov.bias([[1 - a, a], [b, 1 - b]], [1e15 + 1, 1e15])
    assert_allclose(h, np.array([a, -b]) / (a + b) ** 2, rtol=1e-12)


def test_differences_keep_what_huge_values_would_lose():
    # States 0 and 1 alternate, and 1 leaks to the root: v0 = 1 + v1, and v1 is 4e20.
    reduction = reduce_chain(np.array([[0, 1, 0], [1, 0, 1e-20], [0, 0, 1]]))
    table = reduction.differences(0.0, reduction.increments(np.array([1, 3, 0])))
    assert_allclose(table, [[0, 1, 4e20], [-1, 0, 4e20], [-4e20, -4e20, 0]], rtol=1e-14)


def test_differences_spread_from_several_roots():
    reduction, gaps = reduce_chain(np.array(TWO_CLASSES)), np.array([[0, -2], [2, 0]])
    assert reduction.differences(gaps).tolist() == [[0, -1, -2], [1, 0, -1], [2, 1, 0]]
    assert reduction.differences(abs(gaps), sign=1).tolist() == [[0, 1, 2], [1, 0, 1], [2, 1, 0]]


@pytest.mark.parametrize("states", [40, 300])
def test_large_dense_chain(states):
    P = np.asfortranarray(np.random.default_rng(0).dirichlet(np.ones(states), states))
    assert_allclose(markov.stationary(P), np.linalg.matrix_power(P, 64)[0], rtol=1e-12)


def double_well(depth, climb):
    """A path whose two ends are left only by `depth` moves of chance `climb` in a row."""
    P = np.zeros((2 * depth + 1, 2 * depth + 1))
    for s in range(depth):
        P[s, s + 1], P[s, max(0, s - 1)] = climb, 1 - climb
    P[depth, depth - 1] = 0.5
    return P + P[::-1, ::-1]


@pytest.mark.skipif(np.finfo(np.longdouble).maxexp <= 1024, reason="long double is a double here")
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("climb", [1e-80, 1e-100])
def test_wells_deeper_than_a_double_can_hold(climb):
    P, r = double_well(4, climb), np.arange(9) / 8
    P[0, 1] *= 3
    law, gains, h = markov.stationary(P), markov.gains(P, r), markov.bias(P, r)
    assert_allclose(law[[0, -1]], [0.25, 0.75], rtol=1e-13)
    assert_allclose(gains, 0.75)
    assert (h[0], h[-1]) == (-math.inf, math.inf)
    assert law.dtype == gains.dtype == h.dtype == np.float64


def test_wells_deeper_than_any_float_are_out_of_reach():
    with pytest.raises(markov.OutOfReachError, match=r"^the chain is out of reach.*underflows$"):
        markov.stationary(double_well(20, 1e-300))


def test_gains_of_a_multichain():
    P = [[0, 1, 0, 0], [1, 0, 0, 0], [0.125, 0, 0.5, 0.375], [0, 0, 0, 1]]
    assert markov.gains(P, [0, 2, 100, 5]).tolist() == [1, 1, 4, 5]


@pytest.mark.parametrize(
    "solve", [markov.stationary, markov.period, lambda P: markov.bias(P, [0, 0, 1])]
)
def test_multichain_is_refused_with_its_classes(solve):
    with pytest.raises(markov.MultichainError) as caught:
        solve(TWO_CLASSES)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.classes == ((0,), (2,))
    assert str(error) == (
        "the chain has 2 recurrent classes, {0} and {2}, so it has no unique stationary law"
    )


def test_classes_are_named_and_long_lists_are_cut():
    error = markov.MultichainError(
        (tuple(range(8)), (8,), tuple(range(9, 18))), "abcdefghijklmnopqr"
    )
    assert error.args == (error.classes, "abcdefghijklmnopqr")
    assert "{a, b, c, d, e, f, g, h}, {i} and {j, k, l, m, n, o, p, q, 1 more}," in str(error)


def test_recurrent_classes_count_the_smallest_leak():
    assert markov.recurrent_classes([[1, 1e-300], [0, 1]]) == ((1,),)
    assert markov.recurrent_classes(np.eye(4)[[3, 1, 1, 0]]) == ((0, 3), (1,))


@pytest.mark.parametrize(
    ("successors", "period"),
    [
        ([[0]], 1),
        ([[1], [2], [0]], 3),
        ([[1], [0, 2], [0]], 1),  # cycles of 2 and 3
        ([[1], [0, 2], [3], [0]], 2),  # cycles of 2 and 4
        ([[1], [0, 2], [2]], 1),  # the cycle is transient
        ([[0, 1], [2], [1]], 2),  # the loop is transient
    ],
)
def test_period(successors, period):
    P = [[row.count(t) / len(row) for t in range(len(successors))] for row in successors]
    assert markov.period(P) == period


def test_evaluation_iterates():
    V = markov.evaluation_iterates([[0.5, 0.5], [0.25, 0.75]], [1, 3], 2)
    assert V.tolist() == [[0, 0], [1, 3], [3, 5.5]]
    assert markov.evaluation_iterates(LAZY, [0, 1], 0).tolist() == [[0, 0]]
    with pytest.raises(InvalidInputError, match="steps must be"):
        markov.evaluation_iterates(LAZY, [0, 1], -1)


@pytest.mark.parametrize(
    ("P", "r", "message"),
    [
        ([1], [0], r"square matrix, not of shape \(1,\)"),
        ([[0.5, 0.5]], [0], "square"),
        (np.zeros((0, 0)), [], "square"),
        ([[0, 1], [1.5, -0.5]], [0, 0], r"P\[1, 1\] is -0.5"),
        ([[1, 0], [math.nan, 1]], [0, 0], r"P\[1, 0\] is nan"),
        ([[1, 0], [0.5, 0.5 - 2e-9]], [0, 0], "row 1 of P sums to 0.999999998, not 1"),
        (LAZY, [0], "each of 2 states"),
        (LAZY, [0, math.inf], "finite"),
    ],
)
def test_bad_input_is_refused(P, r, message):
    with pytest.raises(InvalidInputError, match=message):
        markov.gain(P, r)
