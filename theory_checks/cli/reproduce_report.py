"""The tables of `pzrl reproduce` and `pzrl compare`."""

import math
import re
from collections.abc import Sequence

from theory_checks.cli.output import print_table
from theory_checks.experiments.compare import Standings
from theory_checks.experiments.design import AUTHORS_GRID
from theory_checks.experiments.intervals import Interval, spread
from theory_checks.experiments.reproduce import Reproduction
from theory_checks.experiments.results import Result, of_study

_BESIDE = {"Paper's constants": ("paper",), "Authors' grid": AUTHORS_GRID}


def print_reproduction(reproduction: Reproduction) -> None:
    for experiment in reproduction.plan.experiments:
        _print_results([r for r in reproduction.results if r.arm.spec.env == experiment])
    both = {"Equal grids": reproduction.findings, "Authors' grids": reproduction.on_authors_grid}
    columns = {name: found for name, found in both.items() if found}
    rows: list[list[str]] = []
    for found in zip(*columns.values(), strict=True):
        rows.append([found[0].claim, *(finding.verdict for finding in found)])
        for judged in zip(*(finding.comparisons for finding in found), strict=True):
            cells = [f"  {c.verdict} {_text(c.difference)}" for c in judged]
            pair = f"  {judged[0].winner} over {judged[0].loser}"
            rows.append([re.sub(r", (\d) parameters?", r" [\1]", pair), *cells])
    print_table(
        ["The paper's finding", *columns],
        rows,
        "Findings with tuned constants: the lead in total reward (paired 95% interval); "
        "[n] is a class with n parameters",
    )


def print_standings(standings: Standings) -> None:
    _print_results(standings.results)
    if standings.pairs:
        print_table(
            ["Ahead", "Behind", "Lead in total reward", "Beyond chance"],
            [
                [pair.first, pair.second, _text(pair.difference), "yes" if pair.decided else "no"]
                for pair in standings.pairs
            ],
            "Seed by seed, with 95% intervals",
        )


def _print_results(results: Sequence[Result]) -> None:
    main = of_study(results, "main")
    beside = {
        heading: {result.arm.name: _mean(result) for result in found}
        for heading, studies in _BESIDE.items()
        if (found := of_study(results, *studies))
    }
    rows = []
    for result in main:
        ends, name = spread(result.shown[1][:, -1]), result.arm.name
        extremes = f"{_number(ends.least)} to {_number(ends.most)}"
        others = [cells.get(name) for cells in beside.values()]
        rows.append([name, _mean(result), _number(ends.median), extremes, *others])
    spec, runs = main[0].arm.spec, main[0].arm.runs
    print_table(
        ["Algorithm", "Mean (95% interval)", "Median", "All runs", *beside],
        rows,
        f"{spec.env}: {main[0].shown[0]} after {spec.horizon:,} steps, "
        f"in {runs:,} run{'s' if runs > 1 else ''} with {spec.constants} constants",
    )


def _mean(result: Result) -> str:
    mean = result.at_the_end(result.shown[1])
    return _text(mean) if mean else ""


def _text(value: Interval) -> str:
    ends = f" ({_number(value.low)}, {_number(value.high)})" if math.isfinite(value.low) else ""
    return _number(value.mean) + ends


def _number(x: float) -> str:
    return f"{x:,.0f}" if 10 <= abs(x) < 1e12 else f"{x:.2g}"
