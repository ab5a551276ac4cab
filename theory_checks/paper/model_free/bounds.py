"""The right sides of Appendix G for PZRL-MF, and the zooming constants that go into them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from pzrl_ref import constants
from pzrl_ref.model_free import ModelFreeConstants
from pzrl_ref.policies.size import greedy_cover
from pzrl_ref.policies.zooming_dimension import gap_set, near_optimal_set
from pzrl_ref.spaces import Indices
from theory_checks.paper.model_free.problem import AnyProblem


@dataclass(frozen=True)
class ZoomingConstants:
    """N_(γ/c_z) is at most c_z1 γ^(−d_z) for Φ_γ, and c_z2 γ^(−d_z) for Φ_(≤γ), if γ ≤ 1."""

    d_z: float
    c_z1: float
    c_z2: float

    @classmethod
    def of(cls, problem: AnyProblem) -> Self:
        """For a finite class, with d_z = 0. A count can rise only where a policy joins its set."""
        gaps, c_z = problem.gaps, problem.c_z
        scales = np.unique(gaps).tolist()
        levels = ((gap_set(gaps, gap / 2), gap / 2 / c_z) for gap in scales)
        return cls(0, _largest_cover(problem, levels), near_optimal_cover(problem, c_z))

    @property
    def d_eff(self) -> float:
        return constants.d_eff_f(self.d_z)


def _largest_cover(problem: AnyProblem, sets: Iterable[tuple[Indices, float]]) -> int:
    """A greedy cover is never too small, and is a smallest one on a line."""
    d = problem.distances
    return max(len(greedy_cover(d[np.ix_(members, members)], eps)) for members, eps in sets)


def near_optimal_cover(problem: AnyProblem, divisor: float) -> int:
    """The largest N_(γ/divisor)(Φ_(≤γ)) over all γ."""
    scales = np.unique(problem.gaps).tolist()
    return _largest_cover(
        problem, ((near_optimal_set(problem.gaps, g), g / divisor) for g in scales)
    )


def c_k(k: ModelFreeConstants) -> float:
    return constants.c_k_f(k.C, k.alpha, k.L_J, k.c_d, k.horizon, k.delta)


def plays_factor(k: ModelFreeConstants) -> float:
    """2^(c_k): the bound of Lemma E.3 on plays, but for its factor 2^(2i)."""
    return math.exp2(c_k(k))


def fluctuation_bound(episodes: float, delta: float, k: ModelFreeConstants) -> float:
    """Proposition G.1."""
    noise = math.sqrt(k.horizon / 2 * math.log(1 / delta))
    return k.C / (1 - k.alpha) * (noise + (1 + episodes) / 2)


def episode_bound(z: ZoomingConstants, levels: int, small: float, k: ModelFreeConstants) -> float:
    """Lemma G.2, where `small` is 2^(−c_k). The proof of Theorem 4.2 takes it as 1."""
    per_scale = (2 * (z.c_z1 + z.c_z2) + small) * (2 * levels + math.ceil(c_k(k))) + small
    return per_scale * math.pow(k.horizon, z.d_z / z.d_eff)


def regret_bound(z: ZoomingConstants, k: ModelFreeConstants) -> float:
    """The last display in the proof of Theorem 4.2."""
    suboptimality = (4 * z.c_z1 * plays_factor(k) + 1) * math.pow(k.horizon, 1 - 1 / z.d_eff)
    episodes = episode_bound(z, constants.gap_levels(k.horizon, z.d_eff), 1, k)
    return suboptimality + fluctuation_bound(episodes, k.delta / 2, k)
