"""How far PZRL-MF explores a suboptimal policy: the floor on its radius, and Lemma E.3."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction

from hypothesis import strategies as st

from pzrl_ref import constants
from pzrl_ref.model_free import ModelFreeConstants, diameter, index
from pzrl_ref.policies.zooming_dimension import gap_set
from pzrl_ref.zooming import Zooming, episode_length
from theory_checks.checker.claim import Claim, Impact, Search, Sides, Verdict, worst
from theory_checks.paper.model_free import errata_exact as errata
from theory_checks.paper.model_free.bounds import plays_factor
from theory_checks.paper.model_free.conditional import as_written, corrected
from theory_checks.paper.model_free.good_events import (
    ASSUMPTIONS,
    PAPER_EVENT,
    TWO_STATES,
    WIDER_EVENT,
    allowed_deviation,
    cover_sets,
    gap_levels,
)
from theory_checks.paper.model_free.problem import least_constants
from theory_checks.paper.model_free.runs import Run, episode_limit
from theory_checks.paper.model_free.trial_exact import Trial
from theory_checks.paper.model_free.trial_instances import (
    DELTAS,
    plateau_trials,
    steady,
    unlucky_optimum,
)


def radius_floor(run: Run, share: float) -> Sides | None:
    """Within an episode a radius is least at the end."""
    problem, k = run.problem, run.problem.k
    cases = []
    for seen in run.estimates:
        floor = share * float(problem.gaps[seen.policy]) / (2 + k.L_J)
        reachable = diameter(k.horizon, 1, k) < floor
        cases.append(Sides(floor, diameter(seen.plays, seen.episodes, k), reachable, 1e-15))
    return worst(cases)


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
        if problem.distances[pair] <= gamma / problem.c_z
    )
    return _active_in(run, pairs)


def _plays_against(plays: int, gap: float, k: ModelFreeConstants) -> Sides:
    bound = plays_factor(k) / gap**2
    return Sides(plays, bound, informative=plays > 0 and bound < k.horizon)


def plays_by_level(run: Run) -> Sides | None:
    levels, k = gap_levels(run.problem), run.problem.k
    return worst([_plays_against(run.plays[j], gamma, k) for gamma, level in levels for j in level])


def plays_by_gap(run: Run) -> Sides | None:
    gaps, k = run.problem.gaps.tolist(), run.problem.k
    return worst([_plays_against(n, gaps[j], k) for j, n in run.plays.items() if gaps[j] > 0])


@dataclass(frozen=True)
class Flattered:
    """A policy whose mean is always at the top of its interval, while the best index is J*."""

    gap: float
    C: float
    alpha: float
    L_J: float
    horizon: int
    delta: Fraction

    @property
    def k(self) -> ModelFreeConstants:
        return least_constants(self.C, self.alpha, self.L_J, self.horizon, float(self.delta))

    def last_counts(self) -> tuple[int, int]:
        """N and K once it is chosen no more. Its gain is 0, and J* is its gap."""
        k, plays, episodes, total = self.k, 0, 0, 0.0
        for _ in range(episode_limit(k.horizon)):
            if plays == k.horizon or index(total, plays, episodes, k) < self.gap:
                break
            plays, episodes = min(k.horizon, plays + episode_length(plays)), episodes + 1
            total = plays * min(1.0, allowed_deviation(plays, episodes, k))
        return plays, episodes


def _flattered_floor(policy: Flattered) -> Sides:
    plays, episodes = policy.last_counts()
    floor = policy.gap / (2 * (2 + policy.L_J))
    return Sides(floor, diameter(plays, episodes, policy.k), informative=plays < policy.horizon)


def _flattered_plays(policy: Flattered) -> Sides:
    return _plays_against(policy.last_counts()[0], policy.gap, policy.k)


def _constructed(measure: Callable[[Flattered], Sides]) -> Search[Flattered]:
    strategy = st.builds(
        Flattered,
        gap=st.integers(1, 64).map(lambda n: 1 - (n - 1) / 64),
        C=st.sampled_from([1.0, 2.0]),
        alpha=st.sampled_from([0.01, 0.5]),
        L_J=st.sampled_from([0.0, 1.0, 10.0]),
        horizon=st.sampled_from([2**10, 2**13, 2**20, 2**30]),
        delta=DELTAS,
    )
    return Search(name="constructed: the luckiest policy", strategy=strategy, measure=measure)


_HALF = Fraction(1, 2)
_OVERSHOOT = Trial(
    arms=(steady(0, 1), steady(Fraction(1, 8), 0)), order=(1, 0), horizon=2**11, delta=_HALF
)
_SHARED_SET = Trial(
    arms=(
        steady(0, 1),
        *(steady(Fraction(17, 32 * 22) + Fraction(j, 100), Fraction(15, 32)) for j in range(3)),
    ),
    order=(1, 3, 0, 2),
    horizon=2**17,
    delta=_HALF,
)

_LONG = "real runs, drawn an episode at a time"
_LONG_TRIALS = plateau_trials((16, 26))
_FLOOR = [
    as_written(
        _LONG,
        _LONG_TRIALS,
        lambda run: radius_floor(run, 1),
        errata.radius_floor,
        _OVERSHOOT,
        cases=30,
    ),
    as_written(
        "real runs on two-state chains",
        plateau_trials((14, 14), memoryless=False),
        lambda run: radius_floor(run, 1),
        errata.radius_floor,
        _OVERSHOOT,
        cases=3,
    ),
]
_SETS = [
    as_written(
        _LONG, _LONG_TRIALS, active_in_a_cover_set, errata.shared_cover_set, _SHARED_SET, cases=70
    )
]
_PLAYS = [
    as_written(
        _LONG, _LONG_TRIALS, plays_by_level, errata.too_many_plays, unlucky_optimum(2**14), 40
    )
]

_IN_A_LEVEL = "φ ∈ Φ_γ, where γ = 2^(−i) and 1 ≤ i ≤ i^(f)"
_CORRECTED = (ASSUMPTIONS, TWO_STATES, WIDER_EVENT)
_CODE = (Zooming, diameter, index, episode_length, gap_set, constants.c_d_f)

CLAIMS = (
    Claim(
        id="mf-radius-floor",
        title="Floor on the radius of a suboptimal policy",
        statement="The radius of an active policy never drops below its gap over 2 + L_J.",
        formula=r"\frac{\Delta_\Phi(\phi)}{2 + L_J} \leq \mathrm{diam}^{(f)}_t(\phi)",
        hypotheses=(ASSUMPTIONS, PAPER_EVENT),
        code=_CODE,
        uses=("mf-optimism", "mf-index-bound", "covering-invariance", "E.2"),
        searches=tuple(_FLOOR),
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        consequence=(
            "The floor holds when a policy is chosen, but the episode then doubles its plays. The "
            "counterexample has two states and C = 1, and occurs on every path. Halving the floor "
            "changes the sets of E.3.1 and no regret bound."
        ),
        correction=Claim(
            id="mf-radius-floor.corrected",
            title="Floor on the radius, halved",
            statement=(
                "The radius of an active policy never drops below its gap over 2 (2 + L_J). A "
                "played policy is chosen only while its radius is at least twice that, and an "
                "episode at most doubles N, which leaves more than half the radius. After a first "
                "episode the radius is above 2."
            ),
            formula=r"\frac{\Delta_\Phi(\phi)}{2(2 + L_J)} \leq \mathrm{diam}^{(f)}_t(\phi)",
            hypotheses=_CORRECTED,
            code=_CODE,
            searches=(
                *corrected(_FLOOR, lambda run: radius_floor(run, 1 / 2)),
                _constructed(_flattered_floor),
            ),
        ),
    ),
    Claim(
        id="E.3.1",
        title="One active policy in each cover set",
        statement=(
            "PZRL-MF activates at most one policy from each set of Φ^(f)_cover: the part of a "
            "level Φ_γ that lies in one ball, of radius γ / (2 (2 + L_J)), of a smallest cover."
        ),
        formula=r"|\Phi' \cap \Phi^{act}_t| \leq 1\quad \forall \Phi' \in \Phi^{(f)}_{cover}",
        hypotheses=(ASSUMPTIONS, PAPER_EVENT, "the oracle may name any uncovered policy"),
        code=_CODE,
        uses=("mf-radius-floor", "mf-optimism", "mf-index-bound", "covering-invariance", "E.2"),
        searches=tuple(_SETS),
        recorded=Verdict.REFUTED,
        impact=Impact.HYPOTHESIS,
        consequence=(
            "Doubling can take a radius below the diameter of a cover set. The counterexample has "
            "two states and C = 1, and occurs on every path. Sets of half that diameter are the "
            "ones that the zooming dimension counts, so the count c_z1 2^(i d_z) of active "
            "policies stands, on the wider event that E.3.2 calls for."
        ),
        correction=Claim(
            id="E.3.1.corrected",
            title="One active policy in each set of diameter γ / c_z",
            statement=(
                "PZRL-MF activates at most one policy from any subset of Φ_γ whose diameter is at "
                "most γ / (2 (2 + L_J)). By the corrected floor, the ball of the first one to be "
                "activated holds the whole subset for ever."
            ),
            formula=r"\mathrm{diam}(\Phi') \leq \gamma / c_z \Rightarrow "
            r"|\Phi' \cap \Phi^{act}_t| \leq 1",
            hypotheses=_CORRECTED,
            code=_CODE,
            searches=tuple(corrected(_SETS, active_in_a_close_pair)),
        ),
    ),
    Claim(
        id="E.3.2",
        title="Plays of a suboptimal policy",
        statement="PZRL-MF plays a policy of Φ_γ at most 2^(c_k) / γ² times.",
        formula=(
            r"N_T(\phi) \leq c_d^{(f)} \left(\frac{2C(2 + L_J)}{1 - \alpha}\right)^2"
            r"\log(T/\delta)\, 2^{2i}"
        ),
        hypotheses=(ASSUMPTIONS, PAPER_EVENT, _IN_A_LEVEL),
        code=(*_CODE, constants.c_k_f),
        uses=("mf-radius-floor", "mf-optimism", "mf-index-bound", "episode-count"),
        searches=tuple(_PLAYS),
        gaps=("The last step takes K = log₂ N, and leaves out the episode that overshoots.",),
        recorded=Verdict.REFUTED,
        impact=Impact.HYPOTHESIS,
        consequence=(
            "G^(MF) constrains only policies whose gap exceeds 2^(−i^(f)). It therefore holds on "
            "paths where the optimal policy is unlucky, its index falls below J*, and a worse "
            "policy is played for ever. Such paths are very improbable: the event can be widened "
            "to exclude them with the same c_d^(f), so Theorem 4.2 keeps its probability and rate."
        ),
        correction=Claim(
            id="E.3.2.corrected",
            title="Plays of a suboptimal policy, on the wider event",
            statement=(
                "On the wider event the bound holds, and even with the policy's own gap Δ in place "
                "of γ. Past half the bound, the root in the diameter is at most Δ / (√2 (2 + L_J)) "
                "and the term (1 + K) / N is too small to make up the rest. So the policy is not "
                "chosen again, and its last episode at most doubled its plays."
            ),
            formula=r"N_T(\phi) \leq 2^{c_k^{(f)}} / \Delta_\Phi(\phi)^2",
            hypotheses=_CORRECTED,
            code=(*_CODE, constants.c_k_f),
            searches=(*corrected(_PLAYS, plays_by_gap), _constructed(_flattered_plays)),
        ),
    ),
)
