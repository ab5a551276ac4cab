"""The inputs of Algorithm 1 that a header describes, and how exactly a port must compute."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from pzrl_ref.errors import InvalidInputError, LimitError
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.mdp.riverswim import RiverSwim
from pzrl_ref.mdp.transmission import Transmission
from pzrl_ref.model_based import ModelBasedConstants
from pzrl_ref.model_free import ModelFreeConstants
from pzrl_ref.policies.metrics import (
    MAX_PROFILE_ENTRIES,
    Metric,
    ParameterMetric,
    PolicySpace,
    SupMetric,
    WeightedMetric,
)
from theory_checks.conformance.precision import FORMULA, rounded
from theory_checks.conformance.traces.accounts import Account, ModelBasedAccount, ModelFreeAccount
from theory_checks.conformance.traces.doubts import RoundedModelBasedAccount
from theory_checks.conformance.traces.dynamics import DynamicsTest
from theory_checks.conformance.traces.laws import MixtureLaw, RiverSwimLaw, TransmissionLaw
from theory_checks.conformance.traces.ranges import Slack
from theory_checks.conformance.traces.world import AnyPolicy, World, build_world
from theory_checks.formats.traces import header as h
from theory_checks.formats.traces.values import State

STATE_SLACK = 1e-5
"""How far the start, or a belief, may lie from what the law gives it."""


@dataclass(frozen=True)
class Setting:
    world: World
    space: PolicySpace[Any, Any]
    new_account: Callable[[AnyPolicy], Account]
    horizon: int
    every_step: bool
    slack: Slack
    dynamics: DynamicsTest | None


def build_setting(header: h.Header, slack: Slack, dynamics: bool) -> Setting:
    _require_within_limits(header)
    world = build_world(header)
    if isinstance(header, h.ModelFreeHeader):
        new_account = _model_free(header, slack)
    else:
        new_account = _model_based(header, world, slack)
    space = PolicySpace(world.policies, _metric(header, world, slack))
    test = _dynamics_test(world, max(slack.tolerance, STATE_SLACK)) if dynamics else None
    horizon = header.constants.horizon
    return Setting(world, space, new_account, horizon, header.every_step, slack, test)


def _require_within_limits(header: h.Header) -> None:
    if header.grid and not isinstance(header.metric, h.ParameterDistance):
        policies, states = math.prod(header.grid.points), len(header.metric.states)
        if policies * states > MAX_PROFILE_ENTRIES:
            raise LimitError(
                f"{policies:,} policies times the metric's {states:,} states are past the limit "
                f"of {MAX_PROFILE_ENTRIES:,}"
            )


def _model_free(header: h.ModelFreeHeader, slack: Slack) -> Callable[[AnyPolicy], Account]:
    k = ModelFreeConstants(**header.constants.model_dump())
    return lambda _: ModelFreeAccount(k, slack)


def _model_based(
    header: h.ModelBasedHeader, world: World, given: Slack
) -> Callable[[AnyPolicy], Account]:
    k, known = ModelBasedConstants(**header.constants.model_dump()), world.knowledge
    if known is None:
        raise InvalidInputError("pzrl-mb needs a continuous environment")
    if k.diameter_form == "exact" and known.stationary_mass is None:
        raise InvalidInputError("the exact diameter is known on a mixture MDP only")
    # The port's limit and ours are each within `tolerance` of the true one.
    in_limit = 2 * k.tolerance
    in_diameter = {"exact": 0.0, "undivided": in_limit}.get(k.diameter_form, in_limit / k.c_diam)
    slack = replace(given, in_diameter=in_diameter, in_index=in_limit + k.L_J * in_diameter)
    if slack.single:
        return lambda policy: RoundedModelBasedAccount(policy, known, k, slack, world.blur)
    return lambda policy: ModelBasedAccount(policy, known, k, slack)


def _dynamics_test(world: World, slack: float) -> DynamicsTest:
    match world.environment:
        case RiverSwim() as river:
            return DynamicsTest(RiverSwimLaw(river), slack)
        case Transmission() as link:
            return DynamicsTest(TransmissionLaw(link, slack), slack)
        case MixtureMDP() as mdp:
            return DynamicsTest(MixtureLaw(mdp), slack)
    raise InvalidInputError(
        "it holds no kernel for a finite MDP, so the dynamics cannot be checked; drop --dynamics, "
        "and test the operation finite_step"
    )


def _metric(header: h.Header, world: World, slack: Slack) -> Metric[State]:
    given = header.metric
    if isinstance(given, h.ParameterDistance):
        if header.grid is None:
            raise InvalidInputError("a tabular class takes the sup or the weighted metric")
        return ParameterMetric()
    if not all(map(world.states.holds, given.states)):
        raise InvalidInputError(f"each of the metric's states must be {world.states.description}")
    if isinstance(given, h.SupDistance):
        return SupMetric(given.states, world.action_distance)
    weights, total = given.weights, sum(given.weights)
    if slack.single and abs(total - 1) <= rounded(FORMULA):
        weights = tuple(weight / total for weight in weights)
    return WeightedMetric(given.states, weights, world.action_distance)
