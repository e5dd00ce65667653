"""Shifts and their breaks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from rosterkit.model.clock import DAY, clock_text
from rosterkit.model.errors import InputError
from rosterkit.model.limits import MAX_SHIFTS

Span = tuple[int, int]
"""From a minute up to, but not including, a later one."""

OFF_NAME = "OFF"
LEAVE_NAME = "LEAVE"


def span_text(span: Span) -> str:
    return f"{clock_text(span[0])}-{clock_text(span[1])}"


@dataclass(frozen=True)
class Shift:
    """Times are minutes from the midnight that begins the shift's date, so may pass 1440.

    `breaks` are fixed and in order; a split shift is one with a long break. `break_minutes` is a
    further break that is still to be placed, inside `break_window` if there is one. The name is
    empty when a roster gives times alone.
    """

    name: str
    start: int
    end: int
    breaks: tuple[Span, ...] = ()
    break_minutes: int = 0
    break_window: Span | None = None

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
        if self.break_minutes < 0 or self.working_minutes <= 0:
            raise InputError(f"shift {self.label}: its breaks must leave some time to work")
        first, last = self.break_window or (self.start, self.end)
        if not self.start <= first < last <= self.end:
            raise InputError(
                f"shift {self.label}: the break window {span_text((first, last))} must lie inside "
                f"{span_text((self.start, self.end))}"
            )
        if all(min(end, last) - max(start, first) < self.break_minutes for start, end in self.work):
            raise InputError(
                f"shift {self.label}: a break of {self.break_minutes} minutes does not fit in "
                f"{span_text((first, last))}: widen break_window or shorten the break"
            )

    @property
    def label(self) -> str:
        """The name, or the times where there is none. S4 compares labels."""
        return self.name or span_text((self.start, self.end))

    @property
    def work(self) -> list[Span]:
        """The stretches between the fixed breaks."""
        edges = [self.start, *(edge for span in self.breaks for edge in span), self.end]
        return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]

    @property
    def working_minutes(self) -> int:
        """Paid time: the length less all breaks."""
        return sum(end - start for start, end in self.work) - self.break_minutes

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


def validate_shift_list(shifts: Sequence[Shift]) -> None:
    """A list to roster from has distinct names that cannot be taken for a day off."""
    if not 1 <= len(shifts) <= MAX_SHIFTS:
        raise InputError(f"there are {len(shifts):,} shifts: give from 1 to {MAX_SHIFTS:,}")
    for label, uses in Counter(shift.label for shift in shifts).items():
        if uses > 1:
            raise InputError(f"{uses} shifts are called {label}: give each a name of its own")
        if label.upper() in (OFF_NAME, LEAVE_NAME):
            raise InputError(f"{label} means a day without work in a roster: rename that shift")
