"""Certificates for the errata about PZRL-MF. Each is valid only on a counterexample."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import wraps

import sympy
from sympy import Rational

from theory_checks.checker.derivation import Certificate, Step, step, violation
from theory_checks.paper.exact import constants
from theory_checks.paper.model_free.runs_exact import Inputs, Replay, replay
from theory_checks.paper.model_free.trial_exact import Trial


def _after_replay(
    conclude: Callable[[Replay], Certificate | None],
) -> Callable[[Trial], Certificate | None]:
    @wraps(conclude)
    def certify(trial: Trial) -> Certificate | None:
        run = replay(trial)
        return conclude(run) if run else None

    return certify


def _close(run: Replay, steps: list[Step], left: object, right: object) -> Certificate:
    return violation(run.instance, [*run.steps, *steps], sympy.sympify(left), sympy.sympify(right))


def _levels(inputs: Inputs) -> dict[Fraction, list[int]]:
    """The sets Φ_γ that are not empty, for γ = 2^(−i) and i ≤ i^(f)."""
    scales = (Fraction(1, 2**i) for i in range(1, constants.i_f(inputs.trial.horizon, 0) + 1))
    gaps = inputs.gaps
    levels = {
        gamma: [j for j, gap in enumerate(gaps) if gamma < gap <= 2 * gamma] for gamma in scales
    }
    return {gamma: members for gamma, members in levels.items() if members}


def _covering_number(positions: Iterable[Fraction], diameter: Fraction) -> int:
    """On a line, a smallest cover starts each set at the leftmost point still uncovered."""
    starts: list[Fraction] = []
    for position in sorted(positions):
        if not starts or position - starts[-1] > diameter:
            starts.append(position)
    return len(starts)


def _zooming_constants(inputs: Inputs) -> tuple[int, int, Step]:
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


@_after_replay
def radius_floor(run: Replay) -> Certificate | None:
    inputs = run.inputs
    for policy in itertools.chain(*_levels(inputs).values()):
        floor = Rational(inputs.gaps[policy] / (2 + inputs.L_J))
        radius = inputs.diameter(run.plays[policy], run.episodes[policy])
        if radius < floor:
            text = (
                f"Policy {policy} has the gap {inputs.gaps[policy]}, so its floor is {floor}. With "
                f"N = {run.plays[policy]} and K = {run.episodes[policy]} its radius is about "
                f"{radius.evalf(4)}."
            )
            return _close(run, [step(text, policy in run.active)], floor, radius)
    return None


@_after_replay
def shared_cover_set(run: Replay) -> Certificate | None:
    """Handles a level that one ball covers, so that the choice of a smallest cover is no matter."""
    inputs = run.inputs
    for gamma, members in _levels(inputs).items():
        reach = {centre: max(inputs.distance(centre, j) for j in members) for centre in members}
        centre, radius = min(reach, key=reach.__getitem__), gamma / inputs.c_z
        active = [j for j in members if j in run.active]
        if reach[centre] <= radius and len(active) > 1:
            text = (
                f"For γ = {gamma}, Φ_γ holds the policies {members}. They lie within {radius} = "
                f"γ / (2 (2 + L_J)) of policy {centre}, so they form one cover set. Of them, "
                f"{active} have been activated."
            )
            return _close(run, [step(text, reach[centre] <= radius)], len(active), 1)
    return None


@_after_replay
def too_many_plays(run: Replay) -> Certificate | None:
    inputs = run.inputs
    for gamma, members in _levels(inputs).items():
        policy = max(members, key=run.plays.__getitem__)
        bound = inputs.plays_factor / Rational(gamma) ** 2
        if run.plays[policy] > bound:
            gap = inputs.gaps[policy]
            text = (
                f"Policy {policy} has the gap {gap}, so it lies in Φ_γ for γ = {gamma}, where the "
                f"lemma allows about {bound.evalf(6)} plays."
            )
            return _close(run, [step(text, gamma < gap <= 2 * gamma)], run.plays[policy], bound)
    return None


@_after_replay
def episodes_of_a_policy(run: Replay) -> Certificate | None:
    policy, plays = run.plays.most_common(1)[0]
    text = f"So policy {policy} has K = {run.episodes[policy]} and N = {plays}."
    return _close(run, [step(text, plays > 0)], run.episodes[policy], sympy.log(plays, 2))


@_after_replay
def episodes_in_all(run: Replay) -> Certificate | None:
    inputs, trial = run.inputs, run.inputs.trial
    c_z1, c_z2, zooming = _zooming_constants(inputs)
    in_lemma = sympy.ceiling(sympy.log(Rational(trial.horizon / trial.delta)) / 2)
    in_appendix_e = constants.i_f(trial.horizon, 0)
    levels, c_k = max(in_lemma, in_appendix_e), inputs.c_k
    small = 1 / inputs.plays_factor
    bound = (2 * (c_z1 + c_z2) + small) * (2 * levels + sympy.ceiling(c_k)) + small
    text = (
        f"i^(f) is {in_lemma} by the lemma and {in_appendix_e} by Appendix E. With the larger, and "
        f"c_k ≈ {c_k.evalf(4)}, the lemma allows about {bound.evalf(5)} episodes."
    )
    return _close(run, [zooming, step(text, c_k > 0)], run.episodes.total(), bound)


@_after_replay
def first_link(run: Replay) -> Certificate | None:
    inputs, trial = run.inputs, run.inputs.trial
    c_z1, _, zooming = _zooming_constants(inputs)
    levels = constants.i_f(trial.horizon, 0)
    weight = c_z1 * inputs.plays_factor
    bound = weight * sum(2**i for i in range(1, levels + 1)) + Rational(trial.horizon, 2**levels)
    lost = sum(inputs.gaps[policy] * plays for policy, plays in run.plays.items())
    text = f"With i^(f) = {levels} the bound is about {bound.evalf(4)}; term (a) is {lost}."
    return _close(run, [zooming, step(text, levels > 0)], lost, bound)


@_after_replay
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
            return _close(run, [step(text, length > 1)], distance, radii[policy])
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
    return violation(instance, steps, distance, Rational(1, 2))
