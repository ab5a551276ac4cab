"""The machinery behind the claims on PZRL-MF. The faults that they notice are their controls."""

import itertools
import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import chisquare

from pzrl_ref import constants, model_free
from pzrl_ref.policies.size import greedy_cover
from pzrl_ref.policies.zooming_dimension import gap_set, near_optimal_set
from pzrl_ref.regret import regret
from theory_checks.checker.claim import Sides
from theory_checks.checker.probability import fewest_runs, sampled_bound
from theory_checks.paper.exact.regret_sum import rounding_certificate
from theory_checks.paper.model_free import (
    covering_exact,
    episodes_exact,
    index_exact,
    plays_exact,
    regret_sum_exact,
)
from theory_checks.paper.model_free.bounds import ZoomingConstants, regret_bound
from theory_checks.paper.model_free.concentration import chance_of_straying
from theory_checks.paper.model_free.concentration_instances import (
    TUG_OF_WAR,
    chance_of_leaving,
    lone_chain,
)
from theory_checks.paper.model_free.episodes import ladder
from theory_checks.paper.model_free.good_events import (
    Deviations,
    cover_sets,
    deviation_share,
    on_wider_event,
)
from theory_checks.paper.model_free.plays import plays_by_gap
from theory_checks.paper.model_free.problem import trial_problem
from theory_checks.paper.model_free.replay_exact import Inputs, replay
from theory_checks.paper.model_free.runs import drawn_visits, leap, play
from theory_checks.paper.model_free.trial_exact import FAIR_COIN, Arm, Path
from theory_checks.paper.model_free.trial_instances import (
    STAIRS,
    STATE,
    in_order,
    steady,
    terraces,
    unlucky_optimum,
)
from theory_checks.paper.registry import select
from theory_checks.testing import substituted


def paths(rises, state, length):
    """Each path of so many moves from this state, with its probability."""
    for path in itertools.product((0, 1), repeat=length):
        moves = itertools.pairwise((state, *path))
        yield path, math.prod(rises[s] if up else 1 - rises[s] for s, up in moves)


@pytest.mark.parametrize("factor", [0.99, 2])
def test_statements_about_the_diameter_follow_a_users_version_of_it(factor):
    ids = ["mf-optimism.corrected", "mf-index-bound.corrected", "E.2", "mf-radius-floor.corrected"]
    ours = model_free.diameter
    with substituted({ours: lambda *counts: factor * ours(*counts)}):
        searches = [claim.searches[0] for claim in select(ids)]
        found = [search.measure(example) for search in searches for example in search.examples]
    assert all(sides.holds for sides in found if sides)
    assert sum(map(bool, found)) >= 12


def test_stepping_leaping_and_the_exact_replay_agree():
    trial = ladder(3, 2, 12)
    stepped, leapt, exact = play(trial), leap(trial), replay(trial)
    assert [(e.t, e.policy) for e in leapt.episodes] == [(e.t, e.policy) for e in stepped.episodes]
    assert leapt.totals == pytest.approx(stepped.totals)
    assert (exact.active, exact.plays) == (stepped.active, stepped.plays)
    assert leapt.regret == pytest.approx(regret(stepped.rewards, stepped.problem.gains.max()))
    assert replay(unlucky_optimum(5000)).plays == leap(unlucky_optimum(5000)).plays


def test_the_replay_is_also_the_run_with_an_update_at_every_step():
    # The first ball lets go of the arm at −1/2 before the one at 7/16, against the oracle's order.
    half = Fraction(1, 2)
    trial = in_order([steady(0, half), steady(Fraction(7, 16), 1), steady(-half, 0)], 600)
    exact, every_step = replay(trial), play(trial, every_step=True)
    assert exact.active == every_step.active == (0, 2, 1) != play(trial).active
    assert exact.plays == every_step.plays


@pytest.mark.parametrize(("rises", "state"), [((0.1, 0.7), 0), ((0.1, 0.7), 1), ((0.5, 0.5), 0)])
def test_an_episode_drawn_at_once_has_the_law_of_its_steps(rises, state):
    law, rng = Counter(), np.random.default_rng(0)
    for path, chance in paths(rises, state, 5):
        law[state + sum(path[:-1]), path[-1]] += chance
    drawn = Counter(drawn_visits(rises, state, 5, rng) for _ in range(30_000))
    assert set(drawn) == set(law)
    assert chisquare([drawn[x] for x in law], [30_000 * p for p in law.values()]).pvalue > 0.001


def test_a_misleading_path_keeps_to_the_edge_of_the_wider_event():
    run = leap(replace(terraces({Fraction(1, 64): 1}, 2**30), path=Path.MISLEADING))
    assert on_wider_event(run)
    for seen in {each.policy: each for each in run.estimates}.values():
        assert deviation_share(seen, run.problem) > 0.999
        flattered = seen.total_reward / seen.plays > run.problem.gains[seen.policy]
        assert flattered == (seen.policy == 0)
    assert not on_wider_event(leap(unlucky_optimum(4096)))


def test_deviations_start_at_step_one_and_count_episodes():
    # Every step is an episode, earns nothing, and plays a policy of gain 1.
    seen = Deviations.of(play(TUG_OF_WAR), frozenset([0, 1, 5]))
    assert (seen.plays, seen.episodes, seen.means.tolist()) == ([1, 2], [2, 3], [1, 1])


def test_a_gap_whose_square_underflows_has_no_bound_on_its_plays():
    sides = plays_by_gap(
        leap(in_order([steady(0, 0), steady(Fraction(1, 8), Fraction(1, 10**170))], 64))
    )
    assert (sides.left, sides.right) == (64, math.inf)


def test_cover_sets_are_a_smallest_cover_by_balls():
    # L_J = 1, so balls in the level (1/2, 1] have the radius 1/12.
    positions = [1, Fraction(16, 15), Fraction(17, 15), 2]
    problem = trial_problem(in_order([steady(0, 1), *(steady(x, 0) for x in positions)], 16))
    assert sorted(map(sorted, cover_sets(problem))) == [[1, 2, 3], [4]]


def test_zooming_constants_of_a_ladder():
    # One policy a level; Φ_(≤γ) needs a set for each of its two worst, and one for the rest.
    assert ZoomingConstants.of(trial_problem(ladder(8, 8, 4))) == ZoomingConstants(0, 1, 3)


@pytest.mark.parametrize("d_z", [Fraction(1, 2), Fraction(2)])
def test_zooming_constants_bound_the_covers_at_every_scale(d_z):
    problem = trial_problem(replace(STAIRS, d_z=d_z))
    z = ZoomingConstants.of(problem)
    for gap_class, constant in ((gap_set, z.c_z1), (near_optimal_set, z.c_z2)):
        needed = []
        for gamma in np.geomspace(2.0**-19, 1, 200):
            members = gap_class(problem.gaps, gamma)
            cover = greedy_cover(problem.distances[np.ix_(members, members)], gamma / problem.c_z)
            needed.append(len(cover) * gamma**z.d_z)
        assert max(needed) <= constant <= 1.2 * 2**z.d_z * max(needed)


def test_on_the_interval_c_z_includes_C_ub():
    # m* = 2 and m̄ = 1, so C_V = 3 + 600/11 + 200/33 and C_ub = 3 C_V / 2 + 16 = 2451/22.
    trial = replace(ladder(3, 8, 8), on_interval=True)
    assert Inputs.of(trial).c_z == 2 * (Fraction(2451, 22) + 8)
    assert trial_problem(trial).c_z == pytest.approx(2627 / 11)


def test_the_regret_bound_by_hand():
    # c_d log(T/δ) = 1, so 2^(c_k) = (2 · 2 · 3)² = 144; I = 2; K = 7 (3 · 6 + 5 · 4 + 4/144).
    k = model_free.ModelFreeConstants(
        C=1, alpha=0.5, c_d=1 / math.log(128), L_J=1, horizon=64, delta=0.5
    )
    expected = 3 * 144 * (4 + 16) + 16 + 2 * math.sqrt(32 * math.log(4)) + 1 + 7 * (38 + 1 / 36)
    assert regret_bound(ZoomingConstants(1, 3, 5), k) == pytest.approx(expected)


def test_the_corrected_constant_is_below_the_papers_least():
    for T, delta, d_z in itertools.product((1, 100, 10**12), (0.9, 1e-6), (0, 1, 50)):
        assert constants.c_d_f_corrected(T, delta) < constants.c_d_f(4, d_z, T, delta)


def test_the_exact_probability_matches_an_enumeration_of_paths():
    arm, limit = Arm(Fraction(0), STATE, (Fraction(1, 4), Fraction(1, 2))), 1.1
    expected = sum(
        chance * any(abs(x) > limit for x in np.cumsum(1 / 3 - np.array(path)))
        for path, chance in paths(arm.rises, 0, 6)
    )
    limits = np.full(6, limit)
    assert chance_of_leaving(arm, 1 / 3, -limits, limits) == pytest.approx(expected)


def test_the_wider_event_counts_the_first_step():
    # With the radius 0.4 only a mean of 0 is outside, or of 1, which s_0 = 0 rules out by N = 9.
    with substituted({model_free.diameter: lambda *_: 0.4}):
        sides = chance_of_straying(lone_chain(FAIR_COIN, 9, Fraction(1, 2)), wider=True)
    assert sides.left == pytest.approx(1 / 2)


def test_a_sampled_bound_is_decided_by_as_many_failures_as_it_takes():
    # At the level 10^−7: 3δ for one failure in three runs, 3δ² for two, and δ³ for three.
    runs = [Sides(2, 4), Sides(5, 4), Sides(3, 4)]
    assert [sampled_bound(runs, delta).left for delta in (1e-8, 1e-4, 1e-3)] == [5, 3, 2]
    assert sampled_bound(runs, 0.01) is None
    assert [fewest_runs(delta) for delta in (1e-8, 1e-4, 1e-3, 0.5)] == [1, 2, 3, 24]


@pytest.mark.parametrize(
    "certify",
    [
        index_exact.index_below_gain,
        index_exact.index_above_bound,
        plays_exact.radius_floor,
        plays_exact.shared_cover_set,
        plays_exact.too_many_plays,
        episodes_exact.episodes_in_all,
        regret_sum_exact.first_link,
        covering_exact.uncovered_policy,
    ],
)
def test_a_harmless_run_is_certified_as_no_counterexample(certify):
    certificate = certify(in_order([steady(0, 1), steady(1, 0)], 256))
    assert certificate is None or not certificate.valid


def test_no_certificate_rests_on_chance_or_on_a_path_off_the_event():
    trial, too_many_plays = unlucky_optimum(2**16), plays_exact.too_many_plays
    assert too_many_plays(trial).valid
    assert too_many_plays(trial).instance["path"] == "the state is 0 at every step"
    assert too_many_plays(replace(trial, path=Path.DRAWN)) is None
    noisy_and_worse = Arm(Fraction(1), (Fraction(1, 5), Fraction(1, 4)))
    assert not too_many_plays(replace(trial, arms=(trial.arms[0], noisy_and_worse))).valid


def test_other_certificates_refuse_what_is_no_counterexample():
    assert not rounding_certificate(8, 3, 100).valid
    assert not rounding_certificate(5, 2, 100).valid
