"""Plays many runs, and keeps each in a folder as it ends, so that the same command resumes."""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import pzrl_ref
from pzrl_ref.errors import InvalidInputError, LimitError, require_integer
from pzrl_ref.simulation import MAX_HORIZON
from theory_checks.experiments.outcome import Outcome, Task, checkpoints, measure
from theory_checks.formats.documents import json_document, jsonable, write_text
from theory_checks.workers.parallel import run_tasks

MAX_RUNS = 10_000
"""It also keeps the reported seeds below those of the tuning."""

_SETTINGS = "settings.json"
_RUNS = "runs"


def require_runs_within_limits(runs: int, horizon: int) -> None:
    require_integer(1, runs=runs, horizon=horizon)
    if runs > MAX_RUNS or horizon > MAX_HORIZON:
        raise LimitError(f"the limits are {MAX_RUNS:,} runs of {MAX_HORIZON:,} steps")


def claim_folder(folder: Path, settings: Mapping[str, object], outputs: Iterable[str]) -> None:
    """Make the folder that of a sweep with these settings, which will write the `outputs`.

    It is refused if it has other settings, or if a file that no sweep made would be replaced.
    """
    document = json_document({"version": pzrl_ref.__version__, **settings})
    if folder.exists() and not folder.is_dir():
        raise InvalidInputError(f"{folder} is not a folder; give --out another name")
    if (folder / _SETTINGS).exists():
        _require_same_settings(folder, json.loads(document))
    else:
        for name in (_RUNS, *outputs):
            if (folder / name).exists():
                raise InvalidInputError(
                    f"{folder} holds {name} but no {_SETTINGS}, so this command did not make it; "
                    "give --out another folder"
                )
        folder.mkdir(parents=True, exist_ok=True)
        write_text(folder / _SETTINGS, document + "\n")
    (folder / _RUNS).mkdir(exist_ok=True)


def _require_same_settings(folder: Path, wanted: dict[str, object]) -> None:
    try:
        found = dict(json.loads((folder / _SETTINGS).read_bytes()))
    except (ValueError, TypeError, RecursionError):
        raise InvalidInputError(
            f"{folder / _SETTINGS} is damaged, or is not a sweep's; give --out another folder"
        ) from None
    for name, value in wanted.items():
        if (old := found.get(name)) != value:
            change = "differ" if isinstance(value, dict) else f"was {old}, and is now {value}"
            raise InvalidInputError(
                f"{folder} was made with other settings ({name} {change}); repeat those to "
                "resume it, or give --out another folder"
            )


@dataclass(frozen=True)
class Sweep:
    """Where runs are kept and who plays them. `progress` is told of each run that is done."""

    folder: Path
    jobs: int | None = None
    scheduler: str | None = None
    progress: Callable[[int], None] = lambda _: None

    def outcomes(self, tasks: Iterable[Task]) -> dict[Task, Outcome]:
        """The outcome of each task. Only those that the folder lacks are played."""
        stored = {task: self._read(task) for task in tasks}
        done = {task: outcome for task, outcome in stored.items() if outcome}
        self.progress(len(done))
        if missing := [task for task in stored if task not in done]:
            with closing(run_tasks(measure, missing, self.jobs, self.scheduler)) as finished:
                for task, outcome in finished:
                    document = json_document({"task": task, **outcome.model_dump()})
                    write_text(self._path(task), document + "\n")
                    done[task] = outcome
                    self.progress(1)
        return done

    def _path(self, task: Task) -> Path:
        spec = task.spec
        digest = hashlib.sha256(json_document({"task": task}).encode()).hexdigest()[:16]
        return self.folder / _RUNS / f"{spec.env}-{spec.algo}-{spec.seed}-{digest}.json"

    def _read(self, task: Task) -> Outcome | None:
        """None for a run that is absent or damaged, and so must be played."""
        try:
            document = json.loads(self._path(task).read_bytes())
            outcome = Outcome.model_validate(document)
        except (FileNotFoundError, ValueError, RecursionError):
            return None
        whole = len(outcome.cumulative_rewards) == len(checkpoints(task.spec.horizon))
        return outcome if whole and document.get("task") == jsonable(task) else None
