"""Runs tasks on a Dask cluster, and turns each way that it can fail into one message."""

import logging
import queue
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from typing import Any, TypeVar

from distributed import Client, Future, KilledWorker
from distributed.comm.addressing import get_address_host_port
from distributed.versions import VersionMismatchWarning

import pzrl_ref
from pzrl_ref.errors import ConvergenceError, InvalidInputError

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
        pending = {client.submit(partial(_alone, work, task), pure=False): task for task in tasks}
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
                task = pending.pop(future)
                future.release()  # or Dask would make the result again when its worker is lost
                yield task, result


@contextmanager
def _connected(address: str) -> Iterator[Client]:
    if not address.strip():
        raise InvalidInputError("--scheduler needs an address, as in tcp://127.0.0.1:8786")
    with _quiet():
        client = _connect(address)
        mismatches: list[str] = []
        try:
            mismatches = _other_versions(client)
            yield client
        except KilledWorker as error:
            raise ChildProcessError(
                "one task ended every Dask worker that tried it, perhaps for lack of memory"
            ) from error
        except (InvalidInputError, ConvergenceError):
            raise
        except Exception as error:
            if mismatches:
                raise InvalidInputError(
                    f"the cluster at {address} failed, and runs other versions than this process "
                    f"({'; '.join(mismatches)}); install the same ones everywhere"
                ) from error
            if isinstance(error, CancelledError | OSError) or client.status != "running":
                raise ConnectionError(
                    f"lost the Dask scheduler at {address}; run the command again when it is back"
                ) from error
            raise
        finally:
            client.close()


def _connect(address: str) -> Client:
    try:
        get_address_host_port(address)
    except ValueError as error:
        raise _unreachable(address, error) from error
    try:
        client: type[Client] = _Client
        return client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise _unreachable(address, error) from error
    except Exception as error:
        raise InvalidInputError(
            f"the scheduler at {address} answers but does not understand us ({error}); it likely "
            f"runs another version of Dask than this process's {version('distributed')}. Install "
            "the same one everywhere"
        ) from error


def _unreachable(address: str, error: Exception) -> InvalidInputError:
    return InvalidInputError(
        f"cannot reach a Dask scheduler at {address!r} ({error}); start one with "
        "`dask scheduler`, and give its address, as in tcp://127.0.0.1:8786"
    )


class _Client(Client):
    def __del__(self) -> None:
        """We close each client that connected. Dask's own attempt hangs on one that did not."""


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs tracebacks, also through the libraries under it, and warns with a table."""
    logging.getLogger("asyncio").addFilter(_is_not_from_dask)
    before = logging.root.manager.disable
    logging.disable(logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            yield
    finally:
        logging.disable(before)


def _is_not_from_dask(record: logging.LogRecord) -> bool:
    """A wait that a lost scheduler cut short is logged when it is collected, long afterwards."""
    error = record.exc_info[1] if record.exc_info else None
    return not type(error).__module__.startswith("distributed.")


def _other_versions(client: Client) -> list[str]:
    """Where the cluster's Dask or Python is not ours. That often works, so it is not refused."""
    found: Any = client.get_versions()

    def versions(node: dict[str, Any]) -> dict[str, str]:
        packages = node["packages"]
        python = ".".join(packages["python"].split(".")[:2])
        return {"Python": python, "dask": packages["dask"], "distributed": packages["distributed"]}

    ours = versions(found["client"])
    return sorted(
        {
            f"{name} {theirs} there, {ours[name]} here"
            for node in (found["scheduler"], *found["workers"].values())
            for name, theirs in versions(node).items()
            if theirs != ours[name]
        }
    )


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
