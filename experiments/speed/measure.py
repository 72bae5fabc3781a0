"""The measurements. Each runs alone in a fresh process, so that its peak memory is its own."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import psutil
from scipy import stats
from threadpoolctl import threadpool_limits

from experiments import simulations
from experiments.speed.contenders import CONTENDERS
from hte import HTE
from hte.study.runner import run_replicates
from hte.study.settings import Settings

QUERIES = 10_000
#: These take minutes on all the queries and are linear in their number, so a few are timed.
EXTRAPOLATED = {"scipy gaussian_kde": 100, "sklearn KernelDensity": 200}
_PIECE = 10**6
_COMPILE = """
import time, numpy, hte
X = numpy.random.default_rng(0).normal(size=(200, {d}))
for _ in range(2):
    start = time.perf_counter()
    hte.{estimator}(2).fit(X).pdf(X)
    print(time.perf_counter() - start)
"""


@dataclass(frozen=True)
class Job:
    """Fit to n standard normal points in d dimensions, then score ``QUERIES`` more."""

    contender: str
    n: int
    d: int = 2
    T: int = 100
    threads: int = 1


def in_fresh_process(
    function: Callable[..., dict[str, float]], *arguments: Any
) -> dict[str, float]:
    method = "forkserver" if "forkserver" in multiprocessing.get_all_start_methods() else "spawn"
    context = multiprocessing.get_context(method)
    if method == "forkserver":
        context.set_forkserver_preload([__name__])
    with context.Pool(1) as pool:
        return pool.apply(function, arguments)


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def time_job(job: Job, seed: int, budget: float) -> dict[str, float]:
    """The least and the median time over ``budget`` seconds of repeats, after a warm-up."""
    rng, fit = np.random.default_rng(seed), CONTENDERS[job.contender][0]
    X = rng.standard_normal((job.n, job.d))
    queries = rng.standard_normal((EXTRAPOLATED.get(job.contender, QUERIES), job.d))
    fit(X[:2000], job.T, job.threads)(queries[:10])
    before, times, deadline = (
        psutil.Process().memory_info().rss / 1e6,
        list[float](),
        time.perf_counter() + budget,
    )
    with threadpool_limits(job.threads):
        while not times or time.perf_counter() < deadline:
            start = time.perf_counter()
            density = fit(X, job.T, job.threads)
            middle = time.perf_counter()
            values = density(queries)
            times.append(middle - start + (time.perf_counter() - middle) * QUERIES / len(queries))
            del density
    errors = np.abs(values - stats.norm.pdf(queries).prod(axis=1))
    return {
        "seconds": min(times),
        "median_seconds": float(np.median(times)),
        "repeats": len(times),
        "megabytes": max(_peak_megabytes() - before, 0),
        "MAE": errors.mean(),
        "MAE_se": stats.sem(errors),
    }


def stream(n: int, seed: int) -> dict[str, float]:
    """Pass n points in the plane through ``partial_fit``. The memory is the whole process's."""
    rng, start = np.random.default_rng(seed), time.perf_counter()
    h = 3.5 * n**-0.25  # the paper's rule for the whole stream
    model = HTE(bandwidth=(h / np.e, h), random_state=seed, n_jobs=2)
    for _ in range(max(1, n // _PIECE)):
        model.partial_fit(rng.standard_normal((min(n, _PIECE), 2)))
    return {"seconds": time.perf_counter() - start, "megabytes": _peak_megabytes()}


def compile_seconds(estimator: str, d: int) -> float:
    """How much longer the first call takes than the second, with nothing cached."""
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-c", _COMPILE.format(estimator=estimator, d=d)]
        output = subprocess.check_output(command, env={**os.environ, "NUMBA_CACHE_DIR": cache})
    first, second = map(float, output.split())
    return first - second


def study_seconds(settings: Settings, jobs: int, runs: int) -> float:
    """The time of the parameter study once its workers have started."""
    settings = replace(settings, jobs=jobs, cache=False, scheduler=None)
    for cases, replicates in ((simulations.SYNTHETIC[:2], 2), (simulations.SYNTHETIC, runs)):
        start = time.perf_counter()
        run_replicates(simulations.parameters, cases, replicates, settings, label=None)
    return time.perf_counter() - start
