"""Lemma F.4: the plays of a suboptimal policy."""

import math
from fractions import Fraction
from functools import partial

from hypothesis import strategies as st

from pzrl_ref import constants, model_based, zooming
from theory_checks.checker.claim import Claim, Control, Search, Sides
from theory_checks.paper.exact.uniform import linear_problem
from theory_checks.paper.mb_regret.even_instances import EvenPath, level_of
from theory_checks.paper.model_based import hypotheses as given
from theory_checks.paper.user_models import NEEDS_A_DENSITY

HYPOTHESES = (*given.REGRET, given.EXACT_DIAMETER, given.BOTH_EVENTS)
ON_EVEN_PATHS = (
    "No run that can be played tests these constants. They are searched only with uniform next "
    "states, and equal visits to all cells."
)


def narrow_gap(halvings: int, doublings: int, d_z: float = 0, L_r: int = 1) -> EvenPath:
    """The gap is just above 2^(−halvings), and T = 2^doublings."""
    problem = linear_problem([Fraction(5, 4 * 2**halvings)], doublings, L_r)
    return EvenPath(problem, d_z, L_phi=1)


def narrow_gaps(doublings: int) -> st.SearchStrategy[EvenPath]:
    d_z, L_r = st.sampled_from([0, 0.5, 1]), st.sampled_from([1, 16, 256])
    return st.builds(narrow_gap, st.integers(1, 10), st.just(doublings), d_z, L_r)


def _plays(path: EvenPath, power: int = 5) -> Sides:
    """Against 2^(c_k + (2 d_S + 3) i)."""
    bound = math.exp2(path.c_k + power * level_of(path.gap))
    return Sides(path.plays, bound, informative=bound < path.k.horizon)


CLAIMS = (
    Claim(
        id="F.4",
        kind="lemma",
        title="Plays of a suboptimal policy under PZRL-MB",
        statement=(
            "For i ≤ i^(b), PZRL-MB plays a policy of Φ_(2^(−i)) at most 2^(c_k) 2^((2 d_S + 3) i) "
            f"times, with the c_k of Lemma G.3. {ON_EVEN_PATHS}"
        ),
        formula=r"N_T(\phi) \leq 2^{c^{(b)}_k}\, 2^{(2 d_S + 3) i}",
        hypotheses=HYPOTHESES,
        code=(model_based.index, model_based.n_max, zooming.episode_length, constants.c_k_b),
        uses=("F.1", "F.3", "I.5"),
        searches=(
            Search(
                name="even paths",
                strategy=narrow_gaps(160),
                measure=_plays,
                cases=21,
                examples=(narrow_gap(60, 400),),
                controls=(
                    Control("with the activation rule's power d_S + 2", partial(_plays, power=3)),
                ),
            ),
        ),
        formal=given.in_coq(
            "OnEvents.plays_bound_b",
            "Main.mb_plays_bounded",
            part="The better power 2 d_S + 2, but with other constants, and on the event of "
            "F.3.corrected: at most 2A / min(Δ / c_z, ρ_0)^p plays, as sharper-mb names them.",
        ),
        gaps=(
            "The episode in which a policy passes the threshold runs to its end, so the argument "
            "gives twice the stated number.",
            "The ceiling in ℓ_φ is dropped: N_max at that level is up to 2^(d_S + 2) times the "
            "value that the proof puts for it.",
        ),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
    ),
)
