"""What 32-bit floats can do to a number. `conform` and `verify` build their bounds from these."""

from typing import Literal, TypeAlias, get_args

import numpy as np

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.model_based import ConfidenceSet, iterates
from pzrl_ref.model_based.iteration import MAX_ITERATIONS
from pzrl_ref.spaces import Vector

Precision: TypeAlias = Literal["single", "double"]

UNIT_ROUNDOFF = 2.0**-24
FORMULA = 32
"""The roundings allowed to a formula: its inputs, its operations, and a few ulps in log or pow."""
NEAR_MISS = 16
"""An error within this many times its bound is still of the size of rounding."""

TRY_SINGLE = "That is of the size of 32-bit rounding; for such a port use --precision single"
MAY_BE_ROUNDING = (
    f"That is within {NEAR_MISS} times the bound on 32-bit rounding, so the cause may be an "
    "unstable method, or numbers written with fewer than 9 digits"
)


def require_precision(precision: str) -> None:
    if precision not in get_args(Precision):
        raise InvalidInputError(f"precision must be single or double, not {precision!r}")


def rounded(times: float) -> float:
    """(1 + u)^times − 1: the largest relative error after so many roundings."""
    return float(np.expm1(min(times * UNIT_ROUNDOFF, 1.0)))


def error_of_limit(confidence: ConfidenceSet, reward: Vector) -> float:
    """What rounding adds to the error of `optimistic_gain`.

    For any V the limit lies between the least and the largest entry of one step's change. So errors
    do not pile up: only those of the last step count, a sum of a row's terms times entries of V.
    V is taken where that change has settled as far as 32 bits can show.
    """
    terms = int(np.count_nonzero(confidence.p_hat, axis=1).max())
    largest_reward = float(np.abs(reward).max())
    steps = iterates(confidence, reward)
    values = next(steps)
    for _ in range(MAX_ITERATIONS):
        before, values = values, next(steps)
        size = largest_reward + float(np.abs(values).max())
        if np.ptp(values - before) <= UNIT_ROUNDOFF * size:
            break
    return rounded(FORMULA + terms) * size
