"""What version 0.2.0 wrote, at commit 1c12d9a, when its corrected PZRL-MB clipped r̃:

pzrl compare OPTIONS --algos pzrl-mb --runs 2 --horizon 20 --out clipped
pzrl run OPTIONS --algo pzrl-mb --horizon 24 --trace mb-clipped.jsonl
"""

import json
import shutil
from pathlib import Path

import pytest

from theory_checks.experiments import figures, sweep

OPTIONS = ("--env", "mixture", "--params", 1, "--constants", "corrected")


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "save", lambda figure, path: None)
    monkeypatch.setattr(figures, "comparison", lambda results: None)
    shutil.unpack_archive(Path(__file__).with_name("clipped.tar.gz"), tmp_path, filter="data")
    return tmp_path


def test_its_trace_is_verified_with_the_clip(pzrl, stored):
    trace = stored / "mb-clipped.jsonl"
    assert pzrl("verify", trace).status == 0
    header, *steps = map(json.loads, trace.read_text().splitlines())
    del header["constants"]["clip_reward"]
    trace.write_text("".join(json.dumps(line) + "\n" for line in (header, *steps)))
    assert pzrl("verify", trace).status == 1


def test_its_folder_gives_the_clipped_results(pzrl, stored, monkeypatch):
    monkeypatch.setattr(sweep, "measure", lambda task: pytest.fail("a run was played"))
    [before] = json.loads((stored / "clipped" / "results.json").read_text())["results"]
    [found] = pzrl("compare", *OPTIONS, "--out", stored / "clipped", "--json").json["results"]
    assert found["total_reward"]["mean"] == before["total_reward"]["mean"]
    assert found["constants"]["clip_reward"] is True


def test_runs_without_the_clip_do_not_join_them(pzrl, stored):
    before = {path: path.read_bytes() for path in stored.rglob("*.json")}
    outcome = pzrl("compare", *OPTIONS, "--runs", 3, "--jobs", 1, "--out", stored / "clipped")
    assert (outcome.status, "give --out another folder" in outcome.err) == (2, True)
    assert {path: path.read_bytes() for path in stored.rglob("*.json")} == before
