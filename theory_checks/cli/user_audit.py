"""`pzrl audit --mdp`: runs the audit of a user's MDP, and prints it."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from theory_checks.checker.claim import Claim
from theory_checks.checker.verdicts import Budget
from theory_checks.cli.output import print_json, print_notes, print_table, progress, say
from theory_checks.formats import read_mdp
from theory_checks.own_model.audit import Entry, UserAudit, audit_mdp
from theory_checks.report.user_page import user_page
from theory_checks.report.user_summary import (
    conclusion,
    constant_rows,
    policy_text,
    reason_rows,
    remarks,
    side_texts,
)


def audit_file(
    path: Path,
    layout: str | None,
    encoding: str | None,
    format: str | None,
    claims: Sequence[Claim],
    budget: Budget,
    seed: int,
    report: Path | None,
    as_json: bool,
) -> bool:
    """Whether the model violates nothing but known errata."""
    mdp, notes = read_mdp(path, layout, encoding=encoding, format=format)
    print_notes(notes)
    with progress("Checking claims", len(claims)) as advance:
        audit = audit_mdp(mdp, claims, budget, seed, progress=advance)
    if report:
        report.write_text(user_page(path.name, audit), encoding="utf-8")
    if as_json:
        print_json(vars(audit) | {"disagrees": audit.disagrees})
    else:
        _print_tables(audit)
    return not audit.disagrees


def _print_tables(audit: UserAudit) -> None:
    print_table(None, constant_rows(audit), title="Certified constants")
    for remark in remarks(audit):
        say(remark, soft_wrap=False)
    if applied := [_row(entry) for entry in audit.entries if entry.worst]:
        say("")
        columns = ["Claim", "Verdict", "Inform.", "Left", "Right", "Slack"]
        print_table(columns, applied, title="Claims that apply, each at its worst case")
        print_table(None, _witness_rows(audit), title="The policies of those cases")
    for title, applies in (
        ("Why these are inconclusive", True),
        ("Claims that do not apply", False),
    ):
        if rows := reason_rows([e for e in audit.entries if bool(e.worst) == applies]):
            print_table(None, rows, title=title)
    say(conclusion(audit), soft_wrap=False)


def _row(entry: Entry) -> list[object]:
    assert entry.worst is not None
    case, counts = entry.worst, f"{entry.informative}/{entry.cases}"
    sides = side_texts(case, 4)
    name = entry.id.replace(".corrected", "\n  corrected")
    return [name, entry.verdict, counts, *sides]


def _witness_rows(audit: UserAudit) -> list[tuple[str, str]]:
    """The claims whose worst cases share their policies."""
    ids = defaultdict(list)
    for entry in audit.entries:
        if entry.worst:
            ids[policy_text(entry.worst.policies)].append(entry.id)
    return [(", ".join(claims), policies) for policies, claims in ids.items()]
