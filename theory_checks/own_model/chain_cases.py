"""The cases that a user's model gives to the claims about chains, gains and metrics."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from functools import partial
from itertools import combinations, islice, pairwise, permutations
from typing import TypeAlias

import numpy as np

from pzrl_ref.constants import m_star
from pzrl_ref.mdp.finite import Actions
from pzrl_ref.policies.classes import tabular_policy
from pzrl_ref.policies.metrics import WeightedMetric, table_distance
from pzrl_ref.spaces import Vector
from theory_checks.checker.claim import Instance, Sides
from theory_checks.checker.derivation import Certificate
from theory_checks.own_model.policy_class import Obstacle, Subject
from theory_checks.paper.ergodic import contraction, relative_values, sensitivity
from theory_checks.paper.ergodic.solved import law_of
from theory_checks.paper.tools import elementary, policy_space
from theory_checks.paper.tools.policy_space_exact import MAX_POINTS
from theory_checks.paper.tools.policy_space_instances import ScaledSpace
from theory_checks.strategies.chains import ErgodicChain, LipschitzMDP

MAX_EXACT_STATES = 16
_TRIANGLE_CORNERS, _SCALES = 8, 16


class InapplicableError(Exception):
    """The model does not meet a claim's hypotheses; the message says why."""


@dataclass(frozen=True)
class Case:
    """The two sides, with rewards in [0, 1], and the policies that gave them."""

    policies: tuple[Actions, ...]
    sides: Sides | None
    certify: Callable[[], Certificate | None] | None = None


Cases: TypeAlias = Callable[[Subject], Iterator[Case]]


class Units(Enum):
    """How a claim's sides change with the rewards: not at all, as a gap does, or as a gain does."""

    NONE = auto()
    DIFFERENCE = auto()
    LEVEL = auto()


@dataclass(frozen=True)
class Application:
    """How a claim is tried on a user's model."""

    cases: Cases
    units: Units = Units.NONE


def ergodic(subject: Subject) -> LipschitzMDP:
    if isinstance(subject.certified, Obstacle):
        raise InapplicableError(subject.certified.reason)
    return subject.certified


def _require_policies(subject: Subject, least: int) -> None:
    if len(subject.policies) < least:
        raise InapplicableError(
            f"It compares {least} policies, and the audited class has {len(subject.policies)}."
        )


def _uniform(model: Subject | LipschitzMDP) -> Vector:
    return np.full(model.mdp.n_states, 1 / model.mdp.n_states)


def _each_policy(
    measure: Callable[[ErgodicChain], Sides | None],
    certify: Callable[[ErgodicChain], Certificate | None] | None = None,
) -> Cases:
    def cases(subject: Subject) -> Iterator[Case]:
        model = ergodic(subject)
        exact = certify if model.mdp.n_states <= MAX_EXACT_STATES else None
        for policy in model.policies:
            yield _case((policy,), model.under(policy), measure, exact)

    return cases


def _case(
    policies: tuple[Actions, ...],
    instance: Instance,
    measure: Callable[[Instance], Sides | None],
    certify: Callable[[Instance], Certificate | None] | None = None,
) -> Case:
    return Case(policies, measure(instance), partial(certify, instance) if certify else None)


def _each_pair(compare: Callable[[LipschitzMDP], sensitivity.Comparisons]) -> Cases:
    def cases(subject: Subject) -> Iterator[Case]:
        model = ergodic(subject)
        _require_policies(subject, 2)
        return (Case(pair, sides) for pair, sides in compare(model))

    return cases


def _gains_under_uniform_weights(model: LipschitzMDP) -> sensitivity.Comparisons:
    return sensitivity.gains_in_weighted_metric(model, _uniform(model))


def _converse(chain: ErgodicChain) -> Sides | None:
    """With m = m*, at the last time before the third block of m steps ends."""
    m = m_star(chain.C, chain.alpha)
    return contraction.converse(contraction.Contracting(chain.P, m, 3 * m - 1))


def _summed_distances(chain: ErgodicChain) -> Sides | None:
    """From the rarest state and from the commonest."""
    starts = np.eye(len(chain.P))[law_of(chain).argsort()[[0, -1]]]
    return contraction.summed_distances(contraction.TwoStarts(chain, *starts))


def _next_rewards(subject: Subject) -> Iterator[Case]:
    """The policy's reward, under the two rows of its kernel that expect least and most of it."""
    for policy in subject.policies:
        P, r = subject.mdp.chain(policy), subject.mdp.rewards(policy)
        first, second = P[(P @ r).argsort()[[0, -1]]]
        integrand = elementary.Integrand(first, second, r)
        yield _case((policy,), integrand, elementary.integral_difference)


def _two_step_kernels(subject: Subject) -> Iterator[Case]:
    _require_policies(subject, 2)
    for pair in pairwise(subject.policies):
        first, second = map(subject.mdp.chain, pair)
        yield _case(pair, elementary.TwoKernels(first, second, 2), elementary.kernel_difference)


def _mean_distance(subject: Subject) -> WeightedMetric[int]:
    rho_A = table_distance(subject.mdp.action_distances)
    return WeightedMetric(range(subject.mdp.n_states), _uniform(subject).tolist(), rho_A)


def _triangles(subject: Subject) -> Iterator[Case]:
    _require_policies(subject, 3)
    metric = _mean_distance(subject)
    for corners in permutations(subject.policies[:_TRIANGLE_CORNERS], 3):
        triangle = policy_space.Triangle(metric, tuple(map(tabular_policy, corners)))
        yield _case(corners, triangle, policy_space.metric_axioms)


def _each_scale(
    measure: Callable[[ScaledSpace], Sides],
    certify: Callable[[ScaledSpace], Certificate | None] | None = None,
) -> Cases:
    """On the first few policies, at scales that lie halfway between their distances."""

    def cases(subject: Subject) -> Iterator[Case]:
        _require_policies(subject, 3)
        points, rho = subject.policies[:MAX_POINTS], _mean_distance(subject)
        d = np.zeros((len(points), len(points)))
        for (i, first), (j, second) in combinations(enumerate(map(tabular_policy, points)), 2):
            # Equal distances that rounding has parted become equal again.
            d[i, j] = d[j, i] = Fraction(rho(first, second)).limit_denominator(10**6)
        for low, high in islice(pairwise(np.unique(d).tolist()), _SCALES):
            yield _case(points, ScaledSpace(d, (low + high) / 2), measure, certify)

    return cases


APPLICATIONS: Mapping[str, Application] = {
    "4.1.i": Application(_each_pair(sensitivity.gains_in_sup_metric), Units.DIFFERENCE),
    "4.1.ii": Application(_each_pair(_gains_under_uniform_weights), Units.DIFFERENCE),
    "B.1.i": Application(_each_policy(contraction.contraction)),
    "B.1.ii": Application(_each_policy(_converse)),
    "B.2": Application(_each_policy(_summed_distances)),
    "B.3": Application(_each_pair(sensitivity.stationary_laws)),
    "B.4": Application(
        _each_policy(relative_values.bias_span, relative_values.certify_bias_span), Units.DIFFERENCE
    ),
    "B.4.corrected": Application(
        _each_policy(relative_values.corrected_bias_span), Units.DIFFERENCE
    ),
    "B.6": Application(_each_policy(relative_values.iterate_span), Units.DIFFERENCE),
    "bias-formula": Application(
        _each_policy(relative_values.series_solves, relative_values.certify_series),
        Units.DIFFERENCE,
    ),
    "bias-formula.corrected": Application(
        _each_policy(relative_values.corrected_series_solves), Units.DIFFERENCE
    ),
    "C.2": Application(_triangles),
    "I.6": Application(_next_rewards, Units.DIFFERENCE),
    "I.7": Application(_two_step_kernels),
    "packing-covering.i": Application(_each_scale(policy_space.packing_below_covering)),
    "packing-covering.ii": Application(
        _each_scale(policy_space.covering_below_packing, policy_space.certify_covering)
    ),
    "packing-covering.ii.corrected": Application(
        _each_scale(policy_space.covering_below_finer_packing)
    ),
}
