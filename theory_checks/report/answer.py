"""The answer first: whether each main theorem holds, on what evidence, and what must change."""

from collections.abc import Mapping
from dataclasses import dataclass

from theory_checks.checker.cause import Cause
from theory_checks.checker.claim import Claim, Verdict
from theory_checks.paper.registry import all_causes, all_claims, statement_of
from theory_checks.report.summary import by_statement

THEOREMS = {
    "4.1": (
        "policies that act alike earn alike",
        "The printed constant is right for any MDP with two states or more.",
    ),
    "4.2": (
        "the model-free agent's regret",
        "Some of its lemmas are false, but repairing them changes neither the agent nor its rate.",
    ),
    "4.5": (
        "the model-based agent's regret",
        "It takes a cube of states, bounded actions and policy slopes, the published constants, "
        "wider confidence sets above 12 dimensions, and exact radii for the balls. With the "
        "paper's estimated radii, regret can grow almost linearly; our corrected agent mends that.",
    ),
}
"""What each main theorem is about, and what it needs. The words assume no paper at hand."""
CAUSE_COLUMNS = ["Weight", "What is wrong", "Repair", "Statements"]
PUBLISHED = (
    "The audited text is the extended version. These concern places where the AAAI version is "
    "reported to differ, and are not counted."
)
_STANDING = {
    Verdict.PROVED: ("holds", "Coq proves it."),
    Verdict.SUPPORTED: ("is supported, not proved", "It survives a search for counterexamples."),
    Verdict.INCONCLUSIVE: ("is undecided", "The search cannot tell it from a false statement."),
    Verdict.REFUTED: ("is false as written", "It has a certified counterexample."),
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
    for theorem, (about, needs) in THEOREMS.items():
        parts = [claim for claim in all_claims() if statement_of(claim.id) == theorem]
        if all(part.id in verdicts for part in parts):
            verdict = by_statement(verdicts)[theorem]
            standing, evidence = _STANDING[verdict]
            if verdict is Verdict.PROVED and theorem == "4.5":
                standing = "holds under added hypotheses"
                evidence = "Coq proves a rate one dimension better."
            finding = f"Theorem {theorem} ({about}) {standing}."
            stands = verdict in (Verdict.PROVED, Verdict.SUPPORTED)
            found.append(Answer(theorem, finding, f"{evidence} {needs}" if stands else evidence))
    return found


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
