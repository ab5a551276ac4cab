"""The problems, hypotheses and controls that the claims about idealized runs share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from hypothesis import strategies as st

from pzrl_ref import model_based
from pzrl_ref.model_based import Model, ModelBasedConstants
from pzrl_ref.spaces import Point
from theory_checks.checker.claim import Control, Search, Sides
from theory_checks.checker.horizon import describe_horizon, first_horizon
from theory_checks.paper.mb_regret.problem_instances import BlockMDP, Cluster, Problem, Setting
from theory_checks.paper.mb_regret.run_instances import Agent, Run, exact_agent, idealized_run

Measure: TypeAlias = Callable[[Run], Sides | None]

ASSUMPTIONS = "Assumptions 2.1, 2.2, 4.3 and 4.4, with one bound on L_φ for all of Φ"
EXACT_DIAMETER = "The exact diameter of Section 3.2"
BOTH_EVENTS = "G^(Model), and G^(Visit) with the sign of its proof"
INDEX_BOUND = "G^(Model), and the bound of Lemma A.8, which a steep reward breaks unless clipped"
EVEN_VISITS = (
    "After n plays of a policy, each cell ζ has had nμ(ζ) visits, give or take √(nG), where "
    "G = 8 (C / (1 − α))² log(T/δ). For T ≥ 21 this fails with probability at most δ/3"
)
LARGE_C_D = "c_d ≥ (C / (1 − α))² / κ′"
IDEALIZED = (
    "No horizon that can be simulated shows anything, so the cases are idealized runs: each cell "
    "gets its expected visits, on MDPs whose cells lump into one or two states."
)

INVESTMENT = Problem(
    BlockMDP((1 / 4, 1), slope=1 / 4, share=1 / 5, pull=3 / 5), (Cluster(0), Cluster(1)), 2**450
)
"""The best action earns the least at once, but leads to the rich block."""
SLOW = Problem(BlockMDP((1 / 2, 1), stay=0.9), (Cluster(1 / 2), Cluster(0)), 2**600)


def narrow_gap(halvings: int, doublings: int, d_z: int = 0) -> Problem:
    """A cluster of γ^(−d_z) policies whose gap is just above γ = 2^(−halvings), and a best one.

    The rewards are as small as the gap, so that floats resolve it.
    """
    gap = 1.25 * 0.5**halvings
    clusters = Cluster(gap, 2 ** (halvings * d_z), gap), Cluster(0)
    return Problem(BlockMDP((gap, 2 * gap)), clusters, 2**doublings, d_z, L_phi=min(1, d_z))


def crowded(doublings: int, halvings: int = 0, fineness: int = 10) -> Problem:
    """Uniform next states, r = max(0, 1 − 16a), and as large a cluster as its spacing allows.

    The gap is 2^(−halvings), and the spacing 2^(−fineness) of it. From 10 on, the cluster is one
    set of the cover. No horizon can use more than 2^1024 of its policies.
    """
    gap = 0.5**halvings
    cluster = Cluster(gap / 16, 2**1024, gap / 2**fineness)
    return Problem(BlockMDP((1,), slope=16), (cluster, Cluster(0)), 2**doublings, L_phi=1, c_d=5)


_MDPS = (
    BlockMDP((1 / 2, 1), slope=1 / 8, share=1 / 4, pull=1 / 2),
    BlockMDP((1 / 2, 1), slope=1 / 2, stay=1 / 4, share=3 / 4, pull=-1 / 2),
    BlockMDP((1, 1 / 2), slope=1 / 4, stay=1 / 2),
)
"""Few, because runs on one MDP share their assessments. The gain is monotone in the action."""


@st.composite
def block_problems(
    draw: st.DrawFn, doublings: int, kappa: int = 1, widest: float = 1 / 4
) -> Problem:
    """The actions 0, 1/2 and 1, in any order. Each stands for a cluster of 1 or 16^(d_z)."""
    d_z, spacing = draw(st.sampled_from([1, 1 / 2, 0])), widest / 2 ** draw(st.integers(0, 3))
    sizes = st.sampled_from([math.ceil(16**d_z), 1])
    clusters = draw(st.permutations([Cluster(j / 2, draw(sizes), spacing) for j in range(3)]))
    return Problem(draw(st.sampled_from(_MDPS)), tuple(clusters), 2**doublings, d_z, 1, kappa)


DISTANT = block_problems(600)


def on_runs(measure: Measure, agent: Agent = exact_agent) -> Callable[[Problem], Sides | None]:
    return lambda problem: measure(idealized_run(problem, agent))


def run_search(
    measure: Measure,
    problems: st.SearchStrategy[Problem],
    examples: Sequence[Problem],
    controls: Sequence[Control[Problem]],
    agent: Agent = exact_agent,
    cases: int = 22,
) -> Search[Problem]:
    return Search(
        name="idealized runs",
        strategy=problems,
        measure=on_runs(measure, agent),
        cases=cases,
        examples=tuple(examples),
        controls=tuple(controls),
    )


def _greedy_index(
    model: Model,
    reward: Callable[[Point], float],
    diameter: float,
    L_phi: float,
    k: ModelBasedConstants,
) -> float:
    estimate = replace(model.confidence, radii=np.zeros(len(model.grid.cells)))
    rewards = model_based.optimistic_reward(model.grid, reward, L_phi, 0)
    return model_based.optimistic_gain(estimate, rewards, k.tolerance).value


def broken_learning(measure: Measure, agent: Agent = exact_agent) -> list[Control[Problem]]:
    """Each makes the regret linear on INVESTMENT."""
    return [
        Control(
            "the inner maximum is 0, so that the index ignores the model",
            using={model_based.inner_max: lambda p_hat, radii, values: np.zeros(len(radii))},
        ),
        Control(
            "the index is the estimated gain, with no optimism",
            using={model_based.index: _greedy_index},
        ),
        Control(
            "also on runs that leave G^(Model), on which actions seem not to move the state",
            lambda p: measure(idealized_run(p, agent, seen=replace(p.mdp, pull=0))),
        ),
    ]


def against_regret(run: Run, bound: float) -> Sides:
    """A bound says something only if playing the worst policy throughout would break it."""
    worst_case = run.setting.horizon * float(run.setting.gaps.max())
    return Sides(run.suboptimality, bound, informative=bound < worst_case)


def first_says_something(bound: str, says_something: Callable[[Setting], bool]) -> str:
    """On the friendliest instance: states that mix in one step, and the gaps 1 and 0."""
    mdp, clusters = BlockMDP((1,)), (Cluster(1), Cluster(0))
    horizon = first_horizon(lambda T: says_something(Setting(Problem(mdp, clusters, T, c_d=1))))
    return (
        "With uniform next states, r = 1 − a, the actions 0 and 1, c_d = 1 and δ = 1/10, "
        f"{bound} at {describe_horizon(horizon)}."
    )
