"""A class of one parameter whose zooming dimension is at least 3/2 (against Corollary 4.8)."""

import sympy
from sympy import Expr, Rational, S, Symbol

from theory_checks.checker.derivation import Certificate, Step, step, violation
from theory_checks.paper.exact import constants

L_W = 4


def sawtooth_certificate() -> Certificate:
    """Holds under the sup metric and under the weighted one with ν the Lebesgue measure."""
    instance = {
        "MDP": "uniform next states on [0, 1], r(s, a) = 1/2 − a² (9 − 36s + 30s²) / 18",
        "Φ": "φ(s; w) = w (1 − s) + y s, where y is the fractional part of 1/w, and 0 at w = 0",
        "W": "[0, 1]",
        "L_W": L_W,
    }
    return violation(instance, [*_hypotheses(), *_packing()], Rational(3, 2), S(1), argued=True)


def _mean(polynomial: Expr, s: Symbol) -> Expr:
    """Its integral over s in [0, 1]."""
    return sympy.Poly(polynomial, s).integrate().eval(1).expand()


def _hypotheses() -> list[Step]:
    s, w, y = sympy.symbols("s w y", real=True)
    q, policy = 9 - 36 * s + 30 * s**2, w * (1 - s) + y * s
    turning_points = [0, *sympy.roots(q.diff(s)), 1]
    return [
        step(
            "The reward is a polynomial with values in [0, 1], and the state is uniform after one "
            "step. So all four assumptions hold, and every policy has L_φ ≤ 1.",
            *(abs(q.subs(s, point)) <= 9 for point in turning_points),
        ),
        step(
            "The gain of φ(·; w) is 1/2 − w²/18, so its gap is w²/18.",
            _mean(q * policy**2, s) == w**2,
        ),
        step(
            "w = ∫ (4 − 6s) φ ds and y = ∫ (6s − 2) φ ds, and neither weight exceeds 4 in size. So "
            "in either metric 4ρ_Φ is at least |w − w′|, which is the hypothesis, and |y − y′|.",
            _mean((4 - 6 * s) * policy, s) == w,
            _mean((6 * s - 2) * policy, s) == y,
            *(abs(f.subs(s, end)) <= L_W for f in (4 - 6 * s, 6 * s - 2) for end in (0, 1)),
        ),
    ]


def _packing() -> list[Step]:
    m, u, v, k = sympy.symbols("m u v k", positive=True)
    C_ub, L_J = sympy.symbols("C_ub L_J", nonnegative=True)
    gamma = 1 / (18 * m**2)
    return [
        step(
            "For an integer m take the m³ parameters w = 1 / (n + y), with m ≤ n < 2m and y a "
            "multiple of 1/m² below 1. Each is at most 1/m, so its gap is at most γ = 1 / (18m²).",
            (1 / m) ** 2 / 18 == gamma,
        ),
        step(
            "Two of them differ in y by 1/m² or more, or else in w by |n − n′| w w′ > 1 / (4m²). "
            "So they are more than 1 / (16m²) apart, which exceeds γ / c_z.",
            sympy.cancel(1 / (u + v) - 1 / (u + k + v) - k / ((u + v) * (u + k + v))) == 0,
            1 / (L_W * (2 * m) ** 2) / gamma > 1,
            constants.c_z(C_ub, L_J).subs({C_ub: 0, L_J: 0}) >= 1,
        ),
        step(
            "Covering Φ_(≤γ) thus takes m³ = (18γ)^(−3/2) sets, for γ as small as we please. So "
            "d_z ≥ 3/2, while d_W = 1.",
            (18 * gamma) ** Rational(-3, 2) == m**3,
        ),
    ]
