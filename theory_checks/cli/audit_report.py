"""Runs the audit of the paper, and prints its verdicts or one explanation."""

from collections.abc import Sequence
from pathlib import Path

from rich.table import Table
from rich.text import Text

from theory_checks.checker.claim import Claim, Verdict
from theory_checks.checker.document import entry
from theory_checks.checker.verdicts import Budget, Finding
from theory_checks.cli.output import console, note, print_json, print_table, progress
from theory_checks.paper.audit import audit
from theory_checks.report.sections import sections
from theory_checks.report.summary import format_tightness, headline

_STYLES = {
    Verdict.PROVED: "green",
    Verdict.SUPPORTED: "blue",
    Verdict.REFUTED: "bold red",
    Verdict.INCONCLUSIVE: "yellow",
}


def _verdict_text(verdict: Verdict) -> Text:
    return Text(verdict, _STYLES[verdict])


def audit_paper(
    claims: Sequence[Claim],
    budget: Budget,
    seed: int,
    jobs: int | None,
    scheduler: str | None,
    report: Path | None,
    as_json: bool,
) -> bool:
    """Whether every verdict is the recorded one."""
    with progress("Checking claims", len(claims)) as advance:
        findings = audit(claims, budget, seed, jobs=jobs, scheduler=scheduler, progress=advance)
    if report:
        from theory_checks.report.paper_page import paper_page  # loads matplotlib

        report.write_text(paper_page(claims, findings, budget, seed), encoding="utf-8")
    if as_json:
        print_json({"budget": budget, "seed": seed, "claims": list(map(entry, claims, findings))})
    else:
        _print_verdicts(claims, findings)
    changes = [finding.describe_change() for finding in findings if finding.changed]
    for change in changes:
        note(f"changed: {change}")
    return not changes


def _print_verdicts(claims: Sequence[Claim], findings: Sequence[Finding]) -> None:
    rows = []
    for claim, finding in zip(claims, findings, strict=True):
        rows.append(_row(claim.id, claim.title, finding))
        if finding.correction:
            rows.append(_row("  corrected", "", finding.correction))
    print_table(["Claim", "Verdict", "Informative", "Tightness", "About"], rows)
    out = console()
    out.print(headline({finding.id: finding.verdict for finding in findings}), style="bold")
    out.print(
        "Supported means searched, not proved. Tightness is the largest left over right side."
    )
    out.print("`pzrl explain ID` shows the evidence; `pzrl audit --html FILE` writes the report.")


def _row(label: str, title: str, finding: Finding) -> list[object]:
    cases = f"{finding.informative}/{finding.cases}"
    return [
        label,
        _verdict_text(finding.verdict),
        cases,
        format_tightness(finding.tightness),
        title,
    ]


def print_explanation(claim: Claim, finding: Finding) -> None:
    out = console()
    title = Text(f"{claim.id}: {claim.title}", "bold")
    out.print(Text.assemble(title, " (", _verdict_text(finding.verdict), ")"))
    out.print(claim.statement)
    for section in sections(claim, finding):
        out.print(f"\n{section.heading}", style="underline")
        items = Table.grid(padding=(0, 1))
        items.add_column(justify="right", min_width=3)
        items.add_column(overflow="fold")
        for number, line in enumerate(section.lines, 1):
            items.add_row(f"{number}." if section.numbered else "-", Text(line))
        out.print(items)
    out.print()
    if claim.correction and finding.correction:
        print_explanation(claim.correction, finding.correction)
