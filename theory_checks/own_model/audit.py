"""The audit of a user's finite MDP. Its result is plain data, in the user's names and units."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from pzrl_ref.errors import InvalidInputError, require_integer
from pzrl_ref.markov import OutOfReachError
from pzrl_ref.mdp.finite import FiniteMDP, Objective
from theory_checks.checker.application import Application, Units
from theory_checks.checker.claim import Claim, Sides, Verdict, worst
from theory_checks.checker.derivation import Certificate
from theory_checks.checker.verdicts import Budget, depth_of
from theory_checks.own_model import model_free_cases
from theory_checks.own_model.accuracy import Errors
from theory_checks.own_model.chain_cases import (
    INSTANCES,
    MAX_EXACT_STATES,
    Case,
    InapplicableError,
    pairs,
)
from theory_checks.own_model.inspection import Solution, solve
from theory_checks.own_model.policy_class import (
    Constants,
    Obstacle,
    PolicyClass,
    Subject,
    action_names,
    prepare,
)
from theory_checks.paper.user_models import Given

_RELATIVE_ROUNDING = 1e-14


@dataclass(frozen=True)
class WorstCase:
    """A violated case if there is one, else the tightest, and the policies that gave it."""

    left: float
    right: float
    slack: float
    """Right less left, or for an equality minus their distance; 0 if only rounding parts them."""
    holds: bool
    in_reward_units: bool
    policies: tuple[tuple[str, ...], ...]
    error: float = 0.0
    """How far the errors of gains, laws and biases can move a side."""


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One claim on the user's MDP. `worst` is None if the claim does not apply."""

    id: str
    verdict: Verdict
    cases: int = 0
    informative: int = 0
    tightness: float | None = None
    reason: str | None = None
    worst: WorstCase | None = None
    counterexample: Certificate | None = None
    disagrees: bool = False
    """Whether a claim that is no known erratum was violated."""
    correction: "Entry | None" = None


@dataclass(frozen=True)
class UserAudit:
    states: tuple[str, ...]
    actions: tuple[str, ...]
    policies: PolicyClass
    constants: Constants
    obstacle: Obstacle | None
    claims: tuple[Entry, ...]
    objective: Objective
    optimal_gain: float | None
    optimal_gain_error: float | None
    optimal_gain_reason: str | None
    """Why `optimal_gain` is None, if it is."""
    errors: Errors | None

    @property
    def entries(self) -> list[Entry]:
        """Every claim, each followed by its correction if it has one."""
        return [each for entry in self.claims for each in (entry, entry.correction) if each]

    @property
    def disagrees(self) -> bool:
        return any(entry.disagrees for entry in self.entries)


def audit_mdp(
    mdp: FiniteMDP,
    claims: Sequence[Claim],
    budget: Budget = "quick",
    seed: int = 0,
    *,
    progress: Callable[[int], None] | None = None,
) -> UserAudit:
    """Certify the MDP's constants and try each claim on it. `progress` counts claims."""
    require_integer(0, seed=seed)
    subject, entries = prepare(mdp, depth_of(budget), seed), []
    for claim in claims:
        entries.append(_entry(claim, subject))
        if progress:
            progress(1)
    solution, reason = _solved(mdp)
    return UserAudit(
        states=mdp.states,
        actions=mdp.actions,
        policies=subject.policy_class(),
        constants=subject.constants(),
        obstacle=subject.certified if isinstance(subject.certified, Obstacle) else None,
        claims=tuple(entries),
        objective=mdp.objective,
        optimal_gain=solution.optimal_gain,
        optimal_gain_error=solution.optimal_gain_error,
        optimal_gain_reason=reason,
        errors=subject.errors,
    )


def _solved(mdp: FiniteMDP) -> tuple[Solution, str | None]:
    try:
        solution = solve(mdp)
    except OutOfReachError as error:
        return Solution(mdp.objective), str(error)
    if solution.optimal_gain is not None:
        return solution, None
    return solution, "it depends on the start" if mdp.objective else "the model has no rewards"


def _entry(claim: Claim, subject: Subject) -> Entry:
    try:
        entry = _tried(claim, subject)
    except InapplicableError as reason:
        entry = Entry(id=claim.id, verdict=Verdict.INCONCLUSIVE, reason=str(reason))
    except (ArithmeticError, InvalidInputError) as error:  # such as a constant that overflows
        beyond = f"On this model it is beyond the reach of floating point ({error})."
        entry = Entry(id=claim.id, verdict=Verdict.INCONCLUSIVE, reason=beyond)
    correction = _entry(claim.correction, subject) if claim.correction else None
    return replace(entry, correction=correction)


def _out_of_scope(claim: Claim, reason: str, subject: Subject) -> str:
    reason = reason or "It has no test on a user's model; see `pzrl audit`."
    if isinstance(subject.certified, Obstacle) and "2.2" in "".join(claim.hypotheses):
        return f"{reason} {subject.certified.reason}"
    return reason


def _cases(claim: Claim, application: Application, subject: Subject) -> Iterable[Case]:
    given = application.given
    measure: Callable[[Any], Any] = application.measure or claim.searches[0].measure
    if given in INSTANCES:
        too_large = given is Given.CHAINS and subject.mdp.n_states > MAX_EXACT_STATES
        certify = None if application.measure or too_large else claim.searches[0].certify
        return (
            Case(policies, measure(instance), partial(certify, instance) if certify else None)
            for policies, instance in INSTANCES[given](subject)
        )
    if given is Given.POLICY_CLASS:
        return pairs(subject, measure)
    if given is Given.PROBLEM:
        return model_free_cases.on_states(subject, measure)
    return model_free_cases.on_runs(subject, measure, corrected=given is Given.CORRECTED_RUNS)


def _tried(claim: Claim, subject: Subject) -> Entry:
    if isinstance(application := claim.on_model, str):
        raise InapplicableError(_out_of_scope(claim, application, subject))
    of_the_agent = application.given in (Given.PROBLEM, Given.RUNS, Given.CORRECTED_RUNS)
    if (of_the_agent or application.units is not Units.NONE) and not subject.original.objective:
        raise InapplicableError("It is about rewards, and the model has none.")
    scale = 1.0 if application.units is Units.NONE else subject.units.scale
    error = _error_of_a_side(subject, application.units)
    if application.units is Units.DIFFERENCE and of_the_agent:
        error *= subject.depth * model_free_cases.RUN_HORIZON  # a regret adds up T gaps
    entry, case, sides = _tally(claim.id, _cases(claim, application, subject))
    offset = subject.units.offset if application.units is Units.LEVEL else 0.0
    slack = -abs(sides.right - sides.left) if sides.equality else sides.right - sides.left
    worst_case = WorstCase(
        left=offset + scale * sides.left,
        right=offset + scale * sides.right,
        slack=scale * (max(0.0, slack) if sides.holds else slack),
        holds=bool(sides.holds),
        in_reward_units=application.units is not Units.NONE,
        policies=tuple(action_names(subject.mdp, policy) for policy in case.policies),
        error=error,
    )
    entry = replace(entry, worst=worst_case)
    if not sides.holds:
        violated = _violated(entry, case)
        if not violated.counterexample and -worst_case.slack <= 2 * error:
            return replace(entry, reason="The sides differ by no more than their errors.")
        return replace(violated, disagrees=claim.recorded is not Verdict.REFUTED)
    if entry.informative:
        return replace(entry, verdict=Verdict.SUPPORTED)
    return replace(entry, reason="It holds, but here the bound says nothing.")


def _error_of_a_side(subject: Subject, units: Units) -> float:
    if (errors := subject.errors) is None:
        rescaled = subject.mdp is not subject.original and units is not Units.NONE
        return _RELATIVE_ROUNDING * subject.units.scale if rescaled else 0.0
    if units is Units.NONE:
        return 2 * len(subject.mdp.states) * errors.stationary
    return errors.gain if units is Units.LEVEL else max(errors.gap, 2 * errors.bias)


def _tally(claim_id: str, cases: Iterable[Case]) -> tuple[Entry, Case, Sides]:
    """Counts the cases as they stream by, and keeps the worst."""
    count = informative = 0
    tightness: float | None = None
    kept: tuple[Case, Sides] | None = None
    for case in cases:
        count += 1
        if case.sides is None or math.isnan(case.sides.left) or math.isnan(case.sides.right):
            continue
        sides = _allowing_for_size(case.sides)
        if sides.informative or not sides.holds:
            informative += 1
            if (ratio := sides.ratio) is not None and (tightness is None or ratio > tightness):
                tightness = ratio
        if kept is None or worst([kept[1], sides]) is not kept[1]:
            kept = case, sides
    if kept is None:
        raise InapplicableError("No case on this model meets its hypotheses and is within reach.")
    counts = Entry(id=claim_id, verdict=Verdict.INCONCLUSIVE, cases=count, informative=informative)
    return replace(counts, tightness=tightness), *kept


def _allowing_for_size(sides: Sides) -> Sides:
    """A user's constants can make both sides so large that rounding passes a claim's own error."""
    rounding = _RELATIVE_ROUNDING * min(abs(sides.left), abs(sides.right))
    return replace(sides, error=rounding) if rounding > sides.error else sides


def _violated(entry: Entry, case: Case) -> Entry:
    certificate = case.certify() if case.certify else None
    if certificate and certificate.valid:
        return replace(entry, verdict=Verdict.REFUTED, counterexample=certificate)
    return replace(
        entry,
        reason="It is violated in floating point, but no exact certificate was found. One is "
        f"sought only for the errata of Appendices B and C, on at most {MAX_EXACT_STATES} states.",
    )
