"""From the value of `--algo` to an agent."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import TypeAlias

import numpy as np
from numpy.random import Generator

from pzrl_ref.baselines import policy_ucb
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.events import Listener
from pzrl_ref.model_based import pzrl_mb
from pzrl_ref.model_free import pzrl_mf
from theory_checks.runs import baselines, settings
from theory_checks.runs.learner import Learner
from theory_checks.runs.problems import AnyProblem
from theory_checks.runs.spec import Preset, RunSpec

Algorithm: TypeAlias = Callable[[AnyProblem, RunSpec, Generator, Listener | None], Learner]


def _pzrl_mf(
    problem: AnyProblem, spec: RunSpec, rng: Generator, listener: Listener | None
) -> Learner:
    k = settings.model_free(problem, spec)
    space = problem.space(spec.metric)
    agent = pzrl_mf(space, k, rng, every_step=spec.every_step, listener=listener)
    return Learner(agent, asdict(k), lambda: len(agent.episodes))


def _pzrl_mb(
    problem: AnyProblem, spec: RunSpec, rng: Generator, listener: Listener | None
) -> Learner:
    known, k = settings.knowledge(problem, spec), settings.model_based(problem, spec)
    space = problem.space(spec.metric)
    agent = pzrl_mb(space, known, k, rng, every_step=spec.every_step, listener=listener)
    return Learner(agent, asdict(k), lambda: len(agent.episodes), known.box)


def _policy_ucb(
    problem: AnyProblem, spec: RunSpec, rng: Generator, listener: Listener | None
) -> Learner:
    if spec.every_step:
        raise InvalidInputError("policy-ucb fixes its active set at the start; drop --every-step")
    k = settings.policy_ucb(problem, spec)
    among = settings.coarse_grid(problem, spec)
    agent = policy_ucb(problem.space(spec.metric), k, rng, listener=listener, among=among)
    return Learner(agent, asdict(k), lambda: len(agent.episodes))


ALGORITHMS: dict[str, Algorithm] = {
    "pzrl-mf": _pzrl_mf,
    "pzrl-mb": _pzrl_mb,
    "policy-ucb": _policy_ucb,
    "ucrl2": baselines.ucrl2,
    "tsde": baselines.tsde,
    "zorl": baselines.zorl,
}
WITH_A_CLASS = ("pzrl-mf", "pzrl-mb", "policy-ucb")
"""The others plan over states and actions, and ignore the problem's policies."""


def algorithm(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise InvalidInputError(f"there is no algorithm {name!r}; use {', '.join(ALGORITHMS)}")
    return ALGORITHMS[name]


def entrants(problem: AnyProblem, constants: Preset, asked: Sequence[str]) -> list[str]:
    """The algorithms asked for, or else all that can run. One that cannot says why."""
    able, refusals = [], []
    for name in dict.fromkeys(asked or ALGORITHMS):
        spec = RunSpec(env=problem.name, algo=name, constants=constants)
        try:
            algorithm(name)(problem, spec, np.random.default_rng(0), None)
            able.append(name)
        except InvalidInputError as error:
            refusals.append(error)
    if refusals and (asked or not able):
        raise refusals[0]
    return able
