"""The regret of PZRL-MF: Theorem 4.2, its corollaries 4.9 and G.5, and the corrected agent.

A statement with Õ cannot fail on finitely many runs. What is searched is the explicit bound that
the proof gives once its lemmas are corrected. Every run counts, on the good event or off it.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from hypothesis.strategies import SearchStrategy

from pzrl_ref import constants, presets
from pzrl_ref.model_free import diameter, index
from pzrl_ref.policies.covering import ball
from pzrl_ref.policies.size import doubling_constant
from pzrl_ref.policies.zooming_dimension import near_optimal_set
from pzrl_ref.zooming import Zooming
from theory_checks.checker.application import Application, Units
from theory_checks.checker.claim import Claim, Control, Formal, Search, Sides, Verdict
from theory_checks.paper.model_free.bounds import ZoomingConstants, cover_constant, regret_bound
from theory_checks.paper.model_free.concentration import exact_search, wider_event_share
from theory_checks.paper.model_free.conditional import LEAPS, LEAST_INDEX, likely
from theory_checks.paper.model_free.good_events import AGENT, COVERS
from theory_checks.paper.model_free.problem import AnyProblem, trial_problem
from theory_checks.paper.model_free.runs import Run, leap
from theory_checks.paper.model_free.trial_exact import Path, Trial
from theory_checks.paper.model_free.trial_instances import (
    STAIRS,
    repeated,
    terrace_trials,
    terraces,
)
from theory_checks.paper.user_models import NEEDS_A_CONTINUUM, Given


def against(bound: float, run: Run) -> Sides:
    """Informative if the worst policy, played throughout, would lose more."""
    T = run.problem.k.horizon
    return Sides(run.regret, bound, bool(bound < T * run.problem.gaps.max()), error=1e-15 * T)


@dataclass(frozen=True)
class Guarantee:
    """With probability 1 − δ the regret is within its bound, given these zooming constants."""

    zooming: Callable[[AnyProblem], ZoomingConstants | None] = ZoomingConstants.of
    corrected: bool = False

    def __call__(self, trial: Trial) -> Sides | None:
        problem = trial_problem(trial).corrected() if self.corrected else trial_problem(trial)
        if not (z := self.zooming(problem)):
            return None
        bound = regret_bound(z, problem.k)
        return likely(partial(against, bound), [leap(each, problem) for each in repeated(trial)])


def _regret(run: Run) -> Sides:
    return against(regret_bound(ZoomingConstants.of(run.problem), run.problem.k), run)


def _both_sentences(runs: Sequence[Run]) -> list[Sides | None]:
    """Of corrected-mf, each as a share of its bound."""
    regret = likely(_regret, runs)
    share = regret and Sides(regret.left / regret.right, 1, regret.informative)
    return [likely(wider_event_share, runs, 1 / 2), share]


def _bi_lipschitz(problem: AnyProblem) -> ZoomingConstants | None:
    """Gains in an interval of length γ split into ⌈c_z / L_2⌉ sets of diameter γ / c_z."""
    pairs = itertools.combinations(range(len(problem.space)), 2)
    L_2 = min(abs(problem.gains[i] - problem.gains[j]) / problem.distances[i, j] for i, j in pairs)
    sets = math.ceil(problem.c_z / L_2) if L_2 > 0 else None
    return ZoomingConstants(0, sets, sets) if sets else None


def _doubling(problem: AnyProblem) -> ZoomingConstants:
    """The constants that the proof of G.5 derives."""
    Lambda, N = doubling_constant(problem.distances), cover_constant(problem, near_optimal_set, 1)
    c_z2 = Lambda ** math.ceil(math.log2(problem.c_z)) * N
    return ZoomingConstants(0, Lambda * c_z2, c_z2)


_HARD_TO_TELL = terraces({Fraction(1, 2**26): 1}, 2**60)
_FAR_FIRST = terraces({Fraction(1, 4): 1}, 2**44)
_POOR_START = replace(_FAR_FIRST, order=(1, 0))
"""The optimal policy is played first, in the state where it earns nothing."""


def _search(claimed: Guarantee, trials: SearchStrategy[Trial], *more: Trial) -> Search[Trial]:
    controls: tuple[Control[Trial], ...] = (
        Control("it holds on every path", lambda trial: claimed(replace(trial, path=Path.STUCK))),
        Control("the diameter over 100", using={diameter: lambda *counts: diameter(*counts) / 100}),
        Control(
            "the index has no bonus",
            using={index: lambda total, plays, *_: total / plays if plays else math.inf},
        ),
        Control("a ball never shrinks below 1", using={ball: lambda d, r: ball(d, max(r, 1))}),
        LEAST_INDEX,
    )
    return Search(
        name=LEAPS,
        strategy=trials,
        measure=claimed,
        cases=24,
        examples=(_POOR_START, _FAR_FIRST, _HARD_TO_TELL, *more),
        controls=controls,
    )


_ANY_DIMENSION = terrace_trials(("0", "1/2", "1", "2"), widest=2)
_CODE = (Zooming, diameter, index, constants.c_k_f, constants.d_eff_f)
_PAPER_CODE = (*_CODE, constants.c_d_f)
_SEARCHED = "What is searched is the explicit bound of corrected-mf, with the paper's c_d^(f)"
_SQUARE_ROOT = r"\mathcal{R}_\Phi(T) = \tilde{O}(\sqrt{T})"

CLAIMS = (
    Claim(
        id="4.2",
        kind="theorem",
        title="Regret of PZRL-MF",
        statement=(
            "With probability at least 1 − δ, the regret of PZRL-MF is Õ(T^(1 − 1/d_eff)), where "
            f"d_eff = d_z + 2. {_SEARCHED}."
        ),
        formula=r"\mathcal{R}_\Phi(T) = \tilde{O}(T^{1 - 1/(d_z + 2)})",
        hypotheses=(*AGENT, COVERS),
        code=_PAPER_CODE,
        uses=("E.1", "E.3", "G.1", "G.2", "regret-sum-mf"),
        searches=(_search(Guarantee(), _ANY_DIMENSION, STAIRS),),
        on_model=Application(Given.RUNS, Units.DIFFERENCE, lambda runs: [likely(_regret, runs)]),
        gaps=(
            "The proof rests on E.3, G.2 and two links of its own sum, which fail as written. "
            "Their corrections give the same rate with the same probability, for the same agent.",
            "The zooming dimension asks for its bounds at every γ ≥ 0. Φ_(≤γ) is never empty, so "
            "no positive exponent meets them for large γ. The proof needs only γ ≤ 1.",
        ),
        formal=Formal(
            statement="model_free.Theorem42.theorem_4_2",
            theorem="model_free.EndToEnd.regret_rate",
            instance="interval.ModelFree.pzrl_mf_on_the_interval",
        ),
        recorded=Verdict.PROVED,
    ),
    Claim(
        id="4.9",
        kind="corollary",
        title="Square-root regret for a bi-Lipschitz gain",
        statement=(
            "If the gain is bi-Lipschitz on the class, then the regret of PZRL-MF is Õ(√T) with "
            f"high probability. {_SEARCHED}, d_z = 0 and c_z1 = c_z2 = ⌈c_z / L_2⌉."
        ),
        formula=_SQUARE_ROOT,
        hypotheses=(*AGENT, "|J(φ) − J(φ′)| ≥ L_2 ρ_Φ(φ, φ′) for some L_2 > 0"),
        code=_PAPER_CODE,
        uses=("4.2",),
        searches=(_search(Guarantee(_bi_lipschitz), terrace_trials(("0",), widest=1)),),
        gaps=("The appendix announces a proof, but states and proves G.5 in its place.",),
        formal=Formal(
            statement="corollaries.Statements.corollary_4_9",
            theorem="corollaries.Rates.bi_lipschitz_regret",
            instance="interval.Corollaries.mf_corollaries_on_the_interval",
        ),
        recorded=Verdict.PROVED,
        on_model=NEEDS_A_CONTINUUM,
    ),
    Claim(
        id="G.5",
        kind="corollary",
        title="Square-root regret under a doubling constant",
        statement=(
            "If the class has a doubling constant Λ, and N sets of diameter γ cover Φ_(≤γ) for "
            f"every γ, then the regret of PZRL-MF is Õ(√T) with high probability. {_SEARCHED}, "
            "d_z = 0, c_z2 = Λ^⌈log₂ c_z⌉ N and c_z1 = Λ c_z2."
        ),
        formula=_SQUARE_ROOT,
        hypotheses=(*AGENT, "Λ and N are finite, and the same at every scale"),
        code=(*_PAPER_CODE, doubling_constant),
        uses=("4.2",),
        searches=(_search(Guarantee(_doubling), terrace_trials(("0",), widest=2)),),
        gaps=("The proof's last line swaps c_z1 and c_z2: its displays give c_z1 = Λ c_z2.",),
        formal=Formal(
            statement="corollaries.Statements.corollary_G5",
            theorem="corollaries.Rates.doubling_regret",
            instance="interval.Corollaries.mf_corollaries_on_the_interval",
        ),
        recorded=Verdict.PROVED,
        on_model=NEEDS_A_CONTINUUM,
    ),
    Claim(
        id="corrected-mf",
        kind="ours",
        title="Regret of PZRL-MF with the corrected constant",
        statement=(
            "Take c_d log(T/δ) = log(8T/δ), which needs no zooming dimension. With probability at "
            "least 1 − δ/2, every played policy's mean reward is always within its diameter of its "
            "gain. With probability at least 1 − δ, the regret is at most the bound below, which "
            "is Õ(T^(1 − 1/(d_z + 2))). Here I = ⌈log₂ T / (d_z + 2)⌉, c_k is that of Lemma G.2, "
            "and K is the bound of G.2.corrected on the episodes."
        ),
        formula=(
            r"\mathcal{R}_\Phi(T) \leq c_{z_1} 2^{c_k} \sum_{i=1}^{I} 2^{i(d_z + 1)} + 2^{-I}\, T "
            r"+ \frac{C}{1 - \alpha}\left(\sqrt{\frac{T}{2}\log\frac{2}{\delta}} "
            r"+ \frac{1 + K}{2}\right)"
        ),
        hypotheses=(*AGENT, COVERS),
        code=(*_CODE, presets.corrected_model_free, constants.c_d_f_corrected),
        searches=(
            _search(Guarantee(corrected=True), _ANY_DIMENSION, STAIRS),
            exact_search(wider=True),
        ),
        on_model=Application(Given.CORRECTED_RUNS, measure=_both_sentences),
        formal=Formal(
            statement="model_free.Theorem42.corrected_algorithm",
            theorem="model_free.EndToEnd.corrected_regret",
            instance="interval.ModelFree.corrected_mf_on_the_interval",
        ),
        recorded=Verdict.PROVED,
    ),
)
