"""Section 3.2: that the computable lower bound on the diameter costs only a constant factor."""

from dataclasses import replace

from hypothesis import strategies as st

from pzrl_ref import constants, model_based
from pzrl_ref.model_based import ModelBasedConstants
from theory_checks.checker.claim import Claim, Control, Impact, Search, Sides, Verdict
from theory_checks.paper.mb_regret.approximate_diameter_exact import almost_linear_regret
from theory_checks.paper.mb_regret.corrected import HYPOTHESES, within_guarantee
from theory_checks.paper.mb_regret.corrected_exact import regret_proof
from theory_checks.paper.mb_regret.problem_instances import Setting
from theory_checks.paper.mb_regret.run_instances import (
    corrected_agent,
    divided_agent,
    idealized_run,
)
from theory_checks.paper.mb_regret.searches import (
    ASSUMPTIONS,
    INVESTMENT,
    against_regret,
    broken_learning,
    crowded,
    on_runs,
    run_search,
)
from theory_checks.paper.mb_regret.theorem import regret_bound
from theory_checks.paper.user_models import NEEDS_A_DENSITY


def _against_the_theorem(doublings: int) -> Sides:
    run = idealized_run(crowded(doublings), divided_agent)
    return against_regret(run, regret_bound(run.setting, run.setting.d_eff))


def _undivided_agent(setting: Setting) -> ModelBasedConstants:
    return replace(corrected_agent(setting), clip_reward=False)


_CODE = (model_based.approximate_diameter, model_based.index, constants.c_diam)

CLAIMS = (
    Claim(
        id="approximate-diameter",
        place="Section 3.2",
        title="The computable diameter costs a constant factor",
        statement=(
            "The agent cannot compute a policy's diameter. With the lower bound of Appendix A.3 "
            "in its place, the regret bound of Theorem 4.5 grows only by a constant factor."
        ),
        formula=r"\mathcal{R}_\Phi(T) \leq \tilde{O}\left(T^{1 - 1/(2 d_S + d_z + 3)}\right)",
        hypotheses=(ASSUMPTIONS,),
        code=_CODE,
        uses=("4.5", "diameter-sandwich.published"),
        searches=(
            Search(
                name="idealized runs on a crowded cluster",
                strategy=st.integers(20, 600),
                measure=_against_the_theorem,
                cases=5,
                examples=(400,),
                certify=almost_linear_regret,
            ),
        ),
        gaps=(
            "The text puts the lower bound in the ball only. The index needs a diameter too, and "
            "we use the same one; the counterexample holds for any up to the undivided limit.",
        ),
        on_model=NEEDS_A_DENSITY,
        correction=Claim(
            id="approximate-diameter.corrected",
            title="The undivided diameter keeps the rate",
            statement=(
                "Do not divide by c_diam: let the ball and the index use the limit of the diameter "
                "iteration itself, but no less than half of their value after the policy's "
                "previous episode. The bound of corrected-mb then holds, with or without its "
                "clipped reward, and so does the rate of Theorem 4.5."
            ),
            formula=r"\mathcal{R}_\Phi(T) \leq \tilde{O}\left(T^{1 - 1/(2 d_S + d_z + 2)}\right)",
            hypotheses=HYPOTHESES,
            code=_CODE[:2],
            uses=("A.6", "A.8.corrected", "A.9", "D.2", "G.1", "covering-invariance"),
            searches=(
                run_search(
                    within_guarantee,
                    st.builds(crowded, st.just(400), st.integers(0, 2), st.integers(10, 20)),
                    (crowded(400), INVESTMENT),
                    (
                        Control(
                            "the diameter is divided by c_diam",
                            on_runs(within_guarantee, divided_agent),
                        ),
                        *broken_learning(within_guarantee, _undivided_agent),
                    ),
                    _undivided_agent,
                ),
            ),
            proof=regret_proof,
        ),
        cause="divided-diameter",
        impact=Impact.RATE,
        consequence=(
            "The balls are up to c_diam times smaller than the sets that d_z counts, and one such "
            "set can hold exponentially many policies that the agent then tries in turn. On one "
            "class with d_z = 0, the regret is at least T / log T along a sequence of horizons. "
            "The claim does hold on a class that has a finite doubling constant."
        ),
        recorded=Verdict.REFUTED,
    ),
)
