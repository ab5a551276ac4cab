"""Plays many runs, and keeps each in a folder as it ends, so that the same command resumes."""

import hashlib
import itertools
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from pydantic import TypeAdapter

from pzrl_ref.errors import ConvergenceError, InvalidInputError, LimitError, require_integer
from pzrl_ref.simulation import MAX_HORIZON
from theory_checks.experiments.folder import Folder
from theory_checks.experiments.outcome import (
    Failure,
    Outcome,
    Task,
    checkpoints,
    is_own,
    located,
    measure,
)
from theory_checks.formats.documents import json_document, write_text
from theory_checks.runs.run import Run
from theory_checks.runs.spec import RunSpec
from theory_checks.workers.parallel import run_tasks

MAX_RUNS = 10_000
"""It also keeps the reported seeds below those of the tuning."""

_STORED: TypeAdapter[Outcome | Failure] = TypeAdapter(Outcome | Failure)


def require_runs_within_limits(runs: int, horizon: int) -> None:
    require_integer(1, runs=runs, horizon=horizon)
    if runs > MAX_RUNS or horizon > MAX_HORIZON:
        raise LimitError(f"the limits are {MAX_RUNS:,} runs of {MAX_HORIZON:,} steps")


@dataclass
class Sweep:
    """Where runs are kept and who plays them. `progress` is told of each run that is done."""

    folder: Folder
    jobs: int | None = None
    scheduler: str | None = None
    progress: Callable[[int], None] = lambda _: None
    notes: dict[str, str] = field(default_factory=dict, init=False)
    """By algorithm: the note of its first run that has one."""
    _trusted: set[tuple[str, ...]] = field(default_factory=set, init=False)

    def outcomes(self, tasks: Iterable[Task]) -> dict[Task, Outcome]:
        """The outcome of each task. Only those that the folder lacks are played."""
        outcomes = {}
        for task, outcome in self.attempts(tasks):
            if isinstance(outcome, Failure):
                spec = task.spec
                raise InvalidInputError(f"{spec.algo} on seed {spec.seed}: {outcome.failure}")
            outcomes[task] = outcome
        return outcomes

    def attempts(self, tasks: Iterable[Task]) -> Iterator[tuple[Task, Outcome | Failure]]:
        """The same, where a run may end at a limit or in an iteration that does not settle."""
        stored = {task: self._read(task) for task in tasks}
        done = {task: outcome for task, outcome in stored.items() if outcome}
        missing = [task for task in stored if task not in done]
        self._require_comparable(done, missing)
        self.progress(len(done))
        for task, outcome in itertools.chain(done.items(), self._play_and_keep(missing)):
            if isinstance(outcome, Outcome) and outcome.note:
                self.notes.setdefault(task.spec.algo, outcome.note)
            yield task, outcome

    def _play_and_keep(self, tasks: Sequence[Task]) -> Iterator[tuple[Task, Outcome | Failure]]:
        for task, outcome in self._play(tasks):
            document = json_document({"task": task.identity(), **outcome.model_dump()})
            write_text(self._path(task), document + "\n")
            self.progress(1)
            yield task, outcome

    def _play(self, tasks: Sequence[Task]) -> Iterator[tuple[Task, Outcome | Failure]]:
        if tasks:
            with closing(run_tasks(_attempt, tasks, self.jobs, self.scheduler)) as finished:
                yield from finished

    def _require_comparable(
        self, done: Mapping[Task, Outcome | Failure], missing: Sequence[Task]
    ) -> None:
        """Plays one stored run of each kind again, where the code behind it may have changed.

        That is so for a user's own problem, and for a folder of another version that is to grow.
        """
        samples = {task.kind: task for task in done}
        growing = {task.kind for task in missing}
        doubted = {kind for kind, task in samples.items() if is_own(task.spec.env)}
        if growing and not self.folder.is_of_this_version:
            doubted |= (growing & samples.keys()) or samples.keys()
        for task, again in self._play([samples[kind] for kind in sorted(doubted - self._trusted)]):
            if not _agree(done[task], again):
                spec, folder = task.spec, self.folder
                cause = "the problem has changed, or draws numbers from outside its rng"
                raise InvalidInputError(
                    f"{spec.algo} on {spec.env} no longer repeats its stored run of seed "
                    f"{spec.seed}, so new runs would not be comparable with those in {folder.path}"
                    f" ({cause if is_own(spec.env) else f'version was {folder.version}'}); "
                    "give --out another folder"
                )
        for kind in sorted((growing & samples.keys()) - self._trusted):
            self._require_same_agent(samples[kind].spec, done[samples[kind]])
        self._trusted |= doubted | growing

    def _require_same_agent(self, spec: RunSpec, stored: Outcome | Failure) -> None:
        """A preset may have changed, and one seed may play the same all the same."""
        before = stored.constants if isinstance(stored, Outcome) else {}
        for name, now in Run(located(spec)).learner.constants.items():
            was = before.get(name, now)
            if was != now and not (
                isinstance(was, float) and isinstance(now, float) and np.isclose(was, now, atol=0)
            ):
                raise InvalidInputError(
                    f"the runs of {spec.algo} in {self.folder.path} have {name} = {was}, and new "
                    f"ones would have {now}, so they would not be comparable; give --out another "
                    "folder"
                )

    def _path(self, task: Task) -> Path:
        spec = task.spec
        digest = hashlib.sha256(json_document({"task": task.identity()}).encode()).hexdigest()[:16]
        env = re.sub(r"\W", "_", spec.env, flags=re.ASCII)[-40:]
        return self.folder.runs / f"{env}-{spec.algo}-{spec.seed}-{digest}.json"

    def _read(self, task: Task) -> Outcome | Failure | None:
        """None for a run that is absent or damaged, and so must be played."""
        try:
            document = json.loads(self._path(task).read_bytes())
            outcome = _STORED.validate_python(document)
        except (FileNotFoundError, ValueError, RecursionError):
            return None
        points = len(checkpoints(task.spec.horizon))
        whole = isinstance(outcome, Failure) or len(outcome.cumulative_rewards) == points
        return outcome if whole and document.get("task") == task.identity() else None


def _attempt(task: Task) -> Outcome | Failure:
    try:
        return measure(task)
    except (ConvergenceError, LimitError) as error:
        return Failure(failure=str(error))


def _agree(stored: Outcome | Failure, again: Outcome | Failure) -> bool:
    if isinstance(stored, Failure) or isinstance(again, Failure):
        return type(stored) is type(again)
    old, new = np.array(stored.cumulative_rewards), np.array(again.cumulative_rewards)
    return bool(np.abs(old - new).max() <= 1e-9 * np.abs(old).max())
