"""The Coq files: what each requires, and what is declared of each folder."""

import hashlib
import importlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from theory_checks.proofs.declarations import Tie

if TYPE_CHECKING:  # compiling a single file should not wait for sympy and Hypothesis
    from theory_checks.checker.claim import Formal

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
    results: Mapping[str, "Formal"]
    """By the id of the claim, or if there is none by the name of the theorem."""
    ties: tuple[Tie, ...]

    @property
    def check(self) -> str:
        """The name of the module that `script` is compiled as."""
        return f"{self.name}.Declared"

    @property
    def instances(self) -> list[str]:
        return sorted({result.instance for result in self.results.values() if result.instance})


def module_of(name: str) -> str:
    return name.rpartition(".")[0]


def folders() -> list[Folder]:
    """Each with the theorems that claims name in it, and with what its `results.py` declares."""
    # Imported here, so that compiling a single file does not load the claims.
    from theory_checks.paper.registry import with_corrections

    of_claims = {claim.id: claim.formal for claim in with_corrections() if claim.formal}
    found = []
    for name in sorted({path.parent.name for path in ROOT.glob("*/*.v")}):
        module = None
        if (ROOT / name / "results.py").exists():
            module = importlib.import_module(f"{__package__}.{name}.results")
        results = {id_: r for id_, r in of_claims.items() if r.theorem.startswith(f"{name}.")}
        results |= {result.theorem: result for result in getattr(module, "RESULTS", ())}
        found.append(Folder(name, results, getattr(module, "TIES", ())))
    return found


def read_sources() -> dict[str, str]:
    """The text of each file, by its name in Coq, `folder.File`."""
    paths = sorted(ROOT.glob("*/*.v"))
    return {f"{p.parent.name}.{p.stem}": p.read_text("utf-8", errors="replace") for p in paths}


@cache
def required(text: str) -> tuple[str, ...]:
    """The files of the development that a text requires."""
    lines = _REQUIRE.findall(text)
    return tuple(name for library, names in lines if library == LIBRARY for name in names.split())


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
