"""The Coq files: what each requires, and the script that checks a folder's declarations."""

import hashlib
import importlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from theory_checks.checker.claim import Formal
from theory_checks.proofs.declarations import Argument, Tie, Value

ROOT = Path(__file__).parent
LIBRARY = "PZRL"

_REQUIRE = re.compile(
    r"\bFrom (PZRL|Coq|Coquelicot) Require(?: Import| Export)?\s([\w.\s]*?)\.(?!\S)"
)


class ProofError(Exception):
    """The proofs were not accepted, or could not be checked."""


@dataclass(frozen=True)
class Folder:
    name: str
    results: tuple[Formal, ...]
    ties: tuple[Tie, ...]

    @property
    def check(self) -> str:
        """The name of the module that `script` is compiled as."""
        return f"{self.name}.Declared"


def folders() -> list[Folder]:
    """Each with the theorems that claims name in it, and with what its `results.py` declares."""
    # Imported here, so that compiling a single file does not load the claims.
    from theory_checks.paper.registry import with_corrections

    of_claims = [claim.formal for claim in with_corrections() if claim.formal]
    found = []
    for name in sorted({path.parent.name for path in ROOT.glob("*/*.v")}):
        module = None
        if (ROOT / name / "results.py").exists():
            module = importlib.import_module(f"{__package__}.{name}.results")
        results = [formal for formal in of_claims if formal.theorem.startswith(f"{name}.")]
        results += getattr(module, "RESULTS", ())
        found.append(Folder(name, tuple(dict.fromkeys(results)), getattr(module, "TIES", ())))
    return found


def read_sources() -> dict[str, str]:
    """The text of each file, by its name in Coq, `folder.File`."""
    paths = sorted(ROOT.glob("*/*.v"))
    return {f"{p.parent.name}.{p.stem}": p.read_text("utf-8", errors="replace") for p in paths}


def required(text: str) -> list[str]:
    """The files of the development that a text requires."""
    lines = _REQUIRE.findall(text)
    return [name for library, names in lines if library == LIBRARY for name in names.split()]


def refuse_gaps(module: str, text: str) -> None:
    """No proof is left open, and nothing is loaded in a way that `required` would miss."""
    if found := re.search(r"\b(Admitted|admit|Admit|Load|Require)\b", _REQUIRE.sub("", text)):
        hint = "; write `From PZRL Require`, or from Coq or Coquelicot" * (found[0] == "Require")
        raise ProofError(f"{module} has `{found[0]}`{hint}")


def closure(modules: Iterable[str], sources: Mapping[str, str]) -> list[str]:
    """These modules and all that they require."""
    found, waiting = set(), list(modules)
    while waiting:
        if (module := waiting.pop()) not in sources:
            raise ProofError(f"there is no Coq file for {module}")
        if module not in found:
            found.add(module)
            waiting += required(sources[module])
    return sorted(found)


def digest(module: str, sources: Mapping[str, str]) -> str:
    """SHA-256 of a module and all that it requires."""
    texts = (f"{name}\0{sources[name]}\0" for name in closure([module], sources))
    return hashlib.sha256("".join(texts).encode()).hexdigest()


def script(folder: Folder, sources: Mapping[str, str]) -> str:
    """Coq text that requires the whole folder, proves its ties, and prints all axioms in use."""
    names = [name for r in folder.results for name in (r.statement, r.theorem, r.instance)]
    names += [name for tie in folder.ties for name in (tie.definition, tie.tactic)]
    modules = {name.rpartition(".")[0] for name in names}
    modules |= {module for module in sources if module.startswith(f"{folder.name}.")}
    ties = [(tie, value) for tie in folder.ties for value in tie.values]
    checked = [f"({LIBRARY}.{r.theorem} : {LIBRARY}.{r.statement})" for r in folder.results]
    checked += [f"@{LIBRARY}.{result.instance}" for result in folder.results]
    checked += [f"Ties.tie_{i}" for i in range(len(ties))]
    lines = [
        "From Coq Require Reals List.",
        *(f"From {LIBRARY} Require {module}." for module in sorted(modules - {folder.check})),
        "Module Ties. Import Reals List List.ListNotations. Local Open Scope R_scope.",
        *(
            f"Lemma tie_{i} : {_enclosure(tie, value)}. Proof. {LIBRARY}.{tie.tactic}. Qed."
            for i, (tie, value) in enumerate(ties)
        ),
        "End Ties.",
        "Definition declared :=",
        *(f"  let _ := {term} in" for term in checked),
        "  tt.",
        "Print Assumptions declared.",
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
