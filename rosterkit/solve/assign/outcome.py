"""From a plan and a team to the best grid, by whichever search suits the team."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import compress

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.model.clock import hours_text
from rosterkit.model.errors import NoRosterError
from rosterkit.model.notes import Note
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Roster
from rosterkit.model.team import Member
from rosterkit.solve.assign.crew import muster
from rosterkit.solve.assign.hires import with_hires
from rosterkit.solve.assign.people import compile_people
from rosterkit.solve.assign.search import TeamSearch
from rosterkit.solve.budget import Budget, OutOfTimeError
from rosterkit.solve.finish import finish
from rosterkit.solve.groundwork import lay_groundwork
from rosterkit.solve.problem import NEW, Problem, compile_problem
from rosterkit.solve.search import Search

_FINISHING_SECONDS = 5.0
"""Allowed for the lower priorities, even once the time limit has passed."""


@dataclass(frozen=True, eq=False)
class Outcome:
    problem: Problem
    names: tuple[str, ...]
    grid: Ints
    let_off: frozenset[str]
    """Those whose past leaves them no legal way on."""
    shortfall: int = 0
    """Agent-minutes of the period that some shift reaches."""
    floor: int = 0
    """A proven bound on that."""
    handed_over: int = 0
    """Agent-minutes short after the period's end."""
    hires: int | None = 0
    cut_short: bool = False


def roster_team(
    plan: Plan, team: Sequence[Member], kept: Roster | None, named: bool, budget: Budget, note: Note
) -> Outcome:
    """Unless `named`, any of the previous roster's agents may stand in for the team's."""
    size = len(team)
    alike = None
    if kept is None and _all_alike(plan, team, named):
        alike = _headcount_search(plan, size, budget, note)
    if alike is not None and alike.best is not None:
        return _covered(alike, team, budget)

    problem = compile_problem(plan, True, kept.duties if kept else ())
    crew, stuck = muster(problem, compile_people(plan, problem, team, kept))
    search = TeamSearch(crew, budget)
    search.run()

    hires: int | None = 0
    if crew.shortfall and alike is not None:
        alike.run()
        if not alike.proven:
            alike.add_heuristic()
        assert alike.best is not None
        if alike.best.size <= size:
            return _covered(alike, team, budget)
        hires = alike.best.size - size
        if alike.lower > size:
            search.floor = max(search.floor, int(problem.cover.minutes.min()))
    elif crew.shortfall:
        budget.report("counting the hires that would close the gap")
        larger = with_hires(crew, search.pools, budget)
        hires = None if larger is None else larger.size - size

    search.persist()
    cut_short = budget.spent
    budget.extend(_FINISHING_SECONDS)
    if given_up := search.finish():
        note(
            f"Another {hours_text(given_up)} could be covered, but only by changing many more "
            "days. For the best cover at any price, leave out --keep."
        )
    names = tuple(member.agent for member in team)
    return Outcome(
        problem,
        names,
        crew.grid,
        problem.let_off | set(compress(names, stuck)),
        search.own_shortfall,
        search.own_floor,
        crew.shortfall - search.own_shortfall,
        hires,
        cut_short or budget.spent,
    )


def _all_alike(plan: Plan, team: Sequence[Member], named: bool) -> bool:
    """Whether `exact` knows all there is to know of these people."""
    names = {member.agent for member in team}
    return (
        not plan.leave
        and not (named and plan.previous and set(plan.previous.agents) - names)
        and not any(
            member.shifts or member.prefers or (member.max_days or 7) < plan.rules.max_days
            for member in team
        )
    )


def _headcount_search(plan: Plan, size: int, budget: Budget, note: Note) -> Search | None:
    """After one attempt at this size. None where no number of agents covers all the need."""
    try:
        groundwork = lay_groundwork(plan)
    except NoRosterError as conflict:
        note(f"For full cover, {conflict}.")
        return None
    if plan.previous is not None and groundwork.problem.cover.partial:
        return None
    search = Search(groundwork, budget)
    if size >= max(search.lower, groundwork.opening.size):
        with suppress(OutOfTimeError):
            search.attempt(size)
    return search


def _covered(search: Search, team: Sequence[Member], budget: Budget) -> Outcome:
    assert search.best is not None
    problem, cut_short = search.groundwork.problem, budget.spent
    budget.extend(_FINISHING_SECONDS)
    draft = search.best.enlarged(len(team) - search.best.size)
    draft = finish(draft, search.groundwork.minima, budget)
    known = set(problem.names)
    order = {member.agent: n for n, member in enumerate(team)}
    new = (name for name in order if name not in known)
    names = [next(new) if agent == NEW else problem.names[agent] for agent in draft.who.tolist()]
    rows = np.argsort([order.get(name, len(order)) for name in names], kind="stable")
    return Outcome(
        problem,
        tuple(names[row] for row in rows),
        draft.grid[rows],
        problem.let_off,
        cut_short=cut_short or budget.spent,
    )
