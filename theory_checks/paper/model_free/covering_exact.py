"""Certificates that the cover lapses within an episode, if it is restored only between them."""

from collections.abc import Sequence
from fractions import Fraction

import sympy
from sympy import Rational

from theory_checks.checker.derivation import Certificate, step, violation
from theory_checks.paper.model_free.replay_exact import Replay, after_replay


@after_replay
def uncovered_policy(run: Replay) -> Certificate | None:
    """Handles a run whose balls miss a policy before its last step."""
    inputs, trial, (policy, length) = run.inputs, run.inputs.trial, run.last
    counts = {j: (run.plays[j] - (j == policy), run.episodes[j]) for j in run.active}
    radii = {j: inputs.diameter(*counts[j]) for j in run.active}
    for missed in range(len(trial.arms)):
        if all(radii[j] < Rational(inputs.distance(j, missed)) for j in run.active):
            text = (
                f"Step {trial.horizon - 1} starts no episode, so the active set is still "
                f"{list(run.active)}, and no ball reaches policy {missed}. That of policy {policy} "
                f"has N, K = {counts[policy]} and a radius of about {radii[policy].evalf(4)}."
            )
            distance = inputs.distance(policy, missed)
            return run.violation([step(text, length > 1)], distance, radii[policy])
    return None


def uncovered_after_a_split(
    actions: Sequence[Fraction], c_d: Fraction, horizon: int, delta: Fraction
) -> Certificate | None:
    """PZRL-MB with two constant policies on [0, 1], whose first split falls within an episode."""
    if len(actions) != 2:
        return None
    distance = Rational(abs(actions[0] - actions[1]))
    threshold = 8 * Rational(c_d) * sympy.log(Rational(horizon / delta))
    split = int(sympy.ceiling(threshold))
    steps = [
        step(
            "While its partition is the one cell [0, 1], the first policy has diameter 1. Its ball "
            "holds the other policy, so it alone is played.",
            distance <= 1,
        ),
        step(
            f"The cell splits after ⌈8 c_d log(T/δ)⌉ = {split} plays, and its halves do not yet. "
            "From then on the diameter is 1/2, whatever the stationary law.",
            split < horizon,
            split < 8 * threshold,
        ),
        step(
            f"Episodes start at the powers of two, so step {split} leaves the active set as it is.",
            split.bit_count() > 1,
        ),
    ]
    instance = {
        "MDP": "any with states in [0, 1]",
        "constant policies": ", ".join(map(str, actions)),
        "c_d": c_d,
        "T": horizon,
        "δ": delta,
    }
    return violation(instance, steps, distance, Rational(1, 2), argued=True)
