"""What long computations share: time limits, counted work, Ctrl-C, progress and cores."""

import math
import sys
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from ..base.errors import whole_number
from ..base.system import core_count
from .compiled import working_time

Result = TypeVar("Result")

_REPORT_SECONDS = 1.0
QUIET_SECONDS = 1.0  # A step that ends so soon shows no progress.

# A batch sets this on its threads, so that it can end what they have begun.
called_off: ContextVar[threading.Event | None] = ContextVar("called_off", default=None)
SECOND = 1e9  # A unit of work is meant to take about a nanosecond.


class _Abandoned(Exception):
    """Ends a worker whose caller has gone."""


class OutOfTime(Exception):
    """A run that would have been cut short, and so does not count."""


@dataclass(frozen=True)
class Deadline:
    """When a call, or one of its steps, is to end. Compiling puts it off."""

    end: float = math.inf

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        return cls() if seconds is None else cls(working_time() + seconds)

    @property
    def left(self) -> float:
        return max(self.end - working_time(), 0.0)

    @property
    def has_passed(self) -> bool:
        return not self.left

    def share(self, share: float) -> "Deadline":
        """For a step that may take this share of what is left."""
        return Deadline.after(share * self.left)

    def __reduce__(self) -> tuple[Callable[[float], "Deadline"], tuple[float]]:
        """Another process shares only the time of day."""
        return _at_time_of_day, (time.time() + self.left,)


def _at_time_of_day(end: float) -> Deadline:
    return Deadline.after(end - time.time())


class Clock:
    """Tells a computation when to stop, and shows its progress on standard error."""

    def __init__(self, time_limit: float | None = None, progress: bool = False) -> None:
        self._start = working_time()
        self._limit = math.inf if time_limit is None else time_limit
        self._next_report = 0.0 if progress else math.inf
        self._called_off = called_off.get()
        self.abandoned = False

    @property
    def elapsed(self) -> float:
        return working_time() - self._start

    def expired(self) -> bool:
        if self.abandoned or (self._called_off and self._called_off.is_set()):
            raise _Abandoned
        return self.elapsed >= self._limit

    def report(self, status: str, *, now: bool = False, share: float = 0.0) -> None:
        """At most once a second, unless it is wanted `now`. `share` is how much of all is done."""
        elapsed = self.elapsed
        is_due = self._next_report < math.inf if now else elapsed >= self._next_report
        if is_due and not self.abandoned:
            self._next_report = elapsed + _REPORT_SECONDS
            left = min(elapsed / share if share > 0 else math.inf, self._limit) - elapsed
            status += f"; {time_to_go(left)}" if share < 1 and 0 < left < math.inf else ""
            print(f"{elapsed:6.1f} s  {status}", file=sys.stderr, flush=True)


def time_to_go(seconds: float) -> str:
    amount = f"{math.ceil(seconds)} s" if seconds < 100 else f"{seconds / 60:.0f} min"
    return f"about {amount} to go"


def worker_count(threads: int | None) -> int:
    """By default, every core that this process may use."""
    return core_count() if threads is None else whole_number("threads", threads, 1)


def interruptibly(work: Callable[[], Result], clock: Clock) -> Result:
    """Do `work` on another thread, so that no kernel or compilation can hold up Ctrl-C.

    After an interrupt, that thread ends the next time that it looks at the clock.
    """
    results: list[Result] = []
    failures: list[BaseException] = []
    finished = threading.Event()

    def run() -> None:
        try:
            results.append(work())
        except BaseException as failure:
            failures.append(failure)
        finished.set()

    try:
        threading.Thread(target=run, name="pcst-bio", daemon=True).start()
        while not finished.wait(0.1):  # Windows delivers no signal to an endless wait.
            sys.stderr.flush()  # Under R, this shows the other threads' messages.
    except BaseException:
        clock.abandoned = True
        raise
    if failures:
        raise failures.pop()
    return results[0]


@dataclass
class Budget:
    """Counted work, which makes a search repeat exactly where a time limit would not."""

    clock: Clock
    limit: float = math.inf
    spent: float = 0.0
    whole: "Budget | None" = None  # what this one is a part of

    @property
    def left(self) -> float:
        return self.limit - self.spent

    @property
    def share_spent(self) -> float:
        """Of the whole of which this is a part; 0 if that has no limit."""
        return self.whole.share_spent if self.whole else self.spent / max(self.limit, 1)

    def spend(self, work: float) -> None:
        self.spent += work
        if self.whole:
            self.whole.spend(work)

    def exhausted(self) -> bool:
        return self.clock.expired() or self.spent >= self.limit

    def part(self, limit: float) -> "Budget":
        return Budget(self.clock, min(limit, self.left), whole=self)

    def extra(self) -> "Budget":
        """For a short step that is worth finishing even if this budget is spent."""
        return Budget(self.clock, whole=self)
