"""The record that the statements, as they now stand, were read against the paper.

The kernel accepts a proof of `True` as gladly as one of a theorem, so only a reader can vouch
for a statement. No build writes this record.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping

from theory_checks.proofs import sources as coq_files
from theory_checks.proofs.sources import Folder, closure, module_of

_PROOF = re.compile(r"\bProof\.(?:(?!\bDefined\b|\bProof\b).)*?\bQed\.", re.S)


def _to_read(folder: Folder, label: str, sources: Mapping[str, str]) -> dict[str, str]:
    """What a reader vouches for in one result.

    That is which statement stands for it, each file that the statement requires, the file of its
    instance less the proofs, and each file without proofs that the instance requires.
    """
    result = folder.results[label]
    extent = "all" if result.whole else "part"
    items = {f"result {label}": f"{extent}: {result.statement} {result.instance}".strip()}
    files = closure([module_of(result.statement)], sources)
    if result.instance:
        module = module_of(result.instance)
        definitions = [name for name in closure([module], sources) if "Qed" not in sources[name]]
        # With their names, so that a file cannot leave the list unnoticed by gaining a proof.
        items[f"instances {module}"] = _sha256(f"{definitions}{_PROOF.sub('', sources[module])}")
        files += definitions
    return items | {f"file {name}": _sha256(sources[name]) for name in files}


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _all_to_read(folders: Iterable[Folder], sources: Mapping[str, str]) -> dict[str, str]:
    parts = (_to_read(folder, label, sources) for folder in folders for label in folder.results)
    return {name: value for part in parts for name, value in part.items()}


def unread(folders: Iterable[Folder], sources: Mapping[str, str]) -> list[str]:
    """What has changed in these folders' statements since the last reading."""
    try:
        read = dict(json.loads((coq_files.ROOT / "reading.json").read_bytes()))
    except (OSError, ValueError, TypeError, RecursionError):
        read = {}
    return sorted(k for k, v in _all_to_read(folders, sources).items() if read.get(k) != v)


def mark_read(folders: Iterable[Folder], sources: Mapping[str, str]) -> None:
    text = json.dumps(_all_to_read(folders, sources), indent=2, sort_keys=True)
    (coq_files.ROOT / "reading.json").write_text(f"{text}\n", "utf-8")
