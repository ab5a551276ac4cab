"""Gymnasium environments for our agents, and ours for Gymnasium. Needs the `gym` extra."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.random import Generator

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp.riverswim import RiverSwim
from pzrl_ref.mdp.transmission import Transmission
from pzrl_ref.spaces import Box, Point, Vector

try:
    import gymnasium
    from gymnasium import spaces
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "Gymnasium is not installed; install pzrl-ref with its gym extra: "
        "pip install 'pzrl-ref[gym]'",
        name=error.name,
    ) from error

__all__ = ["GymEnvironment", "RiverSwimEnv", "TransmissionEnv", "register"]

Action: TypeAlias = float | Sequence[float]
GymAction = TypeVar("GymAction")


class GymEnvironment:
    """A Gymnasium environment with Box observations, as one process that never ends.

    A state is the flattened observation. When an episode terminates or is truncated, its last
    reward counts and the next state is the first observation of a new episode. Truncation goes by
    a clock that the state does not show, so the process is then not quite Markov. To keep it so,
    drop the time limit and give a `restart_probability`: the chance of a reset after each step.
    """

    def __init__(self, env: gymnasium.Env[Any, Any], *, restart_probability: float = 0.0) -> None:
        _require_one_environment(env)
        if not isinstance(env.observation_space, spaces.Box):
            raise InvalidInputError(f"observations must form a Box, not {env.observation_space}")
        if not isinstance(env.action_space, spaces.Box | spaces.Discrete):
            raise InvalidInputError(f"actions must be a Box or Discrete, not {env.action_space}")
        if not 0 <= restart_probability <= 1:
            raise InvalidInputError(
                f"restart_probability must lie in [0, 1], not {restart_probability}"
            )
        self._env = env
        self._observations = env.observation_space
        self._restart_probability = restart_probability
        self._state: Point | None = None

    @property
    def box(self) -> Box:
        """The observation space, for PZRL-MB. If it is unbounded, state a `Box` of your own."""
        if not self._observations.is_bounded():
            raise InvalidInputError(
                f"the observation space {self._observations} is unbounded; state a Box to which "
                "the agent's model may clip the states"
            )
        return Box(_point(self._observations.low), _point(self._observations.high))

    def start(self, rng: Generator) -> Point:
        """Resets the environment. One draw from `rng` seeds it, and each wrapper's spaces."""
        seed = int(rng.integers(2**31))
        seeds = np.random.default_rng([seed, 1])  # with `seed` a space would repeat its draws
        for space in _spaces(self._env):
            space.seed(int(seeds.integers(2**31)))
        self._state = _point(self._env.reset(seed=seed)[0])
        return self._state

    def step(self, state: Point, action: Action, rng: Generator) -> tuple[float, Point]:
        if state != self._state:
            raise InvalidInputError(
                "a Gymnasium environment can step only from the state that it last returned"
            )
        observation, reward, terminated, truncated, _ = self._env.step(self._gym_action(action))
        if terminated or truncated or rng.random() < self._restart_probability:
            observation, _ = self._env.reset()
        self._state = _point(observation)
        return _number(reward), self._state

    def _gym_action(self, action: Action) -> object:
        space, values = self._env.action_space, np.asarray(action, dtype=np.float64)
        converted: object = None
        if isinstance(space, spaces.Box) and values.size == space.low.size:
            with np.errstate(invalid="ignore", over="ignore"):
                cast = values.astype(space.dtype)
            # A cast may round a float, but not cut 3.9 to 3, wrap 257 to 1, or overflow.
            rounds = np.issubdtype(cast.dtype, np.floating)
            if np.all(np.isfinite(cast) if rounds else cast == values):
                converted = cast.reshape(space.shape)
        elif isinstance(space, spaces.Discrete) and values.size == 1:
            number, first = values.item(), int(space.start)
            if number.is_integer() and first <= number < first + int(space.n):
                converted = int(number)
        if converted is None or not space.contains(converted):
            raise InvalidInputError(f"the policy's action {action} does not lie in {space}")
        return converted


def _require_one_environment(env: object) -> None:
    if isinstance(env, gymnasium.Env):
        return
    if hasattr(env, "num_envs"):
        raise InvalidInputError(
            "this is a vector environment, and an agent plays a single one; use gymnasium.make, "
            "not make_vec"
        )
    if isinstance(env, type) or not hasattr(env, "observation_space"):
        raise InvalidInputError(f"give an environment, as gymnasium.make returns it, not {env!r}")


def _spaces(env: gymnasium.Env[Any, Any]) -> Iterator[spaces.Space[Any]]:
    """Each has a generator of its own, which `reset` does not seed."""
    for name in ("action_space", "observation_space"):
        if isinstance(space := getattr(env, name, None), spaces.Space):
            yield space
    if isinstance(env, gymnasium.Wrapper):
        yield from _spaces(env.env)


def _number(reward: object) -> float:
    values = np.asarray(reward, dtype=np.float64)
    if values.size != 1 or not np.isfinite(values).all():
        raise InvalidInputError(f"a reward must be one finite number, not {reward}")
    return float(values.item())


def _point(observation: object) -> Point:
    values = np.asarray(observation, dtype=np.float64)
    if not np.isfinite(values).all():
        raise InvalidInputError(f"the environment gave the non-finite observation {observation}")
    return tuple(values.ravel().tolist())


class _Continuing(gymnasium.Env[Vector, GymAction]):
    """One of our MDPs. It never terminates and is never truncated."""

    def __init__(
        self,
        kind: type[RiverSwim | Transmission],
        render_mode: str | None = None,
        **parameters: float,
    ) -> None:
        if render_mode is not None:
            raise InvalidInputError(f"nothing is drawn, so render_mode cannot be {render_mode!r}")
        self.mdp = kind(**parameters)
        self._state: Point | None = None

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        super().reset(seed=seed)
        self._state = self.mdp.start(self.np_random)
        return np.array(self._state), {}

    def step(self, action: GymAction) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        if self._state is None:
            raise gymnasium.error.ResetNeeded("call reset before step")
        number = np.asarray(action, dtype=np.float64).item()
        reward, self._state = self.mdp.step(self._state, number, self.np_random)
        return np.array(self._state), reward, False, False, {}


class RiverSwimEnv(_Continuing[Vector]):
    """`RiverSwim`, whose parameters it takes."""

    def __init__(self, **parameters: Any) -> None:
        super().__init__(RiverSwim, **parameters)
        self.observation_space = _space(self.mdp.box.low, self.mdp.box.high)
        self.action_space = _space((-1.0,), (1.0,))


class TransmissionEnv(_Continuing[np.int64]):
    """`Transmission`, whose parameters it takes. The error is observed unclipped."""

    def __init__(self, **parameters: Any) -> None:
        super().__init__(Transmission, **parameters)
        self.observation_space = _space((-np.inf, 0.0), (np.inf, 1.0))
        self.action_space = spaces.Discrete(2)


def _space(low: Point, high: Point) -> spaces.Space[Any]:
    return spaces.Box(np.array(low), np.array(high), dtype=np.float64)


def register() -> None:
    """Lets `gymnasium.make` build "pzrl/RiverSwim-v0" and "pzrl/Transmission-v0"."""
    for name in ("RiverSwim", "Transmission"):
        if f"pzrl/{name}-v0" not in gymnasium.registry:
            gymnasium.register(f"pzrl/{name}-v0", entry_point=f"{__name__}:{name}Env")
