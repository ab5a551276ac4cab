"""Problems with uniform next states, as `pzrl_ref` sees them, and strategies that draw them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from hypothesis import strategies as st
from numpy.random import Generator

from pzrl_ref import constants
from pzrl_ref.model_based import Knowledge, ModelBasedConstants
from pzrl_ref.policies.classes import ParameterizedClass
from pzrl_ref.policies.covering import ball
from pzrl_ref.policies.metrics import PolicySpace, SupMetric
from pzrl_ref.policies.zooming_dimension import gap_set
from pzrl_ref.spaces import Box, Indices, Point, Vector
from theory_checks.paper.exact.uniform import ALPHA, C, UniformProblem


@dataclass(frozen=True)
class Setting:
    """A problem's environment, class and constants. The class is finite, so d_z = 0.

    Rewards are lowered by 1, which changes no decision and keeps tiny gaps from rounding away.
    """

    problem: UniformProblem

    def start(self, rng: Generator) -> Point:
        return (0.0,)

    def reward(self, state: Point, action: float) -> float:
        return -self._gap_of[action]

    def step(self, state: Point, action: float, rng: Generator) -> tuple[float, Point]:
        return self.reward(state, action), (rng.random(),)

    @property
    def known(self) -> Knowledge[float]:
        return Knowledge(Box.unit(1), self.reward, lambda policy, box: box.high[0] - box.low[0])

    @cached_property
    def _gap_of(self) -> dict[float, float]:
        return dict(zip(map(float, self.problem.actions), self.gaps.tolist(), strict=True))

    @cached_property
    def gaps(self) -> Vector:
        return np.array(self.problem.gaps, dtype=np.float64)

    @cached_property
    def space(self) -> PolicySpace[Point, float]:
        constant = ParameterizedClass[Point, float](Box.unit(1), lambda w, state: w[0])
        policies = [constant.policy((float(action),)) for action in self.problem.actions]
        return PolicySpace(policies, SupMetric([(0.0,)]))

    @cached_property
    def assumptions(self) -> constants.Assumptions:
        return constants.Assumptions(
            L_r=self.problem.L_r, L_p=0, C=C, alpha=float(ALPHA), C_p=0, kappa_prime=1, d_S=1
        )

    @cached_property
    def k(self) -> ModelBasedConstants:
        p, a = self.problem, self.assumptions
        return ModelBasedConstants(
            c_d=float(p.c_d),
            L_r=a.L_r,
            L_p=a.L_p,
            C_p=a.C_p,
            L_J=constants.L_J_weighted(a.L_r, a.L_p, a.C, a.alpha, p.kappa),
            c_diam=constants.c_diam(a, 0),
            diameter_form="exact",
            horizon=p.horizon,
            delta=float(p.delta),
        )

    @cached_property
    def C_ub(self) -> float:
        return constants.C_ub(self.assumptions, 0)

    @property
    def reach(self) -> float:
        """C_ub + L_J: how far an index may exceed the gain, per unit of diameter."""
        return self.C_ub + self.k.L_J

    @property
    def mixing(self) -> float:
        """C / (1 − α)."""
        return self.assumptions.C / (1 - self.assumptions.alpha)

    @property
    def log_term(self) -> float:
        return constants.log_term(self.k.horizon, self.k.delta)

    @property
    def d_eff(self) -> float:
        return constants.d_eff_b(0, 1)

    @property
    def levels(self) -> int:
        """i^(b)."""
        return constants.gap_levels(self.k.horizon, self.d_eff)

    @property
    def c_z(self) -> float:
        return constants.c_z(self.C_ub, self.k.L_J)

    @cached_property
    def c_z1(self) -> int:
        """The most policies in any Φ_γ. Each set can be slid until a gap is at its upper end."""
        return max(1, *(len(gap_set(self.gaps, gap / 2)) for gap in self.gaps))

    @property
    def c_z2(self) -> int:
        """For gaps L_r a: one set covers those up to L_r γ / c_z, and c_z1 each doubling above."""
        return 1 + self.c_z1 * math.ceil(math.log2(self.c_z / self.k.L_r))

    @property
    def c_v(self) -> float:
        return constants.c_v(self.c_z1, 0, 1, 1, self.k.horizon, self.k.delta)

    @property
    def c_k(self) -> float:
        k = self.k
        return constants.c_k_b(
            self.assumptions, self.C_ub, k.L_J, self.c_v, k.c_d, k.horizon, k.delta
        )

    def cover(self, shrunk_by: float = 1) -> list[Indices]:
        """Φ_cover of Appendix F: for each γ, the fewest balls of radius γ / (2 (C_ub + L_J)).

        On a line, each ball is best centred as far as it can be from the lowest point left.
        """
        sets = []
        for i in range(1, self.levels + 1):
            radius = 0.5**i / (2 * self.reach * shrunk_by)
            band = gap_set(self.gaps, 0.5**i)
            left = band = band[self.gaps[band].argsort()]
            while len(left):
                centre = left[ball(self.space.distances(left[0])[left], radius)][-1]
                sets.append(band[ball(self.space.distances(centre)[band], radius)])
                left = left[~np.isin(left, sets[-1])]
        return sets


def linear_problem(
    gaps: Sequence[Fraction],
    doublings: int,
    L_r: int = 1,
    kappa: int = 1,
    delta: Fraction = Fraction(1, 10),
) -> UniformProblem:
    """r = max(0, 1 − L_r a) and T = 2^doublings, with policies of these gaps and an optimal one."""
    distinct = tuple(dict.fromkeys([*gaps, Fraction(0)]))
    return UniformProblem(
        actions=tuple(gap / L_r for gap in distinct),
        gaps=distinct,
        horizon=2**doublings,
        L_r=L_r,
        kappa=kappa,
        delta=delta,
    )


def halving_problem(count: int, doublings: int) -> UniformProblem:
    """The gaps 1, 1/2, 1/4 and so on: one policy in each of `count` sets Φ_γ."""
    return linear_problem([Fraction(1, 2**j) for j in range(count)], doublings, kappa=4)


@st.composite
def clustered_problems(
    draw: st.DrawFn,
    doublings: tuple[int, int],
    slopes: Sequence[int] = (2400, 1500, 64, 1),
    kappas: Sequence[int] = (1, 4, 150),
    max_halvings: int = 3,
) -> UniformProblem:
    """Three suboptimal policies, evenly spaced within one Φ_γ, and a horizon in this range.

    A steep reward or a large κ brings an index close to its bound in Lemma A.8.
    """
    scale = Fraction(1, 2 ** draw(st.integers(0, max_halvings)))
    first = Fraction(draw(st.integers(21, 34)), 40)
    spacing = draw(st.sampled_from([Fraction(3, 40), Fraction(1, 200), Fraction(1, 10**4)]))
    return linear_problem(
        [scale * (first + j * spacing) for j in range(3)],
        draw(st.integers(*doublings)),
        draw(st.sampled_from(slopes)),
        draw(st.sampled_from(kappas)),
    )
