"""The baselines under `pzrl run`."""

import json

import pytest

from theory_checks.runs.run import Run
from theory_checks.runs.spec import RunSpec

BASELINES = ["policy-ucb", "ucrl2", "tsde", "zorl"]


@pytest.fixture
def swap(tmp_path):
    """Staying pays 20 in state 0 and 100 in state 1, and swapping costs 50, so J* = 100."""
    path = tmp_path / "swap.json"
    P = [[[1, 0], [0, 1]], [[0, 1], [1, 0]]]
    path.write_text(json.dumps({"P": P, "R": [[20, -50], [100, -50]], "layout": "sas"}))
    return path


@pytest.mark.parametrize("constants", ["tuned", "paper"])
@pytest.mark.parametrize("env", ["riverswim", "transmission", "mixture"])
@pytest.mark.parametrize("algo", BASELINES)
def test_each_runs_on_each_environment(pzrl, algo, env, constants):
    options = ("--env", env, "--algo", algo, "--constants", constants, "--horizon", 30, "--json")
    run = pzrl("run", *options).json
    assert run["regret"] == pytest.approx(30 * run["optimal_gain"] - run["total_reward"])
    assert run["constants"]["preset"] == constants
    assert 1 <= run["episodes"] <= 30
    assert bool(run["active_policies"]) == (algo == "policy-ucb")


@pytest.mark.parametrize("algo", ["policy-ucb", "ucrl2", "tsde"])
def test_a_finite_mdp_is_learnt_in_the_users_units(pzrl, swap, algo):
    run = pzrl("run", "--env", swap, "--algo", algo, "--horizon", 3000, "--json").json
    assert run["optimal_gain"] == pytest.approx(100)
    assert 90 < run["total_reward"] / 3000 < 100


@pytest.mark.parametrize(
    ("options", "actions", "cells"),
    [
        ({"env": "riverswim"}, [-1, -1 / 3, 1 / 3, 1], 4),
        ({"env": "riverswim", "constants": "paper"}, [-0.75, -0.25, 0.25, 0.75], 4),
        ({"env": "mixture", "scales": (("level", 3.0), ("actions", 3.0))}, [0, 0.5, 1], 8),
        ({"env": "transmission"}, [0, 1], 16),
    ],
)
def test_the_grid(options, actions, cells):
    grid = Run(RunSpec(algo="tsde", **options)).learner.agent.grid
    assert (grid.actions, grid.n_states) == (pytest.approx(actions), cells)


def test_policy_ucb_on_the_authors_coarse_grid(pzrl):
    options = ("--scale", "points=3", "--scale", "eps=0", "--metric", "parameter", "--horizon", 1)
    run = pzrl("run", "--env", "transmission", "--algo", "policy-ucb", "--json", *options).json
    found = sorted(row["parameters"] for row in run["active_policies"])
    assert found == [pytest.approx([x, y]) for x in (1, 2, 3) for y in (-1, -0.505, -0.01)]


@pytest.mark.parametrize("constants", ["tuned", "paper"])
def test_ucrl2_is_run_with_its_reward_capped(constants):
    run = Run(RunSpec(env="riverswim", algo="ucrl2", constants=constants))
    assert run.learner.constants["clip_reward"] is True


def test_zorl_sees_the_rewards_of_transmission_in_the_unit_interval():
    agent = Run(RunSpec(env="transmission", algo="zorl", constants="paper")).learner.agent
    # At the centres e = ±3, and rewards on the box range over [−37, 0]. The bonus is 0.01 / 2.
    assert agent.extended_mdp().reward == pytest.approx([28 / 37 + 0.005, 27 / 37 + 0.005] * 4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--algo ucrl2 --metric sup", "uses none"),
        ("--algo zorl --every-step", "uses none"),
        ("--algo policy-ucb --every-step", "drop --every-step"),
        ("--algo tsde --scale level=1.5", "level must be a whole number"),
        ("--algo tsde --scale level=inf", "level must be a whole number"),
        ("--algo tsde --scale level=40", "limit"),
        ("--algo tsde --scale actions=1", "actions must be an integer of at least 2"),
        ("--algo tsde --scale actions=1e12", "limit"),
        ("--algo ucrl2 --scale inset=2", "inset"),
        ("--algo zorl --scale level=2", "no scale factor 'level'"),
    ],
)
def test_options_that_do_not_apply_are_refused(pzrl, options, message):
    outcome = pzrl("run", "--env", "riverswim", *options.split())
    assert outcome.status == 2
    assert message in outcome.err


def test_zorl_is_refused_on_a_finite_mdp(pzrl, swap):
    outcome = pzrl("run", "--env", swap, "--algo", "zorl")
    assert outcome.status == 2
    assert "use ucrl2, tsde" in outcome.err
