"""What `pzrl inspect` says of a finite MDP, in the user's names and units."""

import math
from dataclasses import dataclass

from pzrl_ref import markov
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp.finite import Actions, FiniteMDP
from pzrl_ref.spaces import Vector


@dataclass(frozen=True)
class Solution:
    """`optimal_gain` is None if it depends on the start."""

    optimal_gain: float | None
    optimal_gain_by_state: tuple[float, ...]
    optimal_policy: list[str | int]


@dataclass(frozen=True)
class Evaluation:
    """`ergodicity_reason` says why `ergodicity` is None, if it is."""

    policy: list[str | int]
    gain: float
    stationary: Vector
    bias: Vector
    ergodicity: markov.Ergodicity | None
    ergodicity_reason: str | None


def solve(mdp: FiniteMDP) -> Solution:
    best = mdp.optimum
    rounding = 1e-12 * markov.span(mdp.R[mdp.available])
    constant = math.isclose(min(best.gains), max(best.gains), rel_tol=1e-13, abs_tol=rounding)
    gain = best.gain if constant else None
    return Solution(gain, best.gains, _labels(mdp, best.policy))


def multichain_witness(mdp: FiniteMDP, policy: Actions) -> str:
    return str(markov.MultichainError(markov.recurrent_classes(mdp.chain(policy)), mdp.states))


def evaluate(mdp: FiniteMDP, policy: Actions) -> Evaluation:
    P, r = mdp.chain(policy), mdp.rewards(policy)
    try:
        law = markov.stationary(P)
    except markov.MultichainError:
        raise InvalidInputError(
            f"this policy breaks Assumption 2.2: {multichain_witness(mdp, policy)}"
        ) from None
    try:
        constants, reason = markov.ergodicity([P]), None
    except markov.ErgodicityError as error:
        constants, reason = None, str(error)
    labels = _labels(mdp, policy)
    return Evaluation(labels, float(law @ r), law, markov.bias(P, r), constants, reason)


def _labels(mdp: FiniteMDP, policy: Actions) -> list[str | int]:
    """Each action's name, or its index if the actions have no other names."""
    unnamed = all(name == str(action) for action, name in enumerate(mdp.actions))
    return [action if unnamed else mdp.actions[action] for action in policy]
