"""Vectors with which Coq encloses the limits of PZRL-MB's iterations. They are not trusted.

For any V, the limit lies between the least and the largest change that one step makes to V.
"""

import itertools
from functools import partial
from typing import cast

from pzrl_ref.model_based import Knowledge, ModelBasedConstants
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.model_based.confidence import ConfidenceSet
from pzrl_ref.model_based.iteration import iterates, optimistic_gain
from pzrl_ref.model_based.model import index_reward
from pzrl_ref.policies.classes import Policy
from pzrl_ref.spaces import Point, Vector
from theory_checks.formats.traces.lines import Episode, Line, Step
from theory_checks.proofs.runs.scenarios import Scenario

HINT_UNIT = 2**28
Hints = dict[int, tuple[list[float], list[float]]]
"""By step: for the diameter and for the index of the policy played, once it has made that step."""


def hints_for(scenario: Scenario, lines: list[Line]) -> Hints:
    k, mdp = scenario.k, scenario.world.mdp
    if not isinstance(k, ModelBasedConstants):
        return {}

    def earned(phi: Policy[Point, float], state: Point) -> float:
        return float(mdp.reward(state, phi.act(state)))

    known, policies = Knowledge(mdp.box, mdp.reward), scenario.world.space.policies
    episodes = {line.t: line.policy for line in lines if isinstance(line, Episode)}
    estimators = {i: ModelBasedEstimator(policies[i], known, k) for i in episodes.values()}
    hints: Hints = {}
    playing = episodes[0]
    for step in (line for line in lines if isinstance(line, Step)):
        playing = episodes.get(step.t, playing)
        state, next_state = cast(Point, step.state), cast(Point, step.next_state)
        estimators[playing].record(state, step.reward, next_state)
        if (ends := step.t + 1 in episodes) or scenario.every_step:
            phi, model = policies[playing], estimators[playing].model()
            reward = index_reward(model.grid, partial(earned, phi), phi.lipschitz, k)
            for_index = _settled(model.confidence, reward) if ends else []
            hints[step.t] = _settled(model.confidence, model.grid.diameters), for_index
    return hints


def _settled(confidence: ConfidenceSet, reward: Vector) -> list[float]:
    """A late iterate. If the first serves, Coq takes its own, and gets the limit exactly."""
    steps = optimistic_gain(confidence, reward, tolerance=1e-9).iterations
    if steps <= 2:
        return []
    values = next(itertools.islice(iterates(confidence, reward), steps, None))
    return [round(float(value) * HINT_UNIT) / HINT_UNIT for value in values - values.min()]
