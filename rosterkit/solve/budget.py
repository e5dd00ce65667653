"""When a search has to stop: at its time limit, or on Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from rosterkit.model.notes import Note, silent


class OutOfTimeError(Exception):
    """Raised inside a search, for the caller that holds the best roster so far."""


class Budget:
    def __init__(self, seconds: float = math.inf, progress: Note = silent) -> None:
        self._started = time.monotonic()
        self._seconds = seconds
        self._progress = progress
        self._status = ""
        self._shown = -1
        self._interrupted = False

    @property
    def seconds_left(self) -> float:
        return max(self._seconds - (time.monotonic() - self._started), 0.0)

    @property
    def stopped(self) -> Literal["time-limit", "interrupt"] | None:
        if self._interrupted:
            return "interrupt"
        return None if self.seconds_left else "time-limit"

    @property
    def spent(self) -> bool:
        return self.stopped is not None

    def until(self, event: threading.Event, quiet: bool = False) -> "Budget":
        """This budget, but spent once the event is set. A `quiet` one is safe in any thread."""
        return _Share(self, event, quiet)

    def extend(self, seconds: float) -> None:
        """Make sure of so much more time. An interrupt still stands."""
        self._seconds = max(self._seconds, time.monotonic() - self._started + seconds)

    def check(self) -> None:
        self.tick()
        if self.spent:
            raise OutOfTimeError

    def report(self, status: str) -> None:
        """Say what the search is at."""
        self._status, self._shown = status, -1
        self.tick()

    def tick(self) -> None:
        """Show the status again, once a second."""
        elapsed = int(time.monotonic() - self._started)
        if self._status and elapsed > self._shown:
            self._shown = elapsed
            self._progress(f"{self._status} ({elapsed} s)")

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
            self._interrupted = True
            signal.signal(signal.SIGINT, usual)

        signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)


class _Share(Budget):
    def __init__(self, whole: Budget, event: threading.Event, quiet: bool) -> None:
        super().__init__(whole.seconds_left)
        self._whole, self._event, self._quiet = whole, event, quiet

    @property
    def spent(self) -> bool:
        return self._event.is_set() or self._whole.spent

    def tick(self) -> None:
        if not self._quiet:
            self._whole.tick()
