"""Clock times set on a shift's own line of minutes, which runs on past midnight."""

from collections.abc import Iterable

from rosterkit.model.clock import DAY
from rosterkit.model.shifts import Shift, Span


def _from(origin: int, span: Span) -> Span:
    start = origin + (span[0] - origin) % DAY
    return start, start + ((span[1] - span[0]) % DAY or DAY)


def shift_from_clock(
    name: str,
    times: Span,
    breaks: Iterable[Span] = (),
    break_minutes: int = 0,
    break_window: Span | None = None,
) -> Shift:
    """Each time is the first of its kind after the shift starts."""
    start, end = _from(0, times)
    placed = tuple(sorted(_from(start, span) for span in breaks))
    window = break_window and _from(start, break_window)
    return Shift(name, start, end, placed, break_minutes, window)
