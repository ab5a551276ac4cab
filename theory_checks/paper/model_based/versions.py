"""Statements that are false with the extended version's C_η, and true with the published one."""

from collections.abc import Callable
from dataclasses import replace

from pzrl_ref.constants import Assumptions
from theory_checks.checker.claim import Claim, Impact, Search, Verdict
from theory_checks.checker.derivation import Certificate
from theory_checks.paper.model_based.hypotheses import ASSUMPTIONS, GOOD_EVENT
from theory_checks.paper.model_based.missing_C_p_exact import RippledState
from theory_checks.paper.model_based.searches import Known, Measure, exact_rule
from theory_checks.strategies.two_levels import TwoLevelState


def constants_of(known: Known, published: bool) -> Assumptions:
    """With C_p = 0, every constant built on C_η is that of the extended version."""
    return known.constants if published else replace(known.constants, C_p=0)


def on_ripples(
    measure: Measure, example: TwoLevelState, certify: Callable[[RippledState], Certificate]
) -> Search[TwoLevelState]:
    return Search(
        name="a density with a ripple",
        measure=measure,
        examples=(example,),
        certify=lambda state: certify(exact_ripples(state)),
    )


def exact_ripples(state: TwoLevelState) -> RippledState:
    rule = exact_rule(state.rule, state.d_S)
    return RippledState(rule, state.coarse, state.fine, state.ripple, state.alpha)


def in_both_versions(
    claim: Claim, refuting: Search[TwoLevelState], consequence: str
) -> tuple[Claim, Claim]:
    """The erratum `.extended`, whose correction is `claim`, and the remark `.published`."""

    def part(version: str) -> Claim:
        return replace(
            claim,
            id=f"{claim.id}.{version}",
            title=f"{claim.title} (C_η of the {version} version)",
            uses=tuple(used.format(version=version) for used in claim.uses),
        )

    published = part("published")
    correction = replace(
        published,
        id=f"{claim.id}.extended.corrected",
        title=f"{claim.title}, with C_p in C_η",
        statement=f"{claim.statement} Here C_η = 3(1 + (1 + L_φ)L_p) + C_p, which bounds the "
        "radius.",
        gaps=(),
    )
    extended = replace(
        part("extended"),
        hypotheses=(ASSUMPTIONS, GOOD_EVENT, "C_η = 3(1 + (1 + L_φ)L_p), as this version has it."),
        searches=(refuting,),
        formal=None,
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        cause="missing-C_p",
        consequence=consequence,
        correction=correction,
    )
    return extended, replace(published, published=True)
