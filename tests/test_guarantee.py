"""A run is certified only if a theorem covers it, and then it names the theorem and the class."""

from dataclasses import asdict, replace
from pathlib import Path

import pytest

from pzrl_ref.mdp.finite import RewardScale
from pzrl_ref.policies.metrics import ParameterMetric
from theory_checks.runs import finite, settings
from theory_checks.runs.guarantee import basis
from theory_checks.runs.problem import Bounds
from theory_checks.runs.problems import load_problem
from theory_checks.runs.run import Run
from theory_checks.runs.spec import RunSpec

MACHINE = str(Path(__file__).parents[1] / "examples" / "machine.json")
CERTIFIED, NOT = "derived from certified constants; ", "declared, not certified: "


def basis_of(env, algo, constants, **options):
    run = Run(RunSpec(env=env, algo=algo, constants=constants, **options))
    return basis(run.problem, run.spec, run.learner.constants)


@pytest.mark.parametrize(
    ("env", "algo", "constants", "metric", "theorem", "against"),
    [
        ("mixture", "pzrl-mf", "paper", None, "Theorem 4.2", "441 policies, a grid"),
        ("mixture", "pzrl-mf", "corrected", "sup", "corrected-mf", "441 policies, a grid"),
        ("mixture", "pzrl-mb", "corrected", None, "corrected-mb", "441 policies, a grid"),
        (MACHINE, "pzrl-mf", "paper", "weighted", "Theorem 4.2", "all the MDP's"),
        (MACHINE, "pzrl-mf", "corrected", "sup", "corrected-mf", "all the MDP's"),
    ],
)
def test_a_certified_run_names_its_theorem_and_class(
    env, algo, constants, metric, theorem, against
):
    text = basis_of(env, algo, constants, metric=metric)
    assert text.startswith(CERTIFIED + theorem)
    assert against in text


def test_a_sample_of_the_policies_is_called_one(monkeypatch):
    monkeypatch.setattr(finite, "MAX_CLASS", 2)
    assert "2 policies, which are only a sample" in basis_of(MACHINE, "pzrl-mf", "paper")


@pytest.mark.parametrize(
    ("env", "algo", "constants", "options", "reason"),
    [
        ("riverswim", "pzrl-mf", "paper", {}, "not known to hold"),
        ("transmission", "pzrl-mb", "corrected", {}, "not known to hold"),
        ("mixture", "pzrl-mf", "paper", {"metric": "weighted"}, "61 atoms"),
        ("mixture", "pzrl-mb", "corrected", {"metric": "weighted"}, "61 atoms"),
        ("mixture", "pzrl-mb", "paper", {}, "divided by c_diam"),
        ("mixture", "pzrl-mb", "corrected", {"horizon": 11}, "T ≥ 12"),
        (MACHINE, "policy-ucb", "corrected", {}, "Policy UCB"),
    ],
)
def test_a_run_that_no_theorem_covers_says_why(env, algo, constants, options, reason):
    text = basis_of(env, algo, constants, **options)
    assert text.startswith(NOT)
    assert reason in text


def own_basis(theory=None, given=None, **changes):
    """Of the mixture, as if it were a user's problem."""
    mixture = load_problem("mixture")
    problem = replace(mixture, theory=replace(mixture.theory(), **theory or {}), **changes)
    spec = RunSpec(env="own.py:problem", algo="pzrl-mb", constants="corrected")
    return basis(problem, spec, asdict(settings.model_based(problem, spec)) | (given or {}))


def test_a_users_problem_is_held_to_each_hypothesis_that_can_be_checked():
    assert own_basis().startswith(CERTIFIED)
    assert "own Theory" in own_basis()
    flat = [replace(policy, lipschitz=0) for policy in load_problem("mixture").policies]
    for text, reason in (
        (own_basis({"C": 0.5}), "C ≥ 1"),
        (own_basis({"kappa_prime": 1e-12}), "floats"),
        (own_basis(given={"C_p": 0.9}), "binning"),
        (own_basis(bounds=Bounds(float, RewardScale(0, 2))), "rewards in [0, 1]"),
        (own_basis(metrics={"sup": ParameterMetric()}), "not that of Theorem 4.1"),
        (own_basis(policies=flat), "L_φ"),
    ):
        assert text.startswith(NOT)
        assert reason in text


def test_the_command_prints_the_basis(pzrl):
    options = ("--env", "mixture", "--algo", "pzrl-mf", "--constants", "paper", "--horizon", 20)
    assert "not certified" in pzrl("run", *options, "--metric", "weighted").out
    assert pzrl("run", *options, "--json").json["constants"]["basis"].startswith(CERTIFIED)
