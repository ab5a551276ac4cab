"""Mixture MDPs in one and two dimensions, each with a policy class and certified constants.

Every number is a simple fraction rounded once to a float, so `exact.chains.rational` recovers it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from typing import TypeAlias

import numpy as np
from hypothesis import strategies as st
from numpy.typing import NDArray

from pzrl_ref.constants import Assumptions
from pzrl_ref.errors import InvalidInputError, require_integer
from pzrl_ref.mdp import mixture_constants
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.policies.classes import Policy
from pzrl_ref.policies.metrics import PolicySpace, SupMetric
from pzrl_ref.spaces import Point

Coefficients: TypeAlias = tuple["float | Coefficients", ...]
_Fractions: TypeAlias = NDArray[np.object_]

BY_ACTION = (((1.0, 0.0), (0.0, 1.0)),)
"""In one dimension, the weights g_1(s, a) = a."""
CONTRASTS = (Fraction(1, 2), Fraction(9, 10), Fraction(1, 10), Fraction(0))
_INFLUENCES = st.sampled_from([Fraction(1, 2), Fraction(1), Fraction(1, 4), Fraction(0)])


@dataclass(frozen=True)
class CertifiedMixture:
    """The arrays of a `MixtureMDP` as nested tuples, and the parameters of each policy of Φ."""

    densities: Coefficients
    weights: Coefficients
    rewards: Coefficients
    parameters: tuple[Point, ...]
    alpha: float = 0.0
    L_r: float = 0.0
    """`alpha` and `L_r` replace the certified values where they are larger, and so still valid."""

    @cached_property
    def mdp(self) -> MixtureMDP:
        return MixtureMDP(np.array(self.densities), np.array(self.weights), np.array(self.rewards))

    @cached_property
    def constants(self) -> Assumptions:
        """Of Assumptions 2.1, 2.2, 4.3 and 4.4. They hold for every policy, in Φ or not."""
        least = mixture_constants.assumptions(self.mdp)
        return replace(least, alpha=max(least.alpha, self.alpha), L_r=max(least.L_r, self.L_r))

    @cached_property
    def policies(self) -> tuple[Policy[Point, float], ...]:
        return tuple(self.policy(w) for w in self.parameters)

    @cached_property
    def space(self) -> PolicySpace[Point, float]:
        """Φ under the sup metric, which these policies attain at a corner of the cube."""
        box = self.mdp.box
        return PolicySpace(self.policies, SupMetric(box.grid([2] * box.dimension)))

    def policy(self, w: Point) -> Policy[Point, float]:
        """The policy with one constant action, or with these actions at the cube's corners."""
        return self.mdp.policy_class(len(w)).policy(w)


@st.composite
def mixture_mdps(
    draw: st.DrawFn,
    dimensions: Sequence[int] = (1, 2),
    max_policies: int = 3,
    contrasts: Sequence[Fraction] = CONTRASTS,
) -> CertifiedMixture:
    """Two-component mixtures with 1 to `max_policies` distinct policies, affine in each axis.

    A contrast, in [0, 1), is the share of each density that is not uniform. A small one gives small
    L_p, C_p and α, and κ′ near 1. The rewards reach both 0 and 1.
    """
    require_integer(1, max_policies=max_policies)
    if not dimensions or not set(dimensions) <= {1, 2}:
        raise InvalidInputError(f"dimensions must be some of 1 and 2, not {dimensions!r}")
    if not contrasts or not all(0 <= contrast < 1 for contrast in contrasts):
        raise InvalidInputError(f"contrasts must be one or more numbers in [0, 1), not {contrasts}")
    d_S = draw(st.sampled_from(dimensions))
    policies = st.lists(_corner_values(d_S), min_size=1, max_size=max_policies, unique=True)
    return CertifiedMixture(
        densities=_nested(draw(_densities(d_S, draw(st.sampled_from(contrasts))))),
        weights=_nested(draw(_weights(d_S))),
        rewards=_nested(draw(_rewards(d_S))),
        parameters=tuple(tuple(map(float, w)) for w in draw(policies)),
    )


@st.composite
def _densities(draw: st.DrawFn, d_S: int, contrast: Fraction) -> _Fractions:
    """Each component is uniform but for a share `contrast` in a Beta term of its own."""
    shape = (draw(st.integers(2, 4 if d_S == 1 else 3)),) * d_S
    terms = math.prod(shape)
    first, offset = draw(st.integers(0, terms - 1)), draw(st.integers(1, terms - 1))
    shares = np.full((2, terms), (1 - contrast) / terms)
    shares[[0, 1], [first, first - offset]] += contrast
    return shares.reshape(2, *shape)


@st.composite
def _weights(draw: st.DrawFn, d_S: int) -> _Fractions:
    """g_1 is a mean of the action and a function of the state, so it is affine along a policy."""
    of_state = np.array(draw(_corner_values(d_S))).reshape((2,) * d_S)
    influence = draw(_INFLUENCES)
    g_1 = np.add.outer((1 - influence) * of_state, influence * np.array([0, 1], dtype=object))
    return np.stack([1 - g_1, g_1], axis=-1)


@st.composite
def _rewards(draw: st.DrawFn, d_S: int) -> _Fractions:
    """Values at the corners of S × A: 0 and 1 at opposite ones, in either order."""
    values = np.array(draw(_corner_values(d_S + 1)))
    values[[0, -1]] = (1, 0) if draw(st.booleans()) else (0, 1)
    return values.reshape((2,) * (d_S + 1))


@cache
def _corner_values(axes: int) -> st.SearchStrategy[tuple[Fraction, ...]]:
    return st.tuples(*[st.sampled_from([Fraction(i, 4) for i in range(5)])] * 2**axes)


def _nested(values: _Fractions) -> Coefficients:
    return tuple(map(float if values.ndim == 1 else _nested, values))
