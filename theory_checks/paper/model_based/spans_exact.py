"""Counterexamples to Lemmas A.7 and A.8, from rewards with a large Lipschitz constant.

The kernel is one density f on [0, 1], whatever the state and action, and Φ has one policy.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
import sympy

from theory_checks.checker.derivation import Certificate, Step, step, violation
from theory_checks.paper.exact import constants
from theory_checks.paper.exact.chains import Number, rational, span
from theory_checks.paper.exact.uniform import Analysis, UniformProblem
from theory_checks.paper.model_based.activation_exact import Rule
from theory_checks.paper.model_based.diameter_bounds_exact import Band, C, reached_with_every_kernel
from theory_checks.paper.model_based.mixtures_exact import (
    ACTION,
    STATE,
    ExactMixture,
    extremes,
    integral,
)

S = STATE[0]


@dataclass(frozen=True)
class SteepState:
    """The α and L_r that the algorithm is given, and its active cells from left to right."""

    mixture: ExactMixture
    alpha: Number
    L_r: Number
    rule: Rule
    cells: Sequence[Band]

    @property
    def f(self) -> sympy.Expr:
        return self.mixture.f[0]

    @cached_property
    def kappa_prime(self) -> sympy.Expr:
        return extremes(self.f)[0]

    @cached_property
    def C_p(self) -> sympy.Expr:
        return max(map(abs, extremes(self.f.diff(S))))

    @property
    def L_phi(self) -> sympy.Expr:
        return abs(self.mixture.phi.diff(S))

    @property
    def C_eta(self) -> sympy.Expr:
        return constants.C_eta(self.L_phi, 0, self.C_p)

    @cached_property
    def C_V(self) -> sympy.Expr:
        alpha, L_r = rational(self.alpha), rational(self.L_r)
        return constants.C_V(C, alpha, self.kappa_prime, self.C_eta, 1, L_r)

    def mass(self, cell: Band) -> sympy.Expr:
        return integral(self.f, [cell.low], [cell.high])

    @property
    def reward(self) -> sympy.Expr:
        return self.mixture.r.subs(ACTION, self.mixture.phi)

    @cached_property
    def optimistic_reward(self) -> list[sympy.Expr]:
        """On each active cell, for a policy whose reward is the same in every state."""
        bonus = (1 + self.L_phi) * rational(self.L_r)
        return [self.reward + bonus * cell.diameter for cell in self.cells]

    @property
    def described(self) -> dict[str, object]:
        return {
            "density f(s1)": self.f,
            "r(s1, a)": self.mixture.r,
            "φ(s1)": self.mixture.phi,
            "L_r": rational(self.L_r),
            "α": rational(self.alpha),
            **self.rule.described,
            "active cells": ", ".join(f"[{cell.low}, {cell.high}]" for cell in self.cells),
        }

    def hypotheses(self) -> list[Step]:
        corners = np.vectorize(rational)(np.array(self.mixture.rewards, dtype=object))
        slopes = [(n - 1) * np.diff(corners, axis=axis) for axis, n in enumerate(corners.shape)]
        assumptions = [
            step(
                f"Every next state is drawn from f. So L_p = 0, C_p = {self.C_p}, κ′ = "
                f"{self.kappa_prime}, and Assumption 2.2 holds for all t with C = 2 and any α.",
                len(self.mixture.f) == 1,
                integral(self.f, [0], [1]) == 1,
                self.kappa_prime > 0,
                0 < self.alpha < 1,
            ),
            step(
                f"r lies in [0, 1] and is L_r-Lipschitz, L_φ = {self.L_phi}, and φ earns "
                f"{self.reward} in every state.",
                *(0 <= value <= 1 for value in corners.flat),
                *(abs(slope) <= rational(self.L_r) for each in slopes for slope in each.flat),
                self.reward.is_number,
            ),
        ]
        if self.f == 1:
            return [*assumptions, *self._first_uneven_split()]
        return [*assumptions, *reached_with_every_kernel(self.rule, self.cells, self.C_p)]

    def _first_uneven_split(self) -> list[Step]:
        """On a uniform kernel, every run in G^(Model) has these cells or their mirror image."""
        rule, zero = self.rule, (Fraction(0),)
        c_d, delta = Fraction(rational(rule.c_d)), Fraction(rational(rule.delta))
        problem = UniformProblem(
            actions=zero, gaps=zero, horizon=rule.horizon, delta=delta, c_d=c_d
        )
        return [
            Analysis(problem).model_event(),
            step(
                f"Take any run in that event. A half of [0, 1] splits at N = {rule.full(1)}, so "
                "one does before time T. Cells split one at a time, so the diameters are then 1/2, "
                "1/4 and 1/4.",
                rule.full(0) < rule.full(1) < rule.full(2),
                2 * rule.full(1) < rule.horizon,
                sorted(cell.level for cell in self.cells) == [1, 2, 2],
            ),
        ]


def span_exceeds(state: SteepState) -> Certificate:
    """Shows that the first iterate breaks Lemma A.7."""
    first = step(
        f"Whatever the estimate, V_1 = r + (1 + L_φ) L_r diam = {state.optimistic_reward} on the "
        f"active cells, while C_η = {state.C_eta} and C_V = {state.C_V}.",
        state.C_V > 0,
    )
    steps = [*state.hypotheses(), first]
    return violation(state.described, steps, span(state.optimistic_reward), state.C_V)


def index_exceeds(state: SteepState) -> Certificate:
    """Shows that Lemma A.8 fails at a time when the confidence set holds every kernel."""
    limit, gain = max(state.optimistic_reward), state.reward
    diameter = sum(state.mass(cell) * cell.diameter for cell in state.cells)
    C_ub = constants.C_ub(state.C_eta, state.C_V, state.L_phi, rational(state.L_r))
    steps = [
        *state.hypotheses(),
        step(
            "With every kernel in the set, the iteration's limit is the largest "
            f"r + (1 + L_φ) L_r diam, which is {limit}.",
            *(state.C_p * cell.diameter >= 2 for cell in state.cells),
        ),
        step(
            f"J = {gain}, diam^(b) = {diameter} and C_ub ≈ {float(C_ub):.6g}. Take J and "
            "L_J diam^(b) from both sides of the lemma.",
            sum(map(state.mass, state.cells)) == 1,
        ),
    ]
    return violation(state.described, steps, limit - gain, C_ub * diameter)
