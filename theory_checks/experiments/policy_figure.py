"""The paper's Figure 2: the policies that one run activates, and PZRL-MB's partition."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PatchCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from theory_checks.experiments.outcome import Outcome
from theory_checks.experiments.results import Result, always_transmitting, of_study

_LARGEST_MARKER = 700.0
_SMALLEST_MARKER = 10.0


def activated_policies(results: Sequence[Result]) -> Figure:
    """From seed 0 of the main arms of the transmission experiment."""
    main = of_study(results, "main")
    figure = Figure(figsize=(10, 7), layout="constrained")
    figure.suptitle("Policies activated in one run of transmission scheduling (area: plays)")
    *panels, last = figure.subplots(2, 2).ravel()
    best = main[0].optimal_gain
    assert best is not None, "transmission states it"
    shades = ScalarMappable(Normalize(3 * always_transmitting() - 2 * best, best), "viridis")
    for axes, result in zip(panels, main, strict=True):
        _policies(axes, result, shades)
        if cells := result.outcomes[0].partition:
            folded = cells[0].low[1] == cells[0].high[1]
            (_intervals if folded else _rectangles)(figure, last, result.outcomes[0])
    last.set_title("PZRL-MB: cells of its most played policy")
    figure.colorbar(shades, ax=panels[1], extend="both", label="Mean reward (×: never played)")
    return figure


def _policies(axes: Axes, result: Result, shades: ScalarMappable) -> None:
    policies = sorted(result.outcomes[0].policies, key=lambda policy: -policy.plays)
    w = np.array([policy.parameters for policy in policies])
    shares = np.array([policy.plays for policy in policies]) / result.arm.spec.horizon
    rewards = np.array([policy.mean_reward for policy in policies if policy.plays])
    played = shares > 0
    sizes = _SMALLEST_MARKER + _LARGEST_MARKER * shares[played]
    colours = shades.to_rgba(rewards)
    axes.scatter(w[played, 0], w[played, 1], sizes, colours, edgecolors="black", linewidths=0.4)
    axes.scatter(w[~played, 0], w[~played, 1], _SMALLEST_MARKER, "grey", marker="x")
    corners = np.array([policy.parameters for policy in result.arm.problem.policies])
    axes.update_datalim(corners)
    axes.margins(0.08)
    axes.set(title=f"{result.arm.name}: {len(policies)} active", xlabel="w(1)", ylabel="w(2)")


def _intervals(figure: Figure, axes: Axes, outcome: Outcome) -> None:
    low, high, count = np.array([(c.low[0], c.high[0], c.count) for c in outcome.partition]).T
    axes.bar(low, count, high - low, align="edge", color="#9ECAE1", edgecolor="black", lw=0.5)
    axes.set(xlabel="Size of the error, |e|", ylabel="Visits, with inherited ones")


def _rectangles(figure: Figure, axes: Axes, outcome: Outcome) -> None:
    rectangles = [
        Rectangle((cell.low[0], cell.low[1]), *np.subtract(cell.high, cell.low))
        for cell in outcome.partition
    ]
    cells = PatchCollection(rectangles, cmap="Blues", edgecolor="black", linewidth=0.5)
    cells.set_array([cell.count for cell in outcome.partition])
    cells.set_clim(vmin=0)
    axes.add_collection(cells)
    axes.margins(0)
    axes.set(xlabel="Error e", ylabel="Belief b")
    figure.colorbar(cells, ax=axes, label="Visits, with inherited ones")
