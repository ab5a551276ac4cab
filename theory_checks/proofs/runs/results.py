"""That the checkers of traces are sound. `judge.py` applies them to real runs."""

from theory_checks.checker.claim import Formal

RESULTS = (
    Formal(
        statement="runs.Samples.traces_can_be_checked",
        theorem="runs.Instances.checkers_are_sound",
        instance="runs.Instances.samples_obey_the_algorithm",
        scope="PZRL-MF and the corrected PZRL-MB each have a sound checker that accepts a sample.",
    ),
)
