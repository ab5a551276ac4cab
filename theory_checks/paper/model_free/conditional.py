"""Searches over real runs, for the statements that hold on a good event."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeAlias

from hypothesis.strategies import SearchStrategy

from theory_checks.checker.claim import Control, Search, Sides
from theory_checks.checker.derivation import Certificate
from theory_checks.paper.model_free.good_events import gap_levels, on_wider_event
from theory_checks.paper.model_free.runs import Run, leap
from theory_checks.paper.model_free.trial_exact import Trial

Conclusion: TypeAlias = Callable[[Run], Sides | None]

LEAPS = "real runs, drawn an episode at a time"


def given_paper_event(conclusion: Conclusion, trial: Trial) -> Sides | None:
    """A run drawn an episode at a time is known to be on G^(MF) only if its levels are steady."""
    run = leap(trial)
    holds = all(trial.arms[j].steady for _, level in gap_levels(run.problem) for j in level)
    return conclusion(run) if holds else None


def given_wider_event(conclusion: Conclusion, trial: Trial) -> Sides | None:
    run = leap(trial)
    return conclusion(run) if on_wider_event(run) else None


def as_written(
    strategy: SearchStrategy[Trial],
    conclusion: Conclusion,
    certify: Callable[[Trial], Certificate | None],
    *examples: Trial,
) -> Search[Trial]:
    """A search on G^(MF), for a statement that the examples refute."""
    measure = partial(given_paper_event, conclusion)
    return Search(
        name=LEAPS, strategy=strategy, measure=measure, cases=3, examples=examples, certify=certify
    )


def corrected(
    strategy: SearchStrategy[Trial],
    conclusion: Conclusion,
    examples: tuple[Trial, ...],
    false: Mapping[str, Conclusion],
    *controls: Control[Trial],
    cases: int = 40,
) -> Search[Trial]:
    """A search on the wider event. The `false` conclusions, by description, are controls too."""
    variants = (Control(text, partial(given_wider_event, each)) for text, each in false.items())
    return Search(
        name=LEAPS,
        strategy=strategy,
        measure=partial(given_wider_event, conclusion),
        cases=cases,
        examples=examples,
        controls=(*variants, *controls),
    )


def on_any_path(conclusion: Conclusion) -> Control[Trial]:
    return Control("the good event is not assumed", lambda trial: conclusion(leap(trial)))
