"""However long it runs, no start is worth much more than another (Appendices A and B).

The span of a function is its largest value less its least. A `chain` is within C α^t of its
stationary law after t steps. A `state` is what PZRL-MB knows of one policy, on the good event.
"""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest
from hypothesis import example, given

from pzrl_ref.constants import C_V, m_star
from pzrl_ref.markov import bias, evaluation_iterates, gain, span
from pzrl_ref.model_based import iterates, optimistic_reward
from theory_checks.strategies import ergodic_chains, two_level_states
from theory_checks.strategies.tight import (
    FIRST_UNEVEN_SPLIT,
    LADDER,
    LAZY_COIN,
    RARE_HALF,
    RIPPLED_CUBE,
    RIPPLED_SQUARE,
    SLOW_COIN,
)

ROUNDING = 1e-9


@given(ergodic_chains())
@example(LAZY_COIN)  # attains the bound
def test_lemma_B_4_corrected_bounds_the_span_of_the_bias(chain):
    bound = chain.C * span(chain.r) / (1 - chain.alpha)
    assert span(bias(chain.P, chain.r)) <= bound + ROUNDING


def test_lemma_B_4_as_printed_is_too_small_by_half():
    chain = LAZY_COIN
    bound = chain.C * span(chain.r) / (2 * (1 - chain.alpha))
    assert span(bias(chain.P, chain.r)) == pytest.approx(2 * bound)


@given(ergodic_chains())
def test_the_bias_solves_poissons_equation(chain):
    J, h = gain(chain.P, chain.r), bias(chain.P, chain.r)
    assert J + h == pytest.approx(chain.r + chain.P @ h, abs=ROUNDING)


@given(ergodic_chains())
@example(SLOW_COIN)  # needs 1 / (1 − α)
@example(LADDER)  # needs m*
def test_lemma_B_6_bounds_the_span_of_every_evaluation_iterate(chain):
    m, alpha = m_star(chain.C, chain.alpha), chain.alpha
    for V in evaluation_iterates(chain.P, chain.r, steps=100):
        assert span(V) <= span(chain.r) * (m + 1) * (2 - alpha) / (1 - alpha)


def largest_span(state, reward):
    """Of all the iterates, of which billions may be needed to come near it.

    A two-level state has two kinds of cell, so its spans obey d_(i+1) = d_1 + λ d_i.
    """
    _, d_1, d_2 = map(span, islice(iterates(state.model.confidence, reward), 3))
    return d_1 / (2 - d_2 / d_1) if d_2 > d_1 else d_1


@given(two_level_states(trapping=True))
@example(RARE_HALF)  # needs 1 / κ′
@example(RIPPLED_CUBE)  # needs the exponent d_S
def test_lemma_A_7_corrected_bounds_every_index_iterate_if_rewards_are_clipped(state):
    r_tilde = optimistic_reward(state.model.grid, state.reward, state.L_phi, state.k.L_r)
    assert largest_span(state, np.minimum(r_tilde, 1)) <= C_V(state.constants, state.L_phi)


def test_lemma_A_7_as_printed_fails_at_the_first_iterate_for_a_steep_reward():
    [state] = FIRST_UNEVEN_SPLIT.snapshots()
    r_tilde = optimistic_reward(state.model.grid, state.reward, state.L_phi, state.k.L_r)
    _, V_1 = islice(iterates(state.model.confidence, r_tilde), 2)
    assert span(V_1) > C_V(state.constants, state.L_phi)


@given(two_level_states(trapping=True))
@example(RARE_HALF)
@example(RIPPLED_SQUARE)
def test_corollary_A_10_extended_corrected_bounds_every_diameter_iterate(state):
    assert largest_span(state, state.model.grid.diameters) <= C_V(state.constants, state.L_phi)


def test_corollary_A_10_extended_as_printed_fails_for_a_rippled_density():
    """The extended version leaves C_p out of its constants. The published one has it."""
    state = RIPPLED_SQUARE
    without_C_p = replace(state.constants, C_p=0)
    assert largest_span(state, state.model.grid.diameters) > C_V(without_C_p, state.L_phi)
