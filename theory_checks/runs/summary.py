"""What a finished run reports, in the user's units."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Literal

from pzrl_ref.markov import OutOfReachError
from pzrl_ref.mdp.gains import Estimate
from pzrl_ref.regret import RegretTerms, plays_by_policy, regret, regret_terms
from pzrl_ref.spaces import Point
from pzrl_ref.zooming import Zooming
from theory_checks.runs.guarantee import basis
from theory_checks.runs.run import Run


@dataclass(frozen=True)
class PolicyRow:
    policy: str
    parameters: Point
    plays: int
    episodes: int
    gain: float | None


@dataclass(frozen=True, kw_only=True)
class Summary:
    """The document of `pzrl run --json`. What is unknown, or does not apply, is None."""

    env: str
    algo: str
    horizon: int
    seed: int
    objective: Literal["reward", "cost"] = "reward"
    """With costs, every gain is an average cost, and the regret is `total_cost` less T times it."""
    total_reward: float
    total_cost: float | None = None
    optimal_gain: float | None
    optimal_gain_error: float | None
    optimal_gain_reason: str | None = None
    """Why a model's optimal gain is not given, if it could not be certified."""
    regret: float | None
    episodes: int
    constants: dict[str, object]
    regret_terms: RegretTerms | None = None
    settled_policy: PolicyRow | None = None
    """The policy played most in the second half of the run."""
    active_policies: tuple[PolicyRow, ...] = ()
    metric: str | None = None
    grid_resolution: float | None = None


def summarize(run: Run) -> Summary:
    spec, problem, total = run.spec, run.problem, math.fsum(run.earned)
    in_costs = problem.in_costs
    try:
        optimum, reason = problem.reported_optimum(), None
    except OutOfReachError as error:
        optimum, reason = None, str(error)
    summary = Summary(
        env=spec.env,
        algo=spec.algo,
        horizon=len(run.earned),
        seed=spec.seed,
        objective="cost" if in_costs else "reward",
        total_reward=total,
        total_cost=-total + 0.0 if in_costs else None,
        optimal_gain=_shown(optimum.value, in_costs) if optimum else None,
        optimal_gain_error=optimum.error if optimum else None,
        optimal_gain_reason=reason,
        regret=regret(run.earned, optimum.value) if optimum else None,
        episodes=run.learner.episodes(),
        constants={
            "preset": spec.constants,
            "basis": basis(problem, spec, run.learner.constants),
            **run.learner.constants,
        },
    )
    agent = run.learner.agent
    return _with_policies(summary, run, agent, optimum) if isinstance(agent, Zooming) else summary


def _shown(gain: float | None, in_costs: bool) -> float | None:
    return -gain + 0.0 if in_costs and gain is not None else gain


def _with_policies(
    summary: Summary, run: Run, agent: Zooming[Any, Any], optimum: Estimate | None
) -> Summary:
    problem, played = run.problem, [member for member in agent.active if member.plays]
    gains: dict[int, float] = {}
    for member in played:
        with suppress(OutOfReachError):
            if (gain := problem.reported_gain(member.policy)) is not None:
                gains[member.position] = gain
    rows = {
        member.position: PolicyRow(
            problem.describe(member.policy.parameters),
            member.policy.parameters,
            member.plays,
            member.episodes,
            _shown(gains.get(member.position), summary.objective == "cost"),
        )
        for member in agent.active
    }
    terms = None
    if optimum and len(gains) == len(played):
        terms = regret_terms(run.earned, agent.episodes, gains.__getitem__, optimum.value)
    halves = summary.horizon // 2, summary.horizon
    early, in_all = (plays_by_policy(agent.episodes, t) for t in halves)
    [(settled, _)] = (in_all - early).most_common(1)
    space = problem.space(run.spec.metric)
    return replace(
        summary,
        regret_terms=terms,
        settled_policy=rows[settled],
        active_policies=tuple(rows.values()),
        metric=problem.metric_name(run.spec.metric),
        grid_resolution=space.resolution(problem.grid) if problem.grid else None,
    )
