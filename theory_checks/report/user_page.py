"""The audit of a user's MDP as one HTML page. Names from the user's file stay text."""

from theory_checks.own_model.audit import UserAudit
from theory_checks.report.markup import badge, page, table, tag
from theory_checks.report.user_summary import (
    conclusion,
    constant_rows,
    policy_text,
    reason_rows,
    remarks,
    side_texts,
)


def user_page(name: str, audit: UserAudit) -> str:
    applied = [
        [
            entry.id,
            badge(entry.verdict),
            f"{entry.informative:,} of {entry.cases:,}",
            *side_texts(case, 6),
            policy_text(case.policies),
        ]
        for entry in audit.entries
        if (case := entry.worst)
    ]
    certificates = [
        tag(
            "article",
            tag("h3", f"Counterexample to {entry.id}"),
            tag("ol", *(tag("li", line.text) for line in entry.counterexample.steps)),
        )
        for entry in audit.entries
        if entry.counterexample
    ]
    return page(
        f"Policy Zooming's statements on {name}",
        tag("p", conclusion(audit)),
        tag("h2", "Certified constants"),
        table(["Constant", "Value"], [[key, _number(x)] for key, x in constant_rows(audit)]),
        *(tag("p", remark) for remark in remarks(audit)),
        tag("h2", "Claims that apply, each at its worst case"),
        table(
            ["Claim", "Verdict", "Informative", "Left", "Right", "Slack", "Policies"],
            applied,
            "cases",
        ),
        *certificates,
        tag("h2", "Inconclusive, or not applicable"),
        table(["Claims", "Reason"], reason_rows(audit.entries), "stacked"),
    )


def _number(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)
