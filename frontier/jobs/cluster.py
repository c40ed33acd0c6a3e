"""Jobs on a Dask cluster. The scheduler runs a lost worker's tasks again elsewhere."""

import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import frontier
from frontier.jobs.runner import Pool, on_one_thread
from io_tables.errors import FrontierTfpError, InputError

CONNECT_SECONDS, NO_WORKER_SECONDS = 10, 120


@contextmanager
def cluster_pool(address: str, function: Callable[[Any, Any], Any], shared: object) -> Iterator[Pool]:
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError('--scheduler needs Dask. In the clone of frontier-tfp: pip install ".[distributed]"') from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"No Dask scheduler answers at {address!r} ({error}). Check its address.") from None
    with client:
        # Made by a task and not scattered, so that the scheduler can make it again if its worker is lost.
        job = client.submit(_load, frontier.__version__, pickle.dumps((function, shared)), pure=False)

        def capacity() -> int:
            return int(sum(client.nthreads().values()))

        def start(task: object) -> Callable[[], Any]:
            future = client.submit(_work, job, task, pure=False)
            return lambda: _wait(future, capacity, distributed)

        yield start, capacity


def _wait(future: Any, capacity: Callable[[], int], distributed: Any) -> Any:
    staffed = time.monotonic()
    try:
        while time.monotonic() - staffed < NO_WORKER_SECONDS:
            try:
                return future.result(timeout=1)
            except TimeoutError:
                staffed = time.monotonic() if capacity() else staffed
        cause = f"it has had no worker for {NO_WORKER_SECONDS} seconds"
    except (distributed.KilledWorker, distributed.CancelledError, OSError, ImportError) as error:
        cause = str(error) or type(error).__name__
    raise FrontierTfpError(f"The cluster could not do the work: {cause}. Check that its workers have frontier-tfp.")


def _load(version: str, job: bytes) -> Any:
    if version != frontier.__version__:
        raise FrontierTfpError(
            f"A worker has frontier-tfp {frontier.__version__}, not {version}. Install the same one."
        )
    return pickle.loads(job)


def _work(job: tuple[Callable[[Any, Any], Any], Any], task: object) -> Any:
    return on_one_thread(*job, task)
