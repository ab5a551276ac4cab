"""`check_estimator` passes sound estimators, looser or tighter, and fails each planted one."""

import math
import runpy
from collections import deque
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

from pzrl_ref import markov, model_free
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.model_based import confidence, model, partition
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.zooming import Assessment
from theory_checks import testing
from theory_checks.own_model.estimator import FALSE_ALARM
from theory_checks.own_model.estimator_instances import MODEL_BASED, MODEL_FREE, TINY
from theory_checks.own_model.estimator_worlds import Coins, Mixture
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
            self.n, self.K, self.mean = plays, episodes, self.total / plays
            self.restarts = self.H * (1 + episodes) / plays
            self.variance = max(0.0, self.squares / plays - self.mean**2)
            self.paper = model_free.diameter(plays, episodes, self.k)
            return Assessment(radius(self), index(self, radius(self)))

    return Variant


def bernstein(e):
    return math.sqrt(2 * e.variance * e.log / e.n) + 3 * e.log / e.n


def hoeffding(e):
    """For independent rewards, and for a fair coin next to the least radius that is sound."""
    return math.sqrt(math.log(e.K * (e.K + 1) / e.k.delta) / (2 * e.n)) + e.K / e.n


class IndependentStates:
    """Hoeffding's bound on the rewards of the states seen, as if they were independent."""

    def __init__(self, policy, known, k):
        self.k, self.total = k, 0.0

    def record(self, state, reward, next_state):
        self.total += reward

    def assess(self, plays, episodes):
        n = max(1, plays)
        radius = (math.log(self.k.horizon / self.k.delta) / n) ** (1 / 3)
        return Assessment(radius, self.total / n + (1 + self.k.L_r + self.k.L_J) * radius)


class WideBall(ModelBasedEstimator):
    def assess(self, plays, episodes):
        honest = super().assess(plays, episodes)
        return Assessment(2 * honest.diameter, honest.index)


def without_L_phi(policy, known, k):
    return ModelBasedEstimator(replace(policy, lipschitz=0.0), known, k)


SOUND = {
    "the paper's": "pzrl-mf",
    "ten times looser": estimator(lambda e: 10 * e.paper),
    # Hoeffding's lemma allows 1/√2, and doubling looks at only log T of the T counts.
    "a quarter tighter": estimator(lambda e: 0.75 * e.paper),
    "Bernstein's, with the mixing time as its range": estimator(lambda e: e.H * bernstein(e)),
}

# Each with a world that shows it up.
NOT_OPTIMISTIC = {
    "half the radius": ("a fair coin", estimator(lambda e: e.paper / 2)),
    "greedy": ("a fair coin", estimator(index=lambda e, r: e.mean)),
    "no logarithm": ("a fair coin", estimator(lambda e: e.H / math.sqrt(e.n))),
    "1/N for 1/√N": ("a fair coin", estimator(lambda e: e.H * e.log / e.n)),
    "not a number": ("a fair coin", estimator(index=lambda e, r: math.nan)),
    "only the Lipschitz term": ("a fair coin", estimator(index=lambda e, r: e.mean + e.k.L_J * r)),
    "no Lipschitz term": ("steep gains", estimator(index=lambda e, r: e.mean + r)),
    "the larger bonus for their sum": (
        "gains of slope 1",
        estimator(index=lambda e, r: e.mean + max(1, e.k.L_J) * r),
    ),
    "a normal quantile, with no union over episodes": (
        "a fair coin",
        estimator(lambda e: e.H * (norm.isf(e.k.delta) / (2 * math.sqrt(e.n)) + 1 / e.n)),
    ),
    "no mixing time": ("very slow mixing", estimator(lambda e: e.paper / e.H)),
    "no C": ("a long climb", estimator(lambda e: e.paper / e.k.C)),
    "a variance and no range": (
        "rare rewards",
        estimator(lambda e: e.H * math.sqrt(2 * e.variance * e.log / e.n)),
    ),
    "capped at 0.9": ("rare losses", estimator(index=lambda e, r: min(0.9, e.mean + 60 * r))),
    "Bernstein's for independent rewards, with the term for restarts": (
        "a slow coin behind a fast one",
        estimator(lambda e: bernstein(e) + e.restarts),
    ),
}
NOT_OPTIMISTIC_MODEL_BASED = {
    "independent states": ("a trap", IndependentStates),
    "no L_φ": ("wavy policies", without_L_phi),
    "a ball twice as wide": ("steep gains", WideBall),
}
OPTIMISM, SHRINKING, LEARNING = "Optimism fails", "does not shrink", "does not learn"


@pytest.fixture
def shorten(monkeypatch):
    """Saves time: keeps only some of the cases, and cuts the long run short."""

    def keep(wanted, **changes):
        for name, plan in (("MODEL_FREE", MODEL_FREE), ("MODEL_BASED", MODEL_BASED)):
            cases = tuple(filter(wanted, plan.cases))
            short = replace(plan.long_run, plays=2**12)
            monkeypatch.setattr(
                testing, name, replace(plan, cases=cases, long_run=short, **changes)
            )

    return keep


def test_pzrl_mb_passes(shorten):
    """The whole model-free check runs on the sharper example, as a block of docs/research.md."""
    shorten(lambda case: case.plays * case.runs < 2**16)
    assert check_estimator(ModelBasedEstimator, model_based=True) is None


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_estimator_passes_the_shorter_cases(name, shorten):
    shorten(lambda case: case.plays <= 2**14 and case.runs < 100)
    assert check_estimator(SOUND[name], seed=1) is None


@pytest.mark.parametrize("name", NOT_OPTIMISTIC | NOT_OPTIMISTIC_MODEL_BASED)
def test_an_estimator_that_is_not_optimistic_fails(name, shorten):
    world, variant = (NOT_OPTIMISTIC | NOT_OPTIMISTIC_MODEL_BASED)[name]
    shorten(lambda case: case.world.name == world)
    with pytest.raises(AssertionError, match=f"(?s){OPTIMISM}.*{world}"):
        check_estimator(variant, seed=1, model_based=name in NOT_OPTIMISTIC_MODEL_BASED)


@pytest.mark.parametrize(
    ("broken", "variant"),
    [
        (SHRINKING, estimator(lambda e: max(0.7, e.paper))),
        (LEARNING, estimator(index=lambda e, r: 1.0)),
        (LEARNING, estimator(index=lambda e, r: 1 + r)),
    ],
)
def test_an_optimistic_estimator_fails_on_the_property_that_it_breaks(broken, variant, shorten):
    shorten(lambda case: False, patience=2**13)
    with pytest.raises(AssertionError, match=broken):
        check_estimator(variant, seed=1)


def test_bad_luck_tells_a_radius_that_is_just_enough_from_one_a_fifth_smaller(shorten):
    shorten(lambda c: (c.world.name, c.delta, c.plays) == ("a fair coin", TINY, 2**14), lessons=())
    assert check_estimator(estimator(hoeffding)) is None
    with pytest.raises(AssertionError, match="bad luck"):
        check_estimator(estimator(lambda e: 0.8 * hoeffding(e)))


def test_a_late_spell_of_bad_luck_shows_up_a_mean_that_forgets(shorten):
    class Forgetful(model_free.ModelFreeEstimator):
        def __init__(self, k):
            super().__init__(k)
            self.recent = deque([0.0], maxlen=2000)

        def record(self, state, reward, next_state):
            self.recent.append(reward)

        def assess(self, plays, episodes):
            self.total_reward = plays * np.mean(self.recent)
            return super().assess(plays, episodes)

    shorten(lambda case: case.spell[0] > 0)
    with pytest.raises(AssertionError, match=OPTIMISM):
        check_estimator(Forgetful)


def test_a_radius_for_counts_alone_misses_a_trap(shorten):
    def multinomial(cell, count, L_phi, k):
        return math.sqrt(2 * (2**cell.level + math.log(k.horizon / k.delta)) / max(1, count))

    shorten(lambda case: case.world.name == "a trap")
    with pytest.raises(AssertionError, match=OPTIMISM):
        check_estimator("pzrl-mb", using={confidence.radius: multinomial})


def test_every_case_has_runs_enough_to_fail():
    for plan in (MODEL_FREE, MODEL_BASED):
        level = FALSE_ALARM / (len(plan.cases) + 1)
        assert all(case.delta**case.runs < level for case in (*plan.cases, plan.long_run))


def test_the_witness_is_the_earliest_failure():
    # One play from state 0 earns nothing. The ball then holds the best policy, of gain 0.505.
    with pytest.raises(AssertionError) as failure:
        check_estimator(NOT_OPTIMISTIC["greedy"][1])
    for words in ("after 1 plays", "index 0,", "gain is 0.505", "300 of 300", "1e-06"):
        assert words in str(failure.value)


def test_the_sharper_example_has_its_formulas():
    # The logarithm is that of 4 · 2 · 3 · 2 · 3 / δ = e⁸, so λ = 1/2. The first reward of each
    # episode is dropped. That leaves 50 ones, each 1/2 from the first m, and then 50 zeros, each
    # 1 from the second.
    sharper = SHARPER["Sharper"](G=2, L_J=4, delta=144 / math.e**8, rank=2)
    assert sharper.assess(0, 0) == Assessment(math.inf, math.inf)
    for episodes, reward in ((1, 1.0), (2, 0.0)):
        for r in [0.3] + [reward] * 50:
            sharper.record(0, r, 0)
        assessed = sharper.assess(51 * episodes, episodes)
    eps = (8 + (math.log(2) - 1 / 2) * (50 / 4 + 50)) / 50 + 2 * (math.sqrt(8 / 200) + 2 / 100)
    assert (assessed.diameter, assessed.index) == pytest.approx((eps / 2, 1 / 2 + 3 * eps))
    assert all(abs(regret) < 100 * 5 / 11 for regret in SHARPER["regrets"](100, seed=0))


def test_the_sharper_example_pairs_its_seeds():
    # The ratio is 1/2 and the residuals are ∓1, so the margin is t(1) · 1 / 200 = 12.706 / 200.
    words = SHARPER["comparison"]([(100, 49), (300, 151)])
    assert "0.50 times (95% interval 0.44 to 0.56, 2 seeds)" in words


@pytest.mark.parametrize(
    ("broken", "using"),
    [
        (OPTIMISM, {confidence.inner_max: lambda p_hat, radii, values: np.zeros(len(radii))}),
        (OPTIMISM, {model.index: lambda m, reward, diameter, L_phi, k: reward((0.5,))}),
        (SHRINKING, {partition.n_max: lambda *_: math.inf}),
        (LEARNING, {model.optimistic_reward: lambda grid, *_: np.ones(len(grid.diameters))}),
    ],
)
def test_model_based_variants_fail_through_using(broken, using, shorten):
    shorten(lambda case: broken == OPTIMISM, patience=2**13)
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


def test_coins_have_their_gain_and_their_time_scales():
    world = Coins("", (0.1, 0.3), (0.8, -0.5), (0.9, 0.7, 0.3, 0.1))
    assert (world.gains[-1], world.L_J) == pytest.approx((0.7 * 0.8 + 0.3 * 0.2, 0.2 * 0.6))
    states, rewards, _ = world.path(0, 1.0, 40_000, np.random.default_rng(0), 1.0)
    assert np.mean(rewards) == pytest.approx(0.62, abs=0.015)
    # The second coin is thrown with the first, so its correlation is 0.8 · −0.5.
    for coin, correlation in zip(np.divmod(states, 2), (0.8, -0.4), strict=True):
        assert np.corrcoef(coin[:-1], coin[1:])[0, 1] == pytest.approx(correlation, abs=0.02)


def test_the_model_free_worlds_mix_as_fast_as_the_estimator_is_told():
    for world in {case.world for case in MODEL_FREE.cases} | set(MODEL_FREE.lessons):
        for w in (0.0, 1.0):
            [k], (P, _) = world.arguments(w, 1, 0.5), world.chain(w)
            for t in (0, 1, 2, 10, 97, 1000):
                distances = np.abs(np.linalg.matrix_power(P, t) - markov.stationary(P)).sum(axis=1)
                assert distances.max() <= k.C * k.alpha**t + 1e-12, world


def test_a_mixture_has_the_law_of_the_mdp_whose_constants_it_gives():
    rng = np.random.default_rng(0)
    for world in {case.world for case in MODEL_BASED.cases if not case.world.waves}:
        policy, _, _ = world.arguments(0.5, 1, 0.5)
        assert world.gains[100] == pytest.approx(world.mdp.gain(policy), abs=1e-7), world
    world = Mixture("", (0.0, 0.9, 0.5, 1.0), (0.0, 0.2, 0.6, 1.0), (1, 4, 2), waves=1.5)
    policy, known, _ = world.arguments(1.0, 1, 0.5)
    states, rewards, _ = world.path((0.0,), 1.0, 40_000, rng, 1.0)
    assert rewards[:50] == pytest.approx([known.reward(s, policy.act(s)) for s in states[:50]])
    assert np.mean(rewards) == pytest.approx(world.gains[-1], abs=0.01)
    actions = [policy.act((s,)) for s in np.linspace(0, 1, 1001)]
    assert 1000 * np.abs(np.diff(actions)).max() == pytest.approx(policy.lipschitz, rel=1e-3)
    for s in states[:50]:
        g, _ = world._g_and_r(np.array(s), 1.0)
        assert g == pytest.approx(world.mdp.component_weights(s, policy.act(s))[1])


@pytest.mark.parametrize(
    ("world", "is_high"),
    [
        (Coins("", (0.5, 0.5)), bool),
        (Mixture("", (0.5,) * 4, (0.0, 0.0, 1.0, 1.0), (1, 62, 1)), lambda s: s[0] > 1 / 2),
    ],
)
def test_a_tilted_path_knows_its_odds(world, is_high):
    # Weights of 3 and 1 turn the chances 1/2 and 1/2 into 3/4 and 1/4.
    rng = np.random.default_rng(0)
    states, _, log_odds = world.path(world.start, 0.5, 4000, rng, np.array([3.0, 1.0]))
    high = sum(map(is_high, states[1:]))
    assert high == pytest.approx(1000, abs=100)
    assert log_odds == pytest.approx(high * math.log(1 / 2) + (4000 - high) * math.log(3 / 2))
