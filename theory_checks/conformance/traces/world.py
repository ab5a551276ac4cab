"""The environment and policy class that a header describes, built from its data alone."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from pzrl_ref.errors import InvalidInputError, LimitError
from pzrl_ref.mdp.finite import FiniteMDP
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.mdp.riverswim import RiverSwim
from pzrl_ref.mdp.transmission import Transmission
from pzrl_ref.model_based import Knowledge
from pzrl_ref.policies.classes import ParameterizedClass, Policy, tabular_policy
from pzrl_ref.policies.metrics import ActionDistance, sup_norm_distance, table_distance
from pzrl_ref.spaces import Box, Point
from theory_checks.conformance.traces import blur
from theory_checks.formats.mdp.limits import MAX_ACTIONS, check_size
from theory_checks.formats.traces import header as h
from theory_checks.formats.traces.values import LARGEST, State

# States and actions are numbers or points, as the header says.
AnyPolicy: TypeAlias = Policy[Any, Any]
Continuous: TypeAlias = RiverSwim | Transmission | MixtureMDP


@dataclass(frozen=True)
class StateSpace:
    description: str
    holds: Callable[[State], bool]


@dataclass(frozen=True)
class World:
    """All that a header says of a problem. It has no kernel for a finite MDP."""

    states: StateSpace
    reward: Callable[[Any, Any], float]
    policies: Sequence[AnyPolicy]
    blur: blur.Blur
    action_distance: ActionDistance = sup_norm_distance
    knowledge: Knowledge[float] | None = None
    environment: Continuous | None = None


def build_world(header: h.Header) -> World:
    match header.environment, header.policy_class, header.grid:
        case h.RiverSwimEnvironment() as given, h.PolynomialClass(), h.Grid() as grid:
            river = RiverSwim(given.variance)
            family, known = river.policy_class(len(grid.points)), Knowledge(river.box, river.reward)
            policies = _on_grid(family, grid)
            return _continuous(river, river.box, policies, known, blur.of_polynomials(grid, family))
        case h.TransmissionEnvironment() as given, h.ThresholdClass() as kind, h.Grid() as grid:
            link = Transmission(**given.model_dump(exclude={"name", "folded"}))
            policies = _on_grid(link.policy_class(signed=kind.signed), grid)
            unclipped = Box((-LARGEST, 0.0), (LARGEST, 1.0))
            known = Knowledge(link.folded_box if given.folded else link.box, link.reward)
            return _continuous(
                link, unclipped, policies, known, blur.of_thresholds(grid, kind.signed)
            )
        case h.MixtureEnvironment() as given, h.AffineClass(), h.Grid() as grid:
            mdp = MixtureMDP(**given.model_dump(exclude={"name"}))
            if not all(0 <= w <= 1 for w in grid.low + grid.high):
                raise InvalidInputError("the grid of an affine class must lie within [0, 1]")
            family = mdp.policy_class(len(grid.points))
            policies = _on_grid(family, grid)
            known = Knowledge(mdp.box, mdp.reward, mdp.stationary_mass)
            return _continuous(
                mdp, mdp.box, policies, known, blur.of_affine_policies(grid, family, mdp.rewards)
            )
        case h.FiniteEnvironment() as given, h.TabularClass() as kind, None:
            return _finite(given, kind.actions)
    raise InvalidInputError(
        "riverswim takes the polynomial class, transmission the threshold class and mixture the "
        "affine class, each with a grid; finite takes the tabular class and a null grid"
    )


def _on_grid(family: ParameterizedClass[Point, float], grid: h.Grid) -> Sequence[AnyPolicy]:
    if not len(grid.low) == len(grid.high) == len(grid.points) == family.box.dimension:
        raise InvalidInputError(
            f"the grid's low, high and points must each have {family.box.dimension} item(s)"
        )
    return replace(family, box=Box(grid.low, grid.high)).grid(grid.points)


def _continuous(
    mdp: Continuous,
    box: Box,
    policies: Sequence[AnyPolicy],
    known: Knowledge[float],
    blurred: blur.Blur,
) -> World:
    def holds(state: State) -> bool:
        if isinstance(state, int) or len(state) != len(box.low):
            return False
        return all(map(operator.le, box.low + state, state + box.high))

    ranges = " by ".join(f"[{low:g}, {high:g}]" for low, high in box.sides)
    states = StateSpace(f"a list of {box.dimension} number(s) in {ranges}", holds)
    return World(states, known.reward, policies, blurred, knowledge=known, environment=mdp)


def _finite(given: h.FiniteEnvironment, tables: Sequence[Sequence[int]]) -> World:
    rewards = given.rewards
    n_states, n_actions = len(rewards), len(rewards[0])
    check_size(n_states, n_actions)
    if any(len(row) != n_actions for row in rewards):
        raise InvalidInputError("the rows of rewards differ in length")
    if any(len(table) != n_states or max(table) >= n_actions for table in tables):
        raise InvalidInputError(
            f"a tabular policy needs an action below {n_actions} for each of {n_states} states"
        )
    action_distance = _action_distance(n_actions, given.action_coordinates)
    return World(
        StateSpace(
            f"a whole number below {n_states}",
            lambda state: isinstance(state, int) and state < n_states,
        ),
        lambda state, action: rewards[state][action],
        [tabular_policy(table) for table in tables],
        blur.of_tables(given),
        action_distance,
    )


def _action_distance(n_actions: int, coordinates: Sequence[Point] | None) -> ActionDistance:
    """ρ_A of a finite MDP, which is that of any MDP with the same actions."""
    if coordinates and len({len(row) for row in coordinates}) > 1:
        raise InvalidInputError("the rows of action_coordinates differ in length")
    if coordinates and len(coordinates[0]) > MAX_ACTIONS:
        raise LimitError(f"an action has more coordinates than the limit of {MAX_ACTIONS:,}")
    P, R = np.ones((1, n_actions, 1)), np.zeros((1, n_actions))
    return table_distance(FiniteMDP(P, R, action_coordinates=coordinates).action_distances)
