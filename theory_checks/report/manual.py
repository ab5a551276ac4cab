"""Writes docs/audit.md from the registry: `python -m theory_checks.report.manual FILE`.

The page holds recorded verdicts and exact counterexamples, and no figure that depends on a seed.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from textwrap import shorten

from theory_checks.checker.claim import Claim, Verdict
from theory_checks.checker.derivation import Certificate
from theory_checks.formats.documents import write_text
from theory_checks.paper.assumptions_met import environment_assumptions
from theory_checks.paper.registry import all_claims
from theory_checks.report.sections import instance_lines, reach
from theory_checks.report.summary import MEANINGS, headline

_INTRODUCTION = """\
<!-- Generated from the claim registry by `make docs`. Do not edit. -->

# The audit

**{headline}.** A statement counts under the weakest verdict of its parts. Numbers follow the
extended version of the paper (arXiv 2405.18793), and the wording is ours. [Claims](claims.md) says
how a verdict is reached. `pzrl explain ID` gives the steps of each proof and counterexample, and
how hard the statement was searched.
"""


def recorded_headline() -> str:
    return headline({claim.id: claim.recorded for claim in all_claims()})


def markdown() -> str:
    return "\n".join(_lines()) + "\n"


def _lines() -> Iterator[str]:
    claims = all_claims()
    yield _INTRODUCTION.format(headline=recorded_headline())
    yield from _table(["Verdict", "Means"], [[verdict, MEANINGS[verdict]] for verdict in Verdict])
    yield "\n## Verdicts\n"
    rows = [
        [
            c.id,
            c.title,
            c.recorded,
            c.correction.recorded if c.correction else "",
            ", ".join(c.uses),
        ]
        for c in claims
    ]
    yield from _table(["Claim", "About", "As written", "Corrected", "Its proof uses"], rows)
    yield "\n## Errata"
    for claim in claims:
        if claim.correction:
            yield from _erratum(claim, claim.correction)
    yield "\n## Inconclusive\n"
    yield from (f"- **{claim.id}.** {_escape(claim.reason)}" for claim in claims if claim.reason)
    yield "\n## Gaps in proofs\n\nA gap does not make its statement false.\n"
    yield from (f"- **{claim.id}.** {_escape(gap)}" for claim in claims for gap in claim.gaps)
    yield "\n## Assumptions that each environment meets\n"
    yield from _table(
        ["Environment", "Assumption", "Status", "Argument or witness"],
        [[r.environment, r.assumption, r.status, r.argument] for r in environment_assumptions()],
    )


def _erratum(claim: Claim, correction: Claim) -> Iterator[str]:
    certificate = _simplest_counterexample(claim)
    instance = "; ".join(
        shorten(line, 130, placeholder=" …") for line in instance_lines(certificate)
    )
    sides = f"The left side is {certificate.left} and the right side {certificate.right}."
    yield f"\n### {claim.id}: {_escape(claim.title)}\n"
    yield f"- **As written.** {_escape(claim.statement)}"
    yield f"- **Counterexample.** {_escape(instance)}. {_escape(sides)}"
    yield f"- **Correction ({correction.recorded}).** {_escape(correction.statement)}"
    yield f"- **Effect.** {_escape(' '.join(reach(claim)))}"


def _simplest_counterexample(claim: Claim) -> Certificate:
    for search in claim.searches:
        for example in search.examples:
            if search.certify and (found := search.certify(example)) and found.valid:
                return found
    raise ValueError(f"{claim.id} is recorded as refuted, but none of its examples is certified")


def _table(columns: list[str], rows: list[list[str]]) -> Iterator[str]:
    for row in (columns, ["---"] * len(columns), *rows):
        yield f"| {' | '.join(map(_escape, row))} |"


def _escape(text: str) -> str:
    """Plain text as Markdown. An underscore within a word needs no escape."""
    return re.sub(r"[*|`]|<(?=[A-Za-z/])|(?<![^\W_])_|_(?![^\W_])|\](?=\()", r"\\\g<0>", text)


if __name__ == "__main__":
    write_text(Path(sys.argv[1]), markdown())
