"""That the general setting covers every finite MDP."""

from theory_checks.checker.claim import Formal

RESULTS = (
    Formal(
        statement="base.Statements.finite_mdps_are_covered",
        theorem="base.Covered.finite_mdps",
        instance="ergodic.Instances.total_variation_is_the_L1_distance",
        scope="Every finite MDP is an instance of the setting, with the L1 distance as its "
        "total variation.",
    ),
)
