"""The audit of a user's MDP."""

from pathlib import Path

import numpy as np
import pytest

from pzrl_ref import constants, markov
from pzrl_ref.mdp.finite import FiniteMDP
from theory_checks.formats import read_mdp
from theory_checks.own_model import model_free_cases as user_mdp_model_free
from theory_checks.own_model import policy_class as user_mdp_class
from theory_checks.own_model.audit import audit_mdp
from theory_checks.own_model.policy_class import policy_limit
from theory_checks.paper.registry import select
from theory_checks.testing import substituted

SAMPLES = Path(__file__).parents[1] / "formats" / "samples"
LAZY = [[[0.75, 0.25]], [[0.25, 0.75]]]


@pytest.fixture(autouse=True)
def short_runs(monkeypatch):
    monkeypatch.setattr(user_mdp_model_free, "RUN_HORIZON", 512)


def entries(mdp, *ids):
    return {entry.id: entry for entry in audit_mdp(mdp, select(ids)).entries}


def test_the_machine_gets_constants_and_sides_or_a_reason_for_every_claim(pzrl):
    outcome = pzrl("audit", "--mdp", SAMPLES / "machine.json", "--json")
    report = outcome.json
    assert (outcome.status, report["disagrees"], report["obstacle"]) == (0, False, None)
    assert (report["policies"]["count"], report["policies"]["enumerated"]) == (8, True)
    # Running the good machine against running the broken one: 1 − 0.1, and 0.65 + 0.15 + 0.8.
    assert (report["constants"]["L_r"], report["constants"]["L_p"]) == pytest.approx((0.9, 1.6))
    claims = {entry["id"]: entry for entry in report["claims"]}
    assert list(claims) == [claim.id for claim in select()]
    assert all(entry["worst"] or entry["reason"] for entry in claims.values())
    assert "no test on a user's model" in claims["gain-formula"]["reason"]
    widest = claims["4.1.i"]["worst"]
    assert widest["left"] == pytest.approx(370 / 487 - 1 / 3)
    assert widest["policies"] == [["run", "run", "run"], ["run", "repair", "repair"]]
    assert claims["bias-formula"]["verdict"] == "refuted"
    assert claims["mf-optimism"]["correction"]["verdict"] == "supported"
    assert "density" in claims["A.4"]["reason"]


@pytest.mark.parametrize(
    ("name", "broken", "words"),
    [
        ("periodic", True, "period 2"),
        ("two-classes", True, "{0} and {2}"),
        ("stiff", False, "out of reach"),
    ],
)
def test_without_ergodicity_its_claims_are_inconclusive_with_the_witness(name, broken, words):
    audit = audit_mdp(read_mdp(SAMPLES / f"{name}.json").mdp, select())
    found = {entry.id: entry for entry in audit.entries}
    assert (audit.obstacle.broken, audit.constants.C, audit.disagrees) == (broken, None, False)
    for claim_id in ("4.1.i", "B.4", "B.4.corrected", "mf-optimism", "D.1"):
        assert found[claim_id].verdict == "inconclusive"
        assert words in found[claim_id].reason
    assert found["I.6"].verdict == "supported"


def test_the_witness_is_the_policy_at_fault():
    P = [[[0.5, 0.5], [0, 1]], [[1, 0], [1, 0]]]
    audit = audit_mdp(FiniteMDP(P, np.eye(2), actions=["wait", "go"]), select(["B.4"]))
    assert audit.obstacle.policy == ("go", "wait")


def test_an_erratum_is_certified_in_the_users_units_and_is_no_disagreement():
    found = entries(FiniteMDP(LAZY, [[-10], [30]]), "B.4")
    erratum, correction = found["B.4"], found["B.4.corrected"]
    case = erratum.worst
    assert (case.left, case.right, case.slack) == pytest.approx((80, 40, -40))
    assert (erratum.verdict, erratum.disagrees) == ("refuted", False)
    assert erratum.counterexample.valid
    assert (correction.verdict, correction.tightness) == ("supported", pytest.approx(1))


def test_a_change_of_units_moves_gains_and_gaps_and_nothing_else():
    mdp = read_mdp(SAMPLES / "machine.json").mdp
    ids = ("mf-optimism", "4.1.i", "B.2")
    unit, moved = entries(mdp, *ids), entries(FiniteMDP(mdp.P, 100 * mdp.R - 7), *ids)
    assert moved["mf-optimism.corrected"].worst.right == pytest.approx(
        100 * unit["mf-optimism.corrected"].worst.right - 7
    )
    assert moved["4.1.i"].worst.right == pytest.approx(100 * unit["4.1.i"].worst.right)
    assert moved["B.2"].worst.right == pytest.approx(unit["B.2"].worst.right)


def test_a_violation_in_floating_point_alone_refutes_nothing():
    states = 20
    mdp = FiniteMDP(np.full((states, 1, states), 1 / states), np.linspace(0, 1, states)[:, None])
    entry = entries(mdp, "bias-formula")["bias-formula"]
    assert (entry.verdict, entry.worst.holds, entry.disagrees) == ("inconclusive", False, False)
    assert "no exact certificate" in entry.reason


def test_a_supported_claim_that_is_violated_is_a_disagreement(pzrl):
    with substituted({constants.L_J: lambda *constants: 0.01}):
        outcome = pzrl("audit", "4.1", "--mdp", SAMPLES / "machine.json")
    assert outcome.status == 1
    assert "Disagreement: this model violates 4.1.i" in outcome.out


def test_many_policies_are_sampled_by_the_seed_and_the_output_says_so(monkeypatch):
    monkeypatch.setattr(user_mdp_class, "QUICK_POLICIES", 4)
    rng = np.random.default_rng(0)
    mdp = FiniteMDP(rng.dirichlet(np.ones(6), size=(6, 2)), rng.random((6, 2)))
    first, again, other = (audit_mdp(mdp, select(["I.6"]), seed=seed) for seed in (1, 1, 2))
    assert (first.policies.enumerated, first.policies.count) == (False, 4)
    assert "only this sample" in first.policies.note
    assert first == again != other


def test_the_number_of_policies_falls_with_the_states_and_rises_with_the_budget():
    assert [policy_limit(states, 1) for states in (3, 100, 1000)] == [256, 40, 2]
    assert [policy_limit(states, 20) for states in (3, 100, 1000)] == [1024, 800, 40]


@pytest.mark.parametrize(
    "mdp",
    [
        FiniteMDP([[[1], [1]]], [[0, 5]]),
        FiniteMDP(LAZY, [[3], [3]]),
        FiniteMDP([[[1 - 1e-7, 1e-7]], [[3e-7, 1 - 3e-7]]], [[0], [1]]),
        FiniteMDP([[[0, 1], [0, 0]], [[0, 1], [0.5, 0.5]]], np.eye(2), available=[[1, 0], [1, 1]]),
        FiniteMDP(np.repeat(LAZY, 2, axis=1), [[0, 0.3], [1, 0.1]], action_coordinates=[0, 1e-9]),
    ],
    ids=["one state", "constant reward", "slow", "transient and unavailable", "huge L_J"],
)
def test_an_odd_model_gives_no_disagreement(mdp):
    audit = audit_mdp(mdp, select())
    assert audit.obstacle is None
    assert not audit.disagrees


def test_tiny_rewards_are_audited_as_large_ones_are(pzrl):
    outcome = pzrl("audit", "--mdp", SAMPLES / "tiny-rewards-audit-crash.json", "--json")
    assert (outcome.status, outcome.json["optimal_gain"] * 1e170) == (0, pytest.approx(5 / 7))
    claims = {entry["id"]: entry for entry in outcome.json["claims"]}
    # The policies' gains run from 1/6 to 5/7.
    assert claims["4.1.i"]["worst"]["left"] * 1e170 >= 1 / 2 - 1 / 6
    assert not claims["bias-formula"]["worst"]["holds"]


@pytest.mark.parametrize(
    "mdp",
    [
        FiniteMDP([[[0, 1]] * 2] * 2, [[1, 1], [0, 5e-324]]),
        FiniteMDP(np.repeat(LAZY, 2, axis=1), [[1e100, -1e100], [0, 1]]),
        FiniteMDP(np.repeat(LAZY, 2, axis=1), np.eye(2), action_coordinates=[0, 1e-300]),
    ],
    ids=["tiny gap", "huge rewards", "constants that overflow"],
)
def test_the_edges_of_floating_point_end_in_verdicts(mdp):
    audit = audit_mdp(mdp, select())
    assert not audit.disagrees
    assert all(entry.worst or entry.reason for entry in audit.entries)


def test_what_rescaling_loses_is_bounded_and_shown(pzrl, tmp_path):
    # State 2 is transient, so the gain is 0.4; beside the penalty it is lost in [0, 1].
    path = tmp_path / "model.json"
    path.write_text('{"P": [[0.5, 0.5, 0], [0.5, 0.5, 0], [1, 0, 0]], "R": [0.1, 0.7, -1e20]}')
    report = pzrl("audit", "mf-optimism", "--mdp", path, "--json").json
    worst = report["claims"][0]["correction"]["worst"]
    assert report["optimal_gain"] == pytest.approx(0.4, rel=1e-15)
    assert 0.1 < abs(worst["left"] - 0.4) <= worst["error"] == report["errors"]["gain"]
    assert "0 ± " in pzrl("audit", "mf-optimism", "--mdp", path).out


def test_a_faulty_gain_shows_in_the_errors():
    mdp, gain = FiniteMDP(LAZY, [[0], [1]]), markov.gain
    assert audit_mdp(mdp, []).errors.gain < 3e-15  # 48 roundings of 1/2, for the file
    with substituted({gain: lambda P, r: 0.501}):
        assert audit_mdp(mdp, []).errors.gain == pytest.approx(0.001)


def test_a_chain_without_rewards_meets_only_the_claims_that_need_none():
    audit = audit_mdp(read_mdp(SAMPLES / "chain-matrix.csv").mdp, select(["B.2", "B.4", "D.1"]))
    found = {entry.id: entry for entry in audit.entries}
    assert (audit.constants.L_r, audit.constants.L_J, audit.optimal_gain) == (None,) * 3
    assert found["B.2"].verdict == "supported"
    assert (
        found["B.4"].reason == found["D.1"].reason == "It is about rewards, and the model has none."
    )


def test_names_stay_text_in_the_terminal(pzrl, tmp_path):
    path = tmp_path / "names.json"
    path.write_text(
        '{"actions": ["[red]x\\u001b[2J"], "P": [[[0, 1]], [[1, 0]]], "R": [[0], [1]]}', "utf-8"
    )
    printed = pzrl("audit", "B.4", "I.6", "--mdp", path).out
    assert "[red]x" in printed
    assert "\x1b" not in printed
