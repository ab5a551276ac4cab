"""Local processes, and a real Dask scheduler with two workers on the loopback interface."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import pytest

from pzrl_ref.errors import InvalidInputError
from theory_checks.audit import audit
from theory_checks.experiments import figures, sweep
from theory_checks.paper.registry import select
from theory_checks.workers import parallel
from theory_checks.workers.parallel import run_tasks

distributed = pytest.importorskip("distributed")


def test_local_processes_return_each_task_with_its_result():
    assert dict(run_tasks(abs, [-1, -2, 3], jobs=2)) == {-1: 1, -2: 2, 3: 3}


def test_a_local_process_gets_one_thread_unless_told_otherwise(monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    names = ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"]
    assert dict(run_tasks(os.getenv, names, jobs=2)) == dict(zip(names, "13", strict=True))
    assert "OPENBLAS_NUM_THREADS" not in os.environ


def test_a_dead_local_worker_is_reported():
    with pytest.raises(ChildProcessError, match="a worker process died"):
        list(run_tasks(os._exit, [1, 1], jobs=2))


@contextmanager
def dask(*arguments):
    command = [sys.executable, "-m", "dask", *map(str, arguments), "--host", "127.0.0.1"]
    quiet = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with subprocess.Popen([*command, *quiet], stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def cluster(folder):
    """A scheduler's address, its process, and its two workers, which nothing restarts."""
    file = folder / "scheduler.json"
    with ExitStack() as stack:
        scheduler = stack.enter_context(dask("scheduler", "--port", 0, "--scheduler-file", file))
        options = ("--scheduler-file", file, "--local-directory", folder, "--nthreads", 2)
        workers = [stack.enter_context(dask("worker", "--no-nanny", *options)) for _ in range(2)]
        while not (file.exists() and file.read_text().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, workers


def test_a_cluster_gives_the_local_results_as_it_falls_apart(pzrl, tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "draw", lambda results, folder: None)
    arguments = ("reproduce", "transmission", "--runs", 2, "--horizon", 100, "--json")
    claims, write = select(["B.6"]), sweep.write_text

    def killing(process, out):
        """`pzrl reproduce` on the cluster, with a process killed once three runs are stored."""

        def write_and_kill(path, text):
            write(path, text)
            if len(list(out.glob("runs/*.json"))) == 3:
                process.kill()

        monkeypatch.setattr(sweep, "write_text", write_and_kill)
        return pzrl(*arguments, "--scheduler", address, "--out", out)

    local = pzrl(*arguments, "--jobs", 1, "--out", tmp_path / "local").json
    with cluster(tmp_path) as (address, _, (first, second)):
        assert killing(first, tmp_path / "dask").json == local
        assert first.poll() is not None
        assert audit(claims, scheduler=address) == audit(claims, jobs=1)

        monkeypatch.setattr("theory_checks.workers.cluster.PATIENCE", 2.0)
        outcome = killing(second, tmp_path / "none")
        assert (outcome.status, "has had no worker for 2 s" in outcome.err) == (2, True)
        assert pzrl(*arguments, "--jobs", 1, "--out", tmp_path / "none").json == local


def test_a_cluster_repeats_no_delivered_task_and_names_how_it_failed(tmp_path, monkeypatch, capfd):
    def leave_a_mark(number):
        with (tmp_path / str(number)).open("a") as file:
            file.write("x")
        time.sleep(0.02)

    with cluster(tmp_path) as (address, scheduler, (first, _)):
        delivered = []
        for number, _ in run_tasks(leave_a_mark, range(60), scheduler=address):
            delivered.append(number)
            if len(delivered) == 30:
                time.sleep(0.2)  # for the scheduler to hear that these are released
                first.kill()
        assert sorted(delivered) == list(range(60))
        assert {(tmp_path / str(number)).read_text() for number in delivered[:20]} == {"x"}

        with monkeypatch.context() as older:
            ours = distributed.versions.get_versions()
            ours = ours | {"packages": ours["packages"] | {"dask": "2020.1.0"}}
            older.setattr(distributed.versions, "get_versions", lambda **_: ours)
            assert dict(run_tasks(abs, [-1], scheduler=address)) == {-1: 1}
            with pytest.raises(InvalidInputError, match=r"dask \S+ there, 2020.1.0 here"):
                list(run_tasks(abs, ["a task that fails"], scheduler=address))
        with monkeypatch.context() as other:
            other.setattr(distributed.Client, "_update_scheduler_info", lambda: None)
            with pytest.raises(InvalidInputError, match="another version of Dask"):
                list(run_tasks(abs, [-1], scheduler=address))

        monkeypatch.setattr("theory_checks.workers.cluster.PATIENCE", 2.0)
        with pytest.raises(ConnectionError, match="lost the Dask scheduler"):
            for _ in run_tasks(time.sleep, [0.1] * 50, scheduler=address):
                scheduler.kill()
    assert "Traceback" not in capfd.readouterr().err


@pytest.mark.parametrize(("platform", "size"), [("win32", 61), ("darwin", 100)])
def test_windows_gets_no_larger_pool_than_it_allows(monkeypatch, platform, size):
    monkeypatch.setattr(parallel, "sys", SimpleNamespace(platform=platform))
    assert (parallel.pool_size(100, 500), parallel.pool_size(100, 7)) == (size, 7)


def test_an_unreachable_scheduler_is_reported(pzrl, tmp_path, monkeypatch):
    monkeypatch.setattr("theory_checks.workers.cluster.PATIENCE", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        for address in (f"127.0.0.1:{closed.getsockname()[1]}", "127.0.0.1:port"):
            outcome = pzrl("reproduce", "--scheduler", address, "--out", tmp_path)
            assert (outcome.status, "cannot reach a Dask scheduler" in outcome.err) == (2, True)


def test_the_missing_extra_is_named(pzrl, tmp_path, monkeypatch):
    monkeypatch.setattr(parallel, "find_spec", lambda name: None)
    outcome = pzrl("reproduce", "--scheduler", "unused", "--out", tmp_path)
    assert (outcome.status, "[dask]" in outcome.err) == (2, True)
