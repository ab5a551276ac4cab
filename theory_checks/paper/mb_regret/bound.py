"""The explicit bound on the regret of the corrected PZRL-MB."""

import math

from pzrl_ref.constants import Assumptions, C_ub, c_z, log_term


def regret_bound(
    a: Assumptions,
    L_phi: float,
    L_J: float,
    c_d: float,
    horizon: int,
    delta: float,
    d_z: float,
    c_z1: float,
    c_z2: float,
) -> float:
    """That of the claim `corrected-mb`, in its symbols. `a` holds the agent's C_p."""
    L, B, p = log_term(horizon, delta), a.C / (1 - a.alpha), 2 * a.d_S + 2
    A = (32 * (B / a.kappa_prime) ** 2 + 2 * c_d / a.kappa_prime) * L
    e = p + d_z
    power = math.pow(horizon, 1 - 1 / e)
    suboptimality = (math.exp2(e + 1) * A * c_z(C_ub(a, L_phi), L_J) ** p * c_z1 + 1) * power
    M = (math.exp2(e) * (c_z1 + c_z2) + 1) * power
    return suboptimality + B * (math.sqrt(horizon / 2 * math.log(3 / delta)) + (1 + 3 * L * M) / 2)
