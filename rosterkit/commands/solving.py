"""What the commands that solve have in common: the plan going in, and the roster coming out."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from rosterkit.audit.run import audit
from rosterkit.commands.revise import revise
from rosterkit.model.arrays import Ints
from rosterkit.model.clock import DAY, clock_text, hours_text
from rosterkit.model.errors import InputError, NoRosterError
from rosterkit.model.notes import Note, counted
from rosterkit.model.plan import Plan
from rosterkit.model.results import Solution
from rosterkit.model.roster import OFF, Roster
from rosterkit.solve.bounds import bound_section
from rosterkit.solve.cover import gaps_in
from rosterkit.solve.duties import derive_shifts, opening_hours
from rosterkit.solve.problem import NEW, Problem
from rosterkit.solve.quality import quality
from rosterkit.solve.search import Search

_NAMED = 5


def prepared(plan: Plan, note: Note) -> Plan:
    """With its dates fixed and a list of shifts."""
    if plan.demand is None:
        raise InputError("the plan has no demand: start it with staff, or from a demand table")
    period = plan.period or replace(plan, roster=None).dates
    if not plan.demand.inside(period).any():
        raise InputError(
            f"the demand runs from {plan.demand.span()} and has no interval in {period}: "
            "check --month, --from and --to"
        )
    if period == plan.dates:
        plan = replace(plan, period=period)
    shifts = plan.shifts
    if shifts is None:
        assert plan.demand is not None
        shifts = derive_shifts(plan.demand)
        opens, closes = opening_hours(plan.demand)
        hours = f"{clock_text(opens)}-{clock_text(closes)}"
        meal = shifts[0].break_minutes
        note(
            f"No --shifts given: using {counted(len(shifts), 'shift')} derived from the opening "
            f"hours ({'round the clock' if closes - opens == DAY else hours}), with "
            f"{hours_text(shifts[0].working_minutes)} of work"
            + (f" and a meal break of {hours_text(meal)} around the middle." if meal else ".")
        )
    return revise(plan, period=period, shifts=shifts)


def note_unreachable(problem: Problem, note: Note) -> None:
    if gaps := gaps_in(problem.cover.unreachable, problem.period):
        named = [f"{gap['start']}-{gap['end'][-5:]}" for gap in gaps[:_NAMED]]
        more = f" and {len(gaps) - _NAMED:,} more" if len(gaps) > _NAMED else ""
        note(
            f"No shift reaches the demand at {', '.join(named)}{more}. It is left out: add a "
            "shift for those hours."
        )


def with_bound(plan: Plan, search: Search) -> Plan:
    groundwork = search.groundwork
    return replace(plan, bound=bound_section(groundwork.problem, groundwork.minima, search.terms))


def with_best_roster(plan: Plan, search: Search, method: str, note: Note) -> Plan:
    """The search's best roster, named, described and audited."""
    best, problem = search.best, search.groundwork.problem
    assert best is not None
    solution = Solution(
        method=method,
        status="optimal" if search.proven else "feasible",
        headcount=best.size,
        lower_bound=search.lower,
        quality=quality(problem, best.grid),
    )
    if gaps := gaps_in(problem.cover.unreachable, problem.period):
        solution["unreachable"] = gaps
    if plan.team is not None or plan.leave:
        note("The team and its leave are set aside, as only assign rosters named people.")
    if spare := sorted(set(range(len(problem.names))) - set(best.who.tolist())):
        named = ", ".join(problem.names[agent] for agent in spare[:_NAMED])
        more = ", ..." if len(spare) > _NAMED else ""
        note(
            f"Not needed, and left out: {counted(len(spare), 'agent')} of the previous roster "
            f"({named}{more}). To keep everyone, use assign."
        )
    roster = named_roster(problem, agent_names(problem.names, best.who), best.grid)
    plan = revise(with_bound(plan, search), roster=roster, team=None, leave=())
    return audited(replace(plan, solution=solution), problem, problem.cover.partial)


def agent_names(known: Sequence[str], who: Ints) -> tuple[str, ...]:
    """Known agents keep their names, and NEW ones take the first numbers that nobody has."""
    taken = set(known)
    width = max(
        [3, len(str(len(who))), *(len(n) - 1 for n in known if n[0] == "A" and n[1:].isdigit())]
    )
    free = (name for n in itertools.count(1) if (name := f"A{n:0{width}d}") not in taken)
    return tuple(next(free) if agent == NEW else known[agent] for agent in who.tolist())


def named_roster(problem: Problem, names: tuple[str, ...], grid: Ints) -> Roster:
    """The period's part of a grid, listing only the duties that it uses."""
    grid = grid[:, : len(problem.period)].astype(np.int32)
    works = grid > OFF
    used = np.bincount(grid[works], minlength=len(problem.duties)) > 0
    grid[works] = (np.cumsum(used) - 1)[grid[works]]
    return Roster(problem.period, names, tuple(itertools.compress(problem.duties, used)), grid)


def audited(plan: Plan, problem: Problem, may_be_short: bool, ours_from: date = date.min) -> Plan:
    """Every solver's roster is audited, and one that fails by our own fault is withheld."""
    verdict = audit(plan)
    for violation in verdict["violations"]:
        if violation["rule"] == "coverage":
            excused = may_be_short
        else:
            excused = violation["agent"] in problem.let_off
        if not excused and date.fromisoformat(violation["date"]) >= ours_from:
            raise NoRosterError(
                "the roster failed its own audit, which is a fault in rosterkit, and was not "
                f"written: {violation['message']}"
            )
    return replace(plan, audit=verdict)
