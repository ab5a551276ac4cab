"""The index of PZRL-MF is above every gain in the policy's ball, and not by much (Appendix E).

Both facts need the policy's mean reward to be within a diameter of its gain. The paper's good
event promises that only for policies with a gap, so as printed they fail for the optimal one.
"""

from hypothesis import example, given
from hypothesis import strategies as st

from pzrl_ref.constants import L_J
from pzrl_ref.markov import gain
from pzrl_ref.model_free import diameter, index
from pzrl_ref.policies import ball
from pzrl_ref.presets import corrected_model_free, paper_model_free
from theory_checks.strategies import lipschitz_mdps
from theory_checks.strategies.tight import LAZY_COIN, LONG_WAY_BACK, NUDGED_COIN, STEEP_REWARD

ROUNDING = 1e-9
HISTORIES = [(2**doublings, 1 + doublings) for doublings in range(48)]
"""A policy's plays N and episodes K, as each of its episodes ends."""

lucks = st.floats(-1, 1)
"""By how many diameters the mean reward is above the gain."""


def constants(case):
    L = L_J(case.mdp.L_r, case.mdp.L_p, case.C, case.alpha)
    return corrected_model_free(C=case.C, alpha=case.alpha, L_J=L, horizon=2**48)


@given(lipschitz_mdps(), lucks)
@example(STEEP_REWARD, -1)  # needs the whole bonus
@example(NUDGED_COIN, -1)  # needs the 1 / (1 − α) of L_J
@example(LONG_WAY_BACK, -1)  # needs its m*
def test_mf_optimism_corrected_the_index_is_above_every_gain_in_the_ball(case, luck):
    mdp, k = case.mdp, constants(case)
    J = {phi: gain(mdp.chain(phi), mdp.rewards(phi)) for phi in case.policies}
    for N, K in HISTORIES:
        radius = diameter(N, K, k)
        for phi in case.policies:
            mean = J[phi] + luck * radius
            in_ball = [psi for psi in J if ball(mdp.action_distances[phi, psi].max(), radius)]
            assert max(J[psi] for psi in in_ball) <= index(N * mean, N, K, k) + ROUNDING


def test_mf_optimism_as_printed_fails_for_an_unlucky_optimal_policy():
    """The class has one policy. Its coin stays on the side that pays 0, as the event allows."""
    coin, (N, K) = LAZY_COIN, HISTORIES[20]
    k = paper_model_free(C=coin.C, alpha=coin.alpha, L_J=2, C_ub=0, d_z=0, horizon=2 * N)
    assert gain(coin.P, coin.r) > index(0 * N, N, K, k)


@given(lipschitz_mdps(), lucks)
@example(STEEP_REWARD, 1)  # attains the bound
def test_mf_index_bound_corrected_the_index_is_near_the_gain(case, luck):
    mdp, k, phi = case.mdp, constants(case), case.policies[0]
    J = gain(mdp.chain(phi), mdp.rewards(phi))
    for N, K in HISTORIES:
        mean = J + luck * diameter(N, K, k)
        bound = J + (2 + k.L_J) * diameter(N, K, k)
        assert index(N * mean, N, K, k) <= bound * (1 + ROUNDING)


def test_mf_index_bound_as_printed_fails_for_a_lucky_optimal_policy():
    """The same coin stays on the side that pays 1."""
    coin, (N, K) = LAZY_COIN, HISTORIES[20]
    k = paper_model_free(C=coin.C, alpha=coin.alpha, L_J=2, C_ub=0, d_z=0, horizon=2 * N)
    assert index(1 * N, N, K, k) > gain(coin.P, coin.r) + (2 + k.L_J) * diameter(N, K, k)


@given(lipschitz_mdps())
@example(STEEP_REWARD)
@example(LONG_WAY_BACK)
def test_lemma_E_2_a_ball_that_holds_the_optimum_has_a_good_centre(case):
    mdp, k = case.mdp, constants(case)
    J = {phi: gain(mdp.chain(phi), mdp.rewards(phi)) for phi in case.policies}
    best = max(J, key=J.get)
    for N, K in HISTORIES:
        radius = diameter(N, K, k)
        for phi in case.policies:
            if ball(mdp.action_distances[phi, best].max(), radius):
                assert J[best] - J[phi] <= k.L_J * radius + ROUNDING
