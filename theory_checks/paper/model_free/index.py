"""The model-free index and ball: the two index inequalities of Appendix E, and Lemma E.2."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

from hypothesis import strategies as st

from pzrl_ref import constants
from pzrl_ref.model_free import ModelFreeConstants, diameter, index
from pzrl_ref.policies.covering import ball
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
from theory_checks.paper.model_free import index_exact as exact
from theory_checks.paper.model_free.conditional import LEAPS, as_written
from theory_checks.paper.model_free.good_events import ASSUMPTIONS, PAPER_EVENT, deviation_share
from theory_checks.paper.model_free.index_instances import Model, States
from theory_checks.paper.model_free.problem import AnyProblem
from theory_checks.paper.model_free.runs import Run, leap
from theory_checks.paper.model_free.trial_exact import Arm, Path, Trial
from theory_checks.paper.model_free.trial_instances import DELTAS, STATE, in_order, plateau_trials
from theory_checks.strategies.chains import lipschitz_mdps
from theory_checks.strategies.mixtures import mixture_mdps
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


def constructed(problem: AnyProblem, luck: float) -> Iterator[Assessed]:
    """Each policy after 1, 2, 4, ... plays, with its mean `luck` diameters above its gain."""
    k = problem.k
    for episodes in range(1, k.horizon.bit_length() + 1):
        plays = 2 ** (episodes - 1)
        radius = diameter(plays, episodes, k)
        for policy, gain in enumerate(problem.gains.tolist()):
            mean = min(1.0, max(0.0, gain + luck * radius))
            yield Assessed(policy, radius, index(mean * plays, plays, episodes, k))


def _worst(inequality: Inequality, problem: AnyProblem, states: Iterable[Assessed]) -> Sides | None:
    return worst([sides for seen in states if (sides := inequality(problem, seen))])


def _on_states(inequality: Inequality, states: States) -> Sides | None:
    problem = states.problem()
    return _worst(inequality, problem, constructed(problem, states.luck))


def at_each_choice(inequality: Inequality, run: Run, *, close_mean: bool = False) -> Sides | None:
    """Uses the diameter and index that the agent itself reported."""
    states = (
        Assessed(episode.policy, episode.diameter, episode.index)
        for episode, (before, _) in zip(run.episodes, run.before_and_after(), strict=True)
        if before.plays and (not close_mean or deviation_share(before, run.problem) <= 1)
    )
    return _worst(inequality, run.problem, states)


def _searches(
    inequality: Inequality, lucks: tuple[float, ...], controls: Iterable[Control[States]]
) -> tuple[Search[Any], ...]:
    """The first of the `lucks` is the hardest."""

    def states(models: st.SearchStrategy[Model]) -> st.SearchStrategy[States]:
        return st.builds(States, models, st.sampled_from(lucks), DELTAS, st.just(2**30))

    return (
        Search(
            name="constructed states, finite MDPs",
            strategy=states(lipschitz_mdps(families=("dense", "sparse", "nearly periodic"))),
            measure=partial(_on_states, inequality),
            cases=10,
            examples=tuple(States(model, lucks[0]) for model in STEEP_MODELS),
            controls=tuple(controls),
        ),
        Search(
            name="constructed states, mixture MDPs",
            strategy=states(mixture_mdps()),
            measure=partial(_on_states, inequality),
            cases=10,
        ),
        Search(
            name=LEAPS,
            strategy=plateau_trials(),
            measure=lambda trial: at_each_choice(inequality, leap(trial), close_mean=True),
            cases=17,
        ),
    )


def _index_of(terms: Callable[[float, float, float], float]) -> Mapping[Any, Any]:
    """An index from the mean, the diameter and L_J."""

    def variant(total: float, plays: int, episodes: int, k: ModelFreeConstants) -> float:
        return terms(total / plays, diameter(plays, episodes, k), k.L_J) if plays else math.inf

    return {index: variant}


def _bound_of(terms: Callable[[float, float, float], float]) -> Callable[[States], Sides | None]:
    """A bound on the index from the gain, the diameter and L_J."""

    def variant(problem: AnyProblem, seen: Assessed) -> Sides:
        return Sides(seen.index, terms(problem.gains[seen.policy], seen.diameter, problem.k.L_J))

    return partial(_on_states, variant)


def _far_mean(inequality: Inequality) -> Control[States]:
    return Control(
        "the mean may be anywhere in [0, 1]",
        lambda states: _on_states(inequality, replace(states, luck=states.luck * math.inf)),
    )


_LIPSCHITZ_CONTROLS: tuple[Control[States], ...] = (
    Control("L_J without L_r", using={constants.L_J: lambda _, *rest: constants.L_J(0, *rest)}),
    Control("L_J without its term in L_p", using={constants.L_J: lambda L_r, *_: L_r}),
    Control("L_J without the factor m*", using={constants.m_star: lambda *_: 1}),
    Control(
        "L_J without the factor 1 / (1 − α)",
        using={constants.L_J: lambda r, p, C, alpha: constants.L_J(r, p * (1 - alpha), C, alpha)},
    ),
    Control("the ball holds the whole class", using={ball: lambda d, _: ball(d, math.inf)}),
)
_OPTIMISM_CONTROLS: tuple[Control[States], ...] = (
    _far_mean(optimism),
    Control("the index without the mean", using=_index_of(lambda _, d, L_J: (1 + L_J) * d)),
    Control("the index without the 1 in 1 + L_J", using=_index_of(lambda m, d, L_J: m + L_J * d)),
    Control("the index without the L_J in 1 + L_J", using=_index_of(lambda m, d, _: m + d)),
    *_LIPSCHITZ_CONTROLS,
)
_BOUND_CONTROLS: tuple[Control[States], ...] = (
    _far_mean(index_bound),
    Control("the bound without J(φ)", _bound_of(lambda _, d, L_J: (2 + L_J) * d)),
    Control("the bound with 1 + L_J", _bound_of(lambda J, d, L_J: J + (1 + L_J) * d)),
    Control("the bound without L_J", _bound_of(lambda J, d, _: J + 2 * d)),
)


def _stuck(rewards: tuple[Fraction, Fraction]) -> list[Trial]:
    """One policy, whose mean is far from its gain. The long horizon serves for any bonus."""
    lone = [Arm(Fraction(0), rewards)]
    return [replace(in_order(lone, T), path=Path.STUCK) for T in (2**10, 2**40)]


_CLOSE_MEAN = "φ has been played, and its mean reward is within diam^(f)(φ) of J(φ)"
_ANY_DIAMETER = (
    "Every term of the diameter: C / (1 − α), the root with its c_d log(T/δ), and (1 + K) / N. The "
    "inequality holds for any radius that serves alike in {}. The terms are there to make a mean "
    "likely to lie within the radius, and the controls of D.1 and E.1 drop them."
)
_LARGER_L_J = "The 2 that divides L_p in L_J. Without it L_J is larger, which only helps."
_SILENT = (
    "G^(MF) says nothing of policies whose gap is at most 2^(−i^(f)), the optimal ones among them, "
    "so their means may be anywhere. The event can be widened at no cost."
)

_OPTIMISM = Claim(
    id="mf-optimism.corrected",
    title="The model-free index is optimistic over its ball, given a concentrated mean",
    statement="The index of φ is at least the gain of every policy in the ball of φ.",
    formula=r"J(\phi') \leq \mathrm{Index}^{(f)}_t(\phi)\quad \forall \phi' \in B_{\phi,t}",
    hypotheses=(ASSUMPTIONS, _CLOSE_MEAN),
    code=(index, diameter, ball, constants.L_J),
    uses=("4.1",),
    searches=_searches(optimism, (-1, -1, -0.5, 1), _OPTIMISM_CONTROLS),
    unnecessary=(_ANY_DIAMETER.format("ball, index and hypothesis"), _LARGER_L_J),
    formal=Formal(
        statement="model_free.Statements.optimism",
        theorem="model_free.Plays.optimistic",
        instance="model_free.OnTwoPolicies.a_run_plays_the_worse_policy_seldom",
        scope="The whole statement, for any class in which the gain is Lipschitz.",
    ),
    recorded=Verdict.PROVED,
)
_BOUND = Claim(
    id="mf-index-bound.corrected",
    title="Upper bound on the model-free index, given a concentrated mean",
    statement="The index of φ exceeds its gain by at most 2 + L_J times its diameter.",
    formula=r"\mathrm{Index}^{(f)}_t(\phi) \leq J(\phi) + (2 + L_J)\,\mathrm{diam}^{(f)}_t(\phi)",
    hypotheses=(ASSUMPTIONS, _CLOSE_MEAN),
    code=(index, diameter),
    searches=_searches(index_bound, (1, 1, 0.5, -1), _BOUND_CONTROLS),
    proof=exact.index_bound_proof,
    unnecessary=(
        "Every term of the index. None is negative, so dropping one only helps an upper bound.",
        _ANY_DIAMETER.format("index, bound and hypothesis"),
    ),
    recorded=Verdict.PROVED,
    formal=Formal(
        statement="model_free.Statements.index_bound",
        theorem="model_free.Plays.index_bounded",
        instance="model_free.OnTwoPolicies.a_run_plays_the_worse_policy_seldom",
        scope="The whole statement, for any class in which the gain is Lipschitz.",
    ),
)


def _on_paper_event(correction: Claim, title: str, search: Search[Trial]) -> Claim:
    """What the paper asserts: the same inequality for every active policy, on G^(MF) alone."""
    return Claim(
        id=correction.id.removesuffix(".corrected"),
        place="proof of E.3",
        title=title,
        statement=correction.statement,
        formula=correction.formula,
        hypotheses=(ASSUMPTIONS, PAPER_EVENT, "φ is active"),
        code=correction.code,
        uses=(*correction.uses, "E.1"),
        searches=(search,),
        recorded=Verdict.REFUTED,
        impact=Impact.HYPOTHESIS,
        cause="narrow-good-event",
        consequence=_SILENT,
        correction=correction,
    )


CLAIMS = (
    _on_paper_event(
        _OPTIMISM,
        "The model-free index is optimistic over its ball",
        as_written(
            plateau_trials(),
            partial(at_each_choice, optimism),
            exact.index_below_gain,
            *_stuck(STATE),
        ),
    ),
    _on_paper_event(
        _BOUND,
        "Upper bound on the model-free index",
        as_written(
            plateau_trials(),
            partial(at_each_choice, index_bound),
            exact.index_above_bound,
            *_stuck((STATE[1], STATE[0])),
        ),
    ),
    Claim(
        id="E.2",
        kind="lemma",
        title="Gap of a policy whose ball holds the optimum",
        statement=(
            "If the ball of an active policy holds an optimal policy of the class, then its gap "
            "is at most L_J times its diameter."
        ),
        formula=r"\Delta_\Phi(\phi) \leq L_J\,\mathrm{diam}^{(f)}_t(\phi)",
        hypotheses=(ASSUMPTIONS, "B_(φ,t) holds an optimal policy"),
        code=(diameter, ball, constants.L_J),
        uses=("4.1",),
        searches=_searches(gap_bound, (0,), _LIPSCHITZ_CONTROLS),
        unnecessary=(_ANY_DIAMETER.format("ball and bound"), _LARGER_L_J),
        formal=Formal(
            statement="model_free.Statements.lemma_E2",
            theorem="model_free.Plays.gap_near_the_optimum",
            instance="model_free.OnTwoPolicies.a_run_plays_the_worse_policy_seldom",
            scope="The whole statement, for any class in which the gain is Lipschitz.",
        ),
        recorded=Verdict.PROVED,
    ),
)
