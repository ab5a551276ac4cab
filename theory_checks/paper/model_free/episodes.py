"""The number of episodes: of one policy under either algorithm, and in all (Lemma G.2)."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from hypothesis import strategies as st

from pzrl_ref import constants
from pzrl_ref.model_free import ModelFreeConstants
from pzrl_ref.zooming import Zooming, episode_length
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
from theory_checks.paper.model_free import episodes_exact as exact
from theory_checks.paper.model_free.bounds import (
    ZoomingConstants,
    active_bound,
    c_k,
    episode_bound,
    plays_factor,
)
from theory_checks.paper.model_free.conditional import as_written, corrected
from theory_checks.paper.model_free.good_events import (
    ASSUMPTIONS,
    COVERS,
    PAPER_EVENT,
    TWO_STATES,
    WIDER_EVENT,
)
from theory_checks.paper.model_free.runs import Estimate, Run, play, play_model_based
from theory_checks.paper.model_free.trial_exact import Trial
from theory_checks.paper.model_free.trial_instances import (
    STAIRS,
    chain_trials,
    in_order,
    short_model_based_runs,
    steady,
    terrace_trials,
)
from theory_checks.paper.user_models import BOOKKEEPING


def _at_most_log(seen: Estimate) -> Sides:
    return Sides(seen.episodes, math.log2(seen.plays))


def _one_more_than_log(seen: Estimate, rounded: Callable[[float], int] = math.ceil) -> Sides:
    return Sides.equal(seen.episodes, 1 + rounded(math.log2(seen.plays)))


def _of_each_policy(sides: Callable[[Estimate], Sides], run: Run) -> Sides | None:
    return worst([sides(seen) for seen in run.estimates])


def _played(sides: Callable[[Estimate], Sides], trial: Trial) -> Sides | None:
    return _of_each_policy(sides, play(trial))


_AT_MOST_LOG = Search(
    name="runs of PZRL-MF",
    strategy=chain_trials((4, 6)),
    measure=partial(_played, _at_most_log),
    cases=3,
    examples=(in_order([steady(0, 1)], 4),),
    certify=exact.episodes_of_a_policy,
)
_NO_DOUBLING: Control[Trial] = Control(
    "every episode has one step", using={episode_length: lambda _: 1}
)
_ONE_MORE_THAN_LOG = replace(
    _AT_MOST_LOG,
    measure=partial(_played, _one_more_than_log),
    cases=20,
    examples=(in_order([steady(0, 1)], 7),),
    certify=None,
    controls=(
        Control("the count without the 1", partial(_played, _at_most_log)),
        Control(
            "the logarithm is rounded down",
            partial(_played, partial(_one_more_than_log, rounded=math.floor)),
        ),
        _NO_DOUBLING,
    ),
)


def _written_bound(z: ZoomingConstants, k: ModelFreeConstants) -> float:
    """With the larger of the two values that the paper gives i^(f)."""
    in_lemma = math.ceil(constants.log_term(k.horizon, k.delta) / z.d_eff)
    levels, small = max(constants.gap_levels(k.horizon, z.d_eff), in_lemma), 1 / plays_factor(k)
    per_scale = (2 * (z.c_z1 + z.c_z2) + small) * (2 * levels + math.ceil(c_k(k))) + small
    return per_scale * math.pow(k.horizon, z.d_z / z.d_eff)


def _episodes(bound: Callable[[ZoomingConstants, ModelFreeConstants], float], run: Run) -> Sides:
    allowed = bound(ZoomingConstants.of(run.problem), run.problem.k)
    return Sides(len(run.episodes), allowed, informative=allowed < run.problem.k.horizon)


episodes_as_written = partial(_episodes, _written_bound)
episodes_corrected = partial(_episodes, episode_bound)


def ladder(rungs: int, slope: int, doublings: int) -> Trial:
    """One arm for each gap 1, 1/2, 1/4, ..., on alternate sides of an optimal arm, listed last."""
    gaps = [Fraction(1, 2**j) for j in range(rungs)]
    arms = [steady((-1) ** j * gap / slope, 1 - gap) for j, gap in enumerate(gaps)]
    return in_order([*arms, steady(0, 1)], 2**doublings)


LADDER = replace(ladder(40, 8, 96), on_interval=True)
_LADDERS = st.builds(ladder, st.integers(3, 6), st.sampled_from([8, 2]), st.just(24))


def _changed(**constant: float) -> Callable[[Run], Sides]:
    return partial(_episodes, lambda z, k: episode_bound(replace(z, **constant), k))


_IN_ALL = corrected(
    terrace_trials(("0", "1/2", "1"), widest=3),
    episodes_corrected,
    (in_order([steady(j, 1) for j in range(3)], 2**10), STAIRS, ladder(8, 2, 28)),
    {
        "the bound without the factor 1 + ⌈log₂ T⌉": partial(_episodes, active_bound),
        "the bound without its term in c_z1": _changed(c_z1=0),
        "the bound without its term in c_z2": _changed(c_z2=0),
        "the exponents take d_z as 0": _changed(d_z=0),
    },
    _NO_DOUBLING,
    cases=20,
)
_CODE = (Zooming, episode_length, constants.c_k_f, constants.gap_levels)

CLAIMS = (
    Claim(
        id="episode-count",
        place="proof of F.3",
        title="Episodes of one policy",
        statement="A policy that has been played N times has had at most log₂ N episodes.",
        formula=r"K_t(\phi) \leq \log_2 N_t(\phi)",
        hypotheses=("the episodes of Algorithm 1, which both algorithms share", "N ≥ 1"),
        code=(Zooming, episode_length),
        searches=(_AT_MOST_LOG,),
        cause="slips",
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        consequence=(
            "N plays take 1 + ⌈log₂ N⌉ episodes, not log₂ N. A policy's first two episodes have "
            "one step each, so the bound fails for every N, by at least 1 and less than 2. Only "
            "lower-order terms change."
        ),
        accounting=True,
        on_model=BOOKKEEPING,
        correction=Claim(
            id="episode-count.corrected",
            title="Episodes of one policy, exactly",
            statement=(
                "A policy that has been played N times has had exactly 1 + ⌈log₂ N⌉ episodes, "
                "counting one that is still under way. Its first episode has one step, and each "
                "later one doubles its plays."
            ),
            formula=r"K_t(\phi) = 1 + \lceil \log_2 N_t(\phi) \rceil",
            hypotheses=("the episodes of Algorithm 1, which both algorithms share", "N ≥ 1"),
            code=(Zooming, episode_length),
            searches=(
                _ONE_MORE_THAN_LOG,
                Search(
                    name="runs of PZRL-MB",
                    strategy=short_model_based_runs(24),
                    measure=lambda run: _of_each_policy(_one_more_than_log, play_model_based(run)),
                    cases=2,
                ),
            ),
            formal=Formal(
                statement="model_free.Statements.episode_count",
                theorem="model_free.ActiveSet.episodes_counted",
                instance="model_free.OnTwoPolicies.a_run_plays_the_worse_policy_seldom",
                scope="The whole statement, for either algorithm and any class, oracle and "
                "tie-break.",
            ),
            recorded=Verdict.PROVED,
        ),
    ),
    Claim(
        id="G.2",
        kind="lemma",
        title="Episodes of PZRL-MF",
        statement=(
            "The number of episodes is at most T^(d_z / (d_z + 2)) times "
            "(2 (c_z1 + c_z2) + 2^(−c_k)) (2 i^(f) + ⌈c_k⌉) + 2^(−c_k)."
        ),
        formula=(
            r"K(T) \leq ((2(c_{z_1} + c_{z_2}) + 2^{-c_k})(2i^{(f)} + \lceil c_k \rceil) "
            r"+ 2^{-c_k})\, T^{\frac{d_z}{d_z + 2}}"
        ),
        hypotheses=(ASSUMPTIONS, PAPER_EVENT, COVERS),
        code=_CODE,
        uses=("E.3", "episode-count", "packing-covering.i"),
        searches=(as_written(_LADDERS, episodes_as_written, exact.episodes_in_all, LADDER),),
        cause="geometric-sum",
        gaps=(
            "The lemma has i^(f) = ⌈log(T/δ) / (d_z + 2)⌉, and Appendix E has "
            "⌈log₂ T / (d_z + 2)⌉. The counterexample holds with either.",
            "The proof bounds 2^(i^(f) d_z) by 2 T^(d_z / (d_z + 2)). The ceiling in i^(f) costs "
            "2^(d_z), which is more once d_z > 1.",
        ),
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        consequence=(
            "The proof bounds the sum of 2^(i d_z) over the levels by twice its last term, which "
            "needs d_z ≥ 1. With d_z = 0 and one policy in each level there are of the order of "
            "log² T episodes, against a bound of the order of log T. The counterexample occurs "
            "on every path, takes the c_z of Section 2 with its C_ub, and needs a very long "
            "horizon. The extra logarithm falls in a lower-order term of the regret."
        ),
        accounting=True,
        correction=Claim(
            id="G.2.corrected",
            title="Episodes of PZRL-MF, with the sum over levels kept",
            statement=(
                "With I = ⌈log₂ T / (d_z + 2)⌉, the episodes number at most 1 + ⌈log₂ T⌉ times "
                "the sum of three terms: c_z1 2^(i d_z) over the levels i ≤ I, c_z2 2^(I d_z), "
                "and 2^(−c_k) T^(d_z / (d_z + 2))."
            ),
            formula=(
                r"K(T) \leq (1 + \lceil \log_2 T \rceil)(c_{z_1} \sum_{i \leq I} 2^{i d_z} "
                r"+ c_{z_2} 2^{I d_z} + 2^{-c_k} T^{\frac{d_z}{d_z + 2}})"
            ),
            hypotheses=(ASSUMPTIONS, TWO_STATES, WIDER_EVENT, COVERS),
            code=_CODE,
            searches=(_IN_ALL,),
            formal=Formal(
                statement="model_free.Statements.episodes_in_all",
                theorem="model_free.Levels.episodes_bounded",
                instance="model_free.OnTwoPolicies.a_run_plays_the_worse_policy_seldom",
                scope="The whole bound, though not each step of the reason given for it, for "
                "every path on the good event, any class, oracle and tie-break, and both "
                "schedules for the active set.",
            ),
            recorded=Verdict.PROVED,
        ),
    ),
)
