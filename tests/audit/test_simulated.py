"""`pzrl audit --mdp FILE.py:NAME`. The thermostat's constants are derived in its docstring."""

import runpy
from dataclasses import replace
from pathlib import Path

import pytest

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.policies import Policy, WeightedMetric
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
    assert 2 < demanded["L_r"]["estimate"] < 2.1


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
    assert 40 < audit.gains[0].correlation_time < 500
    fast = replace(problem, theory=replace(problem.theory(), C=0.1, alpha=0.5))
    assert verdicts(audit_by_simulation(fast, 1, 0))["C"] == "contradicted"


@pytest.mark.parametrize(
    ("options", "cause"), [(["4.1"], "drop the ids"), (["--html", EXAMPLE], "would overwrite")]
)
def test_bad_options_are_refused(pzrl, options, cause):
    outcome = pzrl("audit", "--mdp", f"{EXAMPLE}:problem", *options)
    assert (outcome.status, cause in outcome.err) == (2, True)
