"""The tables of `pzrl inspect`."""

from collections.abc import Iterable, Mapping

from pzrl_ref.mdp.finite import FiniteMDP
from theory_checks.cli.output import print_table
from theory_checks.own_model.inspection import ClassLaws, Evaluation, Solution
from theory_checks.report.user_numbers import error_text, gain_name, optimum_name, within


def print_inspection(
    mdp: FiniteMDP, solution: Solution, long_run: Evaluation | ClassLaws | None
) -> None:
    if mdp.n_policies > 1 or isinstance(long_run, ClassLaws):
        _print_solution(mdp, solution)
    if isinstance(long_run, Evaluation):
        _print_evaluation(mdp, long_run)
    elif long_run:
        _print_classes(long_run)


def _print_solution(mdp: FiniteMDP, solution: Solution) -> None:
    name, gain, error = (
        optimum_name(mdp.objective),
        solution.optimal_gain,
        solution.optimal_gain_error,
    )
    if error is None:
        return
    best = "depends on the start" if gain is None else within(gain, error)
    print_table(None, [(name, best), ("error at most", error_text(error))], title="The model")
    actions = solution.optimal_policy if mdp.n_actions > 1 else None
    _by_state(mdp, {"optimal action": actions, name: solution.optimal_gain_by_state})


def _print_evaluation(mdp: FiniteMDP, of: Evaluation) -> None:
    summary: list[tuple[str, object]] = []
    name = gain_name(mdp.objective)
    if of.gain is not None and of.gain_error is not None:
        summary += [(name, within(of.gain, of.gain_error))]
    if constants := of.ergodicity:
        # Twelve digits, since an alpha just below 1 must not be shown as 1.
        summary += [("C", constants.C), ("alpha", f"{constants.alpha:.12g}")]
    else:
        summary += [("C, alpha", f"none: {of.ergodicity_reason}")]
    errors = {name: of.gain_error, "stationary": of.stationary_error, "bias": of.bias_error}
    known = [f"{key} {error_text(error)}" for key, error in errors.items() if error is not None]
    summary += [("errors at most", ", ".join(known))]
    print_table(None, summary, title="The policy" if mdp.n_policies > 1 else "The chain")
    actions = of.policy if mdp.n_actions > 1 else None
    _by_state(mdp, {"action": actions, "stationary": of.stationary, "bias": of.bias})


def _print_classes(laws: ClassLaws) -> None:
    classes = zip(laws.recurrent_classes, laws.stationary_by_class, strict=True)
    rows = [
        (state, number, mass)
        for number, (states, law) in enumerate(classes, 1)
        for state, mass in zip(states, law, strict=True)
    ]
    title = (
        f"Each of the {len(laws.recurrent_classes)} recurrent classes has its own law; "
        f"error at most {error_text(laws.stationary_error)}"
    )
    print_table(["state", "class", "stationary"], rows, title)


def _by_state(mdp: FiniteMDP, columns: Mapping[str, Iterable[object] | None]) -> None:
    """Leaves out each column that is None."""
    shown = {heading: cells for heading, cells in columns.items() if cells is not None}
    print_table(["state", *shown], zip(mdp.states, *shown.values(), strict=True))
