"""`pzrl vectors`."""

from pathlib import Path
from typing import Annotated

import typer

from theory_checks.cli.output import JsonFlag, print_json, say


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Made if it does not exist.")],
    recompute: Annotated[
        bool, typer.Option("--recompute", help="Write the answers that the reference gives now.")
    ] = False,
    json: JsonFlag = False,
) -> None:
    """Write the known-answer files, one for each operation, and the JSON Schemas."""
    from theory_checks.conformance.vectors import write_folder

    counts = {each.op: len(each.cases) for each in write_folder(folder, recompute=recompute)}
    if json:
        print_json({"folder": str(folder), "cases": counts})
    else:
        written = f"{sum(counts.values())} known answers of {len(counts)} operations to {folder}"
        message = f"Wrote {written}, and the JSON Schemas to {folder / 'schemas'}."
        say(message)
