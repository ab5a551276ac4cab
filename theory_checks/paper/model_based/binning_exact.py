"""A density in many dimensions that no estimate at its cell's level comes close enough to."""

import math
from dataclasses import dataclass

import sympy
from sympy import Rational

from theory_checks.checker.derivation import Certificate, step, violation


@dataclass(frozen=True)
class Corrugation:
    """Next states have the density 1 + C_p Σ w(s_i), whatever the state and the action.

    With h = 2^−level, w is a triangle wave of slope ±1 and period 2h. Its corners lie on the
    multiples of h, and are rounded by parabolas over h / 64 on either side.
    """

    d_S: int
    C_p: int
    level: int


def binning_exceeds_radius(case: Corrugation) -> Certificate:
    """The chance that G^(Model) fails, which is 1, against the largest δ/3."""
    d, C_p, level, h = case.d_S, case.C_p, case.level, Rational(1, 2**case.level)
    x, straight = sympy.Symbol("x", nonnegative=True), Rational(1, 2) - Rational(1, 64)
    rounded = x - 32 * (x - straight) ** 2  # w / h, at the distance xh from a cell's centre
    half_mean = straight**2 + 2 * sympy.integrate(rounded, (x, straight, Rational(1, 2)))
    signs = Rational(sum(math.comb(d, j) * abs(d - 2 * j) for j in range(d + 1)), 2**d)
    distance, bits = C_p * half_mean * signs, level * d + (level + 1) * (d + 2) + 1
    steps = [
        step(
            f"The density is smooth, its partial derivatives are at most C_p = {C_p}, and it is at "
            f"least κ′ = {1 - C_p * d * h / 2}. So the assumptions hold, with L_p = L_φ = 0.",
            rounded.diff(x).subs(x, straight) == 1,
            rounded.diff(x).subs(x, Rational(1, 2)) == 0,
            C_p * d * h / 2 < 1,
        ),
        step(
            f"Take any c_d and δ, and any T > 2^{bits} Λ with Λ = c_d log(T/δ) ≥ 1. The cells up "
            f"to level {level} cannot hold so many visits, so on every run one of level {level} "
            f"splits. At the first such time its siblings are active, with N ≥ N_min, and so with "
            f"a radius of at most (3 + C_p) h = {3 + C_p} h.",
            level >= 1,
            sum(2 ** (j * d) * (2 ** ((j + 1) * (d + 2)) + 1) for j in range(level + 1)) <= 2**bits,
        ),
        step(
            f"Their estimates are constant on each cell of level {level}. On that cell's children "
            f"the true density has the means 1 + C_p h ({half_mean}) X, where X is a sum of {d} "
            "fair signs. No constant is nearer than the median, 1. So each estimate is at least "
            f"C_p h ({half_mean}) E|X| ≈ {float(distance):.5g} h from the true row, and G^(Model) "
            "fails on every run.",
            distance > 3 + C_p,
        ),
    ]
    instance = {
        "S": f"[0, 1]^{d}, in the sup norm",
        "density of each next state": f"1 + {C_p} Σ w(s_i)",
        "w": f"a triangle wave of slope ±1, mean 0 and period 2h, where h = 2^−{level}; its "
        "corners lie on the multiples of h, and are rounded by parabolas over h/64 on either side",
        "Φ": "one constant policy",
        "both sides": "the probability that G^(Model) fails, and δ/3 at its largest",
    }
    return violation(instance, steps, Rational(1), Rational(1, 3), argued=True)
