"""The files of numbers that `reproduce` and `compare` both write."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

from theory_checks.experiments.folder import Folder
from theory_checks.experiments.intervals import intervals
from theory_checks.experiments.outcome import checkpoints
from theory_checks.experiments.results import Result
from theory_checks.formats.documents import json_document, write_text
from theory_checks.formats.tables import write_csv

Row: TypeAlias = dict[str, object]

FILES = ("results.json", "results.csv", "runs.csv", "curves.csv")


def write_results(
    folder: Folder, document: Mapping[str, object], results: Sequence[Result]
) -> None:
    whole, *names = FILES
    write_text(folder.path / whole, json_document(document) + "\n")
    tables = ([result.summary for result in results], _run_rows(results), _curve_rows(results))
    for name, rows in zip(names, tables, strict=True):
        write_table(folder, name, rows)


def write_table(folder: Folder, name: str, rows: Iterable[Row]) -> None:
    write_csv(folder.path / name, (row | {"version": folder.version} for row in rows))


def _run_rows(results: Sequence[Result]) -> Iterator[Row]:
    for result in results:
        regrets, constants = result.regrets, result.constants()
        for seed, outcome in enumerate(result.outcomes):
            yield result.identity() | {
                "seed": seed,
                "total_reward": outcome.total_reward,
                "regret": None if regrets is None else float(regrets[seed, -1]),
                "episodes": outcome.episodes,
                "constants": constants,
            }


def _curve_rows(results: Sequence[Result]) -> Iterator[Row]:
    for result in results:
        regrets = result.regrets
        name, curves = ("total_reward", result.rewards) if regrets is None else ("regret", regrets)
        even = checkpoints(result.arm.spec.horizon)
        means = intervals(curves[:, result.steps.searchsorted(even)], result.skewed)
        for t, mean in zip(even.tolist(), means, strict=True):
            yield result.identity() | {"t": t, name: mean}
