"""What the build refuses before and after Coq runs. `make proofs` also tries it on Coq itself."""

import pytest

from theory_checks.proofs.build import axioms_in, compile_modules, coq_version
from theory_checks.proofs.sources import ProofError, closure, refuse_gaps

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
