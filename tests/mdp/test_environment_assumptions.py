from typing import get_args

import numpy as np
import pytest

from pzrl_ref.mdp.riverswim import RiverSwim
from pzrl_ref.mdp.transmission import Transmission
from theory_checks.paper.assumptions_met import Assumption, environment_assumptions


@pytest.fixture(scope="module")
def rows():
    return {(row.environment, row.assumption): row for row in environment_assumptions()}


@pytest.mark.parametrize(
    ("environment", "broken"),
    [
        ("riverswim", {"2.1 (ii)", "4.3"}),
        ("transmission", set(get_args(Assumption)) - {"2.2"}),
        ("mixture", set()),
    ],
)
def test_every_assumption_is_settled(rows, environment, broken):
    for assumption in get_args(Assumption):
        assert rows[environment, assumption].status == ("broken" if assumption in broken else "met")


def test_the_stated_numbers_are_those_of_the_library(rows):
    river, link = RiverSwim(), Transmission()
    assert "L_r = 2," in rows["riverswim", "2.1 (i)"].argument
    assert (1 - river.reward((6 - 6e-7,), 1)) / 1e-7 == pytest.approx(2, rel=1e-5)
    assert "√153" in rows["riverswim", "Lipschitz policies"].argument
    steepest = max(policy.lipschitz for policy in river.policy_class(3).grid([3, 3, 3]))
    assert steepest == pytest.approx(153**0.5)
    assert "10^-296" in rows["riverswim", "2.2"].argument  # 0.8 Φ(−26√2) is 2.3e-296
    assert "|e| > 260" in rows["transmission", "2.2"].argument
    laziest = link.policy_class().policy((3, -0.01))
    assert [laziest.act((e, 0.4)) for e in (259.9, 260.1)] == [0, 1]
    assert "(9/20, 1/2)" in rows["transmission", "4.4"].argument
    assert link.transition((0, 0.5), 0, 0, 0) == (0, 0.45)


def test_a_signed_threshold_never_recovers_from_far_below(rows):
    assert rows["transmission, signed thresholds", "2.2"].status == "broken"
    link, rng = Transmission(), np.random.default_rng(0)
    keenest, state = link.policy_class(signed=True).policy((1, -1)), (-200 / 0.9**50, 0.5)
    for _ in range(50):
        _, state = link.step(state, keenest.act(state), rng)
    assert state[0] < -100


def test_a_witness_that_fails_settles_nothing():
    rows = environment_assumptions(transmission=Transmission(beta=-0.5, p01=0.5))
    open_questions = [row.assumption for row in rows if row.status == "not settled"]
    assert open_questions == ["2.1 (ii)", "4.4", "2.2"]
