"""Corollaries F.2 and F.3: how often a policy visits a cell.

The paper leaves its L-neighbourhood ζ_(L+) undefined. We read a visit to it as a step whose state
lies in the cell, whatever the action, and so count cells of the state space.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import TypeAlias

import numpy as np
from hypothesis import strategies as st

from pzrl_ref import constants, model_based, zooming
from pzrl_ref.spaces import Matrix, Vector
from theory_checks.checker.claim import Claim, Control, Impact, Search, Sides, Verdict
from theory_checks.checker.probability import sampled_probability
from theory_checks.paper.exact.uniform import UniformProblem
from theory_checks.paper.mb_regret.problem_instances import (
    BlockMDP,
    Cluster,
    Problem,
    Setting,
    in_floats,
    linear_problem,
)
from theory_checks.paper.mb_regret.run_instances import schedule
from theory_checks.paper.mb_regret.searches import ASSUMPTIONS, BOTH_EVENTS, EXACT_DIAMETER
from theory_checks.paper.mb_regret.visits_exact import empty_visit_event, unvisited_cell
from theory_checks.paper.user_models import NEEDS_A_DENSITY

_RUNS = 40

Allowance: TypeAlias = Callable[[float, Vector, Vector], Vector]
"""From C / (1 − α), the root and K + 1: how far the visits may fall short."""


def _margin(setting: Setting, depth: int) -> float:
    """The logarithm in G^(Visit), for cells down to level `depth`."""
    cells = len(setting.problem.mdp.rewards) * (2 ** (depth + 1) - 1)
    return setting.log_term + math.log(3 * max(1, len(setting.cover())) * cells)


def _first_plays_alone(setting: Setting, finest: int) -> bool:
    """Whether no cell can pass this level, and the first policy's ball then covers the class."""
    cell, delta = model_based.Cell(finest, (0,)), setting.problem.delta
    unsplit = setting.horizon <= model_based.n_max(cell, setting.c_d, setting.horizon, delta)
    return unsplit and bool(setting.space.distances(0).max() <= cell.diameter)


def paths(mdp: BlockMDP, action: float, steps: int, seed: int) -> Matrix:
    """Runs of a constant action, one a row, with block b drawn as [b, b + 1). Each starts at 0."""
    rng, law = np.random.default_rng(seed), mdp.law(action)
    drawn = rng.choice(len(law), size=(_RUNS, steps), p=law)
    drawn[:, 0] = 0
    last_draw = np.maximum.accumulate(np.arange(steps) * (rng.random(drawn.shape) >= mdp.stay), 1)
    states: Matrix = np.take_along_axis(drawn, last_draw, 1) + rng.random(drawn.shape)
    return states


def _failure_probability(allowance: Allowance, trial: tuple[Problem, int]) -> Sides | None:
    problem, seed = trial
    setting, T, action = Setting(problem), problem.horizon, problem.clusters[0].action
    cover = setting.cover()
    if not (_first_plays_alone(setting, 0) and any(0 in members for members in cover)):
        return None
    states, plays = paths(problem.mdp, action, T, seed)[:, 1:], np.arange(1, T)
    episodes = np.searchsorted(schedule(T), plays, side="right")
    root = np.sqrt(plays * _margin(setting, setting.levels), dtype=np.float64)
    allowed = allowance(setting.mixing, root, (episodes + 1).astype(np.float64))
    unplayed_set_fails = len(cover) > 1 and allowance(setting.mixing, np.zeros(1), np.ones(1)) < 0
    failed = np.full(_RUNS, unplayed_set_fails)
    for level in range(setting.levels + 1):
        cells = (states * 2**level).astype(np.int8)
        for cell, mass in enumerate(problem.mdp.law(action).repeat(2**level) / 2**level):
            failed |= ((cells == cell).cumsum(axis=1) < plays * mass - allowed).any(axis=1)
    return sampled_probability(int(failed.sum()), _RUNS, problem.delta / 3)


def _sticky(stay: float, share: float) -> Problem:
    """The first policy has the gap 3/4."""
    mdp = BlockMDP((3 / 4, 1), stay=stay, share=share)
    return Problem(mdp, (Cluster(3 / 4), Cluster(0)), 512, c_d=8, delta=0.003)


TWO_SETS = linear_problem([Fraction(1), Fraction(1, 2)], 8, L_r=8, delta=Fraction(3, 1000))
_PRINTED = partial(_failure_probability, lambda B, root, switches: B * (root - switches))

_EVENT_SEARCH = Search(
    name="runs on which one policy is played",
    strategy=st.tuples(
        st.builds(_sticky, st.sampled_from([0, 0.5, 0.9, 0.99]), st.sampled_from([0.5, 0.2, 0.8])),
        st.integers(0, 2**16),
    ),
    measure=partial(_failure_probability, lambda B, root, switches: B * (root + switches)),
    cases=20,
    examples=((_sticky(0.99, 0.5), 0), (replace(_sticky(0, 0.5), horizon=4096, c_d=64), 0)),
    controls=(
        Control(
            "without the factor C / (1 − α)",
            partial(_failure_probability, lambda B, root, switches: root + switches),
        ),
        Control(
            "without the square root",
            partial(_failure_probability, lambda B, root, switches: B * switches),
        ),
    ),
)


@dataclass(frozen=True)
class NeglectedCell:
    """A path that plays the first policy throughout, and spreads its states evenly but for a cell.

    That cell, of level ℓ_φ, loses to its sibling this share of what G^(Visit) lets it lose.
    """

    problem: UniformProblem
    share: Fraction = Fraction(1)


NEGLECTED = NeglectedCell(linear_problem([Fraction(1)], 28, L_r=128))


@st.composite
def _neglected_cells(draw: st.DrawFn) -> NeglectedCell:
    steepness = draw(st.integers(8, 14))
    gap = Fraction(draw(st.integers(5, 8)), 8)
    problem = linear_problem([gap], 3 * steepness + draw(st.integers(5, 7)), L_r=2**steepness)
    return NeglectedCell(problem, Fraction(draw(st.integers(1, 4)), 4))


def _stated_allowance(setting: Setting, plays: int) -> float:
    noise = math.sqrt(plays * setting.c_v * setting.log_term)
    return setting.mixing * (noise + math.log2(plays) + 1)


def _corrected_allowance(setting: Setting, plays: int) -> float:
    margin = setting.c_v * setting.log_term + math.log(setting.levels * 4 * setting.reach)
    return setting.mixing * (math.sqrt(plays * margin) + math.log2(plays) + 3)


def _on_path(
    allowance: Callable[[Setting, int], float], path: NeglectedCell, wider_event: bool = True
) -> Sides | None:
    setting = Setting(in_floats(path.problem))
    gap, plays = float(setting.gaps[0]), setting.horizon - 1
    level = math.ceil(math.log2(setting.reach / gap))
    # Cells no finer than this keep the other policy covered, and hide ζ from G^(Model).
    finest = min(level - 1, math.floor(-math.log2(setting.space.distances(0).max())))
    if not _first_plays_alone(setting, finest) or gap <= 0.5**setting.levels:
        return None
    expected = most = plays / 2**level
    depth = setting.levels + (math.ceil(math.log2(setting.reach)) if wider_event else 0)
    if level <= depth:
        most = min(expected, setting.mixing * math.sqrt(plays * _margin(setting, depth)))
    bound = allowance(setting, plays)
    return Sides(float(path.share) * most, bound, informative=bound < expected)


_PATH_SEARCH = Search(
    name="constructed paths",
    strategy=_neglected_cells(),
    measure=partial(_on_path, _corrected_allowance),
    cases=30,
    examples=(NEGLECTED,),
    controls=(
        Control(
            "on the paper's event, which stops at level i^(b)",
            partial(_on_path, _corrected_allowance, wider_event=False),
        ),
        Control("with the paper's logarithm", partial(_on_path, _stated_allowance)),
        Control(
            "without the factor C / (1 − α)",
            partial(_on_path, lambda s, plays: _corrected_allowance(s, plays) / s.mixing),
        ),
    ),
)

_EVENT = (
    "With probability at least 1 − δ/3, at all times, for each set of the cover and each cell of "
    "level at most i^(b): the visits made under the set's policies are at least their stationary "
    "expectation, less C / (1 − α) times √(N log(3T · sets · cells / δ)), {} C / (1 − α) times "
    "K + 1. Here N and K are the set's plays and episodes."
)
_EVENT_FORMULA = r"\mathrm{visits} \geq \sum_t \mu_{\phi_t}(\zeta) - \frac{C}{1-\alpha}"
_EVENT_CODE = (zooming.episode_length, constants.gap_levels)
_CELL_CODE = (constants.c_v, constants.gap_levels, model_based.n_max)

CLAIMS = (
    Claim(
        id="F.2",
        kind="corollary",
        title="Probability of the visit event",
        statement=_EVENT.format("plus"),
        formula=_EVENT_FORMULA + r"\left(\sqrt{N \log(\cdot)} - (K + 1)\right)",
        hypotheses=(ASSUMPTIONS,),
        code=_EVENT_CODE,
        uses=("D.1",),
        searches=(
            Search(
                name=_EVENT_SEARCH.name,
                strategy=st.tuples(st.just(TWO_SETS), st.integers(0, 2**16)),
                measure=lambda trial: _PRINTED((in_floats(trial[0]), trial[1])),
                cases=2,
                examples=((TWO_SETS, 0),),
                certify=lambda trial: empty_visit_event(trial[0]),
            ),
        ),
        gaps=(
            "The L-neighbourhood ζ_(L+) is not defined. We count a step as a visit when its state "
            "lies in the cell, whatever the action.",
        ),
        on_model=NEEDS_A_DENSITY,
        correction=Claim(
            id="F.2.corrected",
            title="Probability of the visit event, with the sign of its proof",
            statement=(
                _EVENT.format("and less") + " The bias of a cell's indicator has span at most "
                "C / (1 − α). So the Poisson equation costs that much for each episode, and "
                "Hoeffding's inequality with a union bound gives the root. Our runs play "
                "one policy, so no control drops the term in K."
            ),
            formula=_EVENT_FORMULA + r"\left(\sqrt{N \log(\cdot)} + K + 1\right)",
            hypotheses=(ASSUMPTIONS,),
            code=_EVENT_CODE,
            uses=("D.1",),
            searches=(_EVENT_SEARCH,),
        ),
        cause="slips",
        impact=Impact.NONE,
        consequence=(
            "A sign is wrong in the definition of G^(Visit). The proof, and every later use, "
            "subtract the term. As printed, the event is empty whenever the cover has two disjoint "
            "sets. We check the statements that rest on it with the sign of the proof."
        ),
        recorded=Verdict.REFUTED,
    ),
    Claim(
        id="F.3",
        kind="corollary",
        title="Visits to a cell",
        statement=(
            "A policy φ whose gap Δ exceeds 2^(−i^(b)) has, after N plays, brought each cell of "
            "level ℓ_φ = ⌈log₂((C_ub + L_J) / Δ)⌉ its stationary share of N visits, less at most "
            "C / (1 − α) times √(N c_v log(T/δ)) + log₂ N + 1."
        ),
        formula=(
            r"N \mu_\phi(\zeta) - \mathrm{visits} \leq \frac{C}{1-\alpha}"
            r"\left(\sqrt{N c_v \log(T/\delta)} + \log_2 N + 1\right)"
        ),
        hypotheses=(ASSUMPTIONS, EXACT_DIAMETER, BOTH_EVENTS),
        code=_CELL_CODE,
        uses=("F.1", "F.2", "episode-count"),
        searches=(
            replace(
                _PATH_SEARCH,
                measure=partial(_on_path, _stated_allowance, wider_event=False),
                cases=5,
                certify=lambda path: unvisited_cell(path.problem),
                controls=(),
            ),
        ),
        gaps=(
            "The proof takes K ≤ log₂ N, but N plays take ⌈log₂ N⌉ + 1 episodes.",
            "Its count of the cover, c_z1 2^(d_z + 1) T^(d_z / d_eff), sums a geometric series of "
            "ratio 2^(d_z). For d_z < 1 the sum can be larger, by a factor of up to i^(b).",
        ),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
        correction=Claim(
            id="F.3.corrected",
            title="Visits to a cell, on an event that covers it",
            statement=(
                "Let G^(Visit) range over the cells down to level i^(b) + ⌈log₂(C_ub + L_J)⌉, "
                "which takes in every ℓ_φ; its probability is bounded as before. The corollary "
                "then holds with log(i^(b) (4 (C_ub + L_J))^(d_S)) added to c_v log(T/δ), which "
                "pays for the further cells and sets, and with log₂ N + 3 for log₂ N + 1."
            ),
            formula=(
                r"N \mu_\phi(\zeta) - \mathrm{visits} \leq \frac{C}{1-\alpha}"
                r"\left(\sqrt{N c_v' \log(T/\delta)} + \log_2 N + 3\right)"
            ),
            hypotheses=(
                ASSUMPTIONS,
                "G^(Model), and G^(Visit) with the sign of its proof and the further cells",
                "φ is the only active policy in its set of the cover",
            ),
            code=_CELL_CODE,
            uses=("F.1", "F.2", "episode-count"),
            searches=(_PATH_SEARCH,),
        ),
        cause="shallow-visit-event",
        impact=Impact.CONSTANT,
        consequence=(
            "G^(Visit) stops at level i^(b), but ℓ_φ can be larger by log₂(C_ub + L_J), so the "
            "event says nothing of the cells in question. The offending paths are rare, and a "
            "wider event excludes them. Only c_v changes, by a bounded amount."
        ),
        recorded=Verdict.REFUTED,
    ),
)
