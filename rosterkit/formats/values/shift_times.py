"""Clock times set on a shift's own line of minutes, which runs on past midnight."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from rosterkit.model.clock import DAY, clock_text
from rosterkit.model.shifts import Shift, Span


def span_from(origin: int, span: Span) -> Span:
    """Two times of day: the first such start from the origin on, and the first end after it."""
    start = origin + (span[0] - origin) % DAY
    return start, start + ((span[1] - span[0]) % DAY or DAY)


def shift_from_clock(
    name: str,
    times: Span,
    breaks: Iterable[Span] = (),
    *,
    floating: Sequence[tuple[int, Span | None]] = (),
    paid: int | None = None,
    family: str = "",
) -> Shift:
    """Each time is the first of its kind after the shift starts.

    `floating` has the minutes and the window of each break that is still to be placed.
    """
    start, end = span_from(0, times)
    placed = tuple(sorted(span_from(start, span) for span in breaks))
    lengths = tuple(minutes for minutes, _ in floating)
    windows = tuple(window and span_from(start, window) for _, window in floating)
    if len(floating) == 1:
        return Shift(name, start, end, placed, lengths[0], windows[0], paid, family)
    return Shift(
        name, start, end, placed, lengths or 0, windows if any(windows) else None, paid, family
    )


def family_members(first: Shift, latest_start: int, every: int) -> list[Shift]:
    """The shift at each start up to the latest, which may lie past midnight."""
    reach = latest_start - first.start + DAY * (latest_start < first.start)
    return [_member(first, later) for later in range(0, min(reach + 1, DAY), every)]


def _member(first: Shift, later: int) -> Shift:
    def moved(span: Span) -> Span:
        return span[0] + later, span[1] + later

    shift = shift_from_clock(
        "",
        moved((first.start, first.end)),
        map(moved, first.breaks),
        floating=[(minutes, window and moved(window)) for minutes, window in first.floating],
        paid=first.paid,
        family=first.name,
    )
    name = first.name and f"{first.name}-{clock_text(shift.start).replace(':', '')}"
    return replace(shift, name=name)
