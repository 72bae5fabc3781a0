"""Where joblib runs the replicates: in local processes, or on a Dask cluster."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

from joblib import parallel_config

from hte.study.fingerprint import Definition, source_digest
from hte.study.settings import InputError, Settings

_CONNECT_SECONDS = 4  # a scheduler that is up answers at once
_WORKER_SECONDS = 20  # workers started beside it need time to import their libraries


@contextmanager
def backend(settings: Settings, measure: Definition) -> Iterator[None]:
    """Configure joblib for the duration of a ``with`` block.

    Parameters
    ----------
    settings : Settings
        Its ``scheduler``, or else its ``jobs``, says where the work runs.
    measure : Definition
        The function that will run. A cluster's workers must have the same code for it.
    """
    if settings.scheduler is not None:
        with _cluster(settings.scheduler, measure):
            yield
    elif settings.jobs is None:  # a library call: the caller's own joblib configuration applies
        yield
    else:
        with parallel_config(
            "loky", n_jobs=settings.jobs, inner_max_num_threads=1, initializer=_ignore_interrupts
        ):
            yield


def _ignore_interrupts() -> None:
    # Ctrl-C reaches the whole process group; the parent alone reacts, and stops the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _cluster(address: str, measure: Definition) -> Iterator[None]:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError('--scheduler needs the cluster extra: pip install ".[cluster]"') from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address!r}: {error}") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError as error:
            raise InputError(f"the Dask scheduler at {address!r} has no workers") from error
        # Results are cached under the client's code, so the workers must be running that code.
        for worker, digest in client.run(source_digest, measure, on_error="return").items():
            if digest != source_digest(measure) and not isinstance(digest, OSError):
                raise InputError(f"install this version of the project on the worker at {worker}")
        with parallel_config("dask", n_jobs=-1):
            yield
