"""Folders that version 0.1.0 wrote, at commit 9b08f07. The archive holds them without figures:

pzrl reproduce --runs 2 --horizon 20 --out reproduce
pzrl tune finite --candidates 4 --runs 1 --horizon 20 --out tune
"""

import json
import shutil
from pathlib import Path

import pytest

import pzrl_ref
from theory_checks.experiments import figures, sweep


@pytest.fixture
def released(tmp_path, monkeypatch):
    monkeypatch.setattr(pzrl_ref, "__version__", "99")
    monkeypatch.setattr(figures, "draw", lambda results, folder: None)
    shutil.unpack_archive(Path(__file__).with_name("released.tar.gz"), tmp_path, filter="data")
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.*")}


def near(text):
    """Gains are solved anew, and may differ in their last digits between machines."""
    return json.loads(text, parse_float=lambda x: pytest.approx(float(x), rel=1e-9, abs=1e-9))


@pytest.mark.parametrize(
    ("command", "options", "output"),
    [
        ("reproduce", "--runs 2 --horizon 20", "results.json"),
        ("tune", "finite --candidates 4 --runs 1 --horizon 20", "tuned.json"),
    ],
)
def test_it_gives_its_stored_results_without_a_run(
    pzrl, released, monkeypatch, command, options, output
):
    monkeypatch.setattr(sweep, "measure", lambda task: pytest.fail("a run was played"))
    folder = released / command
    before, stored = contents(folder), near((folder / output).read_text())
    assert pzrl(command, *options.split(), "--out", folder, "--json").json == stored
    assert pzrl(command, "--out", folder).status == 0
    assert contents(folder) == before
    (folder / output).unlink()
    pzrl(command, "--out", folder)
    assert json.loads((folder / output).read_text()) == stored


def test_a_missing_run_is_played_with_the_folders_own_factors(pzrl, released):
    folder = released / "reproduce"
    stored = near((folder / "results.json").read_text())
    for path in folder.glob("runs/*-pzrl-mf-1-*"):
        path.unlink()
    assert pzrl("reproduce", "--out", folder, "--jobs", 1, "--json").json == stored


def test_runs_that_would_not_be_comparable_are_refused(pzrl, released):
    folder = released / "reproduce"
    before = contents(folder)
    outcome = pzrl("reproduce", "--runs", 3, "--out", folder, "--jobs", 1)
    assert outcome.status == 2  # that version did not cap UCRL2's reward
    assert "ucrl2 on riverswim no longer repeats" in outcome.err
    assert "version was 0.1.0" in outcome.err
    assert contents(folder) == before


def test_its_factors_feed_a_run(pzrl, released):
    machine = Path(__file__).parents[1] / "formats" / "samples" / "machine.json"
    options = ("--algo", "ucrl2", "--horizon", 5, "--factors", released / "tune" / "tuned.json")
    found = pzrl("run", "--env", machine, *options, "--json").json["constants"]
    table = json.loads((released / "tune" / "tuned.json").read_text())["scales"]
    assert (table["ucrl2"]["finite"] | {"clip_reward": False}).items() < found.items()


@pytest.mark.parametrize(
    "change",
    [{"schema": 2}, {"runs": "2"}, {"experiments": ["x.py:run"]}, {"tuned factors": [1]}],
)
def test_damaged_settings_are_named(pzrl, released, change):
    file = released / "reproduce" / "settings.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | change))
    outcome = pzrl("reproduce", "--out", file.parent)
    assert (outcome.status, "settings.json is damaged" in outcome.err) == (2, True)
