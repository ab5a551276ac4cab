"""`pzrl audit --mdp FILE.py:NAME`. The thermostat's constants are derived in its docstring."""

import math
import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.model_based import Knowledge
from pzrl_ref.policies import Policy, WeightedMetric
from pzrl_ref.spaces import Box
from theory_checks.own_model import simulated
from theory_checks.own_model.reward_slope import steepest
from theory_checks.own_model.simulated import audit_by_simulation
from theory_checks.runs.problem import Theory

EXAMPLE = Path(__file__).parents[2] / "examples" / "thermostat.py"
THERMOSTAT = runpy.run_path(str(EXAMPLE))["problem"]


def verdicts(audit):
    return {row.name: row.verdict for row in audit.constants}


def test_true_constants_stand_and_the_estimates_hold_the_true_gains(pzrl, tmp_path):
    page = tmp_path / "page.html"
    outcome = pzrl("audit", "--mdp", f"{EXAMPLE}:problem", "--json", "--html", page)
    assert (outcome.status, outcome.json["disagrees"]) == (0, False)
    assert "estimates from simulation" in outcome.json["conclusion"]
    assert "estimates from simulation" in page.read_text(encoding="utf-8")
    for row in outcome.json["gains"]:
        a, gain = float(row["policy"][5:-1]), row["gain"]
        true = (1 + a) / 12 + 0.75 * (1 - 2 * (a - 0.3) ** 2)
        assert abs(gain["estimate"] - true) <= gain["high"] - gain["low"] < 0.01
    demanded = {row["name"]: row["demanded"] for row in outcome.json["constants"]}
    assert 1.9 < demanded["L_J"]["estimate"] < 2.1 - 1 / 12  # the slope at a = 1
    [kappa] = [row for row in outcome.json["constants"] if row["name"] == "kappa"]
    assert kappa["witness"] == "It needs a weighted metric in `metrics`."
    assert 2.09 < demanded["L_r"]["estimate"] < 2.1


def test_each_wrong_constant_gets_a_witness():
    states = [(s / 8,) for s in range(9)]
    wrong = Theory(L_r=1, L_p=0.2, C=1, alpha=0.01, kappa=0.5, d_z=0, C_p=1, kappa_prime=0.6)
    metrics = {**THERMOSTAT.metrics, "weighted": WeightedMetric(states, [1 / 9] * 9)}
    problem = replace(THERMOSTAT, theory=wrong, optimal_gain=0.8, metrics=metrics)
    audit = audit_by_simulation(problem, 1, 0)
    assert {row.name for row in audit.constants if row.verdict != "contradicted"} == {"sp(r)"}
    assert (len(audit.constants), audit.disagrees) == (9, True)


class Sticky:
    """Stays with chance 0.99, so its correlation time is 199. Steps only from where it is."""

    def start(self, rng):
        self.state = 0
        return 0

    def step(self, state, action, rng):
        if state != self.state:
            raise InvalidInputError("not the present state")
        self.state = state if rng.random() < 0.99 else int(rng.random() < 0.5)
        return 3 * state, self.state


def test_slow_mixing_shows_without_a_box_or_a_free_choice_of_state():
    problem = replace(
        THERMOSTAT,
        environment=Sticky(),
        policies=[Policy((0.0,), lambda s: 0.0)],
        knowledge=None,
        optimal_gain=None,
        theory=Theory(L_r=1, L_p=1, C=1, alpha=0.9, kappa=1, d_z=0),
    )
    audit = audit_by_simulation(problem, 1, 0)
    found = verdicts(audit)
    assert (found["sp(r)"], found["L_J"], found["L_p"]) == ("contradicted", *["not tried"] * 2)
    reasons = {row.name: row.witness for row in audit.constants}
    assert reasons["kappa"].endswith("box in `knowledge` and a weighted metric in `metrics`.")
    assert reasons["kappa_prime"] == "It needs a state box in `knowledge`."
    assert 40 < audit.gains[0].correlation_time < 500
    fast = replace(problem, theory=replace(problem.theory(), C=0.1, alpha=0.5))
    assert verdicts(audit_by_simulation(fast, 1, 0))["C"] == "contradicted"


def saddle(s, a):
    """Its slope in s is −s − a/2, and in a (1 − s)/2."""
    return a / 2 + (1 - s[0] ** 2) / 2 - a * s[0] / 2


class Middling:
    """Keeps to the middle of the box, and steps only from where it is, or from anywhere."""

    def __init__(self, is_free):
        self.is_free = is_free

    def start(self, rng):
        self.state = (0.5,)
        return self.state

    def step(self, state, action, rng):
        if state != self.state and not self.is_free:
            raise InvalidInputError("not the present state")
        self.state = (0.4 + 0.1 * rng.random(),)
        return saddle(state, action), self.state


@pytest.mark.parametrize(
    ("is_free", "changes", "L_r", "verdict"),
    [
        (True, {}, 1, "contradicted"),
        (False, {}, 1.49, "contradicted"),
        (True, {"bounds": None}, 1.5, "consistent"),
        (True, {"policies": THERMOSTAT.policies[:3]}, 1.49, "contradicted"),
    ],
)
def test_a_known_reward_is_searched_where_no_run_goes(monkeypatch, is_free, changes, L_r, verdict):
    monkeypatch.setattr(simulated, "_STEPS", 4)
    monkeypatch.setattr(simulated._Study, "_long_run", lambda *_: ({}, []))
    problem = replace(
        THERMOSTAT,
        environment=Middling(is_free),
        knowledge=Knowledge(Box.unit(1), saddle),
        theory=replace(THERMOSTAT.theory(), L_r=L_r),
        **changes,
    )
    [row] = [row for row in audit_by_simulation(problem, 1, 0).constants if row.name == "L_r"]
    assert (row.verdict, row.demanded.estimate) == (verdict, pytest.approx(1.5, abs=0.01))


@pytest.mark.parametrize(
    ("box", "reward", "least", "most"),
    [
        (Box.unit(4), lambda s, a: s[0] ** 2 - s[1] ** 2 + (1 - s[2]) ** 2 + a * s[3], 6.9, 7),
        (Box((0.0,), (10.0,)), lambda s, a: np.float32(s[0]) / np.float32(3), 3.3, 10 / 3),
        (Box.unit(1), lambda s, a: s[0] * math.tanh(20 * (a - 0.3)), 19.5, 20),
        (Box.unit(2), lambda s, a: s[1] > 0.7, 500, math.inf),
        (Box.unit(1), lambda s, a: s[0] * math.log(s[0]), 5, math.inf),
    ],
    ids=["at a corner", "in 32 bits", "in the action", "a jump", "undefined at 0"],
)
def test_the_search_nears_the_slope_and_never_passes_it(box, reward, least, most):
    def distance(one, other):
        states = np.subtract(box.to_unit(one[0]), box.to_unit(other[0]))
        return float(np.abs(states).max() + abs(one[1] - other[1]))

    actions = np.linspace(0, 1, 1025).tolist()
    found = steepest(Knowledge(box, reward), actions, distance, np.random.default_rng(0))
    assert least < max(slope.low for slope, _, _ in found) <= most


@pytest.mark.parametrize(
    ("options", "cause"), [(["4.1"], "drop the ids"), (["--html", EXAMPLE], "would overwrite")]
)
def test_bad_options_are_refused(pzrl, options, cause):
    outcome = pzrl("audit", "--mdp", f"{EXAMPLE}:problem", *options)
    assert (outcome.status, cause in outcome.err) == (2, True)
