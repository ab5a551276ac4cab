"""The optimum of a user's model, with an error that also covers the rounding of its file.

A file says 0.1, and a float holds a number close to it. By the Markov chain tree theorem, every
long-run frequency is a ratio of sums of products of fewer than n probabilities. So if each number
of the model is off by a factor of at most 1 ± 2^−51, a policy's gain is off by at most
(n + 1) 2^−50 times its mean absolute reward.
"""

from dataclasses import dataclass

import numpy as np

from pzrl_ref.mdp.finite import Actions, FiniteMDP
from pzrl_ref.solvers.certified_optimum import certified_optimum
from pzrl_ref.spaces import Vector

_GOOD_ENOUGH = 1e-9


@dataclass(frozen=True, eq=False)
class UserOptimum:
    """In terms of rewards. `gain` is None if the gains differ by more than their errors."""

    policy: Actions
    gains: Vector
    gain: float | None
    error: float


def reading_error(mdp: FiniteMDP) -> float:
    """Twice the factor above, which leaves room for the rounding of the bounds themselves."""
    return (len(mdp.states) + 1) * 2.0**-49


def sign(mdp: FiniteMDP) -> float:
    """The factor that turns a gain or a bias into the user's terms, rewards or costs."""
    return -1.0 if mdp.objective == "cost" else 1.0


def user_optimum(mdp: FiniteMDP) -> UserOptimum:
    """Raises `OutOfReachError` if the gains cannot be certified."""
    best, share, rewards = mdp.optimum, reading_error(mdp), mdp.R[mdp.available]
    gains = np.array(best.gains)
    # A policy's mean absolute reward is at most |gain| + twice the largest reward of either sign.
    errors = share * (abs(gains) + 2 * max(0, min(rewards.max(), -rewards.min())))
    sizes = np.where(gains == 0, abs(rewards[rewards != 0]).min(initial=np.inf), abs(gains))
    if (errors > _GOOD_ENOUGH * sizes).any() or (np.ptp(gains) > 0 and _overlap(gains, errors)):
        # The optimum is convex in the rewards, so it falls by no more than it can rise.
        raised = certified_optimum(mdp.P, mdp.R + share * abs(mdp.R), mdp.available)
        errors = np.array(raised.gains) - gains
    error = float(errors.max()) + best.error
    if _overlap(gains, errors):
        return UserOptimum(best.policy, gains, best.gain, error + float(np.ptp(gains)))
    return UserOptimum(best.policy, gains, None, error)


def _overlap(values: Vector, errors: Vector) -> bool:
    return bool((values - errors).max() <= (values + errors).min())
