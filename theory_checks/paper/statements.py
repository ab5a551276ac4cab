"""The statements under audit, numbered as in the extended version of the paper.

Those made in running text have a name in place of a number. The guarantees of the corrected agents
are ours, and are not counted with the paper's.
"""

PLACES = {
    "covering-invariance": "Section 3.1",
    "radius-bound": "Section 3.2",
    "riverswim-optimum": "Section 5",
    "diameter-sandwich": "end of Appendix A",
    "bias-formula": "start of Appendix B",
    "packing-covering": "after Definition C.1",
    "mf-optimism": "proof of E.3",
    "mf-index-bound": "proof of E.3",
    "mf-radius-floor": "proof of E.3",
    "episode-count": "proof of F.3",
    "regret-sum-mf": "proof of 4.2",
    "regret-sum-mb": "proof of 4.5",
    "approximate-diameter": "Section 3.2",
    "gain-formula": "start of Appendix B",
    "cover-count": "start of Appendices E and F",
    "cell-count": "proofs of F.3 and D.2",
    "heavy-cells": "after F.1",
    "discontinuous-policies": "remark after 4.5",
    "error-recursion": "Section 5",
    "transmission-lipschitz": "Section 5",
}
"""Where the paper makes each statement that has no number."""

KINDS = {
    "4.1": "theorem",
    "4.2": "theorem",
    "4.5": "theorem",
    "4.8": "corollary",
    "4.9": "corollary",
    "A.4": "lemma",
    "A.5": "corollary",
    "A.6": "lemma",
    "A.7": "lemma",
    "A.8": "lemma",
    "A.9": "corollary",
    "A.10": "corollary",
    "A.11": "corollary",
    "B.1": "lemma",
    "B.2": "lemma",
    "B.3": "proposition",
    "B.4": "lemma",
    "B.6": "lemma",
    "C.2": "lemma",
    "D.1": "lemma",
    "D.2": "lemma",
    "E.1": "corollary",
    "E.2": "lemma",
    "E.3": "lemma",
    "F.1": "lemma",
    "F.2": "corollary",
    "F.3": "corollary",
    "F.4": "lemma",
    "G.1": "proposition",
    "G.2": "lemma",
    "G.3": "lemma",
    "G.4": "corollary",
    "G.5": "corollary",
    "H.1": "lemma",
    "I.1": "lemma",
    "I.2": "lemma",
    "I.3": "theorem",
    "I.4": "corollary",
    "I.5": "lemma",
    "I.6": "lemma",
    "I.7": "lemma",
    **dict.fromkeys(PLACES, "in-text"),
    "corrected-mf": "ours",
    "corrected-mb": "ours",
}


def statement_of(claim_id: str) -> str:
    """The statement that a part or a correction belongs to: `4.1.i` gives `4.1`."""
    for statement in KINDS:
        if _belongs(claim_id, statement):
            return statement
    raise KeyError(f"{claim_id} belongs to no statement of the paper")


def located(claim_id: str) -> str:
    """The id, with its place in the paper if it has no number."""
    place = PLACES.get(statement_of(claim_id))
    return f"{claim_id} ({place})" if place else claim_id


# These bound what the paper's own formulas cost. A variant can exceed them and still be sound.
_ACCOUNTING = (
    *("A.7", "A.8", "A.10", "A.11", "E.3", "F.1", "F.3", "F.4", "G.2", "G.3", "H.1"),
    *("radius-bound", "diameter-sandwich", "mf-index-bound", "mf-radius-floor"),
    *("episode-count", "regret-sum-mf", "regret-sum-mb", "cell-count", "heavy-cells"),
)


def is_accounting(claim_id: str) -> bool:
    return any(_belongs(claim_id, statement) for statement in _ACCOUNTING)


def _belongs(claim_id: str, statement: str) -> bool:
    return claim_id == statement or claim_id.startswith(f"{statement}.")
