"""Verdicts of whole statements, and the headline counts."""

from collections import Counter
from collections.abc import Mapping

from theory_checks.checker.claim import Basis, Verdict
from theory_checks.checker.verdicts import Finding
from theory_checks.paper.registry import all_claims, statement_of

MEANINGS = {
    Verdict.PROVED: "Coq's kernel, or sympy alone, has checked the whole statement.",
    Verdict.SUPPORTED: "It survives a search that refutes nearby false statements. Not a proof.",
    Verdict.REFUTED: "As written it has a counterexample, whose inequalities are decided exactly.",
    Verdict.INCONCLUSIVE: "The search has no informative case, or passes a false statement.",
}
BASES = {
    Basis.COQ: "Coq's kernel",
    Basis.SYMPY: "sympy alone",
    Basis.ARGUMENT: "an argument in prose, whose inequalities sympy checks",
    Basis.SEARCH: "a search",
}

_WEAKEST_FIRST = [Verdict.REFUTED, Verdict.INCONCLUSIVE, Verdict.SUPPORTED, Verdict.PROVED]


def by_statement(verdicts: Mapping[str, Verdict]) -> dict[str, Verdict]:
    """Each statement gets the weakest verdict among its parts.

    Remarks on the published version and our own guarantees are not statements under audit.
    """
    apart = {claim.id for claim in all_claims() if claim.published or claim.kind == "ours"}
    parts: dict[str, list[Verdict]] = {}
    for claim_id, verdict in verdicts.items():
        if claim_id.removesuffix(".corrected") not in apart:
            parts.setdefault(statement_of(claim_id), []).append(verdict)
    return {name: min(found, key=_WEAKEST_FIRST.index) for name, found in parts.items()}


def headline(verdicts: Mapping[str, Verdict]) -> str:
    """Such as "2 statements: 1 proved, 1 refuted"."""
    counts = Counter(by_statement(verdicts).values())
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
    return f"{counts.total()} statement{'s' * (counts.total() != 1)}: {tally}".removesuffix(": ")


def format_tightness(ratio: float | None) -> str:
    return "-" if ratio is None else f"{ratio:.3g}"


def format_controls(finding: Finding) -> str:
    """How many of the controls were refuted."""
    refuted = sum(control.refuted for control in finding.controls)
    return f"{refuted}/{len(finding.controls)}" if finding.controls else "-"
