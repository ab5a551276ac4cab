"""Counterexamples to Corollaries A.10 and A.11 with the extended version's C_η, which lacks C_p."""

from dataclasses import dataclass
from functools import cached_property

import sympy
from sympy import Expr, Rational

from theory_checks.checker.derivation import Certificate, Step, step, violation
from theory_checks.paper.exact import constants
from theory_checks.paper.exact.chains import Number, rational
from theory_checks.paper.model_based.activation_exact import Rule

_MARGIN = Rational(3, 2)


@dataclass(frozen=True)
class RippledState:
    """The cell ζ at the origin has level `coarse`, and all others have level `fine`.

    Every next state is drawn from a uniform density with a wave of height `ripple`.
    """

    rule: Rule
    coarse: int
    fine: int
    ripple: Number
    alpha: Number

    @property
    def diameters(self) -> tuple[Expr, Expr]:
        return Rational(1, 2**self.coarse), Rational(1, 2**self.fine)

    @property
    def mass(self) -> Expr:
        """Of ζ."""
        return self.diameters[0] ** self.rule.d_S

    @property
    def C_p(self) -> Expr:
        return 2 * sympy.pi * rational(self.ripple) * 2**self.coarse

    @cached_property
    def C_V(self) -> Expr:
        alpha, kappa_prime = rational(self.alpha), 1 - rational(self.ripple)
        return constants.C_V(2, alpha, kappa_prime, constants.C_eta(0, 0), self.rule.d_S, 1)

    @property
    def described(self) -> dict[str, object]:
        return {
            "density f(s)": f"1 + {rational(self.ripple)} cos(2π 2^{self.coarse} s_1)",
            "r(s, a)": "a",
            "φ(s)": 0,
            "α": rational(self.alpha),
            **self.rule.described,
            "active cells": f"ζ at the origin, of level {self.coarse}; all others {self.fine}",
        }

    def hypotheses(self) -> list[Step]:
        (D, small), height = self.diameters, rational(self.ripple)
        s, rule, d = sympy.Symbol("s", real=True), self.rule, self.rule.d_S
        f = 1 + height * sympy.cos(2 * sympy.pi * s / D)
        to_appear, to_split = rule.least(self.fine), rule.full(self.fine) - rule.least(self.fine)
        fewest = rule.horizon * (1 - height) * (2 * small) ** d
        most = rule.horizon * (1 + height) * small**d / (1 - self.mass)
        return [
            step(
                f"Every next state is drawn from f. So L_p = L_φ = 0, L_r = 1, κ′ = {1 - height}, "
                f"the least C_p is {self.C_p}, and Assumption 2.2 holds with C = 2 and any α. The "
                f"cell ζ holds one period of f, so its mass is ε = {self.mass}.",
                f.diff(s) == -self.C_p * sympy.sin(2 * sympy.pi * s / D),
                sympy.integrate(f, (s, 0, D)) == D,
                0 <= height < 1,
                0 < self.alpha < 1,
            ),
            step(
                "Condition on never entering ζ, which has positive probability. The states are "
                f"then independent. By time T − 1, each other cell of level {self.fine - 1} "
                f"expects {_MARGIN} times the visits that split it, and no cell of level "
                f"{self.fine} expects {1 / _MARGIN} of them. By Chernoff's bound the active cells "
                "are as listed, with probability above 1/2.",
                self.coarse < self.fine,
                fewest >= _MARGIN * to_appear,
                _MARGIN * most <= to_split,
                Rational(to_appear, 20) > sympy.log(4 / small**d),
            ),
            step(
                f"G^(Model) also holds, with probability above 1/2. Up to level {self.coarse} each "
                "radius is at least 2. Beyond, its term C_p diam covers binning (C_p diam / 3) and "
                "the conditioning (2ε). By Lemma I.2 its first term covers the noise, except with "
                "probability (2δ/T)^n for a level with n cells, and one cell and count.",
                self.C_p * D >= 2,
                self.C_p * small >= 3 * self.mass,
                rule.c_d >= 1,
                32 * rational(rule.delta) ** 2 / rule.horizon < Rational(1, 2),
            ),
        ]


def diameter_span_exceeds(state: RippledState) -> Certificate:
    """Corollary A.10. The left side is a lower bound on the limit of the spans."""
    D, small = state.diameters
    chance = state.mass + constants.C_eta(0, 0, state.C_p) * small
    last = step(
        f"A kernel of the set can stay in ζ and collect {D} at each step. From another cell it is "
        f"within 2η of f, so it enters ζ with probability at most q = ε + η ≈ {float(chance):.3g}. "
        "Until then it collects only the fine diameter. So the span of the iterates grows to at "
        f"least the difference of the diameters over q, while C_η = 3 gives C_V = {state.C_V}.",
        chance < 1,
    )
    steps = [*state.hypotheses(), last]
    return violation(
        state.described, steps, sympy.cancel((D - small) / chance), state.C_V, argued=True
    )


def diameter_limit_exceeds(state: RippledState) -> Certificate:
    """Corollary A.11."""
    D, small = state.diameters
    diameter = state.mass * D + (1 - state.mass) * small
    c_diam = constants.C_ub(constants.C_eta(0, 0), state.C_V, 0, 1)
    last = step(
        f"A kernel of the set can stay in ζ, so the iteration's limit is {D}. But diam^(b) = "
        f"{diameter}, and C_η = 3 gives C_V = {state.C_V} and c_diam = {c_diam}.",
        state.C_p * D >= 2,
    )
    return violation(
        state.described, [*state.hypotheses(), last], D, c_diam * diameter, argued=True
    )
