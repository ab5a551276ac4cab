import re
import runpy
import sys
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium import spaces
from gymnasium.utils.env_checker import check_env

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp import gym
from pzrl_ref.mdp.gym import GymEnvironment, RiverSwimEnv, TransmissionEnv, register
from pzrl_ref.mdp.riverswim import RiverSwim
from pzrl_ref.mdp.transmission import Transmission
from pzrl_ref.spaces import Box

PENDULUM = Path(__file__).parents[2] / "examples" / "pendulum.py"


class Counter(gymnasium.Env):
    """Counts its steps and earns the count. Its episodes end at 3, in the given way."""

    observation_space = spaces.Box(0, 9, (1, 1))
    action_space = spaces.Discrete(2)

    def __init__(self, ends=(False, False)):
        self.ends, self.actions = ends, []

    def reset(self, *, seed=None, options=None):
        self.count = 0
        return np.zeros((1, 1)), {}

    def step(self, action):
        self.count += 1
        self.actions.append(action)
        ends = self.ends if self.count == 3 else (False, False)
        return np.full((1, 1), self.count), self.count, *ends, {}


def play(env, action, steps, seed=0):
    rng, history = np.random.default_rng(seed), []
    state = env.start(rng)
    for _ in range(steps):
        reward, state = env.step(state, action, rng)
        history.append((reward, *state))
    return history


@pytest.mark.filterwarnings("ignore:.*infinity")  # the transmission error is unbounded
@pytest.mark.filterwarnings("error:.*WARN(?!.*infinity)")
@pytest.mark.parametrize("name", ["pzrl/RiverSwim-v0", "pzrl/Transmission-v0"])
def test_our_environments_pass_the_checker(name):
    register()
    check_env(gymnasium.make(name).unwrapped)


@pytest.mark.parametrize(
    ("env", "mdp", "action"),
    [
        (RiverSwimEnv(variance=2), RiverSwim(variance=2), np.array([0.5])),
        (TransmissionEnv(cost=2), Transmission(cost=2), np.int64(1)),
    ],
)
def test_they_are_the_same_processes(env, mdp, action):
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(action)
    env.reset(seed=3)
    for expected in play(mdp, action.item(), 20, seed=3):
        observation, reward, terminated, truncated, _ = env.step(action)
        assert (reward, *observation) == expected
        assert observation in env.observation_space
        assert not (terminated or truncated)


@pytest.mark.parametrize("ends", [(True, False), (False, True)])
def test_an_episode_s_last_reward_counts_and_leads_to_a_new_start(ends):
    assert play(GymEnvironment(Counter(ends)), 1.0, 4) == [(1, 1), (2, 2), (3, 0), (1, 1)]


def test_random_restarts():
    history = play(GymEnvironment(Counter(), restart_probability=0.25), 0, 2000)
    assert np.mean([state == 0 for _, state in history]) == pytest.approx(0.25, abs=0.03)


class Slipping(gymnasium.Wrapper):
    """Plays a random action, and adds a random observation."""

    def step(self, action):
        _, *rest = self.env.step(self.action_space.sample())
        return self.observation_space.sample(), *rest


def test_the_seed_decides_the_draws_of_every_wrappers_spaces():
    def history(seed):
        inner = Slipping(RiverSwimEnv())
        outer = gymnasium.wrappers.RescaleAction(inner, np.float64(0), np.float64(1))
        return play(GymEnvironment(outer), 0.5, 10, seed)

    assert history(0) == history(0) != history(1)


def test_a_space_does_not_repeat_the_environments_draws():
    river = RiverSwimEnv()
    GymEnvironment(river).start(np.random.default_rng(0))
    generators = (river, river.action_space, river.observation_space)
    assert len({each.np_random.random() for each in generators}) == 3


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: gymnasium.make_vec("MountainCarContinuous-v0", num_envs=1), "vector environment"),
        (lambda: gymnasium.make_vec("CartPole-v1", num_envs=2), "vector environment"),
        (lambda: "Pendulum-v1", "gymnasium.make"),
        (lambda: Counter, "gymnasium.make"),
        (lambda: gymnasium.wrappers.TransformReward(Counter(), lambda r: [r, r]), "one finite"),
        (lambda: gymnasium.wrappers.TransformReward(Counter(), lambda r: np.nan), "one finite"),
    ],
)
def test_what_is_not_one_environment_with_one_reward_is_refused(make, cause):
    with pytest.raises(InvalidInputError, match=cause):
        play(GymEnvironment(make()), 0, 1)


def test_the_seed_decides_the_run():
    env = GymEnvironment(RiverSwimEnv())
    assert env.box == Box((0,), (6,))
    assert play(env, 0.5, 20) == play(env, (0.5,), 20) != play(env, 0.5, 20, seed=1)


def test_vector_actions_take_the_shape_and_type_of_the_space():
    counter = Counter()
    counter.action_space = spaces.Box(-1, 1, (2, 1))
    play(GymEnvironment(counter), (0.5, -1), 1)
    assert (counter.actions[0].tolist(), counter.actions[0].dtype) == ([[0.5], [-1]], np.float32)


@pytest.mark.parametrize(
    ("env", "action"),
    [(Counter, a) for a in (2, 0.5, (0, 1), np.nan)] + [(RiverSwimEnv, a) for a in (2, (0, 0))],
)
def test_an_action_outside_the_space_is_refused(env, action):
    with pytest.raises(InvalidInputError, match="does not lie in"):
        play(GymEnvironment(env()), action, 1)


def test_other_misuse_is_refused():
    with pytest.raises(InvalidInputError, match="observations must form a Box"):
        GymEnvironment(gymnasium.make("FrozenLake-v1"))
    with pytest.raises(InvalidInputError, match="restart_probability"):
        GymEnvironment(Counter(), restart_probability=2)
    with pytest.raises(InvalidInputError, match="unbounded"):
        _ = GymEnvironment(TransmissionEnv()).box
    with pytest.raises(InvalidInputError, match="last returned"):
        GymEnvironment(Counter()).step((0.0,), 0, np.random.default_rng(0))
    broken = Counter()
    broken.reset = lambda seed: (np.array([[np.nan]]), {})
    with pytest.raises(InvalidInputError, match="non-finite"):
        play(GymEnvironment(broken), 0, 1)
    broken.action_space = spaces.MultiBinary(2)
    with pytest.raises(InvalidInputError, match="Box or Discrete"):
        GymEnvironment(broken)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "gymnasium", None)
    with pytest.raises(ModuleNotFoundError, match=r"pzrl-ref\[gym\]"):
        runpy.run_path(gym.__file__)


def test_the_pendulum_example_runs_both_agents(capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["pendulum.py", "300"])
    runpy.run_path(str(PENDULUM), run_name="__main__")
    found = re.findall(r"(PZRL-M.): mean reward 0\.\d+", capsys.readouterr().out)
    assert found == ["PZRL-MF", "PZRL-MB"]


def test_the_example_s_reward_function_is_the_pendulum_s():
    example, rng = runpy.run_path(str(PENDULUM)), np.random.default_rng(0)
    env = example["pendulum"]()
    state = env.start(rng)
    for torque in rng.uniform(-2, 2, 50):
        expected = example["reward"](state, torque)
        reward, state = env.step(state, torque, rng)
        assert reward == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("name", ["pzrl/RiverSwim-v0", "pzrl/Transmission-v0"])
def test_our_environments_take_the_render_mode_that_wrappers_pass(name):
    register()
    assert gymnasium.make(name, render_mode=None).reset(seed=0)[0][0] == 0
    with pytest.raises(InvalidInputError, match="render_mode"):
        type(gymnasium.make(name).unwrapped)(render_mode="human")


@pytest.mark.parametrize(
    ("space", "good", "bad"),
    [
        (spaces.Box(0, 5, (1,), np.uint8), 3.0, [3.9, 257, -255, np.nan, 1e30]),
        (spaces.Box(0, 1, (1,), np.bool_), 1.0, [0.5, 2]),
        (spaces.Box(-np.inf, np.inf, (1,), np.float32), 0.5, [1e300, np.nan]),
        (spaces.Discrete(2, start=3), 4.0, [3.5, 2, 5, 1e30, np.inf]),
    ],
)
def test_an_action_that_a_cast_would_change_is_refused(space, good, bad):
    inner = Counter()
    inner.action_space = space
    play(GymEnvironment(inner), good, 1)
    for action in bad:
        with pytest.raises(InvalidInputError, match="does not lie in"):
            play(GymEnvironment(inner), action, 1)
    assert np.ravel(inner.actions).tolist() == [good]
