"""Corollary 4.8, restated as G.4: the zooming dimension of a parameterized class.

A finite sample cannot show a dimension. The searches measure the inequality between covering
numbers from which the proof reads it, and the certificate bounds the dimension at all scales.
"""

from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

import numpy as np

from pzrl_ref import constants
from pzrl_ref.mdp import mixture_constants
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.policies.metrics import (
    Metric,
    ParameterMetric,
    PolicySpace,
    SupMetric,
    WeightedMetric,
)
from pzrl_ref.policies.size import covering_number
from pzrl_ref.policies.zooming_dimension import near_optimal_set, suboptimality
from pzrl_ref.spaces import Matrix, Point
from theory_checks.checker.claim import Claim, Control, Impact, Search, Sides, Verdict
from theory_checks.checker.derivation import Certificate
from theory_checks.paper.parameterized.dimension_exact import L_W, sawtooth_certificate
from theory_checks.paper.parameterized.dimension_instances import (
    FAMILIES,
    ClassSample,
    class_samples,
    first_action_mdp,
)
from theory_checks.paper.user_models import NEEDS_A_CONTINUUM

SAWTOOTH = ClassSample(
    "sawtooth", ((Fraction(1, 256),), (Fraction(2, 513),)), Fraction(1, 8), weighted=False
)
_CLOSE = ((Fraction(1, 256),), (Fraction(1, 286),))
"""One set covers these parameters, but not their policies if those are steep."""
_NODES = 16
_ROUNDING = 1e-12


@cache
def _mdp_and_c_z() -> tuple[MixtureMDP, float]:
    mdp = first_action_mdp()
    a = mixture_constants.assumptions(mdp)
    return mdp, constants.c_z(constants.C_ub(a, 1), constants.L_J(a.L_r, a.L_p, a.C, a.alpha))


def _distances(space: PolicySpace[Point, float]) -> Matrix:
    return np.array([space.distances(position) for position in range(len(space))])


def _covers(sample: ClassSample, *, reversed_hypothesis: bool, finer: float = L_W) -> Sides | None:
    """N_ε of the near-optimal policies, against N_(ε/finer) of their parameters, at ε = γ / c_z."""
    mdp, c_z = _mdp_and_c_z()
    affine, ends = mdp.policy_class(), FAMILIES[sample.family]
    policies = [
        replace(affine.policy(tuple(map(float, ends(w)))), parameters=tuple(map(float, w)))
        for w in sample.parameters
    ]
    metric: Metric[Point] = SupMetric([(0.0,), (1.0,)])
    if sample.weighted:
        midpoints = [((j + 0.5) / _NODES,) for j in range(_NODES)]
        metric = WeightedMetric(midpoints, [1 / _NODES] * _NODES)
    rho = _distances(PolicySpace(policies, metric))
    norm = _distances(PolicySpace(policies, ParameterMetric[Point]()))
    smaller, larger = (rho, norm) if reversed_hypothesis else (norm, rho)
    if (smaller > L_W * larger + _ROUNDING).any():
        return None
    gamma = float(sample.gamma)
    near = near_optimal_set(suboptimality([mdp.gain(policy) for policy in policies]), gamma)
    within = np.ix_(near, near)
    bound = covering_number(norm[within], gamma / c_z / finer)
    return Sides(covering_number(rho[within], gamma / c_z), bound, informative=bound < len(near))


def _certify(sample: ClassSample) -> Certificate | None:
    return sawtooth_certificate() if sample.family == "sawtooth" else None


def _corollary(claim_id: str, title: str, example: ClassSample, uses: tuple[str, ...]) -> Claim:
    search = Search(
        name="samples of classes of affine policies",
        strategy=class_samples(),
        measure=partial(_covers, reversed_hypothesis=False),
        cases=3,
        examples=(example,),
        certify=_certify,
    )
    corrected = partial(_covers, reversed_hypothesis=True)
    corrected_search = replace(
        search,
        measure=corrected,
        cases=30,
        examples=(example, replace(example, family="steep", parameters=_CLOSE)),
        certify=None,
        controls=(
            Control("the hypothesis runs the other way, as in the paper", search.measure),
            Control("W is covered at the scale ε, without L_W", partial(corrected, finer=1)),
        ),
    )
    conclusion = (
        "d_z ≤ d_W, so d_eff is at most d_W + 2 for PZRL-MF and 2 d_S + d_W + 3 for PZRL-MB"
    )
    code = (covering_number, near_optimal_set, constants.c_z)
    return Claim(
        id=claim_id,
        kind="corollary",
        title=title,
        statement=(
            "Let the policies have parameters in W ⊂ R^(d_W), and let the distance between two "
            f"parameters be at most L_W times that between their policies. Then {conclusion}."
        ),
        formula=r"\|w - w'\|_2 \leq L_W\, \rho_\Phi(\phi_w, \phi_{w'}) \Rightarrow d_z \leq d_W",
        hypotheses=("Assumptions 2.1, 2.2, 4.3 and 4.4", "‖w − w′‖ ≤ L_W ρ_Φ(φ_w, φ_w′)"),
        code=code,
        uses=uses,
        searches=(search,),
        gaps=(
            "The definition of d_z ranges over all γ ≥ 0, but no set that holds a policy has a "
            "cover of size c_z2 γ^(−d) for large γ. We take γ in (0, 1].",
        ),
        on_model=NEEDS_A_CONTINUUM,
        correction=Claim(
            id=f"{claim_id}.corrected",
            title=f"{title}, with the hypothesis reversed",
            statement=(
                "Let W be bounded, and let the distance between two policies be at most L_W times "
                "that between their parameters. A cover of W at the scale ε / L_W is then a cover "
                f"of Φ at the scale ε, and has O(ε^(−d_W)) sets. Hence {conclusion}."
            ),
            formula=(
                r"\rho_\Phi(\phi_w, \phi_{w'}) \leq L_W \|w - w'\|_2 \Rightarrow d_z \leq d_W"
            ),
            hypotheses=("W is bounded", "ρ_Φ(φ_w, φ_w′) ≤ L_W ‖w − w′‖"),
            code=code,
            uses=uses,
            searches=(corrected_search,),
        ),
        impact=Impact.HYPOTHESIS,
        cause="reversed-hypothesis",
        consequence=(
            "The hypothesis keeps policies apart, whereas a small cover needs them close. The "
            "counterexample has Lipschitz policies and serves for both algorithms and both "
            "metrics. Threshold policies under the sup metric are worse still: any two are 1 "
            "apart, so they have no finite cover. Theorems 4.2 and 4.5 do not use the corollary."
        ),
        recorded=Verdict.REFUTED,
    )


CLAIMS = (
    _corollary("4.8", "Finitely parameterized policies", SAWTOOTH, ("4.2", "4.5")),
    _corollary(
        "G.4",
        "Finitely parameterized policies, restated",
        replace(SAWTOOTH, weighted=True),
        ("4.2", "4.5"),
    ),
)
