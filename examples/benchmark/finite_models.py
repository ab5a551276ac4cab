"""Finite models of 1,000 states: the memory of `pzrl inspect`, and the optimal gain beside Storm's.

Each solver runs in a process of its own, which reports the CPU time of the solving alone. They take
turns, and the least of the tries is shown.
"""

import json
import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import numpy as np
from measuring import TRIES

from pzrl_ref.mdp.finite import FiniteMDP
from pzrl_ref.spaces import Matrix

STATES, MOST_SECONDS = 1000, 20
CHECKOUT = Path(__file__).resolve().parents[2]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(CHECKOUT), "OPENBLAS_NUM_THREADS": "1"}


def random_model() -> tuple[Matrix, Matrix]:
    """Ten actions, each with five next states anywhere."""
    rng, P = np.random.default_rng(0), np.zeros((STATES, 10, STATES))
    for s, a in np.ndindex(STATES, 10):
        P[s, a, rng.choice(STATES, 5, replace=False)] = rng.dirichlet(np.ones(5))
    return P, rng.random((STATES, 10))


def queue() -> tuple[Matrix, Matrix]:
    """Each waiting job costs 1 a step, and serving twice as fast costs 3."""
    P = np.zeros((STATES, 2, STATES))
    for s, a in np.ndindex(STATES, 2):
        service = (0.4, 0.8)[a]
        P[s, a, max(s - 1, 0)] += service
        P[s, a, min(s + 1, STATES - 1)] += 0.1
        P[s, a, s] += 0.9 - service
    return P, -(np.arange(STATES)[:, None] + np.array([0.0, 3.0]))


def ours(P: Matrix, R: Matrix) -> Callable[[], float]:
    import_module("scipy.sparse.csgraph")  # so that loading it is not timed
    mdp = FiniteMDP(P, R)
    return lambda: mdp.optimum.gain


def storm(P: Matrix, R: Matrix) -> Callable[[], float]:
    """With its default settings: value iteration to a relative precision of 1e-6."""
    stormpy = import_module("stormpy")
    builder = stormpy.datastructures.SparseMatrixBuilder(
        force_dimensions=False, has_custom_row_grouping=True
    )
    for row, (s, a) in enumerate(np.ndindex(*R.shape)):
        if a == 0:
            builder.new_row_group(row)
        for t in np.flatnonzero(P[s, a]):
            builder.add_next_value(row, int(t), P[s, a, t])
    labels = stormpy.models.StateLabeling(len(P))
    labels.add_label("init")
    labels.add_label_to_state("init", 0)
    rewards = stormpy.models.SparseRewardModel(
        optional_state_action_reward_vector=R.ravel().tolist()
    )
    parts = stormpy.models.SparseModelComponents(builder.build(), labels, {"r": rewards})
    model, [best] = stormpy.models.SparseMdp(parts), stormpy.parse_properties("Rmax=? [LRA]")
    return lambda: float(stormpy.model_checking(model, best)[0])


SOLVERS = {"pzrl": ours, "Storm": storm}


def solve_here(solver: str, path: str) -> None:
    solve = SOLVERS[solver](**np.load(path))
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
    start = time.process_time()
    gain = solve()
    print(json.dumps([time.process_time() - start, gain]))


def solve_apart(solver: str, path: Path) -> list[float] | None:
    """The seconds and the gain, or None if the time ran out."""
    words = [sys.executable, __file__, "--solve", solver, str(path)]
    done = subprocess.run(words, env=ENVIRONMENT, text=True, stdout=subprocess.PIPE, check=False)
    if done.returncode in (-signal.SIGKILL, -signal.SIGXCPU):
        return None
    done.check_returncode()
    return list(json.loads(done.stdout.splitlines()[-1]))


def compare(title: str, path: Path) -> None:
    """An entrant that runs out of time is not tried again."""
    results: dict[str, list[list[float]]] = {name: [] for name in SOLVERS}
    for _ in range(TRIES):
        for name in list(results):
            if result := solve_apart(name, path):
                results[name].append(result)
            else:
                del results[name]
                print(f"{title}, {name}: no answer in {MOST_SECONDS} s")
    our_seconds, certified = min(results["pzrl"])
    for name, (seconds, gain) in ((name, min(tries)) for name, tries in results.items()):
        print(
            f"{title}, {name}: {seconds:.3f} s, and pzrl takes {our_seconds / seconds:.3g} times "
            f"that; its gain {gain:.15g} is {abs(gain - certified):.1g} from the certified one",
            flush=True,
        )


def inspect_dense(path: Path) -> None:
    """Four actions, each of which can lead anywhere. Linux counts the peak memory in KiB."""
    rng = np.random.default_rng(0)
    np.savez(path, P=rng.dirichlet(np.ones(STATES), (STATES, 4)), R=rng.random((STATES, 4)))
    words = [sys.executable, "-m", "theory_checks", "inspect", str(path), "--json"]
    for title, options in (("", []), (" --policy", ["--policy", ",".join("0" * STATES)])):
        child = subprocess.Popen(words + options, env=ENVIRONMENT, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), words)
        seconds, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6
        print(f"dense, inspect{title}: {seconds:.1f} s, {megabytes:.0f} MB at the peak", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        inspect_dense(Path(folder) / "dense.npz")
        for model in (random_model, queue):
            (P, R), path = model(), Path(folder) / "model.npz"
            np.savez_compressed(path, P=P, R=R)
            compare(model.__name__, path)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--solve"]:
        solve_here(*sys.argv[2:])
    else:
        main()
