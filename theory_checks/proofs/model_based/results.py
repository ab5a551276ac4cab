"""What Coq proves of the index and the diameter of PZRL-MB."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction as F
from itertools import islice

import numpy as np

from pzrl_ref.constants import C_V, Assumptions, C_eta, C_ub, c_diam, log_term, m_bar
from pzrl_ref.model_based import (
    Cell,
    ConfidenceSet,
    Discretization,
    ModelBasedConstants,
    exact_diameter,
    inner_max,
    iterates,
    n_min,
    optimistic_gain,
    optimistic_reward,
    radius,
)
from pzrl_ref.model_based.model import index_reward
from theory_checks.paper.model_based.spans import corrected_C_V
from theory_checks.paper.model_based.upper_bounds import corrected_C_ub
from theory_checks.proofs.declarations import Argument, Tie, Value, reals


def _given(L_r: int = 3, d_S: int = 1) -> tuple[Argument, ...]:
    """L_r, L_p, C, α, C_p, κ′, d_S and L_φ. Here m* = 2 and C_η = 11."""
    return (F(L_r), *reals("1/2 2 1/4 2 1/2"), d_S, F(3))


def _constant(name: str, function: Callable[[Assumptions, float], float], *values: Value) -> Tie:
    def twin(
        L_r: float, L_p: float, C: float, alpha: float, C_p: float, kappa: float, d: int, L: float
    ) -> float:
        return function(
            Assumptions(L_r=L_r, L_p=L_p, C=C, alpha=alpha, C_p=C_p, kappa_prime=kappa, d_S=d), L
        )

    return Tie(
        definition=f"model_based.Ties.{name}_at",
        twin=twin,
        tactic="model_based.Ties.span_constant",
        values=values,
        natural=name == "m_bar",
    )


_HORIZON, _DELTA = 1000, 0.1
_HALVES = Discretization((Cell(1, (0,)), Cell(1, (1,))))
_AGENT = ModelBasedConstants(
    c_d=1,
    L_r=0,
    L_p=0,
    C_p=0,
    L_J=0,
    c_diam=1,
    diameter_form="exact",
    horizon=_HORIZON,
    delta=_DELTA,
)


def _radius(L_p: float, C_p: float, d_S: int, L_phi: float, level: int, N: int, x: float) -> float:
    k = replace(_AGENT, c_d=N * x ** (d_S + 2) / log_term(_HORIZON, _DELTA), L_p=L_p, C_p=C_p)
    return radius(Cell(level, (0,) * d_S), N, L_phi, k)


def _n_min(d_S: int, level: int, scaled_log: float) -> float:
    return n_min(Cell(level, (0,) * d_S), scaled_log / log_term(_HORIZON, _DELTA), _HORIZON, _DELTA)


def _inner_max(p: float, eta: float, *values: float) -> float:
    return float(inner_max(np.array([[1 - p, p]]), np.array([eta]), np.array(values))[0])


def _r_tilde(r: float, L_phi: float, L_r: float) -> float:
    return float(optimistic_reward(_HALVES, lambda _: r, L_phi, L_r)[0])


def _r_clipped(L_phi: float, L_r: float) -> float:
    k = replace(_AGENT, L_r=L_r, clip_reward=True)
    return float(index_reward(_HALVES, lambda _: 1 / 2, L_phi, k)[0])


def _diam_b(q: float) -> float:
    masses = {Cell(1, (0,)): 1 - q, Cell(3, (7,)): q}
    return exact_diameter(masses, masses.__getitem__)


_UNEVEN = ConfidenceSet(np.array([[0.75, 0.25], [0.5, 0.5]]), np.array([0.5, 0.25]), np.arange(2))


def _iterate(low: float, high: float, i: int) -> float:
    return float(next(islice(iterates(_UNEVEN, np.array([low, high])), i, None))[0])


def _on_two_cells(name: str, twin: Callable[..., float], *values: Value) -> Tie:
    definition = f"model_based.Ties.{name}_at"
    return Tie(definition=definition, twin=twin, tactic="model_based.Ties.two_cells", values=values)


TIES = (
    _constant("C_eta", lambda a, L_phi: C_eta(L_phi, a.L_p, a.C_p), Value(_given(), F(11))),
    _constant("m_bar", m_bar, Value(_given(), F(5)), Value(_given(d_S=4), F(15))),
    _constant(
        "C_V",
        C_V,
        Value(_given(), F(561)),
        Value(_given(d_S=4), F(719_634_590)),
        Value(_given(L_r=44_000), F(8008, 3)),
    ),
    _constant("C_ub", C_ub, Value(_given(), F(6219, 2))),
    _constant("c_diam", c_diam, Value(_given(), F(6219, 2))),
    _constant("C_V_unclipped", corrected_C_V, Value(_given(), F(3927, 2))),
    _constant("C_ub_unclipped", corrected_C_ub, Value(_given(), F(43_293, 4))),
    Tie(
        definition="model_based.Ties.N_min_at",
        twin=_n_min,
        tactic="model_based.Ties.span_constant",
        values=(Value((2, 3, F(5, 2)), F(10_240)),),
    ),
    Tie(
        definition="model_based.Ties.eta_at",
        twin=_radius,
        tactic="model_based.Ties.radius_value",
        values=(Value((F(1, 2), F(2), 2, F(3), 3, 10, F(1, 2)), F(5, 2)),),
    ),
    _on_two_cells(
        "inner_max",
        _inner_max,
        Value(reals("1/4 1/2 1 4"), F(5, 2)),
        Value(reals("3/4 1 1 4"), F(4)),
    ),
    _on_two_cells("r_tilde", _r_tilde, Value(reals("1/4 2 5"), F(31, 4))),
    _on_two_cells(
        "r_clipped", _r_clipped, Value(reals("2 1/4"), F(7, 8)), Value(reals("2 5"), F(1))
    ),
    _on_two_cells("diam_b", _diam_b, Value(reals("1/3"), F(3, 8))),
    _on_two_cells("iterate", _iterate, Value((F(1), F(3), 3), F(41, 8))),
    _on_two_cells(
        "limit",
        lambda *reward: optimistic_gain(_UNEVEN, np.array(reward), 1e-13).value,
        Value(reals("1 3"), F(15, 7)),
    ),
)
