"""Requests: which were refused. One that must be granted is a rule, and the others are noted."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np

from rosterkit.audit.findings import Findings, some
from rosterkit.audit.timeline import Timeline
from rosterkit.model.clock import DAY
from rosterkit.model.notes import counted
from rosterkit.model.results import Refusal
from rosterkit.model.shifts import Shift, Span
from rosterkit.model.team import Request

NOT_GRANTED = "Not granted"
"""How the note on refused requests begins."""


class Denial(NamedTuple):
    """A request that was refused on a day, or may have been, and the shifts that stand there."""

    request: Request
    agent: int
    day: int
    certain: bool
    rows: Sequence[int]


def _days(line: Timeline, request: Request, agent: int) -> list[int]:
    if isinstance(request.day, date):
        return [line.day_of(request.day)] if request.day in line.period else []
    days = line.own[(request.day - line.period.first.weekday()) % 7 :: 7]
    return [day for day in days if not line.closed[day] and not line.absent[agent, day]]


def _denials(line: Timeline, requests: Sequence[Request]) -> Iterator[Denial]:
    width, duty_of = len(line.dates) + 1, line.shifts.duty
    cells = np.arange(len(line.agents) * width + 1)
    edges = np.searchsorted(line.shifts.agent * width + line.shifts.day, cells)
    named = cache(line.naming.duties)

    def rows_on(agent: int, day: int) -> range:
        cell = agent * width + day
        return range(edges[cell], edges[cell + 1]) if day in line.own else range(0)

    def timed(row: int, test: Callable[[Shift, Span], bool], hours: Span) -> tuple[bool, bool]:
        duty = line.duties[duty_of[row]]
        shifts = [duty] if isinstance(duty, Shift) else line.listed.named(duty)
        answers = [test(shift, hours) for shift in shifts] or [False, hours[1] > 0]
        return all(answers), any(answers)

    def meant(row: int, request: Request) -> tuple[bool, bool]:
        """Whether the shift is certainly the work that is spoken of, and whether it may be."""
        if request.hours:
            return timed(row, _spans, request.hours)
        if request.shift:
            certain, possible = named(request.shift)
            return certain[duty_of[row]], possible[duty_of[row]]
        return True, True

    for request in requests:
        agent = line.row_of.get(request.agent)
        if agent is None or not line.staff[agent]:
            continue
        for day in _days(line, request, agent):
            if request.want == "off" and request.hours:
                for offset in (-1, 0, 1):
                    hours = request.hours[0] - offset * DAY, request.hours[1] - offset * DAY
                    for row in rows_on(agent, day + offset):
                        certain, possible = timed(row, _overlaps, hours)
                        if possible:
                            yield Denial(request, agent, day, certain, [row])
                continue
            rows = rows_on(agent, day)
            answers = [meant(row, request) for row in rows]
            certain, possible = any(a for a, _ in answers), any(b for _, b in answers)
            if request.want == "work":
                certain, possible = not possible, not certain
            if possible:
                yield Denial(request, agent, day, certain, rows)


def _spans(shift: Shift, hours: Span) -> bool:
    return any(shift.start <= hours[0] + n and hours[1] + n <= shift.end for n in (0, DAY))


def _overlaps(shift: Shift, hours: Span) -> bool:
    return shift.start < hours[1] and hours[0] < shift.end


def _refusals(line: Timeline, denials: Sequence[Denial]) -> list[Refusal]:
    found = [
        Refusal(agent=asked.agent, date=str(line.dates[day]), request=str(asked), weight=weight)
        for asked, _, day, certain, _ in denials
        if certain and (weight := asked.weight) is not None
    ]
    return sorted(found, key=lambda refusal: refusal["date"])


def refusals(line: Timeline, requests: Sequence[Request]) -> list[Refusal]:
    """The requests with a weight that were certainly not granted, in order of date."""
    return _refusals(line, list(_denials(line, requests)))


def refusal_text(refusal: Refusal) -> str:
    """`to be off on 2027-03-03`, or `to be off every Wed (on 2027-03-03)`."""
    words, day = refusal["request"], refusal["date"]
    return words if words.endswith(day) else f"{words} (on {day})"


def judge(line: Timeline, found: Findings, requests: Sequence[Request]) -> None:
    denials = list(_denials(line, requests))
    for request, agent, day, certain, rows in denials:
        if certain and request.weight is None:
            labels = some(line.labels[line.shifts.duty[row]] for row in rows)
            when = line.day_text(line.shifts.day[rows[0]] if rows else day)
            remedy = "change the shift" if rows else "give a shift that day"
            if request.want == "off" and not request.shift and not request.hours:
                remedy = "give the day off"
            message = (
                f"{f'works {labels}' if rows else 'is off'} on {when}, but the request {request} "
                f"must be granted: {remedy}."
            )
            found.broken("request", agent, day, message)
    if refused := _refusals(line, denials):
        each = some(f"{refusal['agent']} {refusal_text(refusal)}" for refusal in refused)
        found.note(f"{NOT_GRANTED}, {counted(len(refused), 'request')}: {each}.")

    def note_unjudged(these: list[Request], reason: str) -> None:
        if these:
            names = some(dict.fromkeys(request.agent for request in these))
            must = any(request.weight is None for request in these)
            found.note(
                f"Requests of {names} were not judged: {reason}.", unjudged=["request"] * must
            )

    note_unjudged(
        [denial.request for denial in denials if not denial.certain],
        "they depend on shift times or names that the roster does not fix. Give both in the "
        "roster, or link them with --shifts",
    )
    staff = {agent for agent, counts in zip(line.agents, line.staff, strict=True) if counts}
    note_unjudged(
        [request for request in requests if request.agent not in staff],
        "the roster has no such name. Check the spelling",
    )
