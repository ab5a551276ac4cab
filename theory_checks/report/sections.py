"""What there is to say about a claim, in the order in which `explain` and the report say it."""

from dataclasses import dataclass

from theory_checks.checker.claim import Claim, Impact
from theory_checks.checker.derivation import Certificate, Proof
from theory_checks.checker.verdicts import Finding, SearchResult
from theory_checks.paper.dependencies import dependents
from theory_checks.paper.registry import all_causes
from theory_checks.report.source import source
from theory_checks.report.summary import BASES, format_tightness

IMPACTS = {
    Impact.NONE: "The regret theorems are unaffected.",
    Impact.CONSTANT: "It changes a constant, and no regret rate.",
    Impact.HYPOTHESIS: "It changes a hypothesis, and no regret rate once that is met.",
    Impact.RATE: "It changes a regret rate.",
}


@dataclass(frozen=True)
class Section:
    heading: str
    lines: tuple[str, ...]
    numbered: bool = False


def sections(claim: Claim, finding: Finding) -> list[Section]:
    """All but the statement and the correction, which each format shows in its own way."""
    certificate = finding.counterexample
    argued = finding.proof is not None and finding.proof.argued
    found = [
        Section("In the paper", (claim.place,) if claim.place else ()),
        Section("Hypotheses", claim.hypotheses),
        Section("The verdict rests on", _basis(finding)),
        Section("Why inconclusive", (finding.reason,) if finding.reason else ()),
        Section("Counterexample", instance_lines(certificate) if certificate else ()),
        Section("Check it by hand", _steps(certificate), numbered=True),
        Section("Argument" if argued else "Symbolic proof", _steps(finding.proof), numbered=True),
        Section("What it touches", reach(claim) if certificate else ()),
        Section("Searches", tuple(map(_search_line, finding.searches))),
        Section("Controls: false statements that the search must refute", _controls(finding)),
        Section("What the statement does not need", claim.unnecessary),
        Section("Further evidence, which is no verdict", finding.evidence),
        Section("Gaps in the paper's proof", claim.gaps),
        Section("The paper's proof uses", (", ".join(claim.uses),) if claim.uses else ()),
        Section("Code", tuple(f"{item.__module__}.{item.__qualname__}" for item in claim.code)),
        Section("Source", tuple(f"{place} ({part})" for place, part in source(claim).items())),
    ]
    return [section for section in found if section.lines]


def instance_lines(certificate: Certificate) -> tuple[str, ...]:
    return tuple(f"{name}: {value}" for name, value in certificate.instance.items())


def reach(claim: Claim) -> tuple[str, ...]:
    """What an erratum changes, and the statements whose proofs rest on it."""
    if not claim.impact:
        return ()
    resting = dependents(claim.id)
    users = f"Proofs that rest on it: {', '.join(resting)}." if resting else "No proof rests on it."
    causes = [f"Root cause: {cause.title}" for cause in all_causes() if cause.id == claim.cause]
    return (*causes, IMPACTS[claim.impact], claim.consequence, users)


def _basis(finding: Finding) -> tuple[str, ...]:
    if not (formal := finding.formal):
        return (BASES[finding.basis],)
    extent = "" if formal.whole else ", which covers a part"
    applied = [f"It is applied to a concrete case in {formal.instance}."] if formal.instance else []
    theorem = f"Coq's theorem {formal.theorem}{extent}. Scope: {formal.scope}"
    return (BASES[finding.basis], theorem, *applied)


def _steps(proof: Proof | None) -> tuple[str, ...]:
    lines = proof.steps if proof else ()
    return tuple(line.text if line.holds else f"FAILS: {line.text}" for line in lines)


def _controls(finding: Finding) -> tuple[str, ...]:
    return tuple(
        f"{'refuted' if control.refuted else 'SURVIVES'}: {control.description}"
        for control in finding.controls
    )


def _search_line(search: SearchResult) -> str:
    line = (
        f"{search.name}: {search.cases:,} cases, {search.informative:,} informative, "
        f"{search.violations:,} in violation"
    )
    if search.ratios:
        return f"{line}; largest ratio {format_tightness(max(search.ratios))}"
    return line
