import numpy as np
import pytest

from pzrl_ref.errors import ConvergenceError, InvalidInputError
from pzrl_ref.model_based import ConfidenceSet, iterates, optimistic_gain
from pzrl_ref.model_based.confidence import best_rows


def square(p_hat, radii):
    return ConfidenceSet(np.array(p_hat, float), np.array(radii, float), np.arange(len(radii)))


def sparse_rows(rng, rows, n):
    weights = rng.integers(0, 4, (rows, n)) ** 2 + np.eye(n)[rng.integers(n, size=rows)]
    return weights / weights.sum(axis=1, keepdims=True)


@pytest.mark.parametrize("seed", range(15))
def test_the_best_rows_are_laws_within_their_radii(seed):
    rng = np.random.default_rng(seed)
    n, radii = rng.integers(1, 7), np.array([0, 0.05, 0.7, 1.5, 2, 9])
    p_hat, values = sparse_rows(rng, len(radii), n), rng.integers(-3, 4, n) / 2
    rows = best_rows(p_hat, radii, values)
    assert rows.min() >= 0
    assert rows.sum(axis=1) == pytest.approx(1)
    assert (np.abs(rows - p_hat).sum(axis=1) <= radii + 1e-12).all()


def test_an_early_stop_tells_the_range_of_the_differences():
    # The best kernel is [[3/4, 1/4], [1/4, 3/4]]: the differences are 1/2 ∓ 2^−i.
    confidence, reward = square([[7 / 8, 1 / 8], [0.5, 0.5]], [0.25, 0.5]), np.array([0.0, 1.0])
    with pytest.raises(ConvergenceError, match=r"in 2 steps.*from 0\.25 to 0\.75"):
        optimistic_gain(confidence, reward, tolerance=1 / 8, max_iterations=2)


def test_a_periodic_estimate_with_no_radius_raises():
    with pytest.raises(ConvergenceError):
        optimistic_gain(square([[0, 1], [1, 0]], [0, 0]), np.array([0.0, 1.0]), max_iterations=50)


ONE = square([[1]], [0])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: square([[1, 0]], [0]), "shape"),
        (lambda: square([[0.5]], [0]), "probability distribution"),
        (lambda: square([[2, -1], [0, 1]], [0, 0]), "probability distribution"),
        (lambda: square([[1]], [-1]), "radius must be at least 0"),
        (lambda: square([[1]], [np.nan]), "radius must be at least 0"),
        (lambda: ConfidenceSet(np.ones((1, 1)), np.ones(1), np.array([1])), "row_of"),
        (lambda: ConfidenceSet(np.ones((1, 1)), np.ones(1), np.array([-1])), "row_of"),
        (lambda: optimistic_gain(ONE, np.zeros(2)), "reward"),
        (lambda: next(iterates(ONE, np.array([np.inf]))), "reward"),
        (lambda: optimistic_gain(ONE, np.zeros(1), tolerance=0), "tolerance"),
        (lambda: optimistic_gain(ONE, np.zeros(1), max_iterations=0), "max_iterations"),
    ],
)
def test_bad_input_is_refused(build, message):
    with pytest.raises(InvalidInputError, match=message):
        build()
