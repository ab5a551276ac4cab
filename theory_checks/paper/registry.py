"""The one list of claims that the command line, pytest, the report and the docs all read."""

import difflib
import importlib
import inspect
import pkgutil
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from pzrl_ref.errors import InvalidInputError
from theory_checks import paper
from theory_checks.checker.cause import Cause, Weight
from theory_checks.checker.claim import Claim, Kind

_STATEMENT = re.compile(r"([A-Z\d])\.(\d+)|[^.]*")


def statement_of(claim_id: str) -> str:
    """The statement that a part or a correction belongs to: `4.1.i` gives `4.1`."""
    return next(_STATEMENT.finditer(claim_id))[0]


def located(claim: Claim) -> str:
    """The id, with its place in the paper if it has no number."""
    return f"{claim.id} ({claim.place})" if claim.place else claim.id


@cache
def all_claims() -> tuple[Claim, ...]:
    """Every part of every statement: by number, then by name, then ours.

    Corrections hang from their claim.
    """
    return tuple(sorted(map(_with_correction, _collected("CLAIMS")), key=_position))


def _position(claim: Claim) -> tuple[bool, bool, str, int, str]:
    section, number = next(_STATEMENT.finditer(claim.id)).groups("")
    return claim.kind == "ours", not number, section, int(number or 0), claim.id


def _with_correction(claim: Claim) -> Claim:
    if not claim.correction:
        return claim
    correction = replace(
        claim.correction,
        kind=claim.kind,
        place=claim.place,
        accounting=claim.accounting,
        code=claim.correction.code or claim.code,
        on_model=claim.correction.on_model or claim.on_model,
    )
    return replace(claim, correction=correction)


def statements() -> dict[str, Kind]:
    """The kind of each statement, in the order of the claims."""
    return {statement_of(claim.id): claim.kind for claim in all_claims()}


@cache
def all_causes() -> tuple[Cause, ...]:
    """The root causes of the errata, the most serious first."""
    found: list[Cause] = _collected("CAUSES")
    return tuple(sorted(found, key=lambda cause: list(Weight).index(cause.weight)))


@cache
def _modules() -> list[ModuleType]:
    found = pkgutil.walk_packages(paper.__path__, f"{paper.__name__}.")
    return [importlib.import_module(module.name) for module in found]


def _collected(name: str) -> list[Any]:
    return [each for module in _modules() for each in getattr(module, name, ())]


def declaring_file(claim_id: str) -> Path | None:
    """That of a correction is its claim's."""
    for module in _modules():
        if any(c.id == claim_id.removesuffix(".corrected") for c in getattr(module, "CLAIMS", ())):
            return Path(inspect.getfile(module))
    return None


def with_corrections() -> list[Claim]:
    """Every claim, each followed by its correction if it has one."""
    return [each for claim in all_claims() for each in (claim, claim.correction) if each]


def select(ids: Iterable[str] = ()) -> list[Claim]:
    """The claims with these ids, or all. A statement's own id selects each of its parts."""
    chosen = {claim.id: claim for wanted in ids for claim in _matching(wanted)}
    return list(chosen.values()) or list(all_claims())


def _matching(wanted: str) -> list[Claim]:
    name = wanted.strip().casefold()
    exact = [claim for claim in with_corrections() if claim.id.casefold() == name]
    parts = [claim for claim in all_claims() if statement_of(claim.id).casefold() == name]
    if not (exact or parts):
        close = difflib.get_close_matches(wanted, [claim.id for claim in with_corrections()])
        known = ", ".join(statements())
        hint = f"did you mean {' or '.join(close)}?" if close else f"use one of {known}"
        raise InvalidInputError(f"no claim has the id {wanted!r}; {hint}")
    return exact or parts
