import csv
import json
import os
import re
import signal
import subprocess
import sys
import time

import pytest

import pzrl_ref
from theory_checks.experiments import figures, sweep
from theory_checks.experiments.outcome import Outcome, Task, measure
from theory_checks.runs.spec import RunSpec

SMALL = ("reproduce", "transmission", "--runs", 2, "--horizon", 40, "--jobs", 1)


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(figures, "draw", lambda results, folder: None)


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_both_experiments_give_tables_figures_and_findings(pzrl, tmp_path):
    outcome = pzrl(*SMALL[:1], *SMALL[2:], "--out", tmp_path, "--json")
    document = outcome.json
    assert document == json.loads((tmp_path / "results.json").read_text())
    assert len(document["findings"]) == 7
    assert len(rows(tmp_path / "findings.csv")) == 2 + 3 * 6 + 3 + 2 * 2
    assert "114 of 114 runs done" in outcome.err
    for name in figures.FILES:
        assert (tmp_path / name).read_bytes().startswith(b"\x89PNG")

    main = {(r["experiment"], r["name"]): r for r in document["results"] if r["study"] == "main"}
    assert len(main) == 3 + 9
    options = ("--env", "riverswim", "--algo", "pzrl-mb", "--params", 2, "--horizon", 40, "--json")
    alone = [pzrl("run", *options, "--seed", seed).json for seed in (0, 1)]
    result = main["riverswim", "PZRL-MB, 2 parameters"]
    assert result["regret"]["mean"] == pytest.approx(sum(run["regret"] for run in alone) / 2)
    assert (result["constants"], result["seeds"]) == (alone[0]["constants"], [0, 1])
    result = main["transmission", "Policy UCB"]
    lead = result["total_reward"]["mean"] + 40 * 2.87549  # by the second-moment equations
    assert result["above_always_transmitting"]["mean"] == pytest.approx(lead, abs=0.01)

    runs = rows(tmp_path / "runs.csv")
    assert len(runs) == 114
    assert {row["version"] for row in runs} == {pzrl_ref.__version__}
    factors = {
        row["variant"]: json.loads(row["constants"])["C"]
        for row in runs
        if (row["experiment"], row["algo"]) == ("transmission", "pzrl-mf")
        and row["study"] in ("main", "scale")
    }
    assert factors["9.0"] == pytest.approx(9 * factors[""])


def test_one_run_decides_nothing(pzrl, tmp_path):
    outcome = pzrl(*SMALL[:2], "--runs", 1, "--horizon", 1, "--jobs", 1, "--out", tmp_path)
    assert outcome.status == 0
    assert outcome.out.count("undecided") == 2 * 3
    [finding] = json.loads((tmp_path / "results.json").read_text())["findings"]
    assert finding["comparisons"][0]["difference"]["high"] == "inf"
    assert rows(tmp_path / "findings.csv")[0]["difference_low"] == ""
    for table in tmp_path.glob("*.csv"):
        assert not {"inf", "-inf", "nan"} & {cell for row in rows(table) for cell in row.values()}


def factors_file(path, **problems):
    path.write_text(json.dumps({"scales": {"pzrl-mf": problems}}))
    return path


@pytest.mark.usefixtures("no_figures")
def test_own_factors_serve_where_they_can_and_stay_with_the_folder(pzrl, tmp_path):
    mine = factors_file(tmp_path / "mine.json", transmission={"factor": 0.5, "L_J": 7})
    short = (*SMALL, "--runs", 1, "--horizon", 2, "--json")
    outcome = pzrl(*short, "--factors", mine, "--out", tmp_path / "own")
    usual = pzrl(*short, "--out", tmp_path / "usual").json
    for ours, theirs in zip(outcome.json["results"], usual["results"], strict=True):
        if ours["algo"] == "pzrl-mf" and ours["study"] != "paper":
            assert (ours["constants"]["L_J"], "mine.json" in ours["constants"]["basis"]) == (
                7,
                True,
            )
        else:
            assert ours == theirs
    assert "pzrl-mb has the factors that were shipped for transmission" in outcome.err
    assert "pzrl-mf has" not in outcome.err
    assert pzrl("reproduce", "--out", tmp_path / "own", "--json").json == outcome.json
    refusal = pzrl(*short, "--factors", mine, "--out", tmp_path / "usual")
    assert (refusal.status, "own factors differ" in refusal.err) == (2, True)


@pytest.mark.parametrize(
    ("problems", "cause"),
    [
        ({"pond": {"factor": 1, "L_J": 1}}, "it has pzrl-mf on pond"),
        ({"transmission": {"factor": 1}}, "lacks pzrl-mf's L_J"),
        ({"transmission": {"factor": 0, "L_J": 1}}, "must be"),
    ],
)
def test_useless_factors_are_refused_before_anything_is_written(pzrl, tmp_path, problems, cause):
    mine = factors_file(tmp_path / "mine.json", **problems)
    outcome = pzrl(*SMALL, "--factors", mine, "--out", tmp_path / "out")
    assert (outcome.status, cause in outcome.err) == (2, True)
    assert not (tmp_path / "out").exists()


def test_a_pictured_run_keeps_its_policies_and_cells():
    scales = (("c_d", 0.01), ("folded", 0))
    spec = RunSpec(env="transmission", algo="pzrl-mb", horizon=200, scales=scales)
    outcome = measure(Task(spec, pictured=True))
    played = [policy for policy in outcome.policies if policy.plays]
    assert sum(p.plays * p.mean_reward for p in played) == pytest.approx(outcome.total_reward)
    areas = [(c.high[0] - c.low[0]) * (c.high[1] - c.low[1]) for c in outcome.partition]
    assert len(areas) > 1
    assert sum(areas) == pytest.approx(12 * 0.1)


@pytest.mark.usefixtures("no_figures")
def test_only_missing_and_damaged_runs_are_played_again(pzrl, tmp_path, monkeypatch):
    first = pzrl(*SMALL, "--out", tmp_path, "--json").json
    gone, cut, other, short, kept, *_ = sorted((tmp_path / "runs").iterdir())
    gone.unlink()
    cut.write_bytes(cut.read_bytes()[:100])
    other.write_bytes(kept.read_bytes())
    short.write_text(json.dumps(json.loads(short.read_text()) | {"cumulative_rewards": []}))
    played = []
    monkeypatch.setattr(sweep, "measure", lambda task: played.append(task) or measure(task))
    assert pzrl(*SMALL, "--out", tmp_path, "--json").json == first
    assert len(played) == 4


@pytest.mark.usefixtures("no_figures")
def test_a_folder_opens_by_name_and_grows_but_keeps_its_horizon(pzrl, tmp_path, monkeypatch):
    short = (*SMALL, "--horizon", 3)
    first = pzrl(*short, "--out", tmp_path, "--json").json
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    for arguments, message in [
        (SMALL, "horizon was 3, and is now 40"),
        (("tune",), "command was reproduce"),
    ]:
        outcome = pzrl(*arguments, "--out", tmp_path)
        assert (outcome.status, message in outcome.err) == (2, True)
    assert pzrl("reproduce", "--out", tmp_path, "--json").json == first
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before

    played = []
    monkeypatch.setattr(sweep, "measure", lambda task: played.append(task) or measure(task))
    grown = pzrl(*short, "--runs", 3, "--out", tmp_path, "--json").json
    assert (grown["runs"], {task.spec.seed for task in played}) == (3, {2})


def test_another_environment_is_sent_to_compare(pzrl, tmp_path):
    outcome = pzrl("reproduce", "mine.py:make", "--out", tmp_path)
    assert (outcome.status, "pzrl compare --env mine.py:make" in outcome.err) == (2, True)


@pytest.mark.usefixtures("no_figures")
def test_a_finding_that_turns_on_a_grid_gets_both_verdicts(pzrl, tmp_path, monkeypatch):
    def only_the_grid_matters(task):
        total = {"tsde": 1, "ucrl2": 1}.get(task.spec.algo, 0) - 2 * bool(task.spec.scales)
        return Outcome(cumulative_rewards=[total], episodes=1, constants={})

    monkeypatch.setattr(sweep, "measure", only_the_grid_matters)
    outcome = pzrl("reproduce", "--runs", 2, "--horizon", 1, "--jobs", 1, "--out", tmp_path)
    for rival, verdicts in {
        "TSDE": "contradicted +reproduced",
        "UCRL2": "contradicted +reproduced",
        "Policy UCB": "undecided +reproduced",
        "ZoRL": "undecided +undecided",
    }.items():
        assert re.search(f"Zooming beats {rival} +{verdicts}", outcome.out)
    row = rows(tmp_path / "findings.csv")[8]
    assert (row["loser"], row["difference_mean"], row["authors_grid_difference_mean"]) == (
        ("UCRL2", "-1.0", "1.0")
    )


@pytest.mark.parametrize("name", ["results.csv", "riverswim.png", "settings.json", "runs"])
def test_a_users_file_is_never_replaced(pzrl, tmp_path, name):
    (tmp_path / name).write_text("mine")
    for out in (tmp_path, tmp_path / name):
        outcome = pzrl(*SMALL, "--out", out)
        assert (outcome.status, "give --out another" in outcome.err) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize("option", ["--runs=0", "--horizon=0", "--runs=10001", "--jobs=0", "pond"])
def test_bad_options_are_refused_before_anything_is_written(pzrl, tmp_path, option):
    assert pzrl("reproduce", option, "--out", tmp_path / "out").status == 2
    assert not (tmp_path / "out").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.usefixtures("no_figures")
def test_ctrl_c_and_a_kill_lose_no_finished_run(pzrl, tmp_path):
    arguments = ["reproduce", "transmission", "--runs", "3", "--horizon", "200", "--jobs", "1"]
    out = tmp_path / "stopped"

    def finished():
        return {path: path.stat().st_mtime_ns for path in out.glob("runs/*.json")}

    def stop_midway(how):
        command = [sys.executable, "-m", "theory_checks", *arguments, "--out", out]
        target = len(finished()) + 3
        with subprocess.Popen(
            command,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:
            while len(finished()) < target and process.poll() is None:
                time.sleep(0.005)
            os.kill(process.pid, how)
            return process.wait(), process.stderr.read()

    status, errors = stop_midway(signal.SIGINT)
    assert (status, "the same command resumes" in errors) == (130, True)
    assert "Traceback" not in errors
    assert stop_midway(signal.SIGKILL)[0] == -signal.SIGKILL
    kept = finished()
    resumed = pzrl(*arguments, "--out", out, "--json").json
    assert kept.items() < finished().items()
    assert resumed == pzrl(*arguments, "--out", tmp_path / "whole", "--json").json
