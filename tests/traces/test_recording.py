"""`pzrl run --trace` and `pzrl verify`, on right runs and on runs with a planted fault."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from traces.editing import SAMPLES, check, encoded, load, sample, without_claims

from pzrl_ref import model_free, zooming
from pzrl_ref.errors import ConvergenceError
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.mdp.riverswim import RiverSwim
from pzrl_ref.model_based import (
    Knowledge,
    ModelBasedConstants,
    confidence,
    partition,
    pzrl_mb,
)
from pzrl_ref.policies import covering
from pzrl_ref.policies.metrics import ParameterMetric, PolicySpace
from pzrl_ref.simulation import simulate
from theory_checks.checker.substitution import substituted
from theory_checks.conformance.traces.recording import record_trace
from theory_checks.conformance.traces.verifier import verify
from theory_checks.formats.traces.writer import TraceWriter
from theory_checks.runs.spec import RunSpec

MACHINE = Path(__file__).parents[1] / "formats" / "samples" / "machine.json"
SCALES = {
    "pzrl-mf": (("factor", 0.1), ("L_J", 0.5)),
    "pzrl-mb": (("c_d", 0.005), ("L_r", 0.1), ("L_J", 0.3), ("c_diam", 4.0)),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.jsonl"


@pytest.mark.parametrize("algo", SCALES)
@pytest.mark.parametrize("env", ["riverswim", "transmission", "mixture"])
@pytest.mark.parametrize(
    "options",
    [
        {"metric": "sup", "constants": "paper"},
        {"metric": "weighted", "every_step": True},
        {"metric": "parameter"},
    ],
    ids=lambda options: options["metric"],
)
def test_our_own_runs_verify(path, env, algo, options):
    record_trace(RunSpec(env=env, algo=algo, horizon=80, seed=3, **options), path)
    result = verify(path)
    assert (result.first_error, result.steps) == (None, 80)


def test_the_exact_diameter_verifies(path):
    header = sample("mb-mixture")[0] | {"metric": {"name": "parameter"}, "every_step": False}
    header["constants"]["diameter_form"] = "exact"
    mdp, rng = MixtureMDP.example(), np.random.default_rng(0)
    space = PolicySpace(mdp.policy_class().grid(header["grid"]["points"]), ParameterMetric())
    known = Knowledge(mdp.box, mdp.reward, mdp.stationary_mass)
    with path.open("w") as file:
        writer = TraceWriter(file)
        writer.header(header)
        k = ModelBasedConstants(**header["constants"])
        simulate(mdp, pzrl_mb(space, known, k, rng, listener=writer.event), k.horizon, rng)
        writer.end()
    assert verify(path).valid


@pytest.mark.parametrize("metric", ["sup", "weighted"])
@pytest.mark.parametrize("coordinates", [{}, {"action_coordinates": [0, 0.2]}])
def test_a_finite_mdp_verifies_without_its_file(pzrl, path, metric, coordinates):
    model = path.with_name("machine.json")
    content = json.loads(MACHINE.read_bytes()) | {"R": [[10, 7], [6, 4], [1, -5]]} | coordinates
    model.write_text(json.dumps(content))
    options = ["--env", model, "--algo", "pzrl-mf", "--metric", metric, "--horizon", 300, "--json"]
    summary = pzrl("run", *options, "--trace", path).json
    assert summary == pzrl("run", *options).json
    model.unlink()
    assert pzrl("verify", path, "--json").json == {
        "schema": 1,
        "valid": True,
        "truncated": False,
        "first_error": None,
        "steps": 300,
        "episodes": summary["episodes"],
        "activations": len(summary["active_policies"]),
        "dynamics": {"status": "not checked", "too_rare": []},
    }
    header, *lines = load(path)
    units, seen = header["info"]["reward_units"], sum(line.get("reward", 0) for line in lines)
    assert 300 * units["offset"] + units["scale"] * seen == pytest.approx(summary["total_reward"])


def recorded(path, algo, replacements):
    with substituted(replacements):
        record_trace(RunSpec(env="riverswim", algo=algo, horizon=150, scales=SCALES[algo]), path)
    return load(path)


def last_uncovered(oracle):
    return max(oracle._order[oracle._times_covered == 0].tolist(), default=None)


@pytest.mark.parametrize("algo", SCALES)
@pytest.mark.parametrize(
    "variant",
    [
        {zooming.choose: lambda indices: len(indices) - 1 - int(indices[::-1].argmax())},
        {covering.GridOracle.uncovered: last_uncovered},
    ],
    ids=["ties", "scan"],
)
def test_a_port_that_only_chooses_differently_passes(path, algo, variant):
    spec = RunSpec(
        env="transmission", algo=algo, horizon=60, metric="parameter", scales=SCALES[algo]
    )
    record_trace(spec, path)
    ours = load(path)
    with substituted(variant):
        record_trace(spec, path)
    assert load(path) != ours
    assert verify(path).valid


def scaled(function, factor):
    return {function: lambda *arguments: factor * function(*arguments)}


AGENT_FAULTS = {
    "episode-length": {zooming.episode_length: lambda plays: 1},
    "choice": {zooming.choose: lambda indices: int(indices.argmin())},
    "activation": {covering.ball: lambda distances, radius: distances <= radius / 2},
    "covering": {covering.ball: lambda distances, radius: distances <= radius * 2},
}


@pytest.mark.parametrize("algo", SCALES)
@pytest.mark.parametrize("rule", AGENT_FAULTS)
def test_the_verifier_checks_the_agent_and_does_not_share_its_faults(path, algo, rule):
    lines = recorded(path, algo, AGENT_FAULTS[rule])
    with substituted(AGENT_FAULTS[rule]):
        assert check(lines).first_error.rule == rule


@pytest.mark.parametrize(
    ("algo", "fault"),
    [
        ("pzrl-mf", scaled(model_free.diameter, 2)),
        ("pzrl-mf", {model_free.index: lambda total, n, k, _: total / n if n else np.inf}),
        ("pzrl-mb", scaled(partition.n_max, 2)),
    ],
    ids=["diameter", "greedy", "n_max"],
)
def test_a_wrong_formula_shows_at_once_if_reported_and_later_if_not(path, algo, fault):
    lines = recorded(path, algo, fault)
    reported, silent = check(lines).first_error, check(without_claims(lines)).first_error
    assert reported.rule in ("diameter", "index")
    assert silent.rule in ("activation", "covering", "choice")
    assert reported.t <= silent.t


def test_a_fault_that_changes_no_decision_shows_in_the_reported_values(path):
    lines = recorded(path, "pzrl-mb", scaled(confidence.radius, 0.5))
    assert check(lines).first_error.rule in ("diameter", "index")


@pytest.mark.parametrize(
    ("env", "algo", "cause"),
    [
        ("riverswim", "ucrl2", "pzrl-mf or pzrl-mb"),
        ("riverswim", "policy-ucb", "pzrl-mf or pzrl-mb"),
        ("never_imported.py:problem", "pzrl-mf", "Python code"),
        (MACHINE, "pzrl-mb", "continuous"),
    ],
)
def test_what_cannot_be_traced_is_refused(pzrl, path, env, algo, cause):
    outcome = pzrl("run", "--env", env, "--algo", algo, "--trace", path)
    assert (outcome.status, cause in outcome.err) == (2, True)
    assert not list(path.parent.iterdir())


def test_the_mdp_file_is_never_overwritten(pzrl, path):
    model = shutil.copy(MACHINE, path.parent)
    path.symlink_to(model)
    for target in (model, path):
        outcome = pzrl("run", "--env", model, "--algo", "pzrl-mf", "--trace", target)
        assert (outcome.status, "overwrite" in outcome.err) == (2, True)
    assert Path(model).read_bytes() == MACHINE.read_bytes()


def test_a_failed_run_leaves_the_old_trace(path):
    def fail(*arguments):
        raise ConvergenceError

    path.write_text("old")
    with pytest.raises(ConvergenceError):
        recorded(path, "pzrl-mf", {RiverSwim.transition: fail})
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


def test_exit_statuses(pzrl, path):
    assert pzrl("verify", SAMPLES / "by-hand.jsonl").status == 0
    lines = sample("by-hand")
    path.write_bytes(encoded(lines[:-1]))
    outcome = pzrl("verify", path)
    assert (outcome.status, outcome.out[:9]) == (1, "Truncated")
    lines[5]["policy"] = 0
    path.write_bytes(encoded(lines))
    outcome = pzrl("verify", path, "--json")
    assert (outcome.status, outcome.json["valid"]) == (1, False)
    assert outcome.json["first_error"]["expected"] == "inf"
    for arguments in ([MACHINE], [path.parent], ["absent"], [path, "--tolerance", "nan"]):
        outcome = pzrl("verify", *arguments)
        assert (outcome.status, outcome.out, outcome.err[:6]) == (2, "", "error:")
