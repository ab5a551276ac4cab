"""`pzrl run` with the two zooming algorithms."""

import json
import math
from pathlib import Path

import pytest

from theory_checks.runs.run import Run
from theory_checks.runs.spec import RunSpec

SAMPLES = Path(__file__).parent / "formats" / "samples"


def run(pzrl, env, algo, *options):
    outcome = pzrl("run", "--env", env, "--algo", algo, "--json", *options)
    assert outcome.status == 0, outcome.err
    return outcome.json


# On transmission the yardstick is always transmitting, by the second-moment equations.
@pytest.mark.parametrize("algo", ["pzrl-mf", "pzrl-mb"])
@pytest.mark.parametrize(("env", "to_beat"), [("riverswim", 0.9), ("transmission", -2.87549)])
def test_both_algorithms_learn_both_environments(pzrl, env, algo, to_beat):
    result = run(pzrl, env, algo)
    assert result["schema"] == 1
    assert result["total_reward"] > 10_000 * to_beat
    assert result["settled_policy"]["gain"] > to_beat
    assert result["regret"] == pytest.approx(
        10_000 * result["optimal_gain"] - result["total_reward"]
    )
    assert sum(result["regret_terms"].values()) == pytest.approx(result["regret"])
    assert sum(row["plays"] for row in result["active_policies"]) == 10_000
    assert sum(row["episodes"] for row in result["active_policies"]) == result["episodes"]
    assert result["constants"]["preset"] == "tuned"


def test_the_seed_decides_the_run(pzrl):
    first, again, other = (
        run(pzrl, "riverswim", "pzrl-mf", "--horizon", 200, "--seed", seed) for seed in (1, 1, 2)
    )
    assert first == again
    assert first["total_reward"] != other["total_reward"]
    assert first["grid_resolution"] == pytest.approx(2 / 40)


def test_paper_constants_follow_from_those_of_the_assumptions(pzrl):
    options = ("--constants", "paper", "--horizon", 50)
    river = run(pzrl, "riverswim", "pzrl-mf", *options)["constants"]
    assert river["L_J"] == pytest.approx(2 + 8 * 0.8 / 0.2)  # 2 · 0.9^7 ≤ 1, so m* = 8
    weighted = run(pzrl, "riverswim", "pzrl-mf", *options, "--metric", "weighted")["constants"]
    assert weighted["L_J"] == pytest.approx(2 * river["L_J"])
    mixture = run(pzrl, "mixture", "pzrl-mb", *options)["constants"]
    assert [mixture[name] for name in ("L_r", "L_p", "C_p")] == pytest.approx([1, 0.25, 1])
    assert mixture["diameter_form"] == "lower-bound"


def test_corrected_constants_mend_the_papers(pzrl):
    options = ("--constants", "corrected", "--horizon", 50)
    free = run(pzrl, "mixture", "pzrl-mf", *options)["constants"]
    assert free["preset"] == "corrected"
    assert free["c_d"] == pytest.approx(math.log(8 * 50 / 0.05) / math.log(50 / 0.05))
    based = run(pzrl, "mixture", "pzrl-mb", *options)["constants"]
    mended = {"diameter_form": "undivided", "clip_reward": False, "at_most_halve": True}
    assert mended.items() < based.items()


def test_only_tuned_constants_fold_the_model_of_transmission():
    def box(**options):
        return Run(RunSpec(env="transmission", algo="pzrl-mb", **options)).learner.model_box

    assert box().sides == [(0, 6)]
    for options in ({"constants": "paper"}, {"scales": (("folded", 0),)}):
        assert box(**options).sides == [(-6, 6), (0.4, 0.5)]


def test_a_run_that_sets_every_main_factor_is_that_of_the_first_release(pzrl):
    options = [f"--scale={x}" for x in ("c_d=0.005", "L_r=0.1", "L_J=0.3", "c_diam=4")]
    result = run(pzrl, "transmission", "pzrl-mb", "--horizon", 100, *options)
    assert result["total_reward"] == pytest.approx(-304.329264)  # by version 0.1.0


def test_factors_come_from_a_file_and_not_from_the_shipped_table(pzrl, tmp_path):
    factors = {"c_d": 0.5, "L_r": 0.25, "L_J": 2, "c_diam": 3}
    file = tmp_path / "tuned.json"
    file.write_text(json.dumps({"scales": {"pzrl-mb": {"transmission": factors}}}))
    options = ("--factors", file, "--horizon", 5, "--scale", "L_J=7")
    found = run(pzrl, "transmission", "pzrl-mb", *options)["constants"]
    assert (factors | {"L_J": 7, "radius_scale": 1, "min_visits": 1}).items() < found.items()
    assert f"from {file} and then changed" in found["basis"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is not JSON"),
        ("[]", 'has no "scales"'),
        ('{"schema": 2, "scales": {}}', "schema 2"),
        ('{"scales": {"pzrl-mf": {"pond": {}}}}', "on riverswim-1; it has pzrl-mf on pond"),
        ('{"scales": {"pzrl-mf": {"riverswim-1": {"factor": 1}}}}', "lacks pzrl-mf's L_J"),
        ('{"scales": {"pzrl-mf": {"riverswim-1": {"gamma": 1}}}}', "no scale factor 'gamma'"),
        ('{"scales": {"pzrl-mf": {"riverswim-1": {"L_J": NaN}}}}', "riverswim-1/L_J"),
        ('{"scales": {"pzrl-mf": {"riverswim-1": {"L_J": "1"}}}}', "riverswim-1/L_J"),
    ],
)
def test_a_bad_file_of_factors_exits_2(pzrl, tmp_path, content, message):
    (tmp_path / "tuned.json").write_text(content)
    outcome = pzrl("run", "--env", "riverswim", "--algo", "pzrl-mf", "--factors", tmp_path)
    assert (outcome.status, message in outcome.err) == (2, True)


def test_a_finite_mdp_is_reported_in_its_own_names_and_units(pzrl, tmp_path):
    model = json.loads((SAMPLES / "machine.json").read_text(encoding="utf-8"))
    model["R"] = [[100 * r - 30 for r in row] for row in model["R"]]
    (tmp_path / "money.json").write_text(json.dumps(model))
    unit = run(pzrl, SAMPLES / "machine.json", "pzrl-mf")
    money = run(pzrl, tmp_path / "money.json", "pzrl-mf")
    assert unit["optimal_gain"] == pytest.approx(370 / 487)
    assert money["optimal_gain"] == pytest.approx(100 * 370 / 487 - 30)
    assert money["total_reward"] == pytest.approx(100 * unit["total_reward"] - 30 * 10_000)
    assert money["regret"] == pytest.approx(100 * unit["regret"])
    assert set(money["settled_policy"]["policy"].split(",")) <= {"run", "repair"}


def test_a_model_that_can_trap_a_run_gets_a_note(pzrl):
    outcome = pzrl("run", "--env", SAMPLES / "two-classes.json", "--algo", "pzrl-mf")
    assert outcome.status == 0
    assert "may be trapped" in outcome.err


def test_a_file_in_another_code_page(pzrl, tmp_path):
    table = "state,action,next_state,probability,reward\nщи,жди,щи,1,0.5\n"
    (tmp_path / "m.csv").write_bytes(table.encode("cp1251"))
    result = run(pzrl, tmp_path / "m.csv", "pzrl-mf", "--encoding", "cp1251", "--horizon", 1)
    assert result["settled_policy"]["policy"] == "жди"


def test_the_table_names_the_policy_it_settled_on(pzrl):
    out = pzrl("run", "--env", "riverswim", "--algo", "pzrl-mb", "--horizon", 500).out
    assert all(text in out for text in ("Regret", "Settled on", "w = (", "Constants: tuned"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--env nile", "no environment or file 'nile'"),
        ("--algo dqn", "no algorithm 'dqn'"),
        ("--params 4", "1, 2 or 3 parameters"),
        ("--env transmission --params 1", "2 parameters"),
        ("--horizon 0", "horizon must"),
        ("--horizon 1000000000000", "limit"),
        ("--seed -1", "seed must"),
        ("--metric cosine", "no metric 'cosine'"),
        ("--metric parameter --constants paper", "no L_J"),
        ("--scale L_J", "NAME=NUMBER"),
        ("--scale L_J=-1", "L_J must"),
        ("--scale gamma=1", "no scale factor 'gamma'"),
        ("--scale L_J=1 --constants paper", "belong to the tuned"),
        ("--algo pzrl-mb --scale min_visits=1.5", "min_visits must be a whole number"),
        ("--algo pzrl-mb --scale folded=1", "no scale factor 'folded'"),
        ("--algo pzrl-mb --env transmission --scale folded=2", "folded must be 0 or 1"),
        ("--algo ucrl2 --constants corrected", "use --constants paper"),
        ("--layout sas", "MDP file"),
        ("--env machine.json --algo pzrl-mb", "continuous state box"),
        ("--env machine.json --params 2", "--params"),
        ("--env periodic.json --constants paper", "period 2"),
    ],
)
def test_bad_options_exit_2(pzrl, monkeypatch, options, message):
    monkeypatch.chdir(SAMPLES)
    outcome = pzrl("run", "--env", "riverswim", "--algo", "pzrl-mf", *options.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
