"""The paper's named constants, one function each. Logarithms are natural unless a base is given."""

import math
from dataclasses import dataclass

from pzrl_ref.errors import (
    require_integer,
    require_non_negative,
    require_open_unit,
    require_positive,
)

__all__ = [
    "C_V",
    "L_J",
    "Assumptions",
    "C_eta",
    "C_p_corrected",
    "C_ub",
    "L_J_weighted",
    "c_d_f",
    "c_d_f_corrected",
    "c_diam",
    "c_k_b",
    "c_k_f",
    "c_v",
    "c_z",
    "d_eff_b",
    "d_eff_f",
    "gap_levels",
    "m_bar",
    "m_star",
    "tolerance_b",
]

LEAST_C_D_B = 0.5
LEAST_HORIZON_B = 12
"""From this c_d^(b) and this T on, the corrected Lemma D.2 and the bounds on PZRL-MB hold."""


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """The constants of Assumptions 2.1 (L_r, L_p), 2.2 (C, α), 4.3 (C_p) and 4.4 (κ′).

    States are in the unit cube of dimension d_S, under the sup norm.
    """

    L_r: float
    L_p: float
    C: float
    alpha: float
    C_p: float
    kappa_prime: float
    d_S: int

    def __post_init__(self) -> None:
        require_non_negative(L_r=self.L_r, L_p=self.L_p, C_p=self.C_p)
        require_positive(C=self.C, kappa_prime=self.kappa_prime)
        require_open_unit(alpha=self.alpha)
        require_integer(1, d_S=self.d_S)


def log_term(horizon: int, delta: float) -> float:
    """log(T/δ)."""
    require_integer(1, horizon=horizon)
    require_open_unit(delta=delta)
    return math.log(horizon / delta)


def _ceil_log(x: float, alpha: float) -> int:
    """⌈log_(1/α) x⌉, read as the least n ≥ 0 with x α^n ≤ 1.

    A logarithm within one part in 10^12 of an integer is that integer: rounding cannot add one.
    """
    n = math.log(x) / -math.log(alpha)
    return max(0, round(n) if math.isclose(n, round(n), rel_tol=1e-12) else math.ceil(n))


def m_star(C: float, alpha: float) -> int:
    """m* of Lemma B.1: after this many steps the chain contracts by α."""
    require_positive(C=C)
    require_open_unit(alpha=alpha)
    return _ceil_log(C, alpha) + 1


def L_J(L_r: float, L_p: float, C: float, alpha: float) -> float:
    """L_(J,∞) of Theorem 4.1 (i): the gain's Lipschitz constant in the sup metric."""
    require_non_negative(L_r=L_r, L_p=L_p)
    return L_r + m_star(C, alpha) * L_p / (2 * (1 - alpha))


def L_J_weighted(L_r: float, L_p: float, C: float, alpha: float, kappa: float) -> float:
    """L_(J,ν) of Theorem 4.1 (ii), where every stationary law is at most κν."""
    require_positive(kappa=kappa)
    return kappa * L_J(L_r, L_p, C, alpha)


def C_eta(L_phi: float, L_p: float, C_p: float) -> float:
    """C_(η,φ) of Section 3.2 as published. With C_p = 0 it is that of the extended version."""
    require_non_negative(L_phi=L_phi, L_p=L_p, C_p=C_p)
    return 3 * (1 + (1 + L_phi) * L_p) + C_p


def C_p_corrected(a: Assumptions) -> float:
    """A C_p with which the radius covers the error of binning: the paper's, if d_S ≤ 12.

    Within a cell, a density's standard deviation is at most √(d_S / 12) C_p diam.
    """
    return max(1, math.sqrt(a.d_S / 12)) * a.C_p


def _inverse_cell_volume(a: Assumptions, L_phi: float) -> float:
    """(C_η √d_S (m* + 1) / (1 − α))^d_S, the term that m̄ and C_V share."""
    side = C_eta(L_phi, a.L_p, a.C_p) * math.sqrt(a.d_S) * (m_star(a.C, a.alpha) + 1)
    return (side / (1 - a.alpha)) ** a.d_S


def m_bar(a: Assumptions, L_phi: float) -> int:
    """m̄ of Lemma A.7."""
    return _ceil_log(2 * a.C / a.kappa_prime * _inverse_cell_volume(a, L_phi), a.alpha)


def C_V(a: Assumptions, L_phi: float) -> float:
    """C_V of Lemma A.7: the bound on the span of the index iterates."""
    m, mixing = m_star(a.C, a.alpha), m_bar(a, L_phi)
    with_a_coarse_cell = (
        mixing * (mixing + 5) / 2
        + 6 / a.kappa_prime * _inverse_cell_volume(a, L_phi)
        + 2 * (m + 1) / (1 - a.alpha)
    )
    reward_span = 1 + a.L_r * (1 - a.alpha) / ((m + 1) * C_eta(L_phi, a.L_p, a.C_p))
    contraction = -math.expm1(math.log(a.alpha) / m)  # 1 − α^(1/m*), without cancellation
    with_fine_cells_only = reward_span / ((1 - a.alpha) * contraction)
    return max(with_a_coarse_cell, with_fine_cells_only)


def C_ub(a: Assumptions, L_phi: float) -> float:
    """C_ub of Lemma A.8: the optimistic gain's excess over the gain, per unit of diameter."""
    return C_eta(L_phi, a.L_p, a.C_p) * C_V(a, L_phi) / 2 + 2 * (1 + L_phi) * a.L_r


def c_diam(a: Assumptions, L_phi: float) -> float:
    """c_diam of Corollary A.11, which has the same expression as C_ub."""
    return C_ub(a, L_phi)


def tolerance_b(C_ub: float, d_S: int, c_d: float, horizon: int, delta: float) -> float:
    """The error in each limit that the corrected PZRL-MB can bear: its least diameter over C_ub."""
    require_positive(C_ub=C_ub, c_d=c_d)
    require_integer(1, d_S=d_S)
    return min(1, math.pow(c_d * log_term(horizon, delta) / horizon, 1 / (d_S + 2))) / C_ub


def c_z(C_ub: float, L_J: float) -> float:
    """c_z of Section 2: policies of gap γ are covered at the scale γ / c_z."""
    require_non_negative(C_ub=C_ub, L_J=L_J)
    return 2 * (max(2, C_ub) + L_J)


def c_d_f(c_z: float, d_z: float, horizon: int, delta: float) -> float:
    """The least c_d^(f) that Appendix E allows."""
    require_positive(c_z=c_z)
    require_non_negative(d_z=d_z)
    denominator = log_term(horizon, delta)
    events = c_z / delta * 2 ** (d_z + 2) * math.pow(horizon, (d_z + 3) / (d_z + 2))
    return math.log(events) / denominator


def c_d_f_corrected(horizon: int, delta: float) -> float:
    """A c_d^(f) that keeps every played policy's mean within its diameter, whatever d_z is.

    At most T policies are played, each at most T times, and by Hoeffding's inequality each such
    case fails with probability at most 2 (δ / 8T)². The 8 also makes Lemma E.3's bound on plays
    hold at short horizons. This constant is ours, and is always below `c_d_f`.
    """
    return 1 + math.log(8) / log_term(horizon, delta)


def c_v(c_z1: float, d_z: float, d_S: int, d_A: int, horizon: int, delta: float) -> float:
    """c_v^(1) of Corollary F.3, where d = d_S + d_A."""
    require_positive(c_z1=c_z1)
    require_non_negative(d_z=d_z)
    require_integer(1, d_S=d_S, d_A=d_A)
    denominator = log_term(horizon, delta)
    exponent = 1 + (d_S + d_A + d_z) / (2 * d_S + d_z + 3)
    events = 3 * c_z1 / delta * 2 ** (d_z + 2) * math.pow(horizon, exponent)
    return math.log(events) / denominator


def c_k_f(C: float, alpha: float, L_J: float, c_d: float, horizon: int, delta: float) -> float:
    """c_k^(f) of Lemma G.2."""
    require_positive(C=C, c_d=c_d)
    require_open_unit(alpha=alpha)
    require_non_negative(L_J=L_J)
    factor = 2 * C * (2 + L_J) / (1 - alpha)
    return 2 * math.log2(factor * math.sqrt(c_d * log_term(horizon, delta)))


def c_k_b(
    a: Assumptions, C_ub: float, L_J: float, c_v: float, c_d: float, horizon: int, delta: float
) -> float:
    """c_k^(b) of Lemma G.3."""
    require_positive(C_ub=C_ub, c_v=c_v, c_d=c_d)
    require_non_negative(L_J=L_J)
    visits = ((2 * a.C / (1 - a.alpha)) ** 2 * c_v + 3 * c_d) * log_term(horizon, delta)
    return math.log2(visits) + (2 * a.d_S + 3) * math.log2(2 * (C_ub + L_J))


def d_eff_f(d_z: float) -> float:
    """The effective dimension of PZRL-MF (Theorem 4.2)."""
    require_non_negative(d_z=d_z)
    return d_z + 2


def d_eff_b(d_z: float, d_S: int) -> float:
    """The effective dimension of PZRL-MB (Theorem 4.5)."""
    require_non_negative(d_z=d_z)
    require_integer(1, d_S=d_S)
    return 2 * d_S + d_z + 3


def gap_levels(horizon: int, d_eff: float) -> int:
    """i^(f) and i^(b) of Appendices E and F: the analysis follows gaps down to 2^(−i)."""
    require_integer(1, horizon=horizon)
    require_positive(d_eff=d_eff)
    return math.ceil(math.log2(horizon) / d_eff)
