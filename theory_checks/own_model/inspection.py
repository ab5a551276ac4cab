"""What `pzrl inspect` says of a finite MDP, in the user's names and units."""

from dataclasses import dataclass, replace

import numpy as np

from pzrl_ref import markov
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp.finite import Actions, FiniteMDP, Objective
from pzrl_ref.mdp.finite_errors import covering_law, long_run, sign, user_optimum
from pzrl_ref.spaces import Vector


@dataclass(frozen=True)
class Solution:
    """`optimal_gain` is None if it depends on the start, and all are None without rewards."""

    objective: Objective
    optimal_gain: float | None = None
    optimal_gain_error: float | None = None
    optimal_gain_by_state: Vector | None = None
    optimal_policy: list[str | int] | None = None


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """`ergodicity_reason` says why `ergodicity` is None, if it is."""

    policy: list[str | int]
    gain: float | None = None
    gain_error: float | None = None
    stationary: Vector
    stationary_error: float
    bias: Vector | None = None
    bias_error: float | None = None
    ergodicity: markov.Ergodicity | None
    ergodicity_reason: str | None


@dataclass(frozen=True, kw_only=True)
class ClassLaws:
    """Of a chain with several recurrent classes: each one's states, and the law on them."""

    stationary: None = None
    recurrent_classes: list[list[str]]
    stationary_by_class: list[Vector]
    stationary_error: float


def solve(mdp: FiniteMDP) -> Solution:
    if mdp.objective is None:
        return Solution(None)
    best = user_optimum(mdp)
    gain = None if best.gain is None else sign(mdp) * best.gain + 0.0
    gains = sign(mdp) * best.gains + 0.0
    return Solution(mdp.objective, gain, best.error, gains, _labels(mdp, best.policy))


def multichain_witness(mdp: FiniteMDP, policy: Actions) -> str:
    return str(markov.MultichainError(markov.recurrent_classes(mdp.chain(policy)), mdp.states))


def evaluate(mdp: FiniteMDP, policy: Actions) -> Evaluation:
    try:
        law, gains, bias = long_run(mdp, policy)
    except markov.MultichainError:
        raise InvalidInputError(
            f"this policy breaks Assumption 2.2: {multichain_witness(mdp, policy)}"
        ) from None
    try:
        constants, reason = markov.ergodicity([mdp.chain(policy)]), None
    except markov.ErgodicityError as error:
        constants, reason = None, str(error)
    evaluation = Evaluation(
        policy=_labels(mdp, policy),
        stationary=law.values,
        stationary_error=law.error,
        ergodicity=constants,
        ergodicity_reason=reason,
    )
    if mdp.objective is None:
        return evaluation
    return replace(
        evaluation,
        gain=sign(mdp) * float(gains.values[0]) + 0.0,
        gain_error=gains.error,
        bias=sign(mdp) * bias.values + 0.0,
        bias_error=bias.error,
    )


def evaluate_chain(mdp: FiniteMDP) -> Evaluation | ClassLaws:
    """For a model with one policy."""
    [policy] = mdp.policies()
    P = mdp.chain(policy)
    if len(classes := markov.recurrent_classes(P)) == 1:
        return evaluate(mdp, policy)
    laws = [markov.CertifiedChain(P[np.ix_(states, states)]).stationary() for states in classes]
    return ClassLaws(
        recurrent_classes=[[mdp.states[s] for s in states] for states in classes],
        stationary_by_class=[law.values for law in laws],
        stationary_error=max(covering_law(mdp, law).error for law in laws),
    )


def _labels(mdp: FiniteMDP, policy: Actions) -> list[str | int]:
    """Each action's name, or its index if the actions have no other names."""
    unnamed = all(name == str(action) for action, name in enumerate(mdp.actions))
    return [action if unnamed else mdp.actions[action] for action in policy]
