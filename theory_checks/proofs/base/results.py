"""That the general setting covers every finite MDP."""

from theory_checks.proofs.declarations import Result

RESULTS = (
    Result(
        claim="",
        statement="base.Statements.finite_mdps_are_covered",
        theorem="base.Covered.finite_mdps",
        instance="ergodic.TwoStates.hypotheses_are_met",
        scope="Any finite set of states, and any set of actions.",
        whole=True,
        sentence="Every finite MDP is an instance of the setting, with the L1 distance as its "
        "total variation.",
    ),
)
