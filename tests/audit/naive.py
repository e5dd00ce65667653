"""The rules a second time: agent by agent and minute by minute, with sets and no arrays."""

from collections import Counter, defaultdict
from datetime import timedelta
from functools import cache
from itertools import groupby
from math import inf
from zoneinfo import ZoneInfo

from rosterkit.model.clock import DAY, date_of, datetime_of, midnight
from rosterkit.model.demand import ShiftDemand
from rosterkit.model.roster import LEAVE, duty_label
from tests.audit import naive_limits
from tests.audit.naive_limits import is_called


def diary(roster, keep):
    """agent -> date -> duties."""
    book = defaultdict(lambda: defaultdict(list))
    dates = roster.period.dates
    cells = [(a, d, duty) for a, row in enumerate(roster.grid) for d, duty in enumerate(row)]
    for agent, day, duty in [*cells, *roster.doubles]:
        if duty >= 0 and keep(dates[day]):
            book[roster.agents[agent]][dates[day]].append(roster.duties[duty])
    return book


def minutes_of(day, spans):
    return {midnight(day) + minute for span in spans for minute in range(*span)}


@cache
def instant(day, minute, timezone):
    stamp = datetime_of(midnight(day) + minute).replace(tzinfo=ZoneInfo(timezone or "UTC"))
    return round(stamp.timestamp() / 60)


def heads_by_minute(book):
    heads = Counter()
    for days in book.values():
        worked = [
            (day, s) for day, duties in days.items() for s in duties if not isinstance(s, str)
        ]
        heads.update(
            set().union(
                *(minutes_of(d, [(s.start, s.end)]) - minutes_of(d, s.breaks) for d, s in worked)
            )
        )
    return heads


def staff_of(plan):
    rostered = plan.roster.agents if plan.roster else ()
    return {*rostered, *(member.agent for member in plan.team or ())}


def days_away(plan, agent):
    """By the list of leave, or by a roster's cells."""
    spells = [spell for spell in plan.leave if spell.agent == agent]
    away = {s.first + timedelta(n) for s in spells for n in range((s.last - s.first).days + 1)}
    for roster, own in ((plan.roster, True), (plan.previous, False)):
        if roster and agent in roster.agents:
            cells = zip(roster.period.dates, roster.grid[roster.agents.index(agent)], strict=True)
            away |= {day for day, cell in cells if cell == LEAVE and (day in plan.dates) == own}
    return away


def refusals(plan):
    """Each request that is refused, with the date."""
    book = diary(plan.roster, plan.dates.__contains__)
    return [
        pair
        for agent in staff_of(plan)
        for pair in naive_limits.refused(plan, agent, dict(book[agent]), days_away(plan, agent))
    ]


def heads_on_shifts(plan):
    """Row, date and the people on that shift, for each row of the period that is not closed."""
    book = diary(plan.roster, plan.dates.__contains__)
    for row, (start, name) in enumerate(zip(plan.demand.starts, plan.demand.shift, strict=True)):
        day = date_of(start)
        if day in plan.dates and not plan.rules.is_closed(day):
            yield row, day, sum(any(is_called(s, name) for s in d[day]) for d in book.values())


def violations(plan):
    """A count of (rule, agent, first date of the week). The roster must span the period."""
    period, rules = plan.dates, plan.rules
    book = diary(plan.roster, period.__contains__)
    first = period.first
    if plan.previous and plan.previous.period.first < first:
        first = plan.previous.period.first
        for agent, days in diary(plan.previous, lambda day: day < period.first).items():
            book[agent].update(days)
    known = [first + timedelta(n) for n in range((period.last - first).days + 1)]
    found = Counter()
    for agent in {*book, *staff_of(plan)}:
        for rule, day in of_agent(plan, agent, dict(book[agent]), known):
            found[rule, agent, rules.week_of(day)] += 1
    for request, day in refusals(plan):
        if request.weight is None:
            found["request", request.agent, rules.week_of(day)] += 1

    if isinstance(plan.demand, ShiftDemand):
        for row, day, heads in heads_on_shifts(plan):
            if heads < plan.demand.required[row]:
                found["coverage", None, rules.week_of(day)] += 1
    elif plan.demand is not None:
        heads = heads_by_minute(book)
        shifts = plan.shifts or plan.roster.duties
        opens = period.start
        if first == period.first and any(s.end > DAY for s in shifts):
            opens += min([s.start for s in shifts] + [max(s.end - DAY for s in shifts)])
        for start, required in zip(plan.demand.starts, plan.demand.required, strict=True):
            day, minutes = date_of(start), range(max(start, opens), start + plan.demand.interval)
            judged = day in period and not rules.is_closed(day)
            if judged and any(heads[minute] < required for minute in minutes):
                found["coverage", None, rules.week_of(day)] += 1
    return found


def of_agent(plan, agent, days, known):
    period, usual_days = plan.dates, plan.rules.max_days
    own = [day for day in days if day in period]
    member = next((member for member in plan.members if member.agent == agent), None)
    rules = member.rules(plan.rules) if member else plan.rules

    def real(day, start, end):
        return range(instant(day, start, plan.timezone), instant(day, end, plan.timezone))

    def hours(day, shift):
        if shift.paid is not None:
            return shift.paid
        span = real(day, shift.start, shift.end)
        return span.stop - span.start - sum(end - start for start, end in shift.breaks)

    def on_leave(day):
        return any(s.agent == agent and s.first <= day <= s.last for s in plan.leave)

    for day in own:
        if len(days[day]) > 1:
            yield "S1", day
        if rules.is_closed(day):
            yield "closed", day
        if on_leave(day):
            yield "leave", day
        if member and member.shifts:
            yield from (("contract", day) for s in days[day] if duty_label(s) not in member.shifts)

    timed = sorted(
        ((d, s) for d in days for s in days[d] if not isinstance(s, str)),
        key=lambda pair: (pair[0], pair[1].start),
    )
    for n, (day, shift) in enumerate(timed):
        if n and day in period:
            ended = max(real(d, s.start, s.end).stop for d, s in timed[:n])
            rest = real(day, shift.start, shift.end).start - ended
            if rest < 0 and timed[n - 1][0] != day:
                yield "S1", day
            if rules.min_rest_minutes and rest < rules.min_rest_minutes:
                yield "min-rest", day
        if day in period and hours(day, shift) > (rules.max_day_minutes or 2 * DAY):
            yield "max-day-hours", day
        if day in period and naive_limits.longest_stretch(shift) > (
            rules.max_unbroken_minutes or DAY
        ):
            yield "max-unbroken", day

    paid_on = {day: sum(hours(d, s) for d, s in timed if d == day) for day in days}
    if agent in staff_of(plan):
        bare = {day: inf for day in days if any(isinstance(s, str) for s in days[day])}
        away, carried = days_away(plan, agent), plan.previous and agent in plan.previous.agents
        yield from naive_limits.minimums(period, rules, known, days, paid_on | bare, away, carried)
        yield from naive_limits.totals(period, rules, days, paid_on)
        yield from naive_limits.patterns(period, rules, known, days, paid_on)
    labels = {duty_label(s) for day in own if not rules.is_weekend(day) for s in days[day]}
    if rules.same_shift == "period" and len(labels) > 1:
        yield "same-shift", period.first

    for working, group in groupby(known, days.__contains__):
        run = list(group)
        if working and rules.max_consecutive:
            over = [day for day in run[rules.max_consecutive :] if day in period]
            yield from (("max-consecutive", day) for day in over[:1])

    for start in {rules.week_of(day) for day in period.dates}:
        week = [start + timedelta(n) for n in range(7)]
        weekdays = [day for day in week if not rules.is_weekend(day)]
        worked = [day for day in week if day in days]
        if sum(day in own for day in week) and len(worked) > usual_days:
            yield "S1", start
        now = {duty_label(s) for d in weekdays if d in own for s in days[d]}
        before = {duty_label(s) for d in weekdays if d not in own for s in days.get(d, ())}
        if "S4" not in rules.relax and (len(now) > 1 or (before and now - before)):
            yield "S4", start
        paid = [(d, hours(d, s)) for d, s in timed if d in week]
        limit = rules.max_week_minutes
        if limit and sum(m for _, m in paid) > limit and any(d in own for d, _ in paid):
            yield "max-hours", start
        if rules.weekly_rest_minutes:
            span = real(start, 0, 7 * DAY)
            near = [(d, set(real(d, s.start, s.end))) for d, s in timed if abs(d - start).days < 7]
            busy = set().union(*(minutes for _, minutes in near))
            rests = [len(list(g)) for at, g in groupby(span, busy.__contains__) if not at]
            involved = any(d in own and not minutes.isdisjoint(span) for d, minutes in near)
            if involved and max(rests, default=0) < rules.weekly_rest_minutes:
                yield "weekly-rest", start
        if plan.team is not None or plan.leave:
            away = [day for day in weekdays if on_leave(day)]
            allowed = max(0, ((member and member.max_days) or usual_days) - len(away))
            counted = [day for day in worked if day not in away]
            if allowed != usual_days and len(counted) > allowed and {*counted} & {*own}:
                yield "contract", start

    weekends = [
        [day + timedelta(n) for n in range(len(rules.weekend))]
        for day in known
        if day.weekday() == rules.weekend[0]
    ]
    weekends = [weekend for weekend in weekends if weekend[-1] in known]
    for weekend in weekends if "S3" not in rules.relax else ():
        worked = [day for day in weekend if day in days]
        binds = weekend[-1] in period and not any(map(rules.is_closed, weekend))
        if binds and worked and worked != weekend:
            yield "S3", max(worked[0], period.first)
    wanted, size = rules.weekends_off
    for n in range(len(weekends) - size + 1) if "S2" not in rules.relax else ():
        window = weekends[n : n + size]
        worked = [day for weekend in window for day in weekend if day in own]
        if worked and sum(not {*weekend} & {*days} for weekend in window) < wanted:
            yield "S2", worked[-1]
