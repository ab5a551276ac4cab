"""A problem: an environment, a policy class, and what is known of the two."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Real
from typing import Generic, TypeAlias

from numpy.random import Generator

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp.finite import RewardScale
from pzrl_ref.mdp.gains import Estimate
from pzrl_ref.mdp.protocol import Environment
from pzrl_ref.model_based import Knowledge
from pzrl_ref.policies.classes import Policy
from pzrl_ref.policies.metrics import Metric, PolicySpace
from pzrl_ref.simulation import Agent, simulate
from pzrl_ref.spaces import A, Point, S, Vector

__all__ = ["Bounds", "Problem", "Theory"]

Progress: TypeAlias = Callable[[int], None] | None


@dataclass(frozen=True, kw_only=True)
class Theory:
    """The constants from which the `paper` ones follow, with states in the unit cube.

    They are `certified` if they are known to hold, and otherwise only declared. C_p and κ′ are
    None where the kernel can have no density. `d_z` is taken for the zooming dimension.
    """

    L_r: float
    L_p: float
    C: float
    alpha: float
    kappa: float
    d_z: float
    C_p: float | None = None
    kappa_prime: float | None = None
    certified: bool = False


@dataclass(frozen=True)
class Bounds(Generic[A]):
    """A map from [0, 1] onto the actions, and the range of the rewards over the state box."""

    action_at: Callable[[float], A]
    rewards: RewardScale | tuple[float, float] = field(default_factory=RewardScale)
    """A pair (least, most), or the map from [0, 1] onto that range."""

    def reward_scale(self) -> RewardScale:
        if isinstance(self.rewards, RewardScale):
            return self.rewards
        with suppress(TypeError, ValueError):
            least, most = map(float, self.rewards)
            if 0 < most - least < math.inf:
                return RewardScale(least, most - least)
        raise InvalidInputError(
            f"the rewards of Bounds must be a finite range (least, most), not {self.rewards!r}"
        )


def describe_parameters(w: Point) -> str:
    return f"w = ({', '.join(f'{x:.4g}' for x in w)})"


class _OptimalGain:
    """A field that takes J* in any of its forms, and gives a function for its `Estimate`."""

    def __get__(self, problem: object, owner: type) -> Callable[[], Estimate] | None:
        stored: Callable[[], Estimate] | None = getattr(problem, "_optimal_gain", None)
        return stored

    def __set__(
        self, problem: object, given: float | Estimate | Callable[[], float | Estimate] | None
    ) -> None:
        if callable(given):
            vars(problem)["_optimal_gain"] = lambda: _as_estimate(given())
        elif given is not None:
            estimate = _as_estimate(given)
            vars(problem)["_optimal_gain"] = lambda: estimate


def _as_estimate(gain: object) -> Estimate:
    if isinstance(gain, Estimate):
        return gain
    if isinstance(gain, Real) and not isinstance(gain, bool) and math.isfinite(gain):
        return Estimate(float(gain), 0.0)
    raise InvalidInputError(f"optimal_gain must be a finite number, not {gain!r}")


@dataclass(frozen=True, kw_only=True)
class Problem(Generic[S, A]):
    """What a run needs. Whatever is left out is not reported, or rules out what depends on it."""

    name: str
    """The key of its tuned scale factors."""
    environment: Environment[S, A]
    policies: Sequence[Policy[S, A]]
    metrics: Mapping[str, Metric[S]]
    """By name: "sup", "weighted" or "parameter". The first is the default."""
    grid: tuple[int, ...] | None = None
    """The shape of `policies`, if they are a grid on a parameter box."""
    knowledge: Knowledge[A] | None = None
    """The state box and reward function, which PZRL-MB needs."""
    bounds: Bounds[A] | None = None
    """What UCRL2, TSDE and ZoRL need, besides `knowledge`, to discretize the problem."""
    theory: Callable[[], Theory] | None = None
    gain: Callable[[Policy[S, A]], float] | None = None
    optimal_gain: _OptimalGain = _OptimalGain()
    """J*: a number, an `Estimate`, or a function that returns either."""
    units: RewardScale = field(default_factory=RewardScale)
    """From the rewards and gains above to those that are reported."""
    describe: Callable[[Point], str] = describe_parameters
    notes: tuple[str, ...] = ()
    _spaces: dict[str, PolicySpace[S, A]] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        if isinstance(theory := self.theory, Theory):
            object.__setattr__(self, "theory", lambda: theory)

    def metric_name(self, asked: str | None) -> str:
        if asked is not None and asked not in self.metrics:
            raise InvalidInputError(
                f"{self.name} has no metric {asked!r}; use {' or '.join(self.metrics)}"
            )
        return asked or next(iter(self.metrics))

    def space(self, metric: str | None = None) -> PolicySpace[S, A]:
        """The class under a metric. It is built once, and runs share it."""
        name = self.metric_name(metric)
        if name not in self._spaces:
            self._spaces[name] = PolicySpace(self.policies, self.metrics[name])
        return self._spaces[name]

    @property
    def in_costs(self) -> bool:
        """Whether each reported reward is minus a cost."""
        return False

    def play(self, agent: Agent[S, A], horizon: int, rng: Generator, progress: Progress) -> Vector:
        """The rewards of T steps, as they are reported."""
        units, rewards = self.units, simulate(self.environment, agent, horizon, rng, progress)
        return rewards if units == RewardScale() else units.offset + units.scale * rewards

    def reported_optimum(self) -> Estimate | None:
        """Raises `OutOfReachError` if a model's cannot be certified."""
        best = self.optimal_gain() if self.optimal_gain else None
        return best and Estimate(self.units.to_original(best.value), self.units.scale * best.error)

    def reported_gain(self, policy: Policy[S, A]) -> float | None:
        return self.units.to_original(self.gain(policy)) if self.gain else None
