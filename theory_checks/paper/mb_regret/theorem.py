"""Theorem 4.5, through the explicit bound at the end of its proof."""

import math
from collections.abc import Callable

from pzrl_ref import constants, model_based, zooming
from theory_checks.checker.claim import Claim, Control, Search, Sides
from theory_checks.checker.exponent import fit_exponent
from theory_checks.paper.mb_regret.problem_instances import Problem, Setting
from theory_checks.paper.mb_regret.run_instances import Run, idealized_run
from theory_checks.paper.mb_regret.searches import (
    ASSUMPTIONS,
    DISTANT,
    EXACT_DIAMETER,
    IDEALIZED,
    INVESTMENT,
    SLOW,
    against_regret,
    broken_learning,
    first_says_something,
    narrow_gap,
    on_runs,
    run_search,
)
from theory_checks.paper.user_models import NEEDS_A_DENSITY


def regret_bound(s: Setting, d_eff: float) -> float:
    """At d_S = 1."""
    T, c_k = s.horizon, s.c_k
    suboptimality = (4 * s.c_z1 * math.exp2(c_k) + 1) * math.pow(T, 1 - 1 / d_eff)
    noise = math.sqrt(T / 2 * math.log(3 / s.problem.delta))
    factor = (2 * (s.c_z1 + s.c_z2) + 1) * (5 * s.levels + math.ceil(c_k)) + 1
    episodes = factor * math.pow(T, s.problem.d_z / s.d_eff)
    return suboptimality + s.mixing * (noise + (1 + episodes) / 2)


def regret_search(bound: Callable[[Setting, float], float]) -> Search[Problem]:
    """Term (a) against a bound that takes a setting and d_eff."""

    def measure(run: Run) -> Sides:
        return against_regret(run, bound(run.setting, run.setting.d_eff))

    def with_dimension(description: str, d_eff: Callable[[float], float]) -> Control[Problem]:
        return Control(
            description,
            on_runs(lambda r: against_regret(r, bound(r.setting, d_eff(r.setting.problem.d_z)))),
        )

    return run_search(
        measure,
        DISTANT,
        (INVESTMENT, narrow_gap(100, 420), narrow_gap(46, 570, d_z=8), SLOW),
        (
            with_dimension("with PZRL-MF's d_eff, d_z + 2", lambda d_z: d_z + 2),
            with_dimension("without d_z in d_eff", lambda d_z: 5),
            *broken_learning(measure),
        ),
    )


def _evidence(depth: int, seed: int) -> list[str]:
    remarks = [
        first_says_something(
            "the explicit bound first falls below T",
            lambda setting: regret_bound(setting, setting.d_eff) < setting.horizon,
        )
    ]
    for d_z in (0, 1, 2) if depth > 1 else ():
        problems = [narrow_gap(i, (4 + d_z) * i + 16, d_z) for i in range(10, 90, 8)]
        regrets = [idealized_run(problem).suboptimality for problem in problems]
        remarks.append(
            f"For d_S = 1 and d_z = {d_z}, the theorem's exponent is "
            f"{1 - 1 / constants.d_eff_b(d_z, 1):.2f}. Idealized runs fit "
            f"{fit_exponent([problem.horizon for problem in problems], regrets)}, when each class "
            "has γ^(−d_z) policies of a gap γ that its horizon can just resolve."
        )
    return remarks


CLAIMS = (
    Claim(
        id="4.5",
        kind="theorem",
        title="Regret of PZRL-MB",
        statement=(
            "With probability at least 1 − δ, the regret of PZRL-MB is Õ(T^(1 − 1/d_eff)), where "
            "d_eff = 2 d_S + d_z + 3. We check the explicit bound that ends the proof. "
            f"{IDEALIZED} Such runs lie in the good events; the 1 − δ rests on D.2, F.2 and G.1."
        ),
        formula=r"\mathcal{R}_\Phi(T) \leq \tilde{O}\left(T^{1 - 1/(2 d_S + d_z + 3)}\right)",
        hypotheses=(ASSUMPTIONS, EXACT_DIAMETER),
        code=(model_based.index, model_based.inner_max, zooming.episode_length, constants.c_k_b),
        uses=("D.2", "F.1", "F.2", "F.4", "G.1", "G.3", "regret-sum-mb"),
        searches=(regret_search(regret_bound),),
        evidence=_evidence,
        unnecessary=(
            "Under Assumption 4.4 the rate holds with 2 d_S + d_z + 2 for d_eff; see corrected-mb.",
        ),
        gaps=(
            "The theorem is about the exact diameter, which the agent cannot compute. With the "
            "paper's lower bound in its place the rate fails; see approximate-diameter.",
            "The count of active policies needs episodes that at most halve a diameter. They do "
            "once c_d ≥ (C / (1 − α))² / κ′, which Lemma D.2 allows; see F.1.2.corrected.",
            "C_ub, and with it c_z, depends on L_φ. The proof needs one bound on L_φ over all of "
            "Φ, while the theorem asks only that each policy be Lipschitz.",
            "The explicit bound inherits the errata of Appendices A, F and G. Their corrections "
            "change its constants and its lower-order terms, not the form of its exponent.",
        ),
        on_model=NEEDS_A_DENSITY,
    ),
)
