"""`check_estimator` passes sound estimators, looser or tighter, and fails each planted one."""

import math
import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pzrl_ref import model_free
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.model_based import confidence, model, partition
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.zooming import Assessment
from theory_checks import testing
from theory_checks.own_model.estimator_instances import MODEL_BASED, TwoStates
from theory_checks.testing import check_estimator

SHARPER = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "sharper.py"))


def estimator(radius=lambda e: e.paper, index=lambda e, r: e.mean + (1 + e.k.L_J) * r):
    """A model-free estimator from two formulas, which see its statistics as `e`."""

    class Variant:
        def __init__(self, k):
            self.k, self.total, self.squares = k, 0.0, 0.0
            self.H, self.log = k.C / (1 - k.alpha), k.c_d * math.log(k.horizon / k.delta)

        def record(self, state, reward, next_state):
            self.total += reward
            self.squares += reward * reward

        def assess(self, plays, episodes):
            if not plays:
                return Assessment(1.0, math.inf)
            self.n, self.mean = plays, self.total / plays
            self.variance = max(0.0, self.squares / plays - self.mean**2)
            self.paper = model_free.diameter(plays, episodes, self.k)
            return Assessment(radius(self), index(self, radius(self)))

    return Variant


SOUND = {
    "the paper's": "pzrl-mf",
    "ten times looser": estimator(lambda e: 10 * e.paper),
    # Hoeffding's lemma allows 1/√2, and doubling looks at only log T of the T counts.
    "a quarter tighter": estimator(lambda e: 0.75 * e.paper),
    "Bernstein's, with the mixing time as its range": estimator(
        lambda e: e.H * (math.sqrt(2 * e.variance * e.log / e.n) + 3 * e.log / e.n)
    ),
    "the sharper example": SHARPER["Sharper"].from_constants,
}

OPTIMISM, SHRINKING, LEARNING = "Optimism fails", "does not shrink", "does not learn"
UNSOUND = {
    "a hundred times too small": (OPTIMISM, estimator(lambda e: e.paper / 100)),
    "five times too small": (OPTIMISM, estimator(lambda e: e.paper / 5)),
    "greedy": (OPTIMISM, estimator(index=lambda e, r: e.mean)),
    "no Lipschitz term": (OPTIMISM, estimator(index=lambda e, r: e.mean + r)),
    "only the Lipschitz term": (OPTIMISM, estimator(index=lambda e, r: e.mean + e.k.L_J * r)),
    "no mixing time": (OPTIMISM, estimator(lambda e: e.paper / e.H)),
    "no logarithm": (OPTIMISM, estimator(lambda e: e.H / math.sqrt(e.n))),
    "1/N for 1/√N": (OPTIMISM, estimator(lambda e: e.H * e.log / e.n)),
    "a variance and no range": (
        OPTIMISM,
        estimator(lambda e: e.H * math.sqrt(2 * e.variance * e.log / e.n)),
    ),
    "Bernstein's for independent rewards": (
        OPTIMISM,
        estimator(lambda e: math.sqrt(2 * e.variance * e.log / e.n) + 3 * e.log / e.n),
    ),
    "capped at 0.9": (OPTIMISM, estimator(index=lambda e, r: min(0.9, e.mean + 60 * r))),
    "not a number": (OPTIMISM, estimator(index=lambda e, r: math.nan)),
    "a floor under the diameter": (SHRINKING, estimator(lambda e: max(0.05, e.paper))),
    "always the best index": (LEARNING, estimator(index=lambda e, r: 1.0)),
    "blind to rewards": (LEARNING, estimator(index=lambda e, r: 1 + r)),
}


def go_straight_to(broken, monkeypatch):
    """Saves time: leaves out the cases before this property, and is less patient with learning."""
    if broken != OPTIMISM:
        for name in ("MODEL_FREE", "MODEL_BASED"):
            plan = getattr(testing, name)
            monkeypatch.setattr(testing, name, replace(plan, cases=(), patience=2**13))


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_estimator_passes(name):
    assert check_estimator(SOUND[name], seed=1) is None


@pytest.mark.parametrize("name", UNSOUND)
def test_an_unsound_estimator_fails_on_the_property_that_it_breaks(name, monkeypatch):
    broken, variant = UNSOUND[name]
    go_straight_to(broken, monkeypatch)
    with pytest.raises(AssertionError, match=broken):
        check_estimator(variant, seed=1)


def test_the_witness_is_the_earliest_failure():
    # One play from state 0 earns nothing. The ball then holds the best action, whose gain is 0.55.
    with pytest.raises(AssertionError) as failure:
        check_estimator(UNSOUND["greedy"][1])
    for words in ("after 1 plays", "index 0,", "gain is 0.55", "600 of 600", "1e-06"):
        assert words in str(failure.value)


def test_the_sharper_example_has_its_formulas():
    # The logarithm is that of 2 · 2 · 3 · 4 · 5 / δ = e⁴, so ε = 3 (√(4/16) + 4/8) = 3.
    sharper = SHARPER["Sharper"](H=3, L=2, delta=240 / math.e**4, rank=2, total_reward=2)
    assessed = sharper.assess(plays=8, episodes=4)
    assert (assessed.diameter, assessed.index) == pytest.approx((3 / 2, 2 / 8 + 6))
    assert all(abs(regret) < 100 * 5 / 11 for regret in SHARPER["regrets"](100, seed=0))


class WideBall(ModelBasedEstimator):
    def assess(self, plays, episodes):
        honest = super().assess(plays, episodes)
        return Assessment(10 * honest.diameter, honest.index)


def test_model_based_variants_pass_or_fail_by_their_estimator():
    assert check_estimator(ModelBasedEstimator, model_based=True) is None
    with pytest.raises(AssertionError, match=OPTIMISM):
        check_estimator(WideBall, model_based=True)


@pytest.mark.parametrize(
    ("broken", "using"),
    [
        (OPTIMISM, {confidence.inner_max: lambda p_hat, radii, values: np.zeros(len(radii))}),
        (OPTIMISM, {model.index: lambda m, reward, diameter, L_phi, k: reward((0.5,))}),
        (SHRINKING, {partition.n_max: lambda *_: math.inf}),
        (LEARNING, {model.optimistic_reward: lambda grid, *_: np.ones(len(grid.diameters))}),
    ],
)
def test_model_based_variants_fail_through_using(broken, using, monkeypatch):
    go_straight_to(broken, monkeypatch)
    with pytest.raises(AssertionError, match=broken):
        check_estimator("pzrl-mb", using=using)


def test_what_is_no_estimator_is_refused():
    for wrong, cause in [
        ("ucrl2", "class of an estimator"),
        (ModelBasedEstimator, "model_based=True"),
        (lambda k: k, "record and assess"),
    ]:
        with pytest.raises(InvalidInputError, match=cause):
            check_estimator(wrong)


def test_the_paths_have_the_gains_that_the_worlds_state():
    rng = np.random.default_rng(0)
    sticky = TwoStates("", (0.1, 0.3), stay=0.5, rewards=(0.9, 0.3))
    states, rewards = sticky.path(0, 1.0, 40_000, rng)
    assert (sticky.gains[-1], sticky.L_J) == pytest.approx((0.7 * 0.9 + 0.3 * 0.3, 0.2 * 0.6))
    assert np.mean(rewards) == pytest.approx(0.72, abs=0.01)
    assert np.corrcoef(states[:-1], states[1:])[0, 1] == pytest.approx(0.5, abs=0.02)
    for case in MODEL_BASED.cases:
        _, rewards = case.world.path((0.0,), 1.0, 40_000, rng)
        assert np.mean(rewards) == pytest.approx(case.world.gains[-1], abs=0.02)
