"""The model-free index and ball: the two index inequalities of Appendix E, and Lemma E.2."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias

from hypothesis import strategies as st

from pzrl_ref import constants
from pzrl_ref.model_free import diameter, index
from pzrl_ref.policies.covering import ball
from theory_checks.checker.claim import Claim, Search, Sides, Verdict, worst
from theory_checks.paper.model_free.good_events import ASSUMPTIONS, allowed_deviation, concentrated
from theory_checks.paper.model_free.problem import AnyProblem, finite_problem, mixture_problem
from theory_checks.paper.model_free.proofs_exact import index_bound_proof
from theory_checks.paper.model_free.runs import Run, leap, play, play_mixture
from theory_checks.paper.model_free.trial_instances import DELTAS, SEEDS, plateau_trials
from theory_checks.strategies.chains import LipschitzMDP, lipschitz_mdps
from theory_checks.strategies.mixtures import CertifiedMixture, mixture_mdps


@dataclass(frozen=True)
class Assessed:
    """A played policy whose mean reward is within its diameter of its gain."""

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
    """Each policy after 1, 2, 4, ... plays, with its mean `luck` radii above its gain."""
    k = problem.k
    for episodes in range(1, k.horizon.bit_length() + 1):
        plays = 2 ** (episodes - 1)
        radius, shift = diameter(plays, episodes, k), luck * allowed_deviation(plays, episodes, k)
        for policy, gain in enumerate(problem.gains.tolist()):
            mean = min(1.0, max(0.0, gain + shift))
            yield Assessed(policy, radius, index(mean * plays, plays, episodes, k))


@dataclass(frozen=True)
class States:
    """Constructed states of one problem; a `luck` of ±1 is the boundary of the good event."""

    model: LipschitzMDP | CertifiedMixture
    delta: Fraction
    doublings: int
    luck: float


def _measure_states(inequality: Inequality, states: States) -> Sides | None:
    model = states.model
    problem: AnyProblem = (
        finite_problem(model) if isinstance(model, LipschitzMDP) else mixture_problem(model)
    )
    problem = problem.at(2**states.doublings, float(states.delta))
    cases = (inequality(problem, seen) for seen in constructed(problem, states.luck))
    return worst([sides for sides in cases if sides])


def _measure_run(inequality: Inequality, run: Run) -> Sides | None:
    """Uses the diameter and index that the agent itself reported."""
    cases = (
        inequality(run.problem, Assessed(episode.policy, episode.diameter, episode.index))
        for episode, (before, _) in zip(run.episodes, run.before_and_after(), strict=True)
        if before.plays and concentrated(before, run.problem)
    )
    return worst([sides for sides in cases if sides])


def _searches(inequality: Inequality, *lucks: float) -> tuple[Search[Any], ...]:
    def states(
        models: st.SearchStrategy[LipschitzMDP | CertifiedMixture],
    ) -> st.SearchStrategy[States]:
        return st.builds(States, models, DELTAS, st.sampled_from([24, 32]), st.sampled_from(lucks))

    return (
        Search(
            name="constructed states, finite MDPs",
            strategy=states(lipschitz_mdps(families=("dense", "sparse", "nearly periodic"))),
            measure=partial(_measure_states, inequality),
            cases=30,
        ),
        Search(
            name="constructed states, mixture MDPs",
            strategy=states(mixture_mdps()),
            measure=partial(_measure_states, inequality),
            cases=25,
        ),
        Search(
            name="real runs on two-state chains",
            strategy=plateau_trials((12, 12), memoryless=False),
            measure=lambda trial: _measure_run(inequality, play(trial)),
            cases=6,
        ),
        Search(
            name="real runs, drawn an episode at a time",
            strategy=plateau_trials((16, 24)),
            measure=lambda trial: _measure_run(inequality, leap(trial)),
            cases=30,
        ),
    )


_MIXTURE_RUNS = Search(
    name="real runs on mixture MDPs",
    strategy=st.tuples(mixture_mdps(dimensions=(1,), contrasts=[Fraction(1, 10)]), SEEDS),
    measure=lambda drawn: _measure_run(optimism, play_mixture(drawn[0], 2**13 + 1, drawn[1])),
    cases=3,
)

_CLOSE_MEAN = "φ has been played, and its mean reward is within diam^(f)(φ) of J(φ)"
_UNCOVERED_POLICIES = (
    "The paper takes the hypothesis on the mean, for every active policy, from G^(MF). That event "
    "is silent on policies whose gap is at most 2^(−i^(f)), the optimal ones among them, so with "
    "G^(MF) alone as its hypothesis the inequality can fail. The erratum is recorded under E.3.2 "
    "and regret-sum-mf.1; the event can be widened at no cost."
)

CLAIMS = (
    Claim(
        id="mf-optimism",
        title="The model-free index is optimistic over its ball, given a concentrated mean",
        statement="The index of φ is at least the gain of every policy in the ball of φ.",
        formula=r"J(\phi') \leq \mathrm{Index}^{(f)}_t(\phi)\quad \forall \phi' \in B_{\phi,t}",
        hypotheses=(ASSUMPTIONS, _CLOSE_MEAN),
        code=(index, diameter, ball, constants.L_J),
        uses=("4.1", "E.1"),
        searches=(*_searches(optimism, -1, -1, -0.5, 1), _MIXTURE_RUNS),
        gaps=(_UNCOVERED_POLICIES,),
    ),
    Claim(
        id="mf-index-bound",
        title="Upper bound on the model-free index, given a concentrated mean",
        statement="The index of φ exceeds its gain by at most 2 + L_J times its diameter.",
        formula=(
            r"\mathrm{Index}^{(f)}_t(\phi) \leq J(\phi) + (2 + L_J)\,\mathrm{diam}^{(f)}_t(\phi)"
        ),
        hypotheses=(ASSUMPTIONS, _CLOSE_MEAN),
        code=(index, diameter),
        uses=("E.1",),
        searches=_searches(index_bound, 1, 1, 0.5, -1),
        proof=index_bound_proof,
        gaps=(_UNCOVERED_POLICIES,),
        recorded=Verdict.PROVED,
    ),
    Claim(
        id="E.2",
        title="Gap of a policy whose ball holds the optimum",
        statement=(
            "If the ball of an active policy holds an optimal policy of the class, then its gap "
            "is at most L_J times its diameter."
        ),
        formula=r"\Delta_\Phi(\phi) \leq L_J\,\mathrm{diam}^{(f)}_t(\phi)",
        hypotheses=(ASSUMPTIONS, "B_(φ,t) holds an optimal policy"),
        code=(diameter, ball, constants.L_J),
        uses=("4.1",),
        searches=_searches(gap_bound, 0),
    ),
)
