"""Verdicts of whole statements, and the headline counts."""

from collections import Counter
from collections.abc import Mapping

from theory_checks.checker.claim import Verdict
from theory_checks.paper.statements import statement_of

MEANINGS = {
    Verdict.PROVED: "Shown symbolically for all values.",
    Verdict.SUPPORTED: "Searched, with informative cases and no violation. Not a proof.",
    Verdict.REFUTED: "A counterexample to the statement as written, certified in exact arithmetic.",
    Verdict.INCONCLUSIVE: "No informative case is within reach.",
}

_WEAKEST_FIRST = [Verdict.REFUTED, Verdict.INCONCLUSIVE, Verdict.SUPPORTED, Verdict.PROVED]


def by_statement(verdicts: Mapping[str, Verdict]) -> dict[str, Verdict]:
    """Each statement gets the weakest verdict among its parts."""
    parts: dict[str, list[Verdict]] = {}
    for claim_id, verdict in verdicts.items():
        parts.setdefault(statement_of(claim_id), []).append(verdict)
    return {name: min(found, key=_WEAKEST_FIRST.index) for name, found in parts.items()}


def headline(verdicts: Mapping[str, Verdict]) -> str:
    """Such as "2 statements: 1 proved, 1 refuted"."""
    counts = Counter(by_statement(verdicts).values())
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
    return f"{counts.total()} statement{'s' * (counts.total() != 1)}: {tally}"


def format_tightness(ratio: float | None) -> str:
    return "-" if ratio is None else f"{ratio:.3g}"
