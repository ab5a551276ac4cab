"""Problems whose partitions lump into one or two states, and the paper's constants on them."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from pzrl_ref import constants
from pzrl_ref.policies.classes import ParameterizedClass
from pzrl_ref.policies.covering import ball
from pzrl_ref.policies.metrics import PolicySpace, SupMetric
from pzrl_ref.policies.zooming_dimension import gap_set, near_optimal_set, suboptimality
from pzrl_ref.spaces import Box, Indices, Matrix, Point, Vector
from theory_checks.paper.exact.uniform import ALPHA, C, UniformProblem


@dataclass(frozen=True)
class BlockMDP:
    """The states are one or two unit intervals, a unit apart: the blocks. Actions lie in [0, 1].

    In block b the action a earns max(0, `rewards[b]` − `slope` a). The state keeps its block with
    probability `stay`, and otherwise draws one from `law(a)`. Within the block it is uniform.
    """

    rewards: tuple[float, ...]
    slope: float = 1
    stay: float = 0
    share: float = 1 / 2
    pull: float = 0

    def law(self, action: float) -> Vector:
        """The stationary masses of the blocks. The second of two has `share` + `pull` a."""
        second = self.share + self.pull * action
        return np.array([1 - second, second] if len(self.rewards) == 2 else [1.0])

    def kernel(self, action: float) -> Matrix:
        return self.stay * np.eye(len(self.rewards)) + (1 - self.stay) * self.law(action)

    def reward(self, block: int, action: float) -> float:
        return max(0.0, self.rewards[block] - self.slope * action)

    def gain(self, action: float) -> float:
        return math.fsum(mass * self.reward(b, action) for b, mass in enumerate(self.law(action)))

    @property
    def assumptions(self) -> constants.Assumptions:
        """From t = 1 on, the law of s_t is within 2 `stay`^t of the stationary one."""
        return constants.Assumptions(
            L_r=max(self.slope, max(self.rewards) - min(self.rewards)),
            L_p=2 * max(self.stay, (1 - self.stay) * abs(self.pull)),
            C=C,
            alpha=max(self.stay, float(ALPHA)),
            C_p=0,
            kappa_prime=float(min(*self.law(0), *self.law(1))),
            d_S=1,
        )


@dataclass(frozen=True)
class Cluster:
    """So many policies that all play `action`, at the distance `spacing` from one another.

    They differ in a second coordinate of the action, which has no effect: there each is 0 or
    `spacing` at each of some knots, and linear between. So L_φ = 1 allows 2^(1 / spacing) of them.
    No other cluster may be nearer than `spacing`.
    """

    action: float
    size: int = 1
    spacing: float = 0

    def balls(self, radius: float) -> int:
        """The fewest balls of this radius that cover it."""
        return self.size if radius < self.spacing else 1

    def sets(self, diameter: float) -> int:
        """N_diameter."""
        return self.balls(diameter)


@dataclass(frozen=True)
class Interval(Cluster):
    """The policies whose second coordinate is any constant in [0, 1]."""

    def balls(self, radius: float) -> int:
        return math.ceil(1 / (2 * radius))

    def sets(self, diameter: float) -> int:
        return self.balls(diameter / 2)


@dataclass(frozen=True)
class Problem:
    """The oracle scans the clusters in order. L_J is κ times that of Theorem 4.1 (i).

    Without a `c_d`, it is the least for which no episode more than halves a diameter.
    """

    mdp: BlockMDP
    clusters: tuple[Cluster, ...]
    horizon: int
    d_z: float = 0
    L_phi: float = 0
    kappa: float = 1
    c_d: float | None = None
    delta: float = 0.1


def linear_problem(
    gaps: Sequence[Fraction], doublings: int, L_r: int = 1, delta: Fraction = Fraction(1, 10)
) -> UniformProblem:
    """For the certificates: T = 2^doublings, policies of these gaps, and an optimal one."""
    distinct = tuple(dict.fromkeys([*gaps, Fraction(0)]))
    actions = tuple(gap / L_r for gap in distinct)
    return UniformProblem(
        actions=actions, gaps=distinct, horizon=2**doublings, L_r=L_r, delta=delta, c_d=Fraction(5)
    )


def in_floats(p: UniformProblem) -> Problem:
    clusters = tuple(Cluster(float(action)) for action in p.actions)
    mdp = BlockMDP((1.0,), slope=p.L_r)
    return Problem(mdp, clusters, p.horizon, kappa=p.kappa, c_d=float(p.c_d), delta=float(p.delta))


def halving_c_d(a: constants.Assumptions) -> float:
    """(C / (1 − α))² / κ′: see the corrected Lemma F.1."""
    return (a.C / (1 - a.alpha)) ** 2 / a.kappa_prime


class Setting:
    """A problem's class and constants, as `pzrl_ref` gives them. A policy is a cluster's first."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.horizon = problem, problem.horizon
        self.assumptions = a = problem.mdp.assumptions
        self.gaps = suboptimality([problem.mdp.gain(each.action) for each in problem.clusters])
        self.c_d = problem.c_d or halving_c_d(a)
        self.log_term = constants.log_term(problem.horizon, problem.delta)
        self.mixing = a.C / (1 - a.alpha)
        self.L_J = constants.L_J_weighted(a.L_r, a.L_p, a.C, a.alpha, problem.kappa)
        self.C_ub = constants.C_ub(a, problem.L_phi)
        self.reach = self.C_ub + self.L_J
        """How far an index may exceed the gain, per unit of diameter."""
        self.c_z = constants.c_z(self.C_ub, self.L_J)
        self.d_eff = constants.d_eff_b(problem.d_z, 1)
        self.levels = constants.gap_levels(problem.horizon, self.d_eff)
        """i^(b)."""

    @cached_property
    def space(self) -> PolicySpace[Point, float]:
        family = ParameterizedClass[Point, float](Box.unit(1), lambda w, state: w[0])
        policies = [family.policy((each.action,)) for each in self.problem.clusters]
        return PolicySpace(policies, SupMetric([(0.0,)]))

    @cached_property
    def c_z1(self) -> float:
        """Serves for `d_z` at each γ = 2^(−i), which is all that the proofs use."""
        scales = {0.5 ** level_of(gap) for gap in self.gaps if gap}
        return max([1, *(self._scaled_cover(gap_set(self.gaps, x), x) for x in scales)])

    @cached_property
    def c_z2(self) -> float:
        scales = (0.5**i for i in range(1, self.horizon.bit_length() // 4))
        return max([1, *(self._scaled_cover(near_optimal_set(self.gaps, x), x) for x in scales)])

    def _scaled_cover(self, members: Indices, gamma: float) -> float:
        """At least N_(γ/c_z) γ^(d_z): one set for each stretch of actions that is occupied."""
        clusters, width = [self.problem.clusters[j] for j in members], gamma / self.c_z
        stretches = {each.action // width for each in clusters}
        sets = len(stretches) + sum(each.sets(width) - 1 for each in clusters)
        return sets * math.pow(gamma, self.problem.d_z)

    @property
    def c_v(self) -> float:
        return constants.c_v(self.c_z1, self.problem.d_z, 1, 1, self.horizon, self.problem.delta)

    @property
    def c_k(self) -> float:
        a, delta = self.assumptions, self.problem.delta
        return constants.c_k_b(a, self.C_ub, self.L_J, self.c_v, self.c_d, self.horizon, delta)

    def cover(self) -> list[Indices]:
        """Φ_cover of Appendix F: for each γ, the fewest balls of radius γ / (2 (C_ub + L_J)).

        On a line, each ball is best centred as far as it can be from the lowest point left.
        """
        sets = []
        for i in range(1, self.levels + 1):
            radius, band = 0.5**i / (2 * self.reach), gap_set(self.gaps, 0.5**i)
            left = band = band[self.gaps[band].argsort()]
            while len(left):
                centre = left[ball(self.space.distances(left[0])[left], radius)][-1]
                sets.append(band[ball(self.space.distances(centre)[band], radius)])
                left = left[~np.isin(left, sets[-1])]
        return sets


def level_of(gap: float) -> int:
    """The i for which Φ_(2^(−i)) holds a policy of this positive gap."""
    return next(i for i in itertools.count(1) if 0.5**i < gap)
