"""Has Coq check the development, outside the source tree."""

import graphlib
import re
import shutil
import subprocess
from collections.abc import Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from pathlib import Path

from theory_checks.proofs.script import assumptions_in
from theory_checks.proofs.sources import LIBRARY, ProofError, closure, digest, refuse_gaps, required

TESTED = "8.16"
_INSTALL = (
    "On Debian or Ubuntu: "
    "apt-get update && apt-get install --no-install-recommends coq libcoq-coquelicot"
)


def coq_version() -> str:
    if not shutil.which("coqc"):
        raise ProofError(f"Coq is not installed. {_INSTALL}")
    return subprocess.check_output(["coqc", "-print-version"], text=True).split()[0]


def untested() -> str:
    """What to add to a failure, if it may be due to the version of Coq."""
    version = coq_version() if shutil.which("coqc") else TESTED
    if version.split(".")[:2] == TESTED.split("."):
        return ""
    library = "" if version.startswith("8.") else " Rocq 9 also needs the package libcoq-stdlib."
    return (
        f"\nThis is Coq {version}, and the proofs are tested with {TESTED}, so the version may be "
        f"the cause.{library}"
    )


def compile_modules(
    wanted: Iterable[str], sources: Mapping[str, str], directory: Path, jobs: int
) -> dict[str, str]:
    """Compiles these modules and what they require; returns what Coq printed for each."""
    modules, version = closure(wanted, sources), coq_version()
    for module in modules:
        refuse_gaps(module, sources[module])
    order = graphlib.TopologicalSorter({module: required(sources[module]) for module in modules})
    try:
        order.prepare()
    except graphlib.CycleError as error:
        raise ProofError(f"these files require each other: {', '.join(error.args[1])}") from None
    printed: dict[str, str] = {}
    running: dict[Future[str], str] = {}
    with ThreadPoolExecutor(jobs) as pool:
        while order.is_active():
            for module in order.get_ready():
                stamp = f"{version} {digest(module, sources)}"
                running[pool.submit(_compile, module, sources[module], stamp, directory)] = module
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                module = running.pop(future)
                printed[module] = future.result()
                order.done(module)
    return printed


def _compile(module: str, text: str, stamp: str, directory: Path) -> str:
    """Does nothing if the directory holds this module already, compiled from the same sources."""
    source = Path(*module.split(".")).with_suffix(".v")
    log = directory / source.with_suffix(".log")
    if log.exists():
        old_stamp, _, printed = log.read_text("utf-8").partition("\n")
        if old_stamp == stamp:
            return printed
        log.unlink()
    log.parent.mkdir(parents=True, exist_ok=True)
    (directory / source).write_text(text, "utf-8")
    command = ["coqc", "-q", "-noglob", "-Q", ".", LIBRARY, str(source)]
    run = subprocess.run(command, cwd=directory, capture_output=True, encoding="utf-8")
    if run.returncode and re.search(r"(Cannot find|Unable to locate)[^.]*Coquelicot", run.stderr):
        raise ProofError(f"{module} needs the library Coquelicot. {_INSTALL}")
    if run.returncode:
        raise ProofError(f"Coq rejects {directory / source}:\n{run.stdout}{run.stderr}".strip())
    log.write_text(f"{stamp}\n{run.stdout}", "utf-8")
    return run.stdout


def require_vigilance(directory: Path) -> None:
    """This Coq's way of printing an axiom must be one that `axioms_in` refuses."""
    planted = {"control.Planted": "Axiom planted : False.\nPrint Assumptions planted.\n"}
    [printed] = compile_modules(planted, planted, directory, 1).values()
    if assumptions_in(printed) != ["planted"]:
        raise ProofError(f"a planted axiom went unnoticed; Coq printed:\n{printed}")
