"""The audit of the paper as one self-contained HTML page."""

from collections import Counter
from collections.abc import Sequence

import pzrl_ref
from theory_checks.checker.claim import Claim, Impact, Verdict
from theory_checks.checker.verdicts import Finding
from theory_checks.paper.assumptions_met import environment_assumptions
from theory_checks.paper.statements import statement_of
from theory_checks.report import pictures
from theory_checks.report.markup import Markup, badge, join, page, scrolling, table, tag
from theory_checks.report.sections import Section, sections
from theory_checks.report.summary import MEANINGS, by_statement, format_tightness

_NO_RATE = (
    "As far as we can see, none changes the regret rates of Theorems 4.2 and 4.5. That rests on "
    "the corrections, most of which are argued and searched rather than proved by machine, and for "
    "Theorem 4.5 on a condition that we have not proved (see F.1.2)."
)
_CONTENTS = {
    "errata": "Errata",
    "verdicts": "All verdicts",
    "dependencies": "What rests on what",
    "environments": "Assumptions of the environments",
    "statements": "Statement by statement",
}


def paper_page(claims: Sequence[Claim], findings: Sequence[Finding], budget: str, seed: int) -> str:
    checked = list(zip(claims, findings, strict=True))
    verdicts = by_statement({finding.id: finding.verdict for finding in findings})
    anchors = {statement_of(claim.id): claim.id for claim in reversed(claims)}
    counts = Counter(verdicts.values())
    return page(
        "A machine audit of Policy Zooming",
        tag(
            "p",
            "Kar and Singh, AAAI 2026, numbered as in the extended version (arXiv 2405.18793). "
            f"Checked by pzrl-ref {pzrl_ref.__version__} with the {budget} budget and seed {seed}. "
            "Each statement is taken as written, with its own constants, and put in our words. "
            "Every refutation comes with its steps in exact arithmetic, and with a correction.",
        ),
        tag("div", *(_tile(verdict, counts[verdict]) for verdict in Verdict), class_="tiles"),
        tag("p", "A statement counts under the weakest verdict of its parts.", class_="aside"),
        tag("nav", *(tag("a", title, href=f"#{name}") for name, title in _CONTENTS.items())),
        _heading("errata"),
        _errata(checked),
        _heading("verdicts"),
        tag("p", "Tightness is the largest left side over right side that the search found."),
        _verdicts(checked),
        _heading("dependencies"),
        tag(
            "p",
            "A line runs down from a statement to one whose proof uses it, and is red if the upper "
            "one has a refuted part. That alone does not make the lower one false. Colours are "
            "as above.",
        ),
        scrolling(Markup(pictures.dependency_graph(verdicts, anchors))),
        _heading("environments"),
        _environments(),
        _heading("statements"),
        *(_article(claim, finding) for claim, finding in checked),
    )


def _heading(name: str) -> Markup:
    return tag("h2", _CONTENTS[name], id=name)


def _tile(verdict: Verdict, count: int) -> Markup:
    return tag("div", tag("strong", str(count)), badge(verdict), tag("p", MEANINGS[verdict]))


def _link(claim: Claim) -> Markup:
    return tag("a", claim.id, href=f"#{claim.id}")


def _impact(claim: Claim) -> Markup:
    changes = "nothing else" if claim.impact is Impact.NONE else f"a {claim.impact}"
    return tag("span", f"changes {changes}", class_="aside")


def _errata(checked: list[tuple[Claim, Finding]]) -> Markup:
    rows = [
        [_link(claim), claim.title, _impact(claim), claim.consequence]
        for claim, finding in checked
        if finding.counterexample
    ]
    if not rows:
        return tag("p", "None among the statements checked.")
    on_rates = [claim.id for claim, _ in checked if claim.impact is Impact.RATE]
    lead = f"These change a regret rate: {', '.join(on_rates)}." if on_rates else _NO_RATE
    return join([tag("p", lead), table(["Claim", "About", "Impact", "Effect"], rows, "stacked")])


def _verdicts(checked: list[tuple[Claim, Finding]]) -> Markup:
    rows = [
        [
            _link(claim),
            claim.title,
            badge(finding.verdict),
            f"{finding.informative:,} of {finding.cases:,}",
            format_tightness(finding.tightness),
        ]
        for claim, finding in checked
    ]
    return table(["Claim", "About", "Verdict", "Informative", "Tightness"], rows, "verdicts")


def _environments() -> Markup:
    rows = [
        [r.environment, r.assumption, badge(r.status), r.argument]
        for r in environment_assumptions()
    ]
    return table(["Environment", "Assumption", "Status", "Argument or witness"], rows, "stacked")


def _article(claim: Claim, finding: Finding, heading: str = "h3") -> Markup:
    ratios = [ratio for search in finding.searches for ratio in search.ratios]
    parts = [
        tag(heading, f"{claim.id}: {claim.title} ", badge(finding.verdict)),
        tag("p", claim.statement),
    ]
    if claim.formula:
        parts.append(scrolling(Markup(pictures.typeset(claim.formula)), "formula"))
    if ratios:
        parts.append(Markup(pictures.tightness_plot(ratios)))
    parts += map(_section, sections(claim, finding))
    if claim.correction and finding.correction:
        parts.append(_article(claim.correction, finding.correction, "h4"))
    return tag("article", *parts, id=claim.id)


def _section(section: Section) -> Markup:
    items = (tag("li", line) for line in section.lines)
    return join([tag("h5", section.heading), tag("ol" if section.numbered else "ul", *items)])
