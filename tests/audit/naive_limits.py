"""Minimums, totals, patterns and requests a second time, for one person, in plain loops."""

from datetime import date, timedelta
from itertools import groupby

from rosterkit.model.clock import DAY, midnight


def is_called(shift, name):
    return name in ([shift] if isinstance(shift, str) else [shift.label, shift.family])


def minimums(period, rules, known, days, paid, away, carried_over):
    """`paid` has each worked date's minutes, and infinity where a code has no times."""
    for start in {rules.week_of(day) for day in period.dates}:
        week = [start + timedelta(n) for n in range(7)]
        if not {*week} <= {*known} or (start < period.first and not carried_over):
            continue
        lost = [day for day in week if day in away or rules.is_closed(day)]
        weekdays_lost = sum(not rules.is_weekend(day) for day in lost)
        available = max(0, min(rules.max_days - weekdays_lost, 7 - len(lost)))
        for rule, least, total in (
            ("min-days", rules.min_days, sum(day in days for day in week)),
            ("min-hours", rules.min_week_minutes, sum(paid.get(day, 0) for day in week)),
        ):
            if total < (least or 0) * available // rules.max_days:
                yield rule, start
    if sum(paid.get(day, 0) for day in period.dates) < (rules.min_total_minutes or 0):
        yield "min-total-hours", period.last


def totals(period, rules, days, paid):
    own = [day for day in period.dates if day in days]

    def weekends(dates):
        inside = [day for day in dates if rules.is_weekend(day)]
        return len({day - timedelta(rules.weekend.index(day.weekday())) for day in inside})

    def times_on(name):
        return lambda dates: sum(is_called(s, name) for day in dates for s in days[day])

    for rule, most, count in (
        ("max-total-hours", rules.max_total_minutes, lambda dates: sum(map(paid.get, dates))),
        ("max-weekends", rules.max_weekends, weekends),
        *(("max-shifts", most, times_on(name)) for name, most in rules.max_shifts),
    ):
        past = [day for n, day in enumerate(own) if most is not None and count(own[: n + 1]) > most]
        yield from ((rule, day) for day in past[:1])


def patterns(period, rules, known, days, paid):
    for working, group in groupby(known, days.__contains__):
        run = list(group)
        least = rules.min_consecutive if working else rules.min_days_off
        after = run[-1] + timedelta(1)
        if len(run) < (least or 0) and run[0] != known[0] and after in period:
            yield "min-consecutive" if working else "min-days-off", after

    def has(day, name):
        if name in ("OFF", "WORK"):
            return day in known and (day in days) == (name == "WORK")
        return any(is_called(shift, name) for shift in days.get(day, ()))

    for names in set(rules.forbid):
        for last in period.dates:
            if all(has(last - timedelta(n), name) for n, name in enumerate(names[::-1])):
                yield "forbid", last

    def over(first, amounts, most):
        return most and sum(amounts.get(first + timedelta(n), 0) for n in range(7)) > most

    if rules.rolling:
        weeks = {
            rules.week_of(day)
            for amounts, most in (
                (dict.fromkeys(days, 1), rules.max_days),
                (paid, rules.max_week_minutes),
            )
            for day in period.dates
            if amounts.get(day)
            and over(day - timedelta(6), amounts, most)
            and not over(rules.week_of(day), amounts, most)
        }
        yield from (("rolling", week) for week in weeks)


def longest_stretch(shift):
    resting = {minute for span in shift.breaks for minute in range(*span)}
    stretches = groupby(range(shift.start, shift.end), resting.__contains__)
    return max(len(list(minutes)) for at_rest, minutes in stretches if not at_rest)


def refused(plan, agent, days, away):
    """A request and a date, for each time that it is certainly refused."""
    period = plan.dates

    def minutes(day, start, end):
        return set(range(midnight(day) + start, midnight(day) + end))

    def fits(request, day, shift):
        if request.hours is None:
            return not request.shift or is_called(shift, request.shift)
        return isinstance(shift, str) or any(
            minutes(day, *(edge + lag for edge in request.hours))
            <= minutes(day, shift.start, shift.end)
            for lag in (0, DAY)
        )

    for request in (request for request in plan.requests if request.agent == agent):
        for day in filter(request.falls_on, period.dates):
            if not isinstance(request.day, date) and (day in away or plan.rules.is_closed(day)):
                continue
            if request.want == "off" and request.hours:
                yield from (
                    (request, day)
                    for near in period.dates
                    for shift in days.get(near, ())
                    if abs(near - day).days <= 1 and not isinstance(shift, str)
                    if minutes(near, shift.start, shift.end) & minutes(day, *request.hours)
                )
            elif any(fits(request, day, s) for s in days.get(day, ())) != (request.want == "work"):
                yield request, day
