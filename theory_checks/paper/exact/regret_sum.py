"""The algebra that ends the bounds on term (a) in Appendix G, for either algorithm.

With D = d_eff, I = ⌈log₂ T / D⌉ and a weight w = c_z1 2^(c_k), the paper's chain is

    w Σ_(i ≤ I) 2^(i (D − 1)) + T / 2^I  ≤  2w 2^(I (D − 1)) + T / 2^I  ≤  (4w + 1) T^(1 − 1/D).
"""

import sympy
from sympy import Rational

from theory_checks.checker.derivation import Certificate, step, violation
from theory_checks.paper.exact.chains import Number, rational
from theory_checks.paper.exact.constants import ceiling_log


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
