"""Runs independent jobs here, on a process pool or on any executor, and keeps what finished if the run is cut short."""

import concurrent.futures as futures
import contextlib
import multiprocessing
import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import cloudpickle

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

INTERRUPTED = "it was interrupted"


def run_jobs(
    function: Callable[[Job], Outcome],
    jobs: Sequence[Job],
    *,
    processes: int,
    executor: Any,
    progress: Callable[[int, int], None],
    keep_partial: bool = True,
) -> tuple[dict[int, Outcome], str | None]:
    """The outcomes by position and, if some are missing, why. Without `keep_partial` that cause is raised."""
    done: dict[int, Outcome] = {}
    pending: dict[Any, int] = {}
    reason = None
    try:
        progress(0, len(jobs))
        if executor is None and min(processes, len(jobs)) == 1:
            for i, job in enumerate(jobs):
                done[i] = function(job)
                progress(len(done), len(jobs))
            return done, None
        with contextlib.nullcontext(executor) if executor is not None else _pool(min(processes, len(jobs))) as pool:
            stranded = []  # jobs that cannot be sent, such as a model that holds an open file
            for i, job in enumerate(jobs):
                if (future := _submit(pool, function, job)) is not None:
                    pending[future] = i
                else:
                    stranded.append(i)
            for future in futures.as_completed(pending):
                error = future.exception()
                if isinstance(error, _NotReceived):
                    stranded.append(pending[future])
                elif error is None or not keep_partial:
                    done[pending[future]] = future.result()
                    progress(len(done), len(jobs))
                else:
                    reason = reason or _why(error)
        for i in stranded:
            done[i] = function(jobs[i])
            progress(len(done), len(jobs))
    except (KeyboardInterrupt, futures.BrokenExecutor, futures.CancelledError) as error:
        if not keep_partial:
            raise
        reason = _why(error)
        for future, i in pending.items():
            if not future.cancel() and future.done() and not future.cancelled() and future.exception() is None:
                done[i] = future.result()
    return done, reason if len(done) < len(jobs) else None


class _NotReceived(Exception):
    """A worker could not unpack its job, most likely for lack of a module."""


def _submit(pool: Any, function: Callable[[Job], Outcome], job: Job) -> Any:
    """The job's future, or None if it cannot be sent.

    cloudpickle can send a function that was defined in a notebook. The worker unpacks it within the job, because a
    failure on arrival would kill the whole pool.
    """
    if isinstance(pool, futures.ThreadPoolExecutor):
        return pool.submit(function, job)
    try:
        packed = cloudpickle.dumps((function, job))
    except Exception:  # each kind of object that cannot be pickled raises its own
        return None
    return pool.submit(_unpack_and_run, packed)


def _unpack_and_run(packed: bytes) -> Any:
    try:
        function, job = pickle.loads(packed)
    except Exception as error:
        raise _NotReceived(str(error)) from None
    return function(job)


def _why(error: BaseException) -> str:
    if isinstance(error, KeyboardInterrupt | futures.CancelledError):
        return INTERRUPTED
    return (
        "a worker died (memory may have run out, or a script may lack if __name__ == '__main__')"
        if isinstance(error, futures.BrokenExecutor)
        else f"a worker failed ({type(error).__name__}: {error})"
    )


def _prepare_worker() -> None:
    """Interrupts are the parent's to handle, and standard output is for results alone."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are tiny, and the other cores have workers too
    sys.stdout = sys.stderr
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextlib.contextmanager
def _pool(processes: int) -> Iterator[futures.Executor]:
    # Forking saves each worker the imports, but is safe only on Linux. A start method that the user set wins.
    method = multiprocessing.get_start_method(allow_none=True) or ("fork" if sys.platform == "linux" else "spawn")
    before = set(multiprocessing.active_children())
    pool = futures.ProcessPoolExecutor(processes, multiprocessing.get_context(method), _prepare_worker)
    try:
        yield pool
    except BaseException:
        for worker in set(multiprocessing.active_children()) - before:
            worker.terminate()
        raise
    finally:
        pool.shutdown()
