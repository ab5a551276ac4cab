"""Whether a theorem covers a run, and against which class."""

from collections.abc import Iterator, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from pzrl_ref import constants
from pzrl_ref.mdp.finite import RewardScale
from pzrl_ref.model_based import ModelBasedConstants
from pzrl_ref.policies.metrics import SupMetric, WeightedMetric
from theory_checks.runs import settings
from theory_checks.runs.finite import FiniteProblem
from theory_checks.runs.problems import BUILT_IN, AnyProblem
from theory_checks.runs.spec import RunSpec

_PUBLISHED = {
    "ucrl2": "the published radii",
    "tsde": "the prior of the authors' notebook",
    "zorl": "those of the authors' notebook",
}
_THEOREMS = {
    ("pzrl-mf", "paper"): "Theorem 4.2",
    ("pzrl-mf", "corrected"): "corrected-mf",
    ("pzrl-mb", "corrected"): "corrected-mb",
}


def basis(problem: AnyProblem, spec: RunSpec, given: Mapping[str, Any]) -> str:
    """What the constants rest on, in words. `given` are those that the agent played with."""
    if spec.constants == "tuned":
        return f"{settings.source_of_scales(problem, spec)}; no guarantee is claimed"
    if spec.algo in _PUBLISHED:
        return _PUBLISHED[spec.algo]
    if obstacle := next(_obstacles(problem, spec, given), None):
        return f"declared, not certified: {obstacle}"
    theorem = _THEOREMS[spec.algo, spec.constants]
    return f"derived from certified constants; {theorem} bounds {_regret(problem, spec)}"


def _regret(problem: AnyProblem, spec: RunSpec) -> str:
    """The agent's class is finite, and the optimal gain that a run reports may lie outside it."""
    size = len(problem.policies)
    against = f"the regret against the best of the agent's {size:,} policies"
    if isinstance(problem, FiniteProblem):
        whole = size == problem.model.n_policies
        return f"{against}, which are {'all' if whole else 'only a sample of'} the MDP's"
    if spec.env in BUILT_IN:
        return f"{against}, a grid; the reported regret is against the whole parameter box"
    return (
        f"{against}. The problem's own Theory vouches for its constants, and that its metric is "
        "one of Theorem 4.1"
    )


def _obstacles(problem: AnyProblem, spec: RunSpec, given: Mapping[str, Any]) -> Iterator[str]:
    """Each hypothesis of the regret theorem that is not known to hold."""
    theory = settings.theory_of(problem)
    if not theory.certified:
        yield "the theorems' assumptions are not known to hold"
    if theory.C < 1:
        yield "the theorems need C ≥ 1"
    if problem.bounds and problem.bounds.rewards != RewardScale():
        yield "the theorems need rewards in [0, 1]"
    yield from _of_the_metric(problem, spec)
    if spec.algo == "policy-ucb":
        yield "no theorem here covers Policy UCB, and its eps is our choice"
    if spec.algo == "pzrl-mb":
        yield from _of_pzrl_mb(problem, spec, ModelBasedConstants(**given))


def _of_the_metric(problem: AnyProblem, spec: RunSpec) -> Iterator[str]:
    name = problem.metric_name(spec.metric)
    metric = problem.metrics[name]
    if not isinstance(metric, SupMetric if name == "sup" else WeightedMetric):
        yield f"the metric named {name} is not that of Theorem 4.1"
    if isinstance(metric, WeightedMetric) and not isinstance(metric.states[0], Integral):
        yield (
            f"the weighted metric's ν has {len(metric.states):,} atoms, so on a continuous space "
            "no κ gives the μ ≤ κν of Theorem 4.1 (ii); use --metric sup"
        )


def _of_pzrl_mb(problem: AnyProblem, spec: RunSpec, k: ModelBasedConstants) -> Iterator[str]:
    if k.diameter_form == "lower-bound":
        yield (
            "no theorem covers the diameter divided by c_diam (see approximate-diameter); use "
            "--constants corrected"
        )
    if k.horizon < constants.LEAST_HORIZON_B:
        yield f"corrected-mb needs T ≥ {constants.LEAST_HORIZON_B}"
    metric, a = problem.metrics[problem.metric_name(spec.metric)], settings.assumptions_of(problem)
    if any(not p.lipschitz and np.ptp(metric.profile(p), axis=0).any() for p in problem.policies):
        yield "a policy varies with the state, but its L_φ is given as 0"
    if k.C_p < constants.C_p_corrected(a):
        yield "C_p is too small for the error of binning (see D.2.corrected)"
    if k.tolerance > (needed := constants.tolerance_b(k.c_diam, a.d_S, k.c_d, k.horizon, k.delta)):
        yield (
            f"corrected-mb needs each limit within {needed:.2g}, and the agent finds them within "
            f"{k.tolerance:.2g}; floats do not reach much further"
        )
