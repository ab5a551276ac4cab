import numpy as np
import pytest

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp.transmission import Transmission
from pzrl_ref.spaces import Box

MODEL = Transmission(beta=0.5, cost=3, p01=0.25, p11=0.875, deviation=2, error_bound=5)


@pytest.mark.parametrize(
    ("action", "uniform", "next_state"),
    [(1, 0.74, (3, 0.875)), (1, 0.75, (13, 0.25)), (0, 0, (13, 23 / 32)), (0, 0.9, (13, 23 / 32))],
)
def test_transition_leaves_the_error_unclipped(action, uniform, next_state):
    assert MODEL.transition((20.0, 0.75), action, uniform, 1.5) == next_state


def test_a_step_is_rewarded_where_it_starts_and_draws_the_uniform_first():
    rng, twin = np.random.default_rng(0), np.random.default_rng(0)
    assert MODEL.start(rng) == (0, 2 / 3)
    for action, reward in ((0, -9), (1, -12)):
        expected = MODEL.transition((-3.0, 0.5), action, twin.random(), twin.standard_normal())
        assert MODEL.step((-3.0, 0.5), action, rng) == (reward, expected)


def test_the_box_holds_the_reachable_beliefs():
    assert MODEL.box == Box((-5, 0.25), (5, 0.875))
    assert Transmission(p01=0.7).box == Box((-6, 0.5), (6, 0.7))
    assert Transmission(p01=0.5).box == Box((-6, 0), (6, 1))


def test_thresholds():
    absolute, signed = MODEL.policy_class(), MODEL.policy_class(signed=True)
    assert absolute.box == signed.box == Box((1, -1), (3, -0.01))
    states = [(e, 0.5) for e in (-3.01, -3, 0, 3, 3.01)]
    assert [absolute.policy((2, -0.5)).act(s) for s in states] == [1, 0, 0, 0, 1]
    assert [signed.policy((2, -0.5)).act(s) for s in states] == [0, 0, 0, 0, 1]
    assert absolute.policy((2, -0.5)).lipschitz == 0
    assert {MODEL.always_transmit().act((e, 0.0)) for e in (-1e9, 0, 1e9)} == {1}


@pytest.mark.parametrize(
    ("name", "value"),
    [("beta", 1), ("beta", -1), ("cost", 0), ("p01", 0), ("p11", 1), ("deviation", 0)],
)
def test_bad_parameters_are_refused(name, value):
    with pytest.raises(InvalidInputError, match=name):
        Transmission(**{name: value})


def test_an_empty_box_is_refused():
    with pytest.raises(InvalidInputError, match="error_bound"):
        Transmission(error_bound=0)


def test_a_fractional_action_is_refused():
    with pytest.raises(InvalidInputError, match="0 or 1"):
        MODEL.transition((0.0, 0.5), 0.5, 0.5, 0.0)


def test_the_folded_box_keeps_the_size_of_the_error_alone():
    box = Transmission().folded_box
    assert [box.to_unit(s) for s in ((1.5, 0.4), (-1.5, 0.5), (-9, 0.4))] == [(0.25,)] * 2 + [(1,)]
    assert box.from_unit((0.25,)) == pytest.approx((1.5, 4 / 9))
