"""The runs, certificates and claims behind Appendix F, Lemma G.3 and Theorem 4.5."""

import math
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pzrl_ref import constants, model_based, zooming
from pzrl_ref.model_based import Knowledge, Partition, kernel, model
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.policies.classes import Policy
from pzrl_ref.spaces import Box
from theory_checks.checker.search import first_violation
from theory_checks.paper.exact.uniform import Analysis, linear_problem
from theory_checks.paper.mb_regret import approximate_diameter_exact, stopping_exact, visits_exact
from theory_checks.paper.mb_regret.bound import regret_bound
from theory_checks.paper.mb_regret.episodes_exact import too_many_episodes
from theory_checks.paper.mb_regret.even_instances import EvenPath
from theory_checks.paper.mb_regret.stopping import CLUSTER, LONE
from theory_checks.paper.mb_regret.visits import NEGLECTED, TWO_SETS
from theory_checks.paper.registry import select
from theory_checks.testing import substituted


def evenly_spread(n):
    """Van der Corput's sequence: any 2^ℓ terms in a row visit each cell of level ℓ once."""
    return (int(f"{n:016b}"[::-1], 2) / 2**16,)


@pytest.mark.parametrize("form", ["exact", "lower-bound"])
def test_an_even_path_is_what_the_real_estimator_makes_of_evenly_spread_states(form):
    path = EvenPath(replace(linear_problem([F(2, 5)], 12), c_d=F(1, 100)), form=form)
    known = Knowledge(Box.unit(1), lambda s, a: -0.4, lambda _, box: box.high[0] - box.low[0])
    real = ModelBasedEstimator(Policy((0.4,), lambda s: 0.4, 0), known, path.k)
    assert path.arrivals[:4] == [0, 1, 13, 205]  # N_max is 0.85, 6.8 and 54.4
    for n in range(1, 257):
        real.record(evenly_spread(n), 0.0, evenly_spread(n))
        if n in (8, 13, 128, 205):
            found, expected = path.assess(n), real.assess(n, 0)
            assert found.diameter == pytest.approx(expected.diameter)
            assert found.index == pytest.approx(expected.index)
    # The index is J* − 2/5 + 2 diam, or just over J* − 2/5 + diam with the divided diameter.
    assert path.plays == (256 if form == "exact" else 16)


def test_only_the_divided_diameter_is_lost_in_the_cluster():
    path = EvenPath(linear_problem([F(1)], 400, 16), L_phi=1, form="lower-bound")
    assert path.suboptimality(2**1024, 1 / 1024) == 2.0**400
    for form in "exact", "undivided":
        assert replace(path, form=form).suboptimality(2**1024, 1 / 1024) < 2**40


def test_cells_of_a_real_partition_split_when_the_certificates_say():
    problem = replace(linear_problem([], 15, delta=F(1, 2)), c_d=F(1))
    analysis, partition = Analysis(problem), Partition(1, 1, problem.horizon, 0.5)
    early, late = int(analysis.earliest_split(2)), int(analysis.latest_split(2))
    levels = []
    for states in np.split(np.random.default_rng(0).random(late), [early]):
        for state in states.tolist():
            partition.record((state,), (state,))
        levels.append({node.cell.level for node in partition.active()})
    assert levels == [{2}, {3}]


@pytest.mark.parametrize(
    ("certify", "counterexample", "changes"),
    [
        (stopping_exact.played_below_threshold, LONE, [{"horizon": 2**70}, {"c_d": F(1, 2)}]),
        (stopping_exact.two_active_in_one_set, CLUSTER, [{"horizon": 2**70}, {"L_r": 1}]),
        (visits_exact.empty_visit_event, TWO_SETS, [{"horizon": 32}]),
        (visits_exact.unvisited_cell, NEGLECTED, [{"horizon": 2**20}, {"horizon": 2**34}]),
    ],
)
def test_a_certificate_is_valid_only_on_a_counterexample(certify, counterexample, changes):
    assert certify(counterexample).valid
    others = [replace(counterexample, **change) for change in changes]
    for problem in [*others, linear_problem([F(3, 4)], 80), linear_problem([], 80)]:
        certificate = certify(problem)
        assert certificate is None or not certificate.valid


def test_a_large_kappa_does_as_well_as_a_steep_reward():
    problem = replace(linear_problem([F(1)], 46, delta=F(1, 1000)), kappa=150, c_d=F(1))
    assert stopping_exact.played_below_threshold(problem).valid


def test_a_lone_policy_is_no_counterexample_to_the_second_part_of_f1():
    assert not stopping_exact.two_active_in_one_set(LONE).valid


def test_the_count_of_episodes_fails_only_at_a_long_horizon():
    assert (too_many_episodes(672).valid, too_many_episodes(600).valid) == (True, False)


def test_the_cluster_must_be_one_set_that_the_balls_do_not_cover(monkeypatch):
    certify = approximate_diameter_exact.almost_linear_regret
    assert (certify(200).valid, certify(400).valid) == (False, True)
    for fineness in 512, 2048:
        monkeypatch.setattr(approximate_diameter_exact, "FINENESS", fineness)
        assert not certify(400).valid


def test_the_bound_by_hand():
    """B = 2, L = log 32, A = 130 L and e = 4. C_η = 3 and m̄ = 5, so C_V = 25 + 72 + 8."""
    a = constants.Assumptions(L_r=1, L_p=0, C=1, alpha=0.5, C_p=0, kappa_prime=1, d_S=1)
    L, c_z, M = math.log(32), 2 * (3 * 105 / 2 + 2 + 1), (16 * 2 + 1) * 8
    fluctuation = 2 * (math.sqrt(8 * math.log(6)) + (1 + 3 * L * M) / 2)
    assert regret_bound(a, 0, 1, 1, 16, 0.5, 0, 0, 2) == pytest.approx(8 + fluctuation)
    expected = (32 * 130 * L * c_z**4 + 1) * 8 + fluctuation
    assert regret_bound(a, 0, 1, 1, 16, 0.5, 0, 1, 1) == pytest.approx(expected, rel=1e-12)


@given(
    st.integers(12, 10**30),
    st.floats(0.001, 0.999),
    st.floats(0, 8),
    st.floats(0, 1000),
    st.sampled_from([0, 1, 1e6]),
    st.sampled_from([1, 1e6]),
)
def test_pzrl_mb_has_no_better_bound_than_pzrl_mf(T, delta, d_z, L_J, c_z1, c_z2):
    """On the constants that favour PZRL-MB most, against the bound of corrected-mf."""
    a = constants.Assumptions(L_r=0, L_p=0, C=1, alpha=0.01, C_p=0, kappa_prime=1, d_S=1)
    B, levels = 1 / 0.99, math.ceil(math.log2(T) / (d_z + 2))
    plays = (2 * B * (2 + L_J)) ** 2 * math.log(8 * T / delta)
    sizes = [2 ** (i * d_z) for i in range(1, levels + 1)]
    active = c_z1 * sum(sizes) + c_z2 * sizes[-1] + T ** (d_z / (d_z + 2)) / plays
    episodes = (1 + math.ceil(math.log2(T))) * active
    gaps = c_z1 * plays * sum(2**i * n for i, n in enumerate(sizes, 1)) + T / 2**levels
    model_free = gaps + B * (math.sqrt(T / 2 * math.log(2 / delta)) + (1 + episodes) / 2)
    assert model_free < regret_bound(a, 0, L_J, 0.5, T, delta, d_z, c_z1, c_z2)


@pytest.mark.parametrize(
    ("claim_id", "original", "faulty"),
    [
        ("4.5", zooming.choose, lambda f, indices: len(indices) - 1),
        ("sharper-mb", model_based.optimistic_reward, lambda f, *given: f(*given) / 2),
        ("corrected-mb", model.optimistic_diameter, lambda f, *given: max(f(*given), 0.3)),
        ("corrected-mb", model.optimistic_diameter, lambda f, *given: 0.9 * f(*given)),
        ("F.1.2.corrected", model_based.exact_diameter, lambda f, *given: 1.1 * f(*given)),
        ("G.3.corrected", model_based.n_max, lambda f, *given: f(*given) / 2),
        ("F.4", model_based.n_max, lambda f, cell, *given: f(cell, *given) / cell.diameter**3),
        ("D.2.corrected", kernel.kernel_row, lambda f, s, level, finest: f(s, 0, finest)),
    ],
)
def test_a_planted_fault_is_caught(claim_id, original, faulty):
    [claim] = select([claim_id])
    with substituted({original: lambda *given: faulty(original, *given)}):
        assert any(first_violation(search, 1, 0, shrink=False) for search in claim.searches)
