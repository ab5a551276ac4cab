"""The number of episodes: of one policy under either algorithm, and in all (Lemma G.2)."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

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
from theory_checks.paper.model_free.bounds import ZoomingConstants, c_k, episode_bound, plays_factor
from theory_checks.paper.model_free.conditional import (
    GOOD_RUN,
    LONG_EPISODES,
    NO_DOUBLING,
    as_written,
    corrected,
    on_runs,
)
from theory_checks.paper.model_free.good_events import (
    ASSUMPTIONS,
    COVERS,
    ON_WIDER_EVENT,
    PAPER_EVENT,
)
from theory_checks.paper.model_free.runs import Run, play
from theory_checks.paper.model_free.trial_exact import Trial
from theory_checks.paper.model_free.trial_instances import (
    STAIRS,
    chain_trials,
    in_order,
    steady,
    terrace_trials,
)
from theory_checks.paper.user_models import BOOKKEEPING


def _at_most_log(trial: Trial) -> Sides | None:
    return worst([Sides(seen.episodes, math.log2(seen.plays)) for seen in play(trial).estimates])


def _one_more_than_log(trial: Trial) -> Sides | None:
    counts = ((seen.episodes, math.ceil(math.log2(seen.plays))) for seen in play(trial).estimates)
    return worst([Sides.equal(episodes, 1 + doublings) for episodes, doublings in counts])


_AT_MOST_LOG = Search(
    name="runs of PZRL-MF",
    measure=_at_most_log,
    examples=(in_order([steady(0, 1)], 4),),
    certify=exact.episodes_of_a_policy,
)
_ONE_MORE_THAN_LOG = Search(
    name="runs of PZRL-MF",
    strategy=chain_trials((4, 6)),
    measure=_one_more_than_log,
    cases=20,
    examples=(in_order([steady(0, 1)], 7),),
    controls=(Control("the count as printed", _at_most_log), NO_DOUBLING, LONG_EPISODES),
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
_IN_ALL = corrected(
    episodes_corrected,
    terrace_trials(("0", "1/2", "1"), widest=3),
    (in_order([steady(j, 1) for j in range(3)], 2**10), STAIRS, ladder(8, 2, 28)),
    NO_DOUBLING,
    Control("there is one level of gaps", using={constants.gap_levels: lambda *_: 1}),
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
            searches=(_ONE_MORE_THAN_LOG,),
            formal=Formal(
                statement="model_free.Statements.episode_count",
                theorem="model_free.ActiveSet.episodes_counted",
                instance=GOOD_RUN,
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
        searches=as_written(episodes_as_written, exact.episodes_in_all, LADDER),
        on_model=on_runs(episodes_as_written, wider=False),
        cause="geometric-sum",
        gaps=(
            "The lemma has i^(f) = ⌈log(T/δ) / (d_z + 2)⌉, and Appendix E has "
            "⌈log₂ T / (d_z + 2)⌉. The counterexample holds with either.",
            "The proof bounds 2^(i^(f) d_z) by 2 T^(d_z / (d_z + 2)). The ceiling in i^(f) costs "
            "2^(d_z), which is more once d_z > 1.",
        ),
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        consequence="At d_z = 0 there can be of the order of log² T episodes, against a bound of "
        "the order of log T. The extra logarithm falls in a lower-order term of the regret.",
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
            hypotheses=(*ON_WIDER_EVENT, COVERS),
            searches=_IN_ALL,
            on_model=on_runs(episodes_corrected, wider=True),
            formal=Formal(
                statement="model_free.Statements.episodes_in_all",
                theorem="model_free.Levels.episodes_bounded",
                instance=GOOD_RUN,
            ),
            recorded=Verdict.PROVED,
        ),
    ),
)
