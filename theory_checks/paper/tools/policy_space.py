"""Appendix C: the weighted metric, and covering numbers against packing numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from hypothesis import strategies as st

from pzrl_ref.policies.classes import Policy, tabular_policy
from pzrl_ref.policies.metrics import WeightedMetric
from pzrl_ref.policies.size import covering_number, packing_number
from pzrl_ref.spaces import Matrix, Vector
from theory_checks.checker.application import Application
from theory_checks.checker.claim import (
    Claim,
    Control,
    Formal,
    Impact,
    Search,
    Sides,
    Verdict,
    worst,
)
from theory_checks.checker.derivation import Certificate
from theory_checks.paper.tools.policy_space_exact import covering_exceeds_packing
from theory_checks.paper.tools.policy_space_instances import ScaledSpace, ring, scaled_spaces
from theory_checks.paper.user_models import Given
from theory_checks.strategies.chains import distributions


@dataclass(frozen=True)
class Triangle:
    """Three policies, and the metric between them."""

    metric: WeightedMetric[int]
    policies: tuple[Policy[int, int], ...]


@st.composite
def _triangles(draw: st.DrawFn) -> Triangle:
    states = draw(st.integers(1, 4))
    tables = st.lists(st.tuples(*[st.integers(0, 8)] * states), min_size=3, max_size=3, unique=True)
    metric = WeightedMetric(range(states), draw(distributions(states)).tolist())
    return Triangle(metric, tuple(map(tabular_policy, draw(tables))))


def metric_axioms(case: Triangle) -> Sides | None:
    """The triangle inequality, unless one of the other axioms fails."""
    rho, (a, b, c) = case.metric, case.policies
    direct, detour = rho(a, c), rho(a, b) + rho(b, c)
    error = 1e-12 * abs(detour)
    return worst(
        [
            Sides(direct, detour, informative=direct > 0, error=error),
            Sides(0.0, direct, informative=False, error=0.0),
            Sides.equal(direct, rho(c, a), informative=False, error=error),
            Sides.equal(rho(a, a), 0.0, informative=False, error=0.0),
        ]
    )


def _counts(left: int, right: int, space: ScaledSpace) -> Sides:
    """Every count lies between 1 and the number of points, so these two say nothing."""
    return Sides(left, right, informative=left > 1 and right < len(space.distances))


def packing_below_covering(space: ScaledSpace, scale: int = 2) -> Sides:
    d, eps = space.distances, space.eps
    return _counts(packing_number(d, scale * eps), covering_number(d, eps), space)


def covering_below_packing(space: ScaledSpace) -> Sides:
    d, eps = space.distances, space.eps
    return _counts(covering_number(d, eps), packing_number(d, eps), space)


def covering_below_finer_packing(space: ScaledSpace) -> Sides:
    d, eps = space.distances, space.eps
    return _counts(covering_number(d, eps), packing_number(d, eps / 2), space)


def certify_covering(space: ScaledSpace) -> Certificate | None:
    return covering_exceeds_packing(space.distances, space.eps)


def _on_spaces(
    measure: Callable[[ScaledSpace], Sides],
    *controls: Control[ScaledSpace],
    large: bool = False,
    certify: Callable[[ScaledSpace], Certificate | None] | None = None,
) -> tuple[Search[ScaledSpace]]:
    pentagon = ring([0, 1, 2, 3, 4], 5)
    return (
        Search(
            name="circles and planes",
            strategy=scaled_spaces(large),
            measure=measure,
            cases=5 if certify else 26,
            examples=(ScaledSpace(pentagon, 1.5), ScaledSpace(pentagon, 1)),
            controls=controls,
            certify=certify,
        ),
    )


def _mean_square(metric: WeightedMetric[int], first: Matrix, second: Matrix) -> Vector:
    return np.asarray(metric.action_distance(first, second) ** 2 @ np.array(metric.weights))


_IN_A_ROW = Triangle(WeightedMetric([0], [1.0]), tuple(tabular_policy((a,)) for a in range(3)))
_DEFINITION = (
    "A metric space and ε > 0. All infinite counts are taken as equal.",
    "Covers by sets of diameter at most ε (Definition C.1)",
)

CLAIMS = (
    Claim(
        id="C.2",
        kind="lemma",
        title="The weighted distance is a metric",
        statement="The mean distance between two policies' actions under ν is non-negative and "
        "symmetric, and obeys the triangle inequality. Policies at distance 0 count as one.",
        formula=r"\rho_\nu(\phi,\phi'')\leq\rho_\nu(\phi,\phi')+\rho_\nu(\phi',\phi'')",
        hypotheses=(
            "ρ_A is a metric",
            "ν is a probability measure",
            "Every distance is finite, as in Section 2",
        ),
        code=(WeightedMetric,),
        searches=(
            Search(
                name="tabular policies",
                strategy=_triangles(),
                measure=metric_axioms,
                cases=25,
                examples=(_IN_A_ROW,),
                controls=(
                    Control(
                        "the mean squared distance", using={WeightedMetric.between: _mean_square}
                    ),
                ),
            ),
        ),
        on_model=Application(Given.TRIANGLES),
        formal=Formal(
            statement="ergodic.Statements.C_2",
            theorem="ergodic.Lipschitz.weighted_distance_is_metric",
            instance="ergodic.Instances.four_policies_form_a_metric_space",
        ),
        recorded=Verdict.PROVED,
    ),
    Claim(
        id="packing-covering.i",
        place="after Definition C.1",
        title="Packing number below covering number",
        statement="The 2ε-packing number is at most the ε-covering number.",
        formula=r"\mathcal{N}^{\mathrm{pack}}_{2\epsilon}(X)\leq\mathcal{N}_\epsilon(X)",
        hypotheses=_DEFINITION,
        code=(packing_number, covering_number),
        searches=_on_spaces(
            packing_below_covering,
            Control("the packing at ε, not 2ε", partial(packing_below_covering, scale=1)),
        ),
        on_model=Application(Given.SCALED_SPACES),
        formal=Formal(
            statement="model_free.Covers.packing_below_covering",
            theorem="model_free.Packing.packing_le_covering",
            instance="model_free.OnTwoPolicies.the_pentagon_at_twice_the_scale",
        ),
        recorded=Verdict.PROVED,
    ),
    Claim(
        id="packing-covering.ii",
        place="after Definition C.1",
        title="Covering number below packing number",
        statement="The ε-covering number is at most the ε-packing number.",
        formula=r"\mathcal{N}_\epsilon(X)\leq\mathcal{N}^{\mathrm{pack}}_\epsilon(X)",
        hypotheses=_DEFINITION,
        code=(covering_number, packing_number),
        searches=_on_spaces(covering_below_packing, certify=certify_covering),
        cause="slips",
        recorded=Verdict.REFUTED,
        impact=Impact.NONE,
        consequence=(
            "A radius is taken for a diameter. The inequality is the usual one for covers by "
            "balls of radius ε, but Definition C.1 covers by sets of diameter ε. The "
            "counterexample, five points evenly spaced on a circle, has no distance equal to ε. "
            "No proof uses this side; that of Lemma G.2 uses the other, which holds."
        ),
        on_model=Application(Given.SCALED_SPACES),
        formal=Formal(
            statement="model_free.Covers.covering_below_packing_fails",
            theorem="model_free.Packing.covering_exceeds_packing",
            scope="The negation, by five points on a circle.",
        ),
        correction=Claim(
            id="packing-covering.ii.corrected",
            title="Covering number below the packing number at half the scale",
            statement="The ε-covering number is at most the ε/2-packing number: the balls of "
            "radius ε/2 about a largest ε/2-packing cover the space, and each has diameter at "
            "most ε.",
            formula=r"\mathcal{N}_\epsilon(X)\leq\mathcal{N}^{\mathrm{pack}}_{\epsilon/2}(X)",
            hypotheses=_DEFINITION,
            searches=_on_spaces(
                covering_below_finer_packing,
                Control("the packing at ε, as printed", covering_below_packing),
                large=True,
            ),
            formal=Formal(
                statement="model_free.Covers.covering_below_finer_packing",
                theorem="model_free.Packing.covering_le_finer_packing",
                instance="model_free.OnTwoPolicies.the_pentagon_at_twice_the_scale",
            ),
            recorded=Verdict.PROVED,
        ),
    ),
)
