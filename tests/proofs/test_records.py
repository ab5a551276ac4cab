"""The record of the proofs is current, and verdicts rest on it only while it is. Needs no Coq."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from theory_checks.audit import audited
from theory_checks.checker.claim import Basis, Verdict
from theory_checks.checker.verdicts import judge
from theory_checks.paper import registry
from theory_checks.proofs import record, sources
from theory_checks.proofs.build import ALLOWED_AXIOMS

RESULTS = [result for folder in sources.folders() for result in folder.results]


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """The development in a folder that a test may spoil."""
    root = shutil.copytree(sources.ROOT, tmp_path / "proofs", ignore=lambda *_: ["__pycache__"])
    monkeypatch.setattr(sources, "ROOT", root)
    return root


def claim(claim_id):
    [found] = audited([claim_id])
    return found


def test_every_record_is_current():
    found = record.records()
    assert [folder.name for folder, each in found if not each] == [], "run `make proofs`"
    assert all(set(each.axioms) <= ALLOWED_AXIOMS for _, each in found)
    assert re.search(r"Coq 8\.\d+.*digest [0-9a-f]{16}\)", record.record_sentence())


def test_every_file_lies_in_a_folder_that_is_checked():
    checked = {sources.ROOT / folder.name for folder in sources.folders()}
    assert {path.parent for path in sources.ROOT.rglob("*.v")} == checked


def test_the_theorem_of_every_claim_is_checked():
    assert {claim.formal for claim in registry.with_corrections() if claim.formal} <= set(RESULTS)


def test_statements_can_be_read_without_proofs():
    texts = sources.read_sources()
    for result in RESULTS:
        assert "Qed" not in texts[result.statement.rpartition(".")[0]], result.statement


def test_only_a_whole_theorem_proves():
    assert claim("I.6").recorded is Verdict.PROVED
    assert claim("B.4.corrected").recorded is Verdict.PROVED
    assert (claim("B.4").recorded, claim("B.4").formal.whole) == (Verdict.REFUTED, True)
    assert (claim("A.4").recorded, claim("A.4").formal.whole) == (Verdict.SUPPORTED, False)


def append(path):
    path.write_text(path.read_text("utf-8") + "\nDefinition more := 0.\n", "utf-8")


@pytest.mark.parametrize(
    ("file", "spoil"),
    [
        ("ergodic/Statements.v", append),
        ("base/Setting.v", append),
        ("ergodic/Extra.v", Path.touch),
        ("ergodic/Bias.v", Path.unlink),
        ("ergodic/record.json", Path.unlink),
        ("ergodic/record.json", lambda path: path.write_text("[1]")),
        ("ergodic/record.json", lambda path: path.write_bytes(path.read_bytes()[:40])),
    ],
)
def test_nothing_is_proved_by_a_stale_record(copy, file, spoil):
    spoil(copy / file)
    assert re.search("ergodic.* is missing, unreadable or out of date", record.record_sentence())
    finding = judge(replace(claim("I.6"), searches=()))
    assert (finding.formal, finding.basis) == (None, Basis.SEARCH)
    assert finding.verdict is not Verdict.PROVED


def test_another_declaration_makes_the_record_stale(monkeypatch):
    [folder] = [folder for folder in sources.folders() if folder.name == "ergodic"]
    weaker = replace(folder.results[0], statement="ergodic.Statements.I_6")
    tie = folder.ties[0]
    other_value = replace(tie, values=(replace(tie.values[0], low=tie.values[0].low + 1),))
    changed = [
        replace(folder, results=(weaker, *folder.results[1:])),
        replace(folder, ties=(other_value, *folder.ties[1:])),
    ]
    monkeypatch.setattr(record, "folders", lambda: changed)
    assert record.accepted_theorems() == set()
