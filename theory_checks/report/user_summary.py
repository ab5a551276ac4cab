"""The audit of a user's MDP in words, for the terminal and the HTML page alike."""

from collections import defaultdict
from collections.abc import Sequence

from pzrl_ref.markov.structure import abridged
from theory_checks.own_model.audit import Entry, UserAudit

_POLICIES_SHOWN = 3


def constant_rows(audit: UserAudit) -> list[tuple[str, object]]:
    """Each constant that is certified, by the paper's name for it."""
    k = audit.constants
    # Twelve digits, since an α just below 1 must not be shown as 1.
    alpha = None if k.alpha is None else f"{k.alpha:.12g}"
    named = {"L_r": k.L_r, "L_p": k.L_p, "C": k.C, "α": alpha, "m*": k.m_star, "L_J": k.L_J}
    named |= {"κ": k.kappa, "κ′": k.kappa_prime}
    return [(name, value) for name, value in named.items() if value is not None]


def remarks(audit: UserAudit) -> list[str]:
    """What the constants cover, how rewards were rescaled, and what stands in the way."""
    k, said = audit.constants, [audit.policies.note]
    if (k.reward_offset, k.reward_scale) != (0, 1):
        said.append(
            f"Rewards were mapped from [{k.reward_offset:g}, {k.reward_offset + k.reward_scale:g}] "
            "to [0, 1]. Results are in your units; an exact certificate keeps the mapped ones."
        )
    if audit.obstacle:
        said.append(f"{audit.obstacle.reason} Witness: {policy_text([audit.obstacle.policy])}.")
    return said


def policy_text(policies: Sequence[Sequence[str]]) -> str:
    if len(policies) > _POLICIES_SHOWN:
        return f"{len(policies)} policies"
    return "\n".join(f"({abridged(policy)})" for policy in policies)


def reason_rows(entries: Sequence[Entry]) -> list[tuple[str, str]]:
    """The claims that share each reason. A correction is listed only if its reason is its own."""
    ids: defaultdict[str, list[str]] = defaultdict(list)
    for entry in entries:
        if entry.reason and entry.id.removesuffix(".corrected") not in ids[entry.reason]:
            ids[entry.reason].append(entry.id)
    return [(", ".join(claims), reason) for reason, claims in ids.items()]


def conclusion(audit: UserAudit) -> str:
    if unexpected := [entry.id for entry in audit.entries if entry.disagrees]:
        return f"Disagreement: this model violates {', '.join(unexpected)}."
    if errata := [entry.id for entry in audit.entries if entry.worst and not entry.worst.holds]:
        return f"No disagreement. Known errata that show on this model: {', '.join(errata)}."
    return "No disagreement."
