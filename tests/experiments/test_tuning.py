import json
import math
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest

from pzrl_ref.errors import ConvergenceError
from theory_checks.experiments import sweep, tuning
from theory_checks.experiments.candidates import candidates, ranges
from theory_checks.experiments.folder import Folder
from theory_checks.experiments.outcome import Outcome
from theory_checks.experiments.races import Trial, best_worst_run

SHIPPED = json.loads((files("theory_checks.runs") / "tuned.json").read_text())
MACHINE = Path(__file__).parents[1] / "formats" / "samples" / "machine.json"
SMALL = ("--candidates", 4, "--horizon", 1, "--jobs", 1)


def raced(rewards):
    """The trials after a race on `rewards[candidate, seed]`, and the number of runs played."""
    trials, runs = [Trial(i) for i in range(len(rewards))], 0
    for wanted in best_worst_run(trials, range(rewards.shape[1]), 1):
        for trial, seed in wanted:
            assert seed not in trial.rewards
            trial.rewards[seed], runs = rewards[trial.scales, seed], runs + 1
    return trials, runs


@pytest.mark.parametrize("seed", range(20))
def test_the_race_has_the_winner_that_playing_everything_would(seed):
    rng = np.random.default_rng(seed)
    rewards = rng.normal(size=(24, 1)) + rng.normal(size=60) + rng.normal(size=(24, 60))
    rewards = rewards.round(seed % 3)  # for ties
    trials, runs = raced(rewards)
    assert (len(trials[0].rewards), trials[0].worst) == (60, rewards.min(axis=1).max())
    assert runs < rewards.size / 3


def test_candidates_spread_over_their_ranges():
    sides = ranges("riverswim", "zorl")
    for name, (low, high) in sides.items():
        values = sorted(dict(scales)[name] for scales in candidates(sides, 24))
        assert low < values[0] < low * (high / low) ** 0.1
        assert high > values[-1] > low * (high / low) ** 0.85


def earning(monkeypatch, reward):
    """Replaces each run by `reward(its first factor, its seed counted from the first)`."""

    def measure(task):
        total = reward(task.spec.scales[0][1], task.spec.seed - tuning.FIRST_SEED)
        return Outcome(cumulative_rewards=[total], episodes=1, constants={})

    monkeypatch.setattr(sweep, "measure", measure)


def test_one_bad_run_in_sixty_outweighs_a_better_mean(pzrl, tmp_path, monkeypatch):
    earning(monkeypatch, lambda factor, seed: factor - 100 if seed == 59 else -factor)
    found = pzrl("tune", "mixture", "--algos", "tsde,pzrl-mf", "--out", tmp_path, *SMALL, "--json")
    assert list(found.json["scales"]) == ["tsde", "pzrl-mf"]
    for algo, by_problem in found.json["scales"].items():
        best = dict(max(candidates(ranges("mixture", algo), 4)))
        assert by_problem == {"mixture-1": best, "mixture-2": best}
    assert found.json == json.loads((tmp_path / "tuned.json").read_text())
    assert "720 of 720 runs" in found.err
    assert tuning.FIRST_SEED > sweep.MAX_RUNS


def test_a_candidate_whose_run_fails_loses_and_all_failing_is_an_error(pzrl, tmp_path, monkeypatch):
    def fails_above(limit):
        def reward(factor, seed):
            if factor > limit and seed == 2:
                raise ConvergenceError("too slow")
            return factor

        return reward

    options = ("tune", "finite", "--algos", "tsde", "--seeds", 3, *SMALL, "--json")
    earning(monkeypatch, fails_above(1))  # the priors are 0.003 × 10^(4u): 0.3, 0.03, 3 and 0.0095
    assert pzrl(*options, "--out", tmp_path / "a").json["scales"]["tsde"]["finite"]["prior"] == 0.3
    earning(monkeypatch, fails_above(-math.inf))
    outcome = pzrl(*options, "--out", tmp_path / "b")
    assert (outcome.status, "every candidate of tsde" in outcome.err) == (2, True)
    assert not (tmp_path / "b" / "tuned.json").exists()


def test_a_second_search_adds_to_the_folders_table(pzrl, tmp_path, monkeypatch):
    earning(monkeypatch, lambda factor, seed: factor)
    pzrl("tune", "finite", "--algos", "tsde", "--seeds", 2, *SMALL, "--out", tmp_path)
    found = pzrl(
        "tune", "transmission", "--algos", "zorl", "--jobs", 1, "--out", tmp_path, "--json"
    )
    assert {algo: list(on) for algo, on in found.json["scales"].items()} == {
        "tsde": ["finite"],
        "zorl": ["transmission"],
    }


def test_real_runs_on_a_file_take_the_algorithms_that_can_run(pzrl, tmp_path):
    options = ("--candidates", 2, "--seeds", 3, "--horizon", 20, "--jobs", 1)
    outcome = pzrl("tune", MACHINE, "--out", tmp_path, *options)
    assert "The best of 2 candidates, on 3 runs of 20 steps" in outcome.out
    table = json.loads((tmp_path / "tuned.json").read_text())["scales"]
    assert list(table) == ["pzrl-mf", "policy-ucb", "ucrl2", "tsde"]
    assert "name that too" in pzrl("tune", "--out", tmp_path).err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["pond"], "no environment or file 'pond'"),
        (["--candidates=0"], "candidates must"),
        (["--candidates=1001"], "limit"),
        (["--runs=0"], "runs must"),
        (["--runs=5", "--seeds=4"], "seeds must"),
        (["finite", "--algos=zorl"], "use ucrl2"),
        (["--algos=dqn"], "no algorithm 'dqn'"),
        (["finite", MACHINE], "both be filed as 'finite'"),
    ],
)
def test_bad_options_are_refused(pzrl, tmp_path, options, message):
    outcome = pzrl("tune", *options, "--out", tmp_path / "out")
    assert (outcome.status, message in outcome.err) == (2, True)
    assert not (tmp_path / "out").exists()


def test_the_shipped_factors_are_candidates_of_the_default_search(tmp_path):
    budget, entered = tuning.plan_tuning(Folder(tmp_path, "tune"), [], [], {})
    assert SHIPPED["budget"] == {**vars(budget), "first_seed": tuning.FIRST_SEED}
    assert len(entered) == 12 + 6 + 9 + 4
    for contest in entered:
        for problem in contest.problems:
            shipped = SHIPPED["scales"][contest.spec.algo][problem]
            assert shipped in [dict(trial.scales) for trial in contest.trials]
