"""Small metric spaces, each with a scale ε at which to cover and pack it."""

from dataclasses import dataclass

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.errors import require_integer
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
def scaled_spaces(draw: st.DrawFn, max_points: int = 7) -> ScaledSpace:
    """Points with integer distances, on a circle or in the plane under the sup norm.

    ε is a multiple of 1/2 below the diameter, so that ε or 2ε often ties with a distance.
    """
    require_integer(4, max_points=max_points)
    size = draw(st.integers(4, max_points))
    if draw(st.booleans()):
        gaps = draw(st.tuples(*[st.sampled_from([1, 1, 1, 2])] * size))
        distances = ring(np.cumsum(gaps).tolist(), sum(gaps))
    else:
        point = st.tuples(st.integers(0, size), st.integers(0, size))
        points = np.array(draw(st.lists(point, min_size=size, max_size=size, unique=True)))
        distances = np.abs(points[:, None] - points).max(axis=2).astype(np.float64)
    halves = draw(st.integers(2, max(2, int(1.5 * distances.max()))))
    return ScaledSpace(distances, halves / 2)
