"""That the checkers of traces are sound. `judge.py` applies them to real runs."""

from theory_checks.checker.claim import Formal

RESULTS = (
    Formal(
        statement="runs.Samples.traces_can_be_checked",
        theorem="runs.Instances.checkers_are_sound",
        instance="runs.Instances.samples_obey_the_algorithm",
        scope="A trace that the checker accepts is a run of PZRL-MF, or of the corrected PZRL-MB.",
    ),
)
