"""`bound --by month`: how many people each month of a long period needs."""

from dataclasses import replace
from functools import cache
from itertools import groupby

import numpy as np

from rosterkit.audit.listed import ShiftList
from rosterkit.audit.workload import full_time_minutes
from rosterkit.commands.bound import bound
from rosterkit.commands.names import require_known_names
from rosterkit.commands.revise import revise
from rosterkit.model.arrays import Ints
from rosterkit.model.clock import DAY
from rosterkit.model.demand import AnyDemand, Demand
from rosterkit.model.errors import InputError, NoRosterError
from rosterkit.model.forecast import MonthBound
from rosterkit.model.notes import Note, silent
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan


def bound_by_month(plan: Plan, *, note: Note = silent) -> Plan:
    """Set `months`: for each calendar month taken alone, its bound and its workload in FTE."""
    if plan.demand is None:
        raise InputError("the plan has no demand: start it with staff, or from a demand table")
    if plan.shifts is None and not isinstance(plan.demand, Demand):
        raise InputError("the demand is by shift, so the shifts' times are needed: give --shifts")
    require_known_names(Plan(demand=plan.demand, shifts=plan.shifts))
    demand, period, once = plan.demand, replace(plan, roster=None).dates, cache(note)
    goals = [part.goal for part in demand.parts.values()] if isinstance(demand, Demand) else []
    if any(goal and goal.over != "interval" and not goal.deadline for goal in goals):
        note("With a target over a day or a week, FTE counts only the hours that the floor needs.")
    # The least work of the whole period says nothing of any one month.
    rules, shifts, rows = replace(plan.rules, min_total_minutes=None), plan.shifts, []
    for name, days in groupby(period.dates, lambda day: f"{day:%Y-%m}"):
        dates = list(days)
        month = Period(dates[0], dates[-1])
        is_open = [day.toordinal() for day in dates if not rules.is_closed(day)]
        required = demand.required * np.isin(demand.starts // DAY, is_open)
        work = _work(demand, month)
        if not (required.any() or work):
            rows.append(MonthBound(month=name, agents=0, fte=0.0))
            continue
        previous = plan.previous if month.first == period.first else None
        alone = revise(plan, period=month, rules=rules, shifts=shifts, previous=previous)
        try:
            bounded = bound(alone, note=once)
        except NoRosterError as error:
            raise NoRosterError(f"in {name}, {error}") from None
        shifts = bounded.shifts
        assert bounded.bound is not None and shifts is not None
        full_time = full_time_minutes(rules, shifts, month, period, paid=False)
        fte = (_minutes(demand, required, ShiftList(shifts)) + work) / full_time
        rows.append(MonthBound(month=name, agents=bounded.bound["best"], fte=round(fte, 2)))
    return replace(plan, months=rows)


def _work(demand: AnyDemand, month: Period) -> float:
    """The agent-minutes of deferred work that arrive in the month, on closed dates too."""
    if not isinstance(demand, Demand):
        return 0
    works = (part.work for part in demand.parts.values() if part.work is not None)
    return demand.interval * sum(float(work[demand.inside(month)].sum()) for work in works)


def _minutes(demand: AnyDemand, required: Ints, listed: ShiftList) -> int:
    """The time on the phones of so many agents in each row."""
    if isinstance(demand, Demand):
        return demand.interval * int(required.sum())
    return int(required @ [listed.named(name)[0].working_minutes for name in demand.shift])
