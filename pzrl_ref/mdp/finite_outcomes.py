"""r(s, a) as the mean reward of its outcomes, and all that is lost in making a model of them."""

import math
from decimal import Decimal

import numpy as np

from pzrl_ref.mdp.finite import FiniteMDP, Rounding
from pzrl_ref.solvers.exact import precision
from pzrl_ref.spaces import Matrix, Vector

_ONE_ROUNDING = 2.0**-53
_MOST_CANCELLATION = 1000


def expected_rewards(P: Matrix, R: Matrix) -> tuple[Matrix, Matrix]:
    """From a reward for each transition, r(s, a) and the mean size of its terms.

    A reward that they all share is kept as it is, and has no terms.
    """
    possible = P > 0
    low = R.min(axis=2, where=possible, initial=np.inf)
    high = R.max(axis=2, where=possible, initial=-np.inf)
    mean = np.einsum("sat,sat->sa", P, np.where(possible, R, 0))
    sizes = np.einsum("sat,sat->sa", P, np.where(possible, np.abs(R), 0))
    for s, a in np.argwhere(np.isfinite(sizes) & (sizes > _MOST_CANCELLATION * np.abs(mean))):
        mean[s, a] = _weighted_sum(P[s, a, possible[s, a]], R[s, a, possible[s, a]])
    return np.where(low == high, low, mean), np.where(low == high, 0, sizes)


def mean_reward(probabilities: Vector, rewards: Vector) -> tuple[float, float]:
    """The same for one state and action, whose outcomes may share a next state."""
    weights, values = probabilities[probabilities > 0], rewards[probabilities > 0]
    if not (np.isfinite(values).all() and np.isfinite(weights).all()):
        return sum(values.tolist(), 0.0), 0.0
    if len(set(values)) < 2:
        return float(values[:1].sum()), 0.0
    total = float(weights.sum())
    return _weighted_sum(weights, values) / total, float(weights @ abs(values)) / total


@precision()
def _weighted_sum(weights: Vector, values: Vector) -> float:
    """Exact for short decimals, so that such terms cancel as they were written."""
    pairs = zip(weights.tolist(), values.tolist(), strict=True)
    return float(sum(Decimal(repr(weight)) * Decimal(repr(value)) for weight, value in pairs))


def rounding(mdp: FiniteMDP, sizes: Matrix, additions: int) -> Rounding:
    """Against the written numbers, with each row divided by its exact sum.

    A probability takes three roundings to read if it is a fraction, one to renormalize, and at
    most `additions` to add up. They count twice, as they also move the row's sum. A mean of k
    rewards takes k more, and those of reading each reward, relative to the `sizes` of its terms.
    """
    rows = [mdp.initial, *(mdp.P[s, a] for s, a in np.argwhere(mdp.available))]
    miss = max(abs(math.fsum([-1, *row[row > 0].tolist()])) for row in rows)
    chances = miss + 2 * (4 + additions) * _ONE_ROUNDING
    roundings = np.count_nonzero(mdp.P, axis=2) * (1 + additions) + 8
    errors = (chances + roundings * _ONE_ROUNDING) * np.where(mdp.available, sizes, 0)
    return Rounding(chances, errors)
