"""Change what a plan asks, and drop the answers that no longer hold."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np

from rosterkit.model.clock import zone_named
from rosterkit.model.plan import Plan

CALENDAR = {"timezone", "holidays"}
"""These count only where they move the clocks, or open or close a day."""
PROBLEM = CALENDAR | {"period", "demand", "shifts", "rules", "previous", "routing"}
PEOPLE = {"team", "leave", "requests", "contracts", "roster"}
DEPENDS_ON = {
    "forecast": {"demand"},
    "bound": PROBLEM,
    "months": PROBLEM,
    "comparison": PROBLEM,
    "solution": PROBLEM | PEOPLE,
    "audit": PROBLEM | PEOPLE,
    "simulation": PROBLEM | {"roster"},
}


def revise(plan: Plan, **changes: Any) -> Plan:
    """The plan with new values for some fields, less the results that rested on the old ones.

    The roster stays, so that it can be checked against the new rules; the claims about it go.
    """
    changed = {name for name, value in changes.items() if not _same(getattr(plan, name), value)}
    judged = any(getattr(plan, name) for name, basis in DEPENDS_ON.items() if basis >= CALENDAR)
    only_calendar = changed & CALENDAR and changed & PROBLEM <= CALENDAR
    if judged and only_calendar and _calendar(plan) == _calendar(replace(plan, **changes)):
        changed -= CALENDAR
    stale: dict[str, Any] = {name: None for name, basis in DEPENDS_ON.items() if basis & changed}
    if changed & {"team", "contracts"} and plan.simulation and "queues" in plan.simulation:
        stale["simulation"] = None
    return replace(plan, **{**stale, **changes})


def _calendar(plan: Plan) -> list[tuple[bool, timedelta]]:
    """For each date within a week of the period, whether it is closed and how its clocks stand."""
    if not (plan.period or plan.demand or plan.roster):
        return []
    zone, period = zone_named(plan.timezone) if plan.timezone else None, plan.dates
    days = [period.first + timedelta(n) for n in range(-7, len(period) + 7)]
    offsets = [datetime.combine(day, time(12), zone).utcoffset() or timedelta() for day in days]
    closed = map(plan.rules.is_closed, days)
    return [(shut, offset - offsets[0]) for shut, offset in zip(closed, offsets, strict=True)]


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, np.ndarray):
        return np.array_equal(old, new, equal_nan=old.dtype != object)
    if is_dataclass(old) and type(old) is type(new):
        names = (field.name for field in fields(old) if field.compare)
        return all(_same(getattr(old, name), getattr(new, name)) for name in names)
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        return old.keys() == new.keys() and all(_same(old[key], new[key]) for key in old)
    return bool(old == new)
