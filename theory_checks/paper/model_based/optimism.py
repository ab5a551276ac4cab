"""Lemma A.6 and Corollary A.9: the index and the diameter iteration are optimistic."""

import numpy as np

from pzrl_ref import markov
from pzrl_ref.model_based import (
    Cell,
    exact_diameter,
    index,
    inner_max,
    optimistic_diameter,
    optimistic_gain,
    optimistic_reward,
)
from pzrl_ref.policies.covering import ball
from pzrl_ref.zooming import Assessment
from theory_checks.checker.claim import Claim, Search, Sides
from theory_checks.paper.model_based.diameter_instances import BY_ACTION
from theory_checks.paper.model_based.optimism_instances import EmbeddedState, embedded_states
from theory_checks.paper.model_based.searches import ASSUMPTIONS, GOOD_EVENT, on_runs, on_states
from theory_checks.strategies.mixtures import CertifiedMixture
from theory_checks.strategies.partitions import ActivationRule, ReachablePartition
from theory_checks.strategies.snapshots import (
    TOLERANCE,
    ConstructedState,
    Snapshot,
    constructed_states,
)

_ERROR = 2 * TOLERANCE

NO_ROOM_TO_SPARE = ConstructedState(
    CertifiedMixture(((0.75, 0.25), (0.25, 0.75)), BY_ACTION, ((0, 0.5), (0.5, 1)), ((0.5,),)),
    ReachablePartition(
        ActivationRule(1.0, 10**10, 0.1), tuple(Cell(6, (i,)) for i in range(64)), (5 * 10**7,) * 64
    ),
    lure="low reward",
    reach=1.0,
)
"""The action raises both the reward and the next state, so the index needs its term in L_J."""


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


def index_covers_finite_ball(state: EmbeddedState) -> Sides:
    mdp, policies, model = state.finite.mdp, state.finite.policies, state.model()
    law = state.spread(markov.stationary(mdp.chain(policies[0])))
    diameter = float(law @ model.grid.diameters)
    distances = mdp.action_distances[policies[0], np.array(policies)].max(axis=1)
    in_ball = np.array(policies)[ball(distances, diameter)].tolist()
    best = max(markov.gain(mdp.chain(policy), mdp.rewards(policy)) for policy in in_ball)
    value = index(model, state.reward, diameter, 0.0, state.k)
    return Sides(best, value, bool(value < mdp.R.max()), _ERROR)


def iteration_covers_diameter(snapshot: Snapshot) -> Sides:
    """If all cells are of one size, both sides are that size whatever the kernel."""
    uneven = bool(np.ptp(snapshot.model.grid.diameters) > 0)
    return Sides(snapshot.diameter, optimistic_diameter(snapshot.model, TOLERANCE), uneven, _ERROR)


CLAIMS = (
    Claim(
        id="A.6",
        title="The model-based index is optimistic",
        statement="The index of an active policy is at least the gain of every policy in its ball.",
        formula=r"\phi'\in B_{\phi,t}\ \Rightarrow\ J(\phi')\leq\mathrm{Index}^{(b)}_t(\phi)",
        hypotheses=(
            "Assumptions 2.1 and 2.2 hold, and the policy is L_φ-Lipschitz. For a finite MDP, "
            "placed on [0, 1] with a cell for each state, they hold within each active cell.",
            GOOD_EVENT,
            "Balls are in the sup metric, and L_J is that of Theorem 4.1 (i).",
        ),
        code=(index, optimistic_reward, optimistic_gain, inner_max, exact_diameter),
        uses=("4.1.i", "A.4", "D.2"),
        searches=(
            on_states(index_covers_ball, constructed_states(min_level=3), 40, (NO_ROOM_TO_SPARE,)),
            Search(
                name="finite MDPs",
                strategy=embedded_states(),
                measure=index_covers_finite_ball,
                cases=40,
            ),
            on_runs(index_covers_ball),
        ),
    ),
    Claim(
        id="A.9",
        title="The diameter iteration is optimistic",
        statement="The limit of the diameter iteration is at least the policy's diameter, the mean "
        "diameter of the active cell under the true stationary law.",
        formula=r"\mathrm{diam}^{(b)}_t(\phi)\leq\lim_i\,(\bar D_{i+1}(s)-\bar D_i(s))",
        hypotheses=(ASSUMPTIONS, GOOD_EVENT),
        code=(optimistic_diameter, exact_diameter, inner_max),
        uses=("A.5", "A.6"),
        searches=(
            on_states(iteration_covers_diameter, constructed_states(min_level=2), cases=60),
            on_runs(iteration_covers_diameter),
        ),
    ),
)
