"""`pzrl inspect`: solve a user's finite MDP."""

from pathlib import Path
from typing import Annotated

import typer

from theory_checks.cli.options import EncodingOption, FormatOption, LayoutOption
from theory_checks.cli.output import JsonFlag, note, print_json, print_notes


def command(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A model or a chain: CSV, JSON, .npz, .npy or .mtx."),
    ],
    policy: Annotated[
        str | None,
        typer.Option(
            metavar="A,B,...", help="Also evaluate this policy: an action for each state."
        ),
    ] = None,
    layout: LayoutOption = None,
    encoding: EncodingOption = None,
    format: FormatOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Solve a finite MDP or Markov chain: its optimum, and the long run of any policy."""
    from theory_checks.cli import inspect_report
    from theory_checks.formats import read_mdp
    from theory_checks.formats.mdp.policy_text import parse_policy
    from theory_checks.own_model import inspection

    mdp, notes = read_mdp(file, layout, encoding=encoding, format=format)
    print_notes(notes)
    long_run: inspection.Evaluation | inspection.ClassLaws | None = None
    if policy is not None:
        long_run = inspection.evaluate(mdp, parse_policy(policy, mdp))
    elif mdp.n_policies == 1:
        long_run = inspection.evaluate_chain(mdp)
    solution = inspection.solve(mdp)
    if mdp.objective and solution.optimal_gain is None:
        witness = inspection.multichain_witness(mdp, mdp.optimum.policy)
        note(f"note: the optimal gain depends on the start; under the optimal policy {witness}")
    if as_json:
        names = {"states": mdp.states, "actions": mdp.actions}
        print_json(names | vars(solution) | (vars(long_run) if long_run else {}))
    else:
        inspect_report.print_inspection(mdp, solution, long_run)
