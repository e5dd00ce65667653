"""What each shift adds to the cover, as arrays that compiled code can read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Bools, Ints
from rosterkit.model.clock import DAY
from rosterkit.model.shifts import Shift, Span
from rosterkit.native.kernels import Int1, Int2
from rosterkit.solve.problem.breaks import Starts


class Footprints(NamedTuple):
    """Demand is a vector of *rows*: `slots` for each day and the morning after, then `tallies` for
    each day. A shift covers stretches of slots, less those of its breaks, and some tallies.

    Each `first_` array says where the entries of a shift, or of a break, begin in the next arrays.
    """

    slots: int
    latest: int
    """The slot after the last of any shift."""
    tallies: int
    first_tally_row: int
    first_stretch: Int1
    stretch: Int2
    """[stretch, 2]: from a slot up to a later one, counted from the shift's date."""
    first_mark: Int1
    mark: Int1
    """The tallies that the shift counts toward."""
    first_break: Int1
    first_position: Int1
    position: Int2
    """[position, 2]: the slots of a floating break, as for a stretch."""
    follows: Int1
    """By position: the last one of the break before that it can follow; -1 for a first break."""


def workable_minutes(shifts: Sequence[Shift], starts: Sequence[Starts]) -> Bools:
    """[shift, minute of two days]: whether it is worked under some placement of the breaks."""
    works = np.zeros((len(shifts), 2 * DAY), dtype=bool)
    for row, shift, breaks in zip(works, shifts, starts, strict=True):
        for start, end in shift.work:
            row[start:end] = True
        for (length, _), at in zip(shift.floating, breaks, strict=True):
            row[at[-1] : at[0] + length] = False
    return works


def positions_of(shifts: Sequence[Shift], starts: Sequence[Starts]) -> list[Span]:
    """The times of every position of every floating break, in the order of `Footprints`."""
    return [
        (at, at + length)
        for shift, breaks in zip(shifts, starts, strict=True)
        for (length, _), ats in zip(shift.floating, breaks, strict=True)
        for at in ats
    ]


def build_footprints(
    shifts: Sequence[Shift], starts: Sequence[Starts], edges: Ints, days: int, marks: Bools
) -> Footprints:
    """`edges` are those of a day's slots, from 0 to 1440, and `marks` is by [shift, tally]."""
    two_days = np.append(edges[:-1], edges + DAY)

    def in_slots(spans: Sequence[Span]) -> Ints:
        return np.searchsorted(two_days, np.reshape(spans, (-1, 2))).astype(np.int32)

    def firsts(counts: Sequence[int]) -> Ints:
        return np.cumsum([0, *counts], dtype=np.int32)

    follows: list[int] = []
    for shift, breaks in zip(shifts, starts, strict=True):
        for n, ats in enumerate(breaks):
            ends = np.add(breaks[n - 1], shift.floating[n - 1].minutes)
            last = len(follows) - len(ends) + np.searchsorted(ends, ats) - 1
            follows += last.tolist() if n else [-1] * len(ats)
    slots, stretch = len(edges) - 1, in_slots([span for shift in shifts for span in shift.work])
    return Footprints(
        slots=slots,
        latest=int(stretch.max(initial=0)),
        tallies=marks.shape[1],
        first_tally_row=(days + 1) * slots,
        first_stretch=firsts([len(shift.work) for shift in shifts]),
        stretch=stretch,
        first_mark=firsts(marks.sum(axis=1).tolist()),
        mark=np.nonzero(marks)[1].astype(np.int32),
        first_break=firsts([len(breaks) for breaks in starts]),
        first_position=firsts([len(ats) for breaks in starts for ats in breaks]),
        position=in_slots(positions_of(shifts, starts)),
        follows=np.array(follows, dtype=np.int32),
    )
