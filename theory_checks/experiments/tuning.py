"""Chooses the `tuned` scale factors, by one rule for every algorithm on every problem."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from pzrl_ref.errors import InvalidInputError, LimitError, require_integer
from theory_checks.experiments.candidates import Ranges, Scales, candidates, ranges
from theory_checks.experiments.design import CLASSES
from theory_checks.experiments.folder import Folder
from theory_checks.experiments.outcome import FINITE, Failure, Task, problem_of
from theory_checks.experiments.races import Race, Trial, best_mean, best_worst_run
from theory_checks.experiments.sweep import Sweep, require_runs_within_limits
from theory_checks.formats.documents import json_document, write_text
from theory_checks.formats.tables import write_csv
from theory_checks.runs.algorithms import WITH_A_CLASS, entrants
from theory_checks.runs.spec import RunSpec

FIRST_SEED = 1_000_000
SEEDS = 60
"""If 5% of a candidate's runs are bad, this many show one with probability 0.95."""
MAX_CANDIDATES = 1000
ENVIRONMENTS: dict[str, tuple[int | None, ...]] = {
    "riverswim": CLASSES,
    "transmission": (None,),
    "mixture": (1, 2),
    FINITE: (None,),
}
"""The classes of each built-in environment, by their numbers of parameters."""
_OUTPUTS = ("tuned.json", "candidates.csv")


@dataclass(frozen=True)
class Budget:
    """Each of `candidates` plays at least `runs` seeds, and the winner all `seeds`.

    `seeds` is None in a folder that was tuned by the best mean.
    """

    candidates: int = 24
    runs: int = 1
    horizon: int = 10_000
    seeds: int | None = SEEDS

    def __post_init__(self) -> None:
        require_integer(1, candidates=self.candidates)
        require_runs_within_limits(self.runs, self.horizon)
        if self.seeds is not None:
            require_integer(self.runs, seeds=self.seeds)
            require_runs_within_limits(self.seeds, self.horizon)
        if self.candidates > MAX_CANDIDATES:
            raise LimitError(f"the limit is {MAX_CANDIDATES:,} candidates")

    @property
    def all_seeds(self) -> range:
        return range(FIRST_SEED, FIRST_SEED + (self.seeds or 9 * self.runs))

    def race(self, trials: list[Trial]) -> Race:
        return (best_worst_run if self.seeds else best_mean)(trials, self.all_seeds, self.runs)

    def settings(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if value is not None}


@dataclass(frozen=True, eq=False)
class Contest:
    """The candidates of one algorithm on one problem. After the race the best is first."""

    spec: RunSpec
    ranges: Ranges
    problems: tuple[str, ...]
    """The names that the winner is filed under. Without a class it serves every class."""
    trials: list[Trial]

    def task(self, scales: Scales, seed: int) -> Task:
        return Task(replace(self.spec, scales=scales, seed=seed))


def plan_tuning(
    folder: Folder,
    environments: Sequence[str],
    algos: Sequence[str],
    given: Mapping[str, int | None],
    layout: str | None = None,
    encoding: str | None = None,
    format: str | None = None,
) -> tuple[Budget, list[Contest]]:
    """What is not given is as the folder has it, or in a new folder as the default is.

    Environments and algorithms are added to those of the folder, so that its table loses none.
    """
    default = Budget()
    count, runs, seeds = (given.get(name) for name in ("candidates", "runs", "seeds"))
    if seeds is None and (folder.is_new or folder.holds("seeds")):
        seeds = max(folder.stored("seeds", int, SEEDS), runs or 0)
    budget = Budget(
        folder.stored("candidates", int, default.candidates) if count is None else count,
        folder.stored("runs", int, default.runs) if runs is None else runs,
        folder.fixed("horizon", int, given.get("horizon"), default.horizon),
        seeds,
    )
    had = [key.rpartition(" ") for key in folder.stored("ranges", dict[str, Ranges], {})]
    entered: list[Contest] = []
    for env in _environments(folder, environments):
        base = RunSpec(
            env=env,
            algo="",
            horizon=budget.horizon,
            layout=layout,
            encoding=encoding,
            format=format,
        )
        kept = [algo for where, _, algo in had if where == env]
        added = algos if env in (environments or [env]) else []
        entered += contests(base, [*kept, *added], budget, folder)
    return budget, entered


def _environments(folder: Folder, asked: Sequence[str]) -> list[str]:
    """A user's problem may be code, which a name in a data file must never cause to run."""
    had = folder.stored("environments", list[str], [] if asked else list(ENVIRONMENTS))
    if not (had or asked):
        raise folder.damaged("it names no environment")
    for env in had:
        if env not in (*ENVIRONMENTS, *asked):
            raise InvalidInputError(
                f"{folder.path} was tuned on {env}; name that too, or give --out another folder"
            )
    return list(dict.fromkeys([*had, *asked]))


def contests(
    base: RunSpec, algos: Sequence[str], budget: Budget, folder: Folder
) -> Iterator[Contest]:
    """Those on the environment of `base`. A folder that has had one keeps its ranges."""
    stored = folder.stored("ranges", dict[str, Ranges], {})
    classes = ENVIRONMENTS.get(base.env, (None,))
    loaded = {size: problem_of(replace(base, params=size)) for size in classes}
    names = {size: problem.name for size, problem in loaded.items()}
    for algo in entrants(loaded[classes[0]], "tuned", algos):
        sides = stored.get(f"{base.env} {algo}") or ranges(base.env, algo)
        if not all(0 < low <= high < math.inf for low, high in sides.values()):
            raise folder.damaged(f"the ranges of {algo} are not positive intervals")
        for params in classes if algo in WITH_A_CLASS else (None,):
            problems = (names[params],) if params else tuple(names.values())
            trials = [Trial(scales) for scales in candidates(sides, budget.candidates)]
            yield Contest(replace(base, algo=algo, params=params), sides, problems, trials)


def tune(entered: Sequence[Contest], budget: Budget, sweep: Sweep) -> None:
    """Play the races, and write tuned.json and candidates.csv in the sweep's folder."""
    _require_distinct_names(entered)
    folder = sweep.folder
    settings = {
        "environments": list(dict.fromkeys(contest.spec.env for contest in entered)),
        **budget.settings(),
        "ranges": {f"{c.spec.env} {c.spec.algo}": c.ranges for c in entered},
    }
    folder.claim(settings, _OUTPUTS)
    races = {contest: budget.race(contest.trials) for contest in entered}
    while races:
        runs: dict[Task, list[Trial]] = {}  # two candidates can round to the same factors
        for contest, race in list(races.items()):
            if (wanted := next(race, None)) is None:
                del races[contest]
                sweep.progress(sum(len(budget.all_seeds) - len(t.rewards) for t in contest.trials))
            for trial, seed in wanted or ():
                runs.setdefault(contest.task(trial.scales, seed), []).append(trial)
        for task, outcome in sweep.attempts(runs):
            reward = -math.inf if isinstance(outcome, Failure) else outcome.total_reward
            for trial in runs[task]:
                trial.rewards[task.spec.seed] = reward
    _require_winners(entered, folder)
    if not folder.keeps_its_outputs(settings, _OUTPUTS):
        table, listing = (folder.path / name for name in _OUTPUTS)
        write_text(table, json_document(document(entered, budget)) + "\n")
        write_csv(listing, (row | {"version": folder.version} for row in _rows(entered)))
        folder.save(settings)


def _require_distinct_names(entered: Sequence[Contest]) -> None:
    owners: dict[str, str] = {}
    for contest in entered:
        for name in contest.problems:
            if owners.setdefault(name, contest.spec.env) != contest.spec.env:
                raise InvalidInputError(
                    f"the factors of {owners[name]} and of {contest.spec.env} would both be filed "
                    f"as {name!r}; tune them into two folders"
                )


def _require_winners(finished: Sequence[Contest], folder: Folder) -> None:
    for contest in finished:
        if contest.trials[0].worst == -math.inf:
            raise InvalidInputError(
                f"every candidate of {contest.spec.algo} on {contest.spec.env} had a run that "
                f"failed, for the reasons kept in {folder.runs}; leave it out with --algos"
            )


def document(finished: Sequence[Contest], budget: Budget) -> dict[str, object]:
    """The content of tuned.json, and of `pzrl tune --json`."""
    scales: dict[str, dict[str, dict[str, float]]] = {}
    for contest in finished:
        for problem in contest.problems:
            scales.setdefault(contest.spec.algo, {})[problem] = dict(contest.trials[0].scales)
    return {"budget": {**budget.settings(), "first_seed": FIRST_SEED}, "scales": scales}


def _rows(finished: Sequence[Contest]) -> Iterator[dict[str, object]]:
    for contest in finished:
        for rank, trial in enumerate(contest.trials, 1):
            yield {
                "env": contest.spec.env,
                "algo": contest.spec.algo,
                "params": contest.spec.params,
                "rank": rank,
                "scales": dict(trial.scales),
                "first_seed": FIRST_SEED,
                "seeds": len(trial.rewards),
                "total_reward": trial.mean,
                "worst_total_reward": trial.worst,
            }
