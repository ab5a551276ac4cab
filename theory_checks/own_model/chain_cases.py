"""The cases that a user's model gives to the claims about chains, gains and metrics."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from itertools import combinations, islice, pairwise, permutations
from typing import TypeAlias

import numpy as np

from pzrl_ref.mdp.finite import Actions
from pzrl_ref.policies.classes import tabular_policy
from pzrl_ref.policies.metrics import WeightedMetric, table_distance
from theory_checks.checker.claim import Sides
from theory_checks.checker.derivation import Certificate
from theory_checks.own_model.policy_class import Obstacle, Subject
from theory_checks.paper.ergodic.sensitivity import Comparisons
from theory_checks.paper.tools.elementary import Integrand, TwoKernels
from theory_checks.paper.tools.policy_space import Triangle
from theory_checks.paper.tools.policy_space_exact import MAX_POINTS
from theory_checks.paper.tools.policy_space_instances import ScaledSpace
from theory_checks.paper.user_models import Given
from theory_checks.strategies.chains import LipschitzMDP

MAX_EXACT_STATES = 16
_TRIANGLE_CORNERS, _SCALES = 8, 16

Instances: TypeAlias = Iterator[tuple[tuple[Actions, ...], object]]
"""Each with the policies that gave it."""


class InapplicableError(Exception):
    """The model does not meet a claim's hypotheses; the message says why."""


@dataclass(frozen=True)
class Case:
    """The two sides, with rewards in [0, 1], and the policies that gave them."""

    policies: tuple[Actions, ...]
    sides: Sides | None
    certify: Callable[[], Certificate | None] | None = None


def ergodic(subject: Subject) -> LipschitzMDP:
    if isinstance(subject.certified, Obstacle):
        raise InapplicableError(subject.certified.reason)
    return subject.certified


def _require_policies(subject: Subject, least: int) -> None:
    if len(subject.policies) < least:
        raise InapplicableError(
            f"It compares {least} policies, and the audited class has {len(subject.policies)}."
        )


def pairs(subject: Subject, compare: Callable[[LipschitzMDP], Comparisons]) -> Iterator[Case]:
    model = ergodic(subject)
    _require_policies(subject, 2)
    return (Case(pair, sides) for pair, sides in compare(model))


def _chains(subject: Subject) -> Instances:
    model = ergodic(subject)
    return (((policy,), model.under(policy)) for policy in model.policies)


def _next_rewards(subject: Subject) -> Instances:
    """The policy's reward, under the two rows of its kernel that expect least and most of it."""
    for policy in subject.policies:
        P, r = subject.mdp.chain(policy), subject.mdp.rewards(policy)
        first, second = P[(P @ r).argsort()[[0, -1]]]
        yield (policy,), Integrand(first, second, r)


def _two_step_kernels(subject: Subject) -> Instances:
    _require_policies(subject, 2)
    for pair in pairwise(subject.policies):
        first, second = map(subject.mdp.chain, pair)
        yield pair, TwoKernels(first, second, 2)


def _mean_distance(subject: Subject) -> WeightedMetric[int]:
    states, rho_A = subject.mdp.n_states, table_distance(subject.mdp.action_distances)
    return WeightedMetric(range(states), [1 / states] * states, rho_A)


def _triangles(subject: Subject) -> Instances:
    _require_policies(subject, 3)
    metric = _mean_distance(subject)
    for corners in permutations(subject.policies[:_TRIANGLE_CORNERS], 3):
        yield corners, Triangle(metric, tuple(map(tabular_policy, corners)))


def _scaled_spaces(subject: Subject) -> Instances:
    """The first few policies, at scales that lie halfway between their distances."""
    _require_policies(subject, 3)
    points, rho = subject.policies[:MAX_POINTS], _mean_distance(subject)
    d = np.zeros((len(points), len(points)))
    for (i, first), (j, second) in combinations(enumerate(map(tabular_policy, points)), 2):
        # Equal distances that rounding has parted become equal again.
        d[i, j] = d[j, i] = Fraction(rho(first, second)).limit_denominator(10**6)
    for low, high in islice(pairwise(np.unique(d).tolist()), _SCALES):
        yield points, ScaledSpace(d, (low + high) / 2)


INSTANCES: Mapping[Enum, Callable[[Subject], Instances]] = {
    Given.CHAINS: _chains,
    Given.INTEGRANDS: _next_rewards,
    Given.TWO_KERNELS: _two_step_kernels,
    Given.TRIANGLES: _triangles,
    Given.SCALED_SPACES: _scaled_spaces,
}
