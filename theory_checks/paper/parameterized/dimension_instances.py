"""Finite samples of parameterized classes of affine policies, on an MDP with a unique optimum."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.mdp.mixture import MixtureMDP

Parameter: TypeAlias = tuple[Fraction, ...]

FAMILIES: dict[str, Callable[[Parameter], Parameter]] = {
    "sawtooth": lambda w: (w[0], 1 / w[0] % 1),
    "constant": lambda w: (w[0], w[0]),
    "steep": lambda w: (w[0], 4 * w[0]),
    "affine": lambda w: w,
}
"""From a parameter to the policy's actions at the states 0 and 1."""


@dataclass(frozen=True)
class ClassSample:
    """Some parameters of a family, a gap γ, and which of the two policy metrics to use."""

    family: str
    parameters: tuple[Parameter, ...]
    gamma: Fraction
    weighted: bool


def first_action_mdp() -> MixtureMDP:
    """Uniform next states and r = 1/2 − a² (9 − 36s + 30s²) / 18.

    An affine policy has the gain 1/2 − φ(0)² / 18.
    """
    rewards = np.array([[1 / 2, 1 / 2, 0], [1 / 2, 1 / 2, 1], [1 / 2, 1 / 2, 1 / 3]])
    return MixtureMDP(np.ones((1, 1)), np.ones((1, 1, 1)), rewards)


@st.composite
def class_samples(draw: st.DrawFn) -> ClassSample:
    """Parameters 1 / (n + y) with y in [0, 1), which lie about 1/n² apart, as does γ / c_z."""
    family = draw(st.sampled_from(["constant", "steep", "affine", "sawtooth"]))
    n = draw(st.sampled_from([64, 128, 256]))
    coordinate = st.integers(0, 31).map(lambda j: 1 / (n + Fraction(j, 16)))
    parameter = st.tuples(*[coordinate] * (2 if family == "affine" else 1))
    parameters = draw(st.lists(parameter, min_size=5, max_size=8, unique=True))
    gamma = Fraction(draw(st.sampled_from([1024, 2048, 4096])), n**2)
    return ClassSample(family, tuple(parameters), gamma, draw(st.booleans()))
