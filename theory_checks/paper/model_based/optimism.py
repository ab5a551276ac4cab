"""Lemma A.6 and Corollary A.9: the index and the diameter iteration are optimistic."""

from dataclasses import replace
from typing import Any

import numpy as np

from pzrl_ref import markov
from pzrl_ref.constants import L_J
from pzrl_ref.model_based import exact_diameter, index, optimistic_diameter, optimistic_reward
from pzrl_ref.model_based.model import index_reward
from pzrl_ref.policies.covering import ball
from pzrl_ref.zooming import Assessment
from theory_checks.checker.claim import Claim, Control, Formal, Search, Sides, Verdict, worst
from theory_checks.paper.model_based.controls import LESS_OPTIMISM
from theory_checks.paper.model_based.hypotheses import EXACT_DIAMETER, GOOD_EVENT
from theory_checks.paper.model_based.searches import Known, on_runs, on_snapshots, on_two_levels
from theory_checks.paper.user_models import NEEDS_A_DENSITY
from theory_checks.strategies.embedded import EmbeddedState, embedded_states
from theory_checks.strategies.snapshots import TOLERANCE, Snapshot, constructed_states
from theory_checks.strategies.tight import MISLED, NO_ROOM_TO_SPARE, STICKY_HALVES, VALLEYS
from theory_checks.strategies.two_levels import TwoLevelState

_ERROR = 2 * TOLERANCE


def index_covers_ball(snapshot: Snapshot) -> Sides:
    """Against φ, and the two policies on the edge of its ball that shift every action alike."""
    mixture, policy, diameter = snapshot.mixture, snapshot.policy, snapshot.diameter
    assessment = snapshot.assessment or Assessment(
        diameter, index(snapshot.model, snapshot.reward, diameter, policy.lipschitz, snapshot.k)
    )
    shifts = assessment.diameter * np.array([[0], [1], [-1]])
    in_ball = np.clip(policy.parameters + shifts, 0, 1).tolist()
    best = max(mixture.mdp.gain(mixture.policy(tuple(w))) for w in in_ball)
    return Sides(best, assessment.index, assessment.index < 1, _ERROR)


def clipped_or_not(snapshot: Snapshot) -> Sides | None:
    clipped = replace(snapshot, k=replace(snapshot.k, clip_reward=True))
    return worst([index_covers_ball(snapshot), index_covers_ball(clipped)])


def index_covers_finite_ball(state: EmbeddedState) -> Sides:
    mdp, policies, model = state.finite.mdp, state.finite.policies, state.model
    diameter = state.diameter
    distances = mdp.action_distances[policies[0], np.array(policies)].max(axis=1)
    in_ball = np.array(policies)[ball(distances, diameter)].tolist()
    best = max(markov.gain(mdp.chain(policy), mdp.rewards(policy)) for policy in in_ball)
    value = index(model, state.reward, diameter, 0.0, state.k)
    return Sides(best, value, bool(value < mdp.R.max()), _ERROR)


def index_covers_higher_actions(state: TwoLevelState) -> Sides:
    """The best policy of the ball raises every action by the diameter."""
    k, diameter = state.k, state.diameter
    value = index(state.model, state.reward, diameter, state.L_phi, k)
    return Sides(state.gain + state.L_r * diameter, value, 0 < value < 1, k.tolerance)


def iteration_covers_diameter(known: Known) -> Sides:
    """If all cells are of one size, both sides are that size whatever the kernel."""
    model, tolerance = known.model, known.k.tolerance
    uneven = bool(np.ptp(model.grid.diameters) > 0)
    return Sides(known.diameter, optimistic_diameter(model, tolerance), uneven, 2 * tolerance)


_STATES = constructed_states(min_level=3)
_NEARLY_ONE = replace(
    NO_ROOM_TO_SPARE, mixture=replace(NO_ROOM_TO_SPARE.mixture, rewards=((0.98,), (1.0,)))
)
_LOW_CLIP: Control[Any] = Control(
    "r̃ is clipped at 0.9", using={index_reward: lambda *given: index_reward(*given).clip(max=0.9)}
)
_TERMS_OF_THE_REWARD: tuple[Control[Any], ...] = (
    Control(
        "r̃ without its bonus",
        using={optimistic_reward: lambda grid, r, *_: optimistic_reward(grid, r, 0, 0)},
    ),
    Control(
        "the bonus without L_φ",
        using={optimistic_reward: lambda grid, r, _, L_r: optimistic_reward(grid, r, 0, L_r)},
    ),
    Control("L_J without L_r", using={L_J: lambda L_r, *given: L_J(0, *given)}),
)
_TERMS_OF_THE_INDEX: tuple[Control[Any], ...] = (
    Control(
        "the index without L_J diam",
        using={index: lambda model, r, _, *given: index(model, r, 0, *given)},
    ),
    Control("L_J without its term in L_p", using={L_J: lambda L_r, *_: L_r}),
    *LESS_OPTIMISM,
)
_LARGEST_CELL: Control[Any] = Control(
    "the diameter is that of the largest cell, not the mean",
    using={exact_diameter: lambda cells, _: max(cell.diameter for cell in cells)},
)
CLAIMS = (
    Claim(
        id="A.6",
        kind="lemma",
        title="The model-based index is optimistic",
        statement="The index of an active policy is at least the gain of every policy in its ball.",
        formula=r"\phi'\in B_{\phi,t}\ \Rightarrow\ J(\phi')\leq\mathrm{Index}^{(b)}_t(\phi)",
        hypotheses=(
            "Assumptions 2.1 and 2.2 hold, and the policy is L_φ-Lipschitz. In the state, they are "
            "needed only within each cell.",
            GOOD_EVENT,
            EXACT_DIAMETER,
            "Balls are in either metric of Theorem 4.1, with its L_J.",
            "Rewards lie in [0, 1]; r̃ may be clipped at 1.",
        ),
        code=(index, optimistic_reward, index_reward, exact_diameter),
        uses=("4.1.i", "A.4", "D.2"),
        searches=(
            on_snapshots(
                "constructed states",
                _STATES,
                clipped_or_not,
                12,
                [_NEARLY_ONE, NO_ROOM_TO_SPARE],
                [_LOW_CLIP],
            ),
            on_two_levels(
                index_covers_higher_actions,
                14,
                [VALLEYS, replace(VALLEYS, L_phi=0)],
                _TERMS_OF_THE_REWARD,
            ),
            Search(
                name="finite MDPs",
                strategy=embedded_states(),
                measure=index_covers_finite_ball,
                cases=12,
                examples=(STICKY_HALVES,),
                controls=_TERMS_OF_THE_INDEX,
            ),
            on_runs(index_covers_ball),
        ),
        on_model=NEEDS_A_DENSITY,
        formal=Formal(
            statement="model_based.Statements.A_6",
            theorem="model_based.Optimism.index_is_optimistic",
            instance="model_based.Instances.the_index_is_optimistic",
            scope="The whole statement, for any finite partition of any state space. Balls "
            "are in either metric of Theorem 4.1.",
        ),
        recorded=Verdict.PROVED,
    ),
    Claim(
        id="A.9",
        kind="corollary",
        title="The diameter iteration is optimistic",
        statement="The limit of the diameter iteration is at least the policy's diameter, the mean "
        "diameter of the active cell under the true stationary law.",
        formula=r"\mathrm{diam}^{(b)}_t(\phi)\leq\lim_i\,(\bar D_{i+1}(s)-\bar D_i(s))",
        hypotheses=("Assumption 2.2 holds.", GOOD_EVENT),
        code=(optimistic_diameter, exact_diameter),
        uses=("A.5", "A.6"),
        searches=(
            on_snapshots("constructed states", _STATES, iteration_covers_diameter, 16),
            on_two_levels(iteration_covers_diameter, 14, [MISLED], (*LESS_OPTIMISM, _LARGEST_CELL)),
            on_runs(iteration_covers_diameter),
        ),
        on_model=NEEDS_A_DENSITY,
        formal=Formal(
            statement="model_based.Statements.A_9",
            theorem="model_based.Optimism.diameter_is_optimistic",
            instance="model_based.Instances.the_diameter_is_bounded",
            scope="The whole statement, for any finite partition of any state space.",
        ),
        recorded=Verdict.PROVED,
    ),
)
