"""Shifts and their breaks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any, NamedTuple

from rosterkit.model.clock import DAY, clock_text
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_SHIFTS
from rosterkit.model.notes import counted

Span = tuple[int, int]
"""From a minute up to, but not including, a later one."""

OFF_NAME = "OFF"
LEAVE_NAME = "LEAVE"


def span_text(span: Span) -> str:
    return f"{clock_text(span[0])}-{clock_text(span[1])}"


class FloatingBreak(NamedTuple):
    """A break that is still to be placed, wholly inside its window if it has one."""

    minutes: int
    window: Span | None


@dataclass(frozen=True)
class Shift:
    """Times are minutes from the midnight that begins the shift's date, so may pass 1440.

    `breaks` are fixed and in order; a split shift is one with a long break. `break_minutes` is a
    further break that is still to be placed, inside `break_window` if there is one. For several,
    both are tuples in the order that the breaks come. The name is empty when a roster gives times
    alone.
    """

    name: str
    start: int
    end: int
    breaks: tuple[Span, ...] = ()
    break_minutes: int | tuple[int, ...] = 0
    break_window: Span | tuple[Span | None, ...] | None = None
    paid: int | None = None
    """The minutes that count toward limits, where that is not the shift less its breaks."""
    family: str = ""
    """A name that stands for this shift and for the same one at other starts."""

    def __post_init__(self) -> None:
        if not (0 <= self.start < DAY and self.start < self.end <= self.start + DAY):
            raise InputError(f"shift {self.label} must start on its date and last at most 24 h")
        free_from = self.start
        for start, end in self.breaks:
            if not free_from <= start < end <= self.end:
                raise InputError(
                    f"shift {self.label}: the break {span_text((start, end))} must lie inside "
                    f"{span_text((self.start, self.end))} and clear of the other breaks"
                )
            free_from = end
        if any(minutes <= 0 for minutes, _ in self.floating) or self.working_minutes <= 0:
            raise InputError(f"shift {self.label}: its breaks must leave some time to work")
        if self.paid is not None and not 0 <= self.paid <= DAY:
            raise InputError(f"shift {self.label}: its paid time must be from 0 to 24 h")
        for first, last in filter(None, self._windows):
            if not self.start <= first < last <= self.end:
                raise InputError(
                    f"shift {self.label}: the break window {span_text((first, last))} must lie "
                    f"inside {span_text((self.start, self.end))}"
                )
        self._require_room()

    def _require_room(self) -> None:
        """Place each floating break as early as it can go, a minute clear of the one before."""
        free_from = self.start
        for minutes, window in self.floating:
            first, last = window or (self.start, self.end)
            ends = [(max(a, first, free_from) + minutes, min(b, last)) for a, b in self.work]
            fitting = [end for end, latest in ends if end <= latest]
            if not fitting:
                after = " after the break before it" if free_from > first else ""
                raise InputError(
                    f"shift {self.label}: a break of {minutes} minutes does not fit in "
                    f"{span_text((first, last))}{after}: widen break_window or shorten the break"
                )
            free_from = fitting[0] + 1

    @property
    def _windows(self) -> tuple[Span | None, ...]:
        given: tuple[Any, ...] = self.break_window or ()
        return (given,) if given and isinstance(given[0], Integral) else given

    @cached_property
    def floating(self) -> tuple[FloatingBreak, ...]:
        """The breaks that are still to be placed, in the order that they come."""
        lengths = self.break_minutes
        if not lengths:
            return ()
        lengths = tuple(lengths) if isinstance(lengths, Sequence) else (lengths,)
        windows = self._windows or (None,) * len(lengths)
        if len(windows) != len(lengths):
            raise InputError(
                f"shift {self.label} has {counted(len(lengths), 'break')} to place and "
                f"{counted(len(windows), 'window')}: give a window for each"
            )
        return tuple(map(FloatingBreak, lengths, windows))

    @property
    def label(self) -> str:
        """The name, or the times where there is none. S4 compares labels."""
        return self.name or span_text((self.start, self.end))

    @cached_property
    def work(self) -> list[Span]:
        """The stretches between the fixed breaks."""
        edges = [self.start, *(edge for span in self.breaks for edge in span), self.end]
        return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]

    @property
    def working_minutes(self) -> int:
        """The length less all breaks."""
        return sum(b - a for a, b in self.work) - sum(minutes for minutes, _ in self.floating)

    @property
    def paid_minutes(self) -> int:
        """What counts toward limits on hours."""
        return self.working_minutes if self.paid is None else self.paid

    @property
    def overnight(self) -> bool:
        return self.end > DAY

    @property
    def night(self) -> bool:
        """Has at least three hours between 23:00 and 06:00."""
        nights = ((-60, 360), (DAY - 60, DAY + 360), (2 * DAY - 60, 2 * DAY))
        return sum(max(0, min(self.end, b) - max(self.start, a)) for a, b in nights) >= 180

    @property
    def late(self) -> bool:
        """Ends after 20:00, and is not a night shift."""
        return self.end > 20 * 60 and not self.night


def shifts_by_name(shifts: Sequence[Shift]) -> dict[str, list[int]]:
    """Each name that a user may give, of a shift or of a family, and the shifts it stands for."""
    named: dict[str, list[int]] = {}
    for n, shift in enumerate(shifts):
        for name in {shift.label, shift.family} - {""}:
            named.setdefault(name, []).append(n)
    return named


def validate_shift_list(shifts: Sequence[Shift]) -> None:
    """A list to roster from has distinct names that cannot be taken for a day off."""
    if not 1 <= len(shifts) <= MAX_SHIFTS:
        raise InputError(f"there are {len(shifts):,} shifts: give from 1 to {MAX_SHIFTS:,}")
    for label, uses in Counter(shift.label for shift in shifts).items():
        if uses > 1:
            raise InputError(f"{uses} shifts are called {label}: give each a name of its own")
        if label.upper() in (OFF_NAME, LEAVE_NAME):
            raise InputError(f"{label} means a day without work in a roster: rename that shift")
    if both := {shift.family for shift in shifts} & {shift.label for shift in shifts}:
        raise InputError(f"{min(both)} names both a shift and a family: rename one of them")
