"""Theorem 4.1 and Appendices B, C and I: their certificates, and faults that they must catch."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from sympy import Rational

from pzrl_ref import constants, markov
from pzrl_ref.mdp import mixture_constants
from pzrl_ref.policies import size
from pzrl_ref.policies.metrics import WeightedMetric
from theory_checks.checker.search import first_violation
from theory_checks.paper.ergodic import contraction, relative_values
from theory_checks.paper.ergodic.one_state_exact import one_state_fails
from theory_checks.paper.registry import select
from theory_checks.paper.tools import policy_space
from theory_checks.paper.tools.elementary_exact import beyond_the_root
from theory_checks.paper.tools.policy_space_instances import ScaledSpace, ring
from theory_checks.paper.tools.tail_bounds_instances import NoisySum
from theory_checks.strategies.chains import ErgodicChain
from theory_checks.strategies.tight import LAZY_COIN
from theory_checks.testing import substituted

PENTAGON = ring([0, 1, 2, 3, 4], 5)
bias, between = markov.bias, WeightedMetric.between


def search_of(claim_id, position=0):
    [claim] = select([claim_id])
    return claim.searches[position]


def halved(function):
    return {function: lambda *arguments: function(*arguments) / 2}


@pytest.mark.parametrize(
    ("claim_id", "position", "fault"),
    [
        ("4.1.i", 0, {constants.L_J: lambda L_r, L_p, C, alpha: L_r / 2}),
        ("4.1.i", 1, {mixture_constants.L_r: lambda mdp: 0.0}),
        ("4.1.ii", 1, halved(constants.L_J_weighted)),
        ("B.1.ii", 0, halved(markov.dobrushin)),
        ("B.2", 0, {constants.m_star: lambda C, alpha: 0.9}),
        ("B.3", 0, {WeightedMetric.between: lambda *arguments: between(*arguments) / 10}),
        ("B.4.corrected", 0, {bias: lambda P, r: 1.1 * bias(P, r)}),
        ("B.6", 0, {markov.evaluation_iterates: lambda P, r, steps: np.outer(range(steps), r)}),
        ("I.2.i", 0, {markov.total_variation: lambda p, q: 2 * np.abs(p - q).sum()}),
        ("I.7", 0, {markov.total_variation: lambda p, q: ((p - q) ** 2).sum()}),
        ("packing-covering.i", 0, halved(size.covering_number)),
        ("packing-covering.ii.corrected", 0, {size.packing_number: lambda d, eps: 2}),
    ],
)
def test_a_planted_fault_is_caught(claim_id, position, fault):
    with substituted(fault):
        assert first_violation(search_of(claim_id, position), 1, 0, shrink=False)


@pytest.mark.parametrize("claim_id", ["B.4", "bias-formula", "packing-covering.ii"])
def test_the_search_finds_each_erratum_without_its_example(claim_id):
    search = replace(search_of(claim_id), examples=())
    instance, _ = first_violation(search, 80, 0, shrink=False)
    assert search.certify(instance).valid


@pytest.mark.parametrize(
    ("claim_id", "sides"),
    [("B.4", ("2", "1")), ("bias-formula", ("1/2", "-1/2")), ("packing-covering.ii", ("3", "2"))],
)
def test_the_counterexample_has_the_sides_found_by_hand(claim_id, sides):
    search = search_of(claim_id)
    certificate = search.certify(search.examples[0])
    assert certificate.valid
    assert (certificate.left, certificate.right) == sides


@pytest.mark.parametrize(
    ("certify", "instance"),
    [
        (relative_values.certify_bias_span, replace(LAZY_COIN, C=2.0)),  # the bound is met
        (relative_values.certify_bias_span, replace(LAZY_COIN, C=0.5)),  # C is too small
        (relative_values.certify_bias_span, replace(LAZY_COIN, alpha=0.25)),  # and here α
        (relative_values.certify_bias_span, replace(LAZY_COIN, r=np.array([0.0, 2.0]))),
        (
            relative_values.certify_bias_span,
            replace(LAZY_COIN, r=np.array([0.0, 0.5]), unplayed=(1.0,)),
        ),
        (relative_values.certify_series, replace(LAZY_COIN, r=np.ones(2))),
        (relative_values.certify_series, replace(LAZY_COIN, P=np.eye(2))),
        (policy_space.certify_covering, ScaledSpace(PENTAGON, 1.0)),  # ties favour the packing
        (policy_space.certify_covering, ScaledSpace(PENTAGON, 2.0)),
        (policy_space.certify_covering, ScaledSpace(PENTAGON**2, 1.5)),  # no metric
    ],
)
def test_what_is_no_counterexample_gets_no_certificate(certify, instance):
    certificate = certify(instance)
    assert certificate is None or not certificate.valid


def test_the_corrected_span_bound_is_attained():
    assert relative_values.corrected_bias_span(LAZY_COIN).ratio == pytest.approx(1)


def test_the_distances_of_a_slow_chain_sum_to_the_geometric_series():
    slow = ErgodicChain(np.array([[0.999, 0.001], [0.001, 0.999]]), np.zeros(2), 1.0, 0.998)
    sides = contraction.summed_distances(contraction.TwoStarts(slow, *np.eye(2)))
    assert sides.left == pytest.approx(2 / 0.002, abs=sides.error)


@pytest.mark.parametrize(
    ("statement", "sides"), [("4.1", ("1", "-1")), ("B.3", ("0", "-4")), ("B.6", ("0", "-3"))]
)
def test_with_one_state_the_printed_m_star_needs_C_of_1(statement, sides):
    # m* = ⌈log₂(1/8)⌉ + 1 = −2.
    certificate = one_state_fails(statement, Rational(1, 8))
    assert (certificate.valid, certificate.left, certificate.right) == (True, *sides)
    assert not one_state_fails(statement, Rational(1)).valid


def test_the_proof_of_the_root_fails_below_the_least_threshold():
    assert beyond_the_root(2).valid
    assert not beyond_the_root(1).valid


def test_merged_paths_give_the_probability_of_listing_every_path():
    case = NoisySum((2, 1), ((1, 0), (1, 2)), (0, 1, 1), horizon=9, ridge=10.0, delta=0.9)
    expected = 0.0
    for path in product((2, -1), repeat=case.horizon):
        S, V, failed = np.zeros(2), 10 * np.eye(2), False
        for t, noise in enumerate(path):
            X = np.array(case.regressors[case.rule[(t + path[:t].count(2)) % 3]])
            S, V = S + noise * X, V + np.outer(X, X)
            failed |= S @ np.linalg.inv(V) @ S > 4.5 * math.log(np.linalg.det(V) ** 0.5 / 9)
        expected += failed * (1 / 3) ** path.count(2) * (2 / 3) ** path.count(-1)
    assert expected > 0
    assert search_of("I.3").measure(case).left == pytest.approx(expected)
