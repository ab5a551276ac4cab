"""What Coq accepted, kept beside the sources so that the audit needs no Coq."""

import json
from collections.abc import Mapping
from pathlib import Path

from theory_checks.proofs.sources import ROOT, Folder, digest, script


def record_path(folder: Folder, root: Path = ROOT) -> Path:
    return root / folder.name / "record.json"


def write_record(folder: Folder, sources: Mapping[str, str], coq: str, axioms: list[str]) -> None:
    with_script = {**sources, folder.check: script(folder, sources)}
    record = {"coq": coq, "digest": digest(folder.check, with_script), "axioms": axioms}
    record_path(folder).write_text(json.dumps(record, indent=2) + "\n", "utf-8")
