"""Theorem 4.1: policies that act alike have nearly the same gain. Then the steps of its proof.

A `case` is a finite MDP, whose reward and kernel have the Lipschitz constants L_r and L_p, and a
class of policies whose chains are all within C α^t of their stationary laws after t steps.
"""

from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import example, given

from pzrl_ref.constants import L_J, L_J_weighted, m_star
from pzrl_ref.markov import gain, stationary, total_variation
from pzrl_ref.mdp.finite import kappa
from theory_checks.strategies import ergodic_chains, lipschitz_mdps
from theory_checks.strategies.tight import (
    DETOUR,
    LADDER,
    LAZY_COIN,
    ONE_WAY_IN,
    PAID_ACTION,
    TILTED_COIN,
)

ROUNDING = 1e-12


@given(lipschitz_mdps())
@example(PAID_ACTION)  # needs the term L_r
@example(TILTED_COIN)  # needs L_p / (1 − α)
@example(DETOUR)  # needs m*
def test_theorem_4_1_i_the_gain_is_lipschitz(case):
    mdp = case.mdp
    L = L_J(mdp.L_r, mdp.L_p, case.C, case.alpha)
    J = {phi: gain(mdp.chain(phi), mdp.rewards(phi)) for phi in case.policies}
    for phi, psi in combinations(case.policies, 2):
        assert abs(J[phi] - J[psi]) <= L * mdp.action_distances[phi, psi].max() + ROUNDING


@pytest.mark.parametrize("case", [PAID_ACTION, DETOUR], ids=["by rewards", "by transitions"])
def test_theorem_4_1_i_would_fail_with_half_the_constant(case):
    mdp, (phi, psi) = case.mdp, case.policies
    L = L_J(mdp.L_r, mdp.L_p, case.C, case.alpha)
    difference = gain(mdp.chain(psi), mdp.rewards(psi)) - gain(mdp.chain(phi), mdp.rewards(phi))
    assert difference > L / 2 * mdp.action_distances[phi, psi].max()


@given(lipschitz_mdps())
@example(TILTED_COIN)
@example(ONE_WAY_IN)  # needs κ
def test_theorem_4_1_ii_the_gain_is_lipschitz_in_the_mean_distance(case):
    """Every stationary law is at most κ times the measure ν that weighs the states."""
    mdp = case.mdp
    nu = np.full(mdp.n_states, 1 / mdp.n_states)
    L = L_J_weighted(mdp.L_r, mdp.L_p, case.C, case.alpha, kappa(map(mdp.chain, case.policies), nu))
    J = {phi: gain(mdp.chain(phi), mdp.rewards(phi)) for phi in case.policies}
    for phi, psi in combinations(case.policies, 2):
        assert abs(J[phi] - J[psi]) <= L * (nu @ mdp.action_distances[phi, psi]) + ROUNDING


@given(lipschitz_mdps())
@example(TILTED_COIN)
@example(DETOUR)
def test_proposition_B_3_the_stationary_law_is_lipschitz(case):
    mdp = case.mdp
    L = m_star(case.C, case.alpha) * mdp.L_p / (1 - case.alpha)
    mu = {phi: stationary(mdp.chain(phi)) for phi in case.policies}
    for phi, psi in permutations(case.policies, 2):
        distance = mu[phi] @ mdp.action_distances[phi, psi]
        assert total_variation(mu[phi], mu[psi]) <= L * distance + ROUNDING


@given(ergodic_chains())
@example(LAZY_COIN)  # attains the bound
@example(LADDER)  # needs every one of the m* steps
def test_lemma_B_1_i_a_chain_contracts_in_m_star_steps(chain):
    laws = np.linalg.matrix_power(chain.P, m_star(chain.C, chain.alpha))
    for first, second in combinations(laws, 2):
        assert total_variation(first, second) <= 2 * chain.alpha + ROUNDING
