"""Three ways to fill in an agent's constants.

`paper` derives all it can from the constants of the assumptions. `corrected` does the same with
the errata mended. `tuned` keeps every formula and sets named scale factors; no guarantee is claimed
for it.
"""

from dataclasses import replace

from pzrl_ref.constants import (
    LEAST_C_D_B,
    Assumptions,
    C_p_corrected,
    c_d_f,
    c_d_f_corrected,
    c_diam,
    c_z,
    tolerance_b,
)
from pzrl_ref.errors import require_positive
from pzrl_ref.model_based import ModelBasedConstants
from pzrl_ref.model_free import ModelFreeConstants

__all__ = [
    "corrected_model_based",
    "corrected_model_free",
    "paper_model_based",
    "paper_model_free",
    "tuned_model_based",
    "tuned_model_free",
]

DELTA = 0.05
_WITHIN_REACH = 1e-12
"""An iteration in floats is not asked for a smaller error, per unit of its largest reward."""


def paper_model_free(
    *,
    C: float,
    alpha: float,
    L_J: float,
    C_ub: float,
    d_z: float,
    horizon: int,
    delta: float = DELTA,
) -> ModelFreeConstants:
    """PZRL-MF with the least c_d^(f) that Appendix E allows for the zooming dimension `d_z`."""
    c_d = c_d_f(c_z(C_ub, L_J), d_z, horizon, delta)
    return ModelFreeConstants(C=C, alpha=alpha, c_d=c_d, L_J=L_J, horizon=horizon, delta=delta)


def paper_model_based(
    a: Assumptions, *, L_J: float, L_phi: float, c_d: float, horizon: int, delta: float = DELTA
) -> ModelBasedConstants:
    """PZRL-MB with the diameter of Appendix A.3, where `L_phi` is the largest in the class.

    `c_d` is an input, because Lemma D.2 says only that a c_d^(b) exists.
    """
    return ModelBasedConstants(
        c_d=c_d,
        L_r=a.L_r,
        L_p=a.L_p,
        C_p=a.C_p,
        L_J=L_J,
        c_diam=c_diam(a, L_phi),
        diameter_form="lower-bound",
        horizon=horizon,
        delta=delta,
    )


def corrected_model_free(
    *, C: float, alpha: float, L_J: float, horizon: int, delta: float = DELTA
) -> ModelFreeConstants:
    """PZRL-MF with a c_d^(f) that covers every played policy, and needs no zooming dimension."""
    c_d = c_d_f_corrected(horizon, delta)
    return ModelFreeConstants(C=C, alpha=alpha, c_d=c_d, L_J=L_J, horizon=horizon, delta=delta)


def corrected_model_based(
    a: Assumptions, *, L_J: float, L_phi: float, c_d: float, horizon: int, delta: float = DELTA
) -> ModelBasedConstants:
    """PZRL-MB with the undivided diameter, and a ball that at most halves in an episode.

    The constants are those of the claim `corrected-mb`, which needs T ≥ 12: `c_d` is raised to
    1/2, C_p to `C_p_corrected`, and the tolerance is lowered to `tolerance_b`. But the tolerance
    stays at 10^−12 times the largest r̃ or above. The claim then does not cover the agent, which
    happens once C_ub is about 10^10.
    """
    require_positive(c_d=c_d)
    a, c_d = replace(a, C_p=C_p_corrected(a)), max(c_d, LEAST_C_D_B)
    k = paper_model_based(a, L_J=L_J, L_phi=L_phi, c_d=c_d, horizon=horizon, delta=delta)
    needed = tolerance_b(k.c_diam, a.d_S, c_d, horizon, delta)
    reachable = _WITHIN_REACH * (1 + (1 + L_phi) * a.L_r)
    tolerance = min(k.tolerance, max(needed, reachable))
    return replace(k, diameter_form="undivided", at_most_halve=True, tolerance=tolerance)


def tuned_model_free(*, factor: float, L_J: float, horizon: int) -> ModelFreeConstants:
    """PZRL-MF with C / (1 − α) = `factor` and c_d^(f) = 1."""
    require_positive(factor=factor)
    return ModelFreeConstants(
        C=factor / 2, alpha=0.5, c_d=1.0, L_J=L_J, horizon=horizon, delta=DELTA
    )


def tuned_model_based(
    *,
    c_d: float,
    L_r: float,
    L_J: float,
    c_diam: float,
    horizon: int,
    radius_scale: float = 1.0,
    min_visits: int = 1,
) -> ModelBasedConstants:
    """PZRL-MB with any divisor of the diameter, and with L_p = C_p = 0 in the radius."""
    return ModelBasedConstants(
        c_d=c_d,
        L_r=L_r,
        L_p=0.0,
        C_p=0.0,
        L_J=L_J,
        c_diam=c_diam,
        diameter_form="tuned",
        horizon=horizon,
        delta=DELTA,
        radius_scale=radius_scale,
        min_visits=min_visits,
    )
