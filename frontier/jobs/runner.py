"""Running one function on many tasks. Results come back in the order of the tasks, wherever they ran."""

import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from io_tables.errors import FrontierTfpError, InputError, check_whole

Shared = TypeVar("Shared")
Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
Progress = Callable[[int, int], None]
# Starts a task and returns the function that waits for its outcome; and how many tasks can run at once.
Pool = tuple[Callable[[Any], Callable[[], Any]], Callable[[], int]]

_job: tuple[Callable[[Any, Any], Any], Any] | None = None  # In a local worker: the function and what it shares.


@dataclass(frozen=True)
class Workers:
    """`jobs` local processes (by default one for each core), or the Dask cluster at `scheduler`.

    `progress` is called with the number of tasks done and the number in all.
    """

    jobs: int | None = None
    scheduler: str | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None:
            check_whole("jobs", self.jobs, 1, 1024)
        if self.jobs is not None and self.scheduler is not None:
            raise InputError("jobs is for local processes and scheduler for a cluster. Give one of them.")

    def run(
        self, function: Callable[[Shared, Task], Outcome], shared: Shared, tasks: Sequence[Task]
    ) -> Generator[Outcome, None, None]:
        """`function(shared, task)` for each task. Only a few outcomes wait at a time, so memory stays flat."""
        report = self.progress or (lambda done, total: None)
        with self._pool(function, shared, len(tasks)) as (start, capacity):
            waiting: deque[Callable[[], Outcome]] = deque()
            report(0, len(tasks))
            for done in range(len(tasks)):
                while done + len(waiting) < len(tasks) and len(waiting) < 4 * max(capacity(), 1):
                    waiting.append(start(tasks[done + len(waiting)]))
                yield waiting.popleft()()
                report(done + 1, len(tasks))

    @contextmanager
    def _pool(self, function: Callable[[Any, Any], Any], shared: object, tasks: int) -> Iterator[Pool]:
        if self.scheduler is not None:
            from frontier.jobs.cluster import cluster_pool

            with cluster_pool(self.scheduler, function, shared) as pool:
                yield pool
            return
        import loky

        if (count := min(self.jobs or loky.cpu_count(), tasks)) <= 1:
            yield (lambda task: lambda: on_one_thread(function, shared, task)), lambda: 1
            return
        threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
        executor = loky.ProcessPoolExecutor(count, initializer=_prepare, initargs=(function, shared), env=threads)

        def start(task: object) -> Callable[[], Any]:
            with _interrupts_held():
                return executor.submit(_work, task).result  # type: ignore[no-any-return]

        try:
            yield start, lambda: count
        except loky.BrokenProcessPool:
            raise FrontierTfpError(
                "A worker process was killed, perhaps for lack of memory. Try fewer --jobs."
            ) from None
        finally:
            executor.shutdown(kill_workers=True)


def on_one_thread(function: Callable[[Shared, Task], Outcome], shared: Shared, task: Task) -> Outcome:
    """With one BLAS thread, sums come out the same to the last bit on any number of workers."""
    with threadpool_limits(1):
        return function(shared, task)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Workers inherit this while they start, so that Ctrl-C reaches only the parent, which then stops them."""
    if os.name != "posix":
        yield
        return
    from multiprocessing import resource_tracker as standard_tracker

    from loky.backend import resource_tracker

    # Starting either tracker would let interrupts through again.
    standard_tracker.ensure_running()
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare(function: Callable[[Any, Any], Any], shared: object) -> None:
    global _job
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _job = function, shared


def _work(task: object) -> Any:
    assert _job is not None
    return on_one_thread(*_job, task)
