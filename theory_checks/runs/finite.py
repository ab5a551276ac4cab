"""A user's finite MDP as a problem."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.random import Generator

from pzrl_ref import markov
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.mdp.finite import Actions, FiniteMDP, RewardScale, kappa
from pzrl_ref.mdp.finite_errors import user_optimum
from pzrl_ref.mdp.gains import Estimate
from pzrl_ref.policies.classes import Policy, tabular_policy
from pzrl_ref.policies.metrics import SupMetric, WeightedMetric, table_distance
from pzrl_ref.simulation import Agent, simulate
from pzrl_ref.spaces import Point, Vector
from theory_checks.runs.problem import Problem, Progress, Theory

MAX_CLASS = 1024
MIN_CLASS = 16
_CLASS_ENTRIES = 4_000_000
"""A class is kept to about this many transition probabilities, since each chain is solved."""


@dataclass(frozen=True, kw_only=True)
class FiniteProblem(Problem[int, int]):
    """Also holds the model in the user's units: mapping results back would lose their digits."""

    model: FiniteMDP

    @property
    def in_costs(self) -> bool:
        return self.model.objective == "cost"

    def play(
        self, agent: Agent[int, int], horizon: int, rng: Generator, progress: Progress
    ) -> Vector:
        return simulate(self.model, _SeeingUnitRewards(agent, self.units), horizon, rng, progress)

    def reported_optimum(self) -> Estimate:
        best = user_optimum(self.model)
        return Estimate(_from_the_start(self.model, best.gains), best.error)

    def reported_gain(self, policy: Policy[int, int]) -> float:
        model = self.model
        actions = [policy.act(state) for state in range(model.n_states)]
        gains = markov.CertifiedChain(model.chain(actions)).gains(model.rewards(actions))
        return _from_the_start(model, gains.values)


@dataclass(frozen=True)
class _SeeingUnitRewards:
    agent: Agent[int, int]
    units: RewardScale

    def act(self, state: int) -> int:
        return self.agent.act(state)

    def observe(self, reward: float, next_state: int) -> None:
        self.agent.observe(self.units.to_unit(reward), next_state)


def finite_problem(original: FiniteMDP, notes: tuple[str, ...] = ()) -> FiniteProblem:
    """The agent sees rewards in [0, 1]. Its class is every policy, or a fixed sample of them."""
    if original.objective is None:
        raise InvalidInputError(
            "the model has no rewards, so there is nothing to learn; give it rewards or costs, "
            "or look at the chain with pzrl inspect"
        )
    mdp, units = original.with_unit_rewards()
    if units != RewardScale():
        notes += ("the agent saw the rewards rescaled to [0, 1]; results are in your units",)
    size = min(MAX_CLASS, max(MIN_CLASS, _CLASS_ENTRIES // mdp.n_states**2))
    tables = mdp.sample_policies(size, np.random.default_rng(0))
    if len(tables) < mdp.n_policies:
        notes += (
            f"policy-based algorithms get a sample of {size} policies, which may miss the "
            "optimum; regret is against the MDP's optimal gain all the same",
        )
    if len(markov.recurrent_classes(mdp.P.sum(axis=1) / mdp.available.sum(axis=1)[:, None])) > 1:
        notes += (
            "the MDP has parts that cannot be left, so a run may be trapped in a poor one; gains, "
            "regret and its terms are those from the start",
        )
    states, rho_A = range(mdp.n_states), table_distance(mdp.action_distances)

    def describe(parameters: Point) -> str:
        return ",".join(mdp.actions[int(action)] for action in parameters)

    return FiniteProblem(
        name="finite",
        environment=mdp,
        policies=[tabular_policy(table) for table in tables],
        metrics={
            "weighted": WeightedMetric(states, [1 / len(states)] * len(states), rho_A),
            "sup": SupMetric(states, rho_A),
        },
        theory=cache(lambda: _theory(mdp, tables)),
        units=units,
        describe=describe,
        notes=notes,
        model=original,
    )


def _from_the_start(mdp: FiniteMDP, gains: Vector) -> float:
    """The mean under the law of s_0. A gain that all starts share is kept to the last digit."""
    possible = gains[mdp.initial > 0]
    return float(possible[0]) if np.ptp(possible) == 0 else math.fsum(mdp.initial * gains)


def _theory(mdp: FiniteMDP, tables: list[Actions]) -> Theory:
    """A finite class has zooming dimension 0."""
    chains = [mdp.chain(table) for table in tables]
    try:
        mixing = markov.ergodicity(chains)
    except markov.ErgodicityError as error:
        raise InvalidInputError(
            f"the paper's constants need Assumption 2.2 for every policy, but {error}; "
            "use --constants tuned"
        ) from None
    return Theory(
        L_r=mdp.L_r,
        L_p=mdp.L_p,
        C=mixing.C,
        alpha=mixing.alpha,
        kappa=kappa(chains),
        d_z=0,
        certified=True,
    )
