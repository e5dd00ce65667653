"""Judge a roster against every rule in force."""

from rosterkit.audit import days, hours, people, remarks, weekends
from rosterkit.audit.coverage import coverage
from rosterkit.audit.findings import Findings, some
from rosterkit.audit.listed import ShiftList
from rosterkit.audit.timeline import Timeline, with_times
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan
from rosterkit.model.results import Audit
from rosterkit.model.roster import Roster
from rosterkit.model.rules import RULE_IDS


def roster_of(plan: Plan) -> Roster:
    """The plan's roster, with times for the codes that the shift list has."""
    if plan.roster is None:
        raise InputError("the plan has no roster: pipe it through heuristic, exact or assign first")
    return with_times(plan.roster, plan.shifts)


def rules_in_force(plan: Plan) -> list[str]:
    """The ids of the rules that the plan's roster is held to, in the order of reporting."""
    rules = plan.rules
    applies = {
        "min-rest": rules.min_rest_minutes is not None,
        "weekly-rest": rules.weekly_rest_minutes is not None,
        "max-consecutive": rules.max_consecutive is not None,
        "max-hours": rules.max_week_minutes is not None,
        "closed": rules.has_closed_days,
        "leave": bool(plan.leave),
        "contract": plan.team is not None or bool(plan.leave),
    }
    return [rule for rule in RULE_IDS if applies.get(rule, rule not in rules.relax)]


def audit(plan: Plan) -> Audit:
    """The violations that involve the plan's period, and what could not be judged."""
    roster, rules, in_force = roster_of(plan), plan.rules, rules_in_force(plan)
    previous = plan.previous and with_times(plan.previous, plan.shifts)
    line = Timeline(roster, previous, plan.dates, rules, plan.timezone)
    found, listed = Findings(line), ShiftList(plan.shifts)
    for note in roster.notes:
        found.note(note)
    if rules.relax:
        found.note(f"Relaxed, and so not judged: {some(sorted(rules.relax))}.")

    days.s1(line, found)
    if "S2" in in_force:
        weekends.s2(line, found)
    if "S3" in in_force:
        weekends.s3(line, found)
    if "S4" in in_force:
        days.s4(line, found, listed)
    coverage(line, found, plan, roster)
    if rules.min_rest_minutes:
        hours.min_rest(line, found, rules.min_rest_minutes)
    if rules.weekly_rest_minutes:
        hours.weekly_rest(line, found, rules.weekly_rest_minutes)
    if rules.max_consecutive:
        days.max_consecutive(line, found, rules.max_consecutive)
    if rules.max_week_minutes:
        hours.max_hours(line, found, rules.max_week_minutes)
    if "closed" in in_force:
        days.closed(line, found)
    if "leave" in in_force:
        people.leave(line, found, plan)
    if "contract" in in_force:
        people.contract(line, found, plan, listed)

    remarks.note_dates(line, found, plan, roster.period)
    remarks.note_part_week(line, found, in_force)
    weekends.note_cut_weekends(line, found, in_force)
    remarks.note_bare_codes(line, found, in_force, listed)
    if plan.shifts is not None:
        remarks.note_unlisted(line, found, listed)
    if plan.demand is not None and "S3" in in_force:
        weekends.note_idle_weekend_days(line, found, plan.demand)
    remarks.note_hardship(line, found)
    return found.verdict()
