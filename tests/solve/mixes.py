"""Tiny problems under random mixes of all the limits, each made from a seed for brute force.

`team_case(7).plan` is the plan of the tests of a team with seed 7. Every seed has one limit in
turn, drawn again until it changes the optimum, and others by chance. `describe` prints a plan.
"""

import random
from dataclasses import replace
from datetime import timedelta
from functools import lru_cache
from itertools import count, islice

import numpy as np

from rosterkit.model.clock import DAY, midnight, moment_text
from rosterkit.model.demand import Demand, ShiftDemand
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import LEAVE, OFF, Roster
from rosterkit.model.rules import PERSONAL, RELAXABLE, Rules
from rosterkit.model.shifts import Shift
from rosterkit.model.team import Contract, Leave, Member, Request
from tests.rosters import day
from tests.solve.brute import Brute, called, may_work, needs_of

FIELDS = tuple(PERSONAL.values())
NAMES = ("Ada", "Bram", "Cleo", "Dev")
HOUR = 60
KINDS = (
    (Shift("E", 6 * HOUR, 14 * HOUR), Shift("E", 6 * HOUR, 15 * HOUR, ((600, 660),))),
    (Shift("L", 14 * HOUR, 22 * HOUR), Shift("L", 12 * HOUR, 22 * HOUR, ((960, 990),))),
    (Shift("N", 22 * HOUR, 30 * HOUR), Shift("N", 20 * HOUR, 32 * HOUR, paid=11 * HOUR)),
    (Shift("M", 10 * HOUR, 14 * HOUR), Shift("M", 10 * HOUR, 16 * HOUR, paid=330)),
)
FAMILY = tuple(Shift(f"D-{h:02}00", h * HOUR, (h + 8) * HOUR, family="D") for h in (8, 10))


def random_shifts(rng, number):
    if number > 1 and rng.random() < 0.25:
        return FAMILY + random_shifts(rng, number - 2)
    return tuple(rng.choice(kind) for kind in rng.sample(KINDS, number))


def names_of(shifts):
    return sorted({name for shift in shifts for name in (shift.name, shift.family) if name})


def random_limit(rng, field, shifts, days):
    """A value that is likely to matter."""
    names = names_of(shifts)
    words = [*names, *names, "OFF", "WORK"]
    sequences = {
        (rng.choice([*names, "WORK"]), *rng.choices(words, k=rng.choice([1, 1, 1, 2, 2, 3])))
        for _ in range(rng.randint(1, 2))
    }
    capped = rng.sample(names, rng.randint(1, min(2, len(names))))
    choices = {
        "weekends_off": [(1, 2), (1, 2), (1, 1), (2, 3), (0, 1)],
        "min_rest_minutes": [hours * HOUR for hours in (11, 14, 17, 20, 30)],
        "weekly_rest_minutes": [hours * HOUR for hours in (35, 48, 66, 90)],
        "max_consecutive": [1, 2, 2, 3, 4],
        "max_week_minutes": [hours * HOUR for hours in (12, 16, 20, 24, 30, 36)],
        "min_days": [2, 3, 4, 4, 5],
        "min_week_minutes": [hours * HOUR for hours in (7, 16, 20, 24, 30)],
        "min_total_minutes": [hours * days * HOUR for hours in (1, 2, 3, 4)],
        "max_total_minutes": [0, *(half * days * 30 for half in (2, 3, 4, 5, 6, 7))],
        "max_weekends": [0, 1, 1] if days > 7 else [0],
        "max_shifts": [tuple((name, rng.randint(0, days // 3)) for name in capped)],
        "min_consecutive": [2, 2, 3, 4],
        "min_days_off": [2, 2, 3, 4],
        "forbid": [tuple(sorted(sequences))],
        "rolling": [True],
        "same_shift": ["period"],
        "max_day_minutes": [shift.paid_minutes for shift in shifts if shift not in shifts[2:]],
        "max_unbroken_minutes": [max(b - a for a, b in shift.work) for shift in shifts[:2]],
    }[field]
    return min(choices) if field.startswith(("max_day", "max_unb")) else rng.choice(choices)


def random_limits(rng, shifts, days, chance):
    return {f: random_limit(rng, f, shifts, days) for f in FIELDS if rng.random() < chance}


def random_demand(rng, plan, most):
    """By shift, or by interval in hours that a shift reaches and that no other period shares."""
    period, shifts = plan.dates, plan.shifts
    if rng.random() < 0.5:
        names = [shift.name for shift in shifts]
        if FAMILY[0] in shifts:
            names = rng.choice([names, ["D", *names[2:]], ["D", *names[1:]]])
        rows = [(midnight(date), name) for date in period.dates for name in names]
    else:
        interval = rng.choice([60, 120])
        times = [
            time
            for time in range(0, DAY, interval)
            if any(s.start <= time + k < s.end for s in shifts for k in (0, DAY))
        ]
        times = sorted(rng.sample(times, min(len(times), len(shifts) + 1)))
        dawn = max(shift.end for shift in shifts) - DAY
        shared = {period.last - timedelta(6), None if plan.previous else period.first}
        rows = [
            (midnight(date) + time, None)
            for date in period.dates
            for time in times
            if time >= dawn or date not in shared
        ]
    rows = sorted(rng.sample(rows, min(len(rows), rng.randint(8, 16))))
    starts = np.array([start for start, _ in rows])
    figures = {
        "required": np.array([rng.choice([0, 1, 1, rng.randint(1, most), most]) for _ in rows]),
        "short_cost": np.array([rng.choice([2, 10, 10, 12.5, 100]) for _ in rows], dtype=float),
        "over_cost": np.array([rng.choice([np.nan, 0, 1, 3, 3, 20]) for _ in rows], dtype=float),
    }
    if rng.random() < 0.15:
        figures["over_cost"] = None
    if rows[0][1] is None:
        return Demand(interval, starts, **figures)
    return ShiftDemand(starts, np.array([name for _, name in rows], dtype=object), **figures)


def random_previous(rng, period, shifts):
    dates = Period(
        period.first - timedelta(rng.choice([1, 3, 4, 7, 9])), period.first - timedelta(1)
    )
    rows = [
        [shift if rng.random() < 0.55 else OFF for _ in dates.dates]
        for shift in rng.choices(range(len(shifts)), k=rng.randint(1, 3))
    ]
    return Roster(dates, NAMES[: len(rows)], shifts, np.array(rows))


def random_plan(rng, field, previous=0.35):
    """With nobody in it yet. The more dates, the fewer ways to fill each, to keep lists short."""
    shapes = [(7, 1), (7, 2), (7, 3), (7, 3), (5, 3), (10, 2), (14, 1), (14, 1), (14, 2)]
    if field in ("rolling", "max_weekends", "weekends_off"):
        shapes = [(10, 2), (14, 1), (14, 1)]
    elif field in ("same_shift", "max_day_minutes", "max_unbroken_minutes"):
        shapes = [(7, 2), (7, 3), (10, 2), (14, 2)]
    days, number = rng.choice(shapes)
    weekend = rng.choice([(5, 6), (5, 6), (5, 6), (4, 5), (6,)])
    period = Period(day(14 + weekend[-1] + 1 - days), day(14 + weekend[-1]))
    shifts = random_shifts(rng, number)
    relax = {rule for rule in RELAXABLE if rng.random() < 0.65}
    if field == "weekends_off":
        relax -= {"S2"}
    options = {"max_days": rng.choice([3, 4, 5, 5, 5, 6, 7])}
    if rng.random() < 0.15:
        options["closed_weekdays"] = frozenset({rng.choice([2, 6, 6])})
    if rng.random() < 0.15:
        options["closed_dates"] = frozenset({rng.choice(period.dates)})
    if (days, number) == (14, 2):
        relax -= {"S3", "S4"}
        options = {"max_days": rng.choice([3, 4]), "closed_weekdays": frozenset({2})}
    options |= random_limits(rng, shifts, days, rng.choice([0, 0.08, 0.16]))
    options[field] = random_limit(rng, field, shifts, days)
    return Plan(
        period=period,
        shifts=shifts,
        rules=Rules(relax=frozenset(relax), weekend=weekend, **options),
        previous=random_previous(rng, period, shifts) if rng.random() < previous else None,
    )


def random_terms(rng, plan):
    """Of a person or a contract. A limit may be stricter than everyone's, looser, or lifted."""
    days, names = len(plan.dates), names_of(plan.shifts)
    limits = random_limits(rng, plan.shifts, days, rng.choice([0, 0.06, 0.15]))
    for field in FIELDS:
        if getattr(plan.rules, field) != getattr(Rules, field) and rng.random() < 0.2:
            other = random_limit(rng, field, plan.shifts, days)
            limits[field] = rng.choice([getattr(Rules, field), other])
    return {
        "max_days": rng.choice([None, None, None, 2, 3, 4]),
        "shifts": (rng.choice(names),) if rng.random() < 0.2 else (),
        "limits": limits,
    }


def random_request(rng, plan, agent):
    date = rng.choice([*plan.dates.dates, plan.dates.last + timedelta(1)])
    start = rng.choice([2, 5, 10, 13, 14, 22]) * HOUR
    hours = (start, start + rng.choice([1, 3, 4, 12]) * HOUR)
    about = rng.choice([{}, {}, {"shift": rng.choice(names_of(plan.shifts))}, {"hours": hours}])
    when = date.weekday() if rng.random() < 0.25 else date
    weight = rng.choice([None, None, 1.0, 1.0, 2.5, 15.0, 150.0])
    return Request(agent, when, rng.choice(["work", "off"]), weight=weight, **about)


def random_team_plan(rng, field, previous=0.35):
    plan = random_plan(rng, field, previous)
    names = NAMES[: rng.choice([1, 2, 2, 3, 3, 4])]
    contracts = (Contract("part", 1, **random_terms(rng, plan)),) if rng.random() < 0.2 else ()
    team = tuple(
        Member(name, contract="part" * (rng.random() < len(contracts) / 2), **terms)
        for name in names
        for terms in [random_terms(rng, plan) if rng.random() < 0.7 else {}]
    )
    firsts = rng.choices(plan.dates.dates, k=rng.choice([0, 0, 1, 2]))
    leave = tuple(Leave(rng.choice(names), at, at + timedelta(rng.randrange(3))) for at in firsts)
    asked = (random_request(rng, plan, name) for name in rng.choices(names, k=rng.randint(0, 6)))
    return replace(
        plan,
        demand=random_demand(rng, plan, len(team)),
        team=team,
        contracts=contracts,
        leave=leave,
        requests=tuple({(r.agent, r.day): r for r in asked}.values()),
    )


def within_reach(plan, hires):
    """Without demand that no permitted shift reaches, which `exact` names and sets aside."""
    usable = {
        k
        for member in hires
        for name in member.shifts or ["WORK"]
        for k in called(plan.shifts, name)
        if may_work(member.rules(plan.rules), plan.shifts[k])
    }
    dates, required = plan.dates.dates, plan.demand.required.copy()
    for need in needs_of(plan):
        if not any(k in usable and not plan.rules.is_closed(dates[n]) for n, k in need.met_by):
            required[need.row] = 0
    return replace(plan, demand=replace(plan.demand, required=required))


def random_headcount_plan(rng, field):
    plan = random_plan(rng, field)
    return within_reach(replace(plan, demand=random_demand(rng, plan, 3)), [Member("newcomer")])


def random_contracts_plan(rng, field):
    plan = random_plan(rng, field, previous=0.25)
    contracts = tuple(
        Contract(
            name,
            rng.choice(costs),
            least := rng.choice([0, 0, 0, 1, 2]),
            rng.choice([None, None, None, least + 1, least + 2]),
            **(random_terms(rng, plan) if name != "full" or rng.random() < 0.3 else {}),
        )
        for name, costs in (("full", [10, 12]), ("part", [4, 6.5, 7]), ("spare", [3, 9, 15]))
        if name != "spare" or rng.random() < 0.4
    )
    plan = replace(plan, demand=random_demand(rng, plan, 3), contracts=contracts)
    plan = within_reach(plan, people_of(plan))
    known = plan.previous.agents if plan.previous else ()
    team = tuple(Member(name, contract=rng.choice(contracts).name) for name in known)
    return replace(plan, team=team or None)


def people_of(plan):
    """The team and anyone whom `exact` may hire on a contract, else the previous agents."""
    hires = [contract.signed_by(Member("newcomer")) for contract in plan.contracts]
    previous = map(Member, plan.previous.agents if plan.previous else ())
    return [*plan.members, *hires] or [*previous]


def without_schedule(case):
    return [member.agent for member in people_of(case.plan) if not len(case.schedules(member))]


def field_of(seed):
    return FIELDS[seed % len(FIELDS)]


def draws(make, seed, **options):
    for attempt in count():
        case = Brute(make(random.Random(f"{seed} {attempt}"), field_of(seed), **options))
        if (case.required > 0).any():
            yield case


def telling_case(make, seed, optimum, attempts, has_roster=True):
    """The first whose optimum the seed's limit changes, or the last if the attempts run out.

    Each of its people has a legal schedule.
    """
    cases = (case for case in draws(make, seed) if not without_schedule(case))
    optima = ((case, best) for case in cases for best in [optimum(case)])
    for case, best in islice((p for p in optima if (p[1] is not None) == has_roster), attempts):
        if best != optimum(Brute(lifted(case.plan, field_of(seed)))):
            break
    return case


@lru_cache(64)
def headcount_case(seed):
    """One in seven has no roster."""
    return telling_case(random_headcount_plan, seed, Brute.fewest_agents, 3, seed % 7 != 6)


@lru_cache(64)
def contracts_case(seed):
    """One in seven has no roster."""
    return telling_case(random_contracts_plan, seed, Brute.cheapest_mix, 2, seed % 7 != 5)


@lru_cache(64)
def team_case(seed):
    return telling_case(random_team_plan, seed, Brute.least_cost, 40)


def contradictory_case(seed):
    """A plan, and the one member of its team who has no legal schedule."""
    for case in draws(random_team_plan, seed, previous=0):
        if len(stuck := without_schedule(case)) == 1 and stuck[0] in NAMES:
            return case.plan, stuck[0]


def repair_case(seed):
    """A team's case with its first dates fixed, a legal roster to keep, and the last fixed date.

    One person has a new day of leave after that date, if they can have it legally.
    """
    before, rng = team_case(seed), random.Random(f"repair {seed}")
    plan, dates = before.plan, before.plan.dates.dates
    grid = np.array([rng.choice(before.schedules(member)) for member in plan.members], dtype=int)
    fixed, ill = rng.randrange(1, len(dates)), rng.choice(plan.team).agent
    date = rng.choice(dates[fixed:])
    for leave in ((*plan.leave, Leave(ill, date, date)), plan.leave):
        case = Brute(replace(plan, leave=leave))
        for member, row in zip(plan.members, grid, strict=True):
            case.fix(member, row[:fixed])
        if not without_schedule(case):
            break
    agents = tuple(member.agent for member in plan.team)
    for spell in plan.leave:
        grid[agents.index(spell.agent), [spell.first <= d <= spell.last for d in dates]] = LEAVE
    return case, Roster(plan.dates, agents, plan.shifts, grid), dates[fixed - 1]


def lifted(plan, field):
    """Without that limit, for anyone."""

    def free(terms):
        return replace(terms, limits={f: v for f, v in terms.limits.items() if f != field})

    return replace(
        plan,
        rules=replace(plan.rules, **{field: getattr(Rules, field)}),
        team=plan.team and tuple(map(free, plan.team)),
        contracts=tuple(map(free, plan.contracts)),
    )


def describe(plan):
    """Tests print this, so that a failure shows its problem."""
    demand, usual = plan.demand, vars(Rules())
    print(f"{plan.dates.first:%a} {plan.dates}")
    print({name: value for name, value in vars(plan.rules).items() if value != usual[name]})
    for each in (*plan.shifts, *plan.contracts, *(plan.team or ()), *plan.leave, *plan.requests):
        print(repr(each))
    if plan.previous:
        print("previous:", plan.previous.period, plan.previous.agents, plan.previous.grid.tolist())
    for row, start in enumerate(demand.starts):
        what = demand.shift[row] if isinstance(demand, ShiftDemand) else f"{demand.interval} min"
        figures = (demand.required, demand.short_cost, demand.over_cost)
        print(moment_text(start), what, *(each[row] for each in figures if each is not None))
