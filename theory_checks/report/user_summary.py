"""The audit of a user's MDP in words, for the terminal and the HTML page alike."""

from collections import defaultdict
from collections.abc import Sequence

from pzrl_ref.solvers.structure import abridged
from theory_checks.own_model.audit import Entry, UserAudit, WorstCase
from theory_checks.report.user_numbers import error_text, optimum_name, with_error, within

_POLICIES_SHOWN = 3


def constant_rows(audit: UserAudit) -> list[tuple[str, object]]:
    """Each constant that is certified, by the paper's name for it."""
    k = audit.constants
    # Twelve digits, since an α just below 1 must not be shown as 1.
    alpha = None if k.alpha is None else f"{k.alpha:.12g}"
    named = {"L_r": k.L_r, "L_p": k.L_p, "C": k.C, "α": alpha, "m*": k.m_star, "L_J": k.L_J}
    named |= {"κ": k.kappa, "κ′": k.kappa_prime}
    if audit.optimal_gain is not None and audit.optimal_gain_error is not None:
        best = with_error(audit.optimal_gain, audit.optimal_gain_error)
        named = {optimum_name(audit.objective): best} | named
    return [(name, value) for name, value in named.items() if value is not None]


def side_texts(case: WorstCase, digits: int) -> list[str]:
    """Left, right and slack. A side of which fewer digits are known is shown with its error."""
    error = case.error if case.in_reward_units else 0.0
    return [
        within(case.left, error, digits),
        within(case.right, error, digits),
        f"{case.slack:.{digits}g}",
    ]


def remarks(audit: UserAudit) -> list[str]:
    """What the constants cover, how rewards were rescaled, and what stands in the way."""
    k, said = audit.constants, [audit.policies.note]
    if audit.objective and audit.optimal_gain_reason:
        said.append(f"No {optimum_name(audit.objective)} is given: {audit.optimal_gain_reason}.")
    if audit.objective == "cost":
        said.append("The claims are about rewards, so they take each cost with a minus sign.")
    if (k.reward_offset, k.reward_scale) != (0, 1):
        said.append(
            f"Rewards were mapped to [0, 1], from {k.reward_offset:g} up and over a range of "
            f"{k.reward_scale:g}. Results are in your units; an exact certificate keeps the "
            "mapped ones."
        )
    if errors := audit.errors:
        bounds = {"stationary probability": errors.stationary}
        bounds |= {"gain": errors.gain, "bias": errors.bias} if audit.objective else {}
        each = ", ".join(f"{error_text(error)} for a {name}" for name, error in bounds.items())
        said.append(f"The claims work in floats, whose errors are proved to be at most {each}.")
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
