"""The right sides of Appendix G for PZRL-MF, corrected, and the zooming constants in them."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from pzrl_ref import constants
from pzrl_ref.model_free import ModelFreeConstants
from pzrl_ref.policies.size import greedy_cover
from pzrl_ref.policies.zooming_dimension import gap_set, near_optimal_set
from pzrl_ref.spaces import Indices, Vector
from theory_checks.paper.model_free.problem import AnyProblem


@dataclass(frozen=True)
class ZoomingConstants:
    """N_(γ/c_z) is at most c_z1 γ^(−d_z) for Φ_γ, and c_z2 γ^(−d_z) for Φ_(≤γ), if γ ≤ 1."""

    d_z: float
    c_z1: float
    c_z2: float

    @classmethod
    def of(cls, problem: AnyProblem) -> Self:
        c_z1 = cover_constant(problem, gap_set, problem.c_z)
        return cls(problem.d_z, c_z1, cover_constant(problem, near_optimal_set, problem.c_z))

    @property
    def d_eff(self) -> float:
        return constants.d_eff_f(self.d_z)


def cover_constant(
    problem: AnyProblem, gap_class: Callable[[Vector, float], Indices], divisor: float
) -> float:
    """A bound on γ^d_z N_(γ/divisor) of Φ_γ or Φ_(≤γ) over γ ≤ 1; at d_z = 0 on a line, the least.

    The set changes only at a gap or half of one, and in between its cover can only shrink.
    """
    gaps, largest = problem.gaps, 0.0
    ends = np.unique([*gaps, *gaps / 2, 1.0]).tolist()
    for gamma, end in itertools.pairwise([*ends, 1.0]):
        members = gap_class(gaps, gamma)
        within = problem.distances[np.ix_(members, members)]
        while len(members) * end**problem.d_z > largest:
            count = len(greedy_cover(within, gamma / divisor))
            gamma = min(end, 2 * gamma) if count > 1 and gamma and problem.d_z else end
            largest = max(largest, count * gamma**problem.d_z)
            if gamma == end:
                break
    return largest


def c_k(k: ModelFreeConstants) -> float:
    return constants.c_k_f(k.C, k.alpha, k.L_J, k.c_d, k.horizon, k.delta)


def plays_factor(k: ModelFreeConstants) -> float:
    """2^(c_k): the bound of Lemma E.3 on plays, but for its factor 2^(2i)."""
    return math.exp2(c_k(k))


def suboptimality_bound(z: ZoomingConstants, k: ModelFreeConstants) -> float:
    """Term (a), summed over the levels."""
    levels = constants.gap_levels(k.horizon, z.d_eff)
    in_levels = math.fsum(math.exp2(i * (z.d_z + 1)) for i in range(1, levels + 1))
    return z.c_z1 * plays_factor(k) * in_levels + k.horizon / math.exp2(levels)


def episode_bound(z: ZoomingConstants, k: ModelFreeConstants) -> float:
    """Lemma G.2, corrected. Active policies lie in a level, near the optimum, or in a tiny ball."""
    levels = constants.gap_levels(k.horizon, z.d_eff)
    active = (
        z.c_z1 * sum(math.exp2(i * z.d_z) for i in range(1, levels + 1))
        + z.c_z2 * math.exp2(levels * z.d_z)
        + math.pow(k.horizon, z.d_z / z.d_eff) / plays_factor(k)
    )
    return active * (1 + math.ceil(math.log2(k.horizon)))


def fluctuation_bound(episodes: float, delta: float, k: ModelFreeConstants) -> float:
    """Proposition G.1."""
    noise = math.sqrt(k.horizon / 2 * math.log(1 / delta))
    return k.C / (1 - k.alpha) * (noise + (1 + episodes) / 2)


def regret_bound(z: ZoomingConstants, k: ModelFreeConstants) -> float:
    """What the proof of Theorem 4.2 gives, once its lemmas are corrected."""
    return suboptimality_bound(z, k) + fluctuation_bound(episode_bound(z, k), k.delta / 2, k)
