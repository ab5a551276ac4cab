"""`pzrl inspect` on sample files whose answers were worked out exactly."""

import json
import re
import shlex
from fractions import Fraction
from pathlib import Path

import pytest
from pytest import approx

from pzrl_ref.solvers import refinement

SAMPLES = Path(__file__).parent / "samples"
ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("name", "best"),
    [
        ("machine.json", ["run", "repair", "repair"]),
        ("machine-action-first.json", [0, 1, 1]),
        ("machine.csv", ["run", "repair", "repair"]),
        ("machine-spreadsheet.csv", ["run", "repair", "repair"]),
    ],
)
def test_machine(pzrl, name, best):
    outcome = pzrl("inspect", SAMPLES / name, "--json", "--policy", ",".join(map(str, best)))
    result = outcome.json
    assert result["optimal_policy"] == result["policy"] == best
    assert [result["optimal_gain"], result["gain"]] == approx([370 / 487] * 2, abs=1e-12)
    assert result["stationary"] == approx([330 / 487, 100 / 487, 57 / 487])
    assert result["states"][2] == ("2" if "first" in name else "défaillant")
    assert set(result["ergodicity"]) == {"C", "alpha"}
    assert ("renormalized" in outcome.err) == ("spreadsheet" in name)
    assert pzrl("inspect", SAMPLES / name, "--json", "--policy", "0,0,0").json["gain"] == approx(
        1 / 3
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("bad-row-sum.json", "state 1, action 0: the probabilities sum to 1.6"),
        ("ambiguous-layout.json", "`layout`"),
        ("two-classes.json --policy 0,0,0", "recurrent classes, {0} and {2}"),
        ("machine.json --policy run,run", "each of 3 states, not 2"),
        ("machine.json --policy run,fly,run", "'fly', but the actions are run, repair (or 0 to 1)"),
        ("machine.json --layout ass", "does not fit layout ass"),
        ("machine.json --layout xyz", "layout must be"),
        ("machine.json --encoding rot13", "not a text encoding"),
        ("machine.json --policy 1,2,2", "indices count from 0, not from 1"),
        ("columns-sum-to-one.json", "the matrix looks transposed"),
        ("matlab.mat", "MATLAB or Octave file. Save a chain there with csvwrite"),
        ("prism-explicit.tra", "PRISM or Storm file of explicit transitions. To convert it"),
        ("cassandra.mdp", "Cassandra's (PO)MDP format. To convert it"),
        ("absent.json", "No such file"),
        (".", "not a regular file"),
    ],
)
def test_refusals(pzrl, arguments, message):
    name, *options = arguments.split()
    outcome = pzrl("inspect", SAMPLES / name, "--json", *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(("layout", "gain"), [("sas", 11 / 14), ("ass", 5 / 6)])
def test_layout_settles_the_ambiguity(pzrl, layout, gain):
    # Under the policy (1, 0): rows (.2, .8), (.6, .4) for sas, and (.6, .4), (.2, .8) for ass.
    options = ["--json", "--layout", layout, "--policy", "1,0"]
    result = pzrl("inspect", SAMPLES / "ambiguous-layout.json", *options).json
    assert result["gain"] == approx(gain)


def test_two_classes_have_an_optimal_gain_for_each_start(pzrl):
    outcome = pzrl("inspect", SAMPLES / "two-classes.json", "--json")
    assert outcome.json["optimal_gain"] is None
    assert outcome.json["optimal_gain_by_state"] == [0, 0.5, 1]
    assert "{0} and {2}" in outcome.err


@pytest.mark.parametrize(
    ("name", "gain", "bias", "reason"),
    [
        ("periodic.json", 1 / 2, [-1 / 4, 1 / 4], "period 2"),
        ("stiff.json", 1 / 4, [-1e15 / 16, 3e15 / 16], "out of reach"),
    ],
)
def test_gain_without_ergodicity_constants(pzrl, name, gain, bias, reason):
    result = pzrl("inspect", SAMPLES / name, "--json", "--policy", "0,0").json
    assert [result["gain"], result["optimal_gain"]] == approx([gain, gain], abs=1e-12)
    assert result["bias"] == approx(bias, rel=1e-12)
    assert result["ergodicity"] is None
    assert reason in result["ergodicity_reason"]
    assert reason in pzrl("inspect", SAMPLES / name, "--policy", "0,0").out


def overflow_chance():
    """Of least-overflow-30.csv under `fast`: a birth-and-death chain with ratio 1/8."""
    return Fraction(1, 8**29) / sum(Fraction(1, 8**s) for s in range(30))


@pytest.mark.parametrize(
    ("name", "gain", "policy"),
    [
        ("machine.json", Fraction(370, 487), None),
        ("penalty-for-forbidden-action.csv", 2, ["order", "wait"]),
        ("least-overflow-30.csv", -overflow_chance(), ["fast"] * 29),
        ("tiny-rewards-audit-crash.json", Fraction(5, 7 * 10**170), [0, 1]),
        ("costs.csv", 1, ["run", "fix"]),
        ("id-columns.csv", 3, None),
        ("r-write-table.txt", 2, None),
        ("chain-with-transition-rewards.json", 2, None),
        ("same-next-state-two-rewards.csv", 2, None),
        ("rounding-negative.json", Fraction(5, 7), None),
    ],
)
def test_the_error_covers_the_gain_of_the_decimals_in_the_file(pzrl, name, gain, policy):
    outcome = pzrl("inspect", SAMPLES / name, "--json")
    result = outcome.json
    assert abs(Fraction(result["optimal_gain"]) - gain) <= result["optimal_gain_error"]
    assert result["optimal_gain_error"] < 1e-12 * abs(gain)
    assert not policy or result["optimal_policy"][-len(policy) :] == policy
    assert result["objective"] == ("cost" if name == "costs.csv" else "reward")
    assert ("-5.6e-17" in outcome.err) == (name == "rounding-negative.json")


def test_a_savings_model_whose_utility_reaches_minus_2e23(pzrl):
    result = pzrl("inspect", SAMPLES / "savings-crra-3.npz", "--json").json
    assert result["optimal_gain"] == approx(-1.0593317330, abs=1e-10)  # by a linear program
    assert result["optimal_gain_error"] < 1e-11


def inspected(pzrl, tmp_path, model, *options):
    (path := tmp_path / "model.json").write_text(model)
    return pzrl("inspect", path, *options)


def test_gains_differ_by_start_only_if_their_errors_allow_it(pzrl, tmp_path):
    result = pzrl("inspect", SAMPLES / "penalty-hides-start-dependence.csv", "--json").json
    assert (result["optimal_gain"], result["optimal_gain_by_state"]) == (None, [3, 2])
    # A cycle through 0.1, 0.2 and −0.3 gains 0, as the last state does, though not in floats.
    model = '{"P": [[0,1,0,0], [0,0,1,0], [1,0,0,0], [0,0,0,1]], "R": [0.1, 0.2, -0.3, %s]}'
    result = inspected(pzrl, tmp_path, model % 0, "--json").json
    assert abs(result["optimal_gain"]) <= result["optimal_gain_error"] < 1e-14
    assert inspected(pzrl, tmp_path, model % 1e-13, "--json").json["optimal_gain"] is None


def test_digits_that_a_float_cannot_hold_are_not_claimed(pzrl, tmp_path):
    model = '{"P": [[0, 1], [1, 0]], "R": [10000000000000001, -10000000000000000]}'
    result = inspected(pzrl, tmp_path, model, "--json").json
    assert abs(result["optimal_gain"] - 0.5) <= result["optimal_gain_error"]
    assert abs(result["gain"] - 0.5) <= result["gain_error"]
    assert "0 ± 60" in inspected(pzrl, tmp_path, model).out


def test_large_rewards_of_both_signs_that_play_no_part_cost_no_digits(pzrl, tmp_path):
    model = '{"P": [[0, 1, 0], [0, 0, 1], [0, 0, 1]], "R": [1e30, -1e30, 0.1]}'
    assert inspected(pzrl, tmp_path, model, "--json").json["optimal_gain_error"] < 1e-15


def test_what_is_not_certified_is_not_printed(pzrl, monkeypatch):
    monkeypatch.setattr(refinement, "_MAX_WORK", 0)
    path, reason = SAMPLES / "machine.json", "the optimal gain could not be certified"
    outcome = pzrl("inspect", path)
    assert (outcome.status, outcome.out, reason in outcome.err) == (2, "", True)
    run = pzrl("run", "--env", path, "--algo", "pzrl-mf", "--horizon", 50, "--json").json
    assert (run["optimal_gain"], run["regret"], run["settled_policy"]["gain"]) == (None,) * 3
    audit = pzrl("audit", "B.4", "--mdp", path, "--json").json
    assert (audit["optimal_gain"], audit["claims"][0]["verdict"]) == (None, "inconclusive")
    assert reason in run["optimal_gain_reason"]
    assert reason in audit["optimal_gain_reason"]


def test_a_policys_gain_and_bias_are_in_costs(pzrl):
    # Under run,fix the law is (2/3, 1/3), and h(down) − h(ok) = 3 − 1.
    result = pzrl("inspect", SAMPLES / "costs.csv", "--json", "--policy", "run,fix").json
    assert (result["gain"], result["bias"]) == (1, [-2 / 3, 4 / 3])
    assert "least average cost  1" in pzrl("inspect", SAMPLES / "costs.csv").out


@pytest.mark.parametrize("name", ["chain-matrix.csv", "chain-without-rewards.json"])
def test_a_plain_chain_gets_its_law_and_no_invented_gain(pzrl, name):
    result = pzrl("inspect", SAMPLES / name, "--json").json
    assert result["stationary"] == [2 / 3, 1 / 3]
    assert 0 < result["stationary_error"] < 1e-14
    assert {result[key] for key in ("objective", "optimal_gain", "gain", "bias")} == {None}
    assert "gain" not in pzrl("inspect", SAMPLES / name).out
    assert "no rewards" in pzrl("run", "--env", SAMPLES / name, "--algo", "ucrl2").err


def test_each_recurrent_class_of_a_chain_gets_its_law(pzrl, tmp_path):
    model = "[[0.75, 0, 0.25, 0], [0, 0, 0.5, 0.5], [0.5, 0, 0.5, 0], [0, 0, 0, 1]]"
    result = inspected(pzrl, tmp_path, model, "--json").json
    assert (result["stationary"], result["recurrent_classes"]) == (None, [["0", "2"], ["3"]])
    assert result["stationary_by_class"] == [[2 / 3, 1 / 3], [1]]
    assert "0.666667" in inspected(pzrl, tmp_path, model).out


def test_names_stay_text(pzrl, tmp_path):
    names = {"states": ["[red]a[/]", "\x1b[2Jb\nc\u202e"], "actions": ["x, y"]}
    path = tmp_path / "model.json"
    path.write_text(json.dumps({"P": [[[1, 0]], [[0, 1]]], "R": [5, -5]} | names))
    table, refusal = pzrl("inspect", path), pzrl("inspect", path, "--policy", '"x, y",0')
    for text in (table.out, table.err, refusal.err):
        assert "[red]a[/]" in text
        assert r"\x1b[2Jb c\u202e" in text


def test_numbered_actions_are_taken_by_name_only(pzrl, tmp_path):
    path = tmp_path / "model.json"
    path.write_text('{"P": [[[1], [1]]], "R": [[10, 20]], "actions": [1, 2]}')
    assert pzrl("inspect", path, "--json", "--policy", "1").json["gain"] == 10
    assert pzrl("inspect", path, "--policy", "0").status == 2


def test_the_manual_runs(pzrl, monkeypatch):
    monkeypatch.chdir(ROOT)
    page = Path("docs/mdp-files.md").read_text(encoding="utf-8")
    [command] = re.findall(r"^pzrl (inspect examples.*)", page, re.MULTILINE)
    assert "0.759754" in pzrl(*shlex.split(command)).out
    [code] = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec(code, scope := {})
    assert scope["mdp"].optimum.gain == approx(2 / 3)
