"""The fewest agents for a tiny problem, from one binary for each agent, date and duty.

The rules are stated afresh as inequalities, and nothing is taken from rosterkit.solve.
"""

from collections import defaultdict
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise, product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from rosterkit.model.clock import DAY, date_of, midnight

STEP = 15
"""Minutes. Every time in a problem given to the oracle must be a multiple of this."""
ONE_DAY = timedelta(1)


def fewest_agents(plan, at_most):
    """None if so many cannot cover the demand. The previous roster's agents are used first."""
    model, used, _ = roster_model(plan, at_most)
    return model.least(dict.fromkeys(used, 1))


def fewest_paid_minutes(plan, agents):
    """In the period's own dates, with no more than so many agents."""
    model, _, paid = roster_model(plan, agents)
    return model.least(paid)


class Model:
    def __init__(self):
        self.size, self.rows = 0, []

    def binary(self):
        self.size += 1
        return self.size - 1

    def at_most(self, limit, *parts):
        """Each part is {variable: weight}."""
        self.rows.append((limit, [entry for part in parts for entry in part.items()]))

    def least(self, costs):
        cost = np.zeros(self.size + 1)
        cost[list(costs)] = list(costs.values())
        self.at_most(0, {self.size: 1})
        rows, columns, weights = zip(
            *((n, *entry) for n, (_, entries) in enumerate(self.rows) for entry in entries),
            strict=True,
        )
        matrix = csr_array((weights, (rows, columns)), shape=(len(self.rows), len(cost)))
        result = milp(
            cost,
            integrality=1,
            bounds=Bounds(0, 1),
            constraints=LinearConstraint(matrix, ub=[limit for limit, _ in self.rows]),
            options={"mip_rel_gap": 0},
        )
        assert result.status in (0, 2), result.message
        return None if result.status else round(result.fun)


def times(weight, part):
    return {variable: weight * value for variable, value in part.items()}


def roster_model(plan, at_most):
    model = Model()
    duties = [duty for shift in plan.shifts for duty in forms_of(shift)]
    pasts = pasts_of(plan)
    used = [model.binary() for _ in range(max(at_most, len(pasts)))]
    model.at_most(at_most, dict.fromkeys(used, 1))
    for n in range(len(pasts), len(used)):
        for earlier in used[:n]:
            model.at_most(0, {used[n]: 1, earlier: -1})

    on_duty, paid = defaultdict(dict), {}
    for n, flag in enumerate(used):
        past = pasts[n] if n < len(pasts) else {}
        cells = add_agent(model, plan, duties, past, let_off(plan, duties, past))
        for day, options in cells.items():
            model.at_most(0, dict.fromkeys(options, 1), {flag: -1})
            for variable, duty in options.items():
                paid[variable] = duty.paid_minutes * (day in plan.dates)
                for moment in moments_of(day, duty):
                    on_duty[moment][variable] = -1
    need = required(plan, duties)
    for agents, variables in {(need[moment], tuple(on_duty[moment])) for moment in need}:
        model.at_most(-agents, dict.fromkeys(variables, -1))
    return model, used, paid


def forms_of(shift):
    """Every placement of the floating breaks: in order, apart, and each in its window or within an
    hour of its even share of the shift."""
    options = []
    for n, (length, window) in enumerate(shift.floating):
        share = shift.start + (shift.end - shift.start) * (n + 1) / (len(shift.floating) + 1)
        first, last = window or (share - length / 2 - 60, share + length / 2 + 60)
        options.append(
            [
                (at, at + length)
                for start, end in shift.work
                for at in range(start, end - length + 1, STEP)
                if first <= at <= last - length
            ]
        )
    return [
        replace(
            shift,
            breaks=tuple(sorted([*shift.breaks, *spans])),
            break_minutes=0,
            break_window=None,
        )
        for spans in product(*options)
        if all(earlier[1] < later[0] for earlier, later in pairwise(spans))
    ]


def moments_of(day, duty):
    return [midnight(day) + minute for span in duty.work for minute in range(*span, STEP)]


def dates_from(first, last):
    return [first + timedelta(n) for n in range((last - first).days + 1)]


def pasts_of(plan):
    """{date: duty} for each agent of the previous roster."""
    if plan.previous is None:
        return []
    duties, dates = plan.previous.duties, plan.previous.period.dates
    return [
        {day: duties[n] for day, n in zip(dates, row, strict=True) if n >= 0 and day < first}
        for row in plan.previous.grid
        for first in [plan.dates.first]
    ]


def weekends_of(plan):
    """The dates of each weekend that begins on a known date, up to the period's end."""
    first = min(plan.dates.first, (plan.previous or plan).period.first)
    weekend = plan.rules.weekend
    return [
        dates_from(day, day + timedelta(len(weekend) - 1))
        for day in dates_from(first, plan.dates.last)
        if day.weekday() == weekend[0]
    ]


def is_whole(rules, weekend):
    return "S3" not in rules.relax and not any(map(rules.is_closed, weekend))


def last_date(plan):
    """A period that ends inside a whole weekend answers for the rest of it."""
    ends = [weekend[-1] for weekend in weekends_of(plan) if is_whole(plan.rules, weekend)]
    return max([plan.dates.last, *ends])


def required(plan, duties):
    """{moment: agents} for every step that the roster must cover and some shift reaches."""
    period, rules, demand, last = plan.dates, plan.rules, plan.demand, last_date(plan)
    stated = defaultdict(int)
    for start, agents in zip(demand.starts.tolist(), demand.required.tolist(), strict=True):
        stated.update(dict.fromkeys(range(start, start + demand.interval, STEP), agents))
    # Of the morning after, the period answers for what the next one's own shifts cannot reach.
    theirs = {moment for duty in duties for moment in moments_of(last + ONE_DAY, duty)}
    dawn = max(0, min([duty.start for duty in duties] + [max(duty.end for duty in duties) - DAY]))
    reached = {
        moment
        for day in dates_from(period.first, last)
        for duty in duties
        for moment in moments_of(day, duty)
        if not rules.is_closed(day)
    }
    need = {}
    for moment in reached - theirs:
        if (plan.previous or moment >= period.start + dawn) and not rules.is_closed(
            date_of(moment)
        ):
            known = date_of(moment) <= max(period.last, date_of(demand.starts[-1]))
            need[moment] = stated[moment if known else moment - 7 * DAY]
    for past in pasts_of(plan):
        for moment in (moment for day in past for moment in moments_of(day, past[day])):
            if moment in need:
                need[moment] -= 1
    return {moment: agents for moment, agents in need.items() if agents > 0}


def let_off(plan, duties, past):
    """The rules to waive, at the period's start, for someone whose past leaves no legal way on."""
    if not past:
        return ()
    for waived in ((), ("weekly-rest",), ("S3",)):
        model = Model()
        add_agent(model, plan, duties, past, waived)
        if model.least({}) is not None:
            return waived
    return ("weekly-rest", "S3")


def add_agent(model, plan, duties, past, waived):
    """Returns {date: {variable: duty}}. Past dates are constants, and only use up allowances."""
    rules, first = plan.rules, plan.dates.first
    dates = dates_from(first, last_date(plan))
    cells = {
        day: {model.binary(): duty for duty in duties if not rules.is_closed(day)} for day in dates
    }

    def chosen(day, wanted=lambda duty: True):
        return {variable: 1 for variable, duty in cells.get(day, {}).items() if wanted(duty)}

    def cap(limit, days, weight=lambda duty: 1):
        spent = sum(weight(past[day]) for day in days if day in past)
        parts = [{v: weight(duty) for v, duty in cells.get(day, {}).items()} for day in days]
        model.at_most(max(limit - spent, 0), *parts)

    def between(day, start, end):
        origin = midnight(day)
        return chosen(day, lambda duty: origin + duty.start < end and origin + duty.end > start)

    rest = rules.min_rest_minutes or 0
    for day in dates:
        cap(1, [day])
        if rules.max_consecutive:
            cap(rules.max_consecutive, dates_from(day - timedelta(rules.max_consecutive), day))
        for earlier, duty in past.items():
            model.at_most(0, between(day, 0, midnight(earlier) + duty.end + rest))
        for end in {duty.end for duty in duties}:
            for later in dates_from(day + ONE_DAY, dates[-1]):
                if too_soon := between(later, 0, midnight(day) + end + rest):
                    model.at_most(1, chosen(day, lambda duty, end=end: duty.end >= end), too_soon)

    for start in sorted({rules.week_of(day) for day in dates}):
        week = dates_from(start, start + timedelta(6))
        cap(rules.max_days, week)
        if rules.max_week_minutes:
            cap(rules.max_week_minutes, week, lambda duty: duty.paid_minutes)
        if "S4" not in rules.relax:
            weekdays = [day for day in week if not rules.is_weekend(day)]
            begun = [past[day].label for day in weekdays if day in past][-1:]
            picks = {shift.label: model.binary() for shift in plan.shifts}
            model.at_most(1, dict.fromkeys(picks.values(), 1))
            for label, pick in picks.items():
                model.at_most(int(begun in ([], [label])), {pick: 1})
                for day in weekdays:
                    on_it = chosen(day, lambda duty, label=label: duty.label == label)
                    model.at_most(0, on_it, {pick: -1})
        if rules.weekly_rest_minutes and not ("weekly-rest" in waived and start <= first):
            length, opens = rules.weekly_rest_minutes, midnight(start)
            near = [start - ONE_DAY, *week]
            spans = [(midnight(d) + s.start, midnight(d) + s.end) for d, s in past.items()]
            ends = {midnight(day) + duty.end for day in near for duty in duties}
            rests = {}
            for begin in sorted({opens, *ends, *(end for _, end in spans)}):
                clear = not any(a < begin + length and b > begin for a, b in spans)
                if clear and opens <= begin <= opens + 7 * DAY - length:
                    rests[taken := model.binary()] = -1
                    for day in near:
                        model.at_most(1, {taken: 1}, between(day, begin, begin + length))
            model.at_most(-1, rests)

    weekends = weekends_of(plan)
    for weekend in weekends:
        if is_whole(rules, weekend) and not ("S3" in waived and weekend[0] < first):
            for day in (day for day in weekend[1:] if day >= first):
                worked = int(day - ONE_DAY in past)
                model.at_most(worked, chosen(day), times(-1, chosen(day - ONE_DAY)))
                model.at_most(-worked, times(-1, chosen(day)), chosen(day - ONE_DAY))
    if "S2" not in rules.relax:
        off, window = rules.weekends_off
        flags = [model.binary() for _ in weekends]
        for n, weekend in enumerate(weekends):
            for day in weekend:
                model.at_most(0, chosen(day), {flags[n]: -1})
            run = range(max(n + 1 - window, 0), n + 1)
            before = [k for k in run if any(day in past for day in weekends[k])]
            left = window - off - len(before)
            model.at_most(max(left, 0), {flags[k]: 1 for k in run if k not in before or left < 0})
    return cells
