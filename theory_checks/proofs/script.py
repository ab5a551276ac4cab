"""The Coq text that checks what a folder declares, and the reading of what Coq answers."""

import re
from collections.abc import Mapping
from fractions import Fraction

from theory_checks.proofs.declarations import Argument, Tie, Value
from theory_checks.proofs.sources import LIBRARY, Folder, ProofError, module_of

ALLOWED_AXIOMS = frozenset(
    {
        # The standard library builds the real numbers on these three.
        "ClassicalDedekindReals.sig_forall_dec",
        "ClassicalDedekindReals.sig_not_dec",
        "FunctionalExtensionality.functional_extensionality_dep",
        "Classical_Prop.classic",
    }
)
INSTANCE_AXIOMS = frozenset({"ClassicalEpsilon.constructive_indefinite_description"})
"""What an instance may add, to choose an oracle."""

_NEXT = "@@ the next answer"


def script(folder: Folder, sources: Mapping[str, str]) -> str:
    """Requires the whole folder, proves its ties, and asks what each theorem rests on."""
    results = folder.results.values()
    theorems = sorted({(result.theorem, result.statement) for result in results})
    names = [name for pair in theorems for name in pair] + folder.instances
    names += [name for tie in folder.ties for name in (tie.definition, tie.tactic)]
    modules = set(map(module_of, names))
    modules |= {module for module in sources if module.startswith(f"{folder.name}.")}
    ties = [(tie, value) for tie in folder.ties for value in tie.values]
    checked = [f"({LIBRARY}.{theorem} : {LIBRARY}.{stated})" for theorem, stated in theorems]
    checked += [f"Ties.tie_{i}" for i in range(len(ties))]
    questions = [
        "Print Assumptions declared.",
        " ".join(f"About {LIBRARY}.{name}." for name in [*dict(theorems), *folder.instances]),
        *(f"Print Opaque Dependencies {LIBRARY}.{name}." for name in folder.instances),
    ]
    proofs_of_ties = [
        "From Coq Require Reals List.",
        "Module Ties. Import Reals List List.ListNotations. Local Open Scope R_scope.",
        *(
            f"Lemma tie_{i} : {_enclosure(tie, value)}. Proof. {LIBRARY}.{tie.tactic}. Qed."
            for i, (tie, value) in enumerate(ties)
        ),
        "End Ties.",
    ]
    lines = [
        *(f"From {LIBRARY} Require {module}." for module in sorted(modules - {folder.check})),
        *(proofs_of_ties if ties else []),
        "Definition proved {P : Prop} (_ : P) := tt.",
        *(f"Definition x_{i} := proved (@{LIBRARY}.{x})." for i, x in enumerate(folder.instances)),
        "Definition declared :=",
        *(f"  let _ := {term} in" for term in checked),
        "  tt.",
        *(f'Goal True. idtac "{_NEXT}". Abort. {question}' for question in questions),
    ]
    return "\n".join(lines) + "\n"


def _enclosure(tie: Tie, value: Value) -> str:
    term = " ".join([f"{LIBRARY}.{tie.definition}", *map(_in_coq, value.arguments)])
    low, high = value.low, value.low if value.high is None else value.high
    return f"{_in_coq(low)} <= {f'INR ({term})' if tie.natural else term} <= {_in_coq(high)}"


def _in_coq(argument: Argument) -> str:
    if isinstance(argument, tuple):
        return f"[{'; '.join(map(_in_coq, argument))}]"
    return f"({argument})" if isinstance(argument, Fraction) else f"{argument}%nat"


def accept(folder: Folder, printed: str) -> tuple[list[str], dict[str, list[str]]]:
    """From the output of `script`: the axioms of the theorems, and those that each instance adds.

    Refuses an instance that is no finished proof, or whose proof does without its theorem.
    """
    _, assumptions, about, *answers = printed.split(f"{_NEXT}\n")
    axioms = axioms_in(assumptions)
    # Coq prints the shortest name that is not ambiguous.
    opaque = re.findall(rf"(\S+)\s+is opaque\s+Expands to: Constant\s+{LIBRARY}\.(\S+)", about)
    short = {name: shortest for shortest, name in opaque}
    added, used = {}, {}
    for instance, answer in zip(folder.instances, answers, strict=True):
        if instance not in short:
            raise ProofError(f"the instance {instance} is not a theorem that ends with `Qed`")
        its_axioms, _, lemmas = answer.partition("Opaque constants:\n")
        used[instance] = set(_entries(lemmas)) - {short[instance]}
        names = axioms_in(its_axioms, ALLOWED_AXIOMS | INSTANCE_AXIOMS) if its_axioms else []
        if more := [name for name in names if name not in ALLOWED_AXIOMS]:
            added[instance] = more
    idle = {
        f"{result.instance} does not apply {result.theorem}"
        for result in folder.results.values()
        if result.instance and short.get(result.theorem) not in used[result.instance]
    }
    if idle:
        raise ProofError("\n".join(["an instance must apply its theorem:", *sorted(idle)]))
    return axioms, added


def axioms_in(printed: str, allowed: frozenset[str] = ALLOWED_AXIOMS) -> list[str]:
    """The axioms in the output of `Print Assumptions`. Refuses any that is not allowed."""
    names = assumptions_in(printed)
    if forbidden := [name for name in names if name not in allowed]:
        raise ProofError(f"a result rests on what is not proved: {', '.join(forbidden)}")
    return names


def assumptions_in(printed: str) -> list[str]:
    if printed.strip() == "Closed under the global context":
        return []
    if not printed.startswith("Axioms:\n"):
        raise ProofError(f"Coq printed no list of assumptions, but:\n{printed}")
    return sorted(_entries(printed.removeprefix("Axioms:\n")))


def _entries(printed: str) -> list[str]:
    """An entry starts a line; its type, or the check that it evades, may go on, indented."""
    return re.findall(r"^\S+", printed, re.M)
