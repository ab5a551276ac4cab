"""The root cause of one or more errata, told so that an author can check it alone."""

from dataclasses import dataclass
from enum import StrEnum


class Weight(StrEnum):
    """How serious a cause is, the most serious first."""

    RESULT = "changes a main result"
    GAP = "a real gap, with a free repair"
    CONSTANT = "a constant or a logarithm"
    PUBLISHED = "mended in the published version"
    SLIP = "sign, rounding or convention"


@dataclass(frozen=True, kw_only=True)
class Cause:
    """Each text is plain words, with mathematics as LaTeX between dollar signs.

    A blank line parts paragraphs, and a paragraph between double dollar signs is a displayed
    formula. `title` and `remedy` go to terminals too, so they hold no LaTeX.
    """

    id: str
    weight: Weight
    title: str
    """What is wrong, in one short line."""
    remedy: str
    """What must change, in one short line."""
    says: str = ""
    """What the paper says, and where."""
    fails: str = ""
    """Why that fails, in plain words."""
    counterexample: str = ""
    """The whole counterexample: all its data, and both sides."""
    repair: str = ""
    touches: str = ""
    """What changes in the results that rest on it."""
