"""The format's versions. A plan is written in the oldest one whose readers judge it rightly."""

from typing import Any

from rosterkit.formats.text import quoted
from rosterkit.model.demand import Demand, ShiftDemand
from rosterkit.model.errors import InputError
from rosterkit.model.plan import Plan
from rosterkit.model.roster import family_of
from rosterkit.model.shifts import Shift

NEWEST = 2
MOST_SHIFTS_IN_VERSION_1 = 1000
LIMITS_IN_VERSION_1 = ("min-rest", "weekly-rest", "max-consecutive", "max-hours")


def version_of(plan: Plan) -> int:
    """A reader of version 1 keeps the keys that it does not know, but takes no heed of them."""
    listed = plan.shifts or ()
    duties = [duty for roster in (plan.roster, plan.previous) if roster for duty in roster.duties]
    shifts = [*listed, *(duty for duty in duties if isinstance(duty, Shift))]
    named = {name for member in plan.team or () for name in (*member.shifts, *member.prefers)}
    named.discard("")
    working = plan.holidays.working if plan.holidays else ()
    goal = plan.demand.goal if isinstance(plan.demand, Demand) else None
    needs_2 = (
        len(listed) > MOST_SHIFTS_IN_VERSION_1,
        any(len(shift.floating) > 1 for shift in shifts),
        any(shift.paid_minutes != shift.working_minutes for shift in shifts),
        any(shift.family in named for shift in listed),
        any(family_of(duty) in named for duty in duties),
        plan.rules.closed_holidays,
        any(day.weekday() in plan.rules.closed_weekdays for day in working),
        plan.rules.limits.keys() - LIMITS_IN_VERSION_1,
        any(member.limits for member in plan.team or ()),
        plan.contracts,
        plan.requests,
        isinstance(plan.demand, ShiftDemand),
        goal and goal.concurrency > 1,
        isinstance(plan.demand, Demand) and not plan.demand.is_pooled,
        plan.routing != "dealt",
        plan.simulation and plan.simulation.keys() & {"queues", "over", "deadline"},
        plan.solution and "cost" in plan.solution,
    )
    return 2 if any(needs_2) else 1


def check_version(document: Any) -> None:
    if not isinstance(document, dict) or "rosterkit" not in document:
        raise InputError('it is not a plan, which is a JSON object with the key "rosterkit"')
    version = document["rosterkit"]
    if type(version) is int and version > NEWEST:
        raise InputError(
            f"the plan has format version {version}, and this release reads up to version "
            f"{NEWEST}: upgrade rosterkit"
        )
    if type(version) is not int or version < 1:
        raise InputError(
            f"the format version is {quoted(version)}, but must be a whole number from 1 to "
            f"{NEWEST}"
        )
