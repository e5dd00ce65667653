"""Notes on what limits the audit, and on what is lawful but worth a second look."""

from collections.abc import Sequence

import numpy as np

from rosterkit.audit.findings import Findings, some
from rosterkit.audit.timeline import Timeline
from rosterkit.model.clock import hours_text
from rosterkit.model.notes import counted
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Duty, duty_label
from rosterkit.model.rules import HUMANE_REST, HUMANE_RUN
from rosterkit.model.shifts import Shift


def _duties_from(line: Timeline, day: int) -> list[Duty]:
    used = np.bincount(line.shifts.duty[line.shifts.day >= day])
    return list(dict.fromkeys(line.duties[duty] for duty in np.flatnonzero(used)))


def note_dates(line: Timeline, found: Findings, plan: Plan, rostered: Period) -> None:
    """Dates that the rosters lack, or have in vain."""
    period = line.period
    if plan.period is not None and period.spanning(rostered) != rostered:
        found.note(f"The roster runs from {rostered}. Other dates of {period} count as days off.")
    if plan.previous is None:
        return
    previous = plan.previous.period
    gap = (min(period.first, rostered.first) - previous.last).days - 1
    if previous.first >= period.first:
        found.note(f"The previous roster was not used: it has no dates before {period.first}.")
    elif gap > 0:
        found.note(
            f"The previous roster ends on {previous.last}. The gap of {counted(gap, 'day')} "
            "after it counts as time off."
        )
    if plan.roster and plan.roster.agents and not {*plan.roster.agents} & {*plan.previous.agents}:
        found.note("No agent is in both this roster and the previous one: check the names.")


def note_part_week(line: Timeline, found: Findings, in_force: list[str]) -> None:
    missing = [day for day in range(line.known.start) if not line.closed[day]]
    if not missing or line.own.start >= 7:
        return
    weekly = ["S1", "weekly-rest", "max-hours", "contract"]
    if not line.weekend[missing].all():
        weekly.insert(1, "S4")
    rules = [rule for rule in weekly if rule in in_force]
    found.note(
        f"The week of {line.day_text(0)} was judged for {some(rules)} only from "
        f"{line.day_text(line.known.start)}. Give the roster before this one with --previous.",
        unjudged=rules,
    )


def note_bare_codes(line: Timeline, found: Findings, in_force: list[str]) -> None:
    # A shift of the week before can still bear on the period's rest and hours.
    codes = [duty for duty in _duties_from(line, line.own.start - 8) if isinstance(duty, str)]
    if codes:
        rules = [rule for rule in ("min-rest", "weekly-rest", "max-hours") if rule in in_force]
        found.note(
            f"There are no shift times for {some(codes)}, so these count as days worked but were "
            f"not judged for {some(['overlaps (S1)', *rules])}. Give the times with --shifts.",
            unjudged=["S1", *rules],
        )


def note_unlisted(line: Timeline, found: Findings, shifts: Sequence[Shift]) -> None:
    """Duties that the shift list does not bear out. They are judged as the roster has them."""
    by_label = {shift.label: shift for shift in shifts}
    unknown: dict[str, None] = {}
    different: dict[str, None] = {}
    for duty in _duties_from(line, line.own.start):
        label = duty_label(duty)
        if isinstance(duty, str):
            listed = []
        elif duty.name:
            listed = [by_label[label]] if label in by_label else []
        else:
            listed = [s for s in shifts if (s.start, s.end) == (duty.start, duty.end)]
        if not listed:
            unknown[label] = None
        elif isinstance(duty, Shift) and not any(_follows(duty, shift) for shift in listed):
            different[label] = None
    if unknown:
        found.note(f"In the roster but not in the shift list: {some(unknown)}.")
    if different:
        found.note(
            f"The roster's times or breaks for {some(different)} differ from the shift list. "
            "The roster's were used."
        )


def _follows(duty: Shift, listed: Shift) -> bool:
    """Whether the duty is the listed shift, with any floating break placed as that allows."""
    if (duty.start, duty.end) != (listed.start, listed.end):
        return False
    if duty.break_minutes or not listed.break_minutes:
        return (duty.work, duty.break_minutes) == (listed.work, listed.break_minutes)
    worked, offered = ({m for span in s.work for m in range(*span)} for s in (duty, listed))
    placed = sorted(offered - worked)
    first, last = listed.break_window or (listed.start, listed.end)
    return (
        worked <= offered
        and len(placed) == listed.break_minutes == placed[-1] + 1 - placed[0]
        and first <= placed[0] <= placed[-1] < last
    )


def note_hardship(line: Timeline, found: Findings) -> None:
    """Long runs and short rests, where no option speaks of them."""
    if line.rules.max_consecutive is None:
        agent, first, last = line.runs_over(HUMANE_RUN)
        if len(agent):
            worst = (last - first).argmax()
            found.note(
                f"The roster has {counted(len(agent), 'run')} of more than {HUMANE_RUN} days in a "
                f"row; the longest is {last[worst] - first[worst] + 1} days, for "
                f"{line.agents[agent[worst]]} from {line.day_text(first[worst])}. "
                f"To forbid them, use --max-consecutive {HUMANE_RUN}."
            )
    if line.rules.min_rest_minutes is None and len(rows := line.rests_under(HUMANE_REST)):
        rests = line.starts[rows] - line.busy_until[rows - 1]
        row = rows[rests.argmin()]
        found.note(
            f"The roster has {counted(len(rows), 'rest')} of under {hours_text(HUMANE_REST)} "
            f"between shifts; the shortest is {hours_text(max(0, int(rests.min())))}, for "
            f"{line.agents[line.timed.agent[row]]} before {line.minute_text(line.starts[row])}. "
            f"To forbid them, use --min-rest {HUMANE_REST // 60}h."
        )
