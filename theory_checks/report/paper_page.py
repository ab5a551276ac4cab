"""The audit of the paper as one self-contained HTML page."""

from collections import Counter
from collections.abc import Sequence

import pzrl_ref
from theory_checks.checker.claim import Claim, Verdict
from theory_checks.checker.verdicts import Finding
from theory_checks.paper.assumptions_met import environment_assumptions
from theory_checks.paper.registry import located, statement_of
from theory_checks.proofs.record import record_sentence
from theory_checks.report import pictures
from theory_checks.report.answer import (
    CAUSE_COLUMNS,
    PUBLISHED,
    Errata,
    answers,
    errata_by_cause,
    remark,
    sentence,
    story,
)
from theory_checks.report.markup import Markup, badge, join, page, scrolling, table, tag
from theory_checks.report.sections import Section, sections
from theory_checks.report.summary import MEANINGS, by_statement, format_controls, format_tightness
from theory_checks.report.typesetting import formula, paragraphs

_CONTENTS = {
    "errata": "The errata, cause by cause",
    "verdicts": "All verdicts",
    "dependencies": "What rests on what",
    "environments": "Assumptions of the environments",
    "statements": "Statement by statement",
}


def paper_page(claims: Sequence[Claim], findings: Sequence[Finding], budget: str, seed: int) -> str:
    checked = list(zip(claims, findings, strict=True))
    verdicts = {finding.id: finding.verdict for finding in findings}
    statements = by_statement(verdicts)
    anchors = {statement_of(claim.id): claim.id for claim in reversed(claims)}
    counts = Counter(statements.values())
    errata = errata_by_cause(verdicts)
    return page(
        "A machine audit of Policy Zooming",
        *(tag("p", tag("b", a.finding), " ", a.detail, class_="answer") for a in answers(verdicts)),
        _causes(errata),
        tag("div", *(_tile(verdict, counts[verdict]) for verdict in Verdict), class_="tiles"),
        tag(
            "p",
            "Kar and Singh, AAAI 2026, numbered as in the extended version (arXiv 2405.18793). "
            "Each statement is taken as written, put in our words, and counted under the weakest "
            f"verdict of its parts. Checked by pzrl-ref {pzrl_ref.__version__} with the {budget} "
            f"budget and seed {seed}. ",
            *(tag("code", p) if i % 2 else p for i, p in enumerate(record_sentence().split("`"))),
            class_="aside",
        ),
        tag("nav", *(tag("a", title, href=f"#{name}") for name, title in _CONTENTS.items())),
        _heading("errata"),
        *map(_cause, errata),
        _remarks(checked),
        _heading("verdicts"),
        tag(
            "p",
            "Controls are nearby false statements; the column says how many the search refuted. "
            "Tightness is the largest left side over right side that it found.",
        ),
        _verdicts(checked),
        _heading("dependencies"),
        tag(
            "p",
            "A line runs down from a statement to one whose proof uses it, and is red if the upper "
            "one has a refuted part. That alone does not make the lower one false. Colours are "
            "as above.",
        ),
        scrolling(Markup(pictures.dependency_graph(statements, anchors))),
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
    return tag("a", located(claim), href=f"#{claim.id}")


def _causes(errata: Sequence[Errata]) -> Markup:
    rows = [
        [
            tag("span", each.cause.weight, class_=f"weight {each.cause.weight.name.lower()}"),
            tag("a", each.cause.title, href=f"#cause-{each.cause.id}"),
            sentence(each.cause.remedy),
            ", ".join(each.statements),
        ]
        for each in errata
    ]
    return table(CAUSE_COLUMNS, rows, "stacked causes") if rows else tag("p", "No erratum here.")


def _cause(errata: Errata) -> Markup:
    cause = errata.cause
    told = [join([tag("h4", heading), paragraphs(text)]) for heading, text in story(cause)]
    if told:
        links = (join([_link(claim), " "]) for claim in errata.claims)
        told.append(tag("p", "Certificates and corrections: ", *links, class_="aside links"))
    else:
        told.append(tag("ul", *(tag("li", _link(c), ". ", c.consequence) for c in errata.claims)))
    return tag(
        "article",
        tag("span", cause.weight, class_=f"weight {cause.weight.name.lower()}"),
        tag("h3", cause.title),
        *told,
        id=f"cause-{cause.id}",
        class_="cause",
    )


def _remarks(checked: list[tuple[Claim, Finding]]) -> Markup:
    items = [
        tag("li", _link(claim), " ", badge(finding.verdict), " ", remark(claim))
        for claim, finding in checked
        if claim.published
    ]
    heading = [tag("h3", "Remarks on the published version"), tag("p", PUBLISHED)]
    return join([*heading, tag("ul", *items)] if items else [])


def _verdicts(checked: list[tuple[Claim, Finding]]) -> Markup:
    rows = [
        [
            tag("a", "corrected" if each is not finding else claim.id, href=f"#{each.id}"),
            claim.title if each is finding else "",
            badge(each.verdict),
            f"{each.informative:,} of {each.cases:,}",
            each.basis,
            format_controls(each),
            format_tightness(each.tightness),
        ]
        for claim, finding in checked
        for each in filter(None, (finding, finding.correction))
    ]
    columns = ["Claim", "About", "Verdict", "Informative", "Basis", "Controls", "Tightness"]
    return table(columns, rows, "verdicts")


def _environments() -> Markup:
    rows = [
        [r.environment, r.assumption, badge(r.status), r.argument]
        for r in environment_assumptions()
    ]
    return table(["Environment", "Assumption", "Status", "Argument or witness"], rows, "stacked")


def _article(claim: Claim, finding: Finding, heading: str = "h3") -> Markup:
    ratios = [ratio for search in finding.searches for ratio in search.ratios]
    parts = [
        tag(heading, f"{located(claim)}: {claim.title} ", badge(finding.verdict)),
        tag("p", claim.statement),
    ]
    if claim.formula:
        parts.append(formula(claim.formula))
    if ratios:
        parts.append(Markup(pictures.tightness_plot(ratios)))
    parts += map(_section, sections(claim, finding))
    if claim.correction and finding.correction:
        parts.append(_article(claim.correction, finding.correction, "h4"))
    return tag("article", *parts, id=claim.id)


def _section(section: Section) -> Markup:
    items = (tag("li", line) for line in section.lines)
    return join([tag("h5", section.heading), tag("ol" if section.numbered else "ul", *items)])
