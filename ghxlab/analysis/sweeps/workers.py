"""Computes a sweep's tasks: here, in a process pool, or on a Dask cluster."""

from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import closing, contextmanager, nullcontext
from itertools import islice
from typing import Any

from threadpoolctl import threadpool_limits

from ghxlab.analysis.sweeps.job import Job, Part
from ghxlab.arrays import IntArray
from ghxlab.errors import InputError, SolverError, quoted

_TASKS_UNDER_WAY = 512
Submit = Callable[..., "Future[Part]"]


@contextmanager
def computed(job: Job, tasks: Iterator[IntArray], executor: Any) -> Iterator[Iterator[Part]]:
    """The parts, as they are finished. On leaving, what has not begun is called off."""
    with _on_one_thread(job):
        if executor is None:
            yield map(job.compute, tasks)
        else:
            with closing(_from_workers(_packed(job), tasks, _submitter(executor))) as parts:
                yield parts


def _on_one_thread(job: Job) -> Any:
    """Threads for linear algebra would compete among workers, and change a result's last digits."""
    if job.is_on_arrays:
        return nullcontext()
    return threadpool_limits(1)


def _packed(job: Job) -> bytes:
    """Unlike a pool's own pickle, this takes a lambda, or a function from a notebook."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(job))
    except Exception as error:
        raise InputError(f"the analysis cannot be sent to a worker: {error}") from None


def _compute(packed: bytes, points: IntArray) -> Part:
    import cloudpickle

    job: Job = cloudpickle.loads(packed)
    with _on_one_thread(job):
        return job.compute(points)


def _submitter(executor: Any) -> Submit:
    if isinstance(executor, type) or not any(hasattr(executor, name) for name in ("submit", "apply_async")):
        raise InputError(f"executor = {quoted(executor)}: must be a running process pool, or a Dask client")
    if hasattr(executor, "get_executor"):
        return executor.get_executor(pure=False).submit  # type: ignore[no-any-return]
    if hasattr(executor, "submit"):
        return executor.submit  # type: ignore[no-any-return]

    def to_multiprocessing(function: Callable[..., Part], *arguments: Any) -> "Future[Part]":
        future: Future[Part] = Future()
        future.set_running_or_notify_cancel()
        executor.apply_async(function, arguments, callback=future.set_result, error_callback=future.set_exception)
        return future

    return to_multiprocessing


def _from_workers(packed: bytes, tasks: Iterator[IntArray], submit: Submit) -> Generator[Part, None, None]:
    pending: set[Future[Part]] = set()
    try:
        while True:
            pending.update(submit(_compute, packed, each) for each in islice(tasks, _TASKS_UNDER_WAY - len(pending)))
            if not pending:
                return
            finished, pending = wait(pending, return_when=FIRST_COMPLETED)
            # What is good goes to the store before a failure ends the sweep.
            for future in sorted(finished, key=lambda each: each.exception() is not None):
                yield future.result()
    except Exception as error:
        if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
            advice = "With a store, the same call on new workers goes on from the points that are finished"
            raise SolverError(f"a worker died, perhaps for lack of memory. {advice}") from error
        raise
    finally:
        for future in pending:
            future.cancel()
