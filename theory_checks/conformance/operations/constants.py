"""The paper's named constants."""

from pzrl_ref import constants
from theory_checks.conformance.arguments import (
    Dimension,
    NonNegative,
    OpenUnit,
    Positive,
    PositiveCount,
)
from theory_checks.conformance.operation import Operation, extending


@Operation
def log_term(T: PositiveCount, delta: OpenUnit) -> object:
    """log(T/delta)."""
    return constants.log_term(T, delta)


@Operation
def m_star(C: Positive, alpha: OpenUnit) -> object:
    """m* of Lemma B.1."""
    return constants.m_star(C, alpha)


@Operation
def lipschitz_constant(L_r: NonNegative, L_p: NonNegative, C: Positive, alpha: OpenUnit) -> object:
    """L_J of Theorem 4.1 (i)."""
    return constants.L_J(L_r, L_p, C, alpha)


@extending(lipschitz_constant)
def weighted_lipschitz_constant(kappa: Positive, **args: float) -> object:
    """L_J of Theorem 4.1 (ii)."""
    return constants.L_J_weighted(**args, kappa=kappa)


@Operation
def C_eta(L_phi: NonNegative, L_p: NonNegative, C_p: NonNegative) -> object:
    """C_eta of Section 3.2, as published."""
    return constants.C_eta(L_phi, L_p, C_p)


@Operation
def span_constants(
    L_r: NonNegative,
    L_p: NonNegative,
    C: Positive,
    alpha: OpenUnit,
    C_p: NonNegative,
    kappa_prime: Positive,
    d_S: Dimension,
    L_phi: NonNegative,
) -> object:
    """m-bar and C_V of Lemma A.7, C_ub of Lemma A.8 and c_diam of Corollary A.11."""
    a = constants.Assumptions(
        L_r=L_r, L_p=L_p, C=C, alpha=alpha, C_p=C_p, kappa_prime=kappa_prime, d_S=d_S
    )
    return {
        "m_bar": constants.m_bar(a, L_phi),
        "C_V": constants.C_V(a, L_phi),
        "C_ub": constants.C_ub(a, L_phi),
        "c_diam": constants.c_diam(a, L_phi),
    }


@Operation
def c_z(C_ub: Positive, L_J: NonNegative) -> object:
    """c_z of Section 2."""
    return constants.c_z(C_ub, L_J)


@Operation
def c_d_f(c_z: Positive, d_z: NonNegative, T: PositiveCount, delta: OpenUnit) -> object:
    """The least c_d of PZRL-MF that Appendix E allows."""
    return constants.c_d_f(c_z, d_z, T, delta)


@Operation
def c_d_f_corrected(T: PositiveCount, delta: OpenUnit) -> object:
    """The c_d of the corrected PZRL-MF."""
    return constants.c_d_f_corrected(T, delta)


@Operation
def c_v(
    c_z1: Positive,
    d_z: NonNegative,
    d_S: Dimension,
    d_A: Dimension,
    T: PositiveCount,
    delta: OpenUnit,
) -> object:
    """c_v of Corollary F.3."""
    return constants.c_v(c_z1, d_z, d_S, d_A, T, delta)


@Operation
def c_k_f(
    C: Positive, alpha: OpenUnit, L_J: NonNegative, c_d: Positive, T: PositiveCount, delta: OpenUnit
) -> object:
    """c_k of Lemma G.2, for PZRL-MF."""
    return constants.c_k_f(C, alpha, L_J, c_d, T, delta)


@Operation
def c_k_b(
    C: Positive,
    alpha: OpenUnit,
    d_S: Dimension,
    C_ub: Positive,
    L_J: NonNegative,
    c_v: Positive,
    c_d: Positive,
    T: PositiveCount,
    delta: OpenUnit,
) -> object:
    """c_k of Lemma G.3, for PZRL-MB."""
    a = constants.Assumptions(C=C, alpha=alpha, d_S=d_S, L_r=0, L_p=0, C_p=0, kappa_prime=1)
    return constants.c_k_b(a, C_ub, L_J, c_v, c_d, T, delta)


@Operation
def d_eff_f(d_z: NonNegative) -> object:
    """The effective dimension of Theorem 4.2."""
    return constants.d_eff_f(d_z)


@Operation
def d_eff_b(d_z: NonNegative, d_S: Dimension) -> object:
    """The effective dimension of Theorem 4.5."""
    return constants.d_eff_b(d_z, d_S)


@Operation
def gap_levels(T: PositiveCount, d_eff: Positive) -> object:
    """The number of gap scales in Appendices E and F."""
    return constants.gap_levels(T, d_eff)
