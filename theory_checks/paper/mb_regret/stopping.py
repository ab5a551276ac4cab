"""Lemma F.1: when PZRL-MB stops playing a policy, and how close its active policies can be."""

from fractions import Fraction

from pzrl_ref import constants, model_based, zooming
from theory_checks.checker.claim import Claim, Impact, Search, Sides, Verdict
from theory_checks.paper.exact.uniform import UniformProblem, linear_problem
from theory_checks.paper.mb_regret import steps
from theory_checks.paper.mb_regret.even_instances import EvenPath, level_of
from theory_checks.paper.mb_regret.stopping_exact import (
    played_below_threshold,
    two_active_in_one_set,
)
from theory_checks.paper.model_based import hypotheses as given
from theory_checks.paper.user_models import NEEDS_A_DENSITY

LONE = linear_problem([Fraction(11, 20)], 90, L_r=2400)
CLUSTER = linear_problem([Fraction(11, 20), Fraction(5, 8), Fraction(7, 10)], 90, L_r=2400)


def _when_last_played(problem: UniformProblem) -> Sides:
    path = EvenPath(problem)
    return Sides(path.gap, path.reach * path.assess(path.plays - 1).diameter)


def _active_in_its_set(p: UniformProblem) -> Sides:
    """A second policy is activated if the first one's last ball misses a part of their set."""
    path = EvenPath(p)
    radius, width = path.assess(path.plays).diameter, 0.5 ** level_of(path.gap) / path.reach
    return Sides(1 + any(radius < abs(a - p.actions[0]) <= width for a in p.actions[:-1]), 1)


_HYPOTHESES = (given.ASSUMPTIONS, given.EXACT_DIAMETER, given.GOOD_EVENT)
_CORRECTED = (*given.REGRET, given.EXACT_DIAMETER, given.PROVED_EVENTS)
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
        searches=(
            Search(
                name="an even path",
                measure=_when_last_played,
                examples=(LONE,),
                certify=played_below_threshold,
            ),
        ),
        accounting=True,
        on_model=NEEDS_A_DENSITY,
        correction=Claim(
            id="F.1.1.corrected",
            title="A policy of small diameter starts no further episode",
            statement=(
                "Once the cells of φ are small, no episode starts with it while its diameter is "
                "below its gap divided by C_ub + L_J. The episode under way can still double its "
                "plays. Small means at most 1 / (1 + (1 + L_φ) L_r) and √(κ′ c_d) (1 − α) / C."
            ),
            formula=(
                r"\Delta_\Phi(\phi^{(k)}) \leq "
                r"(C_{ub} + L_J)\,\mathrm{diam}^{(b)}_{\tau_k}(\phi^{(k)})"
            ),
            hypotheses=_CORRECTED,
            code=steps.CODE,
            searches=steps.on_real_runs("exact", (steps.optimism, steps.excess, steps.counts), 7),
            formal=given.in_coq("OnEvents.lemma_F1_choice", "Main.chosen_while_large"),
            recorded=Verdict.PROVED,
        ),
        cause="overshoot",
        impact=Impact.CONSTANT,
        consequence=(
            "Indices are compared only when an episode starts, and the diameter can cross the "
            "threshold within one. If “played” means “chosen for an episode”, this part is right "
            "once the cells are small; but the second part and Lemma F.4 use it for every step. A "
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
        searches=(
            Search(
                name="an even path",
                measure=_active_in_its_set,
                examples=(CLUSTER,),
                certify=two_active_in_one_set,
            ),
        ),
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
                "No policy is activated within min(Δ / c_z, ρ_0) of an earlier one whose gap is Δ, "
                "where ρ_0 is free of T and δ. So for γ ≤ c_z ρ_0, a subset of Φ_γ of diameter "
                "γ / c_z holds at most one active policy."
            ),
            formula=(
                r"\phi' \mathrm{\ activated\ after\ } \phi \ \Rightarrow\ "
                r"\rho_\Phi(\phi, \phi') > \min(\Delta_\Phi(\phi) / c_z,\ \rho_0)"
            ),
            hypotheses=_CORRECTED,
            code=steps.CODE,
            searches=steps.on_real_runs("exact"),
            formal=given.in_coq("OnEvents.lemma_F1_apart", "Main.activated_apart"),
            recorded=Verdict.PROVED,
        ),
        cause="overshoot",
        impact=Impact.CONSTANT,
        consequence=(
            "The last episode of a policy can shrink its ball below the size of its set. The "
            "zooming dimension already counts sets of half that size, those of diameter γ / c_z. "
            "So the count c_z1 2^(i d_z) of active policies stands for the small gaps, and a "
            "number that is free of T bounds the rest."
        ),
        recorded=Verdict.REFUTED,
    ),
)
