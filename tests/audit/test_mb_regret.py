"""The runs, certificates and claims behind Appendix F, Lemma G.3 and Theorem 4.5."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest

from pzrl_ref import constants, model_based
from pzrl_ref.model_based import Cell, ConfidenceSet, Discretization, Knowledge, Model, Partition
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.policies.classes import Policy
from pzrl_ref.policies.covering import GridOracle
from pzrl_ref.policies.metrics import PolicySpace, SupMetric
from pzrl_ref.policies.size import covering_number
from pzrl_ref.policies.zooming_dimension import gap_set, near_optimal_set
from pzrl_ref.regret import plays_by_policy
from pzrl_ref.simulation import simulate
from pzrl_ref.spaces import Box
from pzrl_ref.zooming import Zooming
from theory_checks.checker.search import first_violation
from theory_checks.paper.exact.uniform import Analysis
from theory_checks.paper.mb_regret import approximate_diameter_exact, stopping_exact, visits_exact
from theory_checks.paper.mb_regret.episodes_exact import too_many_episodes
from theory_checks.paper.mb_regret.problem_instances import (
    BlockMDP,
    Cluster,
    Problem,
    Setting,
    in_floats,
    linear_problem,
)
from theory_checks.paper.mb_regret.run_instances import (
    Learner,
    assessment,
    corrected_agent,
    divided_agent,
    exact_agent,
    idealized_run,
)
from theory_checks.paper.mb_regret.searches import INVESTMENT, crowded, narrow_gap
from theory_checks.paper.mb_regret.stopping import CLUSTER, LONE
from theory_checks.paper.mb_regret.visits import NEGLECTED, TWO_SETS, paths
from theory_checks.paper.registry import select
from theory_checks.testing import substituted

index, n_max = model_based.index, model_based.n_max
STICKY = BlockMDP((1 / 4, 1), slope=1 / 4, stay=0.75, share=1 / 5, pull=3 / 5)


def test_the_constants_of_a_block_mdp_by_hand():
    assert STICKY.kernel(1) == pytest.approx(np.array([[0.8, 0.2], [0.05, 0.95]]))
    assert (STICKY.gain(0), STICKY.gain(1)) == pytest.approx((0.4, 0.6))
    a = STICKY.assumptions
    assert (a.L_r, a.L_p, a.alpha, a.kappa_prime) == pytest.approx((0.75, 1.5, 0.75, 0.2))
    assert INVESTMENT.mdp.assumptions.L_p == pytest.approx(1.2)


def test_sampled_paths_follow_the_kernel():
    blocks = paths(STICKY, 1, 1000, seed=0).astype(int)
    counts = np.histogram2d(blocks[:, :-1].ravel(), blocks[:, 1:].ravel(), bins=2)[0]
    assert counts / counts.sum(axis=1)[:, None] == pytest.approx(STICKY.kernel(1), abs=0.02)


@pytest.mark.parametrize("agent", [exact_agent, divided_agent, corrected_agent])
def test_lumping_changes_neither_diameter_nor_index(agent):
    """The full model has the blocks as the halves of [0, 1], and every cell of each."""
    k = agent(Setting(Problem(STICKY, (Cluster(1),), 2**40, L_phi=1, c_d=1)))
    learner, plays = Learner(STICKY, STICKY, 1, 1, k), 2**29
    lumped = learner.model(plays)
    assert [cell.level for cell in lumped.grid.cells] == [5, 6]
    blocks = np.repeat([0, 1], [16, 32])
    grid = Discretization(
        tuple(Cell(5, (j,)) for j in range(16)) + tuple(Cell(6, (j,)) for j in range(32, 64))
    )
    rows = STICKY.kernel(1)[blocks].repeat(32, axis=1) / 32
    full = Model(grid, ConfidenceSet(rows, lumped.confidence.radii[blocks], grid.row_of))
    diameter = 0.2 / 32 + 0.8 / 64
    if agent is not exact_agent:
        diameter = model_based.approximate_diameter(full, k)
    expected = index(full, lambda s: 0.75 * (s[0] > 0.5), diameter, 1, k)
    found = assessment(learner, plays, 30)
    assert (found.diameter, found.index) == pytest.approx((diameter, expected), rel=1e-3)


def evenly_spread(n):
    """Van der Corput's sequence: any 2^ℓ terms in a row visit each cell of level ℓ once."""
    return (int(f"{n:016b}"[::-1], 2) / 2**16,)


class EvenlySpread(ModelBasedEstimator):
    seen = 0

    def record(self, state, reward, next_state):
        super().record(evenly_spread(self.seen), reward, evenly_spread(self.seen))
        self.seen += 1


class Still:
    def start(self, rng):
        return (0.0,)

    def step(self, state, action, rng):
        return 0.0, state


@pytest.mark.parametrize(
    ("agent", "slope", "spacing"),
    [(exact_agent, 1, 0.3), (corrected_agent, 1, 0.3), (divided_agent, 4, 0.004)],
)
def test_the_real_agent_plays_the_idealized_run_on_evenly_spread_states(agent, slope, spacing):
    clusters = Cluster(0.7 / slope), Cluster(0), Cluster(0.35 / slope, 4, spacing)
    problem = Problem(BlockMDP((1,), slope), clusters, 2**12, L_phi=1, c_d=1 / 100)
    k = agent(Setting(problem))
    actions = [(0.7 / slope, 0, 0), (0, 0, 0)]
    actions += [(0.35 / slope, *rest) for rest in itertools.product((0, spacing), repeat=2)]
    policies = [Policy(a, lambda s, a=a: a, 1) for a in actions]
    known = Knowledge(
        Box.unit(1), lambda s, a: 1 - slope * a[0], lambda _, box: box.high[0] - box.low[0]
    )
    oracle = GridOracle(PolicySpace(policies, SupMetric([(0.0,)])), range(6))
    real = Zooming(policies, oracle, lambda policy: EvenlySpread(policy, known, k))
    simulate(Still(), real, problem.horizon, np.random.default_rng(0))
    plays, ideal = plays_by_policy(real.episodes, problem.horizon), idealized_run(problem, agent)
    assert len(real.active) == 6
    for j, members in enumerate([[0], [1], [2, 3, 4, 5]]):
        played = ideal.active[j]
        assert (played.members, played.steps) == (len(members), sum(plays[m] for m in members))
        assert played.episodes == sum(episode.policy in members for episode in real.episodes)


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


def test_the_cover_and_its_constants():
    setting = Setting(in_floats(CLUSTER))
    assert [sorted(members) for members in setting.cover()] == [[0, 1, 2]]
    actions = np.array(CLUSTER.actions, dtype=float)
    for gamma in (0.5, 0.25):
        for of, bound in (gap_set, setting.c_z1), (near_optimal_set, setting.c_z2):
            inside = actions[of(setting.gaps, gamma)]
            assert covering_number(abs(inside - inside[:, None]), gamma / setting.c_z) <= bound
    assert Setting(narrow_gap(10, 80, d_z=2)).c_z1 == 1
    assert Setting(replace(narrow_gap(10, 80, d_z=2), d_z=0)).c_z1 == 2**20
    assert (Setting(crowded(80)).c_z1, Setting(crowded(80)).c_z2) == (1, 1)


@pytest.mark.parametrize("d_z", [0, 1, 3])
def test_idealized_regret_has_the_exponent_of_the_corrected_guarantee(d_z):
    # A policy of gap γ takes γ^(−4) plays, so γ^(−d_z) of them cost γ^(−3 − d_z).
    problems = [narrow_gap(i, 400, d_z) for i in (20, 40)]
    small, large = (idealized_run(problem).suboptimality for problem in problems)
    assert math.log2(large / small) == pytest.approx(20 * (3 + d_z))


@pytest.mark.parametrize(
    ("certify", "counterexample", "changes"),
    [
        (stopping_exact.played_below_threshold, LONE, [{"horizon": 2**70}, {"c_d": F(1, 2)}]),
        (stopping_exact.two_active_in_one_set, CLUSTER, [{"horizon": 2**70}, {"L_r": 1}]),
        (visits_exact.empty_visit_event, TWO_SETS, [{"horizon": 32}]),
        (visits_exact.unvisited_cell, NEGLECTED.problem, [{"horizon": 2**20}, {"horizon": 2**34}]),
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


def test_only_the_divided_diameter_is_lost_in_the_cluster():
    lost = idealized_run(crowded(400), divided_agent)
    assert lost.suboptimality == pytest.approx(2.0**400)
    for agent in exact_agent, corrected_agent:
        assert idealized_run(crowded(400), agent).active[0].members == 1


def doubled_bonus(model, reward, diameter, L_phi, k):
    return index(model, reward, 2 * diameter, L_phi, k)


def blind_to_reward(model, reward, diameter, L_phi, k):
    return index(model, lambda state: 0.0, diameter, L_phi, k)


def steep_n_max(cell, *arguments):
    return n_max(cell, *arguments) / cell.diameter**3


@pytest.mark.parametrize(
    ("claim_id", "original", "faulty"),
    [
        ("F.1.1.corrected", index, doubled_bonus),
        ("F.1.2.corrected", index, blind_to_reward),
        ("F.3.corrected", constants.c_v, lambda *arguments: 0.1),
        ("F.4", n_max, steep_n_max),
        ("G.3.corrected", n_max, lambda cell, *arguments: n_max(cell, *arguments) / 2**40),
        ("4.5", model_based.radius, lambda *arguments: 2.0),
        ("corrected-mb", model_based.radius, lambda *arguments: 2.0),
        ("regret-sum-mb.3.corrected", constants.gap_levels, lambda T, d_eff: T.bit_length()),
    ],
)
def test_a_planted_fault_is_caught(claim_id, original, faulty):
    [claim] = select([claim_id])
    with substituted({original: faulty}):
        assert first_violation(claim.searches[0], 1, 0, shrink=False)
