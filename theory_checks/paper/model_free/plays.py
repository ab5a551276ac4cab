"""How far PZRL-MF explores a suboptimal policy: the floor on its radius, and Lemma E.3."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from pzrl_ref import constants
from pzrl_ref.model_free import ModelFreeConstants, diameter, index
from pzrl_ref.policies.zooming_dimension import gap_set
from pzrl_ref.zooming import Zooming, episode_length
from theory_checks.checker.claim import Claim, Control, Formal, Impact, Sides, Verdict, worst
from theory_checks.paper.model_free import plays_exact as exact
from theory_checks.paper.model_free.bounds import plays_factor
from theory_checks.paper.model_free.conditional import (
    Conclusion,
    as_written,
    corrected,
    on_any_path,
)
from theory_checks.paper.model_free.good_events import (
    ASSUMPTIONS,
    PAPER_EVENT,
    TWO_STATES,
    WIDER_EVENT,
    cover_radius,
    cover_sets,
    gap_levels,
)
from theory_checks.paper.model_free.runs import Run
from theory_checks.paper.model_free.trial_exact import Path, Trial
from theory_checks.paper.model_free.trial_instances import (
    in_order,
    plateau_trials,
    steady,
    sticky,
    terraces,
    unlucky_optimum,
)


def radius_floor(run: Run, divisor: Callable[[float], float] = lambda L_J: 2 + L_J) -> Sides | None:
    """A policy's radius is least after its last episode."""
    problem, k = run.problem, run.problem.k
    cases = []
    for seen in {each.policy: each for each in run.estimates}.values():
        floor = float(problem.gaps[seen.policy]) / divisor(k.L_J)
        reachable = diameter(k.horizon, 1, k) < floor
        cases.append(Sides(floor, diameter(seen.plays, seen.episodes, k), reachable, 1e-15))
    return worst(cases)


def halved_floor(run: Run) -> Sides | None:
    return radius_floor(run, lambda L_J: 2 * (2 + L_J))


def _active_in(run: Run, sets: Iterable[frozenset[int]]) -> Sides | None:
    counts = [(len(members.intersection(run.active)), len(members)) for members in sets]
    return worst([Sides(active, 1, informative=active > 0 and size > 1) for active, size in counts])


def active_in_a_cover_set(run: Run) -> Sides | None:
    return _active_in(run, cover_sets(run.problem))


def active_in_a_close_pair(run: Run) -> Sides | None:
    problem = run.problem
    pairs = (
        frozenset(pair)
        for gamma, members in gap_levels(problem)
        for pair in itertools.combinations(members.tolist(), 2)
        if problem.distances[pair] <= cover_radius(gamma, problem)
    )
    return _active_in(run, pairs)


def _plays_against(run: Run, bounds: Iterable[tuple[int, float]]) -> Sides | None:
    plays, T = run.plays, run.problem.k.horizon
    return worst([Sides(plays[j], bound, plays[j] > 0 and bound < T) for j, bound in bounds])


def plays_by_level(run: Run) -> Sides | None:
    levels, factor = gap_levels(run.problem), plays_factor(run.problem.k)
    return _plays_against(run, ((j, factor / gamma**2) for gamma, level in levels for j in level))


def plays_by_gap(
    run: Run, dropped: Callable[[float, ModelFreeConstants], float] = lambda *_: 1
) -> Sides | None:
    """A control names, from the gap and the constants, a factor that the bound goes without."""
    k, gaps = run.problem.k, enumerate(run.problem.gaps.tolist())
    bounds = ((j, plays_factor(k) / gap / gap / dropped(gap, k)) for j, gap in gaps if gap > 0)
    return _plays_against(run, bounds)


def _without(factor: Callable[[float, ModelFreeConstants], float]) -> Conclusion:
    return partial(plays_by_gap, dropped=factor)


_OVERSHOOT = in_order([steady(Fraction(1, 8), 0), steady(0, 1)], 2**11)
_SHARED_SET = Trial(
    arms=(
        steady(0, 1),
        *(steady(Fraction(17, 32 * 22) + Fraction(j, 100), Fraction(15, 32)) for j in range(3)),
    ),
    order=(1, 3, 0, 2),
    horizon=2**17,
)
_MISLED = replace(
    terraces({Fraction(1, 64): 1}, 2**40, rises=sticky(Fraction(3, 4))), path=Path.MISLEADING
)
_EXAMPLES = (
    _OVERSHOOT,
    _SHARED_SET,
    replace(_SHARED_SET, horizon=2**30),
    _MISLED,
    unlucky_optimum(2**20, others=2),
)
_LONG_EPISODES: Control[Trial] = Control(
    "an episode multiplies the plays by 1,024", using={episode_length: lambda N: max(1, 1023 * N)}
)

_HALVED_FLOOR = corrected(
    plateau_trials(),
    halved_floor,
    _EXAMPLES,
    {
        "the floor is not halved": radius_floor,
        "the floor without L_J": partial(radius_floor, divisor=lambda _: 4),
    },
    on_any_path(halved_floor),
    _LONG_EPISODES,
    cases=30,
)
_CLOSE_PAIRS = corrected(
    plateau_trials(),
    active_in_a_close_pair,
    _EXAMPLES,
    {"the sets have that radius, and so twice that diameter": active_in_a_cover_set},
    on_any_path(active_in_a_close_pair),
    _LONG_EPISODES,
)
_PLAYS = corrected(
    plateau_trials(),
    plays_by_gap,
    _EXAMPLES,
    {
        "the bound with 1 / Δ for 1 / Δ²": _without(lambda gap, _: 1 / gap),
        "the bound without C / (1 − α)": _without(lambda _, k: (k.C / (1 - k.alpha)) ** 2),
        "the bound without L_J": _without(lambda _, k: (1 + k.L_J / 2) ** 2),
        "the bound without log(T/δ)": _without(lambda _, k: constants.log_term(k.horizon, k.delta)),
    },
    on_any_path(plays_by_gap),
    _LONG_EPISODES,
    cases=30,
)

_IN_A_LEVEL = "φ ∈ Φ_γ, where γ = 2^(−i) and 1 ≤ i ≤ i^(f)"
_CORRECTED = (ASSUMPTIONS, TWO_STATES, WIDER_EVENT)
_CODE = (Zooming, diameter, index, episode_length, gap_set, constants.c_d_f)

CLAIMS = (
    Claim(
        id="mf-radius-floor",
        place="proof of E.3",
        title="Floor on the radius of a suboptimal policy",
        statement="The radius of an active policy never drops below its gap over 2 + L_J.",
        formula=r"\frac{\Delta_\Phi(\phi)}{2 + L_J} \leq \mathrm{diam}^{(f)}_t(\phi)",
        hypotheses=(ASSUMPTIONS, PAPER_EVENT),
        code=_CODE,
        uses=("mf-optimism", "mf-index-bound", "covering-invariance", "E.2"),
        searches=(as_written(plateau_trials(), radius_floor, exact.radius_floor, _OVERSHOOT),),
        cause="overshoot",
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        consequence=(
            "The floor holds when a policy is chosen, but the episode then doubles its plays. The "
            "counterexample has two states and C = 1, and occurs on every path. Halving the floor "
            "changes the sets of E.3.1 and no regret bound."
        ),
        accounting=True,
        correction=Claim(
            id="mf-radius-floor.corrected",
            title="Floor on the radius, halved",
            statement=(
                "The radius of an active policy never drops below its gap over 2 (2 + L_J)."
            ),
            formula=r"\frac{\Delta_\Phi(\phi)}{2(2 + L_J)} \leq \mathrm{diam}^{(f)}_t(\phi)",
            hypotheses=_CORRECTED,
            code=_CODE,
            searches=(_HALVED_FLOOR,),
            formal=Formal(
                statement="model_free.Statements.radius_floor",
                theorem="model_free.Plays.radius_has_a_floor",
                instance="model_free.OnTwoPolicies.a_run_plays_the_worse_policy_seldom",
                scope="The whole bound, though not each step of the reason given for it, for "
                "every path on the good event, any class, oracle and tie-break, and both "
                "schedules for the active set.",
            ),
            recorded=Verdict.PROVED,
        ),
    ),
    Claim(
        id="E.3.1",
        kind="lemma",
        title="One active policy in each cover set",
        statement=(
            "PZRL-MF activates at most one policy from each set of Φ^(f)_cover: the part of a "
            "level Φ_γ that lies in one ball, of radius γ / (2 (2 + L_J)), of a smallest cover."
        ),
        formula=r"|\Phi' \cap \Phi^{act}_t| \leq 1\quad \forall \Phi' \in \Phi^{(f)}_{cover}",
        hypotheses=(ASSUMPTIONS, PAPER_EVENT, "the oracle may name any uncovered policy"),
        code=_CODE,
        uses=("mf-radius-floor", "mf-optimism", "mf-index-bound", "covering-invariance", "E.2"),
        searches=(
            as_written(
                plateau_trials(), active_in_a_cover_set, exact.shared_cover_set, _SHARED_SET
            ),
        ),
        cause="overshoot",
        recorded=Verdict.REFUTED,
        impact=Impact.HYPOTHESIS,
        consequence=(
            "Doubling can take a radius below the diameter of a cover set. The counterexample has "
            "two states and C = 1, and occurs on every path. Sets of half that diameter are the "
            "ones that the zooming dimension counts, so the count c_z1 2^(i d_z) of active "
            "policies stands, on the wider event that E.3.2 calls for."
        ),
        accounting=True,
        correction=Claim(
            id="E.3.1.corrected",
            title="One active policy in each set of diameter γ / c_z",
            statement=(
                "PZRL-MF activates at most one policy from any subset of Φ_γ whose diameter is at "
                "most γ / (2 (2 + L_J))."
            ),
            formula=r"\mathrm{diam}(\Phi') \leq \gamma / c_z \Rightarrow "
            r"|\Phi' \cap \Phi^{act}_t| \leq 1",
            hypotheses=_CORRECTED,
            code=_CODE,
            searches=(_CLOSE_PAIRS,),
            formal=Formal(
                statement="model_free.Statements.one_active_in_a_set",
                theorem="model_free.Plays.one_active",
                instance="model_free.OnTwoPolicies.a_run_plays_the_worse_policy_seldom",
                scope="The whole bound, though not each step of the reason given for it, for "
                "every path on the good event, any class, oracle and tie-break, and both "
                "schedules for the active set.",
            ),
            recorded=Verdict.PROVED,
        ),
    ),
    Claim(
        id="E.3.2",
        kind="lemma",
        title="Plays of a suboptimal policy",
        statement="PZRL-MF plays a policy of Φ_γ at most 2^(c_k) / γ² times.",
        formula=(
            r"N_T(\phi) \leq c_d^{(f)} \left(\frac{2C(2 + L_J)}{1 - \alpha}\right)^2"
            r"\log(T/\delta)\, 2^{2i}"
        ),
        hypotheses=(ASSUMPTIONS, PAPER_EVENT, _IN_A_LEVEL),
        code=(*_CODE, constants.c_k_f),
        uses=("mf-radius-floor", "mf-optimism", "mf-index-bound", "episode-count"),
        searches=(
            as_written(
                plateau_trials(), plays_by_level, exact.too_many_plays, unlucky_optimum(2**14)
            ),
        ),
        cause="narrow-good-event",
        gaps=("The last step takes K = log₂ N, and leaves out the episode that overshoots.",),
        recorded=Verdict.REFUTED,
        impact=Impact.HYPOTHESIS,
        consequence=(
            "G^(MF) constrains only policies whose gap exceeds 2^(−i^(f)). It therefore holds on "
            "paths where the optimal policy is unlucky, its index falls below J*, and a worse "
            "policy is played for ever. Such paths are very improbable: the event can be widened "
            "to exclude them with the same c_d^(f), so Theorem 4.2 keeps its probability and rate."
        ),
        accounting=True,
        correction=Claim(
            id="E.3.2.corrected",
            title="Plays of a suboptimal policy, on the wider event",
            statement=(
                "On the wider event the bound holds, and even with the policy's own gap Δ in "
                "place of γ."
            ),
            formula=r"N_T(\phi) \leq 2^{c_k^{(f)}} / \Delta_\Phi(\phi)^2",
            hypotheses=_CORRECTED,
            code=(*_CODE, constants.c_k_f),
            searches=(_PLAYS,),
            formal=Formal(
                statement="model_free.Statements.plays_bound",
                theorem="model_free.Plays.plays_bounded",
                instance="model_free.OnTwoPolicies.a_run_plays_the_worse_policy_seldom",
                scope="The whole bound, though not each step of the reason given for it, for "
                "every path on the good event, any class, oracle and tie-break, and both "
                "schedules for the active set.",
            ),
            recorded=Verdict.PROVED,
        ),
    ),
)
