"""Plays algorithms on any one environment, on the same seeds, into tables and a figure."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

from theory_checks.experiments import figures, tables
from theory_checks.experiments.design import Arm
from theory_checks.experiments.factor_choice import choose_factors
from theory_checks.experiments.folder import Folder
from theory_checks.experiments.intervals import Interval
from theory_checks.experiments.outcome import problem_of
from theory_checks.experiments.results import Result, play
from theory_checks.experiments.sweep import Sweep, require_runs_within_limits
from theory_checks.runs.algorithms import entrants
from theory_checks.runs.spec import RunSpec

RUNS = 20
_PAIRS = "comparisons.csv"
_FIGURE = "comparison.png"
_OUTPUTS = (*tables.FILES, _PAIRS, _FIGURE)


@dataclass(frozen=True)
class Lineup:
    """The arms, what their folder is made with, and what the user should be told first."""

    arms: list[Arm]
    settings: dict[str, object]
    notes: list[str]


def plan_comparison(
    folder: Folder, base: RunSpec, algos: Sequence[str], runs: int | None
) -> Lineup:
    """`base` is any run but for its algorithm and seed. What is not given is as in the folder."""
    runs = folder.stored("runs", int, RUNS) if runs is None else runs
    require_runs_within_limits(runs, base.horizon)
    folder.fixed("env", str, base.env, base.env)
    factors, problem = choose_factors(folder, base.factors), problem_of(base)
    names = entrants(problem, base.constants, algos or folder.stored("algos", list[str], []))
    tuned = base.constants == "tuned"
    specs = [
        replace(base, algo=a, factors=factors.of(a, problem) if tuned else None) for a in names
    ]
    notes = [*problem.notes, *factors.vet([(spec, problem) for spec in specs])]
    if problem.in_costs:
        notes.append("the model has costs, so each reward and gain here is minus a cost")
    settings = {"env": base.env, "algos": names, "runs": runs, "horizon": base.horizon}
    return Lineup([Arm(spec, runs) for spec in specs], settings | factors.settings(), notes)


@dataclass(frozen=True)
class Pair:
    """`difference` is the total reward of `first` less that of `second`, seed by seed."""

    first: str
    second: str
    difference: Interval
    decided: bool
    """Whether the interval lies above 0."""


@dataclass(frozen=True)
class Standings:
    version: str
    results: list[Result]
    pairs: list[Pair]
    """Every pair, with the higher mean first."""

    def document(self) -> dict[str, object]:
        """The content of results.json, and of `pzrl compare --json`."""
        arm = self.results[0].arm
        return {
            "version": self.version,
            "env": arm.spec.env,
            "runs": arm.runs,
            "horizon": arm.spec.horizon,
            "results": [result.summary for result in self.results],
            "comparisons": self.pairs,
        }


def compare(lineup: Lineup, sweep: Sweep) -> Standings:
    """Play what the sweep's folder lacks, and write the tables and the figure there."""
    folder = sweep.folder
    folder.claim(lineup.settings, _OUTPUTS)
    results = play(lineup.arms, sweep)
    ranked = sorted(results, key=lambda result: -result.totals.mean())
    pairs = [_pair(first, second) for first, second in itertools.combinations(ranked, 2)]
    standings = Standings(folder.version, results, pairs)
    tables.write_results(folder, standings.document(), results)
    tables.write_table(folder, _PAIRS, map(vars, pairs))
    figures.save(figures.comparison(results), folder.path / _FIGURE)
    folder.save(lineup.settings)
    return standings


def _pair(first: Result, second: Result) -> Pair:
    lead = first.lead_over(second)
    return Pair(first.arm.spec.algo, second.arm.spec.algo, lead, lead.low > 0)
