"""Real time, which parts from the wall clock when the clocks change."""

from datetime import UTC, date, datetime, time, timedelta

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.model.clock import midnight, moment_of, zone_named

MINUTE = timedelta(minutes=1)


class Elapsed:
    """Converts between wall-clock minutes and real ones, both from the midnight of `origin`.

    A time that happens twice is the first, and one that is skipped is read on the old clock.
    """

    def __init__(self, origin: date, timezone: str | None):
        self._origin = datetime.combine(origin, time(), zone_named(timezone) if timezone else UTC)
        self._zero = self._origin.astimezone(UTC)

    def real(self, minutes: Ints) -> Ints:
        if self._origin.tzinfo is UTC:
            return minutes
        distinct, places = np.unique(minutes, return_inverse=True)
        # Python adds on the wall clock, and subtracts across two zones in real time.
        real = [(self._origin + n * MINUTE - self._zero) // MINUTE for n in distinct.tolist()]
        return np.array(real, dtype=np.int64)[places]

    def wall(self, minute: int) -> int:
        shown = (self._zero + int(minute) * MINUTE).astimezone(self._origin.tzinfo)
        return moment_of(shown) - midnight(self._origin)
