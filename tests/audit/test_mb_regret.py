"""The runs, certificates and claims behind Appendix F, Lemma G.3, 4.5, 4.8 and RiverSwim."""

from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest

from pzrl_ref import constants, model_based
from pzrl_ref.mdp.riverswim import RiverSwim
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.policies.covering import GridOracle
from pzrl_ref.policies.size import covering_number
from pzrl_ref.policies.zooming_dimension import gap_set, near_optimal_set
from pzrl_ref.simulation import simulate
from pzrl_ref.zooming import Zooming
from theory_checks.checker.search import first_violation
from theory_checks.paper.exact.uniform import Analysis
from theory_checks.paper.mb_regret import counts_exact as long_runs
from theory_checks.paper.mb_regret import visits_exact as visits
from theory_checks.paper.mb_regret.counts import HALVING
from theory_checks.paper.mb_regret.events import in_visit_event
from theory_checks.paper.mb_regret.problem_instances import Setting, halving_problem, linear_problem
from theory_checks.paper.mb_regret.run_instances import idealized_run, real_run, split_times
from theory_checks.paper.mb_regret.stopping import CLUSTER, LONE
from theory_checks.paper.mb_regret.visits import NEGLECTED, TWO_SETS
from theory_checks.paper.parameterized.dimension import SAWTOOTH
from theory_checks.paper.parameterized.dimension_instances import first_action_mdp
from theory_checks.paper.registry import select
from theory_checks.paper.section_5 import riverswim_exact as riverswim
from theory_checks.testing import check, substituted

index, n_max, reward = model_based.index, model_based.n_max, RiverSwim.reward


class EvenlySpread(ModelBasedEstimator):
    """Sees van der Corput's sequence: any 2^ℓ terms in a row visit each cell of level ℓ once."""

    seen = 0

    def record(self, state, reward, next_state):
        point = (int(f"{self.seen:016b}"[::-1], 2) / 2**16,)
        self.seen += 1
        super().record(point, reward, point)


@pytest.mark.parametrize("kappa", [1, 3])
def test_the_agent_plays_the_idealized_run_when_its_states_are_evenly_spread(kappa):
    problem = replace(linear_problem([F(7, 10), F(3, 10)], 13, kappa=kappa), c_d=F(1, 50))
    setting = Setting(problem)
    agent = Zooming(
        setting.space.policies,
        GridOracle(setting.space, range(3)),
        lambda policy: EvenlySpread(policy, setting.known, setting.k),
    )
    simulate(setting, agent, problem.horizon, np.random.default_rng(0))
    ideal = idealized_run(problem)
    assert len(ideal.active) == 3
    assert [member.position for member in agent.active] == ideal.active
    for real, expected in zip(agent.episodes, ideal.episodes, strict=True):
        assert real == replace(expected, index=pytest.approx(expected.index))


def test_cells_of_a_real_run_split_when_the_certificates_say():
    problem = linear_problem([], 15, delta=F(1, 2))
    run, analysis = real_run(problem, 0), Analysis(problem)
    early, late = int(analysis.earliest_split(2)), int(analysis.latest_split(2))
    assert early < split_times(run.setting)[2] < late
    assert (run.diameter(0, early), run.diameter(0, late)) == (1 / 4, 1 / 8)


def test_good_events_hold_on_a_real_run_and_fail_on_a_stuck_one():
    run = real_run(TWO_SETS, 0)
    stuck = replace(run, states=run.states / 100)
    assert (run.in_model_event(), in_visit_event(run)) == (True, True)
    assert not in_visit_event(stuck)
    longer = real_run(linear_problem([], 12), 0)
    assert not replace(longer, states=longer.states / 100).in_model_event()


def test_cover_and_its_constants():
    assert [sorted(members) for members in Setting(CLUSTER).cover()] == [[0, 1, 2]]
    assert [sorted(members) for members in Setting(CLUSTER).cover(2)] == [[0], [1], [2]]
    for setting in Setting(CLUSTER), Setting(halving_problem(12, 40)):
        actions = np.array(setting.problem.actions, dtype=float)
        for gamma in (1, 0.5, 0.35, 0.1):
            for of, bound in (gap_set, setting.c_z1), (near_optimal_set, setting.c_z2):
                inside = actions[of(setting.gaps, gamma)]
                assert covering_number(abs(inside - inside[:, None]), gamma / setting.c_z) <= bound


def test_the_sawtooth_mdp_has_the_gain_of_its_certificate():
    mdp = first_action_mdp()
    assert mdp.gain(mdp.policy_class().policy((0.3, 0.9))) == pytest.approx(1 / 2 - 0.09 / 18)


@pytest.mark.parametrize(
    ("certify", "counterexample", "changes"),
    [
        (long_runs.played_below_threshold, LONE, [{"horizon": 2**70}, {"c_d": F(1, 2)}]),
        (long_runs.two_active_in_one_set, CLUSTER, [{"horizon": 2**70}, {"L_r": 1}]),
        (long_runs.too_many_episodes, HALVING, [{"kappa": 1}, {"horizon": 2**400}]),
        (visits.empty_visit_event, TWO_SETS, [{"horizon": 32}]),
        (visits.unvisited_cell, NEGLECTED.problem, [{"horizon": 2**20}, {"horizon": 2**30}]),
    ],
)
def test_a_certificate_is_valid_only_on_a_counterexample(certify, counterexample, changes):
    assert certify(counterexample).valid
    others = [replace(counterexample, **change) for change in changes]
    for problem in [*others, linear_problem([F(3, 4)], 80), linear_problem([], 80)]:
        certificate = certify(problem)
        assert certificate is None or not certificate.valid


def test_a_large_kappa_does_as_well_as_a_steep_reward():
    problem = linear_problem([F(1)], 46, kappa=150, delta=F(1, 1000))
    assert long_runs.played_below_threshold(problem).valid


def test_a_lone_policy_or_a_smooth_class_is_no_counterexample():
    assert not long_runs.two_active_in_one_set(LONE).valid
    [search] = select(["4.8"])[0].searches
    assert search.certify(replace(SAWTOOTH, family="constant")) is None


def test_the_riverswim_proof_fails_for_much_louder_noise(monkeypatch):
    monkeypatch.setattr(riverswim, "MAX_VARIANCE", 27)
    assert not riverswim.optimality_proof().valid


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
        ("4.5", index, blind_to_reward),
        ("regret-sum-mb.1", index, blind_to_reward),
        ("regret-sum-mb.3.corrected", constants.gap_levels, lambda T, d_eff: T.bit_length()),
        ("riverswim-optimum", reward, lambda river, state, action: reward(river, state, -action)),
    ],
)
def test_a_planted_fault_is_caught(claim_id, original, faulty):
    [claim] = select([claim_id])
    with substituted({original: faulty}):
        assert first_violation(claim.searches[0], 1, 0, shrink=False)


def test_the_sawtooth_is_no_counterexample_to_a_cover_that_ignores_its_scale():
    with pytest.raises(AssertionError, match=r"4\.8.* is inconclusive"):
        check("4.8", using={covering_number: lambda distances, eps: len(distances)})
