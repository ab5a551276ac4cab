"""How far rewards stray from the gain: Lemma D.1, Corollary E.1 and Proposition G.1."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np

from pzrl_ref import constants, markov
from pzrl_ref.model_free import ModelFreeConstants, diameter
from pzrl_ref.spaces import Vector
from pzrl_ref.zooming import Zooming
from theory_checks.checker.claim import Claim, Search, Sides, worst
from theory_checks.checker.probability import sampled_probability
from theory_checks.paper.model_free.bounds import fluctuation_bound
from theory_checks.paper.model_free.good_events import (
    Deviations,
    cover_sets,
    deviation_radius,
    paper_event_share,
)
from theory_checks.paper.model_free.problem import trial_problem
from theory_checks.paper.model_free.runs import Run, leap, play, play_model_based
from theory_checks.paper.model_free.trial_exact import Arm, Trial
from theory_checks.paper.model_free.trial_instances import (
    chain_trials,
    lone_chain_trials,
    plateau_trials,
    short_model_based_runs,
)
from theory_checks.strategies.model_based_runs import ModelBasedRun

RUNS = 5

Share: TypeAlias = Callable[[Run], Sides]
"""A run's largest deviation as a share of what the statement allows, against 1."""


@cache
def _too_many_failures(allowed: float) -> int | None:
    """The fewest failures in `RUNS` runs that show their probability to exceed `allowed`."""
    counts = range(1, RUNS + 1)
    return next((n for n in counts if not sampled_probability(n, RUNS, allowed).holds), None)


def sampled(shares: Sequence[Sides], allowed: float) -> Sides | None:
    """A lower confidence bound on the share that is exceeded with probability `allowed`."""
    failures = _too_many_failures(allowed)
    return sorted(shares, key=lambda sides: sides.left)[-failures] if failures else None


def _sample_model_free(share: Share, trial: Trial, part_of_delta: float = 1) -> Sides | None:
    problem = trial_problem(trial)
    runs = (play(replace(trial, seed=trial.seed * RUNS + j), problem) for j in range(RUNS))
    return sampled([share(run) for run in runs], part_of_delta * problem.k.delta)


def _sample_model_based(share: Share, first: ModelBasedRun) -> Sides | None:
    runs = (play_model_based(replace(first, seed=first.seed * RUNS + j)) for j in range(RUNS))
    return sampled([share(run) for run in runs], first.rule.delta)


def _lemma_radius(plays: int, episodes: int, sets: int, k: ModelFreeConstants) -> float:
    """Lemma D.1 for sp(r) = 1."""
    return deviation_radius(plays, episodes, math.log((1 + plays) * sets / k.delta), k)


def lemma_share(run: Run) -> Sides:
    """The sets are the whole class, whose policy changes at will, and each policy alone."""
    problem, everything = run.problem, frozenset(range(len(run.problem.space)))
    sets = [everything, *(frozenset([policy]) for policy in everything)]
    share, least = 0.0, math.inf
    for members in sets:
        seen = Deviations.of(run, members)
        counts = zip(seen.plays, seen.episodes, strict=True)
        radii = [_lemma_radius(N, K, len(sets), problem.k) for N, K in counts]
        share, least = max(share, seen.largest_share(radii)), min([least, *radii])
    span = problem.reward_span
    return Sides(share / (span or 1), 1, informative=span > 0 and least < 1)


def event_share(run: Run) -> Sides:
    k, share = run.problem.k, paper_event_share(run)
    return Sides(share, 1, informative=share > 0 and diameter(k.horizon // 2, 1, k) < 1)


def fluctuation_share(run: Run) -> Sides:
    """The first episode is the step t = 0, which the proposition leaves out."""
    problem, k = run.problem, run.problem.k
    first_step = float(problem.gains[run.episodes[0].policy]) - run.totals[0]
    bound = fluctuation_bound(len(run.episodes), k.delta, k)
    return Sides((run.fluctuation - first_step) / bound, 1, informative=bound < k.horizon - 1)


def _chance_of_leaving(arm: Arm, gain: float, lowest: Vector, highest: Vector) -> float:
    """P(Σ_(1 ≤ t ≤ τ) J − s_t is outside its limits for some τ ≥ 1), from s_0 = 0, in full."""
    rise_0, rise_1 = map(float, arm.rises)
    visits = np.arange(len(lowest) + 1)
    in_0, in_1, left = 1.0 * (visits == 0), np.zeros(len(visits)), 0.0
    for tau, (low, high) in enumerate(zip(lowest, highest, strict=True), start=1):
        risen = in_0 * rise_0 + in_1 * rise_1
        in_0, in_1 = in_0 + in_1 - risen, np.append(0.0, risen[:-1])
        outside = (tau * gain - visits < low) | (tau * gain - visits > high)
        left += float((in_0 + in_1) @ outside)
        in_0[outside] = in_1[outside] = 0
    return left


def _exact_lemma(trial: Trial) -> Sides:
    """A lone policy's episodes do not depend on the path, so any run gives their counts."""
    run = play(trial)
    k, seen = run.problem.k, Deviations.of(run, frozenset([0]))
    counts = zip(seen.plays, seen.episodes, strict=True)
    limits = np.array([N * _lemma_radius(N, K, 1, k) for N, K in counts])
    chance = _chance_of_leaving(trial.arms[0], run.problem.gains[0], -limits, limits)
    return Sides(chance, k.delta, informative=chance > 0, error=1e-12)


def _exact_fluctuation(trial: Trial) -> Sides:
    run = play(trial)
    k, unlimited = run.problem.k, np.full(trial.horizon - 1, np.inf)
    limits = np.append(unlimited[1:], fluctuation_bound(len(run.episodes), k.delta, k))
    chance = _chance_of_leaving(trial.arms[0], run.problem.gains[0], -unlimited, limits)
    return Sides(chance, k.delta, informative=chance > 0, error=1e-12)


def _radius_within_diameter(trial: Trial) -> Sides | None:
    """The step from Lemma D.1, at confidence δ/2, to the diameter."""
    run = leap(trial)
    k, sets = run.problem.k, max(1, len(cover_sets(run.problem)))
    halved = replace(k, delta=k.delta / 2)
    counts = {(seen.plays, seen.episodes) for seen in run.estimates}
    radii = [(_lemma_radius(N, K, sets, halved), diameter(N, K, k)) for N, K in sorted(counts)]
    return worst([Sides(radius, limit, informative=limit < 1) for radius, limit in radii])


def _searches(exact: Callable[[Trial], Sides], share: Share) -> tuple[Search[Any], ...]:
    return (
        Search(
            name="exact probability, one policy",
            strategy=lone_chain_trials(),
            measure=exact,
            cases=35,
        ),
        Search(
            name="sampled runs of PZRL-MF",
            strategy=chain_trials((8, 9)),
            measure=partial(_sample_model_free, share),
            cases=12,
        ),
        Search(
            name="sampled runs of PZRL-MB",
            strategy=short_model_based_runs(200).filter(
                lambda run: run.mixture.constants.alpha < 0.2
            ),
            measure=partial(_sample_model_based, share),
            cases=2,
        ),
    )


_EPISODIC = "Assumption 2.2, and the episodes of either algorithm"
_MEASURABILITY = (
    "The proof takes φ_t to be known at time t − 1. PZRL-MB chooses it after seeing s_t. Pairing "
    "each step with the state that follows it gives a martingale for both algorithms."
)

CLAIMS = (
    Claim(
        id="D.1",
        title="Concentration of the average reward",
        statement=(
            "Fix n sets of policies. With probability above 1 − δ, for every set and every τ < T, "
            "the mean of J(φ_t) − r(s_t, a_t) over the N steps 1 ≤ t ≤ τ that play the set is "
            "within the radius below, where K counts the set's episodes."
        ),
        formula=(
            r"|\mathrm{mean}| \leq \frac{C\,\mathrm{sp}(r)}{1 - \alpha}\left(\sqrt{\frac{1}{N}"
            r"\log\frac{(1 + N)\,n}{\delta}} + \frac{1 + K}{N}\right)"
        ),
        hypotheses=(_EPISODIC,),
        code=(Zooming, markov.gain, markov.ergodicity),
        uses=("B.4", "I.4"),
        searches=_searches(_exact_lemma, lemma_share),
        gaps=(
            "The proof uses B.4, which lacks a factor 2. The lemma survives with the true span H = "
            "C sp(r) / (1 − α): an increment lies in an interval of length H, so it is "
            "H/2-sub-Gaussian, and each episode adds one difference of h, which is at most H.",
            "The proof counts only changes into and out of a set. A change between two of its "
            "policies also leaves a term, which the count by episodes covers.",
            _MEASURABILITY,
        ),
    ),
    Claim(
        id="E.1",
        title="Probability of the model-free good event",
        statement=(
            "With probability at least 1 − δ/2, the mean of J(φ_t) − r(s_t, a_t) over the plays of "
            "each cover set stays within diam^(f), taken at that set's counts, for every τ < T."
        ),
        formula=r"\mathbb{P}(\mathcal{G}^{(MF)}) \geq 1 - \delta / 2",
        hypotheses=(_EPISODIC, "c_d^(f) is the least that Appendix E allows"),
        code=(diameter, constants.c_d_f, constants.c_z),
        uses=("D.1",),
        searches=(
            Search(
                name="sampled runs of PZRL-MF",
                strategy=chain_trials((9, 9)),
                measure=partial(_sample_model_free, event_share, part_of_delta=1 / 2),
                cases=20,
            ),
            Search(
                name="real runs: the radius of Lemma D.1 is within the diameter",
                strategy=plateau_trials((13, 20)),
                measure=_radius_within_diameter,
                cases=30,
            ),
        ),
        gaps=(
            "c_d^(f) has c_z where the union bound over the cover sets needs c_z1, which may be "
            "far larger. For disjoint sets no count is needed: at most T are ever played, each at "
            "most T times, and each such case fails with probability at most 2 (δ / 16T)². The "
            "same sum covers every played policy on its own, which is the wider event of E.3. For "
            "very many overlapping sets, which the searches do not reach, read c_z1.",
            "The bound on the number of cover sets sums 2^(i d_z) over the levels as if d_z were "
            "at least 1. At d_z = 0 it misses a factor i^(f).",
        ),
    ),
    Claim(
        id="G.1",
        title="The fluctuation term of the regret",
        statement=(
            "With probability at least 1 − δ, the sum of J(φ_t) − r(s_t, a_t) over 1 ≤ t < T is at "
            "most the bound below, where K(T) is the number of episodes."
        ),
        formula=(
            r"\sum_{t} (J(\phi_t) - r_t) \leq \frac{C}{1 - \alpha}\left(\sqrt{\frac{T}{2}"
            r"\log\frac{1}{\delta}} + \frac{1 + K(T)}{2}\right)"
        ),
        hypotheses=(_EPISODIC, "rewards lie in [0, 1]"),
        code=(Zooming, markov.gain, markov.ergodicity),
        uses=("B.4", "I.1"),
        searches=_searches(_exact_fluctuation, fluctuation_share),
        gaps=(
            "The proof uses B.4, which lacks a factor 2; as it stands, it then gives twice the "
            "bound. The bound survives. Given its start, an episode's expected sum is at most "
            "C / (2 (1 − α)). What remains is a martingale whose increments lie in intervals of "
            "length C / (1 − α), and Hoeffding's form of I.1 gives the root.",
            _MEASURABILITY,
        ),
    ),
)
