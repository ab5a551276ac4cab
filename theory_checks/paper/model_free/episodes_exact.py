"""Certificates against the counts of episodes."""

from collections.abc import Iterable
from fractions import Fraction

import sympy
from sympy import Rational

from theory_checks.checker.derivation import Certificate, Step, step
from theory_checks.paper.exact import constants
from theory_checks.paper.model_free.replay_exact import Inputs, Replay, after_replay


def _covering_number(positions: Iterable[Fraction], diameter: Fraction) -> int:
    """On a line, a smallest cover starts each set at the leftmost point still uncovered."""
    starts: list[Fraction] = []
    for position in sorted(positions):
        if not starts or position - starts[-1] > diameter:
            starts.append(position)
    return len(starts)


def zooming_constants(inputs: Inputs) -> tuple[int, int, Step]:
    """The least c_z1 and c_z2 for d_z = 0. A count can rise only where a policy joins its set."""
    points = [(gap, arm.position) for gap, arm in zip(inputs.gaps, inputs.trial.arms, strict=True)]
    c_z1 = max(
        _covering_number((x for gap, x in points if top < 2 * gap <= 2 * top), top / 2 / inputs.c_z)
        for top, _ in points
    )
    c_z2 = max(
        _covering_number((x for gap, x in points if gap <= top), top / inputs.c_z)
        for top, _ in points
    )
    text = (
        f"For every γ, {c_z1} set(s) of diameter γ / c_z cover Φ_γ and {c_z2} cover Φ_(≤γ). So "
        f"d_z = 0, with c_z1 = {c_z1} and c_z2 = {c_z2}."
    )
    return c_z1, c_z2, step(text, c_z1 > 0, c_z2 > 0)


@after_replay
def episodes_of_a_policy(run: Replay) -> Certificate | None:
    policy, plays = run.plays.most_common(1)[0]
    text = f"So policy {policy} has K = {run.episodes[policy]} and N = {plays}."
    return run.violation([step(text, plays > 0)], run.episodes[policy], sympy.log(plays, 2))


@after_replay
def episodes_in_all(run: Replay) -> Certificate | None:
    inputs, trial = run.inputs, run.inputs.trial
    c_z1, c_z2, zooming = zooming_constants(inputs)
    in_lemma = sympy.ceiling(sympy.log(Rational(trial.horizon / trial.delta)) / 2)
    in_appendix_e = constants.i_f(trial.horizon, 0)
    levels, c_k = max(in_lemma, in_appendix_e), sympy.log(inputs.plays_factor, 2)
    small = 1 / inputs.plays_factor
    bound = (2 * (c_z1 + c_z2) + small) * (2 * levels + sympy.ceiling(c_k)) + small
    text = (
        f"i^(f) is {in_lemma} by the lemma and {in_appendix_e} by Appendix E. With the larger, and "
        f"c_k ≈ {c_k.evalf(4)}, the lemma allows about {bound.evalf(5)} episodes."
    )
    return run.violation([zooming, step(text, c_k > 0)], run.episodes.total(), bound, argued=True)
