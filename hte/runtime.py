"""What the estimators need from the machine: a compiler, threads, memory and randomness."""

import functools
import itertools
import multiprocessing
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import joblib
import numba
import numpy as np
import psutil

from hte.arrays import Seed

Result = TypeVar("Result")

# Below this many elementary steps, starting threads costs more than it saves.
_SMALL_JOB = 200_000
_cores = functools.cache(joblib.cpu_count)  # it honours a container's quota


def kernel(function: Callable[..., Result]) -> Callable[..., Result]:
    """Compile on first use, releasing the GIL, and keep the machine code on disk if possible.

    Numba's cache watches only a kernel's own file: keep the kernels that it calls there too.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # a read-only installation with no writable home either
        return numba.njit(**options)(function)


def in_threads(
    work: Callable[[int, int], Result], size: int, n_jobs: int | None, *, cost: float
) -> Sequence[Result]:
    """Call ``work(start, stop)`` on consecutive pieces of ``range(size)``, a thread for each.

    ``cost`` is the rough number of steps per item. The threads last for one call only, so unlike
    numba's own pool they are safe under fork and inside other threads.
    """
    # joblib sets NUMBA_NUM_THREADS in its workers, which rules out oversubscription.
    available = min(getattr(numba.config, "NUMBA_NUM_THREADS"), _cores())  # noqa: B009
    if n_jobs is not None and n_jobs < 0:  # "all cores", of which a pool's worker has one
        n_jobs = 1 if multiprocessing.current_process().daemon else available + 1 + n_jobs
    threads = min(n_jobs or 1, available, size)
    if threads <= 1 or size * cost < _SMALL_JOB:
        return [work(0, size)]
    edges = [size * piece // threads for piece in range(threads + 1)]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(lambda piece: work(*piece), itertools.pairwise(edges)))


def require_memory(n_bytes: float, remedy: str) -> None:
    """Refuse a request that cannot fit, saying how large it is and what to change."""
    if n_bytes > 1e8 and n_bytes > (available := psutil.virtual_memory().available):
        raise MemoryError(
            f"this needs about {n_bytes / 1e9:,.1f} GB of memory and "
            f"{available / 1e9:,.1f} GB is available: {remedy}"
        )


def as_generator(random_state: Seed) -> np.random.Generator:
    """A generator. None gives fresh entropy, so forked processes do not repeat each other."""
    if isinstance(random_state, np.random.RandomState):
        return np.random.default_rng(random_state.randint(2**31, size=4))
    try:
        return np.random.default_rng(random_state)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"random_state must be None, a non-negative integer or a NumPy generator, "
            f"not {random_state!r}"
        ) from error
