import math

import numpy as np
import pytest

from pzrl_ref.errors import InvalidInputError, LimitError
from pzrl_ref.events import Activated, EpisodeStarted, Stepped
from pzrl_ref.model_free import ModelFreeConstants, ModelFreeEstimator, pzrl_mf
from pzrl_ref.policies.classes import ParameterizedClass
from pzrl_ref.policies.covering import GridOracle
from pzrl_ref.policies.metrics import PolicySpace, SupMetric
from pzrl_ref.regret import plays_by_policy, regret, regret_terms
from pzrl_ref.simulation import simulate
from pzrl_ref.spaces import Box
from pzrl_ref.zooming import Zooming


def constants(**changes):
    """log(T/δ) = 4 and C/(1 − α) = 8."""
    values = {"C": 2, "alpha": 0.75, "c_d": 9, "L_J": 3, "horizon": 10, "delta": 10 / math.e**4}
    return ModelFreeConstants(**values | changes)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("C", 0),
        ("C", math.inf),
        ("alpha", 1),
        ("alpha", 0),
        ("c_d", -1),
        ("L_J", -0.1),
        ("L_J", math.nan),
        ("horizon", 0),
        ("horizon", 2.5),
        ("horizon", True),
        ("delta", 1),
    ],
)
def test_invalid_constants_are_refused_by_name(name, value):
    with pytest.raises(InvalidInputError, match=f"^{name} must .* not {value}"):
        constants(**{name: value})


class Bandit:
    """The state counts the steps, and the action is the reward."""

    def start(self, rng):
        return 0

    def step(self, state, action, rng):
        return action, state + 1


def three_arms():
    arms = ParameterizedClass(Box((0.0,), (1.0,)), lambda w, s: w[0]).grid([3])
    return PolicySpace(arms, SupMetric([0]))


def run_by_hand(horizon):
    """Arms 0, 1/2 and 1, scanned in that order, with diam = 0.3 (1/√N + (1 + K)/N) and L_J = 0."""
    k = constants(C=0.15, alpha=0.5, c_d=0.25, L_J=0)
    space, events = three_arms(), []
    agent = Zooming(
        space.policies,
        GridOracle(space, [0, 1, 2]),
        lambda _: ModelFreeEstimator(k),
        listener=events.append,
    )
    return agent, simulate(Bandit(), agent, horizon, np.random.default_rng(0)), events


def test_a_short_run_worked_out_by_hand():
    # N, K:  0, 0   1, 1   2, 2    4, 3   8, 4    16, 5
    # diam:  0.6    0.9    0.662   0.45   0.294   0.1875
    # Arm 0 covers arm 1/2 but not arm 1, so two are activated, and each is played once. Their
    # indices are then 0.9 and 1.9, and arm 1 never falls below 1. Arm 0 keeps its radius of 0.9,
    # so arm 1/2 stays covered.
    agent, rewards, events = run_by_hand(12)
    assert [e for e in events if isinstance(e, Activated)] == [Activated(0, 0), Activated(0, 2)]
    assert [(e.t, e.episode, e.policy, e.length) for e in agent.episodes] == [
        (0, 1, 0, 1),
        (1, 2, 2, 1),
        (2, 3, 2, 1),
        (3, 4, 2, 2),
        (5, 5, 2, 4),
        (9, 6, 2, 8),
    ]
    diameters = [0.6, 0.6, 0.9, 0.3 * (0.5**0.5 + 1.5), 0.45, 0.3 * (8**-0.5 + 0.625)]
    assert [e.diameter for e in agent.episodes] == pytest.approx(diameters)
    indices = [math.inf, math.inf, *(1 + d for d in diameters[2:])]
    assert [e.index for e in agent.episodes] == pytest.approx(indices)
    assert rewards.tolist() == [0] + [1] * 11
    assert [(m.position, m.plays, m.episodes) for m in agent.active] == [(0, 1, 1), (2, 11, 5)]
    assert [e for e in events if isinstance(e, EpisodeStarted)] == agent.episodes
    assert [e for e in events if isinstance(e, Stepped)][:2] == [
        Stepped(0, 0, 0.0, 0.0, 1),
        Stepped(1, 1, 1.0, 1.0, 2),
    ]


def test_regret_and_its_terms():
    agent, rewards, _ = run_by_hand(12)
    assert regret(rewards, 1.5) == 18 - 11
    assert plays_by_policy(agent.episodes, 12) == {0: 1, 2: 11}
    assert dict(plays_by_policy(agent.episodes, 1)) == {0: 1}
    terms = regret_terms(rewards, agent.episodes, [0.25, 0.0, 1.25].__getitem__, 1.5)
    assert terms.suboptimality == 1.25 + 11 * 0.25
    assert terms.fluctuation == 0.25 + 11 * 0.25


def test_calls_out_of_turn_are_refused():
    agent = pzrl_mf(three_arms(), constants(), np.random.default_rng(0))
    with pytest.raises(InvalidInputError, match="observe was called before act"):
        agent.observe(0.0, 0)
    agent.act(0)
    with pytest.raises(InvalidInputError, match="act was called twice"):
        agent.act(0)


@pytest.mark.parametrize("reward", [math.nan, math.inf, -math.inf])
def test_a_reward_that_is_not_finite_is_refused(reward):
    agent = pzrl_mf(three_arms(), constants(), np.random.default_rng(0))
    agent.act(0)
    with pytest.raises(InvalidInputError, match=f"reward at step 0 is {reward}"):
        agent.observe(reward, 0)


def test_simulate_reports_progress_and_checks_the_horizon():
    agent, reports = pzrl_mf(three_arms(), constants(), np.random.default_rng(0)), []
    rewards = simulate(Bandit(), agent, 2001, np.random.default_rng(0), reports.append)
    assert (len(rewards), reports) == (2001, [1000, 1000, 1])
    with pytest.raises(InvalidInputError, match="horizon"):
        simulate(Bandit(), agent, 0, np.random.default_rng(0))
    with pytest.raises(LimitError, match="horizon"):
        simulate(Bandit(), agent, 10**12, np.random.default_rng(0))
