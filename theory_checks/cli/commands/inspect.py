"""`pzrl inspect`: solve a user's finite MDP."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from theory_checks.cli.options import EncodingOption, LayoutOption
from theory_checks.cli.output import JsonFlag, note, print_json, print_table

if TYPE_CHECKING:
    from theory_checks.own_model.inspection import Evaluation, Solution


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A JSON, .npz or CSV model.")],
    policy: Annotated[
        str | None,
        typer.Option(
            metavar="A,B,...", help="Also evaluate this policy: an action for each state."
        ),
    ] = None,
    layout: LayoutOption = None,
    encoding: EncodingOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Solve a finite MDP: its optimal gain and policy, and the long run of any policy."""
    from theory_checks.formats import read_mdp
    from theory_checks.formats.mdp.policy_text import parse_policy
    from theory_checks.own_model import inspection

    mdp, notes = read_mdp(file, layout, encoding=encoding)
    for remark in notes:
        note(f"note: {remark}")
    evaluation = None if policy is None else inspection.evaluate(mdp, parse_policy(policy, mdp))
    solution = inspection.solve(mdp)
    if solution.optimal_gain is None:
        witness = inspection.multichain_witness(mdp, mdp.optimum.policy)
        note(f"note: the optimal gain depends on the start; under the optimal policy {witness}")
    if as_json:
        names = {"states": mdp.states, "actions": mdp.actions}
        print_json(names | vars(solution) | (vars(evaluation) if evaluation else {}))
        return
    _print_solution(mdp.states, solution)
    if evaluation:
        _print_evaluation(mdp.states, evaluation)


def _print_solution(states: tuple[str, ...], solution: "Solution") -> None:
    gain = "depends on the start" if solution.optimal_gain is None else solution.optimal_gain
    print_table(None, [("optimal gain", gain)], title="The model")
    rows = zip(states, solution.optimal_policy, solution.optimal_gain_by_state, strict=True)
    print_table(["state", "optimal action", "optimal gain"], rows)


def _print_evaluation(states: tuple[str, ...], evaluation: "Evaluation") -> None:
    summary: list[tuple[str, object]] = [("gain", evaluation.gain)]
    if constants := evaluation.ergodicity:
        # Twelve digits, since an alpha just below 1 must not be shown as 1.
        summary += [("C", constants.C), ("alpha", f"{constants.alpha:.12g}")]
    else:
        summary += [("C, alpha", f"none: {evaluation.ergodicity_reason}")]
    print_table(None, summary, title="The policy")
    rows = zip(states, evaluation.policy, evaluation.stationary, evaluation.bias, strict=True)
    print_table(["state", "action", "stationary", "bias"], rows)
