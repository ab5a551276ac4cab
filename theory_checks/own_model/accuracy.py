"""How far the floats on which the claims work lie from the certified values of a user's model."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from pzrl_ref import markov
from pzrl_ref.mdp.finite import Actions, FiniteMDP, RewardScale
from pzrl_ref.mdp.finite_errors import long_run
from pzrl_ref.spaces import Vector

_ROUNDING = 2.0**-51
"""Relative, of a number that is mapped to [0, 1] or back."""


@dataclass(frozen=True)
class Errors:
    """Bounds that hold in every state. `gap` is for a difference of two gains."""

    gain: float
    gap: float
    stationary: float
    bias: float


def largest(each: Sequence[Errors]) -> Errors | None:
    return Errors(*np.max(list(map(astuple, each)), axis=0).tolist()) if each else None


def errors(original: FiniteMDP, mdp: FiniteMDP, units: RewardScale, policy: Actions) -> Errors:
    """In the user's units, and with what the reading and the rescaling to `mdp` have lost."""
    P, r = mdp.chain(policy), mdp.rewards(policy)
    law, gains, h = long_run(original, policy)
    # The rescaling, and the way back that is taken here, each round by at most this.
    rounding = 0.0 if mdp is original else _ROUNDING * (abs(units.offset) + units.scale)
    gain = _distance(units.to_original(markov.gain(P, r)), gains) + 2 * rounding
    return Errors(
        gain=gain,
        gap=2 * gain,
        stationary=_distance(markov.stationary(P), law),
        bias=_distance(units.scale * markov.bias(P, r), h),
    )


def _distance(floats: Vector | float, truth: markov.Certified) -> float:
    if truth.error == math.inf:
        return math.inf
    return (float(abs(floats - truth.values).max()) + truth.error) * (1 + _ROUNDING)
