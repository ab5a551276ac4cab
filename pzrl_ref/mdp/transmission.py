"""Transmission scheduling for remote estimation (Section 5) and its threshold class."""

from collections.abc import Sequence
from dataclasses import dataclass

from numpy.random import Generator

from pzrl_ref.errors import InvalidInputError, require_open_unit, require_positive
from pzrl_ref.policies.classes import ParameterizedClass, Policy
from pzrl_ref.spaces import Box, Point

__all__ = ["Transmission"]


@dataclass(frozen=True)
class FoldedBox(Box):
    """An interval of |e|, standing for the states (e, b). A point of it is read at `belief`."""

    belief: float

    def to_unit(self, point: Point) -> Point:
        return super().to_unit((abs(point[0]),))

    def from_unit(self, point: Sequence[float]) -> Point:
        return (*super().from_unit(point), self.belief)


@dataclass(frozen=True, kw_only=True)
class Transmission:
    """States are (e, b): the error, and the belief P(c_t = 1) given all that was seen.

    The action is 1 to transmit and 0 to wait. `cost` is λ, and `deviation` is that of w_t. The
    error is unbounded; only an agent's model clips it, to ±`error_bound`.
    """

    beta: float = 0.9
    cost: float = 1.0
    p01: float = 0.4
    p11: float = 0.5
    deviation: float = 1.0
    error_bound: float = 6.0

    def __post_init__(self) -> None:
        if not abs(self.beta) < 1:
            raise InvalidInputError(f"beta must lie strictly between -1 and 1, not {self.beta}")
        require_open_unit(p01=self.p01, p11=self.p11)
        require_positive(cost=self.cost, deviation=self.deviation, error_bound=self.error_bound)

    @property
    def box(self) -> Box:
        """The clipped errors, by the beliefs between p01 and p11 (by [0, 1] if those are equal)."""
        low, high = sorted((self.p01, self.p11)) if self.p01 != self.p11 else (0.0, 1.0)
        return Box((-self.error_bound, low), (self.error_bound, high))

    @property
    def folded_box(self) -> FoldedBox:
        """A smaller model than the paper's: it keeps |e|, and forgets the sign and the belief.

        The sign matters to neither the reward nor a threshold in |e|. The belief matters little
        if p01 is near p11.
        """
        return FoldedBox((0.0,), (self.error_bound,), self.stationary_belief)

    @property
    def stationary_belief(self) -> float:
        """The long-run probability of a good channel."""
        return self.p01 / (1 - self.p11 + self.p01)

    def start(self, rng: Generator) -> Point:
        return (0.0, self.stationary_belief)

    def reward(self, state: Point, action: float) -> float:
        return -(state[0] ** 2) - self.cost * action

    def belief_after_waiting(self, belief: float) -> float:
        return belief * self.p11 + (1 - belief) * self.p01

    def transition(self, state: Point, action: float, uniform: float, normal: float) -> Point:
        """(e, b) at t + 1, given a uniform draw from [0, 1) and a standard normal one.

        The channel is good if `uniform` < b, which only a transmission reveals.
        """
        error, belief = state
        noise = self.deviation * normal
        if not transmits(action):
            return (self.beta * error + noise, self.belief_after_waiting(belief))
        if uniform < belief:
            return (noise, self.p11)
        return (self.beta * error + noise, self.p01)

    def step(self, state: Point, action: float, rng: Generator) -> tuple[float, Point]:
        next_state = self.transition(state, action, rng.random(), rng.standard_normal())
        return self.reward(state, action), next_state

    def policy_class(self, *, signed: bool = False) -> ParameterizedClass[Point, float]:
        """φ(s; w) = 1{w(1) + w(2) |e| < b}, or with e for |e| if `signed`, as the paper prints it.

        These policies jump, so they have no L_φ; it is declared 0.
        """
        box = Box((1.0, -1.0), (3.0, -0.01))
        return ParameterizedClass(box, _signed_threshold if signed else _absolute_threshold)

    def always_transmit(self) -> Policy[Point, float]:
        """The yardstick of Section 5: the threshold w = (−1, 0), which lies outside the class."""
        return self.policy_class().policy((-1.0, 0.0))


def transmits(action: float) -> bool:
    if action not in (0, 1):
        raise InvalidInputError(f"a transmission action must be 0 or 1, not {action}")
    return action == 1


def _signed_threshold(w: Point, state: Point) -> float:
    return 1.0 if w[0] + w[1] * state[0] < state[1] else 0.0


def _absolute_threshold(w: Point, state: Point) -> float:
    return 1.0 if w[0] + w[1] * abs(state[0]) < state[1] else 0.0
