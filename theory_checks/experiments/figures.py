"""The figures of `reproduce` and `compare`: what each shows, and under which name."""

from collections.abc import Callable, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from theory_checks.experiments.design import AUTHORS_GRID, CLASSES
from theory_checks.experiments.overview_figure import overview
from theory_checks.experiments.policy_figure import activated_policies
from theory_checks.experiments.results import Result, of_study
from theory_checks.experiments.sensitivity_figure import sensitivity
from theory_checks.formats.documents import atomic_path, printable


def draw(results: Sequence[Result], folder: Path) -> None:
    """Write the figures of the experiments that were run."""
    for name, (experiment, make) in _FIGURES.items():
        if shown := [result for result in results if result.arm.spec.env == experiment]:
            save(make(shown), folder / name)


def save(figure: Figure, path: Path) -> None:
    with atomic_path(path) as scratch:
        figure.savefig(scratch, format="png", dpi=100, metadata={"Software": None})


def comparison(results: Sequence[Result]) -> Figure:
    title = printable(Path(results[0].arm.spec.env).name)
    return overview(title, {r.arm.name: [r] for r in results}, {"Every run": results})


def _every_run(results: Sequence[Result]) -> dict[str, Sequence[Result]]:
    return {
        "Every run, with tuned constants": of_study(results, "main", *AUTHORS_GRID),
        "With the paper's constants": of_study(results, "paper"),
    }


def _riverswim(results: Sequence[Result]) -> Figure:
    names = {size: f"{size} parameter{'s' if size > 1 else ''}" for size in CLASSES}
    panels: dict[str, list[Result]] = {}
    for result in of_study(results, "main"):
        panels.setdefault(names.get(result.arm.spec.params or 0, "Baselines"), []).append(result)
    return overview("Continuous RiverSwim", panels, _every_run(results))


def _transmission(results: Sequence[Result]) -> Figure:
    panels = {result.arm.name: [result] for result in of_study(results, "main")}
    return overview("Transmission scheduling", panels, _every_run(results))


_FIGURES: dict[str, tuple[str, Callable[[Sequence[Result]], Figure]]] = {
    "transmission.png": ("transmission", _transmission),
    "transmission-policies.png": ("transmission", activated_policies),
    "transmission-sensitivity.png": ("transmission", sensitivity),
    "riverswim.png": ("riverswim", _riverswim),
    "riverswim-sensitivity.png": ("riverswim", sensitivity),
}
FILES = tuple(_FIGURES)
