"""Tiny problems with queues, skills, deadlines and spans, each made from a seed for brute force.

A seed has each mix of queues in turn, on a plan of mixes.py. Every fourth follows a night shift.
"""

import random
from dataclasses import replace
from datetime import timedelta
from functools import lru_cache
from itertools import count

import numpy as np

from rosterkit.model.clock import DAY, date_of, midnight
from rosterkit.model.demand import Calls, Demand
from rosterkit.model.goal import Goal
from rosterkit.model.roster import OFF
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Contract, Leave, Member
from rosterkit.queueing.service import rostered_service
from tests.solve import mixes
from tests.solve.queue_oracle import QueueBrute, is_open, levels_of, stretches_of

MIXES = (
    ("live", "live", "live"),
    ("live", "deferred"),
    ("day",),
    ("live", "deferred", "deferred"),
    ("week", "live"),
    ("day", "deferred"),
    ("live", "live", "deferred"),
    ("day", "week"),
    ("deferred",),
)
QUEUES = ("French", "Polish", "Welsh")

PHONE = (3, 5, 6, 5, 3, 3, 4, 5, 4, 3, 2, 1)
MAIL = (0, 0, 1, 2, 6, 7, 2, 1, 1, 0, 0, 0)
"""The mail case: the agents and the work of each hour of one day, from 08:00."""
MAIL_SHIFTS = tuple(
    Shift(f"S{hour}", 60 * hour, 60 * (hour + 8), ((60 * (hour + 4), 60 * (hour + 5)),))
    for hour in (8, 9, 10, 12)
)


def deferred(interval, starts, work, rows):
    """Due within so many rows."""
    nobody, goal = np.zeros(len(starts), dtype=int), Goal(deadline=60 * interval * rows)
    return Demand(interval, starts, nobody, goal=goal, work=np.array(work, dtype=float))


def spanned(interval, starts, erlangs, goal, patience=200.0):
    """Calls of three minutes, and the agents whom the floor requires."""
    times = (np.full(len(starts), seconds) for seconds in (180.0, patience))
    calls = Calls(interval, starts, np.array(erlangs) * interval / 3, *times)
    queue = Demand(interval, starts, np.zeros(len(starts), dtype=int), calls, goal)
    required = (levels_of(queue) >= goal.interval_target).argmax(axis=0)
    return replace(queue, required=required, service=rostered_service(queue, required))


def random_calendar(rng, seed):
    """With few schedules, as the queues make the programme larger."""
    after_a_night = seed % 4 == 1
    while True:
        plan = mixes.random_plan(rng, rng.choice(mixes.FIELDS), previous=after_a_night or 0.15)
        last = plan.previous.grid[:, -1] if plan.previous else ()
        at_work = any(k > OFF and plan.shifts[k].overnight for k in last)
        if (len(plan.shifts) + 1) ** len(plan.dates) < 20_000 and (at_work or not after_a_night):
            return plan


def random_starts(rng, plan, interval):
    """A few times on a few dates, with none in the hours that the period hands over."""
    period, shifts = plan.dates, plan.shifts
    dawn, clock = max(shift.end for shift in shifts) - DAY, range(0, DAY, interval)
    worked = [t for t in clock if any(s.start <= t + k < s.end for s in shifts for k in (0, DAY))]
    times = {*rng.sample(worked, min(len(worked), 3)), rng.choice(clock)}
    dates = {*rng.sample(period.dates, 2), *plan.rules.closed_dates}
    if dawn > 0:
        times.add(dawn - interval)
        dates.add(period.first)
    if rng.random() < 0.4:
        dates |= {period.first - timedelta(1), period.first}
    if rng.random() < 0.4:
        dates |= {period.last, period.last + timedelta(1)}
    handed_over = max(dates) if max(dates) > period.last else period.last - timedelta(6)
    rows = ((date, t) for date in dates for t in times if t >= dawn or date != handed_over)
    return np.array(sorted(midnight(date) + t for date, t in rows))


def random_queue(rng, kind, interval, starts, wanted, busy):
    """Calls come only in the `wanted` rows, and work in any. `busy` is the share that have some."""

    def draw(*values):
        return np.array([rng.choice(values) * (rng.random() < busy) for _ in starts])

    if kind == "live":
        return Demand(interval, starts, draw(1, 1, 1, 2) * wanted)
    if kind == "deferred":
        rows = rng.choice([1, 1.5, 2, 2, 3, 5])
        return deferred(interval, starts, draw(0.1, 0.25, 0.5, 1, 1.3, 2.5), rows)
    goal = Goal(
        over=kind,
        target=rng.choice([0.5, 0.7, 0.8]),
        floor=rng.choice([None, 0, 0, 0.1, 0.3]),
        model=rng.choice(["erlang-a", "erlang-c"]),
        shrinkage=rng.choice([0, 0, 0.3]),
    )
    erlangs = draw(0.1, 0.2, 0.4, 0.7, 1.1, 1.6) * wanted
    return spanned(interval, starts, erlangs, goal, rng.choice([60.0, 900.0]))


def with_demand(rng, plan, kinds, busy):
    """Calls come where the period's own shifts, or last night's agents, are at work throughout."""
    interval = rng.choice([60, 120])
    starts = random_starts(rng, plan, interval)
    plan = replace(plan, demand=Demand(interval, starts, np.zeros(len(starts), dtype=int)))
    wanted = np.array([is_open(plan, t) or plan.rules.is_closed(date_of(t)) for t in starts])
    last = plan.previous.grid[:, -1] if plan.previous else ()
    for stretch in stretches_of(plan):
        wanted[stretch.row] &= any(day >= 0 or k in last for day, k in stretch.met_by)
    queues = [random_queue(rng, kind, interval, starts, wanted, busy) for kind in kinds]
    if len(queues) == 1:
        return replace(plan, demand=queues[0])
    return replace(plan, demand=Demand.of_queues(dict(zip(QUEUES, queues, strict=False))))


def random_skills(rng, plan, people):
    """Every queue has someone. Half the time, the deferred queues have the same people."""
    names = list(plan.demand.queues)
    if not names:
        return [()] * people
    later = {name for name in names if plan.demand.queues[name].work is not None}
    together = rng.random() < 0.5
    while True:
        sets = [set(rng.sample(names, rng.choice([1, 1, 2, len(names)]))) for _ in range(people)]
        sets = [each | later if together and each & later else each for each in sets]
        if set().union(*sets) == set(names):
            return [() if each == set(names) else tuple(sorted(each)) for each in sets]


def random_headcount_plan(rng, plan, kinds):
    return with_demand(rng, plan, kinds, 0.7)


def random_contracts_plan(rng, plan, kinds):
    plan = with_demand(rng, plan, kinds, 0.6)
    contracts = tuple(
        Contract(
            f"terms-{n + 1}",
            rng.choice([6, 7.5, 10]) + 2 * len(skills or plan.demand.parts),
            least := rng.choice([0, 0, 0, 0, 1]),
            rng.choice([None, None, least + 1, least + 2]),
            **(mixes.random_terms(rng, plan) if rng.random() < 0.3 else {}),
            skills=skills,
        )
        for n, skills in enumerate(random_skills(rng, plan, rng.choice([2, 3, 3])))
    )
    known = plan.previous.agents if plan.previous else ()
    team = tuple(Member(name, contract=rng.choice(contracts).name) for name in known)
    return replace(plan, contracts=contracts, team=team or None)


def random_team_plan(rng, plan, kinds):
    """Sometimes the first of the previous roster has left, and so had all skills."""
    plan = with_demand(rng, plan, kinds, rng.choice([0.2, 0.35, 0.6]))
    names = mixes.NAMES[rng.random() < 0.3 : rng.choice([3, 4, 4])]
    team = tuple(
        Member(name, skills=skills, **(mixes.random_terms(rng, plan) if rng.random() < 0.3 else {}))
        for name, skills in zip(names, random_skills(rng, plan, len(names)), strict=True)
    )
    away = rng.choices(plan.dates.dates, k=rng.choice([0, 0, 1]))
    return replace(plan, team=team, leave=tuple(Leave(rng.choice(names), at, at) for at in away))


def draws(make, seed):
    """Cases in which every queue asks for something, and everyone has a legal schedule."""
    for attempt in count():
        rng = random.Random(f"{make.__name__} {seed} {attempt}")
        case = QueueBrute(make(rng, random_calendar(rng, seed), MIXES[seed % len(MIXES)]))
        rows = [stretch.row for stretch in case.stretches]
        asking = {name for name, queue in case.queues.items() if queue.required[rows].any()}
        asking |= {job.queue for job in case.jobs} | {name for name, _ in case.spans}
        if asking == set(case.queues) and not mixes.without_schedule(case):
            yield case


@lru_cache(64)
def headcount_case(seed):
    """With its fewest agents. All of its demand is within reach, as `exact` sets the rest aside."""
    cases = draws(random_headcount_plan, seed)
    return next((case, fewest) for case in cases if (fewest := case.fewest_agents()))


@lru_cache(64)
def contracts_case(seed):
    """With its least cost, which is None only where the contracts allow too few agents."""
    for case in draws(random_contracts_plan, seed):
        if cheapest := case.cheapest_mix():
            return case, cheapest
        unlimited = tuple(replace(contract, max_agents=None) for contract in case.plan.contracts)
        if cheapest is None and QueueBrute(replace(case.plan, contracts=unlimited)).cheapest_mix():
            return case, None


@lru_cache(64)
def team_case(seed):
    """With its least minutes short. For half the seeds, only live gaps are left at best."""
    for case in draws(random_team_plan, seed):
        least = case.least_minutes_short()
        if seed % 4 in (0, 3) or least == case.least_minutes_short(["coverage"]):
            return case, least


def with_queues(plan, change):
    queues = {name: change(queue) for name, queue in plan.demand.parts.items()}
    return replace(plan, demand=queues.get("") or Demand.of_queues(queues))


def describe(plan):
    mixes.describe(plan)
    for name, queue in plan.demand.parts.items():
        print(f"queue {name!r}:", queue.goal)
        print("  required:", (queue.required if queue.work is None else queue.work).tolist())
        if queue.calls:
            print("  calls:", queue.calls.calls.round(2).tolist(), queue.calls.patience[0], "s")
