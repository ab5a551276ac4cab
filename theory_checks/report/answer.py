"""The answer first: whether each main theorem holds, on what evidence, and what must change."""

from collections.abc import Mapping
from dataclasses import dataclass

from theory_checks.checker.cause import Cause, Weight
from theory_checks.checker.claim import Claim, Impact, Verdict
from theory_checks.paper.dependencies import dependents
from theory_checks.paper.registry import all_causes, all_claims, statement_of, statements
from theory_checks.report.summary import by_statement

THEOREMS = {
    "4.1": "the gain is Lipschitz",
    "4.2": "the regret of PZRL-MF",
    "4.5": "the regret of PZRL-MB",
}
CAUSE_COLUMNS = ["Weight", "What is wrong", "Repair", "Statements"]
PUBLISHED = (
    "The audited text is the extended version. These concern places where the AAAI version is "
    "reported to differ, and are not counted."
)
_STANDING = {
    Verdict.PROVED: "holds",
    Verdict.SUPPORTED: "is supported, not proved",
    Verdict.INCONCLUSIVE: "is undecided",
    Verdict.REFUTED: "is false as written",
}


@dataclass(frozen=True)
class Answer:
    theorem: str
    finding: str
    detail: str


@dataclass(frozen=True)
class Errata:
    """A root cause, with the refuted claims that fold under it."""

    cause: Cause
    claims: tuple[Claim, ...]

    @property
    def statements(self) -> list[str]:
        return list(dict.fromkeys(statement_of(claim.id) for claim in self.claims))


def errata_by_cause(verdicts: Mapping[str, Verdict]) -> list[Errata]:
    """The most serious first. Remarks on the published version are left out."""
    refuted = [c for c in all_claims() if verdicts.get(c.id) is Verdict.REFUTED and not c.published]
    found = [Errata(x, tuple(c for c in refuted if c.cause == x.id)) for x in all_causes()]
    return [errata for errata in found if errata.claims]


def answers(verdicts: Mapping[str, Verdict]) -> list[Answer]:
    """For each main theorem all of whose parts have a verdict here."""
    found = []
    for theorem, about in THEOREMS.items():
        parts = [claim for claim in all_claims() if statement_of(claim.id) == theorem]
        if all(part.id in verdicts for part in parts):
            verdict = by_statement(verdicts)[theorem]
            finding = f"Theorem {theorem} ({about}) {_STANDING[verdict]}."
            found.append(
                Answer(theorem, finding, f"{_evidence(parts, verdict)} {_change(theorem)}")
            )
    return found


def _evidence(parts: list[Claim], verdict: Verdict) -> str:
    if verdict is Verdict.REFUTED:
        return "It has a certified counterexample."
    if verdict is Verdict.INCONCLUSIVE:
        return "The search cannot tell it from a false statement."
    if verdict is Verdict.PROVED:
        return f"It is proved in {'Coq' if all(part.formal for part in parts) else 'sympy'}."
    searches = [search for part in parts for search in part.searches]
    controls = {control.description for search in searches for control in search.controls}
    tried = " and ".join(dict.fromkeys(search.name for search in searches))
    return f"It survives a search of {tried}, which refutes {len(controls)} false variants."


def _change(theorem: str) -> str:
    """What the theorem's proof needs mended, and any erratum that takes the theorem's rate away."""
    recorded = errata_by_cause({claim.id: claim.recorded for claim in all_claims()})
    in_proof = [(e.cause, c) for e in recorded for c in e.claims if theorem in dependents(c.id)]
    said = []
    if in_proof:
        gaps = {statement_of(claim.id) for cause, claim in in_proof if cause.weight is Weight.GAP}
        numbered = ", ".join(
            n for n, kind in statements().items() if n in gaps and kind != "in-text"
        )
        repairs = f"repairs at {numbered}, and smaller ones" if numbered else "small repairs"
        said.append(f"The paper's proof needs {repairs}; none costs the rate.")
    for errata in recorded:
        if any(c.impact is Impact.RATE and theorem in c.uses for c in errata.claims):
            title, remedy = sentence(errata.cause.title), sentence(errata.cause.remedy)
            said.append(f"But {title[0].lower()}{title[1:]} {remedy}")
    return " ".join(said) or "Nothing must change."


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:].removesuffix('.')}."


def story(cause: Cause) -> list[tuple[str, str]]:
    """The headings and texts of a cause's section. Slips have none."""
    parts = {
        "What the paper says": cause.says,
        "Why it fails": cause.fails,
        "Counterexample": cause.counterexample,
        "Repair": cause.repair,
        "What it touches": cause.touches,
    }
    return [(heading, text.strip()) for heading, text in parts.items() if text]


def remark(claim: Claim) -> str:
    return f"{sentence(claim.title)} {claim.consequence}".strip()
