"""How a result changes with the main scale factor, and with the metric."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pzrl_ref.spaces import Vector
from theory_checks.experiments.design import MAIN_FACTOR, MULTIPLES
from theory_checks.experiments.overview_figure import COLOURS, is_wide
from theory_checks.experiments.results import Result, of_study


def sensitivity(results: Sequence[Result]) -> Figure:
    """A row for each algorithm. The tuned arm is shown on the seeds of the study alone."""
    varied = of_study(results, "scale", "metric")
    runs, names = varied[0].arm.runs, {result.arm.name for result in varied}
    tuned = [result for result in of_study(results, "main") if result.arm.name in names]
    figure = Figure(figsize=(10, 1 + 2.1 * len(tuned)), layout="constrained")
    figure.suptitle(
        f"{varied[0].arm.spec.env}: {tuned[0].shown[0]} as one setting changes "
        "(dot: one run; black: the mean)"
    )
    grid = figure.subplots(len(tuned), 2, sharey=True, squeeze=False, width_ratios=(5, 3))
    for (by_scale, by_metric), main in zip(grid, tuned, strict=True):
        algo, at_tuned = main.arm.spec.algo, main.shown[1][:runs, -1]
        own = {r.arm.variant: r.shown[1][:, -1] for r in varied if r.arm.name == main.arm.name}
        multiples = {_multiple(x): own.get(x, at_tuned) for x in sorted((1.0, *MULTIPLES))}
        default, *others = main.arm.problem.metrics
        _columns(by_scale, multiples, algo)
        _columns(by_metric, {f"{default} (tuned)": at_tuned} | {m: own[m] for m in others}, algo)
        by_scale.set(ylabel=main.arm.name, xlabel=MAIN_FACTOR[algo])
        by_metric.set_xlabel("Policy metric")
    grid[0, 0].set_yscale("log" if is_wide(varied + tuned) else "linear")
    return figure


def _multiple(x: float) -> str:
    return "tuned" if x == 1 else f"times {x:g}" if x > 1 else f"over {1 / x:g}"


def _columns(axes: Axes, columns: Mapping[str, Vector], algo: str) -> None:
    for place, ends in enumerate(columns.values()):
        shifts = [0.3 * ((i + 0.5) / len(ends) - 0.5) for i in range(len(ends))]
        axes.scatter([place + x for x in shifts], ends, 14, COLOURS[algo], alpha=0.6, linewidths=0)
        axes.plot([place - 0.2, place + 0.2], [ends.mean()] * 2, "k-")
    axes.set_xticks(range(len(columns)), list(columns))
    axes.grid(alpha=0.25, axis="y")
