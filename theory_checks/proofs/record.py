"""What Coq accepted, kept beside the sources so that the audit needs no Coq."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path

from theory_checks.proofs import sources as coq_files
from theory_checks.proofs.reading import unread
from theory_checks.proofs.script import script
from theory_checks.proofs.sources import Folder, ProofError, digest, folders, read_sources


@dataclass(frozen=True)
class Record:
    coq: str
    digest: str
    """Of the folder's files, those that they require, and the theorems and ties it declares."""
    axioms: list[str]
    added_by_instances: dict[str, list[str]]
    """The further axioms of each instance that has any. No theorem rests on them."""


def _path(folder: Folder) -> Path:
    return coq_files.ROOT / folder.name / "record.json"


def _digest(folder: Folder, sources: Mapping[str, str]) -> str:
    return digest(folder.check, {**sources, folder.check: script(folder, sources)})


def write_record(
    folder: Folder,
    sources: Mapping[str, str],
    coq: str,
    axioms: list[str],
    added: dict[str, list[str]],
) -> None:
    record = Record(coq, _digest(folder, sources), axioms, added)
    _path(folder).write_text(json.dumps(asdict(record), indent=2) + "\n", "utf-8")


def _current_record(folder: Folder, sources: Mapping[str, str]) -> Record | None:
    """None if the record is missing, unreadable or of other sources, or the reading is stale."""
    try:
        record = Record(**json.loads(_path(folder).read_bytes()))
        current = isinstance(record.coq, str) and record.digest == _digest(folder, sources)
        current = current and not unread([folder], sources)
    except (OSError, ValueError, TypeError, RecursionError, ProofError):
        return None
    return record if current else None


def records() -> list[tuple[Folder, Record | None]]:
    sources = read_sources()
    return [(folder, _current_record(folder, sources)) for folder in folders()]


def accepted_claims() -> set[str]:
    """The ids of the claims whose theorems Coq has accepted from the sources as they are now."""
    return {label for folder, record in records() if record for label in folder.results}


def record_sentence() -> str:
    """What an audit says of the proofs, which it does not itself check."""
    found = records()
    current = [record for _, record in found if record]
    sentences = []
    if current:
        versions = " and ".join(sorted({record.coq for record in current}))
        joint = hashlib.sha256("".join(record.digest for record in current).encode()).hexdigest()
        sentences.append(
            f"Coq was not run: the audit read the record that Coq {versions} accepted these "
            f"sources (digest {joint[:16]})."
        )
    if stale := [folder.name for folder, record in found if not record]:
        sentences.append(
            f"The record of the proofs in {', '.join(stale)}, or of the reading of their "
            "statements, is missing, unreadable or out of date, so no verdict rests on them."
        )
    return " ".join([*sentences, "`make proofs` checks the proofs again."])
