"""Algorithm 1: which policies become active, which one is played, and for how long.

Each test plays the real agent, and judges it by the events that it reports.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pzrl_ref.events import Activated, EpisodeStarted, Stepped
from pzrl_ref.model_based import Knowledge, pzrl_mb
from pzrl_ref.model_free import diameter, index, pzrl_mf
from pzrl_ref.policies import GridOracle, ParameterizedClass, PolicySpace, SupMetric
from pzrl_ref.presets import tuned_model_based, tuned_model_free
from pzrl_ref.spaces import Box
from pzrl_ref.zooming import Assessment, Zooming

ACTIONS = [0, 0.25, 0.5, 0.75, 1]
SPACE = PolicySpace(ParameterizedClass(Box.unit(1), lambda w, s: w[0]).grid([5]), SupMetric([0]))
"""Policy i always plays `ACTIONS[i]`."""


@dataclass(frozen=True)
class Run:
    """PZRL-MF is handed these rewards, whatever it does. The state counts the steps."""

    rewards: list[float]
    scale: float = 0.1
    seed: int = 0
    every_step: bool = False

    @property
    def k(self):
        return tuned_model_free(factor=self.scale, L_J=0.5, horizon=100)

    def events(self):
        events, rng = [], np.random.default_rng(self.seed)
        agent = pzrl_mf(SPACE, self.k, rng, every_step=self.every_step, listener=events.append)
        for t, reward in enumerate(self.rewards):
            agent.act(t)
            agent.observe(reward, t + 1)
        return events

    def history(self, kind):
        """Each event of a kind, with every active policy's (total reward, N, K) just before it."""
        active, begins = {}, False
        for event in self.events():
            if isinstance(event, kind):
                yield event, dict(active)
            match event:
                case Activated(policy=phi):
                    active[phi] = (0, 0, 0)
                case EpisodeStarted(policy=playing):
                    begins = True
                case Stepped(reward=reward):
                    total, N, K = active[playing]
                    active[playing], begins = (total + reward, N + 1, K + begins), False

    def uncovered(self, active):
        radii = {ACTIONS[phi]: diameter(N, K, self.k) for phi, (_, N, K) in active.items()}
        return [phi for phi, a in enumerate(ACTIONS) if all(abs(a - c) > radii[c] for c in radii)]


def runs(every_step=(False, True)):
    rewards = st.lists(st.sampled_from([0, 0.5, 1]), min_size=20, max_size=60)
    scales = st.sampled_from([0.1, 0.02, 0.2])
    return st.builds(Run, rewards, scales, st.integers(0, 99), st.sampled_from(every_step))


@given(runs())
def test_an_episode_plays_the_earliest_policy_of_largest_index(run):
    for episode, active in run.history(EpisodeStarted):
        indices = {phi: index(total, N, K, run.k) for phi, (total, N, K) in active.items()}
        assert episode.policy == max(indices, key=indices.get)
        assert episode.index == indices[episode.policy]
        assert episode.diameter == diameter(*active[episode.policy][1:], run.k)


@given(runs())
def test_an_episode_doubles_the_plays_of_its_policy_and_then_the_next_begins(run):
    t = 0
    for number, (episode, active) in enumerate(run.history(EpisodeStarted), start=1):
        _, N, _ = active[episode.policy]
        assert (episode.episode, episode.t, episode.length) == (number, t, max(1, N))
        t += episode.length
    assert t >= len(run.rewards)


@given(runs())
def test_every_step_plays_the_policy_of_its_episode(run):
    events = run.events()
    episodes = [event for event in events if isinstance(event, EpisodeStarted)]
    actions = [ACTIONS[episode.policy] for episode in episodes for _ in range(episode.length)]
    expected = [Stepped(t, t, actions[t], reward, t + 1) for t, reward in enumerate(run.rewards)]
    assert [event for event in events if isinstance(event, Stepped)] == expected


@given(runs())
def test_episode_count_corrected_N_plays_take_one_more_than_log_N_episodes(run):
    for _, active in run.history(Stepped):
        for _, plays, episodes in active.values():
            assert episodes == (1 + math.ceil(math.log2(plays)) if plays else 0)


def test_episode_count_as_printed_fails_at_the_first_play():
    _, (_, active) = Run([1, 1]).history(Stepped)
    _, plays, episodes = max(active.values())
    assert episodes > math.log2(plays)


@given(runs(every_step=[True]))
def test_covering_invariance_1_the_balls_cover_the_class_at_every_step(run):
    for _, active in run.history(Stepped):
        assert run.uncovered(active) == []


@given(runs(every_step=[False]))
def test_covering_invariance_2_corrected_the_balls_cover_as_each_episode_starts(run):
    for _, active in run.history(EpisodeStarted):
        assert run.uncovered(active) == []


def test_covering_invariance_2_as_printed_fails_within_an_episode():
    """The published version updates the active set only between episodes."""
    run = Run([1] * 60, scale=0.2)
    assert any(run.uncovered(active) for _, active in run.history(Stepped))


@given(runs())
def test_only_the_first_uncovered_policy_is_activated(run):
    order = np.random.default_rng(run.seed).permutation(len(ACTIONS)).tolist()
    for activated, active in run.history(Activated):
        assert activated.policy == min(run.uncovered(active), key=order.index)
        assert activated.t == sum(N for _, N, _ in active.values())


class ThreePlays:
    """An estimator of one's own, whose ball shrinks at the third play."""

    def record(self, state, reward, next_state):
        pass

    def assess(self, plays, episodes):
        return Assessment(diameter=1 if plays < 3 else 0.5, index=0)


TWO = PolicySpace([SPACE.policies[0], SPACE.policies[-1]], SPACE.metric)
MF = tuned_model_free(factor=0.3, L_J=1, horizon=100)
MB = tuned_model_based(c_d=0.04, L_r=1, L_J=1, c_diam=1, horizon=100)
KNOWN = Knowledge(Box.unit(1), reward=lambda s, a: a)


@pytest.mark.parametrize(("options", "t"), [({}, 4), ({"every_step": True}, 3)])
@pytest.mark.parametrize("algorithm", ["model-free", "model-based", "own"])
def test_by_default_a_policy_is_activated_only_between_episodes(algorithm, options, t):
    """Each ball falls below 1 at the third play, in an episode that lasts until the fourth."""
    events, rng = [], np.random.default_rng(0)
    agent = {
        "model-free": partial(pzrl_mf, TWO, MF, rng),
        "model-based": partial(pzrl_mb, TWO, KNOWN, MB, rng),
        "own": partial(Zooming, TWO.policies, GridOracle(TWO, [0, 1]), lambda _: ThreePlays()),
    }[algorithm](listener=events.append, **options)
    for _ in range(5):
        action = agent.act((0.0,))
        agent.observe(action, (0.0,))
    assert [event.t for event in events if isinstance(event, Activated)] == [0, t]
