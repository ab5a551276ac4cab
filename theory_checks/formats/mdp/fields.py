"""The named fields of a JSON object or an .npz archive."""

from collections.abc import Iterable, Mapping

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.solvers.structure import abridged
from theory_checks.formats.documents import SCHEMA
from theory_checks.formats.mdp.rules import LoadedMDP
from theory_checks.formats.mdp.text import heading, quoted
from theory_checks.formats.mdp.toy_text import StartError
from theory_checks.formats.mdp.values import as_layout, to_mdp

_FIELDS = {
    heading(name): name
    for name in (
        *("P", "Q", "R", "schema", "layout", "states", "actions"),
        *("state_coordinates", "action_coordinates", "s_indices", "a_indices", "restart"),
    )
}
# Each stands for a field only in a file that has none of the fields before the names.
_OTHER_NAMES = {
    "P": ("P Q", "transitions transitionmatrix transitionprobabilities matrix t arr0"),
    "R": ("R", "reward rewards arr1"),
    "cost": ("R", "cost costs c"),
    "start": ("", "start"),
}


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
    for field, (rivals, names) in _OTHER_NAMES.items():
        found = [key for name in names.split() for key in others if others[key] == name]
        if found and not known.keys() & rivals.split():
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


def from_fields(fields: Mapping[str, object], layout: str | None, notes: list[str]) -> LoadedMDP:
    """A file may mean something else by `start`, and by `cost` beside a Gymnasium table."""
    arguments = dict(fields)
    schema = arguments.pop("schema", SCHEMA)
    if quoted(schema) != str(SCHEMA):
        raise InvalidInputError(f"schema {quoted(schema)} is unknown; this version reads {SCHEMA}")
    stated = as_layout(arguments.pop("layout", None))
    if stated and layout and stated != layout:
        raise InvalidInputError(f"the file says layout {stated}, but {layout} was asked for")
    if "Q" in arguments:
        arguments["P"], stated = arguments.pop("Q"), stated or "sas"
    for field in ("R", "cost") if isinstance(arguments["P"], Mapping) else ():
        if arguments.pop(field, None) is not None:
            notes.append(f"ignored the field for {field}: a table P[state][action] holds its own")
    try:
        mdp, later_notes = to_mdp(**arguments, layout=layout or stated)
    except StartError as error:
        if arguments.pop("start", None) is None:
            raise
        return from_fields(
            arguments, layout or stated, [*notes, f"{error}; ignored the field 'start'"]
        )
    return LoadedMDP(mdp, (*notes, *later_notes))
