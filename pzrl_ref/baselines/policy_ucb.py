"""Policy UCB (Algorithm 2): the episodes of Algorithm 1 on a net that is fixed at the start."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np
from numpy.random import Generator

from pzrl_ref.errors import require_non_negative
from pzrl_ref.events import Listener
from pzrl_ref.model_free import ModelFreeConstants, ModelFreeEstimator
from pzrl_ref.policies.covering import ball
from pzrl_ref.policies.metrics import PolicySpace
from pzrl_ref.spaces import A, Indices, S
from pzrl_ref.zooming import Zooming


@dataclass(frozen=True, kw_only=True)
class PolicyUCBConstants:
    """The radius ε of the net, and the constants of diam^(f)."""

    eps: float
    C: float
    alpha: float
    c_d: float
    horizon: int
    delta: float

    def __post_init__(self) -> None:
        require_non_negative(eps=self.eps)
        self.model_free()

    def model_free(self) -> ModelFreeConstants:
        """With L_J = 0 the model-free index is that of Algorithm 2: the mean plus diam^(f)."""
        return ModelFreeConstants(
            C=self.C, alpha=self.alpha, c_d=self.c_d, L_J=0, horizon=self.horizon, delta=self.delta
        )


class NetOracle(Generic[S, A]):
    """A covering oracle whose balls keep the radius ε, so that it hands out an ε-net and stops."""

    def __init__(self, space: PolicySpace[S, A], eps: float, order: Indices) -> None:
        self._space = space
        self._eps = eps
        self._missed = order

    def set_ball(self, centre: int, radius: float) -> None:
        if len(self._missed):
            covered = ball(self._space.distances(centre), self._eps)
            self._missed = self._missed[np.logical_not(covered[self._missed])]

    def uncovered(self) -> int | None:
        return int(self._missed[0]) if len(self._missed) else None


def policy_ucb(
    space: PolicySpace[S, A],
    k: PolicyUCBConstants,
    rng: Generator,
    *,
    listener: Listener | None = None,
    among: Sequence[int] | None = None,
) -> Zooming[S, A]:
    """The Policy UCB agent. `rng` fixes the order in which the net is picked from the class.

    With `among`, it is a net of the policies at those places alone.
    """
    constants = k.model_free()
    order = rng.permutation(len(space) if among is None else among)
    return Zooming(
        space.policies,
        NetOracle(space, k.eps, order),
        lambda _: ModelFreeEstimator(constants),
        listener=listener,
    )
