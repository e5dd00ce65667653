"""Small plans with queues, in hourly rows from 08:00."""

import numpy as np

from rosterkit.model.clock import DAY, midnight
from rosterkit.model.demand import Calls, Demand
from rosterkit.model.goal import Goal
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import OFF, Roster
from rosterkit.model.rules import Rules
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Member
from tests.rosters import MONDAY, day

FREE = Rules(relax=frozenset({"S2", "S3", "S4"}), max_days=7)


def _rows(values, opens=8, interval=60):
    """From a list for one day, or a list of them."""
    table = np.atleast_2d(values)
    days, rows = np.indices(table.shape)
    return (midnight(MONDAY) + days * DAY + opens * 60 + rows * interval).ravel(), table.ravel()


def live(required, calls=None, opens=8, interval=60, **goal):
    starts, required = _rows(required, opens, interval)
    if calls is None:
        return Demand(interval, starts, required)
    times = np.full(len(starts), 180.0)
    offered = Calls(interval, starts, np.ravel(calls).astype(float), times, times)
    return Demand(interval, starts, required, offered, Goal(**goal))


def deferred(work, hours, opens=8, interval=60):
    starts, work = _rows(work, opens, interval)
    goal = Goal(deadline=3600 * hours)
    return Demand(interval, starts, 0 * starts, goal=goal, work=work.astype(float))


def hours(start, end, *breaks):
    spans = tuple((round(60 * a), round(60 * b)) for a, b in breaks)
    return Shift("", round(60 * start), round(60 * end), spans)


def plan_of(queues, people, **fields):
    """Each person is their skills with spaces between, and then a duty or None for each day."""
    demand = Demand.of_queues(queues) if isinstance(queues, dict) else queues
    duties = tuple(dict.fromkeys(d for _, *days in people.values() for d in days if d))
    grid = np.array([[duties.index(d) if d else OFF for d in p[1:]] for p in people.values()])
    roster = Roster(Period(MONDAY, day(grid.shape[1] - 1)), tuple(people), duties, grid)
    team = tuple(Member(name, skills=tuple(p[0].split())) for name, p in people.items())
    return Plan(**{"demand": demand, "roster": roster, "team": team, "rules": FREE} | fields)
