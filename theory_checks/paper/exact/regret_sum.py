"""The algebra that ends the bounds on term (a) in Appendix G, for either algorithm.

With D = d_eff, I = ⌈log₂ T / D⌉ and a weight w = c_z1 2^(c_k), the paper's chain is

    w Σ_(i ≤ I) 2^(i (D − 1)) + T / 2^I  ≤  2w 2^(I (D − 1)) + T / 2^I  ≤  (4w + 1) T^(1 − 1/D).
"""

import sympy
from sympy import Rational, Symbol

from theory_checks.checker.derivation import Certificate, Proof, step, violation
from theory_checks.paper.exact.chains import Number, rational
from theory_checks.paper.exact.constants import ceiling_log


def geometric_sum_proof() -> Proof:
    """Σ_(i ≤ I) q^i ≤ 2 q^I for every q = 2^(D − 1) with D ≥ 2."""
    excess = Symbol("x", nonnegative=True)
    levels, q = Symbol("I", positive=True, integer=True), 2 + excess
    closed_form = (q * q**levels - q) / (q - 1)
    i, positive = Symbol("i", integer=True), Symbol("y", positive=True)
    total = sympy.summation((1 + positive) ** i, (i, 1, levels)).subs(positive, q - 1)
    slack = (excess * q**levels + q) / (1 + excess)
    return Proof(
        (
            step(
                "Put q = 2^(D − 1) = 2 + x with x ≥ 0. The sum of q^i from 1 to I is "
                "(q^(I+1) − q) / (q − 1).",
                sympy.simplify(total - closed_form) == 0,
            ),
            step(
                "2 q^I exceeds that by (x q^I + q) / (1 + x), which is positive.",
                sympy.simplify(2 * q**levels - closed_form - slack) == 0,
                slack.is_positive,
            ),
        )
    )


def rounding_certificate(horizon: int, d_eff: Number, weight: Number) -> Certificate:
    """The last link at one T, D and w. It is valid only if the link fails there."""
    T, D, w = sympy.Integer(horizon), rational(d_eff), rational(weight)
    levels = ceiling_log(T, 2**D)
    rounding = step(
        f"I = ⌈log₂ T / D⌉ = {levels}, since 2^({levels - 1} D) < {T} ≤ 2^({levels} D).",
        D >= 2,
        2 ** ((levels - 1) * D) < T,
        2 ** (levels * D) >= T,
    )
    return violation(
        {"T": T, "D = d_eff": D, "w = c_z1 2^(c_k)": w},
        [rounding],
        2 * w * 2 ** (levels * (D - 1)) + T / Rational(2) ** levels,
        (4 * w + 1) * T ** (1 - 1 / D),
    )


def rounding_proof() -> Proof:
    """2w 2^(I (D − 1)) + T / 2^I ≤ (2^D w + 1) T^(1 − 1/D) for all T, w and D > 1."""
    w, e = sympy.symbols("w e", positive=True)  # e = D − 1
    y, up, down = sympy.symbols("y u v", nonnegative=True)
    T, rate = 2 ** (y * (e + 1)), 2 ** (y * e)
    first = 2 * w * 2 ** ((y + 1 - down) * e) / (2 ** (e + 1) * w * rate)
    second = T / 2 ** (y + up) / rate
    return Proof(
        (
            step(
                "Put y = log₂ T / D. The ceiling gives I = y + 1 − v with v ≥ 0, so the first "
                "term is 2^D w T^(1 − 1/D) times 2^(−v (D − 1)), which is at most 1.",
                sympy.simplify(first * 2 ** (down * e)) == 1,
                -down * e <= 0,
            ),
            step(
                "It also gives I = y + u with u ≥ 0, so the second term is T^(1 − 1/D) times "
                "2^(−u), which is at most 1.",
                sympy.simplify(second * 2**up) == 1,
                -up <= 0,
            ),
        )
    )
