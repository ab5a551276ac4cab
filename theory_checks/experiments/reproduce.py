"""Reruns Section 5 into a folder of tables and figures."""

from collections.abc import Iterator
from dataclasses import dataclass

from pzrl_ref.errors import InvalidInputError
from theory_checks.experiments import figures, tables
from theory_checks.experiments.design import AUTHORS_GRID, EXPERIMENTS, Arm, arms
from theory_checks.experiments.factor_choice import FactorChoice, choose_factors
from theory_checks.experiments.findings import Finding, findings
from theory_checks.experiments.folder import Folder
from theory_checks.experiments.results import Result, of_study, play
from theory_checks.experiments.sweep import Sweep, require_runs_within_limits
from theory_checks.runs.factors import Factors

_FINDINGS = "findings.csv"
_OUTPUTS = (*tables.FILES, _FINDINGS, *figures.FILES)


@dataclass(frozen=True)
class Plan:
    """A folder of version 0.1.0 is not `both_grids`: it has one verdict, by Student's interval."""

    experiments: tuple[str, ...]
    runs: int
    horizon: int
    factors: FactorChoice
    both_grids: bool

    def __post_init__(self) -> None:
        require_runs_within_limits(self.runs, self.horizon)

    def arms(self) -> list[Arm]:
        return [
            arm
            for name in self.experiments
            for arm in arms(name, self.runs, self.horizon, self.factors, self.both_grids)
        ]

    def vet(self) -> list[str]:
        return self.factors.vet([(a.spec, a.problem) for a in self.arms() if a.study == "main"])

    def extent(self) -> dict[str, object]:
        return {"experiments": self.experiments, "runs": self.runs, "horizon": self.horizon}

    def settings(self) -> dict[str, object]:
        grids = {"both grids": True} if self.both_grids else {}
        return {**self.extent(), **self.factors.settings(), **grids}


def plan_reproduction(
    folder: Folder,
    experiment: str | None,
    runs: int | None,
    horizon: int | None,
    factors: Factors | None,
) -> Plan:
    """What is not given is as the folder has it, or in a new folder as the paper has it."""
    if experiment not in (None, *EXPERIMENTS):
        raise InvalidInputError(
            f"Section 5's experiments are {' and '.join(EXPERIMENTS)}; for any other environment "
            f"use pzrl compare --env {experiment} --out {folder.path}"
        )
    stored = folder.stored("experiments", tuple[str, ...], EXPERIMENTS)
    if not stored or not set(stored) <= set(EXPERIMENTS):
        raise folder.damaged("its experiments are not those of Section 5")
    return Plan(
        (experiment,) if experiment else stored,
        folder.stored("runs", int, 50) if runs is None else runs,
        folder.fixed("horizon", int, horizon, 10_000),
        choose_factors(folder, factors),
        folder.is_new or folder.holds("both grids"),
    )


@dataclass(frozen=True)
class Reproduction:
    plan: Plan
    version: str
    results: list[Result]
    findings: list[Finding]
    """With every grid holding the ends of its range, as the policy grids do."""
    on_authors_grid: list[Finding]

    def document(self) -> dict[str, object]:
        """The content of results.json, and of `pzrl reproduce --json`."""
        return {
            "version": self.version,
            **self.plan.extent(),
            "results": [result.summary for result in self.results],
            "findings": self.findings,
            **({"findings_on_authors_grid": self.on_authors_grid} if self.plan.both_grids else {}),
        }


def reproduce(plan: Plan, sweep: Sweep) -> Reproduction:
    """Play what the sweep's folder lacks, and write the tables and figures there."""
    folder = sweep.folder
    folder.claim(plan.settings(), _OUTPUTS)
    results = play(plan.arms(), sweep, skewed=plan.both_grids)
    main = of_study(results, "main")
    authors = findings(main + of_study(results, *AUTHORS_GRID)) if plan.both_grids else []
    reproduction = Reproduction(plan, folder.version, results, findings(main), authors)
    if not folder.keeps_its_outputs(plan.settings(), _OUTPUTS[: -len(figures.FILES)]):
        tables.write_results(folder, reproduction.document(), results)
        tables.write_table(folder, _FINDINGS, _comparison_rows(reproduction))
        figures.draw(results, folder.path)
        folder.save(plan.settings())
    return reproduction


def _comparison_rows(reproduction: Reproduction) -> Iterator[tables.Row]:
    """A row for each comparison, with its counterpart on the authors' grid beside it."""
    authors = {finding.id: finding for finding in reproduction.on_authors_grid}
    for finding in reproduction.findings:
        for place, comparison in enumerate(finding.comparisons):
            row = {"finding": finding.id, "finding_verdict": finding.verdict, **vars(comparison)}
            if other := authors.get(finding.id):
                row["authors_grid_finding_verdict"] = other.verdict
                row["authors_grid_difference"] = other.comparisons[place].difference
                row["authors_grid_verdict"] = other.comparisons[place].verdict
            yield row
