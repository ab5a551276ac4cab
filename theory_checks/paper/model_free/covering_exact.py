"""The certificate that the cover lapses within an episode under the published schedule."""

from sympy import Rational

from theory_checks.checker.derivation import Certificate, step
from theory_checks.paper.model_free.replay_exact import Replay, after_replay


@after_replay
def uncovered_policy(run: Replay) -> Certificate | None:
    """Handles a run whose balls miss a policy before its last step."""
    inputs, trial, (policy, length) = run.inputs, run.inputs.trial, run.last
    counts = {j: (run.plays[j] - (j == policy), run.episodes[j]) for j in run.active}
    radii = {j: inputs.diameter(*counts[j]) for j in run.active}
    for missed in range(len(trial.arms)):
        if all(radii[j] < Rational(inputs.distance(j, missed)) for j in run.active):
            text = (
                f"Step {trial.horizon - 1} starts no episode, so the active set is still "
                f"{list(run.active)}, and no ball reaches policy {missed}. That of policy {policy} "
                f"has N, K = {counts[policy]} and a radius of about {radii[policy].evalf(4)}."
            )
            distance = inputs.distance(policy, missed)
            return run.violation([step(text, length > 1)], distance, radii[policy])
    return None
