"""Plays every run afresh, and has the kernel and `pzrl verify` judge its trace.

No trace enters a record, so one that differs in a last digit makes nothing stale.
"""

import json
from collections.abc import Mapping
from pathlib import Path

from theory_checks.conformance.traces.verifier import verify
from theory_checks.conformance.traces.violations import Violation
from theory_checks.formats.traces.lines import Line
from theory_checks.formats.traces.reader import TraceReader
from theory_checks.proofs.build import compile_modules
from theory_checks.proofs.runs.export import definitions
from theory_checks.proofs.runs.faults import FAULTS, play_with
from theory_checks.proofs.runs.hints import hints_for
from theory_checks.proofs.runs.scenarios import Scenario, play, scenarios
from theory_checks.proofs.script import axioms_in
from theory_checks.proofs.sources import LIBRARY, ProofError

_VALID = {"mf": "valid (mf_inputs k)", "mb": "has_valid_constants k"}


def check_runs(sources: Mapping[str, str], directory: Path, jobs: int) -> str:
    """Raises `ProofError` unless both accept each real run, and refuse each faulty one alike."""
    path, listed = directory / "trace.jsonl", scenarios()
    accepted, refused, disputed = [], [], []
    for scenario in listed.values():
        play(scenario, path)
        accepted.append(_acceptance(scenario, path))
        if error := verify(path).first_error:
            disputed.append(f"refuses {scenario.name}, at t = {error.t}: {error.message}")
    for fault in FAULTS:
        scenario = play_with(fault, listed[fault.scenario], path)
        if error := verify(path).first_error:
            refused.append(_refusal(fault.name, scenario, path, error))
        else:
            disputed.append(f"accepts a run in which {fault.name}")
    scripts = {"runs.RealRuns": _script(accepted), "runs.FaultyRuns": _script(refused)}
    printed = compile_modules(scripts, {**sources, **scripts}, directory, jobs)
    axioms_in(printed["runs.RealRuns"])
    if disputed:
        raise ProofError("\n".join(f"pzrl verify {each}" for each in disputed))
    steps = sum(scenario.k.horizon for scenario in listed.values())
    return (
        f"runs: {len(listed)} real runs of {steps:,} steps in all accepted, and {len(FAULTS)} "
        "faulty ones refused; pzrl verify agrees"
    )


def _read(path: Path) -> list[Line]:
    with path.open("rb") as stream:
        reader = TraceReader(stream)
        reader.header()
        return list(reader.lines())


def _judged(name: str, scenario: Scenario, path: Path, lines: list[Line], verdict: str) -> str:
    header = json.loads(path.read_text("utf-8").partition("\n")[0])
    return f"""{definitions(header, lines, hints_for(scenario, lines))}
Lemma judged : check_{scenario.agent} k every_step tr = {verdict}. Proof. expect "{name}". Qed.
"""


def _acceptance(scenario: Scenario, path: Path) -> str:
    """The theorem does not speak of the checker, which therefore need not be trusted."""
    agent = scenario.agent
    allowed = _VALID[agent] if scenario.valid else "True"
    return f"""{_judged(scenario.name, scenario, path, _read(path), "Accepted")}
Theorem result : is_{agent}_run k every_step tr /\\ {allowed}.
Proof. split; [apply {agent}_checker_sound, judged | allowed]. Qed.
"""


def _refusal(name: str, scenario: Scenario, path: Path, error: Violation) -> str:
    """The kernel must name the verifier's time and rule. It is spared the later lines."""
    lines = [line for line in _read(path) if line.t <= error.t]
    verdict = f"Refused {error.t} {error.rule.title().replace('-', '')}Rule"
    return f"{_judged(name, scenario, path, lines, verdict)}Definition result := judged.\n"


def _script(proofs: list[str]) -> str:
    modules = (f"Module Run{i}. Import Judge.{text}End Run{i}." for i, text in enumerate(proofs))
    results = "".join(f", Run{i}.result" for i in range(len(proofs)))
    closing = f"Definition results := (tt{results}).\nPrint Assumptions results.\n"
    return "\n".join([f"From {LIBRARY} Require runs.Judge.", *modules, closing])
