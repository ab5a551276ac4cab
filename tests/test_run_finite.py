"""`pzrl run` on a finite model reports the user's own numbers, whatever the agent was shown."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parent / "formats" / "samples"


def run(pzrl, path, algo="pzrl-mf", *options):
    return pzrl("run", "--env", path, "--algo", algo, "--horizon", 200, "--json", *options).json


@pytest.mark.parametrize("algo", ["pzrl-mf", "policy-ucb", "ucrl2", "tsde"])
def test_regret_is_T_times_the_gain_less_the_reward(pzrl, algo):
    result = run(pzrl, SAMPLES / "penalty-for-forbidden-action.csv", algo)
    assert (result["optimal_gain"], result["regret"]) == (2, 400 - result["total_reward"])
    assert 0 < result["optimal_gain_error"] < 1e-12


def test_rewards_that_the_agent_cannot_tell_apart_are_still_counted(pzrl, tmp_path):
    # Beside the penalty, which is out of reach, 0.1 and 0.7 both become 1 in the unit interval.
    path = tmp_path / "model.json"
    path.write_text('{"P": [[0, 1, 0], [1, 0, 0], [1, 0, 0]], "R": [0.1, 0.7, -1e30]}')
    result = run(pzrl, path)
    assert result["total_reward"] == float(100 * (Fraction(0.1) + Fraction(0.7)))
    assert result["settled_policy"]["gain"] == result["optimal_gain"] == pytest.approx(0.4)
    assert [result["regret"], *result["regret_terms"].values()] == pytest.approx([0] * 3, abs=1e-13)


def test_costs_are_reported_as_costs(pzrl):
    result = run(pzrl, SAMPLES / "costs.csv")
    assert (result["objective"], result["optimal_gain"]) == ("cost", 1)
    assert result["regret"] == result["total_cost"] - 200 == -result["total_reward"] - 200
    gains = {row["policy"]: row["gain"] for row in result["active_policies"]}
    assert gains == {"run,fix": 1, "run,wait": 9}


def test_a_run_and_its_optimum_begin_at_the_start(pzrl, tmp_path):
    path = tmp_path / "model.json"
    table = {"0": {"0": [[1, 0, 3, False]]}, "1": {"0": [[1, 1, 5, False]]}}
    path.write_text(json.dumps({"P": table, "restart": 1}))
    result = run(pzrl, path)
    assert (result["total_reward"], result["optimal_gain"], result["regret"]) == (1000, 5, 0)
