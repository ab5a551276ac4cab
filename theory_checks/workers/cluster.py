"""Runs tasks on a Dask cluster, and turns each way that it can fail into one message."""

import logging
import queue
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

from distributed import Client, Future, KilledWorker

import pzrl_ref
from pzrl_ref.errors import InvalidInputError

Task = TypeVar("Task")
Result = TypeVar("Result")

PATIENCE = 10.0
"""Seconds to wait for the scheduler to answer, and for a cluster without workers to get one."""

_WORKER_IS_BUSY = threading.Lock()


def run_on_cluster(
    work: Callable[[Task], Result], tasks: Sequence[Task], address: str
) -> Iterator[tuple[Task, Result]]:
    """Yield each task with its result. Dask gives a lost worker's tasks to the others."""
    with _connected(address) as client:
        _require_workers(client, address)
        _require_same_version(client, address)
        finished: queue.SimpleQueue[Future[Result]] = queue.SimpleQueue()
        # Each task is bound to its function, so that Dask does not look inside it.
        futures = [client.submit(partial(_alone, work, task), pure=False) for task in tasks]
        pending = dict(zip(futures, tasks, strict=True))
        for future in pending:
            future.add_done_callback(finished.put)
        while pending:
            try:
                future = finished.get(timeout=PATIENCE / 10)
                result = future.result(timeout=PATIENCE)
            except queue.Empty:
                _require_workers(client, address)
            except TimeoutError:  # the result was lost with its worker, and must be made again
                _require_workers(client, address)
                future.add_done_callback(finished.put)
            else:
                yield pending.pop(future), result


@contextmanager
def _connected(address: str) -> Iterator[Client]:
    if not address.strip():
        raise InvalidInputError("--scheduler needs an address, as in tcp://127.0.0.1:8786")
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its log holds tracebacks
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InvalidInputError(
            f"cannot reach a Dask scheduler at {address!r} ({error}); start one with "
            "`dask scheduler`, and give its address, as in tcp://127.0.0.1:8786"
        ) from error
    try:
        yield client
    except KilledWorker as error:
        raise ChildProcessError(
            "one task ended every Dask worker that tried it, perhaps for lack of memory"
        ) from error
    except (CancelledError, OSError) as error:
        raise ConnectionError(
            f"lost the Dask scheduler at {address}; run the command again when it is back"
        ) from error
    finally:
        client.close()


def _require_workers(client: Client, address: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not client.nthreads(callback_timeout=PATIENCE):
        if time.monotonic() > deadline:
            raise InvalidInputError(
                f"the Dask scheduler at {address} has had no worker for {PATIENCE:g} s; "
                f"start one with `dask worker {address}`"
            )
        time.sleep(PATIENCE / 100)


def _require_same_version(client: Client, address: str) -> None:
    fix = f"install pzrl-ref {_version()} for the scheduler at {address} and for each worker"
    try:
        versions = {client.run_on_scheduler(_version), *client.run(_version).values()}
    except ImportError as error:
        raise InvalidInputError(f"the cluster lacks {error.name or 'a package'}; {fix}") from error
    if versions != {_version()}:
        raise InvalidInputError(f"the cluster runs pzrl-ref {', '.join(sorted(versions))}; {fix}")


def _version() -> str:
    return pzrl_ref.__version__


def _alone(work: Callable[[Task], Result], task: Task) -> Result:
    """One task at a time in a worker's process, as in a local one, whatever its threads."""
    with _WORKER_IS_BUSY:
        return work(task)
