"""The record of the proofs is current, and verdicts rest on it only while it is. Needs no Coq."""

import re
import shutil
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import pytest

from theory_checks.audit import audited
from theory_checks.checker.claim import Basis, Verdict
from theory_checks.checker.verdicts import judge
from theory_checks.paper import registry
from theory_checks.proofs import reading, record, sources
from theory_checks.proofs.script import ALLOWED_AXIOMS

RESULTS = [result for folder in sources.folders() for result in folder.results.values()]


def accept_all():
    """Writes the records as a build would, if Coq accepted everything."""
    for folder in sources.folders():
        record.write_record(folder, sources.read_sources(), "8.16.1", [], {})


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """The development in a folder that a test may spoil."""
    root = shutil.copytree(sources.ROOT, tmp_path / "proofs", ignore=lambda *_: ["__pycache__"])
    monkeypatch.setattr(sources, "ROOT", root)
    reading.mark_read(sources.folders(), sources.read_sources())
    accept_all()
    assert claim("4.2").recorded is claim("I.6").recorded is Verdict.PROVED
    return root


def claim(claim_id):
    [found] = audited([claim_id])
    return found


def test_every_record_is_current():
    assert reading.unread(sources.folders(), sources.read_sources()) == [], "read them again"
    found = record.records()
    assert [folder.name for folder, each in found if not each] == [], "run `make proofs`"
    assert all(set(each.axioms) <= ALLOWED_AXIOMS for _, each in found)
    assert re.search(r"Coq \d+\.\d+.*digest [0-9a-f]{16}\)", record.record_sentence())


def test_every_file_lies_in_a_folder_that_is_checked():
    checked = {sources.ROOT / folder.name for folder in sources.folders()}
    assert {path.parent for path in sources.ROOT.rglob("*.v")} == checked


def test_the_theorem_of_every_claim_is_checked():
    assert {claim.formal for claim in registry.with_corrections() if claim.formal} <= set(RESULTS)


def test_every_theorem_but_a_refutation_has_an_instance():
    refutations = {c.formal for c in registry.all_claims() if c.recorded is Verdict.REFUTED}
    assert [r.theorem for r in RESULTS if not r.instance and r not in refutations] == []


def statement_files():
    texts = sources.read_sources()
    modules = sources.closure({sources.module_of(result.statement) for result in RESULTS}, texts)
    return {name: re.sub(r"\(\*.*?\*\)", "", texts[name], flags=re.S) for name in modules}


def test_statements_can_be_read_without_proofs():
    assert [name for name, text in statement_files().items() if "Qed" in text] == []


def test_no_name_has_two_definitions():
    places = defaultdict(list)
    for module, text in statement_files().items():
        names = re.findall(r"\b(?:Definition|Fixpoint|Record|Inductive)\s+([\w']+)", text)
        for fields in re.findall(r"\bRecord\b[^.]*?:=\s*\{(.*?)\}\s*\.", text, re.S):
            names += re.findall(r"(?:^|;)\s*([\w']+)\s*:(?!=)", fields)
        for name in names:
            places[name].append(module)
    assert places["tv"] == places["law_const"] == ["base.Setting"]
    assert {name: found for name, found in places.items() if len(found) > 1} == {}


def test_only_a_whole_theorem_proves(copy):
    assert claim("I.6").recorded is Verdict.PROVED
    assert claim("B.4.corrected").recorded is Verdict.PROVED
    assert (claim("B.4").recorded, claim("B.4").formal.whole) == (Verdict.REFUTED, True)
    for each in registry.with_corrections():
        if each.formal and each.recorded is not Verdict.REFUTED and not each.proof:
            assert (each.recorded is Verdict.PROVED) == each.formal.whole, each.id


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
        ("reading.json", Path.unlink),
        ("reading.json", lambda path: path.write_text("[1]")),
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


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("model_free/Theorem42.v", r"(theorem_4_2 : Prop :=)", r"\1 True \\/"),
        ("model_free/Theorem42.v", r"(corrected_algorithm : Prop :=)", r"\1 False ->"),
        ("base/Setting.v", r"0 < alpha < 1", "1 < alpha < 0"),
    ],
)
def test_a_statement_that_drifts_proves_nothing_though_coq_accepts_it(copy, file, old, new):
    (copy / file).write_text(re.sub(old, new, (copy / file).read_text("utf-8")), "utf-8")
    accept_all()
    changed = reading.unread(sources.folders(), sources.read_sources())
    assert changed == [f"file {file.removesuffix('.v').replace('/', '.')}"]
    for each in audited(["4.2", "corrected-mf"]):
        assert (each.formal, each.recorded) == (None, Verdict.SUPPORTED)


@pytest.mark.parametrize("more", ["Definition more := 0.", "Lemma l : True. Proof. easy. Qed."])
def test_the_example_that_an_instance_is_about_cannot_drift(copy, more):
    with (copy / "interval/Example.v").open("a", encoding="utf-8") as file:
        file.write(more)
    accept_all()
    assert claim("4.2").formal is None


def test_a_claim_that_rests_on_coq_alone_is_then_inconclusive(copy):
    (copy / "reading.json").unlink()
    finding = judge(claim("I.1"))
    assert (finding.verdict, finding.changed) == (Verdict.INCONCLUSIVE, False)


def test_another_declaration_is_neither_accepted_nor_read(copy, monkeypatch):
    [folder] = [folder for folder in sources.folders() if folder.name == "ergodic"]
    swapped = {**folder.results, "4.1.i": folder.results["I.6"], "I.6": folder.results["4.1.i"]}
    tie = folder.ties[0]
    other_value = replace(tie, values=(replace(tie.values[0], low=tie.values[0].low + 1),))
    changed = [
        replace(folder, results=swapped),
        replace(folder, ties=(other_value, *folder.ties[1:])),
    ]
    monkeypatch.setattr(record, "folders", lambda: changed)
    assert record.accepted_claims() == set()
