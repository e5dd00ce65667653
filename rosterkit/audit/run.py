"""Judge a roster against every rule in force."""

from typing import TYPE_CHECKING

from rosterkit.audit import (
    daily,
    days,
    hours,
    minimums,
    patterns,
    people,
    remarks,
    requests,
    totals,
    weekends,
)
from rosterkit.audit.coverage import coverage
from rosterkit.audit.findings import Findings, some
from rosterkit.audit.timeline import Timeline, with_times
from rosterkit.model.demand import Demand
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan
from rosterkit.model.results import Audit
from rosterkit.model.roster import Roster

if TYPE_CHECKING:
    from rosterkit.queueing.routing.levels import Levels

CHECKS = {
    "S1": days.s1,
    "S2": weekends.s2,
    "S3": weekends.s3,
    "S4": days.s4,
    "min-rest": hours.min_rest,
    "weekly-rest": hours.weekly_rest,
    "max-consecutive": patterns.max_consecutive,
    "max-hours": hours.max_hours,
    "min-days": minimums.min_days,
    "min-hours": minimums.min_hours,
    "min-total-hours": totals.min_total_hours,
    "max-total-hours": totals.max_total_hours,
    "max-weekends": totals.max_weekends,
    "max-shifts": totals.max_shifts,
    "min-consecutive": patterns.min_consecutive,
    "min-days-off": patterns.min_days_off,
    "forbid": patterns.forbid,
    "rolling": patterns.rolling,
    "same-shift": days.same_shift,
    "max-day-hours": daily.max_day_hours,
    "max-unbroken": daily.max_unbroken,
    "closed": days.closed,
}
"""The rules for which the timeline is enough."""


def roster_of(plan: Plan) -> Roster:
    """The plan's roster, with times for the codes that the shift list has."""
    if plan.roster is None:
        raise InputError("the plan has no roster: pipe it through heuristic, exact or assign first")
    return with_times(plan.roster, plan.shifts)


def timeline_of(plan: Plan) -> Timeline:
    return Timeline(plan, roster_of(plan))


def is_dealt(plan: Plan) -> bool:
    """Whether the period has demand that takes a dealing to judge: queues, a span or a deadline."""
    demand = plan.demand
    pooled = not isinstance(demand, Demand) or demand.is_pooled
    return demand is not None and not pooled and bool(demand.inside(plan.dates).any())


def is_shared(plan: Plan) -> bool:
    """Whether several queues share their agents call by call."""
    several = isinstance(plan.demand, Demand) and len(plan.demand.queues) > 1
    return plan.routing == "shared" and several and is_dealt(plan)


def audit(plan: Plan, played: "Levels | str" = "it takes a simulation, which check makes") -> Audit:
    """The violations that involve the plan's period, and what could not be judged.

    Shared routing is judged by what was `played`. A text says why nothing was.
    """
    roster = roster_of(plan)
    line = Timeline(plan, roster)
    found, in_force = Findings(line), line.terms.in_force()
    for note in roster.notes:
        found.note(note)
    if plan.rules.relax:
        found.note(f"Relaxed, and so not judged: {some(sorted(plan.rules.relax))}.")

    for rule in in_force:
        if rule in CHECKS:
            CHECKS[rule](line, found)
    levels = []
    if is_shared(plan):
        from rosterkit.audit import sharing

        levels = sharing.judge(line, found, plan, roster, played)
    elif is_dealt(plan):
        from rosterkit.audit.queues import judge

        levels = judge(line, found, plan, roster)
    else:
        coverage(line, found, plan, roster)
    if "leave" in in_force:
        people.leave(line, found, plan)
    if "contract" in in_force:
        people.contract(line, found, plan)
        people.note_unknown_skills(line, found, plan, in_force)
    if plan.requests:
        requests.judge(line, found, plan.requests)

    remarks.note_dates(line, found, plan, roster.period)
    remarks.note_part_week(line, found, in_force)
    weekends.note_cut_weekends(line, found, in_force)
    remarks.note_bare_codes(line, found, in_force)
    if plan.shifts is None:
        remarks.note_unworked_names(line, found, plan)
    else:
        remarks.note_unlisted(line, found)
        remarks.note_unsure_pay(line, found, in_force)
    if plan.demand is not None and "S3" in in_force:
        weekends.note_idle_weekend_days(line, found, plan.demand)
    remarks.note_hardship(line, found)
    people.note_nights_into_leave(line, found)
    daily.note_daily_law(line, found)
    verdict = found.verdict()
    if levels:
        verdict["levels"] = levels
    return verdict
