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
from rosterkit.solve.automaton import Automaton, build_automaton
from rosterkit.solve.budget import Budget
from rosterkit.solve.costs import common_terms
from rosterkit.solve.days import describe_days
from rosterkit.solve.problem import NEW, Problem
from rosterkit.solve.state import Rulebook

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


def within_reach(problem: Problem, automaton: Automaton) -> Bools:
    """Shaped like the need: the slots that a new agent could legally work."""
    duties = automaton.usable(NEW)[:, problem.shift_of[:-1]]
    today, tomorrow = np.split(duties @ problem.cover.counted > 0, 2, axis=1)
    return np.asarray(np.pad(today, ((0, 1), (0, 0))) | np.pad(tomorrow, ((1, 0), (0, 0))))


def refuse_conflict(problem: Problem, day: int, slot: int) -> NoRosterError:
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
    blocks = [block for block in problem.blocks if block.stop > day - 1 and block.start <= day + 7]
    first, stop = blocks[0].start, blocks[-1].stop
    period = Period(problem.days[first].date, problem.days[stop - 1].date)
    known_from = problem.days[0].weekend_start or problem.period.first
    book = Rulebook(rules, problem.shifts)
    rows = slice(first, stop + 1)
    trial = replace(
        problem,
        period=period,
        days=describe_days(period, rules, known_from),
        book=book,
        cover=replace(problem.cover, need=problem.cover.need[rows], wish=problem.cover.wish[rows]),
        names=(),
        start=book.fresh(1),
    )
    automaton = build_automaton(trial, common_terms(trial), Budget(), trial.start)
    return bool(within_reach(trial, automaton)[day - first, slot])
