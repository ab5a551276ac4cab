"""What the build refuses before and after Coq runs. The tests that run Coq skip without it."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from theory_checks.checker.claim import Formal
from theory_checks.proofs import __main__ as command
from theory_checks.proofs import build, sources
from theory_checks.proofs.build import compile_modules, coq_version
from theory_checks.proofs.script import axioms_in
from theory_checks.proofs.sources import Folder, ProofError, closure, refuse_gaps

REALS = """Axioms:
ClassicalDedekindReals.sig_not_dec : forall P : Prop, {~ ~ P} + {~ P}
FunctionalExtensionality.functional_extensionality_dep
  : forall (A : Type) (B : A -> Type) (f g : forall x : A, B x),
    (forall x : A, f x = g x) -> f = g
"""


def test_the_axioms_of_the_reals_are_allowed():
    assert axioms_in("Closed under the global context\n") == []
    assert axioms_in(REALS) == [
        "ClassicalDedekindReals.sig_not_dec",
        "FunctionalExtensionality.functional_extensionality_dep",
    ]


@pytest.mark.parametrize(
    ("printed", "named"),
    [
        (REALS + "Bias.planted : False\n", "Bias.planted"),
        (REALS + "Bias.loop is assumed to be guarded.\n", "Bias.loop"),
        (REALS + "Bias.classic : forall P : Prop, P\n", "Bias.classic"),
        ("", "no list of assumptions"),
    ],
)
def test_any_other_assumption_is_refused(printed, named):
    with pytest.raises(ProofError, match=named):
        axioms_in(printed)


@pytest.mark.parametrize(
    "text", ["Lemma x : False. Admitted.", "Proof. admit. Qed.", "Require PZRL.a.B.", 'Load "b".']
)
def test_open_proofs_and_untracked_files_are_refused(text):
    with pytest.raises(ProofError, match=r"a\.A has"):
        refuse_gaps("a.A", f"From Coq Require Import Reals.\n{text}\n")


def test_requirements_are_followed_over_lines_and_files():
    texts = {
        "a.A": "From Coq Require Import Reals.\nFrom PZRL Require Export a.B\n  b.C. (* why *)\n",
        "a.B": "",
        "b.C": "From PZRL Require b.D. From PZRL Require Import b.E.\nDefinition x := 0.\n",
        "b.D": "",
        "b.E": "",
        "b.Unused": "",
    }
    assert closure(["a.A"], texts) == ["a.A", "a.B", "b.C", "b.D", "b.E"]
    with pytest.raises(ProofError, match=r"no Coq file for b\.F"):
        closure(["b.F"], texts)


def test_without_coq_the_package_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    for attempt in (coq_version, lambda: compile_modules(["a.A"], {"a.A": ""}, tmp_path, 1)):
        with pytest.raises(ProofError, match=r"apt-get install .*coq libcoq-coquelicot$"):
            attempt()


@pytest.mark.parametrize(
    ("version", "said"),
    [("8.16.1", ""), ("8.20.0", "This is Coq 8.20.0"), ("9.2.0", "libcoq-stdlib")],
)
def test_a_failure_on_an_untested_version_says_so(monkeypatch, version, said):
    monkeypatch.setattr(build, "coq_version", lambda: version)
    monkeypatch.setattr(build.shutil, "which", lambda name: name)
    assert said in build.untested()
    assert bool(said) == bool(build.untested())


needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")
HONEST = "Theorem at_two : 2 + 0 = 2. Proof. apply zero_is_neutral. Qed."


@pytest.fixture
def make_proofs(tmp_path, monkeypatch):
    """Builds a development of one theorem, with this text for its instance."""
    root = tmp_path / "proofs"
    (root / "toy").mkdir(parents=True)
    (root / "toy/Statements.v").write_text("Definition neutral : Prop := forall n, n + 0 = n.\n")
    (root / "toy/Proofs.v").write_text(
        "From PZRL Require Export toy.Statements.\n"
        "Theorem zero_is_neutral : neutral. Proof. intros n. auto. Qed.\n"
    )
    result = Formal(
        "toy.Proofs.zero_is_neutral", statement="toy.Statements.neutral", instance="toy.Use.at_two"
    )
    monkeypatch.setattr(sources, "ROOT", root)
    monkeypatch.setattr(command, "folders", lambda: [Folder("toy", {"T.1": result}, ())])

    def run(instance, *options):
        (root / "toy/Use.v").write_text(f"From PZRL Require Import toy.Proofs.\n{instance}\n")
        monkeypatch.setattr(sys, "argv", ["proofs", "--keep", str(tmp_path / "kept"), *options])
        command.main()

    return run


@needs_coq
@pytest.mark.parametrize(
    ("instance", "refusal"),
    [
        ("Theorem at_two : 2 + 0 = 2. Proof. reflexivity. Qed.", "at_two does not apply"),
        ("Definition at_two := zero_is_neutral.", "not a theorem that ends with `Qed`"),
        ("Theorem at_two : nat. Proof. destruct (zero_is_neutral 2). exact 2. Qed.", "rejects"),
        (
            "Axiom three : 2 + 0 = 3.\n"
            "Theorem at_two : 2 = 3. Proof. rewrite <- three. now rewrite zero_is_neutral. Qed.",
            "not proved: Use.three",
        ),
    ],
)
def test_an_instance_is_a_proof_that_applies_its_theorem(make_proofs, instance, refusal):
    make_proofs(instance, "--mark-read")
    with pytest.raises(SystemExit, match=refusal):
        make_proofs(instance)


@needs_coq
def test_an_axiom_that_an_instance_adds_is_recorded_apart(make_proofs):
    instance = (
        "From Coq Require Import ClassicalEpsilon.\n"
        "Theorem at_two : 2 + 0 = 2. Proof. exact (proj2_sig (constructive_indefinite_description "
        "(fun _ => 2 + 0 = 2) (ex_intro _ tt (zero_is_neutral 2)))). Qed."
    )
    make_proofs(instance, "--mark-read")
    make_proofs(instance)
    record = json.loads((sources.ROOT / "toy/record.json").read_text())
    assert record["axioms"] == []
    assert record["added_by_instances"] == {
        "toy.Use.at_two": ["ClassicalEpsilon.constructive_indefinite_description"]
    }


@needs_coq
def test_the_build_fails_on_a_stale_reading_and_never_renews_it(make_proofs):
    make_proofs(HONEST, "--mark-read")
    make_proofs(HONEST.replace("apply zero_is_neutral", "exact (zero_is_neutral 2)"))
    read, weaker = (sources.ROOT / "reading.json").read_text(), HONEST.replace("2", "0")
    with pytest.raises(SystemExit, match=r"since they were read:\n  instances toy\.Use\n"):
        make_proofs(weaker)
    make_proofs(weaker, "toy.Use")
    assert (sources.ROOT / "reading.json").read_text() == read


@needs_coq
def test_a_missing_coquelicot_is_named(tmp_path):
    with pytest.raises(ProofError, match="libcoq-coquelicot"):
        compile_modules(["a.A"], {"a.A": "From Coquelicot Require Absent.\n"}, tmp_path, 1)


@needs_coq
def test_an_editor_can_step_through_a_proof(tmp_path):
    root, texts = Path(__file__).parents[2], sources.read_sources()
    compile_modules(["base.Numbers"], texts, tmp_path / "build/proofs", 1)
    lines = (root / "_CoqProject").read_text().splitlines()
    options = [word for line in lines if not line.startswith("#") for word in line.split()]
    file = str(sources.ROOT / "base/Setting.v")
    subprocess.run(["coqtop", *options, "-batch", "-l", file], cwd=tmp_path, check=True)
