"""`pzrl verify` on the traces that `make proofs` gives to the kernel. Needs no Coq."""

import json
import re
from dataclasses import replace
from fractions import Fraction

import pytest

from theory_checks.conformance.traces.verifier import verify
from theory_checks.proofs.runs import judge
from theory_checks.proofs.runs.faults import FAULTS, play_with
from theory_checks.proofs.runs.scenarios import play, scenarios
from theory_checks.proofs.sources import ProofError

SCENARIOS = scenarios()


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_real_run_is_valid_and_activates_several_policies(name, tmp_path):
    play(SCENARIOS[name], tmp_path / "trace")
    found = verify(tmp_path / "trace")
    assert found.valid
    assert found.activations >= 5


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)
def test_a_faulty_run_is_refused(fault, tmp_path):
    play_with(fault, SCENARIOS[fault.scenario], tmp_path / "trace")
    decisions = {"update", "activation", "covering", "choice", "episode-length"}
    rules = {"diameter", "index"} if fault.reports else decisions
    assert verify(tmp_path / "trace").first_error.rule in rules


@pytest.fixture
def one_short_run(monkeypatch):
    """Only this run is played, and the texts that Coq would get are collected."""
    scenario = SCENARIOS["PZRL-MF, mixture"]
    scenario, texts = replace(scenario, k=replace(scenario.k, horizon=20)), []
    monkeypatch.setattr(judge, "scenarios", lambda: {scenario.name: scenario})
    monkeypatch.setattr(judge, "FAULTS", ())

    def accept_all(modules, sources, *_):
        texts.append(sources["runs.RealRuns"])
        return dict.fromkeys(modules, "Closed under the global context")

    monkeypatch.setattr(judge, "compile_modules", accept_all)
    return texts


def test_coq_is_given_each_state_exactly(one_short_run, tmp_path):
    judge.check_runs({}, tmp_path, 1)
    [text] = one_short_run
    unit = int(re.search(r"ratio n (\w+)", text)[1], 16)
    given = [Fraction(int(n, 16), unit) for n in re.findall(r"(?:state|plain) (0x\w+)", text)]
    lines = map(json.loads, (tmp_path / "trace.jsonl").read_text().splitlines())
    assert given == [0, *(line["next_state"][0] for line in lines if "next_state" in line)]


def test_a_fault_that_goes_unnoticed_fails_the_build(one_short_run, tmp_path, monkeypatch):
    harmless = replace(FAULTS[0], scenario="PZRL-MF, mixture", replacement=FAULTS[0].original)
    monkeypatch.setattr(judge, "FAULTS", (harmless,))
    with pytest.raises(ProofError, match="accepts a run in which the least index is chosen"):
        judge.check_runs({}, tmp_path, 1)
