"""Where the parts of a claim live, as `path:line` from the root of the project."""

import inspect
import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

from theory_checks.checker.claim import Claim
from theory_checks.paper.registry import declaring_file, statement_of

ROOT = Path(__file__).parents[2]


def source(claim: Claim) -> dict[str, str]:
    """Each place, with what is there. An installed package has no property tests to list."""
    found = {
        "claim": _declaration(claim),
        "measure": (p for search in claim.searches for p in _functions(search.measure)),
        "certificate": (p for s in claim.searches if s.certify for p in _exact(s.certify)),
        "proof": _exact(claim.proof) if claim.proof else (),
        "property test": _property_tests(claim),
        "Coq statement": _coq_statement(claim),
    }
    return {place: part for part, places in found.items() for place in places}


@cache
def _lines(path: Path) -> list[str]:
    return path.read_text("utf-8").splitlines() if path.is_file() else []


def _place(path: Path, line: int) -> list[str]:
    return [f"{path.relative_to(ROOT).as_posix()}:{line}"] if path.is_relative_to(ROOT) else []


def _matches(path: Path, pattern: str) -> list[str]:
    numbers = (n for n, line in enumerate(_lines(path), 1) if re.search(pattern, line))
    return [place for number in numbers for place in _place(path, number)]


def _declaration(claim: Claim) -> list[str]:
    """The line that gives the id or, of a claim that a function builds, the start of the id."""
    if not (path := declaring_file(claim.id)):
        return []
    whole, start = re.escape(claim.id), re.escape(statement_of(claim.id))
    patterns = (f'id="{whole}"', f'id=f?"{start}[."]', f'"{start}"', "^CLAIMS")
    return [place for pattern in patterns for place in _matches(path, pattern)][:1]


def _functions(function: Callable[..., object]) -> Iterator[str]:
    """Of a partial application, also the functions that it was given."""
    if isinstance(function, partial):
        for part in filter(callable, (function.func, *function.args)):
            yield from _functions(part)
    elif not isinstance(function, type):
        called = function if inspect.isroutine(function) else type(function).__call__
        if code := getattr(inspect.unwrap(called), "__code__", None):
            yield from _place(Path(code.co_filename), code.co_firstlineno)


def _exact(function: Callable[..., object]) -> list[str]:
    """The function or, if it only hands its instance to an exact module, what it calls there."""
    own, called = list(_functions(function)), []
    if inspect.isfunction(function) and "exact" not in function.__module__:
        scope = function.__globals__ | vars(function.__globals__.get("exact", object))
        named = filter(inspect.isfunction, map(scope.get, function.__code__.co_names))
        called = [place for f in named if "exact" in f.__module__ for place in _functions(f)]
    return called or own


def _property_tests(claim: Claim) -> list[str]:
    """Those that are named for it: B.4.corrected has `test_lemma_B_4_corrected_...`."""
    name = rf"^def test_({claim.kind}_)?{re.sub(r'[.-]', '_', claim.id)}_(?!corrected_)"
    files = ROOT.glob("tests/properties/test_*.py") if (ROOT / "pyproject.toml").exists() else ()
    return [place for path in sorted(files) for place in _matches(path, name)]


def _coq_statement(claim: Claim) -> list[str]:
    if not claim.formal:
        return []
    *file, name = claim.formal.statement.split(".")
    path = ROOT.joinpath("theory_checks/proofs", *file).with_suffix(".v")
    return _matches(path, rf"^\s*Definition {re.escape(name)}\b")
