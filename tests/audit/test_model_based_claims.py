"""The certifiers of the claims on PZRL-MB, and faults that those claims must notice."""

import itertools
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy

from pzrl_ref.model_based import (
    Cell,
    ConfidenceSet,
    Discretization,
    Model,
    exact_diameter,
    index,
    inner_max,
    radius,
)
from pzrl_ref.model_based.cells import cells_of_level
from theory_checks.checker.search import first_violation
from theory_checks.checker.substitution import substituted
from theory_checks.paper.model_based import (
    activation,
    concentration,
    diameter_bounds,
    spans,
)
from theory_checks.paper.model_based.binning_exact import Corrugation, binning_exceeds_radius
from theory_checks.paper.model_based.convergence import largest_gain
from theory_checks.paper.model_based.missing_C_p_exact import (
    diameter_limit_exceeds,
    diameter_span_exceeds,
)
from theory_checks.paper.model_based.searches import exact_state
from theory_checks.paper.model_based.thin_cells import span_with_a_strip
from theory_checks.paper.model_based.thin_cells_exact import strip_traps
from theory_checks.paper.model_based.unclipped_bonus_exact import index_exceeds, span_exceeds
from theory_checks.paper.model_based.versions import exact_ripples
from theory_checks.paper.registry import select
from theory_checks.strategies import tight
from theory_checks.strategies.model_event import fine_masses
from theory_checks.strategies.partitions import ActivationRule
from theory_checks.strategies.snapshots import derived_constants
from theory_checks.strategies.two_levels import TwoLevelState
from theory_checks.testing import check

SPLIT, NEGLECTED = tight.FIRST_UNEVEN_SPLIT, tight.NEGLECTED_HALF
SWAP = ConfidenceSet(np.array([[0.0, 1.0], [1.0, 0.0]]), np.array([0.5, 0.5]), np.arange(2))

FAULTS = {
    "radius halved": ("radius-bound.published.corrected", radius, lambda f, *a: f(*a) / 2),
    "radius quartered": ("D.2.corrected", radius, lambda f, *a: f(*a) / 4),
    "no optimism": ("A.9", inner_max, lambda f, p, r, v: p @ v),
    "L_J dropped": ("A.6", index, lambda f, model, r, diameter, *a: f(model, r, 0, *a)),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_breaks_the_claim(fault):
    claim_id, function, faulty = FAULTS[fault]
    [claim] = select([claim_id])
    with substituted({function: lambda *args: faulty(function, *args)}):
        assert first_violation(claim.searches[0], 1, 0, shrink=False)


@pytest.mark.parametrize(
    ("claim_id", "function"), [("A.6", exact_diameter), ("A.9", radius), ("A.10.published", radius)]
)
def test_a_tighter_formula_breaks_no_lemma_whose_hypothesis_is_stated_in_it(claim_id, function):
    [finding] = check(claim_id, using={function: lambda *args: 0.99 * function(*args)})
    assert finding.informative >= 20


def test_the_search_finds_a_certified_counterexample_without_being_shown_one():
    [claim] = select(["radius-bound.published"])
    search = replace(claim.searches[0], examples=())
    instance, _ = first_violation(search, 120, 0, shrink=False)
    assert search.certify(instance).valid


def test_the_counterexamples_have_the_sides_worked_out_by_hand():
    certificate = span_exceeds(exact_state(SPLIT))
    assert (certificate.left, certificate.right) == ("100", "92")  # 400/4, and 12 + 72 + 8
    assert certificate.instance["r(s, a)"] == "a^400"
    assert index_exceeds(exact_state(NEGLECTED)).left == "500000"


def test_a_gentle_reward_is_no_counterexample():
    for state, certify in ((SPLIT, span_exceeds), (NEGLECTED, index_exceeds)):
        *hypotheses, conclusion = certify(replace(exact_state(state), L_r=1)).steps
        assert all(step.holds for step in hypotheses)
        assert not conclusion.holds


@pytest.mark.parametrize(
    ("state", "rule"),
    [
        (SPLIT, ActivationRule(0.02, 10**4, 0.1)),  # G^(Model) is not known to be likely
        (SPLIT, ActivationRule(1.0, 100, 0.1)),  # no half can split
        (NEGLECTED, ActivationRule(1.0, 10**3, 0.1)),  # the cells are out of reach
        (NEGLECTED, ActivationRule(1.0, 10**6, 0.1)),  # finer cells must appear
    ],
)
def test_a_state_is_not_certified_without_a_run_on_the_good_event(state, rule):
    moved = replace(state, partition=replace(state.partition, rule=rule))
    *hypotheses, conclusion = span_exceeds(exact_state(moved)).steps
    assert conclusion.holds
    assert sum(not step.holds for step in hypotheses) == 1


def test_the_certifiers_of_the_activation_rule_refuse_what_is_no_counterexample():
    assert not activation.certify_radius(activation.NEW_CELL, published=True).valid
    not_yet_active = replace(activation.NEW_CELL, count=1)
    assert not activation.certify_radius(not_yet_active, published=True).valid


def test_the_linear_program_on_a_periodic_estimate():
    """State 1 is always entered from 0 and kept with probability 1/4, so its share is 4/7."""
    assert largest_gain(SWAP, np.array([0.0, 1.0])) == pytest.approx(4 / 7)


def test_the_largest_span_is_that_of_the_first_iterate_on_a_periodic_estimate():
    """The spans are 1, 1/4, 13/16, ..., alternating around 4/7."""
    assert spans.largest_span(SWAP, np.array([0.0, 1.0])) == 1


def test_the_largest_span_is_that_of_a_distant_limit():
    """The best state is kept for ever, and is entered with probability η/2 a step."""
    apart = ConfidenceSet(np.eye(3), np.array([2e-9, 1.0, 0.5]), np.arange(3))
    assert spans.largest_span(apart, np.array([0.0, 1.0, 0.5])) == pytest.approx(1e9)


@pytest.mark.parametrize("d_S", [1, 2])
@pytest.mark.parametrize("peaked", [False, True])
def test_two_parts_give_what_all_their_cells_give(d_S, peaked):
    state = TwoLevelState(d_S, 2, 3, floor=0.5, L_phi=2, peaked=peaked, lure="fine")
    fine = cells_of_level(3, d_S)
    inside = np.array([max(cell.index) < 2 for cell in fine])
    grid = Discretization((Cell(2, (0,) * d_S), *(c for c in fine if max(c.index) >= 2)))
    parts, part_of_row = state.model.confidence, [1] + [0] * (len(grid.cells) - 1)
    p_hat = (parts.p_hat / np.bincount(inside))[:, inside.astype(int)][part_of_row]
    listed = Model(grid, ConfidenceSet(p_hat, parts.radii[part_of_row], grid.row_of))
    k = replace(state.k, tolerance=1e-10)
    values = [index(model, state.reward, 0, 2, k) for model in (state.model, listed)]
    assert values[0] == pytest.approx(values[1])
    largest = [spans.largest_span(m.confidence, m.grid.diameters) for m in (state.model, listed)]
    assert largest[0] == pytest.approx(largest[1])
    points = itertools.product((np.arange(100) + 0.5) / 800, repeat=d_S)
    assert np.mean([state.reward(s) for s in points]) == pytest.approx(state.gain, rel=1e-3)


@pytest.mark.parametrize(
    "name", ["RARE_HALF", "RIPPLED_LINE", "RIPPLED_CUBE", "STEEP_POLICY", "STEEP_POLICY_IN_A_CUBE"]
)
def test_a_trap_is_on_the_event_although_no_fine_cell_has_led_into_it(name):
    [state] = getattr(tight, name).snapshots()
    assert state.model.confidence.p_hat[0, 1] == 0
    assert state.model.confidence.radii[1] >= 2


def test_the_bound_on_the_diameter_iteration_needs_C_p_in_C_eta():
    """m̄ = 4, so C_V = 18 + 144 + 8 and c_diam = 3 · 170 / 2 + 2."""
    state = tight.ONE_COARSE_CELL
    certificate = diameter_limit_exceeds(exact_ripples(state))
    bound = 257 * Fraction(1, 2**20) * (2 - Fraction(1, 2**10))
    assert certificate.valid
    assert (certificate.left, certificate.right) == ("1/1024", str(bound))
    sides = diameter_bounds.within_c_diam(state, published=False)
    assert sides.left == pytest.approx(1 / 1024, abs=sides.error)
    assert sides.right == pytest.approx(float(bound))
    assert diameter_bounds.within_c_diam(state, published=True).holds


def test_the_bound_on_the_diameter_iterates_needs_C_p_in_C_eta():
    """m̄ = 6, so C_V = 33 + 3456 + 8. The coarse cell is entered with probability η/2 a step."""
    certificate = diameter_span_exceeds(exact_ripples(tight.RIPPLED_SQUARE))
    assert certificate.valid
    assert certificate.right == "3497"
    assert float(sympy.S(certificate.left)) == pytest.approx(2**14 / (1 + math.pi), rel=1e-3)
    sides = spans.diameter_span(tight.RIPPLED_SQUARE, published=False)
    assert (sides.left, sides.right) == pytest.approx((2**15 / math.pi, 3497), rel=1e-3)
    assert spans.diameter_span(tight.RIPPLED_SQUARE).holds


@pytest.mark.parametrize("certify", [diameter_limit_exceeds, diameter_span_exceeds])
@pytest.mark.parametrize(
    "change",
    [
        {"ripple": 0.0},  # the radii are small
        {"coarse": 4},  # the coarse cell has too much mass to be avoided
        {"fine": 43},  # T is too short
        {"fine": 41},  # and here too long
    ],
)
def test_a_changed_ripple_is_no_counterexample(certify, change):
    state = exact_ripples(tight.RIPPLED_SQUARE)
    assert certify(state).valid
    assert not certify(replace(state, **change)).valid


def test_the_measured_biases_are_those_worked_out_by_hand():
    """Each row is a line, and the two components are 1/2 apart in L1."""
    flat = replace(concentration.STEEP_ROWS, L_phi=0)
    finest = len(flat.lineage()) - 1
    binning = [2.0**-level / 4 * (level < finest) for level in range(1, finest + 1)]
    assert concentration.largest_biases(flat) == pytest.approx(binning)
    # Up to level 6, all visits may have action 1 while the true row has action 0.
    assert min(concentration.largest_biases(concentration.STEEP_ROWS)[3:6]) == pytest.approx(
        0.5, rel=0.01
    )


def test_the_controls_of_the_radius_are_false_whatever_the_estimate():
    """No row is within η of two rows 2η apart, and no flat row within η of a steep density."""
    steep, peak = concentration.STEEP_ROWS, concentration.SHARP_PEAK
    cell, k = steep.lineage()[6], derived_constants(steep.mixture.constants, 64, steep.rule)
    count = steep.rule.counts(cell).start
    assert 2 * radius(cell, count, 0, k) < 1 / 2 < 2 * radius(cell, count, 64, k)
    halves = fine_masses(peak.mixture.mdp, 7)[0].reshape(-1, 2)
    assert np.ptp(halves, axis=1).sum() > radius(cell, count, 0, replace(k, L_p=0, C_p=0))


def test_the_thin_strip_has_the_sides_worked_out_by_hand():
    """C_η = 9/2 and m̄ = 6, so C_V = 33 + 3888 + 8. The strip is entered with chance C_η h / 2."""
    certificate, sides = strip_traps(15), span_with_a_strip(15)
    assert certificate.valid
    assert (certificate.left, certificate.right) == (str(Fraction(4 * (2**14 - 1), 9)), "3929")
    assert (sides.left, sides.right) == pytest.approx((4 * (2**14 - 1) / 9, 3929), rel=1e-3)
    assert not strip_traps(13).valid  # the bounds hold
    assert not strip_traps(16).valid  # T is too short


def test_the_error_of_binning_passes_the_radius_from_25_dimensions_on():
    """E|X| is 3.87 for 24 signs, 4.03 for 25 and 4.48 for 32."""
    found = [binning_exceeds_radius(Corrugation(d, 1024, 14)).valid for d in (2, 12, 24, 25)]
    assert found == [False, False, False, True]
    assert binning_exceeds_radius(Corrugation(32, 32, 10)).valid
    assert not binning_exceeds_radius(Corrugation(32, 32, 9)).valid  # the density reaches 0
    assert not binning_exceeds_radius(Corrugation(32, 24, 10)).valid  # the noise's term covers it
    sides = concentration.binning_error(Corrugation(32, 32, 10))
    signs = np.random.default_rng(0).choice([-1, 1], (20_000, 32)).sum(axis=1)
    assert (sides.left, sides.right) == pytest.approx((abs(signs).mean() / 128, 35 / 1024), 0.02)
