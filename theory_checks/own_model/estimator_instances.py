"""MDPs with exact gains on which an estimator is tried. Their policies are constant actions.

Nothing here depends on a formula for the diameter or the index.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Generic

import numpy as np
from numpy.random import Generator

from pzrl_ref import presets
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.mdp.mixture_constants import assumptions
from pzrl_ref.model_based import Knowledge
from pzrl_ref.policies.classes import Policy
from pzrl_ref.spaces import Point, S, Vector
from theory_checks.paper.model_based.concentration import SUFFICIENT_C_D


def constant_policy(action: float) -> Policy[S, float]:
    return Policy((action,), lambda _: action)


class World(ABC, Generic[S]):
    """An MDP, and a class of constant actions under the metric |a − a′|."""

    name: str

    @property
    @abstractmethod
    def start(self) -> S:
        """A state of least reward, which is the hardest start for optimism."""

    @property
    @abstractmethod
    def actions(self) -> Vector: ...

    @property
    @abstractmethod
    def gains(self) -> Vector: ...

    @abstractmethod
    def path(self, state: S, action: float, n: int, rng: Generator) -> tuple[list[S], list[float]]:
        """The n + 1 states and n rewards of n steps."""

    @abstractmethod
    def arguments(self, policy: Policy[S, float], horizon: int, delta: float) -> tuple[object, ...]:
        """What an estimator is built from. The constants come last."""

    @cached_property
    def L_J(self) -> float:
        """The least Lipschitz constant of the gain on the class."""
        return float(np.abs(np.diff(self.gains) / np.diff(self.actions)).max())


@dataclass(frozen=True)
class TwoStates(World[int]):
    """The state stays with chance `stay`; else it is drawn afresh, and is 1 with chance p(a).

    p runs evenly through `chances` as the action runs from 0 to `width`, and is also the
    stationary law. After t steps the law is 2 max(p, 1 − p) stay^t from that at most.
    """

    name: str
    chances: tuple[float, float]
    width: float = 1.0
    stay: float = 0.0
    rewards: tuple[float, float] = (0.0, 1.0)

    @property
    def start(self) -> int:
        return int(np.argmin(self.rewards))

    @cached_property
    def actions(self) -> Vector:
        return np.linspace(0, self.width, 401)

    @cached_property
    def gains(self) -> Vector:
        p: Vector = np.linspace(*self.chances, len(self.actions))
        return (1 - p) * self.rewards[0] + p * self.rewards[1]

    def path(
        self, state: int, action: float, n: int, rng: Generator
    ) -> tuple[list[int], list[float]]:
        low, high = self.chances
        drawn = (rng.random(n + 1) < low + (high - low) * action / self.width).astype(np.intp)
        drawn[0] = state
        last_draw = np.maximum.accumulate(np.arange(n + 1) * (rng.random(n + 1) >= self.stay))
        states = drawn[last_draw]
        return states.tolist(), np.array(self.rewards)[states[:-1]].tolist()

    def arguments(
        self, policy: Policy[int, float], horizon: int, delta: float
    ) -> tuple[object, ...]:
        C = 2 * max(self.chances[1], 1 - self.chances[0])
        k = presets.corrected_model_free(
            C=C, alpha=max(self.stay, 0.01), L_J=self.L_J, horizon=horizon, delta=delta
        )
        return (k,)


@dataclass(frozen=True)
class Mixture(World[Point]):
    """States in [0, 1]. The next one has a density that leans right with chance g(s, a), else left.

    `right` and `reward` hold g and r at (s, a) = (0, 0), (0, 1), (1, 0) and (1, 1); both are
    bilinear. A larger `degree` makes the densities lean more, and so the chain mix more slowly.
    """

    name: str
    right: tuple[float, float, float, float]
    reward: tuple[float, float, float, float]
    degree: int = 1

    @cached_property
    def mdp(self) -> MixtureMDP:
        shares = np.full(self.degree + 1, 0.02 / self.degree)
        shares[0] = 0.98
        g = np.reshape(self.right, (2, 2))
        weights = np.stack([1 - g, g], axis=-1)
        return MixtureMDP(
            np.array([shares, shares[::-1]]), weights, np.reshape(self.reward, (2, 2))
        )

    @property
    def start(self) -> Point:
        return (0.0,)

    @cached_property
    def actions(self) -> Vector:
        return np.linspace(0, 1, 101)

    @cached_property
    def gains(self) -> Vector:
        return np.array([self.mdp.gain(constant_policy(a)) for a in self.actions])

    def path(
        self, state: Point, action: float, n: int, rng: Generator
    ) -> tuple[list[Point], list[float]]:
        """`MixtureMDP.step` draws the same law, but a hundred times more slowly."""
        g = _affine(lambda s: float(self.mdp.component_weights(s, action)[1]))
        r = _affine(lambda s: self.mdp.reward(s, action))
        term = rng.choice(self.degree + 1, n, p=self.mdp.densities[0])
        leaning_left = rng.beta(term + 1, self.degree - term + 1)
        states = [state[0]]
        for u, x in zip(rng.random(n).tolist(), leaning_left.tolist(), strict=True):
            states.append(1 - x if u < g(states[-1]) else x)
        return [(s,) for s in states], [r(s) for s in states[:-1]]

    def arguments(
        self, policy: Policy[Point, float], horizon: int, delta: float
    ) -> tuple[object, ...]:
        k = presets.corrected_model_based(
            assumptions(self.mdp),
            L_J=self.L_J,
            L_phi=0,
            c_d=SUFFICIENT_C_D,
            horizon=horizon,
            delta=delta,
        )
        known: Knowledge[float] = Knowledge(self.mdp.box, self.mdp.reward, self.mdp.stationary_mass)
        return policy, known, k


def _affine(f: Callable[[Point], float]) -> Callable[[float], float]:
    at_0, at_1 = f((0.0,)), f((1.0,))
    return lambda s: at_0 + (at_1 - at_0) * s


@dataclass(frozen=True)
class Case(Generic[S]):
    """`runs` independent runs in which one action, the share `at` along the class, is played."""

    world: World[S]
    plays: int
    runs: int
    delta: float = 1e-3
    at: float = 0.5


@dataclass(frozen=True)
class Plan(Generic[S]):
    cases: tuple[Case[S], ...]
    long_run: Case[S]
    """One more case, on which the diameter must also shrink."""
    lessons: tuple[World[S], ...]
    patience: int
    """In each of the `lessons` the agent must learn, within so many steps."""


CERTAIN = 1e-8
"""A δ so small that one failed run decides."""

_COIN = TwoStates("a fair coin", (0.45, 0.55))

MODEL_FREE: Plan[int] = Plan(
    cases=(
        Case(_COIN, 2**6, 600),
        Case(_COIN, 2**12, 100),
        Case(TwoStates("steep gains", (0.3, 0.7), width=0.008), 2**13, 10),
        Case(TwoStates("flat gains", (0.3, 0.7), width=8.0), 2**10, 50),
        Case(TwoStates("rare rewards", (0.01, 0.05)), 2**8, 100),
        Case(TwoStates("rare losses", (0.95, 0.99)), 2**12, 10),
        Case(TwoStates("fractional rewards", (0.1, 0.3), rewards=(0.9, 0.3)), 2**12, 10),
        Case(TwoStates("slow mixing", (0.45, 0.55), stay=0.95), 2**9, 100),
        Case(TwoStates("very slow mixing", (0.45, 0.55), stay=0.9995), 2**12, 30),
        Case(TwoStates("slow mixing", (0.45, 0.55), stay=0.95), 2**17, 1, CERTAIN),
    ),
    long_run=Case(_COIN, 2**20, 1, CERTAIN),
    lessons=(
        TwoStates("gains that rise with the action", (0.05, 0.95), width=4.0),
        TwoStates("gains that fall with the action", (0.05, 0.95), width=4.0, rewards=(1.0, 0.0)),
    ),
    patience=2**20,
)

_EVEN = (0.5, 0.5, 0.5, 0.5)
_BY_STATE = (0.0, 0.0, 1.0, 1.0)

MODEL_BASED: Plan[Point] = Plan(
    cases=(
        Case(
            Mixture("rewards from the action", _EVEN, (0.0, 1.0, 0.0, 1.0)), 2**12, 1, CERTAIN, 0.1
        ),
        Case(Mixture("states near 1", (0.9, 1.0, 0.9, 1.0), _BY_STATE, 7), 2**12, 1, CERTAIN),
        Case(Mixture("steep gains", (0.0, 1.0, 0.0, 1.0), _BY_STATE, 7), 2**13, 1, CERTAIN, 0.1),
        Case(Mixture("slow mixing", (0.0, 0.1, 0.9, 1.0), _BY_STATE, 15), 2**12, 2, CERTAIN),
    ),
    long_run=Case(Mixture("a long run", (0.4, 0.6, 0.4, 0.6), _BY_STATE), 2**15, 1, CERTAIN),
    lessons=(
        Mixture("gains that rise with the action", _EVEN, (0.0, 0.9, 0.1, 1.0)),
        Mixture("gains that fall with the action", _EVEN, (0.9, 0.0, 1.0, 0.1)),
    ),
    patience=2**18,
)
