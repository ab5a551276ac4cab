"""Regret against a policy class (Section 2) and its two terms (Appendix G)."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from pzrl_ref.events import EpisodeStarted
from pzrl_ref.spaces import Vector

__all__ = ["RegretTerms", "plays_by_policy", "regret", "regret_terms"]


def regret(rewards: Vector, optimal_gain: float) -> float:
    """R_Φ(T) = T J* − Σ r(s_t, a_t)."""
    return len(rewards) * optimal_gain - math.fsum(rewards)


@dataclass(frozen=True)
class RegretTerms:
    suboptimality: float
    """Term (a): Σ J* − J(φ_t)."""
    fluctuation: float
    """Term (b): Σ J(φ_t) − r(s_t, a_t)."""


def plays_by_policy(episodes: Iterable[EpisodeStarted], t: int) -> Counter[int]:
    """N_t(φ) for each policy played before step t."""
    plays: Counter[int] = Counter()
    for episode in episodes:
        if episode.t < t:
            plays[episode.policy] += min(episode.length, t - episode.t)
    return plays


def regret_terms(
    rewards: Vector,
    episodes: Iterable[EpisodeStarted],
    gain: Callable[[int], float],
    optimal_gain: float,
) -> RegretTerms:
    """Split the regret; `gain` gives J(φ) from a policy's position in its class."""
    plays = plays_by_policy(episodes, len(rewards))
    expected = math.fsum(count * gain(policy) for policy, count in plays.items())
    return RegretTerms(
        suboptimality=len(rewards) * optimal_gain - expected,
        fluctuation=expected - math.fsum(rewards),
    )
