"""Findings in the shape that `pzrl audit --json` prints."""

from theory_checks.checker.claim import Claim
from theory_checks.checker.verdicts import Finding
from theory_checks.report.source import source


def entry(claim: Claim, finding: Finding) -> dict[str, object]:
    """One entry of `claims`."""
    correction = None
    if claim.correction and finding.correction:
        correction = entry(claim.correction, finding.correction)
    return {
        "id": finding.id,
        "title": claim.title,
        "statement": claim.statement,
        "hypotheses": claim.hypotheses,
        "source": list(source(claim)),
        "verdict": finding.verdict,
        "recorded": finding.recorded,
        "basis": finding.basis,
        "formal": finding.formal,
        "controls": finding.controls,
        "unnecessary": claim.unnecessary,
        "cause": claim.cause or None,
        "published": claim.published,
        "cases": finding.cases,
        "informative": finding.informative,
        "tightness": finding.tightness,
        "reason": finding.reason,
        "evidence": finding.evidence,
        "gaps": claim.gaps,
        "uses": claim.uses,
        "impact": claim.impact,
        "counterexample": finding.counterexample,
        "correction": correction,
    }
