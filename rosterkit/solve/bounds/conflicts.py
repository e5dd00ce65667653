"""Demand that the rules let nobody serve, and the fewest rules that are to blame."""

from dataclasses import replace
from datetime import timedelta
from itertools import combinations
from typing import Any

import numpy as np

from rosterkit.model.arrays import Bools
from rosterkit.model.clock import clock_text, hours_text
from rosterkit.model.errors import NoRosterError
from rosterkit.model.period import Period
from rosterkit.model.rules import RELAXABLE, Rules
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.problem.days import describe_days
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.rules.book import Rulebook
from rosterkit.solve.schedules.graph import DEAD, build_graph, usable

LIMITS = ("min_rest_minutes", "weekly_rest_minutes", "max_consecutive", "max_week_minutes")
"""The fields of `Rules` that go beyond S1-S4."""


def further_rules(rules: Rules) -> dict[str, dict[str, Any]]:
    """Each limit in force beyond S1-S4, as its option is written and as its field."""
    options = ("--min-rest", "--weekly-rest", "--max-consecutive", "--max-hours")
    return {
        f"{option} {hours_text(value) if field.endswith('minutes') else value}": {field: value}
        for option, field in zip(options, LIMITS, strict=True)
        if (value := getattr(rules, field))
    }


def out_of_reach(workforce: Workforce) -> tuple[NoRosterError | None, Bools]:
    """Of the need that no newcomer may serve: the error for it, if there is any outside a weekend
    that the previous roster began, and by [day, slot] the part inside that weekend."""
    problem = workforce.problem
    beyond = (problem.cover.need > 0) & ~_within_reach(problem, workforce.usable)
    begun = np.zeros_like(beyond)
    if problem.days[0].whole and not problem.days[0].starts_weekend:
        days = problem.weekends[0]
        begun[: days.stop + 1] = problem.left_to(beyond.astype(np.int64), days) > 0
    slots = np.argwhere(beyond & ~begun).tolist()
    return _conflict(problem, *slots[0]) if slots else None, begun


def _within_reach(problem: Problem, shifts: Bools) -> Bools:
    """By [day, slot], with the morning after: what the shifts marked by [day, shift] can cover."""
    today, tomorrow = np.split(shifts.astype(np.float32) @ problem.cover.works > 0, 2, axis=1)
    return np.asarray(np.pad(today, ((0, 1), (0, 0))) | np.pad(tomorrow, ((1, 0), (0, 0))))


def _conflict(problem: Problem, day: int, slot: int) -> NoRosterError:
    """The error for a slot that some shift reaches but no legal schedule does."""
    rules = problem.rules
    off, window = rules.weekends_off
    in_force: dict[str, dict[str, Any]] = {
        f"S1 (--max-days {rules.max_days})": {"max_days": rules.max_days},
        f"S2 (--weekends-off {off}/{window})": {"keep": "S2"},
        "S3 (whole weekends)": {"keep": "S3"},
        **further_rules(rules),
    }
    blamed = list(in_force)
    for names in (n for size in range(len(in_force)) for n in combinations(in_force, size + 1)):
        fields = [in_force[name] for name in names]
        kept = {field["keep"] for field in fields if "keep" in field} - rules.relax
        limits: dict[str, Any] = dict.fromkeys(LIMITS) | {"max_days": 7}
        for field in fields:
            limits |= {key: value for key, value in field.items() if key != "keep"}
        if not _reachable(
            problem, replace(rules, relax=frozenset(RELAXABLE) - kept, **limits), day, slot
        ):
            blamed = list(names)
            break
    when = f"{problem.period.first + timedelta(day):%A %Y-%m-%d}"
    return NoRosterError(
        f"no roster exists: under {' and '.join(blamed)}, nobody may work any shift that covers "
        f"{clock_text(problem.cover.edges[slot])} on {when}. "
        f"Ease {'that rule' if len(blamed) == 1 else 'one of these rules'}, or change the shifts"
    )


def _reachable(problem: Problem, rules: Rules, day: int, slot: int) -> bool:
    """Tried on the weeks around that day alone."""
    weeks = [week for week in problem.weeks if week.stop > day - 3 and week.start <= day + 7]
    first = weeks[0].start
    period = Period(problem.days[first].date, problem.days[weeks[-1].stop - 1].date)
    known_from = problem.days[0].weekend_start or problem.period.first
    days = describe_days(period, rules, known_from, problem.timezone)
    book, no_leave = Rulebook(rules, problem.shifts, days), np.zeros(len(days), dtype=bool)
    graph, (entry,) = build_graph(book, days, book.fresh(1), no_leave, Deadline.after())
    return entry != DEAD and bool(_within_reach(problem, usable(graph, entry))[day - first, slot])
