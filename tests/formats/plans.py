"""A plan with every input section, small enough to check by eye."""

from datetime import date

import numpy as np

from rosterkit.model.clock import midnight
from rosterkit.model.demand import Calls, Demand, Service
from rosterkit.model.goal import Goal
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import LEAVE, OFF, Roster
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Leave, Member

PERIOD = Period(date(2027, 2, 1), date(2027, 2, 3))
EARLY = Shift("E", 480, 1020, ((720, 780), (900, 915)))
NIGHT = Shift("夜", 1320, 1860, (), 45, (1500, 1680))
ROSTER = Roster(
    PERIOD,
    ("007", "=张三", "idle"),
    (EARLY, Shift("", 600, 720), Shift("夜", 1320, 1860, ((1530, 1575),)), "X1"),
    np.array([[0, LEAVE, 2], [3, OFF, 0], [OFF, OFF, OFF]]),
    doubles=((0, 0, 1),),
)


def full_plan():
    starts = midnight(PERIOD.first) + np.array([480, 510])
    calls = Calls(30, starts, np.array([0.2, 100]), np.array([185.5, 180]), np.array([np.nan, 60]))
    figures = ([0.99, 0], [0.02, 1], [0, 0], [3.7, np.inf], [0.02, 1])
    service = Service(np.array([1, 9]), *(np.array(each, dtype=float) for each in figures))
    return Plan(
        period=PERIOD,
        timezone="Asia/Taipei",
        demand=Demand(
            30, starts, np.array([2, 13]), calls, Goal(model="erlang-c", shrinkage=0.3), service
        ),
        shifts=(EARLY, NIGHT),
        rules=Rules(
            relax=frozenset({"S4", "S2"}),
            weekend=(6, 0),
            week_start=0,
            weekends_off=(1, 2),
            closed_weekdays=frozenset({6}),
            closed_dates=frozenset({date(2027, 2, 6)}),
            min_rest_minutes=660,
        ),
        previous=ROSTER.over(Period(date(2027, 1, 31), date(2027, 1, 31))),
        team=(Member("007", 4, ("E", "夜"), ("E",)), Member("=张三"), Member("idle")),
        leave=(Leave("007", date(2027, 2, 2), date(2027, 2, 2)),),
        roster=ROSTER,
    )


def contents(value):
    """Any part of the model as plain data that compares by value."""
    if isinstance(value, np.ndarray):
        return repr(value.tolist())
    if hasattr(value, "__dataclass_fields__"):
        return {name: contents(item) for name, item in vars(value).items()}
    return value
