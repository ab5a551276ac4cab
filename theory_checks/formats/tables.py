"""Writes CSV files that a spreadsheet opens safely."""

import csv
import io
import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, is_dataclass
from pathlib import Path

from theory_checks.formats.documents import jsonable, printable, write_text

_FORMULA_STARTS = ("=", "+", "-", "@")


def write_csv(path: Path, rows: Iterable[Mapping[str, object]]) -> None:
    """A dataclass under `name` fills the columns `name_field`; a list or mapping is JSON text."""
    flat = [_flattened(row) for row in rows]
    text = io.StringIO()
    columns = dict.fromkeys(column for row in flat for column in row)
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(flat)
    write_text(path, text.getvalue())


def _flattened(row: Mapping[str, object]) -> dict[str, object]:
    flat: dict[str, object] = {}
    for name, value in row.items():
        if is_dataclass(value) and not isinstance(value, type):
            flat |= {f"{name}_{field}": _cell(part) for field, part in asdict(value).items()}
        else:
            flat[name] = _cell(value)
    return flat


def _cell(value: object) -> object:
    """Text that would be taken for a formula gets the apostrophe that marks it as text."""
    if isinstance(value, float) and not math.isfinite(value):
        return None  # an empty cell: a spreadsheet takes -inf for a formula
    if isinstance(value, list | tuple | Mapping):
        return json.dumps(jsonable(value))
    if not isinstance(value, str):
        return value
    return ("'" if value.lstrip().startswith(_FORMULA_STARTS) else "") + printable(value)
