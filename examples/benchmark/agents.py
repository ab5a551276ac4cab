"""The agents' time and memory: against a bare loop, and as the horizon grows."""

import resource
import sys
import tracemalloc
from functools import partial

import numpy as np
from measuring import command, compare, cpu_times

from pzrl_ref.zooming import Zooming
from theory_checks.runs.run import Run
from theory_checks.runs.spec import RunSpec

PROBLEMS = [("riverswim", 1), ("riverswim", 2), ("riverswim", 3), ("transmission", 2)]


def prepared(algo: str, env: str, params: int, horizon: int) -> Run:
    """With the tuned constants. A class and its metric are built once, outside the least time."""
    return Run(RunSpec(env=env, params=params, algo=algo, horizon=horizon))


def play(algo: str, env: str, params: int, horizon: int) -> None:
    prepared(algo, env, params, horizon).play()


def bare_loop(env: str, params: int, horizon: int) -> None:
    """The environment under one policy of the class, with no agent and no record of rewards."""
    problem, rng = prepared("pzrl-mf", env, params, horizon).problem, np.random.default_rng(0)
    environment, policy = problem.environment, problem.policies[-1]
    state = environment.start(rng)
    for _ in range(horizon):
        _, state = environment.step(state, policy.act(state), rng)


def agent_memory(env: str, params: int, horizon: int) -> str:
    """What a PZRL-MF agent holds after its run, beyond what it began with."""
    run = prepared("pzrl-mf", env, params, horizon)
    tracemalloc.start()
    run.play()
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    held -= run.earned.nbytes  # the run's record of rewards, which is not the agent's
    assert isinstance(run.learner.agent, Zooming)
    return f"{held / 1000:,.0f} kB for {len(run.learner.agent.active)} active policies"


def peak_memory(env: str, params: int) -> str:
    """The peak of a whole process that plays PZRL-MB for a million steps."""
    return command(sys.executable, __file__, env, params)().stdout.strip()


def main() -> None:
    for problem in PROBLEMS:
        print(f"{problem[0]}, {problem[1]} parameter(s)")
        mf, mb = (partial(play, algo, *problem) for algo in ("pzrl-mf", "pzrl-mb"))
        times = cpu_times(partial(mf, 10_000), partial(mb, 10_000))
        print(f"  T = 10,000: MF {times[0]:.3f} s, MB {times[1]:.3f} s")
        bare = partial(bare_loop, *problem, 100_000)
        compare("  MF against a bare loop, T = 100,000", partial(mf, 100_000), bare)
        for name, agent in (("MF", mf), ("MB", mb)):
            title = f"  {name}, T = 1,000,000 against 100,000"
            compare(title, partial(agent, 1_000_000), partial(agent, 100_000))
        for horizon in (100_000, 1_000_000):
            print(f"  MF's agent, T = {horizon:,}: {agent_memory(*problem, horizon)}")
        print(f"  MB's process, T = 1,000,000: {peak_memory(*problem)}")


if __name__ == "__main__":
    if sys.argv[1:]:
        play("pzrl-mb", sys.argv[1], int(sys.argv[2]), 1_000_000)
        per_megabyte = 1e6 if sys.platform == "darwin" else 1e6 / 1024
        print(f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_megabyte:.0f} MB")
    else:
        main()
