"""Certificates against the two index inequalities on G^(MF)."""

from sympy import Expr, Rational

from theory_checks.checker.derivation import Certificate, Step, step
from theory_checks.paper.model_free.replay_exact import Replay, after_replay


def _last_choice(run: Replay) -> tuple[Expr, Expr, Expr, Step]:
    """The gain, diameter and index of the policy that starts the last episode."""
    inputs, (policy, length) = run.inputs, run.last
    plays, episodes = run.plays[policy] - length, run.episodes[policy] - 1
    gain, mean = Rational(inputs.gains[policy]), Rational(inputs.trial.arms[policy].rewards[0])
    diameter = inputs.diameter(plays, episodes)
    index = mean + Rational(1 + inputs.L_J) * diameter
    text = (
        f"At t = {inputs.trial.horizon - length}, policy {policy} has N = {plays}, K = {episodes} "
        f"and the mean reward {mean}, against its gain {gain}. Its diameter is about "
        f"{diameter.evalf(3)}, and its index about {index.evalf(3)}."
    )
    return gain, diameter, index, step(text, plays > 0)


@after_replay
def index_below_gain(run: Replay) -> Certificate:
    gain, _, index, chosen = _last_choice(run)
    return run.violation([chosen], gain, index)


@after_replay
def index_above_bound(run: Replay) -> Certificate:
    gain, diameter, index, chosen = _last_choice(run)
    return run.violation([chosen], index, gain + Rational(2 + run.inputs.L_J) * diameter)
