"""Runs the audit of the paper, and prints its verdicts or one explanation."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

from rich.table import Table
from rich.text import Text

from theory_checks.audit import audit
from theory_checks.checker.cause import Weight
from theory_checks.checker.claim import Claim, Verdict
from theory_checks.checker.verdicts import Budget, Finding
from theory_checks.cli.output import console, note, print_json, print_table, progress
from theory_checks.paper.registry import all_causes, all_claims
from theory_checks.proofs.record import record_sentence
from theory_checks.report.answer import answers, errata_by_cause
from theory_checks.report.document import entry
from theory_checks.report.sections import sections
from theory_checks.report.summary import format_controls, format_tightness, headline

_STYLES = {
    Verdict.PROVED: "green",
    Verdict.SUPPORTED: "blue",
    Verdict.REFUTED: "bold red",
    Verdict.INCONCLUSIVE: "yellow",
}
_SERIOUS = {Weight.RESULT: Text("Result", "bold red"), Weight.GAP: Text("Gap", "bold")}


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
    table: bool,
) -> bool:
    """Whether every verdict is the recorded one."""
    with progress("Checking claims", len(claims)) as advance:
        findings = audit(claims, budget, seed, jobs=jobs, scheduler=scheduler, progress=advance)
    if report:
        from theory_checks.report.paper_page import paper_page

        report.write_text(paper_page(claims, findings, budget, seed), encoding="utf-8")
    verdicts = {finding.id: finding.verdict for finding in findings}
    if as_json:
        print_json({"budget": budget, "seed": seed, **document(claims, findings)})
    else:
        whole = len(claims) == len(all_claims())
        if table or not whole:
            _print_table(claims, findings)
        if whole:
            _print_answer(verdicts)
        console().print(Text.assemble((f"{headline(verdicts)}.", "bold"), " ", record_sentence()))
        console().print("More: `--all` for each verdict, `--html FILE`, `pzrl explain ID`.")
    changes = [finding.describe_change() for finding in findings if finding.changed]
    for change in changes:
        note(f"changed: {change}")
    return not changes


def document(claims: Sequence[Claim], findings: Sequence[Finding]) -> dict[str, object]:
    """What `audit --json` and `explain --json` share."""
    verdicts = {finding.id: finding.verdict for finding in findings}
    entries = list(map(entry, claims, findings))
    named = {claim.cause for claim in claims}
    return {
        "theorems": answers(verdicts),
        "causes": [
            asdict(cause) | {"claims": [c.id for c in claims if c.cause == cause.id]}
            for cause in all_causes()
            if cause.id in named
        ],
        "proofs": record_sentence(),
        "claims": entries,
    }


def _print_answer(verdicts: Mapping[str, Verdict]) -> None:
    out = console()
    for answer in answers(verdicts):
        out.print(Text.assemble((answer.finding, "bold"), " ", answer.detail))
    causes = Table.grid(padding=(0, 1))
    smaller: list[str] = []
    for errata in errata_by_cause(verdicts):
        if label := _SERIOUS.get(errata.cause.weight):
            causes.add_row(label, errata.cause.title)
        else:
            smaller += errata.statements
    causes.add_row("Smaller", f"Constants and slips in {len(set(smaller))} statements")
    out.print("", causes, sep="\n")


def _print_table(claims: Sequence[Claim], findings: Sequence[Finding]) -> None:
    rows = []
    for claim, finding in zip(claims, findings, strict=True):
        rows.append(_row(claim.id, claim.title, finding))
        if finding.correction:
            rows.append(_row("  corrected", "", finding.correction))
    print_table(["Claim", "Verdict", "Basis", "Controls", "Inform.", "Tightness", "About"], rows)


def _row(label: str, title: str, finding: Finding) -> list[object]:
    return [
        label,
        _verdict_text(finding.verdict),
        finding.basis,
        format_controls(finding),
        f"{finding.informative}/{finding.cases}",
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
