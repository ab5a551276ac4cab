"""`python -m theory_checks.proofs`: has Coq check the proofs, and writes the records."""

import argparse
import sys
import tempfile
from pathlib import Path

from theory_checks.proofs.build import axioms_in, compile_modules, coq_version, require_vigilance
from theory_checks.proofs.record import write_record
from theory_checks.proofs.sources import ProofError, folders, read_sources, script


def check(targets: list[str], directory: Path, jobs: int) -> None:
    require_vigilance(directory)
    sources = read_sources()
    only_files = targets and all("." in target for target in targets)
    chosen = [] if only_files else [f for f in folders() if not targets or f.name in targets]
    files = set(targets) - {folder.name for folder in chosen}
    scripts = {folder.check: script(folder, sources) for folder in chosen}
    printed = compile_modules([*files, *scripts], sources | scripts, directory, jobs)
    for module in sorted(files):
        print(f"{printed[module]}{module} compiles")
    axioms = {folder.name: axioms_in(printed[folder.check]) for folder in chosen}
    for folder in chosen:
        write_record(folder, sources, coq_version(), axioms[folder.name])
        print(f"{folder.name}: {len(folder.results)} results and {len(folder.ties)} ties accepted")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m theory_checks.proofs", description=__doc__)
    parser.add_argument("targets", nargs="*", help="folders, or files as folder.File; default: all")
    parser.add_argument("--keep", type=Path, help="compile here, and only what has changed")
    parser.add_argument("--jobs", type=int, default=2, help="how many files to compile at once")
    arguments = parser.parse_args()
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    try:
        with tempfile.TemporaryDirectory() as scratch:
            check(arguments.targets, arguments.keep or Path(scratch), arguments.jobs)
    except (ProofError, OSError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
