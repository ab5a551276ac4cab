"""Runs independent tasks here, in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TypeVar

from pzrl_ref.errors import InvalidInputError, require_integer

Task = TypeVar("Task")
Result = TypeVar("Result")

_MOST_ON_WINDOWS = 61
"""`ProcessPoolExecutor` refuses more there."""


def run_tasks(
    work: Callable[[Task], Result],
    tasks: Sequence[Task],
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Generator[tuple[Task, Result], None, None]:
    """Yield each task with its result, as they finish. `jobs` defaults to the number of cores.

    `work` must be a module-level function whose result depends on its task alone. With the
    address of a Dask `scheduler`, its workers run the tasks and `jobs` has no effect.
    """
    if jobs is not None:
        require_integer(1, jobs=jobs)
    workers = pool_size(jobs, len(tasks))
    if scheduler is not None:
        yield from _on_cluster(work, tasks, scheduler)
    elif workers > 1:
        yield from _in_processes(work, tasks, workers)
    else:
        yield from ((task, work(task)) for task in tasks)


def pool_size(jobs: int | None, tasks: int) -> int:
    size = min(jobs or _cores(), tasks)
    return min(size, _MOST_ON_WINDOWS) if sys.platform == "win32" else size


def _cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _on_cluster(
    work: Callable[[Task], Result], tasks: Sequence[Task], scheduler: str
) -> Iterator[tuple[Task, Result]]:
    if find_spec("distributed") is None:
        raise InvalidInputError(
            "--scheduler needs Dask; install pzrl-ref with its extra: pip install '.[dask]'"
        )
    from theory_checks.workers.cluster import run_on_cluster

    return run_on_cluster(work, tasks, scheduler)


def _in_processes(
    work: Callable[[Task], Result], tasks: Sequence[Task], workers: int
) -> Iterator[tuple[Task, Result]]:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        with _one_thread_each():  # the pool starts its processes as tasks arrive
            futures = {pool.submit(work, task): task for task in tasks}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    except BrokenProcessPool as error:
        raise ChildProcessError(
            "a worker process died, perhaps for lack of memory; run the command again, "
            "with fewer --jobs if it recurs"
        ) from error
    except BaseException:
        for child in set(multiprocessing.active_children()) - others:
            child.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """With a process on each core, the threads of linear algebra only compete with the others."""
    unset = [name for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS") if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        for name in unset:
            os.environ.pop(name, None)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent process, and end when it does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
