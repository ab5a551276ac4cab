"""Finite MDPs. States and actions are integers, and a policy is one action for each state."""

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from pzrl_ref.errors import InvalidInputError, LimitError, require_integer
from pzrl_ref.mdp.finite_constants import kappa, kappa_prime, lipschitz_constant
from pzrl_ref.policies.classes import MAX_POLICIES
from pzrl_ref.solvers.certified_optimum import certified_optimum
from pzrl_ref.solvers.policy_iteration import Optimum
from pzrl_ref.solvers.structure import ROW_SUM_TOLERANCE
from pzrl_ref.spaces import Matrix, Vector

__all__ = ["Actions", "FiniteMDP", "Optimum", "RewardScale", "kappa", "kappa_prime"]

Actions: TypeAlias = tuple[int, ...]
"""A stationary deterministic policy, as the action of each state; see `tabular_policy`."""

Objective: TypeAlias = Literal["reward", "cost"] | None

MAX_MAGNITUDE = 1e100
"""Of a reward or coordinate, so that sums and differences stay finite."""


@dataclass(frozen=True)
class RewardScale:
    """The map reward = offset + scale × unit reward.

    A gain goes through `to_original`; a bias, gap, regret or L_r is only multiplied by `scale`.
    The round trip keeps 16 digits of the range of the rewards, not of each one.
    """

    offset: float = 0.0
    scale: float = 1.0

    def to_original(self, unit: float) -> float:
        return self.offset + self.scale * unit

    def to_unit(self, original: float) -> float:
        return (original - self.offset) / self.scale


@dataclass(frozen=True, eq=False)
class Rounding:
    """What was lost between the numbers that a model's author wrote and its floats."""

    chances: float = 2.0**-50
    """ε: each probability, and each reward that was written as such, is within a factor 1 ± ε."""
    rewards: Matrix | float = 0.0
    """The error of each r(s, a) that was formed as a mean over outcomes, which may cancel."""


class FiniteMDP:
    """An MDP with kernel `P[state, action, next]` and reward `R[state, action]`.

    ρ_S and ρ_A are the sup norm between coordinates (a number or a row each) where these are
    given, else the discrete metric. Where `available[state, action]` is false, P and R are
    ignored and stored as 0. The arrays are copies, and read-only.

    `initial` is the law of s_0; without it, s_0 is 0. `objective` says how results are to be
    shown: "cost" if R holds minus some costs, and None for a chain that has no rewards.
    """

    rounding = Rounding()
    """Set by whoever reads the model from other numbers; `finite_errors` counts it."""

    def __init__(
        self,
        P: ArrayLike,
        R: ArrayLike,
        *,
        states: Sequence[str] | None = None,
        actions: Sequence[str] | None = None,
        state_coordinates: ArrayLike | None = None,
        action_coordinates: ArrayLike | None = None,
        available: ArrayLike | None = None,
        initial: ArrayLike | None = None,
        objective: Objective = "reward",
    ) -> None:
        self.P: Matrix = np.array(P, dtype=np.float64, order="C")
        self.R: Matrix = np.array(R, dtype=np.float64)
        shape = self.P.shape
        if len(shape) != 3 or shape[0] != shape[2] or not self.P.size:
            raise InvalidInputError(f"P must have shape (states, actions, states), not {shape}")
        self.available: NDArray[np.bool_] = (
            np.ones(shape[:2], dtype=bool) if available is None else np.array(available, dtype=bool)
        )
        for name, table in (("R", self.R), ("available", self.available)):
            if table.shape != shape[:2]:
                raise InvalidInputError(f"{name} must have shape {shape[:2]}, not {table.shape}")
        self.n_states, self.n_actions = shape[:2]
        self.states = as_names("states", states, self.n_states)
        self.actions = as_names("actions", actions, self.n_actions)
        self.state_coordinates = _coordinates("state", state_coordinates, self.states)
        self.action_coordinates = _coordinates("action", action_coordinates, self.actions)
        self.initial = _initial(initial, self.n_states)
        if objective not in ("reward", "cost", None):
            raise InvalidInputError(f"objective must be reward, cost or None, not {objective!r}")
        self.objective = objective
        self.P[~self.available] = self.R[~self.available] = 0
        self._check_numbers()
        for array in (self.P, self.R, self.available, self.initial):
            array.flags.writeable = False

    def __repr__(self) -> str:
        arrays = f"{self.P.tolist()}, {self.R.tolist()}" if self.P.size <= 200 else "..."
        return f"FiniteMDP({arrays})"

    def _pair(self, state: int, action: int) -> str:
        return f"state {self.states[state]}, action {self.actions[action]}"

    def _check_numbers(self) -> None:
        for s in np.flatnonzero(~self.available.any(axis=1)):
            raise InvalidInputError(f"state {self.states[s]} has no available action")
        for s, a in np.argwhere(~(np.abs(self.R) <= MAX_MAGNITUDE)):
            raise InvalidInputError(
                f"{self._pair(s, a)}: the reward is {self.R[s, a]}; "
                f"it must be a number within ±{MAX_MAGNITUDE:g}"
            )
        for s, a in np.argwhere(~(self.P.min(axis=2) >= 0)):
            raise InvalidInputError(f"{self._pair(s, a)}: {self.P[s, a].min()} is no probability")
        sums = self.P.sum(axis=2)
        for s, a in np.argwhere(self.available & (np.abs(sums - 1) > ROW_SUM_TOLERANCE)):
            raise InvalidInputError(
                f"{self._pair(s, a)}: the probabilities sum to {sums[s, a]:.12g}, not 1"
            )

    def _require_available(self, state: int, action: int) -> None:
        if not (0 <= state < self.n_states and 0 <= action < self.n_actions):
            raise InvalidInputError(
                f"there is no state {state} with action {action}: states run from 0 to "
                f"{self.n_states - 1}, and actions from 0 to {self.n_actions - 1}"
            )
        if not self.available[state, action]:
            raise InvalidInputError(f"{self._pair(state, action)}: the action is not available")

    def start(self, rng: Generator) -> int:
        """A start that is certain takes no random number."""
        [states] = self.initial.nonzero()
        return int(states[0] if len(states) == 1 else rng.choice(self.n_states, p=self.initial))

    def reward(self, state: int, action: int) -> float:
        self._require_available(state, action)
        return float(self.R[state, action])

    def step(self, state: int, action: int, rng: Generator) -> tuple[float, int]:
        reward, cumulative = self.reward(state, action), self._cumulative[state, action]
        return reward, int(cumulative.searchsorted(rng.random() * cumulative[-1], side="right"))

    @cached_property
    def _cumulative(self) -> Matrix:
        return self.P.cumsum(axis=2)

    def chain(self, policy: Sequence[int]) -> Matrix:
        """The transition matrix p(s, φ(s), ·) of a policy."""
        return self.P[self._played(policy)]

    def rewards(self, policy: Sequence[int]) -> Vector:
        """The vector r(s, φ(s)) of a policy."""
        return self.R[self._played(policy)]

    def _played(self, policy: Sequence[int]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        if len(policy) != self.n_states:
            raise InvalidInputError(
                f"a policy needs one action for each of {self.n_states} states, not {len(policy)}"
            )
        for state, action in enumerate(policy):
            self._require_available(state, action)
        return np.arange(self.n_states), np.asarray(policy, dtype=np.intp)

    @property
    def n_policies(self) -> int:
        return math.prod(self.available.sum(axis=1).tolist())

    def policies(self) -> list[Actions]:
        """Every stationary deterministic policy, in lexicographic order."""
        if self.n_policies > MAX_POLICIES:
            raise LimitError(f"the MDP has over {MAX_POLICIES:,} policies; sample some instead")
        return list(itertools.product(*(np.flatnonzero(row).tolist() for row in self.available)))

    def sample_policies(self, count: int, rng: Generator) -> list[Actions]:
        """`count` distinct policies drawn uniformly, or all if there are no more than that."""
        require_integer(1, count=count)
        if count > MAX_POLICIES:
            raise LimitError(f"cannot sample {count:,} policies; the limit is {MAX_POLICIES:,}")
        if self.n_policies <= count:
            return self.policies()
        available_first = np.argsort(~self.available, axis=1, kind="stable")
        sample: dict[Actions, None] = {}
        while len(sample) < count:
            ranks = rng.integers(self.available.sum(axis=1), size=(count, self.n_states))
            drawn = available_first[np.arange(self.n_states), ranks]
            sample.update(dict.fromkeys(map(tuple, drawn.tolist())))
        return list(sample)[:count]

    @cached_property
    def optimum(self) -> Optimum:
        """A policy whose gain is the largest from every start, with that gain and its error.

        Raises `OutOfReachError` if the gains cannot be certified.
        """
        return certified_optimum(self.P, self.R, self.available)

    @cached_property
    def state_distances(self) -> Matrix:
        """ρ_S as a table."""
        return _distances(self.state_coordinates, self.n_states)

    @cached_property
    def action_distances(self) -> Matrix:
        """ρ_A as a table, for `table_distance`."""
        return _distances(self.action_coordinates, self.n_actions)

    @cached_property
    def L_r(self) -> float:
        """The least L_r of Assumption 2.1 (i), where ρ = ρ_S + ρ_A."""
        return lipschitz_constant(
            self.R[..., None], self.available, self.state_distances, self.action_distances
        )

    @cached_property
    def L_p(self) -> float:
        """The least L_p of Assumption 2.1 (ii), where ρ = ρ_S + ρ_A."""
        return lipschitz_constant(
            self.P, self.available, self.state_distances, self.action_distances
        )

    def with_unit_rewards(self) -> tuple["FiniteMDP", RewardScale]:
        """The MDP with rewards in [0, 1], and the way back. Rewards already there are kept."""
        low, high = float(self.R[self.available].min()), float(self.R[self.available].max())
        if low >= 0 and high <= 1:
            return self, RewardScale()
        units = RewardScale(low, high - low or 1.0)
        return self.rescaled(units), units

    def rescaled(self, units: RewardScale) -> "FiniteMDP":
        """The same MDP, with each reward taken `to_unit`."""
        return FiniteMDP(
            self.P,
            (np.where(self.available, self.R, units.offset) - units.offset) / units.scale,
            states=self.states,
            actions=self.actions,
            state_coordinates=self.state_coordinates,
            action_coordinates=self.action_coordinates,
            available=self.available,
            initial=self.initial,
        )


def as_names(kind: str, names: Sequence[str] | None, count: int) -> tuple[str, ...]:
    """`count` distinct names for the states or actions: those given, else 0, 1, ..."""
    texts = tuple(map(str, range(count) if names is None else names))
    if len(texts) != count:
        raise InvalidInputError(f"P has {count} {kind}, but `{kind}` names {len(texts)}")
    if len(set(texts)) < count:
        raise InvalidInputError(f"two {kind} are named {Counter(texts).most_common(1)[0][0]}")
    return texts


def _initial(given: ArrayLike | None, count: int) -> Vector:
    law = np.eye(1, count)[0] if given is None else np.array(given, dtype=np.float64)
    if law.shape != (count,) or not (law.min() >= 0 and abs(law.sum() - 1) <= ROW_SUM_TOLERANCE):
        raise InvalidInputError(f"initial must be a probability vector on {count} states")
    return law


def _coordinates(kind: str, given: ArrayLike | None, names: Sequence[str]) -> Matrix | None:
    if given is None:
        return None
    points = np.array(given, dtype=np.float64)
    if points.ndim not in (1, 2) or len(points) != len(names) or not points.size:
        raise InvalidInputError(
            f"{kind}_coordinates needs a number or a row for each of {len(names)} {kind}s, "
            f"not the shape {points.shape}"
        )
    points = points.reshape(len(names), -1)
    owners: dict[tuple[float, ...], str] = {}
    for name, point in zip(names, points.tolist(), strict=True):
        if not all(abs(x) <= MAX_MAGNITUDE for x in point):
            raise InvalidInputError(
                f"the coordinates of {kind} {name} must be numbers within ±{MAX_MAGNITUDE:g}"
            )
        if (owner := owners.setdefault(tuple(point), name)) != name:
            raise InvalidInputError(f"{kind}s {owner} and {name} have the same coordinates")
    points.flags.writeable = False
    return points


def _distances(points: Matrix | None, count: int) -> Matrix:
    if points is None:
        return 1 - np.eye(count)
    return np.array([np.abs(points - point).max(axis=1) for point in points])
