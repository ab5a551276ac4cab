"""PZRL-MB's departures from the paper. A port of the paper's agent needs none of these."""

import itertools
from typing import Annotated, Any, Literal

from pydantic import Field

from theory_checks.conformance.arguments import Positive, PositiveCount
from theory_checks.conformance.operation import extending, require_length
from theory_checks.conformance.operations import estimation, optimism

MAX_EPISODES = 64


@extending(estimation.radius)
def radius_tuned(radius_scale: Positive, min_visits: PositiveCount, **args: object) -> object:
    """The confidence radius with a scale, and a least number of visits."""
    return estimation.radius.function(**args, radius_scale=radius_scale, min_visits=min_visits)


@extending(optimism.index_b)
def index_b_clipped(**args: object) -> object:
    """The model-based index with the optimistic reward clipped at 1."""
    return optimism.index_b.function(**args, clip_reward=True)


@extending(optimism.assess_b)
def assess_b_episodes(
    lengths: Annotated[list[PositiveCount], Field(max_length=MAX_EPISODES)],
    diameter_form: Literal["lower-bound", "undivided", "tuned"],
    clip_reward: bool,
    at_most_halve: bool,
    radius_scale: Positive,
    min_visits: PositiveCount,
    **args: Any,
) -> object:
    """A policy's diameter and index after each of its episodes, with every option of PZRL-MB."""
    states, next_states = args.pop("states"), args.pop("next_states")
    require_length(sum(lengths), "step of the episodes", states=states, next_states=next_states)
    estimator = optimism.linear_estimator(
        **args,
        diameter_form=diameter_form,
        clip_reward=clip_reward,
        at_most_halve=at_most_halve,
        radius_scale=radius_scale,
        min_visits=min_visits,
    )
    assessments = []
    for episodes, (start, end) in enumerate(
        itertools.pairwise([0, *itertools.accumulate(lengths, initial=0)])
    ):
        for t in range(start, end):
            estimator.record(tuple(states[t]), 0.0, tuple(next_states[t]))
        estimation.require_small([node.cell for node in estimator.partition.active()])
        assessments.append(estimator.assess(end, episodes))
    return {
        "diameters": [each.diameter for each in assessments],
        "indices": [each.index for each in assessments],
    }
