"""UCRL2, TSDE and ZoRL on a problem. None of them has a policy class, or emits events."""

from dataclasses import asdict, replace
from typing import Any

from numpy.random import Generator

from pzrl_ref.baselines import (
    TSDE,
    UCRL2,
    OnGrid,
    TSDEConstants,
    UCRL2Constants,
    UniformGrid,
    ZoRL,
    ZoRLConstants,
)
from pzrl_ref.baselines.tabular import TabularAgent, require_table_within_limit
from pzrl_ref.errors import InvalidInputError
from pzrl_ref.events import Listener
from pzrl_ref.mdp.finite import FiniteMDP
from pzrl_ref.model_based import Knowledge
from pzrl_ref.presets import DELTA
from theory_checks.runs import settings
from theory_checks.runs.learner import Learner
from theory_checks.runs.problem import Bounds
from theory_checks.runs.problems import AnyProblem
from theory_checks.runs.spec import RunSpec


def ucrl2(problem: AnyProblem, spec: RunSpec, rng: Generator, listener: Listener | None) -> Learner:
    factors, shape = _factors_and_grid(problem, spec)
    clip = settings.switch("clip_reward", factors.pop("clip_reward", 1))
    k = UCRL2Constants(delta=DELTA, clip_reward=clip, **factors)
    if isinstance(mdp := problem.environment, FiniteMDP):
        return _tabular(UCRL2(mdp.available, k), asdict(k))
    known, bounds = _continuous(problem, spec)
    grid = _grid(known, bounds, **shape)
    return _tabular(UCRL2(grid.available, k, bounds.reward_scale()), asdict(k) | shape, grid)


def tsde(problem: AnyProblem, spec: RunSpec, rng: Generator, listener: Listener | None) -> Learner:
    factors, shape = _factors_and_grid(problem, spec)
    k = TSDEConstants(**factors)
    if isinstance(mdp := problem.environment, FiniteMDP):
        return _tabular(TSDE(mdp.R, mdp.available, k, rng), asdict(k))
    known, bounds = _continuous(problem, spec)
    grid = _grid(known, bounds, **shape)
    agent = TSDE(grid.rewards(known.reward), grid.available, k, rng)
    return _tabular(agent, asdict(k) | shape, grid)


def zorl(problem: AnyProblem, spec: RunSpec, rng: Generator, listener: Listener | None) -> Learner:
    known, bounds = _continuous(problem, spec)
    k = ZoRLConstants(horizon=spec.horizon, **_factors_and_grid(problem, spec)[0])
    units = bounds.reward_scale()
    in_unit = replace(known, reward=lambda s, a: units.to_unit(known.reward(s, a)))
    agent = ZoRL(in_unit, bounds.action_at, k)
    return Learner(agent, asdict(k), lambda: agent.episodes)


def _factors_and_grid(
    problem: AnyProblem, spec: RunSpec
) -> tuple[dict[str, float], dict[str, float]]:
    """Under the `paper` constants no factor is set, which leaves the published ones."""
    if spec.metric is not None or spec.every_step:
        raise InvalidInputError(
            f"--metric and --every-step concern a policy class, and {spec.algo} uses none"
        )
    if spec.constants == "corrected":
        raise InvalidInputError(
            f"the corrected constants mend the paper's own algorithms, and {spec.algo} is none; "
            "use --constants paper"
        )
    if spec.constants == "paper":
        return {}, settings.NOTEBOOK_GRID
    values = settings.scales(problem, spec)
    shape = {name: values.pop(name) for name in settings.GRID if name in values}
    return values, shape


def _continuous(problem: AnyProblem, spec: RunSpec) -> tuple[Knowledge[Any], Bounds[Any]]:
    if isinstance(problem.environment, FiniteMDP):
        raise InvalidInputError(
            f"{spec.algo} splits continuous states and actions; on a finite MDP use ucrl2, tsde, "
            "pzrl-mf or policy-ucb"
        )
    if problem.knowledge is None or problem.bounds is None:
        raise InvalidInputError(
            f"{spec.algo} needs an interval of actions and a known, bounded reward, which "
            f"{problem.name} does not state; use pzrl-mf or policy-ucb"
        )
    return problem.knowledge, problem.bounds


def _grid(
    known: Knowledge[Any], bounds: Bounds[Any], level: float, actions: float, inset: float
) -> UniformGrid[Any]:
    """Evenly spaced actions: from end to end with `inset` 0, at the cells' centres with 1."""
    count = settings.whole("actions", actions, 2)
    require_table_within_limit(1, count)
    if not 0 <= inset <= 1:
        raise InvalidInputError(f"inset must lie in [0, 1], not {inset}")
    spaced = (bounds.action_at((j + inset / 2) / (count - 1 + inset)) for j in range(count))
    return UniformGrid(known.box, settings.whole("level", level, 0), list(dict.fromkeys(spaced)))


def _tabular(
    agent: TabularAgent, constants: dict[str, float], grid: UniformGrid[Any] | None = None
) -> Learner:
    return Learner(OnGrid(grid, agent) if grid else agent, constants, lambda: agent.episodes)
