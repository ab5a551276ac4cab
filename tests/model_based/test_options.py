"""The options that depart from the paper, and the corrected agent."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from pzrl_ref.constants import Assumptions, C_ub, c_z
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.model_based import (
    Knowledge,
    ModelBasedConstants,
    Partition,
    approximate_diameter,
    estimate_model,
    index,
    pzrl_mb,
)
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.policies.classes import Policy
from pzrl_ref.policies.metrics import PolicySpace, SupMetric
from pzrl_ref.presets import corrected_model_based, paper_model_based
from pzrl_ref.simulation import simulate
from pzrl_ref.spaces import Box

K = ModelBasedConstants(
    c_d=0.25,
    L_r=0.25,
    L_p=0,
    C_p=0,
    L_J=0.5,
    c_diam=4,
    diameter_form="lower-bound",
    horizon=1,
    delta=1 / math.e,
    tolerance=1e-10,
)
"""log(T/δ) = 1, so N_max is 2, 16 and 128 at levels 0, 1 and 2."""


@pytest.mark.parametrize(
    ("name", "value"),
    [("radius_scale", 0), ("radius_scale", math.nan), ("min_visits", 0), ("min_visits", 1.5)],
)
def test_invalid_options_are_refused_by_name(name, value):
    with pytest.raises(InvalidInputError, match=f"^{name} must"):
        replace(K, **{name: value})


def test_the_undivided_diameter_and_the_clipped_index_by_hand():
    # Every step goes to 0.1. The left half splits at 16 visits, and the right half has 13. The
    # best kernel sends half of each radius to the right half, which makes a two-state chain.
    partition = Partition(1, K.c_d, K.horizon, K.delta)
    for state in [0.9] * 13 + [0.1] * 14:
        partition.record((state,), (0.1,))
    model = estimate_model(partition, 0, K)
    enter, stay = 3 / 8, 1.5 / 52 ** (1 / 3)
    right = enter / (enter + 1 - stay)
    undivided = replace(K, diameter_form="undivided")
    assert approximate_diameter(model, undivided) == pytest.approx(right / 2 + (1 - right) / 4)

    # With L_φ = 3, r̃ is 3/4 + 1/2 on the right and 1/4 on the left. L_J diam is not clipped.
    for clip, top in (False, 5 / 4), (True, 1):
        value = index(model, lambda s: 0.75 * (s[0] > 0.5), 3, 3, replace(K, clip_reward=clip))
        assert value == pytest.approx(right * top + (1 - right) / 4 + 1.5)


def estimator(reward=0.0, **options):
    known = Knowledge(Box.unit(1), lambda s, a: reward, lambda _, box: box.high[0] - box.low[0])
    k = replace(K, L_r=0, diameter_form="exact", **options)
    return ModelBasedEstimator(Policy((0.0,), lambda s: 0.0), known, k)


def test_clipping_refuses_a_reward_that_it_would_cut():
    assert estimator(1.0, clip_reward=True).assess(0, 0).index == 1.5
    assert estimator(2.0).assess(0, 0).index == 2.5
    with pytest.raises(InvalidInputError, match=r"at most 1, but the state \[0.5\] earns 2.0"):
        estimator(2.0, clip_reward=True).assess(0, 0)


class Cliff:
    """Uniform next states, and r = max(0, 1 − 16a)."""

    constants = Assumptions(L_r=16, L_p=0, C=2, alpha=0.01, C_p=0, kappa_prime=1, d_S=1)

    def reward(self, state, action):
        return max(0.0, 1 - 16 * action)

    def start(self, rng):
        return (0.0,)

    def step(self, state, action, rng):
        return self.reward(state, action), (rng.random(),)


def cluster_run(preset, c_d, horizon):
    """The action 0, and 64 policies of gap 1 that lie in one set of the cover.

    Returns how many of those are activated, and the regret per step.
    """
    cliff, knots = Cliff(), np.linspace(0, 1, 6)
    values = 1 / 16, 1 / 16 + 1 / (2 * c_z(C_ub(cliff.constants, 1), 16))
    policies = [
        Policy(w, lambda s, w=w: float(np.interp(s[0], knots, w)), 1)
        for w in [(0.0,) * 6, *itertools.product(values, repeat=6)]
    ]
    space = PolicySpace(policies, SupMetric([(s,) for s in knots]))
    k = preset(cliff.constants, L_J=16, L_phi=1, c_d=c_d, horizon=horizon, delta=0.1)
    k = replace(k, c_d=c_d)  # the corrected preset raises it
    agent = pzrl_mb(space, Knowledge(Box.unit(1), cliff.reward), k, np.random.default_rng(0))
    rewards = simulate(cliff, agent, horizon, np.random.default_rng(0))
    return sum(member.position > 0 for member in agent.active), 1 - rewards.mean()


def test_the_corrected_agent_activates_one_policy_of_a_cluster_and_the_papers_nearly_all():
    # A ball falls below the cluster's spacing at level 3, after about 1,900 c_d log(T/δ) plays.
    # That is between 128 and 256, so 2^14 steps go to the optimal policy and 63 of the cluster.
    active, regret = cluster_run(paper_model_based, 1 / 128, 2**14)
    assert (active, regret) == (63, 63 / 64)
    active, regret = cluster_run(corrected_model_based, 1 / 128, 2**14)
    assert active == 1
    assert regret <= 1 / 2  # with r̃ clipped at 1, the cluster's policy gets most of the steps


def test_the_corrected_preset_changes_two_fields():
    arguments = {"L_J": 16, "L_phi": 1, "c_d": 0.5, "horizon": 100}
    paper = paper_model_based(Cliff.constants, **arguments)
    mended = replace(paper, diameter_form="undivided", at_most_halve=True)
    assert corrected_model_based(Cliff.constants, **arguments) == mended
