"""MDPs with exact gains on which an estimator is tried. Each has a line of policies."""

import math
from abc import ABC, abstractmethod
from bisect import bisect
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeAlias

import numpy as np
from numpy.random import Generator
from scipy.special import betainc, roots_sh_legendre

from pzrl_ref import markov, presets
from pzrl_ref.constants import LEAST_C_D_B
from pzrl_ref.mdp import bernstein
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.mdp.mixture_constants import assumptions
from pzrl_ref.model_based import Knowledge
from pzrl_ref.policies.classes import Policy
from pzrl_ref.spaces import Box, Matrix, Point, S, Vector

Path: TypeAlias = tuple[list[S], list[float], float]
"""The n + 1 states and n rewards of n steps, and the log of how much likelier a tilt made them."""
Corners: TypeAlias = tuple[float, float, float, float]

_NODES, _WEIGHTS = roots_sh_legendre(128)


class World(ABC, Generic[S]):
    """An MDP, and a policy for each w in [0, 1]. Two policies are `width` · |w − w′| apart."""

    width: float
    start: S
    """A state of least reward, which is the hardest start for optimism."""
    line = np.linspace(0, 1, 201)

    @abstractmethod
    def chain(self, w: float) -> tuple[Matrix, Vector]:
        """A finite chain that drives the states, and its mean rewards."""

    @abstractmethod
    def path(self, state: S, w: float, n: int, rng: Generator, tilt: Vector | float) -> Path[S]:
        """n steps, where each move of `chain` is weighted by the `tilt` of the place it goes to."""

    @abstractmethod
    def arguments(self, w: float, horizon: int, delta: float) -> tuple[object, ...]:
        """What the policy's estimator is built from. The constants come last."""

    @cached_property
    def gains(self) -> Vector:
        return np.array([markov.gain(*self.chain(w)) for w in self.line])

    @cached_property
    def L_J(self) -> float:
        """The least Lipschitz constant of the gain on the class."""
        return float(np.abs(np.diff(self.gains) / np.diff(self.line)).max()) / self.width


@dataclass(frozen=True)
class Coins(World[int]):
    """The state's binary digits are coins, one for each time scale, the slowest first.

    Coin i stays with chance `stays[i]`; else it and all later ones are thrown again. The last may
    have a negative `stay`, and then tends to alternate. The first coin shows 1 with a chance that
    runs evenly through `chances` as w runs from 0 to 1. The others are fair.
    """

    name: str
    chances: tuple[float, float]
    stays: tuple[float, ...] = (0.0,)
    rewards: tuple[float, ...] = (0.0, 1.0)
    width: float = 1.0
    start: int = 0

    def kernel(self, p: float) -> Matrix:
        P: Matrix = np.eye(1)
        law: Vector = np.ones(1)
        for coin, stay in reversed(list(enumerate(self.stays))):
            law = np.outer([0.5, 0.5] if coin else [1 - p, p], law).ravel()
            P = stay * np.kron(np.eye(2), P) + (1 - stay) * law
        return P

    def mixing(self) -> markov.Ergodicity:
        """A start is 2 (1 − its mass) from the stationary law, until the first coin is thrown."""
        least_mass = min(self.chances[0], 1 - self.chances[1]) / 2 ** (len(self.stays) - 1)
        return markov.Ergodicity(2 * (1 - least_mass), max(self.stays[0], 0.01))

    @cached_property
    def _ends(self) -> list[Matrix]:
        return [self.kernel(p) for p in self.chances]

    def chain(self, w: float) -> tuple[Matrix, Vector]:
        return (1 - w) * self._ends[0] + w * self._ends[1], np.array(self.rewards)

    def path(self, state: int, w: float, n: int, rng: Generator, tilt: Vector | float) -> Path[int]:
        P, r = self.chain(w)
        sums = (P * tilt).cumsum(axis=1)
        totals = sums[:, -1:]
        limits = (sums / totals).tolist()
        states = [state] + [state := bisect(limits[state], u) for u in rng.random(n).tolist()]
        visits = np.array(states)
        log_odds = np.log(np.ones_like(P) * tilt / totals)[visits[:-1], visits[1:]].sum()
        return states, r[visits[:-1]].tolist(), log_odds

    def arguments(self, w: float, horizon: int, delta: float) -> tuple[object, ...]:
        mixing = self.mixing()
        k = presets.corrected_model_free(
            C=mixing.C, alpha=mixing.alpha, L_J=self.L_J, horizon=horizon, delta=delta
        )
        return (k,)


class Ladder(Coins):
    """The state climbs by one each step, and the top two are a coin. So α is small and C huge."""

    def kernel(self, p: float) -> Matrix:
        P = np.eye(len(self.rewards), k=1)
        P[-2:, -2:] = 1 - p, p
        return P

    def mixing(self) -> markov.Ergodicity:
        return markov.Ergodicity(2 * 2.0 ** (len(self.rewards) - 2), 1 / 2)


@dataclass(frozen=True)
class Mixture(World[Point]):
    """States in [0, 1]. The next one is drawn from a right density with chance g, else from a left.

    `terms` counts the Beta terms of the left density, of a gap, and of the right density. `right`
    and `reward` hold g and r at (s, a) = (0, 0), (0, 1), (1, 0) and (1, 1). Both are affine in a,
    and r in s; g changes in the gap, so a wide gap lets the chain mix slowly. The policies are
    φ(s) = w cos²(π `waves` s).
    """

    name: str
    right: Corners
    reward: Corners
    terms: tuple[int, int, int] = (1, 0, 1)
    waves: float = 0.0
    width: float = 1.0
    start: Point = (0.0,)

    @cached_property
    def _halves(self) -> tuple[int, int]:
        """The numbers of terms before and after the middle of the gap."""
        before = self.terms[0] + self.terms[1] // 2
        return before, sum(self.terms) - before

    @cached_property
    def mdp(self) -> MixtureMDP:
        shares = np.repeat([[1, 0, 0], [0, 0, 1]], self.terms, axis=1) + 1e-11  # so that κ′ > 0
        g = np.repeat(np.reshape(self.right, (2, 2)), self._halves, axis=0)
        return MixtureMDP(
            shares / shares.sum(axis=1, keepdims=True),
            np.stack([1 - g, g], axis=-1),
            np.reshape(self.reward, (2, 2)),
        )

    def _g_and_r(self, s: Vector, w: float) -> tuple[Vector, Vector]:
        """Under the policy w. `MixtureMDP` gives the same, but a hundred times more slowly."""
        a = w * np.cos(math.pi * self.waves * s) ** 2
        past_the_gap = betainc(*self._halves, s)
        return _bilinear(self.right, past_the_gap, a), _bilinear(self.reward, s, a)

    def chain(self, w: float) -> tuple[Matrix, Vector]:
        """That of the side from which the state is drawn."""
        masses = self.mdp.densities @ bernstein.basis(sum(self.terms) - 1, _NODES).T * _WEIGHTS
        g, r = (masses @ values / masses.sum(axis=1) for values in self._g_and_r(_NODES, w))
        return np.stack([1 - g, g], axis=1).clip(0, 1), r

    def path(
        self, state: Point, w: float, n: int, rng: Generator, tilt: Vector | float
    ) -> Path[Point]:
        size, tilts = sum(self.terms), np.ones(2) * tilt
        term = np.array([rng.choice(size, n + 1, p=shares) for shares in self.mdp.densities])
        draws = rng.beta(term + 1, size - term)  # the state at each step, if left and if right
        draws[:, 0] = state[0]
        g, r = self._g_and_r(draws, w)
        totals = (1 - g) * tilts[0] + g * tilts[1]
        sides = [0]
        for goes_right in (rng.random(n + 1) * totals < g * tilts[1]).T[:n].tolist():
            sides.append(goes_right[sides[-1]])
        taken = np.array(sides), np.arange(n + 1)
        log_odds = np.log(tilts[taken[0][1:]] / totals[taken][:-1]).sum()
        return [(s,) for s in draws[taken].tolist()], r[taken][:-1].tolist(), log_odds

    def arguments(self, w: float, horizon: int, delta: float) -> tuple[object, ...]:
        slope = math.pi * self.waves
        policy: Policy[Point, float] = Policy(
            (w,), lambda state: w * math.cos(slope * state[0]) ** 2, w * slope
        )
        k = presets.corrected_model_based(
            assumptions(self.mdp),
            L_J=self.L_J,
            L_phi=slope,
            c_d=LEAST_C_D_B,
            horizon=horizon,
            delta=delta,
        )
        return policy, Knowledge(self.mdp.box, self.mdp.reward, self._stationary_mass), k

    def _stationary_mass(self, policy: Policy[Point, float], box: Box) -> float:
        P, _ = self.chain(policy.parameters[0])
        return float(markov.stationary(P) @ self.mdp.component_masses(box))


def _bilinear(corners: Corners, x: Vector, y: Vector) -> Vector:
    at_00, at_01, at_10, at_11 = corners
    return (1 - x) * ((1 - y) * at_00 + y * at_01) + x * ((1 - y) * at_10 + y * at_11)
