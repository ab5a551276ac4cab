"""The `tuned`, `paper` and `corrected` constants of an algorithm on a problem."""

from typing import Any

import numpy as np

from pzrl_ref import constants, presets
from pzrl_ref.baselines import PolicyUCBConstants
from pzrl_ref.errors import InvalidInputError, require_integer
from pzrl_ref.mdp.transmission import Transmission
from pzrl_ref.model_based import Knowledge, ModelBasedConstants
from pzrl_ref.model_free import ModelFreeConstants
from theory_checks.runs.factors import shipped
from theory_checks.runs.problem import Theory
from theory_checks.runs.problems import AnyProblem
from theory_checks.runs.spec import RunSpec

PAPER_C_D = 1.0
"""c_d^(b) under `paper` and `corrected`. Lemma D.2 gives no value; its correction allows this."""
GRID = {"level": 2.0, "actions": 4.0, "inset": 0.0}
"""UCRL2's and TSDE's grid, which is not tuned. Like the policy grids, it holds the end actions."""
NOTEBOOK_GRID = GRID | {"inset": 1.0}
"""Their grid under the `paper` constants: the authors' notebook plays the centres of the cells."""

_REQUIRED = {
    "pzrl-mf": ("factor", "L_J"),
    "pzrl-mb": ("c_d", "L_r", "L_J", "c_diam"),
    "policy-ucb": ("factor", "eps"),
    "ucrl2": ("reward_scale", "kernel_scale"),
    "tsde": ("prior",),
    "zorl": ("c_a", "c_bonus", "c_radius", "c_episode"),
}


def scales(problem: AnyProblem, spec: RunSpec) -> dict[str, float]:
    """The tuned scale factors, with those of the specification in their place."""
    factors, optional = spec.factors or shipped(), _optional(problem, spec.algo)
    tuned = {} if _sets_all(spec) else factors.of(spec.algo, problem.name)
    values = tuned | dict(spec.scales)
    names = [*_REQUIRED[spec.algo], *optional]
    for name in values:
        if name not in names:
            raise InvalidInputError(
                f"{spec.algo} has no scale factor {name!r} here; it has {', '.join(names)}"
            )
    if missing := [name for name in _REQUIRED[spec.algo] if name not in values]:
        raise InvalidInputError(f"{factors.file or 'the table'} lacks {spec.algo}'s {missing[0]}")
    return optional | values


def _sets_all(spec: RunSpec) -> bool:
    """Such a run takes nothing from the table, and so stays the same when that is tuned again."""
    return set(_REQUIRED[spec.algo]) <= dict(spec.scales).keys()


def _optional(problem: AnyProblem, algo: str) -> dict[str, float]:
    """The factors that a table may leave out, at the values that they then have."""
    grid = GRID if problem.bounds else {}
    fold = {"folded": 0.0} if isinstance(problem.environment, Transmission) else {}
    return {
        "pzrl-mb": {"radius_scale": 1.0, "min_visits": 1.0} | fold,
        "policy-ucb": {"points": 0.0} if problem.grid else {},
        "ucrl2": {"clip_reward": 0.0} | grid,
        "tsde": grid,
    }.get(algo, {})


def whole(name: str, value: float, minimum: int) -> int:
    if value % 1:
        raise InvalidInputError(f"{name} must be a whole number, not {value}")
    require_integer(minimum, **{name: int(value)})
    return int(value)


def switch(name: str, value: float) -> bool:
    if value not in (0, 1):
        raise InvalidInputError(f"{name} must be 0 or 1, not {value}")
    return value == 1


def source_of_scales(problem: AnyProblem, spec: RunSpec) -> str:
    """Where the tuned constants come from, in words."""
    if _sets_all(spec):
        return "scale factors as given"
    factors = spec.factors or shipped()
    tuned_on = factors.tuned_on(spec.algo, problem.name)
    source = f", from {factors.file}" if factors.file else ""
    yours = " and then changed" if spec.scales else ""
    return f"scale factors tuned on {tuned_on}{source}{yours}"


def model_free(problem: AnyProblem, spec: RunSpec) -> ModelFreeConstants:
    if spec.constants == "tuned":
        return presets.tuned_model_free(**scales(problem, spec), horizon=spec.horizon)
    theory, a = theory_of(problem), _assumptions(problem)
    if spec.constants == "corrected":
        return presets.corrected_model_free(
            C=theory.C, alpha=theory.alpha, L_J=_L_J(problem, spec), horizon=spec.horizon
        )
    return presets.paper_model_free(
        C=theory.C,
        alpha=theory.alpha,
        L_J=_L_J(problem, spec),
        C_ub=constants.C_ub(a, _L_phi(problem)) if a else 0.0,
        d_z=theory.d_z,
        horizon=spec.horizon,
    )


def model_based(problem: AnyProblem, spec: RunSpec) -> ModelBasedConstants:
    if spec.constants == "tuned":
        values = scales(problem, spec)
        values.pop("folded", None)
        visits = whole("min_visits", values.pop("min_visits"), 1)
        return presets.tuned_model_based(**values, min_visits=visits, horizon=spec.horizon)
    a, corrected = assumptions_of(problem), spec.constants == "corrected"
    preset = presets.corrected_model_based if corrected else presets.paper_model_based
    return preset(
        a, L_J=_L_J(problem, spec), L_phi=_L_phi(problem), c_d=PAPER_C_D, horizon=spec.horizon
    )


def knowledge(problem: AnyProblem, spec: RunSpec) -> Knowledge[Any]:
    """What PZRL-MB is told: the problem's own box, unless the factor `folded` is 1."""
    if problem.knowledge is None:
        raise InvalidInputError(
            "pzrl-mb needs a continuous state box and the reward function, and this problem has "
            "none; use pzrl-mf"
        )
    link, values = problem.environment, scales(problem, spec) if spec.constants == "tuned" else {}
    if isinstance(link, Transmission) and switch("folded", values.get("folded", 0)):
        return Knowledge(link.folded_box, problem.knowledge.reward)
    return problem.knowledge


def policy_ucb(problem: AnyProblem, spec: RunSpec) -> PolicyUCBConstants:
    """Algorithm 2 gives no ε. `paper` takes T^(−1/(d_z + 2)), which balances its two errors."""
    if spec.constants == "tuned":
        values = scales(problem, spec)
        eps = values["eps"]
        k = presets.tuned_model_free(factor=values["factor"], L_J=0, horizon=spec.horizon)
    else:
        eps = spec.horizon ** (-1 / constants.d_eff_f(theory_of(problem).d_z))
        k = model_free(problem, spec)
    return PolicyUCBConstants(
        eps=eps, C=k.C, alpha=k.alpha, c_d=k.c_d, horizon=k.horizon, delta=k.delta
    )


def coarse_grid(problem: AnyProblem, spec: RunSpec) -> list[int] | None:
    """The places in the class of an even grid with `points` values of each parameter, if set."""
    points = scales(problem, spec).get("points") if spec.constants == "tuned" else None
    if not (points and problem.grid):
        return None
    count = whole("points", points, 2)
    axes = [np.linspace(0, n - 1, min(n, count)).round().astype(int) for n in problem.grid]
    places = np.arange(len(problem.policies)).reshape(problem.grid)[np.ix_(*axes)]
    return [int(place) for place in places.ravel()]


def theory_of(problem: AnyProblem) -> Theory:
    if problem.theory is None:
        raise InvalidInputError(
            f"{problem.name} states no constants for the assumptions; use --constants tuned"
        )
    return problem.theory()


def assumptions_of(problem: AnyProblem) -> constants.Assumptions:
    """All that PZRL-MB assumes."""
    if not (a := _assumptions(problem)):
        raise InvalidInputError(f"the paper's constants need C_p and kappa' of {problem.name}")
    return a


def _assumptions(problem: AnyProblem) -> constants.Assumptions | None:
    t = theory_of(problem)
    if t.C_p is None or t.kappa_prime is None or problem.knowledge is None:
        return None
    return constants.Assumptions(
        L_r=t.L_r,
        L_p=t.L_p,
        C=t.C,
        alpha=t.alpha,
        C_p=t.C_p,
        kappa_prime=t.kappa_prime,
        d_S=problem.knowledge.box.dimension,
    )


def _L_phi(problem: AnyProblem) -> float:
    return max(policy.lipschitz for policy in problem.policies)


def _L_J(problem: AnyProblem, spec: RunSpec) -> float:
    t, metric = theory_of(problem), problem.metric_name(spec.metric)
    if metric == "sup":
        return constants.L_J(t.L_r, t.L_p, t.C, t.alpha)
    if metric == "weighted":
        return constants.L_J_weighted(t.L_r, t.L_p, t.C, t.alpha, t.kappa)
    raise InvalidInputError(
        f"Theorem 4.1 gives no L_J for the {metric} metric; use sup, weighted or --constants tuned"
    )
