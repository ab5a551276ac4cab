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
