"""The machinery behind the claims on PZRL-MF, and the faults that those claims must notice."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from pzrl_ref import model_free, zooming
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.policies.covering import GridOracle
from pzrl_ref.policies.size import greedy_cover
from pzrl_ref.policies.zooming_dimension import gap_set, near_optimal_set
from pzrl_ref.regret import regret
from theory_checks.checker.exponent import fit_exponent
from theory_checks.checker.horizon import describe_horizon, first_horizon
from theory_checks.checker.search import first_violation
from theory_checks.paper.exact.regret_sum import rounding_certificate
from theory_checks.paper.model_free import concentration
from theory_checks.paper.model_free import errata_exact as errata
from theory_checks.paper.model_free.bounds import ZoomingConstants
from theory_checks.paper.model_free.good_events import (
    Deviations,
    cover_sets,
    on_wider_event,
    paper_event_share,
)
from theory_checks.paper.model_free.problem import trial_problem
from theory_checks.paper.model_free.runs import leap, play
from theory_checks.paper.model_free.runs_exact import replay
from theory_checks.paper.model_free.trial_exact import Arm, Trial
from theory_checks.paper.model_free.trial_instances import (
    ladder,
    power_gap_trial,
    steady,
    unlucky_optimum,
)
from theory_checks.paper.registry import select
from theory_checks.strategies.known_dimension import PowerGap
from theory_checks.testing import substituted

DIAMETER, SET_BALL = model_free.diameter, GridOracle.set_ball
STATE = (Fraction(0), Fraction(1))


def halved_diameter(plays, episodes, k):
    return DIAMETER(plays, episodes, k) / 2


def index_without_lipschitz_term(total_reward, plays, episodes, k):
    return total_reward / plays + DIAMETER(plays, episodes, k) if plays else math.inf


def never_shrink(oracle, centre, radius):
    if centre not in oracle._balls:
        SET_BALL(oracle, centre, radius)


HALVED = {model_free.diameter: halved_diameter}
NO_L_J = {model_free.index: index_without_lipschitz_term}
NO_DOUBLING = {zooming.episode_length: lambda plays: 1}
TRIPLING = {zooming.episode_length: lambda plays: max(1, 2 * plays)}
STALE = {GridOracle.set_ball: never_shrink}


@pytest.mark.parametrize(
    ("claim_id", "name", "fault"),
    [
        ("mf-optimism", "finite MDPs", HALVED),
        ("mf-optimism", "mixture MDPs", HALVED),
        ("mf-optimism", "an episode at a time", NO_L_J),
        ("E.1", "real runs", HALVED),
        ("episode-count.corrected", "PZRL-MF", NO_DOUBLING),
        ("episode-count.corrected", "PZRL-MB", TRIPLING),
        ("G.2.corrected", "ladders", NO_DOUBLING),
        ("covering-invariance.1", "PZRL-MF", STALE),
        ("covering-invariance.1", "PZRL-MB", STALE),
        ("covering-invariance.2.corrected", "PZRL-MF", STALE),
        ("E.3.2.corrected", "real runs", STALE),
        ("4.2", "finite classes", STALE),
    ],
)
def test_a_search_notices_a_planted_fault(claim_id, name, fault):
    [claim] = select([claim_id])
    search = next(search for search in claim.searches if name in search.name)
    with substituted(fault):
        assert first_violation(search, 1, 0, shrink=False)


@pytest.mark.parametrize("trial", [ladder(3, 2, 3000), unlucky_optimum(5000)])
def test_stepping_leaping_and_the_exact_replay_agree(trial):
    stepped, leapt, exact = play(trial), leap(trial), replay(trial)
    assert [(e.t, e.policy) for e in leapt.episodes] == [(e.t, e.policy) for e in stepped.episodes]
    assert leapt.totals == pytest.approx(stepped.totals)
    assert (exact.active, exact.plays) == (stepped.active, stepped.plays)
    assert leapt.regret == pytest.approx(regret(stepped.rewards, stepped.problem.gains.max()))


def test_a_leap_draws_a_fair_coin_for_each_step_that_is_not_held():
    trial = Trial(arms=(Arm(Fraction(0), STATE),), order=(0,), horizon=1024, held=624)
    problem = trial_problem(trial)
    totals = [sum(leap(replace(trial, seed=seed), problem).totals) for seed in range(200)]
    assert np.mean(totals) == pytest.approx(200, abs=3)
    assert np.std(totals) == pytest.approx(10, abs=2)


def test_an_unlucky_optimum_is_on_the_papers_event_but_not_on_the_wider_one():
    run = play(unlucky_optimum(4096))
    assert paper_event_share(run) < 1e-9
    assert not on_wider_event(run)


def test_deviations_start_at_step_one_and_count_episodes():
    trial = Trial(arms=(Arm(Fraction(0), STATE),), order=(0,), horizon=5, held=5)
    seen = Deviations.of(play(trial), frozenset([0]))
    assert (seen.plays, seen.episodes) == ([1, 2, 3, 4], [2, 3, 3, 4])
    assert seen.means.tolist() == [0.5] * 4


def test_cover_sets_are_a_smallest_cover_by_balls():
    # L_J = 1, so balls in the level (1/2, 1] have the radius 1/12.
    positions = [1, Fraction(16, 15), Fraction(17, 15), 2]
    arms = (steady(0, 1), *(steady(x, 0) for x in positions))
    problem = trial_problem(Trial(arms=arms, order=(0, 1, 2, 3, 4), horizon=16))
    assert sorted(map(sorted, cover_sets(problem))) == [[1, 2, 3], [4]]


def test_zooming_constants_of_a_ladder():
    # One policy a level; Φ_(≤γ) needs a set for each of its two worst, and one for the rest.
    assert ZoomingConstants.of(trial_problem(ladder(8, 8, 16))) == ZoomingConstants(0, 1, 3)


def test_the_exact_probability_matches_an_enumeration_of_paths():
    arm, limit, expected = Arm(Fraction(0), STATE, (Fraction(1, 4), Fraction(1, 2))), 1.1, 0
    for path in itertools.product((0, 1), repeat=6):
        moves = itertools.pairwise((0, *path))
        chance = math.prod(arm.rises[s] if up else 1 - arm.rises[s] for s, up in moves)
        expected += chance * any(abs(x) > limit for x in np.cumsum(1 / 3 - np.array(path)))
    limits = np.full(6, limit)
    assert concentration._chance_of_leaving(arm, 1 / 3, -limits, limits) == pytest.approx(expected)


@pytest.mark.parametrize(
    "certify",
    [
        errata.radius_floor,
        errata.shared_cover_set,
        errata.too_many_plays,
        errata.episodes_in_all,
        errata.first_link,
        errata.uncovered_policy,
    ],
)
def test_a_harmless_run_is_certified_as_no_counterexample(certify):
    certificate = certify(Trial(arms=(steady(0, 1), steady(1, 0)), order=(0, 1), horizon=256))
    assert certificate is None or not certificate.valid


def test_no_certificate_rests_on_chance_or_on_a_path_off_the_event():
    assert errata.too_many_plays(replace(unlucky_optimum(2**14), held=1)) is None
    noisy_and_worse = Arm(Fraction(1), (Fraction(1, 5), Fraction(1, 4)))
    trial = unlucky_optimum(2**16)
    assert errata.too_many_plays(trial).valid
    assert not errata.too_many_plays(replace(trial, arms=(trial.arms[0], noisy_and_worse))).valid


def test_other_certificates_refuse_what_is_no_counterexample():
    assert not rounding_certificate(8, 3, 100).valid
    assert not rounding_certificate(5, 2, 100).valid
    actions, half = [Fraction(0), Fraction(3, 4)], Fraction(1, 2)
    assert not errata.uncovered_after_a_split(actions, Fraction(1, 6), 7, half).valid  # at step 4
    assert not errata.uncovered_after_a_split([Fraction(0), half], Fraction(1, 4), 7, half).valid


@pytest.mark.parametrize("power", [1, 2, 4])
def test_the_constants_of_a_power_gap_bound_its_covers_closely(power):
    family, c_z = PowerGap(power), 6
    actions = np.linspace(0, 1, 401)
    gaps, distances = family.gap(actions), np.abs(actions[:, None] - actions)
    for gamma in (1 / 4, 1 / 8):
        for members, c in (
            (gap_set(gaps, gamma), family.c_z1(c_z)),
            (near_optimal_set(gaps, gamma), family.c_z2(c_z)),
        ):
            count = len(greedy_cover(distances[np.ix_(members, members)], gamma / c_z))
            assert 0.5 < count / (c * gamma**-family.d_z) <= 1


def test_both_forms_of_a_power_gap_have_its_gains():
    mdp = PowerGap(2).mixture()
    assert mdp.gain(mdp.policy_class(1).policy((0.25,))) == pytest.approx(3 / 4 - 1 / 32)
    gains = trial_problem(power_gap_trial(PowerGap(2), 3, 4, seed=0)).gains
    assert gains == pytest.approx([3 / 4, 3 / 4 - 1 / 32, 1 / 4])


def test_the_fit_by_hand():
    # Slope 1/2 with residuals (−1, 2, −1) / 3, so its standard error is 1 / (2 √3); t = 12.706.
    fit = fit_exponent([1, 4, 16], [1, 4, 4])
    assert fit.exponent == pytest.approx(0.5)
    assert fit.high - 0.5 == pytest.approx(12.706 / math.sqrt(12), rel=1e-4)


@pytest.mark.parametrize("data", [([1, 2], [1, 2]), ([2, 2, 2], [1, 2, 3]), ([1, 2, 4], [1, 0, 2])])
def test_the_fit_refuses_what_has_no_slope(data):
    with pytest.raises(InvalidInputError, match="a fit"):
        fit_exponent(*data)


def test_first_horizon():
    assert describe_horizon(first_horizon(lambda T: 100 * T**0.5 < T)) == "T = 2^14 (about 2e+4)"
    assert describe_horizon(first_horizon(lambda T: False)).startswith("no power of two")
