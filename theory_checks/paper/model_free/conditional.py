"""Searches over real runs, for the statements that hold on a good event."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

from hypothesis.strategies import SearchStrategy

from theory_checks.checker.claim import Search, Sides
from theory_checks.checker.derivation import Certificate
from theory_checks.paper.model_free.good_events import gap_levels, on_wider_event, paper_event_share
from theory_checks.paper.model_free.runs import Run, leap, play
from theory_checks.paper.model_free.trial_exact import Trial

Conclusion: TypeAlias = Callable[[Run], Sides | None]

MAX_STEPWISE_HORIZON = 2**12


def _run(trial: Trial) -> Run:
    long = trial.memoryless and trial.horizon > MAX_STEPWISE_HORIZON
    return leap(trial) if long else play(trial)


def given_paper_event(conclusion: Conclusion, trial: Trial) -> Sides | None:
    """A run drawn an episode at a time is known to be on G^(MF) only if its levels are steady."""
    run = _run(trial)
    if run.rewards is None:
        holds = all(trial.arms[j].steady for _, level in gap_levels(run.problem) for j in level)
    else:
        holds = paper_event_share(run) <= 1
    return conclusion(run) if holds else None


def given_wider_event(conclusion: Conclusion, trial: Trial) -> Sides | None:
    run = _run(trial)
    return conclusion(run) if on_wider_event(run) else None


def as_written(
    name: str,
    strategy: SearchStrategy[Trial],
    conclusion: Conclusion,
    certify: Callable[[Trial], Certificate | None],
    example: Trial,
    cases: int,
) -> Search[Trial]:
    """A search on G^(MF), for a statement that `example` refutes."""
    return Search(
        name=name,
        strategy=strategy,
        measure=lambda trial: given_paper_event(conclusion, trial),
        cases=cases,
        examples=(example,),
        certify=certify,
    )


def corrected(searches: Sequence[Search[Trial]], conclusion: Conclusion) -> list[Search[Trial]]:
    """The same searches, for a corrected conclusion on the wider event."""
    return [
        replace(search, measure=lambda trial: given_wider_event(conclusion, trial), certify=None)
        for search in searches
    ]
