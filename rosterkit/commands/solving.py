"""What the commands that solve have in common: the plan going in, and the roster coming out."""

import itertools
from collections.abc import Collection, Sequence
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
from rosterkit.model.roster import Roster
from rosterkit.solve.backends.native import load_kernels
from rosterkit.solve.problem.cover import gaps_in
from rosterkit.solve.problem.default_shifts import derive_shifts, opening_hours
from rosterkit.solve.problem.draft import NEW, Draft
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.problem.quality import quality
from rosterkit.solve.search.fewest import Headcount

_NAMED = 5


def prepared(plan: Plan, note: Note) -> Plan:
    """With its dates fixed and a list of shifts. The search is then ready to run."""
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
        meal = sum(minutes for minutes, _ in shifts[0].floating)
        note(
            f"No --shifts given: using {counted(len(shifts), 'shift')} derived from the opening "
            f"hours ({'round the clock' if closes - opens == DAY else hours}), with "
            f"{hours_text(shifts[0].working_minutes)} of work"
            + (f" and a meal break of {hours_text(meal)} around the middle." if meal else ".")
        )
    load_kernels(note)
    return revise(plan, period=period, shifts=shifts)


def note_unreachable(problem: Problem, note: Note) -> None:
    if gaps := gaps_in(problem.cover.unreachable, problem.period):
        named = [f"{gap['start']}-{gap['end'][-5:]}" for gap in gaps[:_NAMED]]
        more = f" and {len(gaps) - _NAMED:,} more" if len(gaps) > _NAMED else ""
        note(
            f"No shift reaches the demand at {', '.join(named)}{more}. It is left out: add a "
            "shift for those hours."
        )


def with_roster(plan: Plan, found: Headcount, draft: Draft, method: str, note: Note) -> Plan:
    """The draft named, described and audited."""
    problem, known, lower = found.problem, found.workforce.names, int(found.search.lower)
    best = draft.rows(np.argsort(draft.who % (len(known) + 1), kind="stable"))
    roster = named_roster(problem, agent_names(known, best.who), best)
    solution = Solution(
        method=method,
        status="optimal" if best.size <= lower else "feasible",
        headcount=best.size,
        lower_bound=lower,
        quality=quality(problem, roster),
    )
    if gaps := gaps_in(problem.cover.unreachable, problem.period):
        solution["unreachable"] = gaps
    if plan.team is not None or plan.leave:
        note("The team and its leave are set aside, as only assign rosters named people.")
    if spare := sorted(set(range(len(known))) - set(best.who.tolist())):
        named = ", ".join(known[agent] for agent in spare[:_NAMED])
        more = ", ..." if len(spare) > _NAMED else ""
        note(
            f"Not needed, and left out: {counted(len(spare), 'agent')} of the previous roster "
            f"({named}{more}). To keep everyone, use assign."
        )
    plan = revise(replace(plan, bound=found.bound), roster=roster, team=None, leave=())
    return audited(replace(plan, solution=solution), found.workforce.let_off, problem.cover.partial)


def agent_names(known: Sequence[str], who: Ints) -> tuple[str, ...]:
    """Known agents keep their names, and NEW ones take the first numbers that nobody has."""
    taken = set(known)
    width = max(
        [3, len(str(len(who))), *(len(n) - 1 for n in known if n[0] == "A" and n[1:].isdigit())]
    )
    free = (name for n in itertools.count(1) if (name := f"A{n:0{width}d}") not in taken)
    return tuple(next(free) if agent == NEW else known[agent] for agent in who.tolist())


def named_roster(problem: Problem, names: tuple[str, ...], draft: Draft) -> Roster:
    return Roster(problem.period, names, *draft.duties(problem))


def audited(
    plan: Plan, let_off: Collection[str], may_be_short: bool, ours_from: date = date.min
) -> Plan:
    """Every solver's roster is audited, and one that fails by our own fault is withheld."""
    verdict = audit(plan)
    for violation in verdict["violations"]:
        short = violation["rule"] == "coverage"
        excused = may_be_short if short else violation["agent"] in let_off
        if not excused and date.fromisoformat(violation["date"]) >= ours_from:
            raise NoRosterError(
                "the roster failed its own audit, which is a fault in rosterkit, and was not "
                f"written: {violation['message']}"
            )
    return replace(plan, audit=verdict)
