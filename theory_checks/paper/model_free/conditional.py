"""How a conclusion about a run is tried: on a good event, or as something likely."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeAlias

from hypothesis.strategies import SearchStrategy

from pzrl_ref.zooming import choose, episode_length
from theory_checks.checker.application import Application, Units
from theory_checks.checker.claim import Control, Search, Sides
from theory_checks.checker.derivation import Certificate
from theory_checks.checker.probability import sampled_bound
from theory_checks.paper.model_free.good_events import gap_levels, on_paper_event, on_wider_event
from theory_checks.paper.model_free.runs import Run, leap
from theory_checks.paper.model_free.trial_exact import Trial
from theory_checks.paper.user_models import Given

Conclusion: TypeAlias = Callable[[Run], Sides | None]

GOOD_RUN = "model_free.OnTwoPolicies.a_run_plays_the_worse_policy_seldom"
"""The instance in Coq of the lemmas about a run."""
LEAPS = "real runs, drawn an episode at a time"
LEAST_INDEX: Control[Trial] = Control(
    "the least index is chosen", using={choose: lambda indices: choose(-indices)}
)
LONG_EPISODES: Control[Trial] = Control(
    "an episode multiplies the plays by 1,024", using={episode_length: lambda N: max(1, 1023 * N)}
)
NO_DOUBLING: Control[Trial] = Control(
    "every episode has one step", using={episode_length: lambda _: 1}
)


def given_paper_event(conclusion: Conclusion, trial: Trial) -> Sides | None:
    """A run drawn an episode at a time is known to be on G^(MF) only if its levels are steady."""
    run = leap(trial)
    holds = all(trial.arms[j].steady for _, level in gap_levels(run.problem) for j in level)
    return conclusion(run) if holds else None


def given_wider_event(conclusion: Conclusion, trial: Trial) -> Sides | None:
    run = leap(trial)
    return conclusion(run) if on_wider_event(run) else None


def as_written(
    conclusion: Conclusion, certify: Callable[[Trial], Certificate | None], *examples: Trial
) -> tuple[Search[Trial]]:
    """Runs on G^(MF) that refute the conclusion."""
    measure = partial(given_paper_event, conclusion)
    return (Search(name=LEAPS, measure=measure, examples=examples, certify=certify),)


def corrected(
    conclusion: Conclusion,
    strategy: SearchStrategy[Trial],
    examples: tuple[Trial, ...],
    *controls: Control[Trial],
    cases: int = 30,
) -> tuple[Search[Trial]]:
    """A search on the wider event."""
    search = Search(
        name=LEAPS,
        strategy=strategy,
        measure=partial(given_wider_event, conclusion),
        cases=cases,
        examples=examples,
        controls=controls,
    )
    return (search,)


def on_any_path(conclusion: Conclusion) -> Control[Trial]:
    return Control("the good event is not assumed", lambda trial: conclusion(leap(trial)))


def on_runs(conclusion: Conclusion, units: Units = Units.NONE, *, wider: bool) -> Application:
    """On each of a user's runs that lies on the wider event, or else on G^(MF)."""

    def each(runs: Sequence[Run]) -> Iterator[Sides | None]:
        event = on_wider_event if wider else on_paper_event
        return (conclusion(run) if event(run) else None for run in runs)

    return Application(Given.RUNS, units, each)


def likely(sides: Callable[[Run], Sides], runs: Sequence[Run], share: float = 1) -> Sides | None:
    """The bound fails with probability at most this share of δ."""
    return sampled_bound(list(map(sides, runs)), share * runs[0].problem.k.delta)
