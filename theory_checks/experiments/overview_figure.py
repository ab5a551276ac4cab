"""Above, how the runs of each arm go. Below, where every one of them ends."""

import math
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from theory_checks.experiments.design import AUTHORS_GRID, NAMES
from theory_checks.experiments.intervals import interval
from theory_checks.experiments.results import Result

Panels: TypeAlias = Mapping[str, Sequence[Result]]

COLOURS = {  # Okabe and Ito's palette, which colour-blind readers can tell apart
    "pzrl-mf": "#0072B2",
    "pzrl-mb": "#D55E00",
    "policy-ucb": "#555555",
    "zorl": "#CC79A7",
    "ucrl2": "#009E73",
    "tsde": "#E69F00",
}
_WIDE = 50
"""Positive values that differ by this factor go on a logarithmic axis."""


def overview(title: str, curves: Panels, ends: Panels) -> Figure:
    """The first panel of `ends` names the rows."""
    rows = list(next(iter(ends.values())))
    measure, first = rows[0].drawn[0], rows[0].arm
    below = 1.3 + 0.3 * len(rows)
    figure = Figure(figsize=(10, 3.4 + below), layout="constrained")
    runs = "1 run" if first.runs == 1 else f"{first.runs:,} runs"
    figure.suptitle(f"{title}: {measure} in {runs}", fontweight="bold", parse_math=False)
    top, bottom = figure.subfigures(2, 1, squeeze=False, height_ratios=(3.2, below)).ravel()

    panels = top.subplots(1, len(curves), sharey=True, squeeze=False)[0]
    for axes, (name, results) in zip(panels, curves.items(), strict=True):
        _curves(axes, results)
        axes.set_title(name, fontsize="medium")
    panels[0].set_ylabel(measure.capitalize())
    if is_wide([result for results in curves.values() for result in results]):
        panels[0].set_yscale("symlog", linthresh=1, linscale=0.3)
        panels[0].set_ylim(0, 1.5 * panels[0].get_ylim()[1])
    top.supxlabel("Step. Line: the median run. Band: the middle 80% of runs.", fontsize="medium")

    widths = [2] + [1] * (len(ends) - 1)
    panels = bottom.subplots(1, len(ends), sharey=True, squeeze=False, width_ratios=widths)[0]
    labels = [_label(result) for result in rows]
    for axes, (name, results) in zip(panels, ends.items(), strict=True):
        for result in results:
            _ends(axes, labels.index(_label(result)), result)
        axes.set_title(name, fontsize="medium")
        axes.set_xscale("log" if is_wide(results) else "linear")
        axes.grid(alpha=0.25)
        if rows[0].leads is not None:
            axes.axvline(0, color="black", linewidth=0.8)
    panels[0].set_yticks(range(len(labels)), labels)
    panels[0].set_ylim(len(labels) - 0.5, -0.5)
    bottom.supxlabel(
        f"After {first.spec.horizon:,} steps. Dot: one run. Black: the mean and its 95% interval.",
        fontsize="medium",
    )
    return figure


def is_wide(results: Sequence[Result]) -> bool:
    ends = np.concatenate([result.drawn[1][:, -1] for result in results])
    return results[0].drawn[0] == "regret" and bool(0 < _WIDE * ends.min() < ends.max())


def _label(result: Result) -> str:
    return result.arm.name + (", authors' grid" if result.arm.study in AUTHORS_GRID else "")


def _curves(axes: Axes, results: Sequence[Result]) -> None:
    for result in results:
        algo = result.arm.spec.algo
        low, median, high = np.quantile(result.drawn[1], [0.1, 0.5, 0.9], axis=0)
        axes.plot(result.steps, median, color=COLOURS[algo], label=NAMES[algo])
        axes.fill_between(result.steps, low, high, color=COLOURS[algo], alpha=0.2, linewidth=0)
    axes.grid(alpha=0.25)
    if results[0].leads is None:
        axes.set_xscale("log")  # most is learnt in the first steps
    else:
        axes.axhline(0, color="black", linewidth=0.8)
    if len(results) > 1:
        axes.legend(fontsize="small", frameon=False, loc="upper left", labelspacing=0.1)


def _ends(axes: Axes, row: int, result: Result) -> None:
    ends = result.drawn[1][:, -1]
    places = row + np.linspace(-0.3, 0.3, len(ends) + 2)[1:-1]  # so that dots do not hide others
    axes.scatter(ends, places, 12, COLOURS[result.arm.spec.algo], alpha=0.55, linewidths=0)
    mean = interval(ends, result.skewed)
    axes.plot(mean.mean, row, "k|", markersize=11, markeredgewidth=1.5)
    if math.isfinite(mean.low):
        axes.plot([mean.low, mean.high], [row, row], "k-", linewidth=1.5)
