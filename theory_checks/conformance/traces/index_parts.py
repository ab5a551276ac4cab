"""What an index of PZRL-MB is made of, and where a port's account of that first differs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pzrl_ref.model_based import ModelBasedConstants
from pzrl_ref.model_based.agent import ModelBasedEstimator
from pzrl_ref.zooming import Assessment
from theory_checks.conformance.traces.ranges import Range, Slack
from theory_checks.formats.traces.lines import OfferedParts


@dataclass(frozen=True)
class CellParts:
    """An active cell. `bonus` is what its fine cells add to the reward."""

    level: int
    index: tuple[int, ...]
    count: int
    radius: float
    bonus: float


@dataclass(frozen=True)
class IndexParts:
    """The index is `optimistic_gain` + `L_J` × `diameter`."""

    optimistic_gain: float
    L_J: float
    diameter: float
    L_phi: float
    cells: tuple[CellParts, ...]


@dataclass(frozen=True)
class Difference:
    part: str
    ours: float | str
    theirs: float | str


def parts_of(
    estimator: ModelBasedEstimator[Any], now: Assessment, L_phi: float, k: ModelBasedConstants
) -> IndexParts:
    radii, slope = estimator.model().confidence.radii.tolist(), (1 + L_phi) * k.L_r
    cells = [
        CellParts(node.cell.level, node.cell.index, node.count, radius, slope * node.cell.diameter)
        for node, radius in zip(estimator.partition.active(), radii, strict=True)
    ]
    return IndexParts(now.index - k.L_J * now.diameter, k.L_J, now.diameter, L_phi, tuple(cells))


def first_difference(
    offered: OfferedParts, ours: list[IndexParts], index: Range, slack: Slack
) -> Difference | None:
    """In the order in which one part depends on another.

    `ours` starts with our own parts, and may go on with those for other right values of L_φ.
    """
    by_cell = [{(cell.level, cell.index): cell for cell in each.cells} for each in ours]
    named = [(f"cell {list(c.index)} of level {c.level}", c) for c in offered.cells]
    for name, cell in named:
        if (cell.level, cell.index) not in by_cell[0]:
            return Difference(name, "not active", "active")

    def hull(values: list[float]) -> Range:
        low, high = slack.of_number(min(values)).low, slack.of_number(max(values)).high
        return Range(values[0], low, high)

    def comparisons() -> Iterator[tuple[str, Range, float | str | None]]:
        for name, cell in named:
            count = by_cell[0][cell.level, cell.index].count
            yield f"the count of {name}", Range(count, count, count), cell.count
        yield "L_phi", hull([each.L_phi for each in ours]), offered.L_phi
        for name, cell in named:
            same = [cells[cell.level, cell.index] for cells in by_cell]
            yield f"the radius of {name}", hull([each.radius for each in same]), cell.radius
            yield f"the bonus of {name}", hull([each.bonus for each in same]), cell.bonus
        gain, width = (
            ours[0].optimistic_gain,
            max(index.high - index.value, index.value - index.low),
        )
        yield (
            "the optimistic gain",
            Range(gain, gain - width, gain + width),
            offered.optimistic_gain,
        )

    for part, allowed, theirs in comparisons():
        if theirs is not None and not allowed.holds(float(theirs)):
            return Difference(part, allowed.value, theirs)
    return None
