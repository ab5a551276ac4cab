"""Certificates against the floor on the radius and Lemma E.3."""

import itertools

from sympy import Rational

from theory_checks.checker.derivation import Certificate, step
from theory_checks.paper.model_free.replay_exact import Replay, after_replay


@after_replay
def radius_floor(run: Replay) -> Certificate | None:
    inputs = run.inputs
    for policy in itertools.chain(*inputs.levels.values()):
        floor = Rational(inputs.gaps[policy] / (2 + inputs.L_J))
        plays = run.plays[policy] - (policy == run.last[0])  # before the last step
        radius = inputs.diameter(plays, run.episodes[policy])
        if radius < floor:
            text = (
                f"Policy {policy} has the gap {inputs.gaps[policy]}, so its floor is {floor}. With "
                f"N = {plays} and K = {run.episodes[policy]} its radius is about "
                f"{radius.evalf(4)}."
            )
            return run.violation([step(text, policy in run.active, run.last[1] > 1)], floor, radius)
    return None


@after_replay
def shared_cover_set(run: Replay) -> Certificate | None:
    """Handles a level that one ball covers, so that the choice of a smallest cover is no matter."""
    inputs = run.inputs
    for gamma, members in inputs.levels.items():
        reach = {centre: max(inputs.distance(centre, j) for j in members) for centre in members}
        centre, radius = min(reach, key=reach.__getitem__), gamma / (2 * (2 + inputs.L_J))
        active = [j for j in members if j in run.active]
        if reach[centre] <= radius and len(active) > 1:
            text = (
                f"For γ = {gamma}, Φ_γ holds the policies {members}. They lie within {radius} = "
                f"γ / (2 (2 + L_J)) of policy {centre}, so they form one cover set. Of them, "
                f"{active} have been activated."
            )
            return run.violation([step(text, reach[centre] <= radius)], len(active), 1)
    return None


@after_replay
def too_many_plays(run: Replay) -> Certificate | None:
    inputs = run.inputs
    for gamma, members in inputs.levels.items():
        policy = max(members, key=run.plays.__getitem__)
        bound = inputs.plays_factor / Rational(gamma) ** 2
        if run.plays[policy] > bound:
            gap = inputs.gaps[policy]
            text = (
                f"Policy {policy} has the gap {gap}, so it lies in Φ_γ for γ = {gamma}, where the "
                f"lemma allows about {bound.evalf(6)} plays."
            )
            return run.violation([step(text, gamma < gap <= 2 * gamma)], run.plays[policy], bound)
    return None
