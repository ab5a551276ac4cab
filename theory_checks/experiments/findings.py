"""The comparisons that Section 5 reports, each judged by a paired 95% interval."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from theory_checks.experiments.design import CLASSES, NAMES, ZOOMING
from theory_checks.experiments.intervals import Interval
from theory_checks.experiments.results import Result

Verdict: TypeAlias = Literal["reproduced", "contradicted", "undecided"]
_Entrant: TypeAlias = tuple[str, int | None]
_Claimed: TypeAlias = tuple[str, str, str, list[tuple[_Entrant, _Entrant]]]


@dataclass(frozen=True)
class Comparison:
    """The paper has `winner` ahead. `difference` is its total reward less the other's, by seed."""

    winner: str
    loser: str
    difference: Interval
    verdict: Verdict


@dataclass(frozen=True)
class Finding:
    """Reproduced if all of its comparisons are, and contradicted if any one is."""

    id: str
    experiment: str
    claim: str
    verdict: Verdict
    comparisons: tuple[Comparison, ...]


def compare(winner: Result, loser: Result) -> Comparison:
    difference = winner.lead_over(loser)
    verdict: Verdict = "undecided"
    if difference.low > 0:
        verdict = "reproduced"
    elif difference.high < 0:
        verdict = "contradicted"
    return Comparison(winner.arm.name, loser.arm.name, difference, verdict)


def findings(results: Sequence[Result]) -> list[Finding]:
    """The findings of the experiments that were run. Of an algorithm's arms, the last counts."""
    found = []
    for name, experiment, claim, pairs in _claimed():
        main = {
            (result.arm.spec.algo, result.arm.spec.params): result
            for result in results
            if result.arm.spec.env == experiment
        }
        if main:
            comparisons = tuple(compare(main[winner], main[loser]) for winner, loser in pairs)
            found.append(Finding(name, experiment, claim, _overall(comparisons), comparisons))
    return found


def _overall(comparisons: Sequence[Comparison]) -> Verdict:
    verdicts = {comparison.verdict for comparison in comparisons}
    if "contradicted" in verdicts:
        return "contradicted"
    return "undecided" if "undecided" in verdicts else "reproduced"


def _claimed() -> Iterator[_Claimed]:
    """Each finding's id, experiment and wording, and its pairs of winner and loser."""
    yield (
        "zooming-beats-policy-ucb",
        "transmission",
        "Zooming beats Policy UCB",
        [((algo, None), ("policy-ucb", None)) for algo in ZOOMING],
    )
    for rival in ("zorl", "ucrl2", "tsde"):
        yield (
            f"zooming-beats-{rival}",
            "riverswim",
            f"Zooming beats {NAMES[rival]}",
            [((algo, params), (rival, None)) for algo in ZOOMING for params in CLASSES],
        )
    yield (
        "mb-beats-mf",
        "riverswim",
        "PZRL-MB beats PZRL-MF",
        [(("pzrl-mb", params), ("pzrl-mf", params)) for params in CLASSES],
    )
    for params, word in ((2, "two"), (3, "three")):
        yield (
            f"{word}-parameters-beat-one",
            "riverswim",
            f"{word.capitalize()} parameters beat one",
            [((algo, params), (algo, 1)) for algo in ZOOMING],
        )
