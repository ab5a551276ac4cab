"""How far rewards stray from the gain: Lemma D.1, Corollary E.1 and Proposition G.1."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from pzrl_ref import constants, markov
from pzrl_ref.model_free import ModelFreeConstants, diameter
from pzrl_ref.spaces import Vector
from pzrl_ref.zooming import Zooming
from theory_checks.checker.claim import Claim, Control, Formal, Search, Sides, Verdict
from theory_checks.checker.horizon import describe_horizon, first_horizon
from theory_checks.checker.probability import sampled_bound
from theory_checks.paper.model_free.bounds import fluctuation_bound
from theory_checks.paper.model_free.concentration_instances import (
    LONE_CHAINS,
    TUG_OF_WAR,
    chance_of_leaving,
    lone_chains,
)
from theory_checks.paper.model_free.good_events import (
    Deviations,
    cover_sets,
    deviation_share,
    paper_event_share,
)
from theory_checks.paper.model_free.problem import trial_problem
from theory_checks.paper.model_free.runs import Run, leap, play
from theory_checks.paper.model_free.trial_exact import Trial
from theory_checks.paper.model_free.trial_instances import (
    chain_trials,
    repeated,
)

Share: TypeAlias = Callable[[Run], Sides]
"""A run's largest deviation as a share of what the statement allows, against 1."""


@dataclass(frozen=True)
class Terms:
    """Which parts a bound C / (1 − α) (√(N log) + 1 + K) on a sum keeps. A control drops one."""

    mixing: bool = True
    root: bool = True
    logarithm: bool = True
    episodes: bool = True

    def limit(self, N: Any, K: Any, logarithm: Any, k: ModelFreeConstants) -> Vector:
        """For numbers, or for arrays of them."""
        root = np.sqrt(N * logarithm**self.logarithm) * self.root
        limit: Vector = (k.C / (1 - k.alpha)) ** self.mixing * (root + 1 + K * self.episodes)
        return limit


ALL = Terms()
_DROPPED = {
    "without the factor C / (1 − α)": Terms(mixing=False),
    "without the root": Terms(root=False),
    "without the logarithm": Terms(logarithm=False),
}


def _lemma_limits(seen: Deviations, sets: int, k: ModelFreeConstants, terms: Terms) -> Vector:
    """N times the radius of Lemma D.1, for sp(r) = 1."""
    N, K = np.array(seen.plays), np.array(seen.episodes)
    return terms.limit(N, K, np.log((1 + N) * sets / k.delta), k)


def _diameter_limits(N: Vector, K: Vector, k: ModelFreeConstants, terms: Terms) -> Vector:
    if terms == ALL:
        return np.array([n * diameter(int(n), int(j), k) for n, j in zip(N, K, strict=True)])
    return terms.limit(N, K, k.c_d * constants.log_term(k.horizon, k.delta), k)


def _fluctuation_limit(run: Run, terms: Terms) -> float:
    k, K = run.problem.k, len(run.episodes)
    if terms == ALL:
        return fluctuation_bound(K, k.delta, k)
    return float(terms.limit(2 * k.horizon, K, math.log(1 / k.delta), k)) / 2


def lemma_share(run: Run, terms: Terms = ALL) -> Sides:
    """The sets are the whole class, whose policy changes at will, and each policy alone."""
    problem, everything = run.problem, frozenset(range(len(run.problem.space)))
    sets = [everything, *(frozenset([policy]) for policy in everything)]
    share, least = 0.0, math.inf
    for members in sets:
        seen = Deviations.of(run, members)
        radii = _lemma_limits(seen, len(sets), problem.k, terms) / seen.plays
        share, least = max(share, seen.largest_share(radii)), radii.min(initial=least)
    span = problem.reward_span
    return Sides(share / (span or 1), 1, informative=bool(span > 0 and least < 1))


def event_share(run: Run) -> Sides:
    k, share = run.problem.k, paper_event_share(run)
    return Sides(share, 1, informative=share > 0 and diameter(k.horizon // 2, 1, k) < 1)


def wider_event_share(run: Run) -> Sides:
    """Over each policy's mean at the end of each of its episodes."""
    k, share = run.problem.k, max(deviation_share(seen, run.problem) for seen in run.estimates)
    return Sides(share, 1, informative=share > 0 and diameter(k.horizon // 2, 1, k) < 1)


def fluctuation_share(run: Run, terms: Terms = ALL) -> Sides:
    """The first episode is the step t = 0, which the proposition leaves out."""
    first_step = float(run.problem.gains[run.episodes[0].policy]) - run.totals[0]
    bound = _fluctuation_limit(run, terms)
    return Sides((run.fluctuation - first_step) / bound, 1, bound < run.problem.k.horizon - 1)


def _lone_counts(run: Run) -> Deviations | None:
    """A lone policy's episodes do not depend on the path, so any run gives their counts."""
    quiet = replace(run, rewards=np.zeros(run.problem.k.horizon))
    return Deviations.of(quiet, frozenset([0])) if run.active == (0,) else None


def _chance(trial: Trial, run: Run, lowest: Vector, highest: Vector, allowed: float) -> Sides:
    chance = chance_of_leaving(trial.arms[0], run.problem.gains[0], lowest, highest)
    return Sides(chance, allowed, informative=chance > 0, error=1e-12 * allowed)


def _exact_lemma(terms: Terms, trial: Trial) -> Sides | None:
    run = leap(trial)
    if not (seen := _lone_counts(run)):
        return None
    limits = _lemma_limits(seen, 1, run.problem.k, terms)
    return _chance(trial, run, -limits, limits, run.problem.k.delta)


def _exact_event(terms: Terms, trial: Trial) -> Sides | None:
    run = leap(trial)
    if not (seen := _lone_counts(run)) or cover_sets(run.problem) != [{0}]:
        return None
    limits = _diameter_limits(np.array(seen.plays), np.array(seen.episodes), run.problem.k, terms)
    return _chance(trial, run, -limits, limits, run.problem.k.delta / 2)


def exact_wider_event(terms: Terms, trial: Trial) -> Sides | None:
    """For the corrected agent. A policy's own mean also counts t = 0, where it earns nothing."""
    run = leap(trial, trial_problem(trial).corrected())
    if not (seen := _lone_counts(run)):
        return None
    k, missed = run.problem.k, run.problem.gains[0]
    limits = _diameter_limits(np.array(seen.plays) + 1, np.array(seen.episodes), k, terms)
    return _chance(trial, run, -limits - missed, limits - missed, k.delta / 2)


def _exact_fluctuation(terms: Terms, trial: Trial) -> Sides | None:
    run, unlimited = leap(trial), np.full(trial.horizon - 1, np.inf)
    limits = np.append(unlimited[1:], _fluctuation_limit(run, terms))
    return (
        _chance(trial, run, -unlimited, limits, run.problem.k.delta) if run.active == (0,) else None
    )


def exact_search(
    measure: Callable[[Terms, Trial], Sides | None], what: str = "the bound"
) -> Search[Trial]:
    return Search(
        name="exact probability, one policy in play",
        strategy=lone_chains(),
        measure=partial(measure, ALL),
        cases=24,
        examples=LONE_CHAINS,
        controls=tuple(
            Control(f"{what} {text}", partial(measure, terms)) for text, terms in _DROPPED.items()
        ),
    )


def _sample_model_free(share: Share, trial: Trial, part_of_delta: float = 1) -> Sides | None:
    problem = trial_problem(trial)
    shares = [share(play(each, problem)) for each in repeated(trial)]
    return sampled_bound(shares, part_of_delta * problem.k.delta)


def _sampled_search(share: Callable[..., Sides]) -> Search[Trial]:
    no_episodes = partial(_sample_model_free, partial(share, terms=Terms(episodes=False)))
    return Search(
        name="sampled runs of PZRL-MF",
        strategy=chain_trials((8, 8)),
        measure=partial(_sample_model_free, share),
        cases=6,
        examples=(TUG_OF_WAR,),
        controls=(Control("the bound without the term in K", no_episodes),),
    )


def _union_bound_falls_short(d_z: float, c_z: float, c_z1: float, horizon: int) -> bool:
    """Whether Lemma D.1, at δ/2 and for the proof's number of sets, needs more than c_d^(f)."""
    delta, sets = 0.1, c_z1 * 2 ** (d_z + 1) * math.pow(horizon, d_z / (d_z + 2))
    supplied = constants.c_d_f(c_z, d_z, horizon, delta) * constants.log_term(horizon, delta)
    return math.log(sets) + math.log(2 * horizon / delta) > supplied


def _union_bound_evidence(depth: int, seed: int) -> Sequence[str]:
    found = first_horizon(partial(_union_bound_falls_short, 2, 6, 1))
    return [
        "With d_z = 2, c_z = 6 and c_z1 = 1, the radius that the proof takes from Lemma D.1 first "
        f"exceeds the diameter at {describe_horizon(found)}."
    ]


_EPISODIC = "Assumption 2.2, and the episodes of either algorithm"
_MEASURABILITY = (
    "The proof takes φ_t to be known at time t − 1. PZRL-MB chooses it after seeing s_t. Pairing "
    "each step with the state that follows it gives a martingale for both algorithms. The "
    "searches run PZRL-MF alone."
)

CLAIMS = (
    Claim(
        id="D.1",
        kind="lemma",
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
        searches=(exact_search(_exact_lemma), _sampled_search(lemma_share)),
        gaps=(
            "The proof uses B.4, which lacks a factor 2. The lemma survives with the true span H = "
            "C sp(r) / (1 − α): an increment lies in an interval of length H, so it is "
            "H/2-sub-Gaussian, and each episode adds one difference of h, which is at most H.",
            "The proof counts only changes into and out of a set. A change between two of its "
            "policies also leaves a term, which the count by episodes covers.",
            _MEASURABILITY,
        ),
        formal=Formal(
            statement="model_free.Learners.lemma_D1",
            theorem="model_free.Concentration.average_reward_concentrates",
            instance="model_free.OnTwoPolicies.rewards_concentrate",
            scope="The whole statement, on any state space, for any learner that plays in "
            "the episodes of Algorithm 1.",
        ),
        recorded=Verdict.PROVED,
    ),
    Claim(
        id="E.1",
        kind="corollary",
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
            exact_search(_exact_event, "the diameter"),
            Search(
                name="sampled runs of PZRL-MF",
                strategy=chain_trials((9, 9)),
                measure=partial(_sample_model_free, event_share, part_of_delta=1 / 2),
                cases=6,
            ),
        ),
        evidence=_union_bound_evidence,
        gaps=(
            "The union bound through D.1 needs c_z1 T^((2 d_z + 2) / (d_z + 2)) in the logarithm. "
            "c_d^(f) has c_z T^((d_z + 3) / (d_z + 2)), which is less once d_z > 1 and T is large, "
            "or if c_z1 is large. Hoeffding's inequality closes the gap: with ℓ = c_d log(T/δ), a "
            "set fails at a given N with probability at most 2 exp(−2ℓ). That suffices if the sets "
            "are disjoint, since at most T are then ever played, and for overlapping ones if "
            "c_z1 i^(f) ≤ 4 c_z² T^(4 / (d_z + 2)). The corrected proof of Theorem 4.2 needs no "
            "cover sets in its event.",
            "The bound on the number of cover sets sums 2^(i d_z) over the levels as if d_z were "
            "at least 1. At d_z = 0 it misses a factor i^(f).",
        ),
    ),
    Claim(
        id="G.1",
        kind="proposition",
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
        searches=(exact_search(_exact_fluctuation), _sampled_search(fluctuation_share)),
        gaps=(
            "The proof uses B.4, which lacks a factor 2; as it stands, it then gives twice the "
            "bound. The bound survives. Given its start, an episode's expected sum is at most "
            "C / (2 (1 − α)). What remains is a martingale whose increments lie in intervals of "
            "length C / (1 − α), and Hoeffding's form of I.1 gives the root.",
            _MEASURABILITY,
        ),
        formal=Formal(
            statement="model_free.Learners.proposition_G1",
            theorem="model_free.Concentration.fluctuation_bounded",
            instance="model_free.OnTwoPolicies.rewards_concentrate",
            scope="The whole statement, on any state space, for any learner that plays in "
            "the episodes of Algorithm 1.",
        ),
        recorded=Verdict.PROVED,
    ),
)
