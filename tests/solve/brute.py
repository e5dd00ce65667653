"""The best rosters of a tiny problem, from a list of every legal schedule of every person.

A schedule is a row with an index into the plan's shifts, or OFF, for each date of the period. Each
rule is stated afresh as a test of whole rows, and nothing is taken from the solvers or the audit.

The period must end with a week, and start outside a weekend. Shifts have fixed breaks, the clocks
do not change, and there is no demand in the hours that the period hands over at either end.
"""

from collections import Counter
from datetime import date, timedelta
from functools import partial
from itertools import chain, combinations, product
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from rosterkit.model.clock import DAY, date_of, midnight
from rosterkit.model.demand import ShiftDemand
from rosterkit.model.roster import OFF
from rosterkit.model.team import Member

STEP = 30
"""Minutes. Every time in a problem must be a multiple of this."""


def called(shifts, name):
    """The indices that a name stands for."""
    special = {"OFF": [OFF], "WORK": list(range(len(shifts)))}
    return special.get(name) or [n for n, s in enumerate(shifts) if name in (s.name, s.family)]


def rows_of(roster, shifts):
    """{agent: schedule}, with leave as OFF."""
    names = [shift.name for shift in shifts]
    return {
        agent: tuple(names.index(roster.duties[n].name) if n >= 0 else OFF for n in row)
        for agent, row in zip(roster.agents, roster.grid.tolist(), strict=True)
    }


def may_work(rules, shift):
    """By the limits on one shift alone."""
    longest = max(end - start for start, end in shift.work)
    return shift.paid_minutes <= (rules.max_day_minutes or DAY) and longest <= (
        rules.max_unbroken_minutes or DAY
    )


class Person:
    """One person's rules. Each takes rows over `dates`, and says which of them obey it.

    `dates` start a week before the known ones, with days off, so that no window falls off the edge.
    """

    def __init__(self, plan, member):
        self.plan, self.member, self.rules = plan, member, member.rules(plan.rules)
        period, previous = plan.dates, plan.previous
        known = previous.period.first if previous else period.first
        self.dates = [known + timedelta(n) for n in range(-7, (period.last - known).days + 1)]
        self.known, self.first = 7, self.dates.index(period.first)
        self.own = range(self.first, len(self.dates))
        past = rows_of(previous, plan.shifts).get(member.agent) if previous else None
        self.has_past = past is not None
        self.past = [OFF] * 7 + list(past or [OFF] * (self.first - 7))
        self.weeks = [
            range(end - 7, end) for end in reversed(range(len(self.dates), self.first, -7))
        ]
        assert self.dates[self.weeks[0][0]].weekday() == self.rules.first_weekday
        self.weekday = [day.weekday() not in self.rules.weekend for day in self.dates]
        self.weekends = [
            range(n, n + len(self.rules.weekend))
            for n, day in enumerate(self.dates)
            if n >= self.known and day.weekday() == self.rules.weekend[0]
        ]
        self.closed = [self.rules.is_closed(day) for day in self.dates]
        spells = [spell for spell in plan.leave if spell.agent == member.agent]
        self.away = [any(s.first <= day <= s.last for s in spells) for day in self.dates]
        # OFF is -1, so it finds the last entry.
        self.paid = np.array([*(shift.paid_minutes for shift in plan.shifts), 0], dtype=np.int32)
        self.start = np.array([*(shift.start for shift in plan.shifts), 10**6], dtype=np.int32)
        self.end = np.array([*(shift.end for shift in plan.shifts), -(10**6)], dtype=np.int32)

    def schedules(self):
        """Each week's are listed first, under the rules that other weeks can only make stricter."""
        weeks = []
        for week in self.weeks:
            days = [n for n in week if n in self.own]
            lines = np.array(list(product(*map(self.choices, days))), dtype=np.int8)
            rows = np.full((len(lines), len(self.dates)), OFF, dtype=np.int8)
            rows[:, : self.first], rows[:, days] = self.past, lines
            weeks.append(self.obeying(rows, self.CEILINGS)[:, days])
        rows = np.array([self.past], dtype=np.int8)
        for lines in weeks:
            rows = np.hstack([np.repeat(rows, len(lines), axis=0), np.tile(lines, (len(rows), 1))])
        return self.obeying(rows, self.OTHERS + self.CEILINGS * (len(weeks) > 1))[:, self.first :]

    def choices(self, n):
        shifts = self.plan.shifts
        if self.closed[n] or self.away[n]:
            return [OFF]
        allowed = {k for name in self.member.shifts or ["WORK"] for k in called(shifts, name)}
        return [OFF, *(k for k in sorted(allowed) if may_work(self.rules, shifts[k]))]

    def obeying(self, rows, rules):
        """A rule yields a verdict on every row for each place where it applies."""
        for rule in rules:
            rows, legal = np.asfortranarray(rows), np.ones(len(rows), dtype=bool)
            for verdicts in rule(self, rows):
                legal &= verdicts
            rows = rows[legal]
        return rows

    def days(self, rows, span):
        return (rows[:, span] > OFF).sum(axis=1)

    def minutes(self, rows, span):
        return self.paid[rows[:, span]].sum(axis=1)

    def is_on(self, cells, name):
        named = np.zeros(len(self.paid), dtype=bool)
        named[called(self.plan.shifts, name)] = True
        return named[cells]

    def one_shift(self, rows, span):
        cells = rows[:, [n for n in span if self.weekday[n]]]
        return ((cells == OFF) | (cells == cells.max(axis=1, initial=OFF)[:, None])).all(axis=1)

    def weekly_maximums(self, rows):
        for week in self.weeks:
            leave = sum(self.away[n] and self.weekday[n] for n in week)
            yield self.days(rows, week) <= max(self.rules.max_days - leave, 0)
            if self.rules.max_week_minutes:
                yield self.minutes(rows, week) <= self.rules.max_week_minutes

    def weekends_off(self, rows):
        """As the solvers have it: so that weekends to come can complete any window."""
        off, window = self.rules.weekends_off
        for n, weekend in enumerate(self.weekends):
            if "S2" not in self.rules.relax and weekend[0] in self.own:
                latest = self.weekends[max(n + 1 - window, 0) : n + 1]
                yield sum(self.days(rows, each) > 0 for each in latest) <= window - off

    def whole_weekends(self, rows):
        for weekend in self.weekends:
            binds = weekend[0] in self.own and not any(self.closed[n] for n in weekend)
            if binds and "S3" not in self.rules.relax:
                yield self.days(rows, weekend) % len(weekend) == 0

    def same_shift(self, rows):
        if "S4" not in self.rules.relax:
            yield from (self.one_shift(rows, week) for week in self.weeks)
        if self.rules.same_shift == "period":
            yield self.one_shift(rows, self.own)

    def rest(self, rows):
        least = self.rules.min_rest_minutes or 0
        for n, back in product(self.own, range(1, least // DAY + 3)):
            yield back * DAY + self.start[rows[:, n]] - self.end[rows[:, n - back]] >= least

    def weekly_rest(self, rows):
        for week in self.weeks if self.rules.weekly_rest_minutes else ():
            free_from, longest = np.maximum(self.end[rows[:, week[0] - 1]] - DAY, 0), 0
            for offset, n in enumerate(week):
                gap = offset * DAY + self.start[rows[:, n]] - free_from
                longest = np.maximum(longest, gap * (rows[:, n] > OFF))
                free_from = np.maximum(free_from, offset * DAY + self.end[rows[:, n]])
            yield np.maximum(longest, 7 * DAY - free_from) >= self.rules.weekly_rest_minutes

    def longest_run(self, rows):
        if most := self.rules.max_consecutive:
            yield from (self.days(rows, range(n - most, n + 1)) <= most for n in self.own)

    def rolling(self, rows):
        for n in self.own if self.rules.rolling else ():
            yield self.days(rows, range(n - 6, n + 1)) <= self.rules.max_days
            if self.rules.max_week_minutes:
                yield self.minutes(rows, range(n - 6, n + 1)) <= self.rules.max_week_minutes

    def total_maximums(self, rows):
        if self.rules.max_total_minutes is not None:
            yield self.minutes(rows, self.own) <= self.rules.max_total_minutes
        if self.rules.max_weekends is not None:
            own = [weekend for weekend in self.weekends if weekend[0] in self.own]
            yield sum(self.days(rows, weekend) > 0 for weekend in own) <= self.rules.max_weekends
        for name, most in self.rules.max_shifts:
            yield self.is_on(rows[:, self.own], name).sum(axis=1) <= most

    def minimums(self, rows):
        full = self.rules.max_days
        for week in self.weeks:
            if week[0] in self.own or (self.has_past and week[0] >= self.known):
                lost = [n for n in week if self.away[n] or self.closed[n]]
                left = max(0, min(full - sum(self.weekday[n] for n in lost), 7 - len(lost)))
                yield self.days(rows, week) >= (self.rules.min_days or 0) * left // full
                yield self.minutes(rows, week) >= (self.rules.min_week_minutes or 0) * left // full
        yield self.minutes(rows, self.own) >= (self.rules.min_total_minutes or 0)

    def sequences(self, rows):
        """A run that is too short is a forbidden sequence too, with the dates on either side."""
        short_work = range(1, self.rules.min_consecutive or 0)
        short_rest = range(1, self.rules.min_days_off or 0)
        for names in (
            *self.rules.forbid,
            *(("OFF", *["WORK"] * length, "OFF") for length in short_work),
            *(("WORK", *["OFF"] * length, "WORK") for length in short_rest),
        ):
            on = {name: self.is_on(rows, name) for name in set(names)}
            for last in self.own:
                if (first := last + 1 - len(names)) >= self.known:
                    yield ~np.all([on[name][:, n] for n, name in enumerate(names, first)], axis=0)

    def musts(self, rows):
        for request, _, times in self.refusals(rows[:, self.first :]):
            if request.weight is None:
                yield times == 0

    CEILINGS = (
        whole_weekends,
        same_shift,
        weekly_maximums,
        total_maximums,
        weekends_off,
        longest_run,
        rolling,
        rest,
        weekly_rest,
    )
    OTHERS = (musts, minimums, sequences)

    def refusals(self, schedules):
        """Each request on each of its dates, and how often each schedule refuses it."""
        for request, n in product(self.plan.requests, self.own):
            if isinstance(request.day, date):
                stands = request.day == self.dates[n]
            else:
                stands = request.day == self.dates[n].weekday()
                stands = stands and not self.away[n] and not self.closed[n]
            if stands and request.agent == self.member.agent:
                yield request, self.dates[n], self.refused(request, n - self.first, schedules)

    def refused(self, request, day, schedules):
        cells = schedules[:, day]
        if request.hours is None:
            on = self.is_on(cells, request.shift or "WORK")
            return (on == (request.want == "off")).astype(int)
        first, last = request.hours
        if request.want == "work":
            start, end = self.start[cells], self.end[cells]
            return 1 - np.any([(start <= first + k) & (last + k <= end) for k in (0, DAY)], axis=0)
        return sum(
            (self.start[schedules[:, near]] + (near - day) * DAY < last)
            & (self.end[schedules[:, near]] + (near - day) * DAY > first)
            for near in range(max(day - 1, 0), min(day + 2, len(self.own)))
        )

    def weights_refused(self, schedules):
        weights = ((request.weight or 0) * times for request, _, times in self.refusals(schedules))
        return sum(weights, np.zeros(len(schedules)))


class Need(NamedTuple):
    """Part of a row of demand. The costs are of one agent, for that part."""

    row: int
    met_by: tuple[tuple[int, int], ...]
    """Days of the period, and shifts."""
    required: int
    """Less those whom the previous roster has there, so it may be negative."""
    minutes: int
    short_cost: float
    over_cost: float


def needs_of(plan):
    demand, period, shifts = plan.demand, plan.dates, plan.shifts
    short, over = (
        np.zeros(len(demand.starts)) if costs is None else np.nan_to_num(costs)
        for costs in (demand.short_cost, demand.over_cost)
    )
    pasts = rows_of(plan.previous, shifts).values() if plan.previous else ()
    needs = []
    for row, start in enumerate(demand.starts.tolist()):
        if date_of(start) not in period or plan.rules.is_closed(date_of(start)):
            continue
        today, required = (date_of(start) - period.first).days, int(demand.required[row])
        if isinstance(demand, ShiftDemand):
            named = called(shifts, demand.shift[row])
            minutes, met_by = shifts[named[0]].working_minutes, tuple((today, k) for k in named)
            needs.append(Need(row, met_by, required, minutes, short[row], over[row]))
            continue
        since = start - midnight(period.first)
        parts = Counter(
            tuple(
                (day, k)
                for day in (today - 1, today)
                for k, shift in enumerate(shifts)
                if any(a <= moment - day * DAY < b for a, b in shift.work)
            )
            for moment in range(since, since + demand.interval, STEP)
        )
        for pairs, steps in parts.items():
            there = sum(past[-1] == k for day, k in pairs if day < 0 for past in pasts)
            met_by, share = tuple(p for p in pairs if p[0] >= 0), steps * STEP / demand.interval
            costs = short[row] * share, over[row] * share
            needs.append(Need(row, met_by, required - there, steps * STEP, *costs))
    return needs


class Pool(NamedTuple):
    """People who are alike: their schedules, what each costs, and how many of them there are."""

    schedules: np.ndarray
    costs: np.ndarray | float = 0.0
    least: float = 1
    most: float = 1
    skills: tuple[str, ...] = ()


class Brute:
    """A plan's optima. Each is None where there is no roster."""

    def __init__(self, plan):
        self.plan, self.needs = plan, needs_of(plan)
        self.required, self.minutes, self.short_cost, self.over_cost = (
            np.array([getattr(need, name) for need in self.needs], dtype=float)
            for name in Need._fields[2:]
        )
        self.paid = np.array([*(shift.paid_minutes for shift in plan.shifts), 0])
        self._schedules = {}

    def schedules(self, member):
        past = self.plan.previous and member.agent in self.plan.previous.agents
        key = (member.agent if past or self.plan.team else "", member.contract)
        if key not in self._schedules:
            self._schedules[key] = Person(self.plan, member).schedules()
        return self._schedules[key]

    def fix(self, member, days):
        """Keep only the schedules that begin so."""
        schedules = self.schedules(member)
        begun = (schedules[:, : len(days)] == days).all(axis=1)
        self._schedules[member.agent, member.contract] = schedules[begun]

    def is_legal(self, member, schedule):
        return bool((self.schedules(member) == schedule).all(axis=1).any())

    def cover(self, schedules):
        """By schedule and need."""
        schedules = np.array(schedules).reshape(-1, len(self.plan.dates))
        cover = np.zeros((len(schedules), len(self.needs)), dtype=np.int8)
        for n, need in enumerate(self.needs):
            for day, shift in need.met_by:
                cover[:, n] += schedules[:, day] == shift
        return cover

    def minutes_short(self, rows):
        """This and the next two are of one roster, as {agent: schedule}."""
        missing = self.required - self.cover(list(rows.values())).sum(axis=0)
        return self.minutes @ np.maximum(missing, 0)

    def minutes_paid(self, rows):
        return self.paid[np.array(list(rows.values()))].sum()

    def cost(self, rows):
        missing = self.required - self.cover(list(rows.values())).sum(axis=0)
        refused = sum(
            Person(self.plan, member).weights_refused(np.array([rows[member.agent]]))[0]
            for member in self.plan.members
        )
        short, over = np.maximum(missing, 0), np.maximum(-missing, 0)
        return self.short_cost @ short + self.over_cost @ over + refused

    def fewest_agents(self):
        """The previous roster's agents are all used before anyone new is."""
        names = self.plan.previous.agents if self.plan.previous else ()
        old = [Pool(self.schedules(Member(name)), 1, least=0) for name in names]
        if old and (fewest := self.least(old)) is not None:
            return fewest
        new = Pool(self.schedules(Member("newcomer")), 1, 0, np.inf)
        return self.least([*(pool._replace(least=1) for pool in old), new])

    def cheapest_mix(self):
        """The team are the previous agents. On each contract they come before anyone new."""

        def ways(contract):
            known = [self.schedules(m) for m in self.plan.members if m.contract == contract.name]
            most = np.inf if contract.max_agents is None else contract.max_agents
            pool = partial(Pool, costs=contract.cost, skills=contract.skills)
            for size in range(contract.min_agents, min(len(known), most + 1)):
                for some in combinations(known, size):
                    yield [*map(pool, some)]
            if len(known) <= most:
                new = self.schedules(contract.signed_by(Member("newcomer")))
                least = max(contract.min_agents - len(known), 0)
                yield [*map(pool, known), pool(new, least=least, most=most - len(known))]

        teams = product(*map(ways, self.plan.contracts))
        nobody = Pool(np.full((1, len(self.plan.dates)), OFF), least=0, most=0)
        costs = [self.least([*chain(*pools), nobody]) for pools in teams]
        return min((cost for cost in costs if cost is not None), default=None)

    def least_minutes_short(self):
        return self.least((Pool(self.schedules(m)) for m in self.plan.members), self.minutes)

    def leanest(self):
        """The least minutes short, and with those the least minutes paid."""
        team = [self.schedules(member) for member in self.plan.members]
        scale = len(team) * len(self.plan.dates) * DAY // STEP
        pools = (Pool(each, self.paid[each].sum(axis=1) / STEP) for each in team)
        least = self.least(pools, scale * self.minutes / STEP)
        return least if least is None else tuple(STEP * n for n in divmod(round(least), scale))

    def least_cost(self):
        pools = (
            Pool(each, Person(self.plan, member).weights_refused(each))
            for member in self.plan.members
            for each in [self.schedules(member)]
        )
        return self.least(pools, self.short_cost, self.over_cost)

    def least(self, pools, short_cost=None, over_cost=0.0):
        """An integer for each schedule. With no cost for it, nothing may be short.

        The excess is the cover, less what is required, plus what is missing. So its cost falls on
        the schedules and on the missing, and needs no variables of its own.
        """
        pools, over_cost = list(pools), np.broadcast_to(over_cost, len(self.needs))
        wanted = self.required > 0
        covers, costs = [], []
        for pool in pools:
            cover = self.cover(pool.schedules)
            cost = pool.costs + cover @ over_cost
            useful = undominated(cover[:, wanted], cost)
            covers.append(cover[useful][:, wanted])
            costs.append(cost[useful])
        owner = np.repeat(np.arange(len(pools)), [len(cost) for cost in costs])
        missing = np.eye(wanted.sum())
        heads = np.hstack(
            [owner == np.arange(len(pools))[:, None], np.zeros((len(pools), len(missing)))]
        )
        most_missing = 0 if short_cost is None else np.inf
        result = milp(
            np.concatenate(
                [*costs, (over_cost + (0 if short_cost is None else short_cost))[wanted]]
            ),
            integrality=1,
            bounds=Bounds(0, [np.inf] * len(owner) + [most_missing] * len(missing)),
            constraints=[
                LinearConstraint(np.vstack([*covers, missing]).T, lb=self.required[wanted]),
                LinearConstraint(heads, [p.least for p in pools], [p.most for p in pools]),
            ],
            options={"mip_rel_gap": 0, "presolve": False},
        )
        assert result.status in (0, 2), result.message
        return None if result.status else round(result.fun - over_cost @ self.required, 5)


def undominated(cover, cost):
    """Indices of the schedules to keep: none is needed if another covers as much for no more."""
    assert cover.max(initial=0) <= 1 and cover.shape[1] < 63
    masks = cover.astype(np.int64) @ (1 << np.arange(cover.shape[1]))
    left, kept = np.lexsort([-cover.sum(axis=1), cost]), []
    while len(left):
        kept.append(left[0])
        left = left[masks[left] & ~masks[left[0]] != 0]
    return np.array(kept, dtype=int)
