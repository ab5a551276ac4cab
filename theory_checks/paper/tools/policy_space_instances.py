"""Small metric spaces, each with a scale ε at which to cover and pack it."""

from dataclasses import dataclass

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.spaces import Matrix


@dataclass(frozen=True, eq=False)
class ScaledSpace:
    """The table of `distances` between some points, and a scale `eps` > 0."""

    distances: Matrix
    eps: float


def ring(positions: list[int], length: int) -> Matrix:
    """The distances along a circle of this length between points at these positions."""
    apart = np.abs(np.subtract.outer(positions, positions))
    distances: Matrix = np.minimum(apart, length - apart).astype(np.float64)
    return distances


@st.composite
def scaled_spaces(draw: st.DrawFn, large: bool = False) -> ScaledSpace:
    """Points with integer distances, on a circle or in the plane under the sup norm.

    ε is a multiple of 1/2, so that it often ties with a distance. It lies between the least
    distance and half the diameter or, if `large`, between twice the least and the diameter.
    """
    size = draw(st.integers(6, 8))
    if draw(st.booleans()):
        gaps = draw(st.just((1,) * size) | st.tuples(*[st.integers(1, 2)] * size))
        distances = ring(np.cumsum(gaps).tolist(), sum(gaps))
    else:
        point = st.tuples(st.integers(0, size), st.integers(0, size))
        points = np.array(draw(st.lists(point, min_size=size, max_size=size, unique=True)))
        distances = np.abs(points[:, None] - points).max(axis=2).astype(np.float64)
    least, most = int(distances[distances > 0].min()), int(distances.max())
    low, high = (4 * least + 1, 2 * most - 1) if large else (2 * least, most)
    halves = draw(st.integers(low, max(low, high)))
    return ScaledSpace(distances, halves / 2)
