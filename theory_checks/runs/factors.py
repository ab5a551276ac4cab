"""Tables of tuned scale factors: the one that ships here, and those that `pzrl tune` writes."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Annotated, TypeAlias

from pydantic import Field, TypeAdapter, ValidationError

from pzrl_ref.errors import InvalidInputError
from theory_checks.formats.documents import SCHEMA

__all__ = ["Factors", "read_factors"]

Table: TypeAlias = dict[str, dict[str, dict[str, float]]]
_Number: TypeAlias = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0)]
_TABLE = TypeAdapter(dict[str, dict[str, dict[str, _Number]]])

FALLBACK = "mixture-2"
"""A problem that the shipped table lacks gets the scale factors of this one."""
MAX_BYTES = 10_000_000


@dataclass(frozen=True)
class Factors:
    """Scale factors by algorithm and problem name. `file` is None for a table that was shipped."""

    table: Table
    file: str | None = None

    def holds(self, algo: str, problem: str) -> bool:
        return problem in self.table.get(algo, {})

    def tuned_on(self, algo: str, problem: str) -> str:
        """The problem whose factors serve this one. A user's file must hold the problem itself."""
        name = problem if self.file or self.holds(algo, problem) else FALLBACK
        if not self.holds(algo, name):
            raise self.lacks(algo, problem)
        return name

    def lacks(self, algo: str, problem: str) -> InvalidInputError:
        held = [f"{a} on {p}" for a, problems in self.table.items() for p in problems]
        return InvalidInputError(
            f"{self.file or 'the table'} has no factors for {algo} on {problem}; "
            f"it has {', '.join(held) or 'none'}"
        )

    def of(self, algo: str, problem: str) -> dict[str, float]:
        name = self.tuned_on(algo, problem)
        return self.table[algo][name]


@cache
def shipped() -> Factors:
    text = files("theory_checks.runs").joinpath("tuned.json").read_bytes()
    return Factors(json.loads(text)["scales"])


def read_factors(path: str | Path) -> Factors:
    """The tuned.json that `pzrl tune` wrote, named by itself or by its folder."""
    file = Path(path) / "tuned.json" if Path(path).is_dir() else Path(path)
    with file.open("rb") as stream:
        content = stream.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise InvalidInputError(f"{file} is past the limit of {MAX_BYTES:,} bytes for factors")
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InvalidInputError(f"{file} is not JSON: {error}") from None
    if not isinstance(document, dict) or "scales" not in document:
        raise InvalidInputError(f'{file} has no "scales", so pzrl tune did not write it')
    if document.get("schema", SCHEMA) != SCHEMA:
        raise InvalidInputError(f"{file} has schema {document['schema']!r}, and not {SCHEMA}")
    try:
        return Factors(_TABLE.validate_python(document["scales"]), str(file))
    except ValidationError as error:
        first = error.errors()[0]
        place = "/".join(map(str, first["loc"])) or "the table of factors"
        raise InvalidInputError(f"{file}: {place}: {first['msg'].lower()}") from None
