"""Proposition B.3 and Theorem 4.1: how the stationary law and the gain move with the policy."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.constants import L_J, L_J_weighted, m_star
from pzrl_ref.markov import gain, stationary, total_variation
from pzrl_ref.mdp import mixture_constants
from pzrl_ref.mdp.finite import Actions, kappa
from pzrl_ref.policies.classes import tabular_policy
from pzrl_ref.policies.metrics import Metric, PolicySpace, SupMetric, WeightedMetric, table_distance
from pzrl_ref.spaces import Matrix, Point, Vector
from theory_checks.checker.application import Application, Units
from theory_checks.checker.claim import Claim, Control, Formal, Search, Sides, Verdict, worst
from theory_checks.paper.ergodic.contraction import ERGODICITY, NEEDS_C
from theory_checks.paper.ergodic.controls import (
    M_STAR_IS_1,
    M_STAR_LESS_1,
    TERMS_OF_L_J,
    without_factor,
)
from theory_checks.paper.ergodic.one_state_exact import why_C_is_at_least_1
from theory_checks.paper.ergodic.solved import gain_of, law_of
from theory_checks.paper.user_models import Given
from theory_checks.strategies.chains import LipschitzMDP, distributions, lipschitz_mdps
from theory_checks.strategies.mixtures import CertifiedMixture, mixture_mdps
from theory_checks.strategies.tight import DETOUR, ONE_WAY_IN, PAID_ACTION, TILTED_COIN

Comparisons: TypeAlias = Iterator[tuple[tuple[Actions, ...], Sides]]
"""The two sides for each pair of policies of a class."""


def _gain_bound(first: float, second: float, bound: float) -> Sides:
    """Gains lie in [0, 1], so a bound of 1 or more says nothing."""
    return Sides(abs(first - second), bound, informative=0 < bound < 1, error=1e-12)


def _metric(model: LipschitzMDP, nu: Vector | None = None) -> Metric[int]:
    """ρ_(Φ,ν), or ρ_(Φ,∞) without ν."""
    states, rho_A = range(model.mdp.n_states), table_distance(model.mdp.action_distances)
    return SupMetric(states, rho_A) if nu is None else WeightedMetric(states, nu.tolist(), rho_A)


def _distances(policies: Sequence[Actions], metric: Metric[int]) -> list[list[float]]:
    space = PolicySpace(list(map(tabular_policy, policies)), metric)
    return [space.distances(i).tolist() for i in range(len(space))]


def _gain_differences(model: LipschitzMDP, metric: Metric[int], L: float) -> Comparisons:
    policies, rho = model.policies, _distances(model.policies, metric)
    J = [gain_of(model.under(policy)) for policy in policies]
    for i, j in combinations(range(len(policies)), 2):
        yield (policies[i], policies[j]), _gain_bound(J[i], J[j], L * rho[i][j])


def gains_in_sup_metric(model: LipschitzMDP) -> Comparisons:
    L = L_J(model.mdp.L_r, model.mdp.L_p, model.C, model.alpha)
    return _gain_differences(model, _metric(model), L)


def gains_in_weighted_metric(model: LipschitzMDP, nu: Vector) -> Comparisons:
    """ν must weigh every state that some policy keeps visiting."""
    least_kappa = kappa(map(model.mdp.chain, model.policies), nu)
    L = L_J_weighted(model.mdp.L_r, model.mdp.L_p, model.C, model.alpha, least_kappa)
    return _gain_differences(model, _metric(model, nu), L)


def _under_uniform_weights(model: LipschitzMDP) -> Comparisons:
    return gains_in_weighted_metric(model, np.full(model.mdp.n_states, 1 / model.mdp.n_states))


def stationary_laws(model: LipschitzMDP) -> Comparisons:
    """The first inequality of Proposition B.3, unless the second fails."""
    policies, sup = model.policies, _distances(model.policies, _metric(model))
    factor = m_star(model.C, model.alpha) * model.mdp.L_p / (1 - model.alpha)
    laws = [law_of(model.under(policy)) for policy in policies]
    tables = list(map(tabular_policy, policies))
    for i, law in enumerate(laws):
        weighted = PolicySpace(tables, _metric(model, law)).distances(i).tolist()
        for j in set(range(len(policies))) - {i}:
            bound = factor * weighted[j]
            first = Sides(total_variation(law, laws[j]), bound, 0 < bound < 2, error=1e-12)
            second = Sides(bound, factor * sup[i][j], error=1e-12 * bound)
            yield (policies[i], policies[j]), first if second.holds else second


def _worst(comparisons: Comparisons) -> Sides | None:
    return worst([sides for _, sides in comparisons])


@st.composite
def _with_measure(draw: st.DrawFn) -> tuple[LipschitzMDP, Vector]:
    """ν is mostly a stationary law, which keeps κ near 1, and weighs every state."""
    model, share = draw(lipschitz_mdps()), draw(st.sampled_from([0.01, 0.5, 1.0]))
    states, law = model.mdp.n_states, law_of(model.under(model.policies[0]))
    spread = (draw(distributions(states)) + 1 / states) / 2
    return model, (1 - share) * law + share * spread


@st.composite
def _nearby_policies(draw: st.DrawFn, dimensions: Sequence[int]) -> CertifiedMixture:
    """A mixture MDP with two policies, near enough for the bound to say something."""
    mixture = draw(mixture_mdps(dimensions, max_policies=1))
    [first], share = mixture.parameters, draw(st.sampled_from([1 / 64, 1 / 8, 1 / 1024]))
    towards = draw(st.tuples(*[st.sampled_from([1, 0])] * len(first)))
    second = tuple(w + share * (end - w) for w, end in zip(first, towards, strict=True))
    return replace(mixture, parameters=(first, second))


def _mixture_in_sup_metric(mixture: CertifiedMixture) -> Sides:
    k, (first, second) = mixture.constants, mixture.policies
    bound = L_J(k.L_r, k.L_p, k.C, k.alpha) * mixture.space.metric(first, second)
    return _gain_bound(mixture.mdp.gain(first), mixture.mdp.gain(second), bound)


def _mixture_in_lebesgue_metric(mixture: CertifiedMixture) -> Sides:
    """In one dimension. The midpoint rule is exact on each side of where the policies cross."""
    k, (first, second) = mixture.constants, mixture.policies
    at_0, at_1 = (first.act((s,)) - second.act((s,)) for s in (0.0, 1.0))
    cut = at_0 / (at_0 - at_1) if at_0 * at_1 < 0 else 0.5
    rho: Metric[Point] = WeightedMetric([(cut / 2,), ((1 + cut) / 2,)], [cut, 1 - cut])
    densest = mixture_constants.kappa(mixture.mdp, mixture.policies)
    bound = L_J_weighted(k.L_r, k.L_p, k.C, k.alpha, densest) * rho(first, second)
    return _gain_bound(mixture.mdp.gain(first), mixture.mdp.gain(second), bound)


def _furthest_laws(model: LipschitzMDP) -> Sides | None:
    return _worst(stationary_laws(model))


def _at_the_last_state(metric: WeightedMetric[int], first: Matrix, second: Matrix) -> Vector:
    return metric.action_distance(first, second)[..., -1]


_ASSUMED = ("Assumption 2.1, with L_r and L_p, and rewards in [0, 1]", ERGODICITY, NEEDS_C)
_FINITE = "Policies are measurable, and the class is bounded in the weighted metric"
_EXAMPLES = (PAID_ACTION, TILTED_COIN, DETOUR, ONE_WAY_IN)
_PAID_ON_A_LINE = CertifiedMixture(((1.0,),), (((1.0,),),), ((0.0, 1.0),), ((0.0,), (0.5,)))
_PLAIN_MEAN: Control[Any] = Control(
    "the sup metric takes the mean over the states",
    using={SupMetric.between: lambda metric, a, b: metric.action_distance(a, b).mean(axis=-1)},
)
_ONE_STATE: Control[Any] = Control(
    "the weighted metric looks at one state only",
    using={WeightedMetric.between: _at_the_last_state},
)

CLAIMS = (
    Claim(
        id="4.1.i",
        kind="theorem",
        title="The gain is Lipschitz in the sup metric",
        statement="The gains of two policies of the class differ by at most L_J times the largest "
        "distance between their actions, where L_J = L_r + m* L_p / (2(1 − α)).",
        formula=r"|J(\phi_1)-J(\phi_2)|\leq\left(L_r+\frac{m^*L_p}{2(1-\alpha)}\right)"
        r"\rho_{\Phi,\infty}(\phi_1,\phi_2)",
        hypotheses=(*_ASSUMED, "The class is bounded in the sup metric"),
        code=(L_J, gain, SupMetric),
        uses=("B.3", "I.6"),
        searches=(
            Search(
                name="finite MDPs",
                strategy=lipschitz_mdps(),
                measure=lambda model: _worst(gains_in_sup_metric(model)),
                cases=20,
                examples=_EXAMPLES,
                controls=(*TERMS_OF_L_J, M_STAR_LESS_1, _PLAIN_MEAN),
            ),
            Search(
                name="mixture MDPs",
                strategy=_nearby_policies((1, 2)),
                measure=_mixture_in_sup_metric,
                cases=12,
                examples=(_PAID_ON_A_LINE,),
            ),
        ),
        evidence=partial(why_C_is_at_least_1, "4.1"),
        on_model=Application(Given.POLICY_CLASS, Units.DIFFERENCE, gains_in_sup_metric),
        formal=Formal(
            statement="ergodic.Statements.Theorem_4_1_i",
            theorem="ergodic.Lipschitz.gain_lipschitz",
            instance="ergodic.Instances.gains_are_close",
        ),
        recorded=Verdict.PROVED,
    ),
    Claim(
        id="4.1.ii",
        kind="theorem",
        title="The gain is Lipschitz in a weighted metric",
        statement="If every stationary law is at most κν, the gains of two policies of the class "
        "differ by at most κ L_J times the mean distance between their actions under ν.",
        formula=r"|J(\phi_1)-J(\phi_2)|\leq\kappa\,L_{J,\infty}\,\rho_{\Phi,\nu}(\phi_1,\phi_2)",
        hypotheses=(
            *_ASSUMED,
            "Every stationary law is at most κν, for a law ν and κ > 0",
            _FINITE,
        ),
        code=(L_J_weighted, gain, kappa, WeightedMetric),
        uses=("B.3", "I.6"),
        searches=(
            Search(
                name="finite MDPs",
                strategy=_with_measure(),
                measure=lambda case: _worst(gains_in_weighted_metric(*case)),
                cases=20,
                examples=tuple(
                    (each, np.ones(each.mdp.n_states) / each.mdp.n_states) for each in _EXAMPLES
                ),
                controls=(
                    *TERMS_OF_L_J,
                    M_STAR_LESS_1,
                    Control(
                        "the bound without its factor κ",
                        using={L_J_weighted: lambda *given: L_J(*given[:4])},
                    ),
                    _ONE_STATE,
                ),
            ),
            Search(
                name="mixture MDPs",
                strategy=_nearby_policies((1,)),
                measure=_mixture_in_lebesgue_metric,
                cases=12,
                examples=(_PAID_ON_A_LINE,),
            ),
        ),
        evidence=partial(why_C_is_at_least_1, "4.1"),
        on_model=Application(Given.POLICY_CLASS, Units.DIFFERENCE, _under_uniform_weights),
        formal=Formal(
            statement="ergodic.Statements.Theorem_4_1_ii",
            theorem="ergodic.Lipschitz.gain_lipschitz_weighted",
            instance="ergodic.Instances.gains_are_close_in_the_mean",
        ),
        recorded=Verdict.PROVED,
    ),
    Claim(
        id="B.3",
        kind="proposition",
        title="Sensitivity of the stationary law",
        statement="The stationary laws of two policies are within m* L_p / (1 − α) times the mean "
        "distance between their actions under the first law, and so within that multiple of the "
        "largest distance.",
        formula=r"\|\mu^{(\infty)}_{\phi_1}-\mu^{(\infty)}_{\phi_2}\|_{TV}\leq"
        r"\frac{m^*L_p}{1-\alpha}\,\rho_{\Phi,\mu_{\phi_1}}(\phi_1,\phi_2)",
        hypotheses=("Assumption 2.1 (ii), with constant L_p", ERGODICITY, NEEDS_C, _FINITE),
        code=(stationary, m_star, total_variation, WeightedMetric),
        uses=("B.2",),
        gaps=(
            "The proof twice writes the total variation norm as a supremum over sets, without the "
            "factor 2. The two omissions cancel.",
        ),
        searches=(
            Search(
                name="finite MDPs",
                strategy=lipschitz_mdps(),
                measure=_furthest_laws,
                cases=34,
                examples=(TILTED_COIN, DETOUR, ONE_WAY_IN),
                controls=(
                    M_STAR_IS_1,
                    M_STAR_LESS_1,
                    without_factor(
                        "1/(1 − α)", _furthest_laws, lambda model: 1 / (1 - model.alpha)
                    ),
                    _ONE_STATE,
                ),
            ),
        ),
        evidence=partial(why_C_is_at_least_1, "B.3"),
        on_model=Application(Given.POLICY_CLASS, measure=stationary_laws),
        formal=Formal(
            statement="ergodic.Statements.B_3",
            theorem="ergodic.Lipschitz.sensitivity",
            instance="ergodic.Instances.stationary_laws_are_close",
        ),
        recorded=Verdict.PROVED,
    ),
)
