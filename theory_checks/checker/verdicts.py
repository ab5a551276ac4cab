"""From a claim to its verdict."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from pzrl_ref.errors import InvalidInputError, require_integer
from theory_checks.checker.claim import Basis, Claim, Formal, Instance, Search, Verdict
from theory_checks.checker.derivation import Certificate, Proof
from theory_checks.checker.search import Tally, explore, first_violation, refutes

Budget: TypeAlias = Literal["quick", "deep"]
DEPTHS = {"quick": 1, "deep": 20}


@dataclass(frozen=True)
class SearchResult:
    name: str
    cases: int
    informative: int
    violations: int
    ratios: tuple[float, ...]
    counterexample: Certificate | None
    suspect: str
    """The smallest violation seen in floating point, if none could be certified."""


@dataclass(frozen=True)
class ControlResult:
    description: str
    refuted: bool


@dataclass(frozen=True)
class Finding:
    """The outcome of checking one claim. It is plain data, so it can cross between processes."""

    id: str
    recorded: Verdict
    searches: tuple[SearchResult, ...]
    proof: Proof | None
    evidence: tuple[str, ...]
    stated_reason: str
    correction: "Finding | None"
    controls: tuple[ControlResult, ...] = ()
    formal: Formal | None = None

    @property
    def cases(self) -> int:
        return sum(search.cases for search in self.searches)

    @property
    def informative(self) -> int:
        return sum(search.informative for search in self.searches)

    @property
    def tightness(self) -> float | None:
        """The largest left side over right side."""
        return max((ratio for search in self.searches for ratio in search.ratios), default=None)

    @property
    def counterexample(self) -> Certificate | None:
        return next((s.counterexample for s in self.searches if s.counterexample), None)

    @property
    def suspect(self) -> str:
        return next((search.suspect for search in self.searches if search.suspect), "")

    @property
    def basis(self) -> Basis:
        """The strongest ground that the verdict has."""
        if self.suspect and not self.counterexample:
            return Basis.SEARCH
        # Coq's theorem is about the recorded verdict; a search that finds otherwise overrides it.
        as_recorded = bool(self.counterexample) == (self.recorded is Verdict.REFUTED)
        if self.formal and self.formal.whole and as_recorded:
            return Basis.COQ
        derivation = self.counterexample or self.proof
        if derivation and derivation.valid:
            return Basis.ARGUMENT if derivation.argued else Basis.SYMPY
        return Basis.SEARCH

    @property
    def reason(self) -> str | None:
        """Why the verdict is inconclusive; None for any other verdict."""
        if self.counterexample:
            return None
        if self.suspect:
            return f"A violation in floating point has no exact certificate: {self.suspect}"
        if self.proof and not self.proof.valid:
            failed = "; ".join(line.text for line in self.proof.steps if not line.holds)
            return f"The symbolic proof did not go through: {failed}"
        if self.basis in (Basis.COQ, Basis.SYMPY):
            return None
        if survivors := [control.description for control in self.controls if not control.refuted]:
            passed = f"The search also passes what is known to be false: {'; '.join(survivors)}."
            return f"{passed} {self.stated_reason}".strip()
        if self.proof or self.informative:
            return None
        return self.stated_reason or "No case met the hypotheses with a bound that says anything."

    @property
    def verdict(self) -> Verdict:
        if self.counterexample:
            return Verdict.REFUTED
        if self.reason:
            return Verdict.INCONCLUSIVE
        return Verdict.PROVED if self.basis in (Basis.COQ, Basis.SYMPY) else Verdict.SUPPORTED

    @property
    def changed(self) -> bool:
        """Whether this claim or its correction came out otherwise than recorded."""
        unexplained = bool(self.suspect) and not self.counterexample
        in_correction = self.correction is not None and self.correction.changed
        return self.verdict != self.recorded or unexplained or in_correction

    def describe_change(self) -> str:
        if self.correction and self.correction.changed:
            return self.correction.describe_change()
        if self.counterexample:
            return f"{self.id} is refuted by {dict(self.counterexample.instance)}"
        if self.suspect:
            return f"{self.id} is violated: {self.suspect}"
        return f"{self.id} is {self.verdict}, not {self.recorded}. {self.reason or ''}".strip()


def depth_of(budget: Budget) -> int:
    if budget not in DEPTHS:
        raise InvalidInputError(f"budget must be {' or '.join(DEPTHS)}, not {budget!r}")
    return DEPTHS[budget]


def judge(claim: Claim, budget: Budget = "quick", seed: int = 0) -> Finding:
    """Run a claim's searches, its controls, its proof and its correction."""
    depth = depth_of(budget)
    require_integer(0, seed=seed)
    return Finding(
        id=claim.id,
        recorded=claim.recorded,
        searches=tuple(_run(search, depth, seed) for search in claim.searches),
        proof=claim.proof() if claim.proof else None,
        evidence=tuple(claim.evidence(depth, seed)) if claim.evidence else (),
        stated_reason=claim.reason,
        correction=judge(claim.correction, budget, seed) if claim.correction else None,
        # Last, because a control that replaces a function empties the caches of the others.
        controls=_controls(claim, depth, seed),
        formal=claim.formal,
    )


def _controls(claim: Claim, depth: int, seed: int) -> tuple[ControlResult, ...]:
    tried = [(search, control) for search in claim.searches for control in search.controls]
    refuted = {control.description: False for _, control in tried}
    for search, control in sorted(tried, key=lambda pair: bool(pair[1].using)):
        if not refuted[control.description]:
            refuted[control.description] = refutes(search, control, depth, seed)
    return tuple(ControlResult(*each) for each in refuted.items())


def _run(search: Search[Instance], depth: int, seed: int) -> SearchResult:
    tally: Tally[Instance] = explore(search, depth, seed)
    counterexample, suspect = None, ""
    if tally.violations:
        instance, sides = first_violation(search, depth, seed) or tally.violations[0]
        certificate = search.certify(instance) if search.certify else None
        if certificate and certificate.valid:
            counterexample = certificate
        else:
            suspect = f"left {sides.left:.9g}, right {sides.right:.9g} on {instance!r}"
    return SearchResult(
        name=search.name,
        cases=tally.cases,
        informative=tally.informative,
        violations=len(tally.violations),
        ratios=tuple(map(float, tally.ratios)),
        counterexample=counterexample,
        suspect=suspect,
    )
