"""The paper's constants in sympy, transcribed from the paper apart from `pzrl_ref.constants`.

Arguments are integers, fractions or sympy expressions; those under a ceiling must be numbers.
"""

from fractions import Fraction
from typing import TypeAlias

import sympy
from sympy import Expr, Max, S, log, sqrt

Exact: TypeAlias = int | Fraction | Expr


def ceiling_log(value: Exact, base: Exact) -> int:
    """⌈log_base(value)⌉ for a base above 1, settled by comparing exact powers."""
    value, base = S(value), S(base)
    power = int(sympy.floor((log(value) / log(base)).evalf(30))) - 1
    while base**power < value:
        power += 1
    return power


def m_star(C: Exact, alpha: Exact) -> int:
    """m* = ⌈log_{1/α} C⌉ + 1 of Lemma A.7, read as at least 1."""
    return max(1, ceiling_log(C, 1 / S(alpha)) + 1)


def L_J(L_r: Exact, L_p: Exact, C: Exact, alpha: Exact, kappa: Exact = 1) -> Expr:
    """L_{J,∞} of Theorem 4.1 (i); with κ, L_{J,ν} of (ii)."""
    return S(kappa) * (S(L_r) + S(L_p) / (2 * (1 - S(alpha))) * m_star(C, alpha))


def C_eta(L_phi: Exact, L_p: Exact, C_p: Exact = 0) -> Expr:
    """C_η of Section 3.2. The published version adds C_p."""
    return 3 * (1 + (1 + S(L_phi)) * S(L_p)) + S(C_p)


def _inverse_volume(C: Exact, alpha: Exact, C_eta: Exact, d_S: int) -> Expr:
    """(C_η (m* + 1) √d_S / (1 − α))^d_S, which m̄ and C_V share."""
    return (S(C_eta) * (m_star(C, alpha) + 1) * sqrt(d_S) / (1 - S(alpha))) ** d_S


def m_bar(C: Exact, alpha: Exact, kappa_prime: Exact, C_eta: Exact, d_S: int) -> int:
    """m̄ of Lemma A.7."""
    argument = 2 * S(C) / S(kappa_prime) * _inverse_volume(C, alpha, C_eta, d_S)
    return ceiling_log(argument, 1 / S(alpha))


def C_V_cases(
    C: Exact, alpha: Exact, kappa_prime: Exact, C_eta: Exact, d_S: int, L_r: Exact
) -> tuple[Expr, Expr]:
    """The bounds of Lemma A.7 for a partition with a large cell, and for one without."""
    m, bar, a = m_star(C, alpha), m_bar(C, alpha, kappa_prime, C_eta, d_S), S(alpha)
    coarse = (
        S(bar * (bar + 5)) / 2
        + 6 / S(kappa_prime) * _inverse_volume(C, alpha, C_eta, d_S)
        + 2 * (m + 1) / (1 - a)
    )
    fine = (1 + S(L_r) * (1 - a) / ((m + 1) * S(C_eta))) / ((1 - a) * (1 - a ** (S(1) / m)))
    return coarse, fine


def C_V(C: Exact, alpha: Exact, kappa_prime: Exact, C_eta: Exact, d_S: int, L_r: Exact) -> Expr:
    """C_V of Lemma A.7."""
    return Max(*C_V_cases(C, alpha, kappa_prime, C_eta, d_S, L_r))


def C_ub(C_eta: Exact, C_V: Exact, L_phi: Exact, L_r: Exact) -> Expr:
    """C_ub of Lemma A.8. Corollary A.11 gives c_diam the same expression."""
    return S(C_eta) * S(C_V) / 2 + 2 * (1 + S(L_phi)) * S(L_r)


def c_z(C_ub: Exact, L_J: Exact) -> Expr:
    """c_z of the zooming dimension's definition."""
    return 2 * (Max(2, S(C_ub)) + S(L_J))


def _confidence(T: Exact, delta: Exact) -> Expr:
    return log(S(T) / S(delta))


def c_d_f(c_z: Exact, d_z: Exact, T: Exact, delta: Exact) -> Expr:
    """The least c_d^f that Appendix E allows."""
    d_z = S(d_z)
    events = S(c_z) / S(delta) * 2 ** (d_z + 2) * S(T) ** ((d_z + 3) / (d_z + 2))
    return log(events) / _confidence(T, delta)


def c_v(c_z1: Exact, d_z: Exact, d_S: Exact, d_A: Exact, T: Exact, delta: Exact) -> Expr:
    """c_v of Corollary F.3, where d = d_S + d_A."""
    d_z, d = S(d_z), S(d_S) + S(d_A)
    exponent = 1 + (d + d_z) / (2 * S(d_S) + d_z + 3)
    return log(3 * S(c_z1) / S(delta) * 2 ** (d_z + 2) * S(T) ** exponent) / _confidence(T, delta)


def c_k_f(C: Exact, alpha: Exact, L_J: Exact, c_d: Exact, T: Exact, delta: Exact) -> Expr:
    """c_k^f of Lemma G.2."""
    leading = 2 * S(C) * (2 + S(L_J)) / (1 - S(alpha))
    return 2 * log(leading * sqrt(S(c_d) * _confidence(T, delta)), 2)


def c_k_b(
    C: Exact,
    alpha: Exact,
    c_v: Exact,
    c_d: Exact,
    C_ub: Exact,
    L_J: Exact,
    d_S: Exact,
    T: Exact,
    delta: Exact,
) -> Expr:
    """c_k^b of Lemma G.3."""
    visits = ((2 * S(C) / (1 - S(alpha))) ** 2 * S(c_v) + 3 * S(c_d)) * _confidence(T, delta)
    return log(visits * (2 * (S(C_ub) + S(L_J))) ** (2 * S(d_S) + 3), 2)


def i_f(T: Exact, d_z: Exact) -> int:
    """i^(f) = ⌈log₂ T / (d_z + 2)⌉ of Appendix E."""
    return ceiling_log(T, 2 ** (S(d_z) + 2))


def i_b(T: Exact, d_z: Exact, d_S: int) -> int:
    """i^(b) = ⌈log₂ T / (2 d_S + d_z + 3)⌉ of Appendix F."""
    return ceiling_log(T, 2 ** (2 * d_S + S(d_z) + 3))
