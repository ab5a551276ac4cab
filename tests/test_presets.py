import math

import pytest

from pzrl_ref import presets
from pzrl_ref.constants import Assumptions
from pzrl_ref.errors import InvalidInputError


def test_the_presets():
    a = Assumptions(L_r=1, L_p=1, C=2, alpha=0.5, C_p=0, kappa_prime=0.5, d_S=1)
    assert vars(presets.paper_model_based(a, L_J=7, L_phi=1, c_d=3, horizon=9, delta=0.1)) == {
        **{"c_d": 3, "L_r": 1, "L_p": 1, "C_p": 0, "L_J": 7, "c_diam": 3257.5},
        **{"diameter_form": "lower-bound", "horizon": 9, "delta": 0.1, "tolerance": 1e-6},
        **{"clip_reward": False, "at_most_halve": False, "radius_scale": 1, "min_visits": 1},
    }
    # c_z = 8, so c_d = log(8 · 2 · 2^4 · 16^(5/4)) / log(16 · 2) = 13/5.
    k = presets.paper_model_free(C=3, alpha=0.25, L_J=1, C_ub=3, d_z=2, horizon=16, delta=0.5)
    assert list(vars(k).values()) == pytest.approx([3, 0.25, 2.6, 1, 16, 0.5])
    # c_d = log(8 · 16 · 2) / log(16 · 2) = 8/5.
    k = presets.corrected_model_free(C=3, alpha=0.25, L_J=1, horizon=16, delta=0.5)
    assert list(vars(k).values()) == pytest.approx([3, 0.25, 1.6, 1, 16, 0.5])
    k = presets.tuned_model_free(factor=3, L_J=2, horizon=9)
    assert (k.C / (1 - k.alpha), k.c_d, k.L_J, k.horizon, k.delta) == (3, 1, 2, 9, 0.05)
    k = presets.tuned_model_based(c_d=2, L_r=3, L_J=4, c_diam=5, horizon=9)
    assert list(vars(k).values())[:10] == [2, 3, 0, 0, 4, 5, "tuned", 9, 0.05, 1e-6]
    with pytest.raises(InvalidInputError, match="factor"):
        presets.tuned_model_free(factor=0, L_J=2, horizon=9)


def corrected(d_S, c_d=1, alpha=0.5):
    a = Assumptions(L_r=1, L_p=0, C=1, alpha=alpha, C_p=2, kappa_prime=1, d_S=d_S)
    return presets.corrected_model_based(a, L_J=1, L_phi=0, c_d=c_d, horizon=10**6, delta=0.1)


def test_the_corrected_pzrl_mb_meets_the_conditions_of_its_theorem():
    assert [corrected(1, c_d).c_d for c_d in (0.01, 0.5, 3)] == [0.5, 0.5, 3]
    assert [corrected(d_S).C_p for d_S in (1, 12, 27, 48)] == [2, 2, 3, 4]
    # C_η = 5 and m* = 1, so the shared term is (5 · 2 · 2 · 2)^4 and m̄ = 23.
    k, C_ub = corrected(4), 5 * (322 + 6 * 40**4 + 8) / 2 + 2
    assert k.c_diam == pytest.approx(C_ub)
    assert k.tolerance == pytest.approx((math.log(1e7) / 1e6) ** (1 / 6) / C_ub, rel=1e-9, abs=0)
    # In 48 dimensions C_η = 3 + 4, and the term in κ′ is all but the whole of C_V.
    assert corrected(48).c_diam == pytest.approx(7 / 2 * 6 * (7 * 4) ** 48 * 48**24)
    assert corrected(1).tolerance == 1e-6
    with pytest.raises(InvalidInputError, match="c_d"):
        corrected(1, c_d=-1)


def test_the_corrected_tolerance_stays_within_the_reach_of_floats():
    assert corrected(4, alpha=0.99).tolerance == 2e-12
