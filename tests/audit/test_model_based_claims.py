"""The certifiers of the claims on PZRL-MB, and faults that those claims must notice."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from pzrl_ref.constants import c_diam
from pzrl_ref.model_based import (
    Cell,
    ConfidenceSet,
    index,
    inner_max,
    n_max,
    optimistic_gain,
    radius,
)
from theory_checks.checker.search import first_violation
from theory_checks.checker.substitution import substituted
from theory_checks.paper.model_based import activation, diameter_bounds, spans, upper_bounds
from theory_checks.paper.model_based.convergence import largest_gain
from theory_checks.paper.model_based.diameter_instances import BandedState, rippled
from theory_checks.paper.model_based.searches import exact_state, with_L_r
from theory_checks.paper.model_based.spans_exact import index_exceeds, span_exceeds
from theory_checks.paper.registry import select
from theory_checks.strategies.model_based_runs import UNIFORM, memoryless
from theory_checks.strategies.partitions import ActivationRule, ReachablePartition
from theory_checks.strategies.snapshots import ConstructedState

SPLIT, NEGLECTED = spans.FIRST_UNEVEN_SPLIT, upper_bounds.NEGLECTED_HALF
SWAP = ConfidenceSet(np.array([[0.0, 1.0], [1.0, 0.0]]), np.array([0.5, 0.5]), np.arange(2))

FAULTS = {
    "radius halved": ("radius-bound.published.corrected", radius, lambda f, *a: f(*a) / 2),
    "radius quartered": ("D.2", radius, lambda f, *a: f(*a) / 4),
    "N_max grows as 2^level": ("H.1", n_max, lambda f, cell, *a: 2 ** (cell.level + 1)),
    "the ball's radius doubled": ("A.4", inner_max, lambda f, p, r, v: f(p, 2 * r, v)),
    "the ball's radius halved": ("A.5", inner_max, lambda f, p, r, v: f(p, r / 2, v)),
    "no optimism": ("A.9", inner_max, lambda f, p, r, v: p @ v),
    "L_J dropped": ("A.6", index, lambda f, model, r, diameter, *a: f(model, r, 0, *a)),
    "c_diam without C_V": (
        "A.11.published",
        c_diam,
        lambda f, a, L_phi: 1 + 2 * (1 + L_phi) * a.L_r,
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_breaks_the_claim(fault):
    claim_id, function, faulty = FAULTS[fault]
    [claim] = select([claim_id])
    with substituted({function: lambda *args: faulty(function, *args)}):
        assert first_violation(claim.searches[0], 1, 0, shrink=False)


@pytest.mark.parametrize("claim_id", ["radius-bound.published", "A.7", "A.8", "A.11.extended"])
def test_the_search_finds_a_certified_counterexample_without_being_shown_one(claim_id):
    [claim] = select([claim_id])
    search = replace(claim.searches[0], examples=())
    instance, _ = first_violation(search, 20, 0, shrink=False)
    assert search.certify(instance).valid


def test_the_counterexamples_have_the_sides_worked_out_by_hand():
    certificate = span_exceeds(exact_state(SPLIT))
    assert (certificate.left, certificate.right) == ("100", "92")  # 400/4, and 12 + 72 + 8
    assert index_exceeds(exact_state(NEGLECTED)).left == "500000"


def test_a_gentle_reward_is_no_counterexample():
    for state, certify in ((SPLIT, span_exceeds), (NEGLECTED, index_exceeds)):
        *hypotheses, conclusion = certify(exact_state(with_L_r(state, 1.0))).steps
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
    sides = spans.spans_within(SWAP, np.array([0.0, 1.0]), 1000)
    assert (sides.left, sides.informative) == (1, True)


def test_bands_give_the_limit_of_the_iteration_over_their_cells():
    mixture, rule = memoryless(UNIFORM, 1), ActivationRule(1.0, 10**9, 0.1)
    banded = BandedState(mixture, rule, (0, 0.25, 0.375, 1), (4, 3, 5), fill=1.0, lean=0.0)
    cells = [Cell(3, (2,)), *(Cell(4, (i,)) for i in range(4))]
    cells += [Cell(5, (i,)) for i in range(12, 32)]
    partition = ReachablePartition(rule, tuple(cells), tuple(rule.count(c, 1.0) for c in cells))
    [listed] = ConstructedState(mixture, partition, "fine cells", 0.0).snapshots()
    expected = optimistic_gain(listed.model.confidence, listed.model.grid.diameters).value
    assert optimistic_gain(banded.confidence, banded.diameters).value == pytest.approx(expected)
    assert banded.masses @ banded.diameters == pytest.approx(listed.diameter)


def test_the_bound_on_the_diameter_iteration_needs_C_p_in_C_eta():
    """m̄ = 4, so C_V = 18 + 144 + 8 and c_diam = 3 · 170 / 2 + 2."""
    state = diameter_bounds.ONE_COARSE_CELL
    certificate = diameter_bounds.certify_rippled(state)
    diameter = Fraction(1, 2**20) * (2 - Fraction(1, 2**10))
    assert certificate.valid
    assert (certificate.left, certificate.right) == ("1/1024", str(257 * diameter))
    sides = diameter_bounds.banded_excess(state, published=False)
    assert (sides.left, sides.right) == pytest.approx((float(1 / diameter / 1024), 257))
    assert diameter_bounds.banded_excess(state, published=True).holds


@pytest.mark.parametrize("state", [rippled(10, 20, 0.0), rippled(4, 8, 0.5)])
def test_a_flat_density_or_coarse_cells_are_no_counterexample(state):
    assert not diameter_bounds.certify_rippled(state).valid
