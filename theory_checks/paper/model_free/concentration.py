"""How far rewards stray from the gain: Lemma D.1, Corollary E.1 and Proposition G.1."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TypeAlias

import numpy as np

from pzrl_ref import constants, markov
from pzrl_ref.model_free import ModelFreeConstants, diameter
from pzrl_ref.zooming import Zooming
from theory_checks.checker.application import Application
from theory_checks.checker.claim import Claim, Control, Formal, Search, Sides, Verdict
from theory_checks.paper.model_free.bounds import fluctuation_bound
from theory_checks.paper.model_free.concentration_instances import (
    LONE_CHAINS,
    TUG_OF_WAR,
    chance_of_leaving,
    lone_chains,
)
from theory_checks.paper.model_free.conditional import likely
from theory_checks.paper.model_free.good_events import (
    Deviations,
    cover_sets,
    deviation_share,
    paper_event_share,
)
from theory_checks.paper.model_free.problem import trial_problem
from theory_checks.paper.model_free.runs import Run, leap, play
from theory_checks.paper.model_free.trial_exact import Path, Trial
from theory_checks.paper.model_free.trial_instances import chain_trials, repeated
from theory_checks.paper.user_models import Given

Radius: TypeAlias = Callable[[int, int, ModelFreeConstants], float]
"""From N, K and the constants. Each `share` below is a run's largest deviation over its bound."""


def lemma_share(run: Run, *, episodes: bool = True) -> Sides:
    """The sets are the whole class, whose policy changes at will, and each policy alone."""
    k, everything = run.problem.k, frozenset(range(len(run.problem.space)))
    sets = [everything, *(frozenset([policy]) for policy in everything)]
    share, least = 0.0, math.inf
    for members in sets:
        seen = Deviations.of(run, members)
        N, K = np.array(seen.plays), np.array(seen.episodes) * episodes
        noise = np.sqrt(np.log((1 + N) * len(sets) / k.delta) / N)
        radii = k.C / (1 - k.alpha) * (noise + (1 + K) / N)
        share, least = max(share, seen.largest_share(radii)), radii.min(initial=least)
    span = run.problem.reward_span
    return Sides(share / (span or 1), 1, informative=bool(span > 0 and least < 1))


def event_share(run: Run) -> Sides:
    k, share = run.problem.k, paper_event_share(run)
    return Sides(share, 1, informative=share > 0 and diameter(k.horizon // 2, 1, k) < 1)


def wider_event_share(run: Run) -> Sides:
    """Over each policy's mean at the end of each of its episodes."""
    k, share = run.problem.k, max(deviation_share(seen, run.problem) for seen in run.estimates)
    return Sides(share, 1, informative=share > 0 and diameter(k.horizon // 2, 1, k) < 1)


def fluctuation_share(run: Run, *, episodes: bool = True) -> Sides:
    """The first episode is the step t = 0, which the proposition leaves out."""
    k, first_step = run.problem.k, float(run.problem.gains[run.episodes[0].policy]) - run.totals[0]
    bound = fluctuation_bound(len(run.episodes) * episodes, k.delta, k)
    return Sides((run.fluctuation - first_step) / bound, 1, bound < k.horizon - 1)


def chance_of_straying(trial: Trial, radius: Radius | None = None, *, wider: bool) -> Sides | None:
    """The exact chance that a lone policy leaves G^(MF), or the corrected agent's wider event.

    The wider event also counts t = 0, where the policy earns nothing.
    """
    run = leap(trial, trial_problem(trial).corrected() if wider else None)
    if run.active != (0,) or not (wider or cover_sets(run.problem) == [{0}]):
        return None
    # A lone policy's episodes do not depend on the path, so any rewards give their counts.
    seen = Deviations.of(replace(run, rewards=np.zeros(trial.horizon)), frozenset([0]))
    k, gain = run.problem.k, run.problem.gains[0]
    counts = ((N + wider, K) for N, K in zip(seen.plays, seen.episodes, strict=True))
    limits = np.array([N * (radius or diameter)(N, K, k) for N, K in counts])
    chance = chance_of_leaving(trial.arms[0], gain, -limits - gain * wider, limits - gain * wider)
    return Sides(chance, k.delta / 2, informative=chance > 0, error=1e-12 * k.delta)


_SMALL_RADII: dict[str, Radius] = {
    "the factor C / (1 − α)": lambda N, K, k: diameter(N, K, k) * (1 - k.alpha) / k.C,
    "the root": lambda N, K, k: k.C / (1 - k.alpha) * (1 + K) / N,
    "the logarithm": lambda N, K, k: k.C / (1 - k.alpha) * (N**-0.5 + (1 + K) / N),
}


def exact_search(*, wider: bool) -> Search[Trial]:
    measure = partial(chance_of_straying, wider=wider)
    return Search(
        name="exact probability, one policy in play",
        strategy=lone_chains(),
        measure=measure,
        cases=24,
        examples=LONE_CHAINS,
        controls=tuple(
            Control(f"the diameter without {term}", partial(measure, radius=radius))
            for term, radius in _SMALL_RADII.items()
        ),
    )


def _on_sampled_runs(sides: Callable[[Run], Sides], trial: Trial, share: float = 1) -> Sides | None:
    problem = trial_problem(trial)
    return likely(sides, [play(each, problem) for each in repeated(trial)], share)


def _sampled_search(sides: Callable[..., Sides]) -> Search[Trial]:
    no_episodes = partial(_on_sampled_runs, partial(sides, episodes=False))
    return Search(
        name="sampled runs of PZRL-MF",
        strategy=chain_trials((8, 8)),
        measure=partial(_on_sampled_runs, sides),
        cases=28,
        examples=(TUG_OF_WAR, replace(LONE_CHAINS[0], path=Path.DRAWN, delta=Fraction(1, 10**8))),
        controls=(
            Control("the bound without the term in K", no_episodes),
            Control("the gain is the best reward", using={markov.gain: lambda P, r: max(r)}),
        ),
    )


_EPISODIC = (
    "Assumption 2.2, on any state space, with rewards in [0, 1]; T ≥ 1 and 0 < δ < 1",
    "Any learner that sees only the past and plays in the episodes of Algorithm 1",
)
_MEASURABILITY = (
    "The proof takes φ_t to be known at time t − 1, but PZRL-MB chooses it after seeing s_t. "
    "Coq's proof covers both algorithms."
)
_SPAN = "The proof uses B.4, which lacks a factor 2. A sharper argument keeps the printed bound."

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
        hypotheses=_EPISODIC,
        code=(Zooming, markov.gain, markov.ergodicity),
        uses=("B.4", "I.4"),
        searches=(_sampled_search(lemma_share),),
        on_model=Application(Given.RUNS, measure=lambda runs: [likely(lemma_share, runs)]),
        gaps=(
            _SPAN,
            "The proof counts only changes into and out of a set. A change between two of its "
            "policies also leaves a term, which the count by episodes covers.",
            _MEASURABILITY,
        ),
        formal=Formal(
            statement="model_free.Learners.lemma_D1",
            theorem="model_free.Concentration.average_reward_concentrates",
            instance="model_free.OnTwoPolicies.rewards_concentrate",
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
        hypotheses=(*_EPISODIC, "c_d^(f) is the least that Appendix E allows"),
        code=(diameter, constants.c_d_f, constants.c_z),
        uses=("D.1", "cover-count"),
        searches=(
            exact_search(wider=False),
            Search(
                name="sampled runs of PZRL-MF",
                strategy=chain_trials((9, 9)),
                measure=partial(_on_sampled_runs, event_share, share=1 / 2),
                cases=6,
            ),
        ),
        on_model=Application(Given.RUNS, measure=lambda runs: [likely(event_share, runs, 1 / 2)]),
        gaps=(
            "The union bound through D.1 needs c_z1 T^((2 d_z + 2) / (d_z + 2)) in the logarithm. "
            "c_d^(f) has c_z T^((d_z + 3) / (d_z + 2)), which is less once d_z > 1 and T is large, "
            "or if c_z1 is large. Hoeffding's inequality closes the gap: with ℓ = c_d log(T/δ), a "
            "set fails at a given N with probability at most 2 exp(−2ℓ). That suffices if the sets "
            "are disjoint, since at most T are then ever played, and for overlapping ones if "
            "c_z1 i^(f) ≤ 4 c_z² T^(4 / (d_z + 2)). The corrected proof of Theorem 4.2 needs no "
            "cover sets in its event.",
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
        hypotheses=_EPISODIC,
        code=(Zooming, markov.gain, markov.ergodicity),
        uses=("B.4", "I.1"),
        searches=(_sampled_search(fluctuation_share),),
        on_model=Application(Given.RUNS, measure=lambda runs: [likely(fluctuation_share, runs)]),
        gaps=(_SPAN, _MEASURABILITY),
        formal=Formal(
            statement="model_free.Learners.proposition_G1",
            theorem="model_free.Concentration.fluctuation_bounded",
            instance="model_free.OnTwoPolicies.rewards_concentrate",
        ),
        recorded=Verdict.PROVED,
    ),
)
