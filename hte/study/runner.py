"""Run the replicates of a study in parallel, resuming from the cache."""

import functools
import json
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from threadpoolctl import ThreadpoolController
from tqdm import tqdm

from hte.study.backends import backend
from hte.study.cache import Cache
from hte.study.seeds import case_fields, replicate_rng
from hte.study.settings import ReplicateError, Settings

Case = TypeVar("Case")
Row = Mapping[str, Any]
Measure = Callable[[Case, np.random.Generator], Row | Sequence[Row]]
_Task = tuple[Any, int]


def run_replicates(
    measure: Measure[Case],
    cases: Iterable[Case],
    replicates: int | Callable[[Case], int],
    settings: Settings,
    *,
    label: str | None,
) -> pd.DataFrame:
    """Measure every replicate of every case, and return a tidy table.

    Parameters
    ----------
    measure : a pure, module-level function of (case, generator). It returns one row or a list of
        rows; a row maps names to values that JSON can hold (NumPy values included).
    cases : frozen dataclasses. Work starts in this order, so list slow cases first.
    replicates : how many for each case, or a function of the case that says so.
    label : the caption of the progress bar, or None for no bar.

    Returns
    -------
    The fields of the case, ``replicate`` and the measured values, in the order of ``cases``.
    """
    tasks = [
        (case, index)
        for case in dict.fromkeys(cases)
        for index in range(replicates(case) if callable(replicates) else replicates)
    ]
    cache = Cache(settings.out, measure, settings.seed) if settings.cache else None
    done = {task: text for task in tasks if cache and (text := cache.load(*task))}
    pending = [task for task in tasks if task not in done]
    with _progress(label, len(tasks), len(done)) as bar:
        for task, text in _compute(measure, pending, settings):
            if cache:
                cache.store(*task, text)
            done[task] = text
            bar.update()
    return pd.DataFrame(
        {**case_fields(case), "replicate": index, **row}
        for case, index in tasks
        for row in json.loads(done[case, index])
    )


def _compute(
    measure: Measure[Any], tasks: list[_Task], settings: Settings
) -> Iterator[tuple[_Task, str]]:
    if not tasks:
        return
    with backend(settings, measure.__module__):
        # No batching: one study mixes milliseconds with minutes, and a batch would hold both.
        parallel = Parallel(return_as="generator_unordered", batch_size=1, pre_dispatch="4*n_jobs")
        yield from parallel(delayed(_replicate)(measure, task, settings.seed) for task in tasks)


def _replicate(measure: Measure[Any], task: _Task, seed: int) -> tuple[_Task, str]:
    """One replicate as JSON, the form it is cached in, so fresh and cached results are equal."""
    case, index = task
    try:
        with _thread_pools().limit(limits=1):
            result = measure(case, replicate_rng(seed, case, index))
    except Exception as error:
        what = f"replicate {index} of {case} failed with seed {seed}: {error}"
        raise ReplicateError(f"{what}\n{traceback.format_exc()}") from error
    rows = [result] if isinstance(result, Mapping) else list(result)
    return task, json.dumps(rows, default=lambda value: value.tolist())


@functools.cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def _progress(label: str | None, total: int, cached: int) -> tqdm:
    return tqdm(
        desc=label,
        total=total,
        initial=cached,
        disable=label is None,
        mininterval=0.2 if sys.stderr.isatty() else 15,  # keep log files short
        bar_format="{desc:<28} {percentage:3.0f}% |{bar:20}| {n}/{total} {elapsed}",
    )
