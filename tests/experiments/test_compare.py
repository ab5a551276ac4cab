"""`pzrl compare`, and `pzrl tune` on a user's own problem."""

import json

import pytest

from theory_checks.experiments import figures

PROBLEM = """
from pzrl_ref.mdp.gains import Estimate
from pzrl_ref.model_based import Knowledge
from pzrl_ref.policies import ParameterizedClass, SupMetric
from pzrl_ref.spaces import Box
from theory_checks.runs.problem import Problem

class Target:
    def start(self, rng):
        return (0.5,)
    def step(self, state, action, rng):
        return reward(state, action), (rng.random(),)

def reward(state, action):
    return state[0] * (1 - abs(action - 0.75))

def make(**known):
    return Problem(
        name="target",
        environment=Target(),
        policies=ParameterizedClass(Box.unit(1), lambda w, s: w[0]).grid([9]),
        metrics={"sup": SupMetric([(0.5,)])},
        knowledge=Knowledge(Box.unit(1), reward),
        **known,
    )

def solved():
    return make(optimal_gain=lambda: Estimate(0.5, 0))
"""
SMALL = ("--runs", 3, "--horizon", 30, "--jobs", 1)


@pytest.fixture
def code(tmp_path):
    (tmp_path / "mine.py").write_text(PROBLEM)
    return tmp_path / "mine.py"


@pytest.fixture
def no_figure(monkeypatch):
    monkeypatch.setattr(figures, "comparison", lambda results: None)
    monkeypatch.setattr(figures, "save", lambda figure, path: None)


@pytest.fixture
def drawn(monkeypatch):
    kept = []
    monkeypatch.setattr(figures, "save", lambda figure, path: kept.append(figure))
    return kept


def test_the_curves_cover_the_early_steps_unless_a_stored_run_lacks_them(pzrl, tmp_path, drawn):
    model, out = tmp_path / "one.json", tmp_path / "out"
    model.write_text(json.dumps({"P": [[[0, 1]], [[0, 1]]], "R": [[0], [1]], "layout": "sas"}))
    options = ("--env", model, "--algos", "ucrl2", "--runs", 2, "--horizon", 1000, "--jobs", 1)
    pzrl("compare", *options, "--out", out)
    table = (out / "curves.csv").read_text()
    assert [line.split(",")[5] for line in table.splitlines()[1:3]] == ["10", "20"]
    stored = next(out.glob("runs/*.json"))
    run = json.loads(stored.read_text())
    del run["early_rewards"], run["note"]
    stored.write_text(json.dumps(run))
    pzrl("compare", *options, "--out", out)
    assert (out / "curves.csv").read_text() == table
    new, old = (figure.axes[0] for figure in drawn)
    assert new.get_xscale() == "log"
    assert new.lines[0].get_xdata()[:12].tolist() == [1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 25]
    assert old.lines[0].get_xdata().tolist() == list(range(10, 1001, 10))
    assert set(new.lines[0].get_ydata()) == {1}  # only the first step earns less than the gain


def test_the_results_are_those_of_single_runs(pzrl, code, tmp_path):
    env, out = f"{code}:solved", tmp_path / "out"
    document = pzrl("compare", "--env", env, *SMALL, "--out", out, "--json").json
    assert document == json.loads((out / "results.json").read_text())
    assert (out / "comparison.png").read_bytes().startswith(b"\x89PNG")
    results = {result["algo"]: result for result in document["results"]}
    assert list(results) == ["pzrl-mf", "pzrl-mb", "policy-ucb"]
    means = {}
    for algo, result in results.items():
        options = ("--env", env, "--algo", algo, "--horizon", 30, "--json")
        regrets = [pzrl("run", *options, "--seed", seed).json["regret"] for seed in range(3)]
        means[algo] = sum(regrets) / 3
        assert result["regret"]["mean"] == pytest.approx(means[algo])
        assert result["regret_spread"]["most"] == pytest.approx(max(regrets))
    assert len(document["comparisons"]) == 3
    for pair in document["comparisons"]:
        lead = means[pair["second"]] - means[pair["first"]]
        assert pair["difference"]["mean"] == pytest.approx(lead)
        assert lead >= 0


def test_without_an_optimal_gain_it_shows_the_reward(pzrl, code, tmp_path, drawn):
    outcome = pzrl("compare", "--env", f"{code}:make", *SMALL, "--out", tmp_path / "out")
    rewards = json.loads((tmp_path / "out" / "results.json").read_text())["results"][0]
    median = rewards["total_reward_spread"]["median"]
    assert drawn[0].axes[0].get_ylabel() == "Reward per step"
    assert drawn[0].axes[0].lines[0].get_xydata()[-1] == pytest.approx([30, median / 30])
    assert "total reward after 30 steps" in " ".join(outcome.out.split())
    assert "total_reward_mean" in (tmp_path / "out" / "curves.csv").read_text()
    assert "shipped for mixture-2" in outcome.err


@pytest.mark.usefixtures("no_figure")
def test_tuned_factors_feed_it_and_both_agents_learn(pzrl, code, tmp_path):
    env, tuned, both = f"{code}:solved", tmp_path / "tuned", ("--algos", "pzrl-mf,pzrl-mb")
    budget = ("--candidates", 3, "--seeds", 3, "--horizon", 1000, "--jobs", 1)
    table = pzrl("tune", env, *both, *budget, "--out", tuned, "--json").json["scales"]
    options = ("--factors", tuned / "tuned.json", "--runs", 2, "--horizon", 1000, "--jobs", 1)
    outcome = pzrl("compare", "--env", env, *options, "--out", tmp_path / "out", "--json")
    *zooming, untuned = outcome.json["results"]
    for result in zooming:
        assert result["constants"]["L_J"] == table[result["algo"]]["target"]["L_J"]
        assert result["regret"]["mean"] < 80  # a policy drawn at random has 1000 / 6
    assert "mixture-2" in untuned["constants"]["basis"]
    assert "policy-ucb has the factors that were shipped" in outcome.err
    assert pzrl("compare", "--env", env, "--out", tmp_path / "out", "--json").json == outcome.json


@pytest.mark.usefixtures("no_figure")
def test_stored_runs_of_a_problem_that_has_changed_are_not_reported(pzrl, code, tmp_path):
    arguments = ("compare", "--env", f"{code}:make", *SMALL, "--out", tmp_path / "out", "--json")
    first = pzrl(*arguments).json
    code.write_text(PROBLEM + "# a remark changes nothing\n")
    assert pzrl(*arguments).json == first
    code.write_text(PROBLEM.replace("0.75", "0.7"))
    outcome = pzrl(*arguments)
    assert (outcome.status, "the problem has changed" in outcome.err) == (2, True)


@pytest.mark.usefixtures("no_figure")
def test_a_model_is_reported_in_its_own_units(pzrl, tmp_path):
    model = tmp_path / "one.json"
    model.write_text(json.dumps({"P": [[[1], [1]]], "R": [[-300, 700]], "layout": "sas"}))
    options = ("--env", model, "--algos", "tsde", *SMALL, "--out", tmp_path / "out", "--json")
    [result] = pzrl("compare", *options).json["results"]
    assert (result["optimal_gain"], result["total_reward"]["mean"]) == (700, 30 * 700)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--env pond", "no environment or file"),
        ("--algos pzrl-mf,", "no algorithm ''"),
        ("--algos tsde --constants corrected", "use --constants paper"),
        ("--runs 0", "runs must"),
        ("--horizon 0", "horizon must"),
        ("--params 4", "1, 2 or 3"),
        ("--factors other.json", "it has tsde on pond"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(
    pzrl, tmp_path, monkeypatch, options, message
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other.json").write_text('{"scales": {"tsde": {"pond": {"prior": 1}}}}')
    outcome = pzrl("compare", "--env", "riverswim", *options.split(), "--out", "out")
    assert (outcome.status, message in outcome.err) == (2, True)
    assert not (tmp_path / "out").exists()
