"""`bound --by month`: how many people each month of a long period needs."""

from dataclasses import replace
from datetime import timedelta
from functools import cache
from itertools import groupby

import numpy as np

from rosterkit.commands.bound import bound
from rosterkit.commands.revise import revise
from rosterkit.model.clock import DAY
from rosterkit.model.errors import InputError, NoRosterError
from rosterkit.model.forecast import MonthBound
from rosterkit.model.notes import Note, silent
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan


def bound_by_month(plan: Plan, *, note: Note = silent) -> Plan:
    """Set `months`: for each calendar month taken alone, its bound and its workload in FTE."""
    if plan.demand is None:
        raise InputError("the plan has no demand: start it with staff, or from a demand table")
    demand, period, once = plan.demand, replace(plan, roster=None).dates, cache(note)
    shifts, rows = plan.shifts, []
    for name, days in groupby(period.dates, lambda day: f"{day:%Y-%m}"):
        dates = list(days)
        month = Period(dates[0], dates[-1])
        is_open = [day.toordinal() for day in dates if not plan.rules.is_closed(day)]
        minutes = demand.interval * int(
            demand.required[np.isin(demand.starts // DAY, is_open)].sum()
        )
        if not minutes:
            rows.append(MonthBound(month=name, agents=0, fte=0.0))
            continue
        previous = plan.previous if month.first == period.first else None
        try:
            bounded = bound(revise(plan, period=month, shifts=shifts, previous=previous), note=once)
        except NoRosterError as error:
            raise NoRosterError(f"in {name}, {error}") from None
        assert bounded.bound is not None
        shifts, fte = bounded.shifts, minutes / _full_time_minutes(bounded, month)
        rows.append(MonthBound(month=name, agents=bounded.bound["best"], fte=round(fte, 2)))
    return replace(plan, months=rows)


def _full_time_minutes(plan: Plan, month: Period) -> float:
    """The most that one agent can be on the phones, with a week's limits spread over its days."""
    rules, minutes = plan.rules, 0.0
    lengths = {(shift.working_minutes, shift.paid_minutes) for shift in plan.shifts or ()}
    for first, days in groupby(month.dates, rules.week_of):
        week = Period(first, first + timedelta(6)).dates
        open_days = sum(not rules.is_closed(day) for day in week)
        if open_in_month := sum(not rules.is_closed(day) for day in days):
            most_days, most_paid = min(rules.max_days, open_days), rules.max_week_minutes or np.inf
            weekly = max(work * min(most_days, most_paid / max(paid, 1)) for work, paid in lengths)
            minutes += weekly * open_in_month / open_days
    return minutes
