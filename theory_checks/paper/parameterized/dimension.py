"""Corollary 4.8, restated as G.4: the zooming dimension of a parameterized class.

A finite sample cannot show a dimension. Two policies break the inequality between covering numbers
from which the proof reads it, and the certificate bounds the dimension at all scales.
"""

from functools import partial

import numpy as np

from pzrl_ref import constants
from pzrl_ref.mdp import mixture_constants
from pzrl_ref.mdp.mixture import MixtureMDP
from pzrl_ref.policies.metrics import Metric, SupMetric, WeightedMetric
from pzrl_ref.policies.size import covering_number
from pzrl_ref.policies.zooming_dimension import near_optimal_set, suboptimality
from pzrl_ref.spaces import Point
from theory_checks.checker.claim import Claim, Formal, Impact, Search, Sides, Verdict
from theory_checks.paper.parameterized.dimension_exact import L_W, sawtooth_certificate
from theory_checks.paper.user_models import NEEDS_A_CONTINUUM

SAWTOOTH_MDP = MixtureMDP(
    np.ones((1, 1)),
    np.ones((1, 1, 1)),
    np.array([[1 / 2, 1 / 2, 0], [1 / 2, 1 / 2, 1], [1 / 2, 1 / 2, 1 / 3]]),
)
"""Uniform next states and r = 1/2 − a² (9 − 36s + 30s²) / 18, so J(φ) = 1/2 − φ(0)² / 18."""
_GAMMA, _NODES = 1 / 8, 16


def _covers(metric: Metric[Point], parameters: tuple[float, ...]) -> Sides | None:
    """N_ε of the near-optimal policies, against N_(ε/L_W) of their parameters, at ε = γ / c_z."""
    mdp, a = SAWTOOTH_MDP, mixture_constants.assumptions(SAWTOOTH_MDP)
    eps = _GAMMA / constants.c_z(constants.C_ub(a, 1), constants.L_J(a.L_r, a.L_p, a.C, a.alpha))
    policies = [mdp.policy_class().policy((w, 1 / w % 1)) for w in parameters]
    rho = np.array([[metric(first, second) for first in policies] for second in policies])
    norm = np.abs(np.subtract.outer(parameters, parameters))
    if (norm > L_W * rho).any():
        return None
    near = near_optimal_set(suboptimality([mdp.gain(policy) for policy in policies]), _GAMMA)
    within = np.ix_(near, near)
    bound = covering_number(norm[within], eps / L_W)
    return Sides(covering_number(rho[within], eps), bound, informative=bound < len(near))


def _corollary(claim_id: str, title: str, metric: Metric[Point]) -> Claim:
    search = Search(
        name="two policies of the sawtooth class",
        measure=partial(_covers, metric),
        examples=((1 / 256, 2 / 513),),
        certify=lambda _: sawtooth_certificate(),
    )
    conclusion = (
        "d_z ≤ d_W, so d_eff is at most d_W + 2 for PZRL-MF and 2 d_S + d_W + 3 for PZRL-MB"
    )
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
        code=(covering_number, near_optimal_set, constants.c_z),
        uses=("4.2", "4.5"),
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
            hypotheses=(
                "W is bounded. The paper lacks this, and it is needed (argued, not certified): "
                "with the integers for W, any countable class of diameter L_W would qualify, also "
                "one that has no finite cover.",
                "ρ_Φ(φ_w, φ_w′) ≤ L_W ‖w − w′‖, which is the repair",
                "For PZRL-MF the hypotheses of 4.2, and for PZRL-MB those of 4.5 or corrected-mb, "
                "less those on covers",
            ),
            uses=("4.2", "4.5"),
            formal=Formal(
                statement="corollaries.Statements.corollary_4_8",
                theorem="corollaries.Rates.parameterized_regret",
                instance="interval.Corollaries.one_parameter_on_the_interval",
            ),
            recorded=Verdict.PROVED,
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


_MIDPOINTS = [((j + 0.5) / _NODES,) for j in range(_NODES)]
CLAIMS = (
    _corollary("4.8", "Finitely parameterized policies", SupMetric([(0.0,), (1.0,)])),
    _corollary(
        "G.4",
        "Finitely parameterized policies, restated",
        WeightedMetric(_MIDPOINTS, [1 / _NODES] * _NODES),
    ),
)
