"""A claim: one statement, and all that is needed to check it."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Generic, Literal, Self, TypeAlias, TypeVar

from hypothesis.strategies import SearchStrategy

from theory_checks.checker.application import Application
from theory_checks.checker.derivation import Certificate, Proof
from theory_checks.checker.substitution import Function

Instance = TypeVar("Instance")
Kind: TypeAlias = Literal["theorem", "proposition", "lemma", "corollary", "in-text", "ours"]
"""A statement `in-text` has no number. One that is `ours` is not counted with the paper's."""


class Verdict(StrEnum):
    PROVED = "proved"
    SUPPORTED = "supported"
    REFUTED = "refuted"
    INCONCLUSIVE = "inconclusive"


class Basis(StrEnum):
    """What a verdict rests on. Only the first two can give `proved`."""

    COQ = "coq"
    SYMPY = "sympy"
    ARGUMENT = "argument"
    SEARCH = "search"


class Impact(StrEnum):
    """What an erratum does to the results that rest on it."""

    NONE = "none"
    CONSTANT = "constant"
    HYPOTHESIS = "hypothesis"
    RATE = "rate"


@dataclass(frozen=True)
class Sides:
    """The two sides of `left ≤ right` on one instance whose hypotheses hold.

    A case is `informative` unless the bound would hold whatever the instance, as a bound above 1
    on a gain does. `error` bounds the numerical error of `left − right`, and nothing else.
    """

    left: float
    right: float
    informative: bool = True
    error: float = 1e-9
    equality: bool = False

    @classmethod
    def equal(
        cls, left: float, right: float, informative: bool = True, error: float = 1e-9
    ) -> Self:
        """The two sides of `left = right`."""
        return cls(left, right, informative, error, equality=True)

    @property
    def holds(self) -> bool:
        """False also if either side is not a number."""
        if self.equality:
            return self.left == self.right or abs(self.left - self.right) <= self.error
        return self.left <= self.right + self.error

    @property
    def ratio(self) -> float | None:
        """Left over right, for an inequality whose right side stands well above the error."""
        if self.equality or not 1000 * self.error < self.right < math.inf:
            return None
        return self.left / self.right if math.isfinite(self.left) else None


def worst(cases: Sequence[Sides]) -> Sides | None:
    """Of several cases on one instance: a violated one, else the tightest informative one."""
    return max(
        cases,
        key=lambda sides: (not sides.holds, sides.informative, sides.ratio or -math.inf),
        default=None,
    )


@dataclass(frozen=True)
class Control(Generic[Instance]):
    """A nearby statement that is known to be false, and that a search must be able to refute.

    It differs from the claim by its `measure`, by faulty functions put in place of ours, or both.
    Controls of one description in several searches are one control, which any of them may refute.
    """

    description: str
    measure: Callable[[Instance], Sides | None] | None = None
    using: Mapping[Function, Function] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Formal:
    """A theorem for Coq's kernel to check. Coq's names have the form `folder.File.name`."""

    theorem: str
    scope: str = "The whole statement."
    whole: bool = True
    """Whether the scope is the whole statement or, of an erratum, its negation."""
    statement: str = ""
    """The theorem's type: a definition, in a file that holds no proofs."""
    instance: str = ""
    """A theorem that applies this one and reaches a concrete conclusion. A negation needs none."""


@dataclass(frozen=True, kw_only=True)
class Search(Generic[Instance]):
    """One family of instances on which a claim is tried."""

    name: str
    strategy: SearchStrategy[Instance] | None = None
    """Without one only the examples are tried, which is all that an erratum needs."""
    measure: Callable[[Instance], Sides | None]
    """Both sides, computed by `pzrl_ref`; None if the instance does not meet the hypotheses."""
    cases: int = 60
    """How many instances the quick budget draws."""
    examples: tuple[Instance, ...] = ()
    """Instances that are tried first: the simplest counterexample, or a tight case."""
    certify: Callable[[Instance], Certificate | None] | None = None
    """Re-derives hypotheses and violation exactly, without `pzrl_ref`; None if out of reach."""
    controls: tuple[Control[Instance], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A statement in our own words, and the means to check it.

    In the registry, a correction takes its claim's `kind`, `place` and `accounting`, and its
    `code` and `on_model` unless it has its own.
    """

    id: str
    title: str
    statement: str
    formula: str = ""
    """The conclusion in LaTeX, within the subset that matplotlib's mathtext reads."""
    hypotheses: tuple[str, ...] = ()
    code: tuple[Callable[..., object], ...] = ()
    """The functions and classes of `pzrl_ref` that the statement is about."""
    uses: tuple[str, ...] = ()
    """The ids of the statements that the paper's proof uses directly."""
    # Each search has its own type of instance.
    searches: tuple[Search[Any], ...] = ()
    proof: Callable[[], Proof] | None = None
    evidence: Callable[[int, int], Sequence[str]] | None = None
    """Computed remarks that are no verdict, such as a fit. Takes the depth and the seed."""
    reason: str = ""
    """Why no informative case is within reach, for a claim expected to be inconclusive."""
    gaps: tuple[str, ...] = ()
    """Flaws in the paper's proof. They do not make the statement false."""
    correction: "Claim | None" = None
    impact: Impact | None = None
    consequence: str = ""
    """For an erratum: what changes in the results that use it."""
    recorded: Verdict = Verdict.SUPPORTED
    """The verdict last seen. It is never reported as the answer; it serves to detect a change."""
    cause: str = ""
    """For an erratum: the id of its root cause."""
    unnecessary: tuple[str, ...] = ()
    """Terms or hypotheses that no control drops because the statement holds without, and why."""
    published: bool = False
    """A remark on the published version, which stands apart from the count."""
    formal: Formal | None = None
    kind: Kind = "in-text"
    place: str = ""
    """Where the paper makes a statement that has no number."""
    accounting: bool = False
    """It bounds what the paper's formulas cost, so a variant can break it and still be sound."""
    on_model: Application | str = ""
    """How it applies to a user's finite MDP, or why it does not."""
    former_code: tuple[Callable[..., object], ...] = ()
    """What a release listed as `code`, and no search calls. `check` warns, and does not refuse."""
