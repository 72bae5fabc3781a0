import json
import os
import signal
import socket
import subprocess

import pytest

pytest.importorskip("distributed", reason="needs the cluster extra")

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


@pytest.fixture
def cluster(toy):
    """A scheduler and two worker processes on loopback, each in a folder of its own."""
    file = toy.folder / "scheduler.json"
    local = ("--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard")
    local += ("--scheduler-file", str(file))
    toy.spawn("-m", "distributed.cli.dask_scheduler", "--port", "0", *local, **QUIET)
    workers = []
    for name in ("first", "second"):
        (toy.folder / name).mkdir()
        command = ("-m", "distributed.cli.dask_worker", "--nthreads", "1", "--no-nanny", *local)
        workers.append(toy.spawn(*command, cwd=toy.folder / name, **QUIET))
    toy.wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    address = json.loads(file.read_text())["address"]
    from distributed import Client

    with Client(address) as client:
        client.wait_for_workers(2, timeout=90)
    return address, workers


def test_a_cluster_gives_the_local_results_even_when_a_worker_dies(toy, cluster):
    address, workers = cluster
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


def test_an_unreachable_scheduler_gives_one_line(toy):
    with socket.socket() as reserved:  # bound, so nobody else has the port, but not listening
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        (line,) = toy.run("--scheduler", address, status=2).splitlines()[-1:]
    assert f"cannot reach a Dask scheduler at '{address}'" in line
