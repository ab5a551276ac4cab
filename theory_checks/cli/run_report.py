"""The tables of `pzrl run`."""

from theory_checks.cli.output import print_table
from theory_checks.report.user_numbers import gain_name, optimum_name, with_error, within
from theory_checks.runs.summary import Summary

_POLICIES_SHOWN = 5


def print_run(s: Summary) -> None:
    terms, settled = s.regret_terms, s.settled_policy
    gain, error = gain_name(s.objective), s.optimal_gain_error or 0.0
    optimum = s.optimal_gain_reason if s.optimal_gain is None else with_error(s.optimal_gain, error)
    results = {
        f"Total {s.objective}": s.total_reward if s.total_cost is None else s.total_cost,
        optimum_name(s.objective).capitalize(): optimum,
        "Regret": s.regret and within(s.regret, s.horizon * error),
        "  (a) from the policies played": terms and terms.suboptimality,
        "  (b) from fluctuation": terms and terms.fluctuation,
        "Episodes": s.episodes,
        "Active policies": len(s.active_policies) or None,
        "Settled on": settled and settled.policy,
        f"  with {gain}": settled and settled.gain,
        "Policy metric": s.metric,
        "  grid resolution in it": s.grid_resolution,
    }
    print_table(
        None,
        [row for row in results.items() if row[1] is not None],
        f"{s.algo} on {s.env}: T = {s.horizon:,}, seed {s.seed}",
    )
    played = [row for row in s.active_policies if row.plays]
    if most_played := sorted(played, key=lambda row: -row.plays)[:_POLICIES_SHOWN]:
        print_table(
            ["Policy", "Plays", "Episodes", gain.capitalize()],
            [[row.policy, row.plays, row.episodes, row.gain] for row in most_played],
            "Most played",
        )
    constants = dict(s.constants)
    title = f"Constants: {constants.pop('preset')}"
    print_table(None, constants.items(), title)
