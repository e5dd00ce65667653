"""The roster as iCalendar, with an id for each agent and date so that a later file replaces it."""

from datetime import UTC, date, datetime, timedelta
from functools import cache
from hashlib import sha256
from zoneinfo import ZoneInfo

from icalendar import Event

from rosterkit.formats.text import terminal_safe
from rosterkit.formats.write import breaks_text
from rosterkit.model.clock import datetime_of, midnight
from rosterkit.model.errors import InputError
from rosterkit.model.roster import LEAVE, OFF, duty_label
from rosterkit.model.shifts import Shift
from rosterkit.views.board import Board

HEAD = b"BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//rosterkit//rosterkit//EN\r\n"
BEGIN, END = b"BEGIN:VEVENT\r\n", b"END:VEVENT\r\n"
FIRST_STAMP = datetime(2020, 1, 1, tzinfo=UTC)
"""Stamps follow the revision and not the clock, so that the same roster gives the same bytes."""


def _lines(**properties: object) -> bytes:
    """Some of an event's lines. Events share them, which is many times quicker than one by one."""
    event = Event()
    for name, value in properties.items():
        event.add(name, value)
    return bytes(event.to_ical()).removeprefix(BEGIN).removesuffix(END)


def _zone(name: str | None) -> ZoneInfo | None:
    try:
        return None if name is None else ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f"{name!r} is not a time zone: name one with --timezone") from None


def _times(day: date, shift: Shift, zone: ZoneInfo | None) -> bytes:
    start, end = (datetime_of(midnight(day) + minute) for minute in (shift.start, shift.end))
    if zone is not None:
        # UTC needs no VTIMEZONE, in which icalendar puts the spring change an hour late.
        length = end - start
        start, end = (time.replace(tzinfo=zone).astimezone(UTC) for time in (start, end))
        if end <= start:  # It starts in the hour that the clocks skip.
            end = start + length
    return _lines(dtstart=start, dtend=end)


def calendar(board: Board, revision: int) -> bytes:
    """An import removes nothing, so a day that may have held a shift gets an entry in its place."""
    roster, zone = board.roster, _zone(board.plan.timezone)
    changes = board.plan.solution.get("changes", []) if board.plan.solution else []
    changed = {(change["agent"], date.fromisoformat(change["date"])) for change in changes}
    stamp = _lines(dtstamp=FIRST_STAMP + timedelta(minutes=revision), sequence=revision)
    labels = dict(enumerate(map(duty_label, roster.duties))) | {OFF: "Day off", LEAVE: "Leave"}

    @cache
    def when(day: date, code: int) -> bytes:
        duty = roster.duties[code] if code >= 0 else None
        busy = _lines(transp="TRANSPARENT" if duty is None else "OPAQUE")
        if not isinstance(duty, Shift):
            return _lines(dtstart=day, dtend=day + timedelta(1)) + busy
        breaks = breaks_text(duty).replace(";", ", ")
        return _times(day, duty, zone) + busy + _lines(description=f"Breaks: {breaks or 'none'}")

    @cache
    def summary(agent: str, label: str) -> bytes:
        return _lines(summary=terminal_safe(f"{agent}: {label}"))

    events = []
    for row, (agent, codes) in enumerate(zip(roster.agents, roster.grid.tolist(), strict=True)):
        person = sha256(agent.encode(errors="backslashreplace")).hexdigest()[:24]
        for number, (day, first) in enumerate(zip(board.dates, codes, strict=True)):
            if first >= 0 or revision or (agent, day) in changed or (row, number) in board.doubles:
                for place, code in enumerate([first, *board.doubles.get((row, number), ())], 1):
                    uid = f"UID:{day}-{place}-{person}@rosterkit\r\n".encode()
                    events += [
                        BEGIN,
                        uid,
                        stamp,
                        when(day, code),
                        summary(agent, labels[code]),
                        END,
                    ]
    return b"".join([HEAD, *events, b"END:VCALENDAR\r\n"])
