"""Lemmas F.4 and G.3: the plays of a policy, and the episodes of a run."""

import math

from hypothesis import strategies as st

from pzrl_ref import constants, model_based, zooming
from pzrl_ref.policies.zooming_dimension import gap_set
from theory_checks.checker.claim import Claim, Impact, Sides, Verdict, worst
from theory_checks.paper.mb_regret.counts_exact import too_many_episodes
from theory_checks.paper.mb_regret.events import (
    ASSUMPTIONS,
    AT_MOST_HALVES,
    BOTH_EVENTS,
    INDEX_BOUND,
    RUN_IN_PROSE,
    first_says_something,
    run_searches,
)
from theory_checks.paper.mb_regret.problem_instances import (
    Setting,
    clustered_problems,
    halving_problem,
)
from theory_checks.paper.mb_regret.run_instances import Run

HALVING = halving_problem(56, 260)
_EPISODE_PROBLEMS = st.one_of(
    clustered_problems((20, 80)),
    st.sampled_from([*range(1, 21), 56]).map(lambda count: halving_problem(count, 4 * count + 36)),
)


def _plays_bound(setting: Setting, i: int) -> float:
    """2^(c_k + (2 d_S + 3) i)."""
    return math.pow(2, setting.c_k + 5 * i)


def _plays(run: Run) -> Sides | None:
    setting, cases = run.setting, []
    for i in range(1, setting.levels + 1):
        for policy in gap_set(setting.gaps, 0.5**i).tolist():
            plays, bound = run.plays.get(policy, 0), _plays_bound(setting, i)
            cases.append(Sides(plays, bound, informative=plays > 0 and bound < setting.k.horizon))
    return worst(cases)


def _episode_bound(setting: Setting) -> float:
    """The right side of G.3 at d_z = 0, under the larger of the paper's two i^(b)."""
    levels = max(setting.levels, math.ceil(setting.log_term / setting.d_eff))
    rest = math.pow(2, -setting.c_k)
    return (2 * (setting.c_z1 + setting.c_z2) + rest) * (5 * levels + math.ceil(setting.c_k)) + rest


def _episodes(run: Run) -> Sides:
    bound = _episode_bound(run.setting)
    return Sides(len(run.episodes), bound, informative=bound < run.setting.k.horizon)


def _corrected_episodes(run: Run) -> Sides | None:
    if not run.at_most_halves:
        return None
    setting, T = run.setting, run.setting.k.horizon
    refined = T / (setting.k.c_d * setting.log_term * (setting.c_z * 2**setting.levels) ** 3)
    bound = (setting.c_z1 * setting.levels + setting.c_z2 + refined) * (math.log2(T) + 2)
    return Sides(len(run.episodes), bound, informative=bound < T)


def _first_horizon(depth: int, seed: int) -> list[str]:
    return [
        first_says_something(
            "the bound for i = 1 first falls below T",
            lambda setting: _plays_bound(setting, 1) < setting.k.horizon,
        )
    ]


_CODE = (model_based.index, model_based.n_max, zooming.episode_length, constants.c_k_b)

CLAIMS = (
    Claim(
        id="F.4",
        title="Plays of a suboptimal policy under PZRL-MB",
        statement=(
            "For i ≤ i^(b), PZRL-MB plays a policy of Φ_(2^(−i)) at most 2^(c_k) 2^((2 d_S + 3) i) "
            "times, with the c_k of Lemma G.3. The bound says nothing at any horizon that can be "
            "simulated, so the informative cases are idealized runs on uniform, memoryless kernels."
        ),
        formula=r"N_T(\phi) \leq 2^{c^{(b)}_k}\, 2^{(2 d_S + 3) i}",
        hypotheses=(ASSUMPTIONS, BOTH_EVENTS),
        code=_CODE,
        uses=("F.1", "F.3", "I.5"),
        searches=run_searches(_plays, clustered_problems((130, 145))),
        evidence=_first_horizon,
        gaps=(
            "The episode in which a policy passes the threshold runs to its end, so the argument "
            "gives twice the stated number.",
            "The ceiling in ℓ_φ is dropped: N_max at that level is up to 2^(d_S + 2) times the "
            "value that the proof puts for it.",
        ),
    ),
    Claim(
        id="G.3",
        title="Episodes of PZRL-MB",
        statement=(
            "The number of episodes is at most T^(d_z / d_eff) times (2 (c_z1 + c_z2) + 2^(−c_k)) "
            "((2 d_S + 3) i^(b) + ⌈c_k⌉) + 2^(−c_k), where d_eff = 2 d_S + d_z + 3."
        ),
        formula=(
            r"K(T) \leq \left((2(c_{z_1} + c_{z_2}) + 2^{-c_k})((2 d_S + 3) i^{(b)} + "
            r"\lceil c_k \rceil) + 2^{-c_k}\right) T^{d_z / d_{\mathrm{eff}}}"
        ),
        hypotheses=(ASSUMPTIONS, BOTH_EVENTS),
        code=_CODE,
        uses=("F.1", "F.4", "G.2", "episode-count"),
        searches=run_searches(_episodes, _EPISODE_PROBLEMS, (HALVING,), too_many_episodes),
        gaps=(
            "The lemma defines i^(b) with log(T/δ), and Appendix F with log₂ T. We take the "
            "larger.",
            "For the near-optimal policies the proof follows that of Lemma G.2, which needs a "
            "least number of plays before a ball is small. Lemma F.4 gives a number that is "
            "enough, not one that is needed; the activation rule gives only the power d_S + 2.",
        ),
        correction=Claim(
            id="G.3.corrected",
            title="Episodes of PZRL-MB, with every gap level counted",
            statement=(
                "Put γ = 2^(−i^(b)). The active policies number at most c_z1 Σ 2^(i d_z) over "
                "i ≤ i^(b), by the corrected F.1; plus c_z2 γ^(−d_z), for the last one activated "
                "in each set that covers Φ_(≤γ); plus T (γ / c_z)^(d_S + 2) / (c_d log(T/δ)), for "
                "the others, each of which has a cell smaller than γ / c_z. None has more than "
                "log₂ T + 2 episodes."
            ),
            formula=(
                r"K(T) \leq \left(c_{z_1} \sum_i 2^{i d_z} + \frac{c_{z_2}}{\gamma^{d_z}} + "
                r"\frac{T (\gamma / c_z)^{d_S + 2}}{c_d \log(T/\delta)}\right)(\log_2 T + 2)"
            ),
            hypotheses=(ASSUMPTIONS, INDEX_BOUND, AT_MOST_HALVES),
            code=_CODE,
            uses=("F.1", "episode-count"),
            searches=run_searches(_corrected_episodes, _EPISODE_PROBLEMS, (HALVING,)),
        ),
        impact=Impact.CONSTANT,
        consequence=(
            "The sum over gap levels is bounded by twice its last term, which needs d_z ≥ 1. At "
            "d_z = 0 there can be of the order of log² T episodes, against a bound of the order "
            f"of log T. {RUN_IN_PROSE} The corrected bound asks that no episode more than halve a "
            "diameter. It grows as T^((d_S + d_z + 1) / d_eff), still more "
            "slowly than term (a), so, under that condition on episodes, the rate of Theorem 4.5 "
            "stands."
        ),
        recorded=Verdict.REFUTED,
    ),
)
