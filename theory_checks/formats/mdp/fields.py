"""The named fields of a JSON object or an .npz archive."""

from collections.abc import Iterable, Mapping

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.solvers.structure import abridged
from theory_checks.formats.documents import SCHEMA
from theory_checks.formats.mdp.rules import LoadedMDP
from theory_checks.formats.mdp.text import heading, quoted
from theory_checks.formats.mdp.values import as_layout, to_mdp

_FIELDS = {
    heading(name): name
    for name in (
        *("P", "Q", "R", "schema", "layout", "states", "actions"),
        *("state_coordinates", "action_coordinates", "s_indices", "a_indices", "restart"),
        "start",
    )
}
# Each stands for a field only in a file that has none of the usual names for it.
_TRANSITIONS = ("transitions", "transitionmatrix", "transitionprobabilities", "matrix", "t", "arr0")
_VALUES = {"R": ("reward", "rewards", "arr1"), "cost": ("cost", "costs", "c")}


def known_keys(keys: Iterable[str], notes: list[str]) -> dict[str, str]:
    """The key that holds each field, whatever its case and spacing. Others are noted."""
    known: dict[str, str] = {}
    others: dict[str, str] = {}
    for key in keys:
        if (field := _FIELDS.get(heading(key))) is None:
            others[key] = heading(key)
        elif field in known:
            raise InvalidInputError(f"{field} is given twice")
        else:
            known[field] = key
    for field, names in {"P": _TRANSITIONS, **_VALUES}.items():
        found = [key for name in names for key in others if others[key] == name]
        if found and not known.keys() & ({"P", "Q"} if field == "P" else _VALUES.keys()):
            known[field] = found[0]
            if others.pop(found[0]).startswith("arr"):
                notes.append(f"the unnamed array {found[0]} was read as {field}")
    unknown = list(map(quoted, others))
    if ("P" in known) == ("Q" in known):
        raise InvalidInputError(
            "the transitions must be in one field, P (or Q, as QuantEcon names it); "
            f"the file has {abridged([*known, *unknown]) or 'no fields'}"
        )
    if unknown:
        notes.append(f"ignored the field(s) {abridged(unknown)}")
    return known


def from_fields(fields: Mapping[str, object], layout: str | None) -> LoadedMDP:
    arguments = dict(fields)
    schema = arguments.pop("schema", SCHEMA)
    if quoted(schema) != str(SCHEMA):
        raise InvalidInputError(f"schema {quoted(schema)} is unknown; this version reads {SCHEMA}")
    stated = as_layout(arguments.pop("layout", None))
    if stated and layout and stated != layout:
        raise InvalidInputError(f"the file says layout {stated}, but {layout} was asked for")
    if "Q" in arguments:
        arguments["P"], stated = arguments.pop("Q"), stated or "sas"
    return to_mdp(**arguments, layout=layout or stated)
