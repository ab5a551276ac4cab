"""Corollaries F.2 and F.3: how often a policy visits a cell."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np
from hypothesis import strategies as st

from pzrl_ref import constants, presets, zooming
from pzrl_ref.model_free import pzrl_mf
from pzrl_ref.policies import Policy, PolicySpace, SupMetric
from theory_checks.checker.claim import Claim, Control, Impact, Search, Sides, Verdict, worst
from theory_checks.paper.exact.uniform import ALPHA, C, UniformProblem, linear_problem
from theory_checks.paper.mb_regret.even_instances import EvenPath, level_of
from theory_checks.paper.mb_regret.visits_exact import empty_visit_event, unvisited_cell
from theory_checks.paper.model_based import hypotheses as given
from theory_checks.paper.user_models import NEEDS_A_DENSITY

TWO_SETS = linear_problem([Fraction(1), Fraction(1, 2)], 8, L_r=8, delta=Fraction(3, 1000))
NEGLECTED = linear_problem([Fraction(1)], 28, L_r=128)
_HORIZON, _DELTA = 2560, 1e-8
"""At this δ, one run outside the event shows a fault."""


def _printed_event_fails(problem: UniformProblem) -> Sides | None:
    """It surely fails if the cover has two disjoint sets, for it asks visits of an unplayed one."""
    levels = EvenPath(problem).levels
    bands = {level_of(gap) for gap in problem.gaps if gap > 0.5**levels}
    return Sides(1, float(problem.delta) / 3) if len(bands) > 1 else None


def _promised_visits(problem: UniformProblem) -> Sides | None:
    """To a cell that neither event sees, against the 0 of a path that avoids it."""
    path, plays = EvenPath(problem), problem.horizon - 1
    level = math.ceil(math.log2(path.reach / path.gap))
    noise = math.sqrt(plays * path.c_v * constants.log_term(problem.horizon, path.k.delta))
    allowance = C / (1 - float(ALPHA)) * (noise + math.log2(plays) + 1)
    unseen = level > path.levels and path.assess(plays).diameter >= max(problem.actions)
    return Sides(plays / 2**level - allowance, 0) if unseen else None


@dataclass(frozen=True)
class TugOfWar:
    """Two constant policies, `action` and 1 − `action`, take turns on [0, 1].

    The state keeps its half with the chance `stay`. Otherwise the action is the chance that it
    goes to the right half, and so is that half's stationary mass.
    """

    action: float
    stay: float
    seed: int


def _visits_are_even(case: TugOfWar, mixing: float | None = None) -> Sides | None:
    """With no reward, PZRL-MF chooses the policy played least. Any learner would do."""
    actions = case.action, 1 - case.action
    policies = [Policy[bool, float]((a,), partial(lambda a, _: a, a)) for a in actions]
    k = presets.tuned_model_free(factor=1e-3, L_J=0, horizon=_HORIZON)
    rng = np.random.default_rng(case.seed)
    agent = pzrl_mf(PolicySpace(policies, SupMetric([False])), k, rng)
    right, visits = False, {action: list[bool]() for action in actions}
    for keeps, draw in rng.random((_HORIZON, 2)).tolist():
        action = agent.act(right)
        visits[action].append(right)
        right = right if keeps < case.stay else draw < action
        agent.observe(0.0, right)
    B = mixing or C / (1 - max(case.stay, float(ALPHA)))
    G, cases = 8 * B**2 * constants.log_term(_HORIZON, _DELTA), []
    for mass, seen in visits.items():
        n, bound = len(seen), math.sqrt(len(seen) * G)
        cases.append(Sides(abs(sum(seen) - n * mass), bound, bound < n * max(mass, 1 - mass)))
    return worst(cases)


_VISIT_EVENT = Claim(
    id="F.3.corrected",
    title="Visits to a cell, on an event that covers it",
    statement=(
        "With probability at least 1 − δ/3, at all times, for each policy and each level with at "
        "most T cells: after N plays a cell has had its stationary share of N visits, give or take "
        "the root below."
    ),
    formula=(
        r"|\mathrm{visits} - N \mu_\phi(\zeta)| \leq \frac{C}{1-\alpha}\sqrt{8 N \log(T/\delta)}"
    ),
    hypotheses=(
        "Assumption 2.2 holds.",
        "The learner sees only the past, and each episode doubles its policy's plays.",
        f"{given.CUBE}; this, T ≥ 12 and c_d ≥ 1/2 are for the proof's sake.",
    ),
    code=(zooming.Zooming, zooming.episode_length),
    formal=given.in_coq("Lemmas.visit_event_is_likely", "Visits.visits_are_even"),
    recorded=Verdict.PROVED,
    searches=(
        Search(
            name="two policies that take turns",
            strategy=st.builds(
                TugOfWar, st.sampled_from([0.02, 0.05, 0.1]), st.just(0.0), st.integers(0, 2**16)
            ),
            measure=_visits_are_even,
            cases=21,
            examples=(TugOfWar(0.02, 0, 0), TugOfWar(0.02, 0.9999, 0)),
            controls=(
                Control("without the factor C / (1 − α)", partial(_visits_are_even, mixing=1)),
                Control("each episode has one step", using={zooming.episode_length: lambda _: 1}),
            ),
        ),
    ),
)

CLAIMS = (
    Claim(
        id="F.2",
        kind="corollary",
        title="Probability of the visit event",
        statement=(
            "With probability at least 1 − δ/3, at all times, for each set of the cover and each "
            "cell of level at most i^(b): the visits made under the set's policies are at least "
            "their stationary expectation, less C / (1 − α) times √(N log(3T · sets · cells / δ)), "
            "plus C / (1 − α) times K + 1. Here N and K are the set's plays and episodes."
        ),
        formula=(
            r"\mathrm{visits} \geq \sum_t \mu_{\phi_t}(\zeta) - \frac{C}{1-\alpha}"
            r"\left(\sqrt{N \log(\cdot)} - (K + 1)\right)"
        ),
        hypotheses=(given.ASSUMPTIONS,),
        code=(constants.gap_levels,),
        uses=("D.1",),
        searches=(
            Search(
                name="two sets of the cover",
                measure=_printed_event_fails,
                examples=(TWO_SETS,),
                certify=empty_visit_event,
            ),
        ),
        gaps=(
            "The L-neighbourhood ζ_(L+) is not defined. We count a step as a visit when its state "
            "lies in the cell, whatever the action.",
        ),
        on_model=NEEDS_A_DENSITY,
        correction=replace(
            _VISIT_EVENT, id="F.2.corrected", title="Probability of a visit event for each policy"
        ),
        cause="slips",
        impact=Impact.NONE,
        consequence=(
            "A sign is wrong in the definition of G^(Visit). The proof, and every later use, "
            "subtract the term. As printed, the event is empty whenever the cover has two disjoint "
            "sets. We check the statements that rest on it with the sign of the proof. The "
            "correction has that sign, and also mends Corollary F.3."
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
        hypotheses=(given.ASSUMPTIONS, given.EXACT_DIAMETER, given.BOTH_EVENTS),
        code=(constants.c_v, constants.gap_levels, constants.C_ub),
        uses=("F.1", "F.2", "episode-count"),
        searches=(
            Search(
                name="a path that avoids a cell",
                measure=_promised_visits,
                examples=(NEGLECTED,),
                certify=unvisited_cell,
            ),
        ),
        gaps=(
            "The proof takes K ≤ log₂ N, but N plays take ⌈log₂ N⌉ + 1 episodes.",
            "Its count of the cover, c_z1 2^(d_z + 1) T^(d_z / d_eff), sums a geometric series of "
            "ratio 2^(d_z). For d_z < 1 the sum can be larger, by a factor of up to i^(b).",
        ),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
        correction=_VISIT_EVENT,
        cause="shallow-visit-event",
        impact=Impact.CONSTANT,
        consequence=(
            "G^(Visit) stops at level i^(b), but ℓ_φ can be larger by log₂(C_ub + L_J), so the "
            "event says nothing of the cells in question. The offending paths are rare, and a "
            "wider event excludes them. Only a constant changes."
        ),
        recorded=Verdict.REFUTED,
    ),
)
