"""A plan with every input section, small enough to check by eye."""

from datetime import date

import numpy as np

from rosterkit.model.clock import midnight
from rosterkit.model.demand import Calls, Demand, Service, ShiftDemand
from rosterkit.model.goal import Goal
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import LEAVE, OFF, Roster
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Contract, Leave, Member, Request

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


def flexible_plan():
    """What version 2 adds: a family named by the team, several floating breaks and paid hours."""
    members = tuple(
        Shift(
            f"N-{start // 60}00",
            start,
            start + 480,
            (),
            (15, 30, 15),
            ((start + 60, start + 150), None, (start + 330, start + 420)),
            paid=450,
            family="N",
        )
        for start in (1320, 1380)
    )
    placed = Shift("N-2300", 1380, 1860, ((1440, 1455), (1600, 1630), (1785, 1800)))
    return Plan(
        shifts=(EARLY, *members),
        team=(Member("007", None, ("N",)),),
        roster=Roster(PERIOD, ("007",), (placed, members[0]), np.array([[0, OFF, 1]])),
    )


def contracted_plan():
    """What else version 2 adds: every limit, contracts, requests and demand by shift."""
    first, second, _ = PERIOD.dates
    rules = Rules(
        min_days=0,
        min_week_minutes=1200,
        min_total_minutes=600,
        max_total_minutes=112_320,
        max_weekends=2,
        max_shifts=(("夜", 4), ("E", 0)),
        min_consecutive=2,
        min_days_off=2,
        forbid=(("夜", "E"), ("夜", "OFF", "WORK")),
        rolling=True,
        same_shift="period",
        max_day_minutes=600,
        max_unbroken_minutes=270,
    )
    lifted = {"min_week_minutes": None, "forbid": (), "rolling": False, "same_shift": "week"}
    own = {"weekends_off": (1, 2), "max_week_minutes": 1230, "max_shifts": (("E", 1),)}
    return Plan(
        demand=ShiftDemand(
            np.array([midnight(day) for day in (first, first, second)]),
            np.array(["E", "夜", "E"], dtype=object),
            np.array([2, 1, 0]),
            np.array([100, 2.5, np.nan]),
            np.array([1.0, 0, 1]),
        ),
        shifts=(EARLY, NIGHT),
        rules=rules,
        team=(Member("007", 4, contract="part", limits=lifted), Member("=张三", limits=own)),
        requests=(
            Request("007", second, "off", weight=None),
            Request("007", 0, "work", "E", weight=2.5),
            Request("=张三", 2, "off", hours=(1320, 1560)),
            Request("=张三", first, "work", hours=(0, 1440), weight=0.0),
        ),
        contracts=(
            Contract("full", 3000.0),
            Contract("part", 1600.5, 1, 4, 3, ("E",), own | {"forbid": (("E", "E"), ("E", "夜"))}),
            Contract("frozen", 0.0, max_agents=0),
        ),
    )


def contents(value):
    """Any part of the model as plain data that compares by value."""
    if isinstance(value, np.ndarray):
        return repr(value.tolist())
    if hasattr(value, "__dataclass_fields__"):
        return {name: contents(getattr(value, name)) for name in value.__dataclass_fields__}
    return value
