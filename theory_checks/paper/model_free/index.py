"""The model-free index and ball: the two index inequalities of Appendix E, and Lemma E.2."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

from pzrl_ref import constants
from pzrl_ref.model_free import ModelFreeConstants, diameter, index
from pzrl_ref.policies.covering import ball
from theory_checks.checker.application import Application, Units
from theory_checks.checker.claim import (
    Claim,
    Control,
    Formal,
    Impact,
    Search,
    Sides,
    Verdict,
    worst,
)
from theory_checks.checker.derivation import Certificate
from theory_checks.paper.ergodic.controls import TERMS_OF_L_J
from theory_checks.paper.model_free import index_exact as exact
from theory_checks.paper.model_free.conditional import GOOD_RUN, LEAPS, as_written, on_runs
from theory_checks.paper.model_free.good_events import ASSUMPTIONS, PAPER_EVENT, deviation_share
from theory_checks.paper.model_free.problem import AnyProblem, finite_problem
from theory_checks.paper.model_free.runs import Run, leap
from theory_checks.paper.model_free.trial_exact import Arm, Path, Trial
from theory_checks.paper.model_free.trial_instances import STATE, in_order, plateau_trials
from theory_checks.paper.user_models import Given
from theory_checks.strategies.chains import LipschitzMDP, lipschitz_mdps
from theory_checks.strategies.tight import STEEP_MODELS


@dataclass(frozen=True)
class Assessed:
    """A played policy at some time."""

    policy: int
    diameter: float
    index: float


Inequality: TypeAlias = Callable[[AnyProblem, Assessed], Sides | None]


def optimism(problem: AnyProblem, seen: Assessed) -> Sides:
    inside = ball(problem.distances[seen.policy], seen.diameter)
    return Sides(float(problem.gains[inside].max()), seen.index, informative=seen.index < 1)


def index_bound(problem: AnyProblem, seen: Assessed) -> Sides:
    gain = float(problem.gains[seen.policy])
    bound = gain + (2 + problem.k.L_J) * seen.diameter
    return Sides(
        seen.index, bound, informative=gain + seen.diameter < 1, error=1e-9 * max(1, bound)
    )


def gap_bound(problem: AnyProblem, seen: Assessed) -> Sides | None:
    inside = ball(problem.distances[seen.policy], seen.diameter)
    if problem.gaps[inside].min() > 0:
        return None
    gap, bound = float(problem.gaps[seen.policy]), problem.k.L_J * seen.diameter
    return Sides(gap, bound, informative=gap > 0 and bound < 1)


def _constructed(
    inequality: Inequality, luck: float, problem: AnyProblem
) -> Iterator[tuple[int, Sides | None]]:
    """Each policy after 1, 2, 4, ... plays, with its mean `luck` diameters above its gain."""
    k = problem.k
    for episodes in range(1, k.horizon.bit_length() + 1):
        plays = 2 ** (episodes - 1)
        radius = diameter(plays, episodes, k)
        for policy, gain in enumerate(problem.gains.tolist()):
            mean = min(1.0, max(0.0, gain + luck * radius))
            seen = Assessed(policy, radius, index(mean * plays, plays, episodes, k))
            yield policy, inequality(problem, seen)


def _on_states(inequality: Inequality, luck: float, model: LipschitzMDP) -> Sides | None:
    problem = finite_problem(model, 2**48, delta=1 / 2)
    return worst([sides for _, sides in _constructed(inequality, luck, problem) if sides])


def at_each_choice(inequality: Inequality, run: Run, *, close_mean: bool = False) -> Sides | None:
    """Uses the diameter and index that the agent itself reported."""
    states = (
        Assessed(episode.policy, episode.diameter, episode.index)
        for episode, (before, _) in zip(run.episodes, run.before_and_after(), strict=True)
        if before.plays and (not close_mean or deviation_share(before, run.problem) <= 1)
    )
    return worst([sides for seen in states if (sides := inequality(run.problem, seen))])


def _searches(
    inequality: Inequality, luck: float, *controls: Control[LipschitzMDP]
) -> tuple[Search[Any], ...]:
    """`luck` puts the mean where the inequality is tightest."""
    return (
        Search(
            name="constructed states, finite MDPs",
            strategy=lipschitz_mdps(families=("dense", "sparse", "nearly periodic")),
            measure=partial(_on_states, inequality, luck),
            cases=14,
            examples=STEEP_MODELS,
            controls=controls,
        ),
        Search(
            name=LEAPS,
            strategy=plateau_trials(),
            measure=lambda trial: at_each_choice(inequality, leap(trial), close_mean=True),
            cases=22,
        ),
    )


def _index_with(name: str, terms: Callable[[float, float, float], float]) -> Control[LipschitzMDP]:
    """An index from the mean, the diameter and L_J."""

    def variant(total: float, plays: int, episodes: int, k: ModelFreeConstants) -> float:
        return terms(total / plays, diameter(plays, episodes, k), k.L_J) if plays else math.inf

    return Control(f"the index with {name}", using={index: variant})


_ANY_MEAN = "the mean may be anywhere in [0, 1]"
_LIPSCHITZ_CONTROLS: tuple[Control[LipschitzMDP], ...] = (
    *TERMS_OF_L_J,
    Control("the ball holds the whole class", using={ball: lambda d, _: ball(d, math.inf)}),
)


def _stuck(rewards: tuple[Fraction, Fraction]) -> list[Trial]:
    """One policy, whose mean is far from its gain. The long horizon serves for any bonus."""
    lone = [Arm(Fraction(0), rewards)]
    return [replace(in_order(lone, T), path=Path.STUCK) for T in (2**10, 2**40)]


_CLOSE_MEAN = "φ has been played, and its mean reward is within diam^(f)(φ) of J(φ)"
_ANY_DIAMETER = (
    "Any term of the diameter: the inequality holds for whatever radius is used throughout. The "
    "terms make a mean likely to lie within the radius, and the controls of E.1 drop them."
)

_OPTIMISM = Claim(
    id="mf-optimism.corrected",
    title="The model-free index is optimistic over its ball, given a concentrated mean",
    statement="The index of φ is at least the gain of every policy in the ball of φ.",
    formula=r"J(\phi') \leq \mathrm{Index}^{(f)}_t(\phi)\quad \forall \phi' \in B_{\phi,t}",
    hypotheses=(ASSUMPTIONS, _CLOSE_MEAN),
    code=(index, diameter, ball, constants.L_J),
    uses=("4.1",),
    searches=_searches(
        optimism,
        -1,
        Control(_ANY_MEAN, partial(_on_states, optimism, -math.inf)),
        _index_with("no mean", lambda _, d, L_J: (1 + L_J) * d),
        _index_with("L_J for 1 + L_J", lambda mean, d, L_J: mean + L_J * d),
        _index_with("1 for 1 + L_J", lambda mean, d, _: mean + d),
        *_LIPSCHITZ_CONTROLS,
    ),
    unnecessary=(_ANY_DIAMETER,),
    on_model=Application(Given.PROBLEM, Units.LEVEL, partial(_constructed, optimism, -1)),
    formal=Formal(
        statement="model_free.Statements.optimism",
        theorem="model_free.Plays.optimistic",
        instance=GOOD_RUN,
    ),
    recorded=Verdict.PROVED,
)
_BOUND = Claim(
    id="mf-index-bound.corrected",
    title="Upper bound on the model-free index, given a concentrated mean",
    statement="The index of φ exceeds its gain by at most 2 + L_J times its diameter.",
    formula=r"\mathrm{Index}^{(f)}_t(\phi) \leq J(\phi) + (2 + L_J)\,\mathrm{diam}^{(f)}_t(\phi)",
    hypotheses=(_CLOSE_MEAN,),
    code=(index, diameter),
    searches=_searches(
        index_bound,
        1,
        Control(_ANY_MEAN, partial(_on_states, index_bound, math.inf)),
        _index_with("twice the mean", lambda mean, d, L_J: 2 * mean + (1 + L_J) * d),
        _index_with("2 + L_J", lambda mean, d, L_J: mean + (2 + L_J) * d),
        _index_with("1 + 2 L_J", lambda mean, d, L_J: mean + (1 + 2 * L_J) * d),
    ),
    unnecessary=(_ANY_DIAMETER,),
    on_model=Application(Given.PROBLEM, Units.LEVEL, partial(_constructed, index_bound, 1)),
    formal=Formal(
        statement="model_free.Statements.index_bound",
        theorem="model_free.Plays.index_bounded",
        instance=GOOD_RUN,
    ),
    recorded=Verdict.PROVED,
)


def _on_paper_event(
    correction: Claim,
    inequality: Inequality,
    certify: Callable[[Trial], Certificate | None],
    rewards: tuple[Fraction, Fraction],
) -> Claim:
    """What the paper asserts: the same inequality for every active policy, on G^(MF) alone."""
    conclusion = partial(at_each_choice, inequality)
    return replace(
        correction,
        id=correction.id.removesuffix(".corrected"),
        place="proof of E.3",
        title=correction.title.partition(",")[0],
        hypotheses=(ASSUMPTIONS, PAPER_EVENT, "φ is active"),
        uses=(*correction.uses, "E.1"),
        searches=as_written(conclusion, certify, *_stuck(rewards)),
        unnecessary=(),
        on_model=on_runs(conclusion, Units.LEVEL, wider=False),
        formal=None,
        recorded=Verdict.REFUTED,
        impact=Impact.HYPOTHESIS,
        cause="narrow-good-event",
        consequence="G^(MF) says nothing of policies whose gap is at most 2^(−i^(f)), the optimal "
        "ones among them, so their means may be anywhere. The event can be widened at no cost.",
        correction=correction,
    )


CLAIMS = (
    _on_paper_event(_OPTIMISM, optimism, exact.index_below_gain, STATE),
    replace(
        _on_paper_event(_BOUND, index_bound, exact.index_above_bound, STATE[::-1]), accounting=True
    ),
    Claim(
        id="E.2",
        kind="lemma",
        title="Gap of a policy whose ball holds the optimum",
        statement="If the ball of an active policy holds an optimal policy of the class, then its "
        "gap is at most L_J times its diameter.",
        formula=r"\Delta_\Phi(\phi) \leq L_J\,\mathrm{diam}^{(f)}_t(\phi)",
        hypotheses=(ASSUMPTIONS, "B_(φ,t) holds an optimal policy"),
        code=(diameter, ball, constants.L_J),
        uses=("4.1",),
        searches=_searches(gap_bound, 0, *_LIPSCHITZ_CONTROLS),
        unnecessary=(_ANY_DIAMETER,),
        on_model=Application(Given.PROBLEM, Units.DIFFERENCE, partial(_constructed, gap_bound, 0)),
        formal=Formal(
            statement="model_free.Statements.lemma_E2",
            theorem="model_free.Plays.gap_near_the_optimum",
            instance=GOOD_RUN,
        ),
        recorded=Verdict.PROVED,
    ),
)
