"""The certificate against the first link of the sum that bounds term (a)."""

from sympy import Rational

from theory_checks.checker.derivation import Certificate, step
from theory_checks.paper.exact import constants
from theory_checks.paper.model_free.episodes_exact import zooming_constants
from theory_checks.paper.model_free.replay_exact import Replay, after_replay


@after_replay
def first_link(run: Replay) -> Certificate | None:
    inputs, trial = run.inputs, run.inputs.trial
    c_z1, _, zooming = zooming_constants(inputs)
    levels = constants.i_f(trial.horizon, 0)
    weight = c_z1 * inputs.plays_factor
    bound = weight * sum(2**i for i in range(1, levels + 1)) + Rational(trial.horizon, 2**levels)
    lost = sum(inputs.gaps[policy] * plays for policy, plays in run.plays.items())
    text = f"With i^(f) = {levels} the bound is about {bound.evalf(4)}; term (a) is {lost}."
    return run.violation([zooming, step(text, levels > 0)], lost, bound, argued=True)
