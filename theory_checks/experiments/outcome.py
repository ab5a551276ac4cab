"""One run of a sweep, reduced to what its tables and figures need."""

import math
from dataclasses import dataclass, replace
from importlib.resources import files
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict

from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.spaces import Indices, Point, Vector
from pzrl_ref.zooming import Zooming
from theory_checks.formats.documents import jsonable
from theory_checks.runs.problems import BUILT_IN, AnyProblem, load_problem
from theory_checks.runs.run import Run
from theory_checks.runs.spec import RunSpec

FINITE = "finite"
"""As an `env`: the six-state RiverSwim that ships here, on which finite MDPs' factors are tuned."""
_CHECKPOINTS = 100


@dataclass(frozen=True)
class Task:
    """A run. One that is `pictured` also keeps its active policies and a partition."""

    spec: RunSpec
    pictured: bool = False

    @property
    def kind(self) -> tuple[str, ...]:
        """Runs of one kind are played by the same code."""
        return self.spec.env, self.spec.algo, self.spec.constants

    def identity(self) -> object:
        """What tells it from the other runs of its folder, which holds the table of factors."""
        spec = {name: value for name, value in vars(self.spec).items() if name != "factors"}
        if self.spec.format is None:  # as in folders that were written without this option
            del spec["format"]
        return jsonable({"spec": spec, "pictured": self.pictured})


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class PolicyRecord(_Record):
    parameters: Point
    plays: int
    mean_reward: float | None


class CellRecord(_Record):
    """An active cell, in the environment's own coordinates."""

    low: Point
    high: Point
    count: int


class Outcome(_Record):
    cumulative_rewards: tuple[float, ...]
    """At each of the `checkpoints`."""
    early_rewards: dict[int, float] = {}
    """The same after each of the `early_steps`. A stored run may lack them."""
    episodes: int
    constants: dict[str, bool | int | float | str]
    policies: tuple[PolicyRecord, ...] = ()
    partition: tuple[CellRecord, ...] = ()
    """That of PZRL-MB's most played policy."""
    note: str | None = None

    @property
    def total_reward(self) -> float:
        return self.cumulative_rewards[-1]


class Failure(_Record):
    """Why a run did not end."""

    failure: str


def checkpoints(horizon: int) -> Indices:
    """Evenly spaced numbers of steps, the last being T."""
    count = min(horizon, _CHECKPOINTS)
    return np.arange(1, count + 1, dtype=np.intp) * horizon // count


def early_steps(horizon: int) -> list[int]:
    """Ten to each power of 10, up to T/10, where the checkpoints are as close as that."""
    steps = {round(10 ** (k / 10)) for k in range(math.ceil(10 * math.log10(horizon / 10)))}
    return sorted(steps - set(checkpoints(horizon).tolist()))


def is_own(env: str) -> bool:
    """Whether it is a user's file or code."""
    return env not in (*BUILT_IN, FINITE)


def located(spec: RunSpec) -> RunSpec:
    """The run as it is played on this machine, which may be a cluster's worker."""
    shipped = files("theory_checks.experiments") / "finite_riverswim.json"
    return replace(spec, env=str(shipped)) if spec.env == FINITE else spec


def problem_of(spec: RunSpec) -> AnyProblem:
    return load_problem(located(spec).env, spec.params, spec.layout, spec.encoding, spec.format)


def measure(task: Task) -> Outcome:
    run = Run(located(task.spec))
    rewards, agent = run.play(), run.learner.agent
    totals = rewards.cumsum()
    zooming = agent if task.pictured and isinstance(agent, Zooming) else None
    return Outcome.model_validate(
        {
            "cumulative_rewards": totals[checkpoints(len(rewards)) - 1].tolist(),
            "early_rewards": {t: totals[t - 1] for t in early_steps(len(rewards))},
            "episodes": run.learner.episodes(),
            "constants": run.learner.constants,
            "policies": _policies(zooming, rewards) if zooming else (),
            "partition": _partition(zooming, run) if zooming else (),
            "note": run.note_on_rewards(),
        }
    )


def _policies(agent: Zooming[Any, Any], rewards: Vector) -> list[PolicyRecord]:
    totals = {member.position: 0.0 for member in agent.active}
    for episode in agent.episodes:
        totals[episode.policy] += float(rewards[episode.t : episode.t + episode.length].sum())
    return [
        PolicyRecord(
            parameters=member.policy.parameters,
            plays=member.plays,
            mean_reward=totals[member.position] / member.plays if member.plays else None,
        )
        for member in agent.active
    ]


def _partition(agent: Zooming[Any, Any], run: Run) -> list[CellRecord]:
    estimator = max(agent.active, key=lambda member: member.plays).estimator
    if not isinstance(estimator, ModelBasedEstimator) or run.learner.model_box is None:
        return []
    place = run.learner.model_box.from_unit
    return [
        CellRecord(low=place(node.cell.box.low), high=place(node.cell.box.high), count=node.count)
        for node in estimator.partition.active()
    ]
