"""The audit of a simulated problem in words and tables, for the terminal and the HTML page."""

from dataclasses import dataclass

from theory_checks.own_model.simulated import MISS, ConstantRow, SimulatedAudit
from theory_checks.own_model.simulated_gains import Interval
from theory_checks.report.markup import join, page, table, tag


@dataclass(frozen=True)
class Part:
    title: str
    columns: list[str]
    rows: list[list[str]]
    remark: str


def parts(audit: SimulatedAudit) -> list[Part]:
    found = [
        Part(
            "Estimated gains",
            ["Policy", "Gain, 95% interval", "Correlation time"],
            [[g.policy, _interval(g.gain), _number(g.correlation_time)] for g in audit.gains],
            f"From {audit.runs} runs of {audit.steps:,} steps each. A correlation time is the "
            "number of steps that are worth one independent reward; if it nears the length of a "
            "run, use --budget deep.",
        ),
        Part(
            "Estimated mixing",
            ["Steps", *map(str, audit.mixing)],
            [["Distance", *(f"{x:.2f}" for x in audit.mixing.values())]] if audit.mixing else [],
            "How far the state's law still is from a late one, at least; 2 is the most.",
        ),
        Part(
            "The constants",
            ["Constant", "Declared", "Demanded", "Verdict", "Witness"],
            list(map(_constant, audit.constants)),
            "A constant must be at least what is demanded, and kappa_prime at most. L_J is Theorem "
            f"4.1's, against the gain's slope in the {audit.metric} metric. C is tried with the "
            "declared alpha. x1, x2, … are the state's coordinates, in the unit cube if there is a "
            f"box. An interval misses with a chance of about {MISS:g}. No finite class tests d_z.",
        ),
    ]
    return [part for part in found if part.rows]


def conclusion(audit: SimulatedAudit) -> str:
    wrong = [row.name for row in audit.constants if row.verdict == "contradicted"]
    found = "No declared constant is contradicted, which does not show that they hold"
    if wrong:
        found = f"The simulation contradicts {', '.join(wrong)}"
    elif all(row.declared is None for row in audit.constants):
        found = "The problem declares no constants; give it a `theory` to have them tried"
    return f"These are estimates from simulation, not certificates. {found}."


def simulated_page(audit: SimulatedAudit) -> str:
    return page(
        f"Policy Zooming's assumptions on {audit.problem}",
        tag("p", conclusion(audit), class_="answer"),
        *(
            join([tag("h2", part.title), table(part.columns, part.rows), tag("p", part.remark)])
            for part in parts(audit)
        ),
    )


def _constant(row: ConstantRow) -> list[str]:
    demanded = _interval(row.demanded) if row.demanded else "-"
    return [row.name, _number(row.declared), demanded, row.verdict, row.witness]


def _interval(x: Interval) -> str:
    ends = (f"{x.low:.4g}", f"{x.high:.4g}")
    return f"{x.estimate:.4g}" + f" [{', '.join(ends)}]" * (ends[0] != ends[1])


def _number(value: float | None) -> str:
    return "-" if value is None else f"{value:.3g}"
