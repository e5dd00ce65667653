"""The roster as iCalendar, with an id for each agent and date so that a later file replaces it."""

import re
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import cache
from hashlib import sha256
from typing import Any

from icalendar import Event
from icalendar.parser import Contentline

from rosterkit.formats.text import terminal_safe
from rosterkit.formats.write import breaks_text
from rosterkit.model.clock import datetime_of, midnight, zone_named
from rosterkit.model.roster import OFF, Duty, Slot, duty_label
from rosterkit.model.shifts import Shift
from rosterkit.views.board import Board, withdrawn_from

HEAD = b"BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//rosterkit//rosterkit//EN\r\n"
BEGIN, END = b"BEGIN:VEVENT\r\n", b"END:VEVENT\r\n"
NO_EVENTS = (
    b"BEGIN:VTIMEZONE\r\nTZID:UTC\r\nBEGIN:STANDARD\r\nDTSTART:19700101T000000\r\n"
    b"TZOFFSETFROM:+0000\r\nTZOFFSETTO:+0000\r\nEND:STANDARD\r\nEND:VTIMEZONE\r\n"
)
"""A calendar must hold a component, and this one adds nothing to a diary."""
REVISIONS_TO_A_REPAIR = 100
"""So that a repair also replaces calendars that were numbered by hand, which no plan records."""
FIRST_STAMP = datetime(2020, 1, 1, tzinfo=UTC)
"""Stamps follow the revision and not the clock, so that the same roster gives the same bytes."""


def _lines(**properties: object) -> bytes:
    """Some of an event's lines. Events share them, which is many times quicker than one by one."""
    event = Event()
    for name, value in properties.items():
        event.add(name, value)
    return bytes(event.to_ical()).removeprefix(BEGIN).removesuffix(END)


def _text_line(name: str, text: str) -> bytes:
    r"""Escaped here, because icalendar takes the `\N` in `DOMAIN\Nancy` for a line break."""
    escaped = re.sub(r"[\\;,]", r"\\\g<0>", terminal_safe(text))
    line: Any = Contentline
    return bytes(line(f"{name}:{escaped}").to_ical()) + b"\r\n"


def _times(day: date, shift: Shift, zone: tzinfo | None) -> bytes:
    start, end = (datetime_of(midnight(day) + minute) for minute in (shift.start, shift.end))
    if zone is not None:
        # UTC needs no VTIMEZONE, in which icalendar puts the spring change an hour late.
        length = end - start
        start, end = (time.replace(tzinfo=zone).astimezone(UTC) for time in (start, end))
        if end <= start:  # It starts in the hour that the clocks skip.
            end = start + length
    return _lines(dtstart=start, dtend=end)


def own_revision(board: Board) -> int:
    """The revision when none is asked for. Early plans show a repair only by its changes."""
    solution = board.plan.solution
    repaired = bool(solution and solution.get("changes"))
    return REVISIONS_TO_A_REPAIR * board.roster.repairs or int(repaired)


def _vacant(board: Board, every_day: bool) -> set[Slot]:
    """The slots in which an earlier calendar may have had an entry."""
    slots = {slot for slot in withdrawn_from(board.plan) if board.agent in (None, slot.agent)}
    present = set(board.roster.agents)
    gone = {slot.agent for slot in slots} - present
    agents = gone | present if every_day else gone
    return slots | {Slot(agent, day, 1) for agent in agents for day in board.dates}


def calendar(board: Board, revision: int, name: str | None) -> bytes:
    """An import removes nothing, so a day that may have held a shift gets an entry in its place.

    The entry is cancelled, and says "Day off" to the programs that show it all the same.
    """
    plan, roster = board.plan, board.roster
    zone = zone_named(plan.timezone) if plan.timezone else None
    sequence = revision or own_revision(board)
    stamp = _lines(dtstamp=FIRST_STAMP + timedelta(minutes=sequence), sequence=sequence)
    cancelled = _lines(status="CANCELLED")

    @cache
    def when(day: date, duty: Duty | None) -> bytes:
        busy = _lines(transp="TRANSPARENT" if duty is None else "OPAQUE")
        if not isinstance(duty, Shift):
            return _lines(dtstart=day, dtend=day + timedelta(1)) + busy
        breaks = breaks_text(duty).replace(";", ", ")
        return _times(day, duty, zone) + busy + _lines(description=f"Breaks: {breaks or 'none'}")

    @cache
    def summary(agent: str, label: str) -> bytes:
        return _text_line("SUMMARY", f"{agent}: {label}")

    @cache
    def person(agent: str) -> str:
        whose = f"{name}\0{agent}" if name else agent
        return sha256(whose.encode(errors="backslashreplace")).hexdigest()[:24]

    worked = roster.slots()
    row_of = {agent: row for row, agent in enumerate(roster.agents)}
    day_of = {day: number for number, day in enumerate(board.dates)}
    slots = [slot for slot in _vacant(board, bool(revision)) | worked.keys() if slot.day in day_of]
    events = []
    for slot in sorted(slots, key=lambda slot: (row_of.get(slot.agent, len(row_of)), slot)):
        agent, day, place = slot
        if (duty := worked.get(slot)) is not None:
            label, status = duty_label(duty), b""
        elif agent in row_of and place == 1:
            label = "Day off" if roster.grid[row_of[agent], day_of[day]] == OFF else "Leave"
            status = b"" if revision else cancelled
        else:
            label, status = "Shift cancelled", cancelled
        if occasion := board.labels[day_of[day]]:
            label += f" ({occasion})"
        uid = f"UID:{day}-{place}-{person(agent)}@rosterkit\r\n".encode()
        events += [BEGIN, uid, stamp, when(day, duty), summary(agent, label), status, END]
    title = _text_line("X-WR-CALNAME", name) if name else b""
    return b"".join([HEAD, title, *(events or [NO_EVENTS]), b"END:VCALENDAR\r\n"])


def advice(board: Board, revision: int, name: str | None) -> list[str]:
    """What the file alone cannot ensure, since it does not know what was imported before."""
    own, notes = own_revision(board), []
    if not revision and not own:
        notes.append(
            "If an earlier calendar of these dates was imported, add --revision 1 (then 2, and so "
            "on), so that shifts that became days off are replaced too."
        )
    elif not revision:
        notes.append(
            f"This calendar is revision {own}, and replaces lower ones. If one as high was "
            "imported, as after an earlier repair that was kept as a table, give show a higher "
            "--revision."
        )
    elif revision < own:
        notes.append(
            f"Without --revision this repaired roster's calendar is revision {own}. If any was "
            "imported without it, leave it out, or this one will replace nothing."
        )
    numbered = [agent for agent in board.roster.agents if re.fullmatch(r"A\d{3,}", agent)]
    if numbered and not name:
        notes.append(
            f"If another team has an {numbered[0]} too, give show --calendar NAME for each team, "
            "or one's events will replace the other's."
        )
    return notes
