"""How far the floats on which the claims work lie from the certified values of a user's model."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from pzrl_ref import markov
from pzrl_ref.mdp.finite import Actions, FiniteMDP, RewardScale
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
    """In the user's units, and with what the rescaling to `mdp` has lost."""
    P, r = mdp.chain(policy), mdp.rewards(policy)
    chain, rounding = markov.CertifiedChain(P), 0.0 if mdp is original else _ROUNDING
    gain = units.scale * (_distance(markov.gain(P, r), chain.gains(r)) + rounding)
    bias = _distance(units.scale * markov.bias(P, r), chain.bias(original.rewards(policy)))
    return Errors(
        gain=gain + rounding * (abs(units.offset) + units.scale),
        gap=2 * gain,
        stationary=_distance(markov.stationary(P), chain.stationary()),
        bias=bias,
    )


def _distance(floats: Vector | float, truth: markov.Certified) -> float:
    if truth.error == math.inf:
        return math.inf
    return (float(abs(floats - truth.values).max()) + truth.error) * (1 + _ROUNDING)
