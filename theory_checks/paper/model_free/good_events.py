"""The gap levels and cover sets of Appendix E, its good event, and the event that it needs."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pzrl_ref.constants import log_term
from pzrl_ref.model_free import ModelFreeConstants, diameter
from pzrl_ref.policies.covering import ball
from pzrl_ref.policies.zooming_dimension import gap_set
from pzrl_ref.spaces import Indices, Vector
from theory_checks.paper.model_free.problem import AnyProblem
from theory_checks.paper.model_free.runs import Estimate, Run

ASSUMPTIONS = "Assumptions 2.1 and 2.2, with L_J from Theorem 4.1"
PAPER_EVENT = "the event G^(MF), with c_z = 2 (2 + L_J) and the least c_d^(f)"
WIDER_EVENT = (
    "after each episode, its policy's mean reward is within diam^(f) of its gain, whatever its "
    "gap; with the paper's c_d^(f) this has probability at least 1 − δ/2, as under E.1"
)
TWO_STATES = "C ≥ 1, which Assumption 2.2 forces once there are two states"


def gap_levels(problem: AnyProblem) -> Iterator[tuple[float, Indices]]:
    """γ = 2^(−i) and Φ_γ for i = 1, ..., i^(f), leaving out the empty levels."""
    for i in range(1, problem.levels + 1):
        if (members := gap_set(problem.gaps, 2.0**-i)).size:
            yield 2.0**-i, members


def cover_sets(problem: AnyProblem) -> list[frozenset[int]]:
    """Φ^(f)_cover: each level, cut by a smallest cover with balls of radius γ / c_z."""
    sets: list[frozenset[int]] = []
    for gamma, members in gap_levels(problem):
        inside = ball(problem.distances[:, members], gamma / problem.c_z)
        balls = [frozenset(members[row].tolist()) for row in inside if row.any()]
        covers = (c for n in itertools.count(1) for c in itertools.combinations(balls, n))
        sets += next(cover for cover in covers if len(frozenset().union(*cover)) == len(members))
    return sets


def deviation_radius(
    plays: float, episodes: float, logarithm: float, k: ModelFreeConstants
) -> float:
    """The right side of Lemma D.1 for sp(r) = 1, given the logarithm under its root."""
    return k.C / (1 - k.alpha) * (math.sqrt(logarithm / plays) + (1 + episodes) / plays)


def allowed_deviation(plays: int, episodes: int, k: ModelFreeConstants) -> float:
    """What the proof of E.1 allows a mean. It is not taken from `diameter`, which must match it."""
    return deviation_radius(plays, episodes, k.c_d * log_term(k.horizon, k.delta), k)


def concentrated(estimate: Estimate, problem: AnyProblem) -> bool:
    """Whether a played policy's mean reward is as close to its gain as the good event asks."""
    deviation = abs(estimate.total_reward / estimate.plays - problem.gains[estimate.policy])
    return bool(deviation <= allowed_deviation(estimate.plays, estimate.episodes, problem.k))


def on_wider_event(run: Run) -> bool:
    return all(concentrated(estimate, run.problem) for estimate in run.estimates)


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

    def largest_share(self, radii: Sequence[float]) -> float:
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
