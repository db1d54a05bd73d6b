"""A Dask cluster as an executor, which says so when it has no workers or is lost."""

import logging
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from ..base.errors import ClusterLost, InputError

_CONNECT_SECONDS, _PATIENCE_SECONDS, _REMIND_SECONDS = 10, 3, 60


class Cluster:
    def __init__(self, client: Any) -> None:
        self._client, self._address = client, client.scheduler.address
        self.executor = client.get_executor(pure=False)
        self._look_at = time.monotonic() + _PATIENCE_SECONDS

    def send(self, shared: Any) -> Any:
        """As a task, which the scheduler keeps. Scattered data would die with its workers."""
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(_unchanged, shared, pure=False)

    def check(self) -> None:
        """Raises ClusterLost if the scheduler is lost. Workers may yet come, so it waits."""
        if self._client.status != "running":
            raise ClusterLost(
                f"the Dask scheduler at {self._address} was lost. Start it again and repeat the "
                "run; with a checkpoint, that goes on where this one stopped"
            )
        if time.monotonic() > self._look_at:
            self._look_at = time.monotonic() + _PATIENCE_SECONDS
            with suppress(Exception):  # If it has just gone, the next check says so.
                if not self._client.nthreads():
                    self._look_at += _REMIND_SECONDS
                    said = f"the Dask scheduler at {self._address} has no workers; waiting for one"
                    print(f"pcst-bio: {said}", file=sys.stderr, flush=True)


def _unchanged(value: Any) -> Any:
    return value


def _is_no_traceback(record: logging.LogRecord) -> bool:
    return not record.exc_info and "Failed to reconnect" not in str(record.msg)


@contextmanager
def open_cluster(scheduler: Any) -> Iterator[Cluster]:
    """From an address, or from the caller's own client."""
    import distributed

    with ExitStack() as stack:
        for name in ("client", "batched", "core", "utils", "comm.tcp"):
            logger = logging.getLogger(f"distributed.{name}")
            logger.addFilter(_is_no_traceback)
            stack.callback(logger.removeFilter, _is_no_traceback)
        client = scheduler
        if not isinstance(client, distributed.Client):
            try:
                client = distributed.Client(
                    scheduler, timeout=_CONNECT_SECONDS, set_as_default=False
                )
            except (OSError, ValueError) as error:
                raise InputError(f"no Dask scheduler answers at {scheduler}: {error}") from None
            stack.enter_context(client)
        yield Cluster(client)
