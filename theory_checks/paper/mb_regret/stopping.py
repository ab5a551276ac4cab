"""Lemma F.1: when PZRL-MB stops playing a policy, and how close its active policies can be."""

from fractions import Fraction
from functools import partial

from pzrl_ref import constants, model_based, zooming
from theory_checks.checker.claim import Claim, Impact, Sides, Verdict, worst
from theory_checks.paper.mb_regret.counts_exact import played_below_threshold, two_active_in_one_set
from theory_checks.paper.mb_regret.events import (
    ASSUMPTIONS,
    AT_MOST_HALVES,
    INDEX_BOUND,
    RUN_IN_PROSE,
    first_says_something,
    run_searches,
)
from theory_checks.paper.mb_regret.problem_instances import (
    Setting,
    clustered_problems,
    linear_problem,
)
from theory_checks.paper.mb_regret.run_instances import Run, split_times

LONE = linear_problem([Fraction(11, 20)], 80, L_r=2400)
CLUSTER = linear_problem([Fraction(11, 20), Fraction(5, 8), Fraction(7, 10)], 80, L_r=2400)
_PROBLEMS = clustered_problems((100, 120))


def _within_reach(setting: Setting, gap: float) -> bool:
    """Whether T plays would bring the diameter of a policy of this gap down to its threshold."""
    return gap >= setting.reach * 0.5 ** (len(split_times(setting)) - 1)


def _against_threshold(run: Run, diameters: dict[int, float]) -> Sides | None:
    reach, gaps = run.setting.reach, run.setting.gaps.tolist()
    return worst(
        [
            Sides(gaps[policy], reach * size, _within_reach(run.setting, gaps[policy]), 1e-12)
            for policy, size in diameters.items()
        ]
    )


def _when_last_played(run: Run) -> Sides | None:
    return _against_threshold(run, {p: run.diameter(p, n - 1) for p, n in run.plays.items()})


def _when_last_chosen(run: Run) -> Sides | None:
    return _against_threshold(run, {p: sizes[-1] for p, sizes in run.chosen_at.items()})


def _active_in_a_set(run: Run, shrunk_by: int = 1) -> Sides | None:
    setting, cases = run.setting, []
    for members in setting.cover(shrunk_by):
        count = len(set(members.tolist()) & set(run.active))
        contested = len(members) > 1 and _within_reach(setting, float(setting.gaps[members].min()))
        cases.append(Sides(count, 1, informative=contested and count > 0))
    return worst(cases)


def _active_in_a_smaller_set(run: Run) -> Sides | None:
    return _active_in_a_set(run, shrunk_by=2) if run.at_most_halves else None


def _first_horizon(depth: int, seed: int) -> list[str]:
    reached = partial(_within_reach, gap=1)
    return [first_says_something("T plays first bring a diameter to its threshold", reached)]


_HYPOTHESES = (ASSUMPTIONS, "G^(Model)")
_CODE = (model_based.index, model_based.n_max, zooming.episode_length, constants.C_ub)
_USES = ("A.6", "A.8", "covering-invariance")

CLAIMS = (
    Claim(
        id="F.1.1",
        title="A policy of small diameter is no longer played",
        statement=(
            "Once the diameter of φ is at most its gap divided by C_ub + L_J, PZRL-MB does not "
            "play φ at that or any later step."
        ),
        formula=(
            r"\phi_t = \phi \ \Rightarrow\ \Delta_\Phi(\phi) < "
            r"(C_{ub} + L_J)\,\mathrm{diam}^{(b)}_t(\phi)"
        ),
        hypotheses=_HYPOTHESES,
        code=_CODE,
        uses=_USES,
        searches=run_searches(_when_last_played, _PROBLEMS, (LONE,), played_below_threshold),
        evidence=_first_horizon,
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
            hypotheses=(ASSUMPTIONS, INDEX_BOUND),
            code=_CODE,
            uses=_USES,
            searches=run_searches(_when_last_chosen, _PROBLEMS, (LONE,)),
        ),
        impact=Impact.CONSTANT,
        consequence=(
            "Indices are compared only when an episode starts, and the diameter can cross the "
            "threshold within one. This happens on most runs of the counterexample, with a c_d for "
            "which G^(Model) is likely, but only at a horizon far beyond any simulation. A large "
            "κ does as well as the steep reward. A bound on plays drawn from this lemma gains a "
            f"factor 2; no rate changes. {RUN_IN_PROSE}"
        ),
        recorded=Verdict.REFUTED,
    ),
    Claim(
        id="F.1.2",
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
        searches=run_searches(_active_in_a_set, _PROBLEMS, (CLUSTER,), two_active_in_one_set),
        gaps=(
            "The lemma is about the exact diameter, which the agent cannot compute. The lower "
            "bound of Appendix A.3 can be c_diam times smaller. With it in the balls, the sets of "
            "the cover must be smaller by that factor too, and c_z larger; the paper does not "
            "carry this through.",
            "The text before the lemma gives the cover the scale γ (C_ub + L_J) / 2; we follow the "
            "displayed definition and the proof, which divide by C_ub + L_J.",
        ),
        correction=Claim(
            id="F.1.2.corrected",
            title="At most one active policy in each set of half the size",
            statement=(
                "If no episode more than halves a diameter, the radius of a policy of Φ_γ stays "
                "above γ / (2 (C_ub + L_J)), by the corrected first part. A subset of Φ_γ of at "
                "most that diameter then holds at most one active policy. If an episode can divide "
                "a diameter by β, put β in the place of 2."
            ),
            formula=(
                r"\mathrm{diam}(\Phi') \leq \frac{\gamma}{2(C_{ub} + L_J)} \ \Rightarrow\ "
                r"|\Phi^{act.}_t \cap \Phi'| \leq 1"
            ),
            hypotheses=(ASSUMPTIONS, INDEX_BOUND, AT_MOST_HALVES),
            code=_CODE,
            uses=_USES,
            searches=run_searches(_active_in_a_smaller_set, _PROBLEMS, (CLUSTER,), cases=60),
        ),
        impact=Impact.CONSTANT,
        consequence=(
            "The last episode of a policy can shrink its ball below the size of its set. The "
            "zooming dimension already counts sets of half that size, those of diameter γ / c_z. "
            "So the count c_z1 2^(i d_z) of active policies stands where no episode more than "
            "halves a diameter; otherwise c_z must grow with the largest such ratio, which we "
            f"have not bounded. {RUN_IN_PROSE}"
        ),
        recorded=Verdict.REFUTED,
    ),
)
