"""Notes on what limits the audit, and on what is lawful but worth a second look."""

import numpy as np

from rosterkit.audit.findings import Findings, some
from rosterkit.audit.listed import follows
from rosterkit.audit.naming import shift_names
from rosterkit.audit.terms import NO_LIMIT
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
    weekly = ["S1", "weekly-rest", "max-hours", "rolling", "contract"]
    if not line.weekend[missing].all():
        weekly.insert(1, "S4")
    rules = [rule for rule in weekly if rule in in_force]
    found.note(
        f"The week of {line.day_text(0)} was judged for {some(rules)} only from "
        f"{line.day_text(line.known.start)}. Give the roster before this one with --previous.",
        unjudged=rules,
    )


def note_bare_codes(line: Timeline, found: Findings, in_force: list[str]) -> None:
    listed = line.listed
    # A shift of the week before can still bear on the period's rest and hours.
    codes = [duty for duty in _duties_from(line, line.own.start - 8) if isinstance(duty, str)]
    timed = {"min-rest", "weekly-rest", "max-hours", "min-hours"}
    if any(rules.rolling and rules.max_week_minutes for rules in line.terms.sets):
        timed.add("rolling")
    if any(isinstance(duty, str) for duty in _duties_from(line, line.own.start)):
        timed |= {"min-total-hours", "max-total-hours", "max-day-hours", "max-unbroken"}
    rules = [rule for rule in in_force if rule in timed]
    if unlisted := [code for code in codes if not listed.named(code)]:
        found.note(
            f"There are no shift times for {some(unlisted)}, so these count as days worked but "
            f"were not judged for {some(['overlaps (S1)', *rules])}. Give the times with --shifts.",
            unjudged=["S1", *rules],
        )
    if families := [code for code in codes if listed.named(code)]:
        rules = [rule for rule in in_force if rule in {"S4", "same-shift", *timed}]
        found.note(
            f"The roster does not say at which of its starts {some(families)} is worked, so these "
            f"count as days worked but were not judged for {some(['overlaps (S1)', *rules])}. "
            f"Give the times, or a name such as {listed.named(families[0])[0].label}.",
            unjudged=["S1", *rules],
        )


def note_unworked_names(line: Timeline, found: Findings, plan: Plan) -> None:
    """With no shift list to hold names against, a misspelt one would pass for a rule kept."""
    named = dict.fromkeys(name for name, _ in shift_names(plan))
    if unworked := [name for name in named if not line.naming.duties(name)[1].any()]:
        found.note(
            f"The roster has no shift called {some(unworked)}: check the spelling, or give the "
            "list with --shifts."
        )


def note_unsure_pay(line: Timeline, found: Findings, in_force: list[str]) -> None:
    """Times that fit several listed shifts count as the best paid, which may hide a lack."""
    rules = [rule for rule in in_force if rule in ("min-hours", "min-total-hours")]
    unsure = [
        duty.label
        for duty in (_duties_from(line, line.own.start - 6) if rules else ())
        if isinstance(duty, Shift) and len({s.paid_minutes for s in line.listed.likely(duty)}) > 1
    ]
    if unsure:
        found.note(
            f"The times {some(dict.fromkeys(unsure))} fit listed shifts of different paid hours, "
            f"so these were not judged for {some(rules)}. Name each shift in the roster.",
            unjudged=rules,
        )


def note_unlisted(line: Timeline, found: Findings) -> None:
    """Duties that the shift list does not bear out. They are judged as the roster has them."""
    listed = line.listed
    unknown: dict[str, None] = {}
    different: dict[str, None] = {}
    repaid: dict[str, None] = {}
    for duty in _duties_from(line, line.own.start):
        label, matches = duty_label(duty), listed.matching(duty)
        if not matches and not listed.named(label):
            unknown[label] = None
        elif isinstance(duty, Shift):
            followed = [shift for shift in matches if follows(duty, shift)]
            if not followed:
                different[label] = None
            elif all(shift.paid_minutes != duty.paid_minutes for shift in followed):
                repaid[label] = None
    if unknown:
        found.note(f"In the roster but not in the shift list: {some(unknown)}.")
    if different:
        found.note(
            f"The roster's times or breaks for {some(different)} differ from the shift list. "
            "The roster's were used."
        )
    if repaid:
        found.note(
            f"The roster's paid hours for {some(repaid)} differ from the shift list. "
            "The roster's were used."
        )


def note_hardship(line: Timeline, found: Findings) -> None:
    """Long runs and short rests, where no option speaks of them."""
    unlimited = line.limits.most("max_consecutive") == NO_LIMIT
    agent, first, last = line.runs_over(np.where(unlimited, HUMANE_RUN, NO_LIMIT))
    if len(agent):
        worst = (last - first).argmax()
        found.note(
            f"The roster has {counted(len(agent), 'run')} of more than {HUMANE_RUN} days in a "
            f"row; the longest is {last[worst] - first[worst] + 1} days, for "
            f"{line.agents[agent[worst]]} from {line.day_text(first[worst])}. "
            f"To forbid them, use --max-consecutive {HUMANE_RUN}."
        )
    unlimited = line.limits.most("min_rest_minutes") == NO_LIMIT
    if len(rows := line.rests_under(np.where(unlimited, HUMANE_REST, -NO_LIMIT))):
        rests = line.starts[rows] - line.busy_until[rows - 1]
        row = rows[rests.argmin()]
        found.note(
            f"The roster has {counted(len(rows), 'rest')} of under {hours_text(HUMANE_REST)} "
            f"between shifts; the shortest is {hours_text(max(0, int(rests.min())))}, for "
            f"{line.agents[line.timed.agent[row]]} before {line.minute_text(line.starts[row])}. "
            f"To forbid them, use --min-rest {HUMANE_REST // 60}h."
        )
