"""When a search has to stop: at its time limit, or on Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

from rosterkit.model.notes import Note, silent

_Result = TypeVar("_Result")
_POLL_SECONDS = 0.02
_WINDING_DOWN_SECONDS = 0.15


class OutOfTimeError(Exception):
    """Raised inside a search, for the caller that holds the best roster so far."""


@dataclass
class _Run:
    """What all the deadlines of one run share."""

    progress: Note
    started: float = field(default_factory=time.monotonic)
    status: str = ""
    shown: int = -1
    interrupted: bool = False
    cut_short: bool = False


@dataclass(frozen=True)
class Deadline:
    _run: _Run
    limit: float
    """The run's, in seconds."""
    _end: float
    _not_before: float = -math.inf

    @staticmethod
    def after(seconds: float = math.inf, progress: Note = silent) -> "Deadline":
        run = _Run(progress)
        return Deadline(run, seconds, run.started + seconds)

    def sooner(self, seconds: float) -> "Deadline":
        return replace(self, _end=self._end - seconds) if math.isfinite(self.limit) else self

    def at_most(self, seconds: float) -> "Deadline":
        """No more than so long from now."""
        return replace(self, _end=min(self._end, time.monotonic() + seconds))

    def at_least(self, seconds: float) -> "Deadline":
        """No less than so long from now, even after Ctrl-C."""
        return replace(self, _not_before=time.monotonic() + seconds)

    @property
    def seconds_left(self) -> float:
        end = -math.inf if self._run.interrupted else self._end
        return max(max(end, self._not_before) - time.monotonic(), 0.0)

    @property
    def stopped(self) -> Literal["time-limit", "interrupt"] | None:
        """Why some part of the run was cut short, if one was."""
        if self._run.interrupted:
            return "interrupt"
        return "time-limit" if self._run.cut_short or not self.limit else None

    def passed(self) -> bool:
        """Ask this when there is more to do. It also shows the status again, once a second."""
        run = self._run
        elapsed = int(time.monotonic() - run.started)
        if run.status and elapsed > run.shown:
            run.shown = elapsed
            run.progress(f"{run.status} ({elapsed} s)")
        passed = not self.seconds_left
        run.cut_short |= passed
        return passed

    def check(self) -> None:
        if self.passed():
            raise OutOfTimeError

    def report(self, status: str) -> None:
        """Say what the search is at."""
        self._run.status, self._run.shown = status, -1

    def wait_for(self, job: Callable[[], _Result]) -> _Result:
        """Run a solver that may heed neither clock nor Ctrl-C, and leave it behind if late."""
        pool = ThreadPoolExecutor(1)
        future = pool.submit(job)
        pool.shutdown(wait=False)
        while not wait([future], _POLL_SECONDS).done and not self.passed():
            pass
        if not wait([future], _WINDING_DOWN_SECONDS).done:
            raise OutOfTimeError
        return future.result()

    @contextmanager
    def catching_interrupt(self) -> Iterator[None]:
        """Make the first Ctrl-C end the search. A second one has its usual effect."""
        usual = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is not threading.main_thread() or usual in (
            None,
            signal.SIG_IGN,
        ):
            yield
            return

        def stop(*_: object) -> None:
            self._run.interrupted = True
            signal.signal(signal.SIGINT, usual)

        signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)
