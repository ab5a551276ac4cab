"""That the general setting covers every finite MDP."""

from theory_checks.checker.claim import Formal

RESULTS = (
    Formal(
        statement="base.Statements.finite_mdps_are_covered",
        theorem="base.Covered.finite_mdps",
        instance="ergodic.TwoStates.hypotheses_are_met",
        scope="Every finite MDP is an instance of the setting, with the L1 distance as its "
        "total variation.",
    ),
)
