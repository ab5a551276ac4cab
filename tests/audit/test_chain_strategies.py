"""The strategies of chains and finite MDPs, and the exact arithmetic that certifies them."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import HealthCheck, find, given, settings

from pzrl_ref.errors import InvalidInputError
from theory_checks.paper.exact import chains as exact
from theory_checks.strategies import ErgodicChain, LipschitzMDP, tight
from theory_checks.strategies.chains import FAMILIES, ergodic_chains, lipschitz_mdps

FEW = settings(
    max_examples=12,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
LAZY = exact.chain([[0.75, 0.25], [0.25, 0.75]])


def assert_assumption_holds(chain):
    law = np.array(exact.stationary(exact.chain(chain.P)), dtype=float)
    for t in [*range(20), 100, 1000, 10_000]:
        distance = np.abs(np.linalg.matrix_power(chain.P, t) - law).sum(axis=1).max()
        assert distance <= chain.C * chain.alpha**t + 1e-9


@pytest.mark.parametrize("family", FAMILIES)
def test_drawn_chains_meet_their_constants(family):
    FEW(given(ergodic_chains(families=[family]))(assert_assumption_holds))()


@FEW
@given(lipschitz_mdps())
def test_every_policy_of_a_drawn_class_meets_the_constants(model):
    assert 0 <= model.mdp.R.min() <= model.mdp.R.max() <= 1
    assert len(set(model.policies)) == len(model.policies) >= 2
    for policy in model.policies:
        assert_assumption_holds(model.under(policy))


@pytest.mark.parametrize(
    "name",
    [name for name, it in vars(tight).items() if isinstance(it, ErgodicChain | LipschitzMDP)],
)
def test_each_designed_example_meets_its_constants_exactly(name):
    example = getattr(tight, name)
    for chain in map(example.under, example.policies) if hasattr(example, "mdp") else [example]:
        mixing = exact.ergodicity(exact.chain(chain.P), chain.alpha)
        assert all(line.holds for line in mixing.steps)
        assert mixing.C <= chain.C * (1 + 1e-12)


def test_an_unknown_family_is_refused():
    with pytest.raises(InvalidInputError, match="families"):
        find(ergodic_chains(families=["periodic"]), lambda chain: True, settings=FEW)


@pytest.mark.parametrize("x", [Fraction(1, 3), Fraction(7, 10), Fraction(1, 10**15), Fraction(0)])
def test_a_simple_fraction_is_recovered_from_its_float(x):
    assert exact.rational(np.float64(x)) == x


def test_law_gain_and_bias_of_a_chain_solved_by_hand():
    P, r = exact.chain([[0.5, 0.5], [1, 0]]), exact.column([0, 1])
    law = exact.stationary(P)
    assert list(law) == [Fraction(2, 3), Fraction(1, 3)]
    assert exact.gain(law, r) == Fraction(1, 3)
    assert list(exact.bias(P, law, r)) == [Fraction(-2, 9), Fraction(4, 9)]


def test_the_least_constant_is_found_and_a_smaller_one_fails():
    mixing = exact.ergodicity(LAZY, 0.5)
    assert mixing.C == 1
    assert all(line.holds for line in mixing.steps)
    assert not all(line.holds for line in exact.ergodicity(LAZY, 0.5, C=0.99).steps)


def test_the_constant_may_be_set_by_a_later_time():
    ladder = exact.chain([[1, 0, 0], [1, 0, 0], [0, 1, 0]])  # d = 2, 2, 0
    assert exact.ergodicity(ladder, 0.1).C == 20


@pytest.mark.parametrize(
    ("P", "alpha"), [(LAZY, 0.49), (sympy.eye(2), 0.9), (exact.chain([[0, 1], [1, 0]]), 0.9)]
)
def test_no_constants_are_given_where_there_are_none(P, alpha):
    assert exact.ergodicity(P, alpha) is None
