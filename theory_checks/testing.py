"""Checks for your own test suite: our claims against your functions, and your estimators."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from pzrl_ref.errors import InvalidInputError, require_integer
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.model_free import ModelFreeEstimator
from pzrl_ref.zooming import Estimator
from theory_checks.audit import audited
from theory_checks.checker.claim import Claim, Control, Search, Sides, Verdict
from theory_checks.checker.substitution import Function, substituted
from theory_checks.checker.verdicts import Budget, Finding, judge
from theory_checks.own_model.estimator import broken_properties
from theory_checks.own_model.estimator_instances import MODEL_BASED, MODEL_FREE, Plan
from theory_checks.own_model.variant import complaint, in_use, searches_only

__all__ = [
    "Claim",
    "Control",
    "Search",
    "Sides",
    "Verdict",
    "check",
    "check_estimator",
    "substituted",
]


def check(
    claim: str | Claim,
    *,
    using: Mapping[Function, Function] | None = None,
    budget: Budget = "quick",
    seed: int = 0,
) -> list[Finding]:
    """Check a claim, or each part of the statement with this id, and return the findings.

    Raises AssertionError unless every verdict is the recorded one. `using` maps functions of
    `pzrl_ref` to your versions of them. Then only the statement that stands must hold, which for
    an erratum is its correction. A function that the claim never calls is refused, because the
    claim would say nothing about it.
    """
    __tracebackhide__ = True
    claims = audited([claim]) if isinstance(claim, str) else [claim]
    if using:
        excused = [function for each in claims for function in each.former_code]
        with in_use(using, claim if isinstance(claim, str) else claim.id, excused):
            findings = [judge(searches_only(each), budget, seed) for each in claims]
        complaints = list(filter(None, map(complaint, claims, findings)))
    else:
        findings = [judge(replace(each, evidence=None), budget, seed) for each in claims]
        complaints = [finding.describe_change() for finding in findings if finding.changed]
    if complaints:
        raise AssertionError("\n".join(complaints))
    return findings


def check_estimator(
    estimator: Callable[..., Estimator[Any]] | Literal["pzrl-mf", "pzrl-mb"],
    *,
    seed: int = 0,
    model_based: bool = False,
    using: Mapping[Function, Function] | None = None,
) -> None:
    """Check that an estimator is optimistic, that its diameter shrinks, and that its agent learns.

    Raises AssertionError with the first property that fails, and a witness. `estimator(k)` gets
    certified `ModelFreeConstants`; with `model_based` it is `estimator(policy, known, k)`. If it
    has a parameter `rank`, that is the policy's place in the order of activation, from 1. To try
    one of our estimators with some of its functions replaced, name it and give `using`.
    """
    __tracebackhide__ = True
    require_integer(0, seed=seed)
    if estimator == "pzrl-mf":
        estimator, model_based = ModelFreeEstimator, False
    elif estimator == "pzrl-mb":
        estimator, model_based = ModelBasedEstimator, True
    elif not callable(estimator):
        raise InvalidInputError(
            f'give the class of an estimator, or "pzrl-mf" or "pzrl-mb", not {estimator!r}'
        )
    plan: Plan[Any] = MODEL_BASED if model_based else MODEL_FREE
    with in_use(using or {}, "the estimator"):
        for witness in broken_properties(estimator, plan, np.random.default_rng(seed)):
            raise AssertionError(witness)
