"""The gap levels and cover sets of Appendix E, its good event, and the event that it needs."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pzrl_ref.model_free import diameter
from pzrl_ref.policies.covering import ball
from pzrl_ref.policies.zooming_dimension import gap_set
from pzrl_ref.spaces import Indices, Vector
from theory_checks.paper.model_free.problem import AnyProblem
from theory_checks.paper.model_free.runs import Estimate, Run

ASSUMPTIONS = "Assumptions 2.1 and 2.2, with L_J from Theorem 4.1, in either of its metrics"
PAPER_EVENT = "the event G^(MF), with the least c_d^(f) that Appendix E allows"
COVERS = (
    "d_z ≥ 0, c_z1 and c_z2 bound the covers at every γ ≤ 1, with c_z = 2 (2 + L_J). Any such "
    "exponent will do. The paper's zooming dimension, at its larger c_z, is one."
)
AGENT = (
    ASSUMPTIONS,
    "C ≥ 1, which the paper lacks. Any two states force it, so it excludes only an MDP with one "
    "state. There Theorem 4.1 fails without it, and we have not decided this statement.",
    "Algorithm 1, under either schedule, with any tie-break and any oracle (Remark 3.1)",
    "An unplayed policy has an infinite index. The paper's formula gives it none.",
    "T ≥ 1, 0 < δ < 1 and c_d log(T/δ) ≥ log(8T/δ), which the paper's c_d^(f) meets",
)
ON_WIDER_EVENT = (
    *AGENT,
    "Each played policy's mean reward is within diam^(f) of its gain, whatever its gap. This has "
    "probability at least 1 − δ/2 (corrected-mf). G^(MF) is not enough: see E.3.2.",
)


def gap_levels(problem: AnyProblem) -> Iterator[tuple[float, Indices]]:
    """γ = 2^(−i) and Φ_γ for i = 1, ..., i^(f), leaving out the empty levels."""
    for i in range(1, problem.levels + 1):
        if (members := gap_set(problem.gaps, 2.0**-i)).size:
            yield 2.0**-i, members


def cover_radius(gamma: float, problem: AnyProblem) -> float:
    return gamma / (2 * (2 + problem.k.L_J))


def cover_sets(problem: AnyProblem) -> list[frozenset[int]]:
    """Φ^(f)_cover: each level, cut by a smallest cover with balls of that radius."""
    sets: list[frozenset[int]] = []
    for gamma, members in gap_levels(problem):
        inside = ball(problem.distances[:, members], cover_radius(gamma, problem))
        balls = [frozenset(members[row].tolist()) for row in inside if row.any()]
        covers = (c for n in itertools.count(1) for c in itertools.combinations(balls, n))
        sets += next(cover for cover in covers if len(frozenset().union(*cover)) == len(members))
    return sets


def deviation_share(seen: Estimate, problem: AnyProblem) -> float:
    """The distance from a played policy's mean reward to its gain, in diameters."""
    deviation = abs(seen.total_reward / seen.plays - float(problem.gains[seen.policy]))
    radius = diameter(seen.plays, seen.episodes, problem.k)
    return deviation / radius if radius else math.inf


def on_wider_event(run: Run) -> bool:
    return all(deviation_share(seen, run.problem) <= 1 for seen in run.estimates)


@dataclass(frozen=True, eq=False)
class Deviations:
    """For a set of policies, at each τ ≥ 1 at which one is played: N_τ, K_τ and |Σ J − r| / N_τ."""

    plays: list[int]
    episodes: list[int]
    means: Vector

    @classmethod
    def of(cls, run: Run, members: frozenset[int]) -> "Deviations":
        if run.rewards is None:
            raise ValueError("deviations at every step need a run that was played step by step")
        starts = [episode.t for episode in run.episodes]
        lengths = np.diff([*starts, len(run.rewards)])
        policies = np.array([episode.policy for episode in run.episodes])
        counted = np.isin(policies, list(members))
        steps = np.repeat(counted, lengths)
        steps[0] = False  # the paper's sums start at t = 1
        noise = np.repeat(run.problem.gains[policies], lengths) - run.rewards
        plays = np.arange(1, steps.sum() + 1)
        episodes = np.repeat(counted.cumsum(), lengths)[steps]
        return cls(plays.tolist(), episodes.tolist(), np.abs(noise[steps].cumsum()) / plays)

    def largest_share(self, radii: Sequence[float] | Vector) -> float:
        """The largest mean deviation, as a share of the radius at its time."""
        return float((self.means / np.array(radii)).max(initial=0.0))


def paper_event_share(run: Run) -> float:
    """The largest deviation of a cover set over its diameter. G^(MF) says that it is at most 1."""
    shares = [0.0]
    for members in cover_sets(run.problem):
        seen = Deviations.of(run, members)
        counts = zip(seen.plays, seen.episodes, strict=True)
        shares.append(seen.largest_share([diameter(N, K, run.problem.k) for N, K in counts]))
    return max(shares)


def on_paper_event(run: Run) -> bool:
    return paper_event_share(run) <= 1
