"""A published roster on its way into `assign`, and the changes to it on the way out."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from rosterkit.audit.listed import ShiftList, follows
from rosterkit.audit.timeline import with_times
from rosterkit.formats.text import some
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note, counted
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.results import Change
from rosterkit.model.roster import LEAVE, OFF, Duty, Roster, duty_label
from rosterkit.model.shifts import LEAVE_NAME, OFF_NAME, Shift, span_text
from rosterkit.model.team import Leave
from rosterkit.solve.problem.history import cells_of, on_leave
from rosterkit.solve.problem.published import honours


def shifts_worked(keep: Roster) -> tuple[Shift, ...] | None:
    """A shift list made of a roster's own duties: the commonest form of each, if all have times."""
    uses = np.bincount(keep.grid[keep.grid > OFF], minlength=len(keep.duties))
    forms: dict[str, list[Shift]] = {}
    for n in np.argsort(-uses, kind="stable")[: np.count_nonzero(uses)]:
        if isinstance(duty := keep.duties[n], Shift):
            forms.setdefault(duty.label, []).append(duty)
    shifts = [_floating(alike) for alike in forms.values()]
    return tuple(sorted(shifts, key=lambda shift: (shift.start, shift.label))) or None


def _floating(forms: list[Shift]) -> Shift:
    """Breaks that are seen in several places float between them."""
    usual = forms[0]
    seen = [s.breaks for s in forms if (s.start, s.end) == (usual.start, usual.end)]
    lengths = {tuple(end - start for start, end in breaks) for breaks in seen}
    if len(lengths) > 1 or usual.floating:
        return usual
    places = [sorted(set(spans)) for spans in zip(*seen, strict=True)]
    moving = [spans for spans in places if len(spans) > 1]
    if not moving:
        return usual
    fixed = tuple(spans[0] for spans in places if len(spans) == 1)
    minutes = tuple(spans[0][1] - spans[0][0] for spans in moving)
    windows = tuple((spans[0][0], spans[-1][1]) for spans in moving)
    with suppress(InputError):  # Breaks that always touch cannot float.
        if len(moving) == 1:
            return replace(usual, breaks=fixed, break_minutes=minutes[0], break_window=windows[0])
        return replace(usual, breaks=fixed, break_minutes=minutes, break_window=windows)
    return usual


def as_listed(roster: Roster, shifts: Sequence[Shift]) -> Roster:
    """With times for its codes, and names for its times, wherever the shift list has them."""

    listed = ShiftList(shifts)

    def named(duty: Duty) -> Duty:
        if isinstance(duty, str) or duty.name or not (same := listed.matching(duty)):
            return duty
        shift = next((shift for shift in same if follows(duty, shift)), same[0])
        return replace(duty, name=shift.name, family=shift.family)

    roster = with_times(roster, shifts)
    return replace(roster, duties=tuple(map(named, roster.duties)))


def with_published(plan: Plan, keep: Roster, first_free: date, note: Note) -> Plan:
    """The plan with what the roster adds to it: days of leave, and any dates before the period."""
    period = plan.dates
    if keep.period.last < period.first or period.last < keep.period.first:
        raise InputError(
            f"the roster to keep runs from {keep.period} and has no date in {period}: "
            "check the dates, or give it as --previous"
        )
    if plan.previous is None and keep.period.first < period.first:
        plan = replace(plan, previous=keep.over(Period(keep.period.first, _eve(period.first))))
    if first_free > period.last:
        return plan

    free = Period(first_free, period.last)
    grid, labels = keep.over(free).grid, {shift.label for shift in plan.shifts or ()}
    used = [duty_label(keep.duties[n]) for n in np.unique(grid[grid > OFF])]
    if unlisted := sorted(set(used) - labels):
        note(f"Not in the shift list, and so replaced in the roster to keep: {some(unlisted)}.")

    weeks = Period(max(plan.rules.week_of(first_free), period.first), period.last)
    more = (keep.over(weeks).grid == LEAVE) & ~on_leave(plan, keep.agents, weeks)
    if more.any():
        note(f"The roster to keep shows {counted(int(more.sum()), 'further day')} of leave: kept.")
    dates = weeks.dates
    leave = [Leave(keep.agents[agent], dates[day], dates[day]) for agent, day in np.argwhere(more)]
    return replace(plan, leave=(*plan.leave, *leave))


def _eve(day: date) -> date:
    return day - timedelta(1)


def changes_to(keep: Roster, roster: Roster, first_free: date) -> list[Change]:
    """Who must be told what. Dates that were never published are no change."""
    first, last = max(first_free, keep.period.first), min(roster.period.last, keep.period.last)
    if last < first:
        return []
    period = Period(first, last)
    names = list(dict.fromkeys(roster.agents + keep.agents))
    was, now = cells_of(keep, names, period), cells_of(roster, names, period)
    same = np.zeros((len(keep.duties) + 2, len(roster.duties) + 2), dtype=bool)
    same[OFF, OFF] = same[LEAVE, LEAVE] = True
    for old, new in {*zip(was.ravel().tolist(), now.ravel().tolist(), strict=True)}:
        if min(old, new) > OFF:
            same[old, new] = honours(roster.duties[new], keep.duties[old])
    changed = ~same[was, now]
    row_of = {name: row for row, name in enumerate(names)}
    second: dict[tuple[int, int], str] = {}
    for agent, day, duty in keep.over(period).doubles:
        cell = row_of[keep.agents[agent]], day
        changed[cell] = True
        second[cell] = f"{second.get(cell, '')} and {duty_label(keep.duties[duty])}"

    changes, dates = [], period.dates
    for agent, day in np.argwhere(changed).tolist():
        old_duty, new_duty = _duty(keep, was[agent, day]), _duty(roster, now[agent, day])
        before, after = duty_label(old_duty) + second.get((agent, day), ""), duty_label(new_duty)
        if before == after:
            before, after = _in_full(old_duty), _in_full(new_duty)
        changes.append(Change(agent=names[agent], date=str(dates[day]), was=before, now=after))
    return changes


def _duty(roster: Roster, cell: int) -> Duty:
    return {OFF: OFF_NAME, LEAVE: LEAVE_NAME}.get(cell) or roster.duties[cell]


def _in_full(duty: Duty) -> str:
    if isinstance(duty, str):
        return duty
    breaks = f" (break {';'.join(map(span_text, duty.breaks))})" if duty.breaks else ""
    return f"{duty.name} {span_text((duty.start, duty.end))}{breaks}".strip()
