"""Lemma F.1: when PZRL-MB stops playing a policy, and how close its active policies can be."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from hypothesis import strategies as st

from pzrl_ref import constants, model_based, zooming
from pzrl_ref.model_based import Cell
from theory_checks.checker.claim import Claim, Control, Impact, Search, Sides, Verdict, worst
from theory_checks.checker.derivation import Certificate
from theory_checks.paper.exact.uniform import UniformProblem
from theory_checks.paper.mb_regret.problem_instances import (
    BlockMDP,
    Cluster,
    Problem,
    Setting,
    halving_c_d,
    in_floats,
    linear_problem,
)
from theory_checks.paper.mb_regret.run_instances import (
    Run,
    assessment,
    divided_agent,
    idealized_run,
)
from theory_checks.paper.mb_regret.searches import (
    ASSUMPTIONS,
    EVEN_VISITS,
    EXACT_DIAMETER,
    INDEX_BOUND,
    INVESTMENT,
    LARGE_C_D,
    Measure,
    block_problems,
    broken_learning,
    on_runs,
    run_search,
)
from theory_checks.paper.mb_regret.stopping_exact import (
    halving_proof,
    played_below_threshold,
    two_active_in_one_set,
)
from theory_checks.paper.user_models import NEEDS_A_DENSITY

LONE = linear_problem([Fraction(11, 20)], 90, L_r=2400)
CLUSTER = linear_problem([Fraction(11, 20), Fraction(5, 8), Fraction(7, 10)], 90, L_r=2400)
_LARGE_L_J = Problem(BlockMDP((1,)), (Cluster(0.51, 2, 1 / 14000), Cluster(0)), 2**80, 0, 1, 3000)
"""L_J is nearly all of C_ub + L_J, so an index is nearly at its bound."""


@st.composite
def _steep_problems(draw: st.DrawFn) -> UniformProblem:
    """Three evenly spaced gaps in one Φ_γ. A steep reward brings an index close to its bound."""
    first = Fraction(draw(st.integers(21, 34)), 40)
    spacing = draw(st.sampled_from([Fraction(3, 40), Fraction(1, 200)]))
    gaps = [first + j * spacing for j in range(3)]
    return linear_problem(gaps, 90, L_r=draw(st.sampled_from([2400, 1500])))


_PROBLEMS = st.one_of(
    _steep_problems().map(in_floats), block_problems(100, kappa=3000, widest=2**-20)
)


def _when_last_played(run: Run) -> Sides | None:
    cases = []
    for j, each in run.active.items():
        diameter = assessment(each.learner, max(0, each.plays - 1), 0).diameter
        cases.append(Sides(float(run.setting.gaps[j]), run.setting.reach * diameter))
    return worst(cases)


def _when_last_chosen(factor: Callable[[Setting], float], run: Run) -> Sides | None:
    gaps, reach = run.setting.gaps.tolist(), factor(run.setting)
    return worst([Sides(gaps[j], reach * p.chosen_at, gaps[j] > 0) for j, p in run.active.items()])


def _active_in_a_set(run: Run) -> Sides | None:
    counts = [len(set(members.tolist()) & set(run.active)) for members in run.setting.cover()]
    return worst([Sides(count, 1) for count in counts])


def _separation(run: Run, factor: Callable[[Setting], float] = lambda s: s.c_z) -> Sides | None:
    """An active policy's gap over c_z, against its distance from those activated later."""
    setting, order, cases = run.setting, list(run.active), []
    for place, j in enumerate(order):
        floor, cluster = float(setting.gaps[j]) / factor(setting), setting.problem.clusters[j]
        distances = setting.space.distances(j)
        later = distances[order[place + 1 :]].tolist()
        later += [cluster.spacing] * (run.active[j].members > 1)
        contested = cluster.balls(floor) < cluster.size or (distances <= floor).sum() > 1
        cases.append(Sides(floor, min(later, default=math.inf), bool(contested), 0))
    return worst(cases)


@dataclass(frozen=True)
class _Episode:
    """The last episode that a cell of this level and block can begin unsplit, on the event."""

    mdp: BlockMDP
    level: int
    block: int
    horizon: int


def _two_splits(c_d: Callable[[constants.Assumptions], float], episode: _Episode) -> Sides:
    """The most visits that the event allows the cell, against those that split a child."""
    a, cell, T, delta = episode.mdp.assumptions, Cell(episode.level, (0,)), episode.horizon, 0.1
    mass = float(episode.mdp.law(0)[episode.block]) * cell.diameter
    G = 8 * (a.C / (1 - a.alpha)) ** 2 * constants.log_term(T, delta)
    full, child_full = (model_based.n_max(x, c_d(a), T, delta) for x in (cell, cell.children()[0]))
    plays = ((math.sqrt(G) + math.sqrt(G + 4 * mass * full)) / (2 * mass)) ** 2
    visits = 2 * plays * mass + math.sqrt(2 * plays * G) - full
    return Sides(min(plays, visits), child_full - full - 1, informative=2 * plays < T)


_STICKY = _Episode(BlockMDP((0, 1), stay=0.9), 1, 0, 2**30)
_SPLITS = Search(
    name="the most uneven visits that the event allows",
    strategy=st.builds(
        _Episode,
        st.builds(BlockMDP, st.just((0, 1)), stay=st.floats(0, 0.99), share=st.floats(0.01, 0.99)),
        st.integers(0, 8),
        st.integers(0, 1),
        st.sampled_from([2**80, 2**40]),
    ),
    measure=partial(_two_splits, halving_c_d),
    cases=20,
    examples=(_STICKY,),
    controls=(
        Control(
            "no cell splits twice in an episode at c_d = 1/2", partial(_two_splits, lambda a: 0.5)
        ),
    ),
)


def _typical_runs(
    measure: Measure,
    example: UniformProblem,
    certify: Callable[[UniformProblem], Certificate | None],
) -> tuple[Search[UniformProblem]]:
    return (
        Search(
            name="idealized runs",
            strategy=_steep_problems(),
            measure=lambda problem: measure(idealized_run(in_floats(problem))),
            cases=3,
            examples=(example,),
            certify=certify,
        ),
    )


_WHEN_CHOSEN = partial(_when_last_chosen, lambda s: s.reach)
_HYPOTHESES = (ASSUMPTIONS, EXACT_DIAMETER, "G^(Model)")
_CODE = (model_based.index, model_based.n_max, zooming.episode_length, constants.C_ub)
_USES = ("A.6", "A.8", "covering-invariance")

CLAIMS = (
    Claim(
        id="F.1.1",
        kind="lemma",
        title="A policy of small diameter is no longer played",
        statement=(
            "Once the diameter of φ is at most its gap divided by C_ub + L_J, PZRL-MB does not "
            "play φ at that or any later step. We read a play as a step, as the paper's count "
            "N_t(φ) does."
        ),
        formula=(
            r"\phi_t = \phi \ \Rightarrow\ \Delta_\Phi(\phi) < "
            r"(C_{ub} + L_J)\,\mathrm{diam}^{(b)}_t(\phi)"
        ),
        hypotheses=_HYPOTHESES,
        code=_CODE,
        uses=_USES,
        searches=_typical_runs(_when_last_played, LONE, played_below_threshold),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
        correction=Claim(
            id="F.1.1.corrected",
            title="A policy of small diameter starts no further episode",
            statement=(
                "No episode starts with φ once its diameter is below its gap divided by "
                "C_ub + L_J: by Lemma A.6 the chosen index is at least J*, and by Lemma A.8 that "
                "of φ is then smaller. The episode under way can still double the plays of φ."
            ),
            formula=(
                r"\Delta_\Phi(\phi^{(k)}) \leq "
                r"(C_{ub} + L_J)\,\mathrm{diam}^{(b)}_{\tau_k}(\phi^{(k)})"
            ),
            hypotheses=(ASSUMPTIONS, EXACT_DIAMETER, INDEX_BOUND),
            code=_CODE,
            uses=_USES,
            searches=(
                run_search(
                    _WHEN_CHOSEN,
                    _PROBLEMS,
                    (in_floats(LONE), _LARGE_L_J, replace(INVESTMENT, horizon=2**100)),
                    (
                        Control(
                            "without C_ub", on_runs(partial(_when_last_chosen, lambda s: s.L_J))
                        ),
                        Control(
                            "without L_J", on_runs(partial(_when_last_chosen, lambda s: s.C_ub))
                        ),
                        *broken_learning(_WHEN_CHOSEN),
                    ),
                ),
            ),
        ),
        cause="overshoot",
        impact=Impact.CONSTANT,
        consequence=(
            "Indices are compared only when an episode starts, and the diameter can cross the "
            "threshold within one. If “played” means “chosen for an episode”, this part is right, "
            "and is its correction; but the second part and Lemma F.4 use it for every step. A "
            "bound on plays drawn from it gains a factor 2, and no rate changes."
        ),
        recorded=Verdict.REFUTED,
    ),
    Claim(
        id="F.1.2",
        kind="lemma",
        title="At most one active policy in each set of the cover",
        statement=(
            "For γ = 2^(−i) and i ≤ i^(b), cover Φ_γ with the fewest balls of radius "
            "γ / (2 (C_ub + L_J)). PZRL-MB activates at most one policy from each of these sets."
        ),
        formula=(
            r"|\Phi^{act.}_t \cap \Phi'| \leq 1 \quad \forall \Phi' \in \Phi^{(b)}_{\mathrm{cover}}"
        ),
        hypotheses=_HYPOTHESES,
        code=_CODE,
        uses=_USES,
        searches=_typical_runs(_active_in_a_set, CLUSTER, two_active_in_one_set),
        gaps=(
            "The text before the lemma gives the cover the scale γ (C_ub + L_J) / 2; we follow the "
            "displayed definition and the proof, which divide by C_ub + L_J.",
        ),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
        correction=Claim(
            id="F.1.2.corrected",
            title="At most one active policy in each set of half the size",
            statement=(
                "No episode more than halves a diameter. So, by the corrected first part, the "
                "diameter of a policy of gap Δ stays at Δ / c_z or above, and no later policy is "
                "activated within that distance of it. A subset of Φ_γ of diameter γ / c_z holds "
                "at most one active policy."
            ),
            formula=(
                r"\phi' \mathrm{\ activated\ after\ } \phi \ \Rightarrow\ "
                r"\rho_\Phi(\phi, \phi') > \Delta_\Phi(\phi) / c_z"
            ),
            hypotheses=(ASSUMPTIONS, EXACT_DIAMETER, INDEX_BOUND, EVEN_VISITS, LARGE_C_D),
            code=_CODE,
            uses=_USES,
            searches=(
                run_search(
                    _separation,
                    _PROBLEMS,
                    (in_floats(CLUSTER), _LARGE_L_J),
                    (
                        Control(
                            "with C_ub + L_J for c_z, as if an episode could not shrink a ball",
                            on_runs(partial(_separation, factor=lambda s: s.reach)),
                        ),
                        Control(
                            "with the lower bound for the diameter",
                            on_runs(_separation, divided_agent),
                        ),
                        Control(
                            "an episode multiplies the plays by 256",
                            using={zooming.episode_length: lambda plays: max(1, 255 * plays)},
                        ),
                    ),
                    cases=12,
                ),
                _SPLITS,
            ),
            proof=halving_proof,
        ),
        cause="overshoot",
        impact=Impact.CONSTANT,
        consequence=(
            "The last episode of a policy can shrink its ball below the size of its set. The "
            "zooming dimension already counts sets of half that size, those of diameter γ / c_z. "
            "So the count c_z1 2^(i d_z) of active policies stands once c_d is large enough that "
            "no episode more than halves a diameter, which Lemma D.2 allows."
        ),
        recorded=Verdict.REFUTED,
    ),
)
