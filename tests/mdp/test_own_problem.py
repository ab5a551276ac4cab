import sys
from pathlib import Path

import pytest

from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp.gains import gain
from pzrl_ref.mdp.mixture_constants import assumptions
from pzrl_ref.mdp.riverswim import RiverSwim

PENDULUM = Path(__file__).parents[2] / "examples" / "pendulum.py"
PROBLEM = """
from dataclasses import replace
from pzrl_ref.policies.classes import Policy
from pzrl_ref.policies.metrics import ParameterMetric
from theory_checks.runs.problem import Problem
from own_neighbour import Steady

print("loading")
ready = Problem(
    name="steady",
    environment=Steady(),
    policies=[Policy((0.0,), lambda s: 0.25)],
    metrics={"parameter": ParameterMetric()},
)
def make(): return ready
def fails(): return 1 / 0
def quits(): raise SystemExit(0)
def forgets(): pass
no_environment = replace(ready, environment=object())
no_policies = replace(ready, policies=[])
no_metrics = replace(ready, metrics=ParameterMetric())
wrong_grid = replace(ready, grid=(2,))
bare_functions = replace(ready, policies=[lambda s: 0.25])
bare_box = replace(ready, knowledge=((0,), (1,)))
bare_bounds = replace(ready, bounds=(0, 1))
bare_gain = replace(ready, gain=0.25)
bare_theory = replace(ready, theory={"C": 1})
def text_optimum(): return replace(ready, optimal_gain="high")
def misspelt(): return replace(ready, optimal=1)
number = replace(ready, optimal_gain=1)
function = replace(ready, optimal_gain=lambda: 1.0)
from pzrl_ref.model_based import Knowledge
from pzrl_ref.spaces import Box
varying = replace(
    ready,
    policies=[Policy((0.0,), lambda s: s[0])],
    knowledge=Knowledge(Box((0.0,), (1.0,)), lambda s, a: a),
)
from pzrl_ref.mdp.finite import RewardScale
from theory_checks.runs.problem import Bounds
def earning(reward, **bounds):
    return replace(
        varying,
        policies=[Policy((0.0,), lambda s: reward)],
        bounds=Bounds(lambda u: reward * (1 + u) / 2, **bounds),
    )
large, negative, nearly_one = earning(100), earning(-0.1), earning(1 + 1e-7)
reported_large = replace(earning(1), units=RewardScale(5, 100))
pair, as_scale = earning(100, rewards=(-10, 100)), earning(100, rewards=RewardScale(-10, 110))
too_narrow, unbounded = earning(100, rewards=[0, 20]), earning(1, rewards=(0, float("inf")))
"""
NEIGHBOUR = """
class Steady:
    def start(self, rng): return (0.0,)
    def step(self, state, action, rng): return action, (0.0,)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "own_model.py").write_text(PROBLEM)
    (tmp_path / "own_neighbour.py").write_text(NEIGHBOUR)
    (tmp_path / "unfinished.py").write_text("def make(:")
    monkeypatch.chdir(tmp_path)
    path = list(sys.path)
    yield tmp_path
    assert sys.path == path
    for name in ("own_model", "own_neighbour"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize("reference", ["own_model.py:make", "own_model.py:ready", "own_model:make"])
def test_a_reference_runs_and_its_prints_stay_out_of_the_json(pzrl, reference):
    outcome = pzrl("run", "--env", reference, "--algo", "pzrl-mf", "--horizon", 8, "--json")
    assert (outcome.json["total_reward"], outcome.json["regret"]) == (2, None)
    assert "loading" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("own_model.py", "own_model.py:make_problem"),
        ("absent.py:make", "no file 'absent.py'"),
        ("absent.module:make", "No module named 'absent'"),
        ("own_model.py:absent", "defines no 'absent'"),
        ("own_model.py:fails", "line 16 of own_model.py: ZeroDivisionError"),
        ("own_model.py:quits", "SystemExit"),
        ("own_model.py:forgets", "gave NoneType"),
        ("unfinished.py:make", "SyntaxError"),
        ("own_model.py:no_environment", "start and step"),
        ("own_model.py:no_policies", "list of policies"),
        ("own_model.py:no_metrics", "metrics by name"),
        ("own_model.py:wrong_grid", "grid shape"),
        ("own_model.py:bare_functions", "each a Policy"),
        ("own_model.py:bare_box", "Knowledge(Box(low, high), reward)"),
        ("own_model.py:bare_bounds", "Bounds(action_at)"),
        ("own_model.py:bare_gain", "as its gain"),
        ("own_model.py:bare_theory", "as its theory"),
        ("own_model.py:text_optimum", "optimal_gain must be a finite number, not 'high'"),
        ("own_model.py:misspelt", "unexpected keyword argument 'optimal'"),
        ("own_model.py:make --params 1", "--params"),
        ("own_model.py:make --layout sas", "--layout"),
    ],
)
def test_a_bad_reference_gets_one_message(pzrl, arguments, cause):
    outcome = pzrl("run", "--algo", "pzrl-mf", "--env", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in " ".join(outcome.err.split())


@pytest.mark.parametrize("name", ["number", "function"])
def test_the_optimal_gain_may_be_a_plain_number(pzrl, name):
    arguments = ("--env", f"own_model.py:{name}", "--algo", "pzrl-mf", "--horizon", 8, "--json")
    assert pzrl("run", *arguments).json["regret"] == 8 * (1 - 0.25)


@pytest.mark.parametrize(("name", "noted"), [("varying", True), ("ready", False)])
def test_a_missing_lipschitz_constant_is_noted(pzrl, name, noted):
    outcome = pzrl("run", "--env", f"own_model.py:{name}", "--algo", "pzrl-mf", "--horizon", 8)
    assert (outcome.status, "L_φ = 0" in outcome.err) == (0, noted)


@pytest.mark.parametrize(
    ("name", "algo", "note"),
    [
        ("large", "pzrl-mf", "from 100 to 100, but its constants are meant for [0, 1]"),
        ("negative", "pzrl-mb", "from -0.1 to -0.1"),
        ("pair", "policy-ucb", "meant for [0, 1]"),
        ("too_narrow", "ucrl2", "meant for [0, 20]"),
        ("pair", "ucrl2", None),
        ("nearly_one", "pzrl-mf", None),
        ("reported_large", "pzrl-mf", None),
    ],
)
def test_rewards_outside_the_assumed_range_are_noted(pzrl, name, algo, note):
    outcome = pzrl("run", "--env", f"own_model.py:{name}", "--algo", algo, "--horizon", 8)
    assert outcome.status == 0
    assert note in outcome.err if note else "met rewards" not in outcome.err


def test_a_sweep_notes_them_once_also_when_it_is_opened_again(pzrl):
    options = ("--algos", "pzrl-mf", "--candidates", 2, "--seeds", 2, "--horizon", 8, "--jobs", 1)
    for _ in range(2):
        outcome = pzrl("tune", "own_model.py:large", *options, "--out", "out")
        assert outcome.err.count("pzrl-mf met rewards from 100") == 1


@pytest.mark.parametrize("algo", ["ucrl2", "zorl"])
def test_the_range_of_rewards_may_be_a_pair(pzrl, algo):
    def run(name):
        return pzrl("run", "--env", f"own_model.py:{name}", "--algo", algo, "--horizon", 50)

    assert run("pair").out.replace("pair", "as_scale") == run("as_scale").out != ""
    assert "finite range (least, most), not (0, inf)" in run("unbounded").err


def test_the_solvers_say_what_they_cannot_solve():
    for solve in (lambda: gain(object(), None), lambda: assumptions(RiverSwim())):
        with pytest.raises(InvalidInputError, match=r"not for (object|RiverSwim).*audit --mdp"):
            solve()


@pytest.mark.parametrize("algo", ["pzrl-mf", "pzrl-mb"])
def test_the_pendulum_runs_from_the_command_line(pzrl, algo):
    reference = f"{PENDULUM}:make_problem"
    outcome = pzrl("run", "--env", reference, "--algo", algo, "--horizon", 50, "--json")
    assert 0 < outcome.json["total_reward"] < 50
