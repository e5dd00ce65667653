"""Tiny random teams, and their least shortfall by the per-agent oracle."""

import random
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import timedelta

from rosterkit import Leave, Member
from rosterkit.model.roster import OFF
from tests.solve import oracle
from tests.solve.problems import random_plan


def random_team_plan(seed, most=4, **options):
    """The team may lack some of the previous roster's agents, and have others."""
    plan = random_plan(seed, **options)
    rng = random.Random(f"team {seed}")
    limit = plan.rules.max_week_minutes or 10**6
    labels = [shift.label for shift in plan.shifts if shift.working_minutes <= limit]
    plain = rng.random() < 0.2

    def some_shifts():
        return tuple(label for label in labels if not plain and rng.random() < 0.3)

    team = tuple(
        Member(
            f"P{n}", None if plain else rng.choice([None, 5, 3, 1]), some_shifts(), some_shifts()
        )
        for n in range(rng.randint(1, most))
    )
    leave = () if plain else random_leave(rng, plan, team, rng.randint(0, 3))
    return replace(plan, team=team, leave=leave)


def random_leave(rng, plan, team, spells):
    firsts = [
        rng.choice(plan.dates.dates) - timedelta(rng.choice([0, 0, 2])) for _ in range(spells)
    ]
    return tuple(
        Leave(rng.choice(team).agent, first, first + timedelta(rng.choice([0, 1, 2, 8])))
        for first in firsts
    )


def need_of(plan):
    """{moment: agents}, the hand-over to the next period included."""
    return oracle.required(plan, [duty for shift in plan.shifts for duty in oracle.forms_of(shift)])


def minutes_short(plan):
    """Of its roster, against the period's part of that need."""
    roster, on_duty = plan.roster, Counter()
    for row in roster.grid:
        for day, duty in zip(roster.period.dates, row, strict=True):
            if duty > OFF:
                on_duty.update(oracle.moments_of(day, roster.duties[duty]))
    need = {moment: agents for moment, agents in need_of(plan).items() if moment < plan.dates.end}
    return oracle.STEP * sum(max(agents - on_duty[moment], 0) for moment, agents in need.items())


def least_minutes_short(plan):
    duties = [duty for shift in plan.shifts for duty in oracle.forms_of(shift)]
    pasts = dict(
        zip(plan.previous.agents if plan.previous else (), oracle.pasts_of(plan), strict=True)
    )
    model, on_duty = oracle.Model(), defaultdict(dict)
    for member in plan.team:
        past = pasts.get(member.agent, {})
        for waived in ((), ("weekly-rest",), ("S3",), ("weekly-rest", "S3")):
            alone = oracle.Model()
            _add_member(alone, plan, duties, member, past, waived)
            if not past or alone.least({}) is not None:
                break
        for day, options in _add_member(model, plan, duties, member, past, waived).items():
            for variable, duty in options.items():
                for moment in oracle.moments_of(day, duty):
                    on_duty[moment][variable] = -1
    alike = Counter(
        (agents, tuple(on_duty[moment]))
        for moment, agents in need_of(plan).items()
        if moment < plan.dates.end
    )
    costs = {}
    for (agents, variables), steps in alike.items():
        missing = [model.binary() for _ in range(agents)]
        costs |= dict.fromkeys(missing, steps * oracle.STEP)
        model.at_most(-agents, dict.fromkeys([*variables, *missing], -1))
    return model.least(costs)


def _add_member(model, plan, duties, member, past, waived):
    rules = plan.rules
    cells = oracle.add_agent(model, plan, duties, past, waived)
    away = {
        day
        for spell in plan.leave
        if spell.agent == member.agent
        for day in oracle.dates_from(spell.first, spell.last)
    }
    for day, options in cells.items():
        for variable, duty in options.items():
            if day in away or (member.shifts and duty.label not in member.shifts):
                model.at_most(0, {variable: 1})
    for start in {rules.week_of(day) for day in cells}:
        week = oracle.dates_from(start, start + timedelta(6))
        spent = sum(day in past or (day in away and not rules.is_weekend(day)) for day in week)
        left = min(member.max_days or 7, rules.max_days) - spent
        model.at_most(max(left, 0), *(dict.fromkeys(cells.get(day, ()), 1) for day in week))
    return cells
