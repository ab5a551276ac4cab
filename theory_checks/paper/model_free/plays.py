"""How far PZRL-MF explores a suboptimal policy: the floor on its radius, and Lemma E.3."""

import itertools
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from pzrl_ref import constants
from pzrl_ref.model_free import diameter, index
from pzrl_ref.zooming import Zooming, episode_length
from theory_checks.checker.claim import (
    Claim,
    Control,
    Formal,
    Impact,
    Search,
    Sides,
    Verdict,
    worst,
)
from theory_checks.paper.model_free import plays_exact as exact
from theory_checks.paper.model_free.bounds import plays_factor
from theory_checks.paper.model_free.conditional import (
    GOOD_RUN,
    LEAST_INDEX,
    LONG_EPISODES,
    Conclusion,
    as_written,
    corrected,
    given_wider_event,
    on_any_path,
    on_runs,
)
from theory_checks.paper.model_free.good_events import (
    ASSUMPTIONS,
    ON_WIDER_EVENT,
    PAPER_EVENT,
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


def radius_floor(run: Run, share: float = 1) -> Sides | None:
    """A policy's radius is least after its last episode."""
    problem, k = run.problem, run.problem.k
    cases = []
    for seen in {each.policy: each for each in run.estimates}.values():
        floor = share * float(problem.gaps[seen.policy]) / (2 + k.L_J)
        reachable = diameter(k.horizon, 1, k) < floor
        cases.append(Sides(floor, diameter(seen.plays, seen.episodes, k), reachable, 1e-15))
    return worst(cases)


def halved_floor(run: Run) -> Sides | None:
    return radius_floor(run, share=1 / 2)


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


def plays_by_gap(run: Run) -> Sides | None:
    factor, gaps = plays_factor(run.problem.k), enumerate(run.problem.gaps.tolist())
    return _plays_against(run, ((j, factor / gap / gap) for j, gap in gaps if gap > 0))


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


def _search(
    conclusion: Conclusion, *controls: Control[Trial], cases: int = 30
) -> tuple[Search[Trial]]:
    shared = (on_any_path(conclusion), LONG_EPISODES)
    return corrected(conclusion, plateau_trials(), _EXAMPLES, *controls, *shared, cases=cases)


_UNHALVED = Control("the floor is not halved", partial(given_wider_event, radius_floor))
_WIDE_SETS = Control(
    "sets of twice that diameter", partial(given_wider_event, active_in_a_cover_set)
)
_SMALL_C_K: Control[Trial] = Control(
    "2^(c_k) is a quarter as large", using={constants.c_k_f: lambda *x: constants.c_k_f(*x) - 2}
)
_IN_A_LEVEL = "φ ∈ Φ_γ, where γ = 2^(−i) and 1 ≤ i ≤ i^(f)"
_CODE = (Zooming, diameter, index, episode_length, constants.c_d_f)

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
        searches=as_written(radius_floor, exact.radius_floor, _OVERSHOOT),
        on_model=on_runs(radius_floor, wider=False),
        cause="overshoot",
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        consequence="Halving the floor changes the sets of E.3.1, and no regret bound.",
        accounting=True,
        correction=Claim(
            id="mf-radius-floor.corrected",
            title="Floor on the radius, halved",
            statement=(
                "The radius of an active policy never drops below its gap over 2 (2 + L_J)."
            ),
            formula=r"\frac{\Delta_\Phi(\phi)}{2(2 + L_J)} \leq \mathrm{diam}^{(f)}_t(\phi)",
            hypotheses=ON_WIDER_EVENT,
            searches=_search(halved_floor, _UNHALVED, LEAST_INDEX),
            on_model=on_runs(halved_floor, wider=True),
            formal=Formal(
                statement="model_free.Statements.radius_floor",
                theorem="model_free.Plays.radius_has_a_floor",
                instance=GOOD_RUN,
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
        searches=as_written(active_in_a_cover_set, exact.shared_cover_set, _SHARED_SET),
        on_model=on_runs(active_in_a_cover_set, wider=False),
        cause="overshoot",
        recorded=Verdict.REFUTED,
        impact=Impact.HYPOTHESIS,
        consequence="Sets of half that diameter are the ones that the zooming dimension counts, "
        "so the count c_z1 2^(i d_z) of active policies stands, on the wider event of E.3.2.",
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
            hypotheses=ON_WIDER_EVENT,
            searches=_search(active_in_a_close_pair, _WIDE_SETS, cases=40),
            on_model=on_runs(active_in_a_close_pair, wider=True),
            formal=Formal(
                statement="model_free.Statements.one_active_in_a_set",
                theorem="model_free.Plays.one_active",
                instance=GOOD_RUN,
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
        searches=as_written(plays_by_level, exact.too_many_plays, unlucky_optimum(2**14)),
        on_model=on_runs(plays_by_level, wider=False),
        cause="narrow-good-event",
        gaps=("The last step takes K = log₂ N, and leaves out the episode that overshoots.",),
        recorded=Verdict.REFUTED,
        impact=Impact.HYPOTHESIS,
        consequence="G^(MF) lets the optimal policy be unlucky, so that a worse one is played for "
        "ever. A wider event excludes that with the same c_d^(f), so Theorem 4.2 is unchanged.",
        accounting=True,
        correction=Claim(
            id="E.3.2.corrected",
            title="Plays of a suboptimal policy, on the wider event",
            statement=(
                "On the wider event the bound holds, and even with the policy's own gap Δ in "
                "place of γ."
            ),
            formula=r"N_T(\phi) \leq 2^{c_k^{(f)}} / \Delta_\Phi(\phi)^2",
            hypotheses=ON_WIDER_EVENT,
            searches=_search(plays_by_gap, _SMALL_C_K, LEAST_INDEX),
            on_model=on_runs(plays_by_gap, wider=True),
            formal=Formal(
                statement="model_free.Statements.plays_bound",
                theorem="model_free.Plays.plays_bounded",
                instance=GOOD_RUN,
            ),
            recorded=Verdict.PROVED,
        ),
    ),
)
