"""Sets a run up and plays it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pzrl_ref.events import Listener
from pzrl_ref.mdp.finite import RewardScale
from pzrl_ref.mdp.gains import Estimate
from pzrl_ref.policies.classes import Policy
from pzrl_ref.simulation import Agent, simulate
from pzrl_ref.spaces import Vector
from theory_checks.runs.algorithms import algorithm
from theory_checks.runs.finite import FiniteProblem
from theory_checks.runs.problems import load_problem
from theory_checks.runs.spec import RunSpec


class Run:
    """A problem and an agent, ready to play once.

    The environment has its own stream of random numbers, so that algorithms given the same seed
    meet the same draws.
    """

    def __init__(self, spec: RunSpec, listener: Listener | None = None) -> None:
        build = algorithm(spec.algo)
        self.spec = spec
        self.problem = load_problem(spec.env, spec.params, spec.layout, spec.encoding, spec.format)
        self._environment_rng, agent_rng = np.random.default_rng(spec.seed).spawn(2)
        self.learner = build(self.problem, spec, agent_rng, listener)
        self.earned: Vector = np.empty(0)

    def play(self, progress: Callable[[int], None] | None = None) -> Vector:
        """The rewards of the T steps, as the agent saw them. `earned` has them as reported."""
        problem, agent, units = self.problem, self.learner.agent, self.problem.units
        steps = self.spec.horizon, self._environment_rng, progress
        if isinstance(problem, FiniteProblem):
            self.earned = simulate(problem.model, _SeeingUnitRewards(agent, units), *steps)
            return (self.earned - units.offset) / units.scale
        rewards = simulate(problem.environment, agent, *steps)
        self.earned = rewards if units == RewardScale() else units.offset + units.scale * rewards
        return rewards

    def optimal_gain(self) -> Estimate | None:
        """In the units of `earned`. Raises `OutOfReachError` if a model's cannot be certified."""
        problem, units = self.problem, self.problem.units
        if isinstance(problem, FiniteProblem):
            return problem.model_optimum()
        best = problem.optimal_gain() if problem.optimal_gain else None
        return best and Estimate(units.to_original(best.value), units.scale * best.error)

    def gain(self, policy: Policy[Any, Any]) -> float | None:
        """A policy's gain, in the same way."""
        problem = self.problem
        if isinstance(problem, FiniteProblem):
            return problem.model_gain(policy)
        return problem.units.to_original(problem.gain(policy)) if problem.gain else None


@dataclass(frozen=True)
class _SeeingUnitRewards:
    agent: Agent[int, int]
    units: RewardScale

    def act(self, state: int) -> int:
        return self.agent.act(state)

    def observe(self, reward: float, next_state: int) -> None:
        self.agent.observe(self.units.to_unit(reward), next_state)
