import math

import numpy as np
import pytest

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.events import Activated
from pzrl_ref.model_based import (
    Cell,
    Knowledge,
    ModelBasedConstants,
    Partition,
    approximate_diameter,
    estimate_model,
    exact_diameter,
    index,
    optimistic_diameter,
    optimistic_reward,
    pzrl_mb,
)
from pzrl_ref.policies.classes import Policy
from pzrl_ref.policies.metrics import PolicySpace, SupMetric
from pzrl_ref.simulation import simulate
from pzrl_ref.spaces import Box


def constants(**changes):
    """log(T/δ) = 1."""
    values = {"c_d": 0.25, "L_r": 0.25, "L_p": 0, "C_p": 0, "L_J": 0.5, "c_diam": 1}
    rest = {"diameter_form": "tuned", "horizon": 1, "delta": 1 / math.e, "tolerance": 1e-10}
    return ModelBasedConstants(**values | rest | changes)


@pytest.mark.parametrize(
    "name",
    ["c_d", "L_r", "L_p", "C_p", "L_J", "c_diam", "diameter_form", "horizon", "delta", "tolerance"],
)
def test_invalid_constants_are_refused_by_name(name):
    with pytest.raises(InvalidInputError, match=f"^{name} must .* not -1"):
        constants(**{name: -1})


def test_a_model_with_its_diameter_and_index_by_hand():
    # N_max is 2, 16 and 128 at levels 0, 1 and 2. Every step goes to 0.1. The right half gets 13
    # visits and the left half 16, each with the root's two, so only the left half splits.
    k = constants(L_p=1 / 48, c_diam=4)
    partition = Partition(1, k.c_d, k.horizon, k.delta)
    for state in [0.9] * 13 + [0.1] * 14:
        partition.record((state,), (0.1,))
    model = estimate_model(partition, 1, k)
    assert model.grid.cells == (Cell(1, (1,)), Cell(2, (0,)), Cell(2, (1,)))
    assert model.confidence.p_hat.tolist() == [[0.5, 0.5, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0]]
    right, left = 3 / 52 ** (1 / 3) + 1 / 16, 3 / 4 + 1 / 32
    assert model.confidence.radii == pytest.approx([right, left, left])

    # The best kernel sends half of each radius to the right half, which is a two-state chain.
    on_the_right = (left / 2) / (left / 2 + 1 - right / 2)
    assert optimistic_diameter(model, 1e-10) == pytest.approx((1 + on_the_right) / 4)
    assert approximate_diameter(model, k) == pytest.approx((1 + on_the_right) / 16)
    assert exact_diameter(model.grid.cells, lambda cell: 0.5 if cell.level == 1 else 0.25) == 3 / 8

    r_tilde = optimistic_reward(model.grid, lambda s: s[0], 3, 0.25)
    assert r_tilde.tolist() == [1 / 8 + 1 / 4, 3 / 8 + 1 / 4, 5 / 8 + 1 / 2, 7 / 8 + 1 / 2]
    expected = on_the_right + (1 + on_the_right) / 4 + 0.5 * 3
    assert index(model, lambda s: float(s[0] > 0.5), 3, 3, k) == pytest.approx(expected)


class Parked:
    """The state stays at 1/2 of [0, 4]. The observed reward is 0, unlike the known one."""

    def start(self, rng):
        return (0.5,)

    def step(self, state, action, rng):
        return 0.0, state


KNOWN = Knowledge(Box((0.0,), (4.0,)), lambda s, a: s[0] / 4 * a)


def run(k):
    """The actions 1/2 and 1 with L_φ = 1, scanned in that order."""
    policies = [Policy((a,), lambda s, a=a: a + 0 * s[0], 1) for a in (0.5, 1.0)]
    events = []
    space = PolicySpace(policies, SupMetric([(0.0,)]))
    agent = pzrl_mb(space, KNOWN, k, np.random.default_rng(0), listener=events.append)
    simulate(Parked(), agent, 9, np.random.default_rng(0))
    return agent.episodes, [e for e in events if isinstance(e, Activated)]


def test_a_short_run_worked_out_by_hand():
    # The root splits at N = 2, and L_r (1 + L_φ) = L_J = 1/2. A played policy's diameter is its
    # cells' over 1.25. With one cell the index is a/2 + 1/2 + diam/2. With two, the rewards are
    # a/4 + 1/4 and 3a/4 + 1/4, the estimate stays left, and half the radius goes right.
    def two_cells(a, visits):
        leave, stay = 1.5 * (0.25 / visits) ** (1 / 3), 0.75
        return a / 4 + 1 / 4 + a / 2 * leave / (leave + 1 - stay) + 0.4 / 2

    episodes, activated = run(constants(c_diam=1.25))
    assert activated == [Activated(0, 0), Activated(2, 1)]
    assert [(e.t, e.policy, e.length) for e in episodes] == [
        (0, 0, 1),
        (1, 0, 1),
        (2, 1, 1),
        (3, 1, 1),
        (4, 1, 2),
        (6, 1, 4),
    ]
    assert [e.diameter for e in episodes] == pytest.approx([1, 0.8, 1, 0.8, 0.4, 0.4])
    indices = [1.25, 1.15, 1.5, 1.4, two_cells(1, 2), two_cells(1, 4)]
    assert [e.index for e in episodes] == pytest.approx(indices)
    assert two_cells(0.5, 2) < two_cells(1, 4)


def test_the_exact_diameter_is_refused_without_the_stationary_law():
    with pytest.raises(InvalidInputError, match="stationary_mass"):
        run(constants(diameter_form="exact"))
