import json
import os
import signal
import socket
import subprocess

import pytest

from hte.study.settings import WorkerError

distributed = pytest.importorskip("distributed", reason="needs the cluster extra")

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


@pytest.fixture
def start_cluster(toy, monkeypatch):
    """Start a scheduler and worker processes on loopback, each worker in a folder of its own."""

    def start(*names, allowed_failures=3):
        monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", str(allowed_failures))
        file = toy.folder / "scheduler.json"
        local = ("--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard")
        local += ("--scheduler-file", str(file))
        scheduler = toy.spawn(
            "-m", "distributed.cli.dask_scheduler", "--port", "0", *local, **QUIET
        )
        workers = []
        for name in names:
            (toy.folder / name).mkdir()
            command = ("-m", "distributed.cli.dask_worker", "--nthreads", "1", "--no-nanny", *local)
            workers.append(toy.spawn(*command, cwd=toy.folder / name, **QUIET))
        toy.wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address) as client:
            client.wait_for_workers(len(names), timeout=90)
        return address, scheduler, workers

    return start


def test_a_cluster_gives_the_local_results_even_when_a_worker_dies(toy, start_cluster):
    address, _, workers = start_cluster("first", "second")
    pids = {str(worker.pid) for worker in workers}
    toy.run("--scheduler", address, "--pause", "0.1", "--out", "whole")
    assert set(toy.calls()) == pids

    process = toy.start("--scheduler", address, "--pause", "0.1")
    toy.wait_until(lambda: len(toy.cached()) >= 5)
    os.kill(workers[0].pid, signal.SIGKILL)
    assert len(toy.cached()) < 40
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 0, errors

    toy.run("--jobs", "1", "--pause", "0.1", "--out", "local")
    assert toy.values("whole") == toy.values() == toy.values("local")
    assert not list(toy.folder.glob("first/results")) + list(toy.folder.glob("second/results"))

    # The surviving worker still runs the old code, and must not fill the new code's cache.
    toy.source.write_text(toy.source.read_text().replace("OFFSET = 0", "OFFSET = 7"))
    assert "install this version" in toy.run("--scheduler", address, status=2)


def test_a_replicate_that_the_scheduler_gives_up_is_named(toy, start_cluster):
    address, _, _ = start_cluster("only", allowed_failures=0)
    errors = toy.run("--scheduler", address, "--scales", "1", "13", "2", status=1)
    (line,) = toy.messages(errors)
    assert "replicate 0 of Case(scale=13.0, pause=0.0) killed every Dask worker" in line
    assert len(toy.cached()) == 20


def test_a_lost_scheduler_gives_one_line(toy, start_cluster):
    address, scheduler, _ = start_cluster("only")
    process = toy.start("--scheduler", address, "--pause", "0.2")
    toy.wait_until(lambda: len(toy.cached()) >= 2)
    scheduler.kill()
    (line,) = toy.messages(process.communicate(timeout=120)[1])
    assert process.returncode == 1
    assert f"lost the Dask scheduler at '{address}'; finished work is kept" in line


def test_the_wait_ends_when_no_worker_is_left_or_the_scheduler_is_silent(
    start_cluster, monkeypatch
):
    from hte.study import cluster

    address, scheduler, _ = start_cluster("only")
    monkeypatch.setattr(cluster, "_WORKER_SECONDS", 0.5)
    with distributed.Client(address) as client:
        with pytest.raises(WorkerError, match=r"every Dask worker is gone, at 7$"):
            list(cluster.unordered_map(client, os._exit, [7]))
        monkeypatch.setattr(cluster, "_SILENT_SECONDS", 0.5)
        scheduler.send_signal(signal.SIGSTOP)
        with pytest.raises(WorkerError, match="lost the Dask scheduler"):
            list(cluster.unordered_map(client, abs, [7]))
        scheduler.send_signal(signal.SIGCONT)


def test_an_unreachable_scheduler_gives_one_line(toy):
    with socket.socket() as reserved:  # bound, so nobody else has the port, but not listening
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        (line,) = toy.run("--scheduler", address, status=2).splitlines()[-1:]
    assert f"cannot reach a Dask scheduler at '{address}'" in line
