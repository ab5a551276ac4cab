"""The index and the diameter of PZRL-MB are optimistic, and not by much (Appendix A).

A `state` is what the agent knows of one policy, its `model` and constants `k`, beside the truth:
the policy's `reward`, `gain` and `diameter`. The estimates err on purpose, but the true kernel
stays in the confidence set: that is the paper's good event.
"""

from dataclasses import replace

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.optimize import linprog

from pzrl_ref.constants import C_ub, c_diam
from pzrl_ref.markov import gain
from pzrl_ref.model_based import index, optimistic_diameter, optimistic_gain
from pzrl_ref.policies import ball
from theory_checks.strategies import confidence_sets, embedded_states, two_level_states
from theory_checks.strategies.tight import (
    MISLED,
    NEGLECTED_HALF,
    ONE_COARSE_CELL,
    PEAKS,
    RARE_HALF,
    STICKY_HALVES,
    VALLEYS,
)

ROUNDING = 1e-9


@given(embedded_states(), st.booleans())
@example(STICKY_HALVES, False)  # needs the confidence set, and the term in L_J
@example(STICKY_HALVES, True)
def test_lemma_A_6_the_index_is_above_every_gain_in_the_ball(state, clip):
    """On a finite MDP, each of whose states is a cell of [0, 1]."""
    mdp, policies, k = state.finite.mdp, state.finite.policies, replace(state.k, clip_reward=clip)
    optimistic = index(state.model, state.reward, state.diameter, 0, k)
    for psi in policies:
        if ball(mdp.action_distances[policies[0], psi].max(), state.diameter):
            assert gain(mdp.chain(psi), mdp.rewards(psi)) <= optimistic + k.tolerance + ROUNDING


@given(two_level_states())
@example(VALLEYS)  # needs the bonus (1 + L_φ) L_r diam
def test_lemma_A_6_holds_when_the_reward_varies_within_a_cell(state):
    """The best policy of the ball raises every action by the diameter, and earns L_r times that."""
    optimistic = index(state.model, state.reward, state.diameter, state.L_phi, state.k)
    assert state.gain + state.L_r * state.diameter <= optimistic + state.k.tolerance


@given(two_level_states())
@example(PEAKS)  # needs the term 2 (1 + L_φ) L_r
@example(RARE_HALF)  # needs the factor C_V
def test_lemma_A_8_corrected_the_index_is_near_the_gain_if_rewards_are_clipped(state):
    k = replace(state.k, clip_reward=True)
    bound = state.gain + (C_ub(state.constants, state.L_phi) + k.L_J) * state.diameter
    assert index(state.model, state.reward, state.diameter, state.L_phi, k) <= bound + k.tolerance


def test_lemma_A_8_as_printed_fails_for_a_steep_reward():
    """A kernel of the set stays in a rarely visited half, and collects a bonus far above 1."""
    [state] = NEGLECTED_HALF.snapshots()
    bound = state.gain + (C_ub(state.constants, state.L_phi) + state.k.L_J) * state.diameter
    assert index(state.model, state.reward, state.diameter, state.L_phi, state.k) > bound


@given(two_level_states())
@example(MISLED)  # needs the confidence set
def test_corollary_A_9_the_diameter_iteration_is_optimistic(state):
    tolerance = state.k.tolerance
    assert state.diameter <= optimistic_diameter(state.model, tolerance) + tolerance


@given(two_level_states())
@example(ONE_COARSE_CELL)  # needs C_p
@example(RARE_HALF)  # needs the factor C_V
def test_corollary_A_11_extended_corrected_the_iteration_is_near_the_diameter(state):
    tolerance, bound = state.k.tolerance, c_diam(state.constants, state.L_phi) * state.diameter
    assert optimistic_diameter(state.model, tolerance) <= bound + tolerance


def test_corollary_A_11_extended_as_printed_fails_for_a_rippled_density():
    """The extended version leaves C_p out of its constants. The published one has it."""
    state = ONE_COARSE_CELL
    tolerance, without_C_p = state.k.tolerance, replace(state.constants, C_p=0)
    bound = c_diam(without_C_p, state.L_phi) * state.diameter
    assert optimistic_diameter(state.model, tolerance) > bound + tolerance


def largest_gain(p_hat, radii, reward):
    """A linear program in the long-run flow x(s, s′), and in u ≥ |x(s, s′) − x(s, ·) p̂(s, s′)|."""
    n = len(reward)
    out_of, into = np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))
    eye = np.eye(n * n)
    excess = eye - p_hat.reshape(-1, 1) * out_of.repeat(n, axis=0)
    in_the_set = np.block([[excess, -eye], [-excess, -eye], [-radii[:, None] * out_of, out_of]])
    balance = np.vstack([out_of - into, np.ones(n * n)])
    return -linprog(
        [*-reward @ out_of, *np.zeros(n * n)],
        A_ub=in_the_set,
        b_ub=np.zeros(len(in_the_set)),
        A_eq=np.hstack([balance, 0 * balance]),
        b_eq=[0] * n + [1],
    ).fun


@given(confidence_sets(), st.permutations([0, 0.1, 0.5, 1, 1]), st.sampled_from([1e-9, 1e-2]))
def test_lemma_A_4_the_iteration_finds_the_largest_gain_in_the_set(confidence, rewards, tolerance):
    reward = np.array(rewards[: len(confidence.row_of)])
    largest = largest_gain(confidence.p_hat, np.minimum(confidence.radii, 2), reward)
    limit = optimistic_gain(confidence, reward, tolerance)
    assert abs(limit.value - largest) - ROUNDING <= limit.error <= tolerance
