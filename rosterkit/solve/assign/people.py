"""The team, its leave and its published roster, compiled into arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from rosterkit.model.arrays import Bools, Floats, Ints
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import OFF, Duty, Roster
from rosterkit.model.team import Member
from rosterkit.solve.problem import NEW, Problem

UNPUBLISHED = 0
"""The cell of a day about which the agent has been told nothing."""


@dataclass(frozen=True, eq=False)
class People:
    """One row for each agent."""

    past: Ints
    """Indexes `Problem.start`."""
    allowed: Bools
    """[agent, shift], like `liked`."""
    liked: Bools
    away: Bools
    """[agent, day]."""
    allowance: Ints
    """[agent, day]: the most days that may be worked in that day's week."""
    cell: Ints
    """[agent, day]: what was published, as a row of `differs`."""
    differs: Floats
    """[cell, duty], with OFF last: 1 where working that would be a change."""

    def take(self, rows: Ints) -> "People":
        return People(
            self.past[rows],
            self.allowed[rows],
            self.liked[rows],
            self.away[rows],
            self.allowance[rows],
            self.cell[rows],
            self.differs,
        )


def compile_people(
    plan: Plan, problem: Problem, team: Sequence[Member], kept: Roster | None
) -> People:
    """The team, and last a newly hired full-timer, whom NEW indexes."""
    rules = problem.rules
    labels = [shift.label for shift in problem.shifts]
    names = [member.agent for member in team]
    past = {name: n for n, name in enumerate(problem.names)}

    weeks = Period(rules.week_of(problem.period.first), problem.days[-1].date)
    before = len(weeks) - len(problem.days)
    away = np.vstack([on_leave(plan, names, weeks), np.zeros(len(weeks), dtype=bool)])
    taken = away & np.array([not rules.is_weekend(day) for day in weeks.dates])
    if plan.previous is not None and before:
        # A day of leave that was worked after all is already in the agent's state.
        lead_in = Period(weeks.first, problem.period.first - timedelta(1))
        taken[:-1, :before] &= cells_of(plan.previous, names, lead_in) <= OFF
    contracted = [min(member.max_days or 7, rules.max_days) for member in team] + [rules.max_days]
    allowance = np.array(contracted)[:, None] - taken.reshape(len(taken), -1, 7).sum(axis=2)

    cell, differs = _published(problem, names, kept)
    return People(
        past=np.array([past.get(name, NEW) for name in names] + [NEW]),
        allowed=_marked([member.shifts or labels for member in team] + [labels], labels),
        liked=_marked([member.prefers for member in team] + [()], labels),
        away=away[:, before:],
        allowance=np.maximum(allowance, 0).repeat(7, axis=1)[:, before:],
        cell=cell,
        differs=differs,
    )


def on_leave(plan: Plan, names: Sequence[str], period: Period) -> Bools:
    """[agent, day]."""
    row_of = {name: row for row, name in enumerate(names)}
    away = np.zeros((len(names), len(period)), dtype=bool)
    for spell in plan.leave:
        if spell.agent in row_of:
            first, last = (spell.first - period.first).days, (spell.last - period.first).days
            away[row_of[spell.agent], max(first, 0) : max(last + 1, 0)] = True
    return away


def cells_of(roster: Roster, names: Sequence[str], period: Period) -> Ints:
    """A roster's grid for these agents and dates, with days off wherever it is silent."""
    row_of = {name: row for row, name in enumerate(roster.agents)}
    grid = np.vstack([roster.over(period).grid, np.full(len(period), OFF)])
    return grid[[row_of.get(name, -1) for name in names]]


def honours(duty: Duty, published: Duty) -> bool:
    """Whether a duty is what was published, which may have left its breaks unsaid."""
    if isinstance(duty, str) or isinstance(published, str):
        return duty == published
    if published.break_minutes or not published.breaks:
        return (duty.label, duty.start, duty.end) == (
            published.label,
            published.start,
            published.end,
        )
    return duty == replace(published, break_window=duty.break_window)


def _marked(lists: Sequence[Sequence[str]], labels: list[str]) -> Bools:
    rows = {named: np.isin(labels, named) for named in set(map(tuple, lists))}
    return np.array([rows[tuple(named)] for named in lists])


def _published(problem: Problem, names: list[str], kept: Roster | None) -> tuple[Ints, Floats]:
    duties = problem.duties
    cell = np.full((len(names) + 1, len(problem.days)), UNPUBLISHED)
    differs = [[False] * (len(duties) + 1), [True] * len(duties) + [False]]
    if kept is not None:
        differs += [[not honours(duty, old) for duty in duties] + [True] for old in kept.duties]
        told = np.outer(
            np.isin(names, kept.agents), [day in kept.period for day in problem.period.dates]
        )
        grid = np.maximum(cells_of(kept, names, problem.period), OFF)
        cell[:-1, : len(problem.period)] = np.where(told, grid + 2, UNPUBLISHED)
    return cell, np.array(differs, dtype=np.float64)
