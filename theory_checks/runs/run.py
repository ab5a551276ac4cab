"""Sets a run up and plays it."""

import numpy as np

from pzrl_ref.events import Listener
from pzrl_ref.mdp.finite import RewardScale
from pzrl_ref.spaces import Vector
from theory_checks.runs.algorithms import WITH_A_CLASS, algorithm
from theory_checks.runs.problem import Progress
from theory_checks.runs.problems import BUILT_IN, load_problem
from theory_checks.runs.spec import RunSpec

_ROUNDING = 1e-6
"""Of a reward that was mapped to [0, 1] in 32-bit floats."""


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

    def play(self, progress: Progress = None) -> Vector:
        """The rewards of the T steps, as they are reported. `earned` keeps them."""
        agent, horizon = self.learner.agent, self.spec.horizon
        self.earned = self.problem.play(agent, horizon, self._environment_rng, progress)
        return self.earned

    def note_on_rewards(self) -> str | None:
        """If a user's problem gave rewards outside the range that the agent takes for granted."""
        problem, spec = self.problem, self.spec
        if spec.env in BUILT_IN:
            return None
        told = None if spec.algo in WITH_A_CLASS else problem.bounds
        assumed = told.reward_scale() if told else RewardScale()
        seen = sorted(map(problem.units.to_unit, (self.earned.min(), self.earned.max())))
        if all(-_ROUNDING <= assumed.to_unit(x) <= 1 + _ROUNDING for x in seen):
            return None
        advice = "give their range in `bounds`" if told else "rescale them, and give `units`"
        return (
            f"{spec.algo} met rewards from {seen[0]:.4g} to {seen[1]:.4g}, but its constants are "
            f"meant for [{assumed.offset:g}, {assumed.to_original(1):g}]; {advice}"
        )
