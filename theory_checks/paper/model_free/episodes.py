"""The number of episodes: of one policy under either algorithm, and in all (Lemma G.2)."""

import math
from collections.abc import Callable
from fractions import Fraction

from pzrl_ref import constants
from pzrl_ref.zooming import Zooming, episode_length
from theory_checks.checker.claim import Claim, Impact, Search, Sides, Verdict, worst
from theory_checks.paper.model_free import errata_exact as errata
from theory_checks.paper.model_free.bounds import ZoomingConstants, episode_bound, plays_factor
from theory_checks.paper.model_free.conditional import as_written, corrected, given_paper_event
from theory_checks.paper.model_free.good_events import (
    ASSUMPTIONS,
    PAPER_EVENT,
    TWO_STATES,
    WIDER_EVENT,
)
from theory_checks.paper.model_free.proofs_exact import episode_count_proof
from theory_checks.paper.model_free.runs import Estimate, Run, play, play_model_based
from theory_checks.paper.model_free.trial_exact import Trial
from theory_checks.paper.model_free.trial_instances import (
    chain_trials,
    ladder,
    ladders,
    plateau_trials,
    short_model_based_runs,
    steady,
)


def _at_most_log(seen: Estimate) -> Sides:
    return Sides(seen.episodes, math.log2(seen.plays))


def _one_more_than_log(seen: Estimate) -> Sides:
    return Sides.equal(seen.episodes, 1 + math.ceil(math.log2(seen.plays)))


def _of_each_policy(sides: Callable[[Estimate], Sides], run: Run) -> Sides | None:
    return worst([sides(seen) for seen in run.estimates])


def _count_search(sides: Callable[[Estimate], Sides]) -> Search[Trial]:
    return Search(
        name="runs of PZRL-MF",
        strategy=chain_trials((4, 8)),
        measure=lambda trial: _of_each_policy(sides, play(trial)),
        cases=25,
        examples=(Trial(arms=(steady(0, 1),), order=(0,), horizon=4, delta=Fraction(1, 2)),),
        certify=errata.episodes_of_a_policy,
    )


def episodes_as_written(run: Run) -> Sides:
    """With the larger of the two values that the paper gives i^(f)."""
    problem, k = run.problem, run.problem.k
    z = ZoomingConstants.of(problem)
    levels = max(problem.levels, math.ceil(constants.log_term(k.horizon, k.delta) / z.d_eff))
    bound = episode_bound(z, levels, 1 / plays_factor(k), k)
    return Sides(len(run.episodes), bound, informative=bound < k.horizon)


def episodes_corrected(run: Run) -> Sides:
    problem, k = run.problem, run.problem.k
    z, levels = ZoomingConstants.of(problem), problem.levels
    policies = (
        z.c_z1 * sum(2 ** (i * z.d_z) for i in range(1, levels + 1))
        + z.c_z2 * 2 ** (levels * z.d_z)
        + math.pow(k.horizon, z.d_z / z.d_eff) / plays_factor(k)
    )
    bound = policies * (1 + math.ceil(math.log2(k.horizon)))
    return Sides(len(run.episodes), bound, informative=bound < k.horizon)


_LADDER = ladder(40, 8, 2**96)
_IN_ALL = [
    as_written(
        "ladders: one policy in each level",
        ladders(),
        episodes_as_written,
        errata.episodes_in_all,
        _LADDER,
        cases=4,
    )
]
_PLATEAUS = Search(
    name="plateaus",
    strategy=plateau_trials((13, 26)),
    measure=lambda trial: given_paper_event(episodes_as_written, trial),
    cases=30,
)
_CODE = (Zooming, episode_length, constants.c_k_f, constants.gap_levels)

CLAIMS = (
    Claim(
        id="episode-count",
        title="Episodes of one policy",
        statement="A policy that has been played N times has had at most log₂ N episodes.",
        formula=r"K_t(\phi) \leq \log_2 N_t(\phi)",
        hypotheses=("the episodes of Algorithm 1, which both algorithms share", "N ≥ 1"),
        code=(Zooming, episode_length),
        searches=(_count_search(_at_most_log),),
        recorded=Verdict.REFUTED,
        impact=Impact.CONSTANT,
        consequence=(
            "A policy's first two episodes have one step each, so the bound fails for every N in "
            "every run, by at least 1 and less than 2. Only lower-order terms change."
        ),
        correction=Claim(
            id="episode-count.corrected",
            title="Episodes of one policy, exactly",
            statement=(
                "A policy that has been played N times has had exactly 1 + ⌈log₂ N⌉ episodes, "
                "counting one that is still under way. Sympy checks the base and the step of an "
                "induction on the episodes."
            ),
            formula=r"K_t(\phi) = 1 + \lceil \log_2 N_t(\phi) \rceil",
            hypotheses=("the episodes of Algorithm 1, which both algorithms share", "N ≥ 1"),
            code=(Zooming, episode_length),
            searches=(
                _count_search(_one_more_than_log),
                Search(
                    name="runs of PZRL-MB",
                    strategy=short_model_based_runs(50),
                    measure=lambda run: _of_each_policy(_one_more_than_log, play_model_based(run)),
                    cases=4,
                ),
            ),
            proof=episode_count_proof,
            recorded=Verdict.PROVED,
        ),
    ),
    Claim(
        id="G.2",
        title="Episodes of PZRL-MF",
        statement=(
            "The number of episodes is at most T^(d_z / (d_z + 2)) times "
            "(2 (c_z1 + c_z2) + 2^(−c_k)) (2 i^(f) + ⌈c_k⌉) + 2^(−c_k)."
        ),
        formula=(
            r"K(T) \leq ((2(c_{z_1} + c_{z_2}) + 2^{-c_k})(2i^{(f)} + \lceil c_k \rceil) "
            r"+ 2^{-c_k})\, T^{\frac{d_z}{d_z + 2}}"
        ),
        hypotheses=(ASSUMPTIONS, PAPER_EVENT, "d_z, c_z1 and c_z2 bound the covers for γ ≤ 1"),
        code=_CODE,
        uses=("E.3", "episode-count", "packing-covering.i"),
        searches=(*_IN_ALL, _PLATEAUS),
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
            "log² T episodes, against a bound of the order of log T. The counterexample has two "
            "states and C = 1, occurs on every path, and needs a very long horizon. The extra "
            "logarithm falls in a lower-order term of the regret, and Õ hides it."
        ),
        correction=Claim(
            id="G.2.corrected",
            title="Episodes of PZRL-MF, with the sum over levels kept",
            statement=(
                "Each active policy has at most 1 + ⌈log₂ T⌉ episodes. With I = ⌈log₂ T / "
                "(d_z + 2)⌉, level i ≤ I holds at most c_z1 2^(i d_z) active policies. Of the "
                "rest, at most c_z2 2^(I d_z) keep a radius of 2^(−I) / c_z, and the horizon has "
                "room for at most 2^(−c_k) T^(d_z / (d_z + 2)) to go below it."
            ),
            formula=(
                r"K(T) \leq (1 + \lceil \log_2 T \rceil)(c_{z_1} \sum_{i \leq I} 2^{i d_z} "
                r"+ c_{z_2} 2^{I d_z} + 2^{-c_k} T^{\frac{d_z}{d_z + 2}})"
            ),
            hypotheses=(ASSUMPTIONS, TWO_STATES, WIDER_EVENT),
            code=_CODE,
            searches=tuple(corrected([*_IN_ALL, _PLATEAUS], episodes_corrected)),
        ),
    ),
)
