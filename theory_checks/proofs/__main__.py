"""`python -m theory_checks.proofs`: has Coq check the proofs, and writes the records."""

import argparse
import sys
import tempfile
from pathlib import Path

from theory_checks.proofs.build import compile_modules, coq_version, require_vigilance, untested
from theory_checks.proofs.reading import mark_read, unread
from theory_checks.proofs.record import write_record
from theory_checks.proofs.runs.judge import check_runs
from theory_checks.proofs.script import accept, script
from theory_checks.proofs.sources import Folder, ProofError, folders, read_sources


def check(chosen: list[Folder], files: set[str], directory: Path, jobs: int) -> None:
    require_vigilance(directory)
    sources = read_sources()
    scripts = {folder.check: script(folder, sources) for folder in chosen}
    printed = compile_modules([*files, *scripts], sources | scripts, directory, jobs)
    for module in sorted(files):
        print(f"{printed[module]}{module} compiles")
    if any(folder.name == "runs" for folder in chosen):
        print(check_runs(sources, directory, jobs))
    for folder in chosen:
        write_record(folder, sources, coq_version(), *accept(folder, printed[folder.check]))
        print(f"{folder.name}: {len(folder.results)} results and {len(folder.ties)} ties accepted")


def require_reading(chosen: list[Folder]) -> None:
    if changed := unread(chosen, read_sources()):
        listed = "".join(f"\n  {item}" for item in changed)
        sys.exit(
            f"error: Coq accepts the proofs, but these have changed since they were read:{listed}\n"
            "Have them read against the paper again, then run with --mark-read."
        )


def record_reading() -> None:
    every, sources = folders(), read_sources()
    changed = unread(every, sources)
    mark_read(every, sources)
    print("\n".join(f"marked as read: {item}" for item in changed) or "Nothing has changed.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m theory_checks.proofs", description=__doc__)
    parser.add_argument("targets", nargs="*", help="folders, or files as folder.File; default: all")
    parser.add_argument("--keep", type=Path, help="compile here, and only what has changed")
    parser.add_argument("--jobs", type=int, default=2, help="how many files to compile at once")
    parser.add_argument(
        "--mark-read",
        action="store_true",
        help="only record that the statements have been read against the paper",
    )
    arguments = parser.parse_args()
    targets = arguments.targets
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    if arguments.mark_read and targets:
        parser.error("--mark-read covers every folder, and takes no targets")
    try:
        if arguments.mark_read:
            record_reading()
            return
        only_files = targets and all("." in target for target in targets)
        chosen = [] if only_files else [f for f in folders() if not targets or f.name in targets]
        files = set(targets) - {folder.name for folder in chosen}
        with tempfile.TemporaryDirectory() as scratch:
            check(chosen, files, arguments.keep or Path(scratch), arguments.jobs)
        require_reading(chosen)
    except (ProofError, OSError) as error:
        sys.exit(f"error: {error}{untested()}")


if __name__ == "__main__":
    main()
