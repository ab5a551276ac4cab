"""When a class has the cover that Theorem 4.5 asks of the exact agent."""

from theory_checks.checker.claim import Formal

RESULTS = (
    Formal(
        statement="corollaries.Statements.bounded_actions_give_covers",
        theorem="corollaries.Covering.lipschitz_classes_have_covers",
        instance="interval.Corollaries.lipschitz_maps_are_totally_bounded",
        scope="If the actions are totally bounded, so is a class of L-Lipschitz policies.",
    ),
)
