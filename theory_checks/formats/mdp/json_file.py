"""MDPs in JSON."""

import json
import re
from collections import Counter

from pzrl_ref.errors import InvalidInputError, LimitError
from theory_checks.formats.mdp.fields import known_keys
from theory_checks.formats.mdp.limits import MAX_ENTRIES, MAX_NESTING, check_size
from theory_checks.formats.mdp.text import heading, quoted

# P and R may each be full, and the other fields are far smaller.
_MAX_VALUES = 2 * MAX_ENTRIES + 1_000_000
_MAX_CONTAINERS = 2_000_000
_FIRST_ROW = re.compile(r'(?:^|"[PQpq]"\s*:)\s*\[[\s\[]*+([^\[\]{]*+)\]')


def json_fields(text: str, notes: list[str]) -> dict[str, object]:
    _check_size_before_parsing(text)
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise LimitError(f"the JSON is nested too deeply; arrays go {MAX_NESTING} deep") from None
    except json.JSONDecodeError as error:
        raise InvalidInputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}"
        ) from None
    except InvalidInputError:
        raise
    except ValueError:
        raise InvalidInputError("the JSON holds an integer with too many digits") from None
    if _is_a_data_frame(document):
        raise InvalidInputError(
            "this looks like a data frame, whose JSON does not say which way its moves go; "
            "save it with to_csv, or in R with write.csv"
        )
    if isinstance(document, list):
        return {"P": document}
    if not isinstance(document, dict):
        raise InvalidInputError('the JSON must be one object, such as {"P": ..., "R": ...}')
    return {field: document[key] for field, key in known_keys(document, notes).items()}


def _is_a_data_frame(document: object) -> bool:
    if isinstance(document, dict):
        if {"p", "q"} & set(map(heading, document)):
            return False
        if {"columns", "data"} <= document.keys():
            return True
        document = list(document.values()) if len(document) > 1 else []
    return isinstance(document, list) and {type(item) for item in document} == {dict}


def _check_size_before_parsing(text: str) -> None:
    """A parsed value takes many times the room of its text, so the text is measured first."""
    if row := _FIRST_ROW.search(text):
        check_size(text.count(",", *row.span(1)) + 1, 1)
    if text.count(",") > _MAX_VALUES or text.count("[") + text.count("{") > _MAX_CONTAINERS:
        raise LimitError(
            f"the JSON is past the limit of {_MAX_VALUES:,} values or {_MAX_CONTAINERS:,} lists"
        )


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(members := dict(pairs)) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InvalidInputError(f"the key {quoted(key)} is given twice")
    return members
