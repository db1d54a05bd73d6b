"""The one runner of many runs, on threads or on any executor. One that fails costs no other."""

import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import Any

from ..base.arrays import Longs
from ..base.errors import ClusterLost, InputError
from ..base.messages import Caller, Notes, called_from, caller, counted
from ..kernels.clock import QUIET_SECONDS, Clock, Deadline, OutOfTime, called_off
from ..options.study import ExecutionOptions
from .checkpoint import Checkpoint, fingerprint
from .cluster import open_cluster

Job = Callable[[Any], Any]  # from what the jobs share, to something that JSON can hold


@dataclass(frozen=True)
class Failure:
    cause: str


LATE = Failure("the time limit came first")


def failure_of(error: BaseException) -> Failure:
    if isinstance(error, ClusterLost):
        raise error
    if isinstance(error, OutOfTime):
        return LATE
    if isinstance(error, InputError):
        return Failure(str(error))
    return Failure(f"{type(error).__name__}: {error}".strip(": "))


@contextmanager
def optional_step(what: str, failures: list[str], notes: Notes) -> Iterator[None]:
    """Its failure is reported, and does not cost the forest."""
    try:
        yield
    except Exception as error:
        failures.append(f"{what} failed: {failure_of(error).cause}")
        notes.warn(f"{failures[-1]}. The rest is not affected")


def _attempt(job: Job, shared: Any, who: Caller) -> Any:
    try:
        with called_from(who):
            return job(shared)
    except Exception as error:  # As text, since not every exception can leave a worker.
        return failure_of(error)


@dataclass
class Runner:
    executor: Executor
    send: Callable[[Any], Any]  # gives what stands for shared data in a job
    checkpoint: Checkpoint | None
    progress: bool
    check: Callable[[], None] = lambda: None  # raises if the executor is lost
    _sent: dict[int, tuple[Any, Any]] = field(default_factory=dict)

    def run(
        self, label: str, jobs: Mapping[str, Job], shared: Any, deadline: Deadline | None = None
    ) -> dict[str, Any]:
        """Each job's result or `Failure`, in the jobs' order. Keys are unique in a checkpoint.

        Jobs that are not done by the `deadline` are `LATE`.
        """
        stored = self.checkpoint.done if self.checkpoint else {}
        results = {key: stored[key] for key in jobs if key in stored}
        clock, finished = Clock(progress=self.progress), SimpleQueue[Future[Any]]()
        earlier = len(results)
        keys: dict[Future[Any], str] = {}

        def status() -> str:
            return f"{label}: {len(results):,} of {counted(len(jobs), 'run')} done"

        try:
            for key in [key for key in jobs if key not in results]:
                if deadline and deadline.has_passed:
                    results[key] = LATE
                    continue
                future = self._submit(jobs[key], shared)
                keys[future] = key
                future.add_done_callback(finished.put)
            while len(results) < len(jobs):
                if clock.elapsed > QUIET_SECONDS:
                    clock.report(status(), share=(len(results) - earlier) / len(keys))
                try:
                    future = finished.get(timeout=0.1)  # Windows interrupts no endless wait.
                except Empty:
                    self.check()
                    if deadline and deadline.has_passed:
                        break
                    continue
                result = results[keys[future]] = _outcome(future)
                if isinstance(result, Failure):
                    self.check()
                if self.checkpoint and not isinstance(result, Failure):
                    self.checkpoint.add(keys[future], result)
        finally:
            for future in keys:
                future.cancel()
        if jobs:
            clock.report(status(), now=True)
        return {key: results.get(key, LATE) for key in jobs}

    def tag(self, by_node: Longs) -> str:
        """Name values that some runs depend on, for their keys in a checkpoint."""
        if self.checkpoint is None:
            return ""
        return fingerprint([by_node[self.checkpoint.from_file[0][:-1]]])[:12]

    def _submit(self, job: Job, shared: Any) -> Future[Any]:
        self.check()
        if id(shared) not in self._sent:
            self._sent[id(shared)] = shared, self.send(shared)
        try:
            return self.executor.submit(_attempt, job, self._sent[id(shared)][1], caller.get())
        except RuntimeError as error:  # The executor is broken. What it finished still counts.
            failed = Future[Any]()
            failed.set_exception(error)
            return failed


def _outcome(future: Future[Any]) -> Any:
    if future.cancelled():
        return Failure("it was cancelled")
    error = future.exception()
    return future.result() if error is None else failure_of(error)


@contextmanager
def open_runner(
    execution: ExecutionOptions, threads: int, checkpoint: Checkpoint | None, notes: Notes
) -> Iterator[Runner]:
    if checkpoint and checkpoint.done:
        notes.info(f"{counted(len(checkpoint.done), 'run')} came from the checkpoint")
    with ExitStack() as stack:
        executor = execution.executor
        client = executor if hasattr(executor, "scatter") else execution.scheduler
        if client is not None:
            cluster = stack.enter_context(open_cluster(client))
            yield Runner(
                cluster.executor, cluster.send, checkpoint, execution.progress, cluster.check
            )
            return
        if executor is None:
            stop = threading.Event()
            executor = ThreadPoolExecutor(threads, "pcst-bio", called_off.set, (stop,))
            stack.callback(executor.shutdown, wait=False, cancel_futures=True)
            stack.callback(stop.set)
        yield Runner(executor, lambda shared: shared, checkpoint, execution.progress)
