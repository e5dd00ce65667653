"""What the commands that solve have in common: the plan going in, and the roster coming out."""

import itertools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from rosterkit.audit.run import is_shared
from rosterkit.commands.contracts import with_mix
from rosterkit.commands.figures import dealing_record, fte
from rosterkit.commands.names import require_known_names
from rosterkit.commands.revise import revise
from rosterkit.commands.sharing import judged, with_sharing
from rosterkit.formats.text import some
from rosterkit.model.arrays import Ints
from rosterkit.model.clock import DAY, clock_text, hours_text
from rosterkit.model.demand import Demand
from rosterkit.model.errors import InputError, NoRosterError
from rosterkit.model.notes import Note, counted
from rosterkit.model.plan import Plan
from rosterkit.model.results import Sharing, Solution
from rosterkit.model.roster import Roster
from rosterkit.native.kernels import Kernel, RareKernel
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.problem.cover import gaps_in
from rosterkit.solve.problem.default_shifts import derive_shifts, opening_hours
from rosterkit.solve.problem.draft import NEW, Draft
from rosterkit.solve.problem.posts import newcomers_on
from rosterkit.solve.problem.problem import Problem
from rosterkit.solve.problem.quality import quality
from rosterkit.solve.problem.totals import has_totals
from rosterkit.solve.problem.unbroken import loses_placements
from rosterkit.solve.queues.aims import agents_meant
from rosterkit.solve.queues.dealing import QueueKernel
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
        if not isinstance(plan.demand, Demand):
            raise InputError(
                "the demand is by shift, so their times are needed: give --shifts FILE"
            )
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
    plan = revise(plan, period=period, shifts=shifts)
    require_known_names(replace(plan, team=None))
    people = (*plan.members, *newcomers_on(plan.contracts))
    limits = {member.rules(plan.rules).max_unbroken_minutes for member in people}
    limits.add(plan.rules.max_unbroken_minutes)
    if narrowed := {s.family or s.label for s in shifts for n in limits if loses_placements(s, n)}:
        note(
            f"For --max-unbroken, the break windows of {some(sorted(narrowed))} were narrowed "
            "until any places in them are legal. Other legal places were not tried."
        )
    Kernel.load(note)
    if has_totals(plan):
        RareKernel.load(note)
    if isinstance(plan.demand, Demand) and not plan.demand.is_pooled:
        QueueKernel.load(note)
    return plan


def without_contracts(plan: Plan, note: Note) -> Plan:
    if plan.contracts:
        note("The contracts are set aside, as only exact chooses among them.")
    return replace(plan, contracts=())


def note_unreachable(problem: Problem, note: Note) -> None:
    if gaps := gaps_in(problem.cover.unreachable, problem.period):
        named = [f"{gap['start']}-{gap['end'][-5:]}" for gap in gaps[:_NAMED]]
        more = f" and {len(gaps) - _NAMED:,} more" if len(gaps) > _NAMED else ""
        note(
            f"No shift reaches the demand at {', '.join(named)}{more}. It is left out: add a "
            "shift for those hours."
        )


def with_agents(plan: Plan, found: Headcount, draft: Draft) -> Plan:
    """With the draft as its roster, and with contracts as its team."""
    known = plan.previous.agents if plan.previous else ()
    best = draft.rows(np.argsort(draft.who % len(found.workforce.entry), kind="stable"))
    names = agent_names(known, np.where(best.who < len(known), best.who, NEW))
    roster = named_roster(found.problem, names, best)
    plan = revise(plan, roster=roster, team=None, leave=(), requests=())
    return with_mix(plan, found.workforce.posts, best.who) if plan.contracts else plan


def with_roster(
    plan: Plan,
    found: Headcount,
    draft: Draft,
    method: str,
    note: Note,
    sharing: Sharing | None = None,
    deadline: Deadline | None = None,
) -> Plan:
    """The draft named, described and audited. The last two are for shared routing."""
    problem, search = found.problem, found.search
    known = plan.previous.agents if plan.previous else ()
    named_plan = with_agents(replace(plan, bound=None if sharing else found.bound), found, draft)
    assert named_plan.roster is not None
    solution = Solution(
        method=method,
        status="optimal" if search.objective.value(draft) <= search.lower else "feasible",
        headcount=draft.size,
        lower_bound=found.fewest,
        quality=quality(problem, named_plan.roster),
    )
    if gaps := gaps_in(problem.cover.unreachable, problem.period):
        solution["unreachable"] = gaps
    if (plan.team is not None and not plan.contracts) or plan.leave or plan.requests:
        theirs = ", its leave and its requests" if plan.requests else " and its leave"
        note(f"The team{theirs} are set aside, as only assign rosters named people.")
    if spare := sorted(set(range(len(known))) - set(draft.who.tolist())):
        named = ", ".join(known[agent] for agent in spare[:_NAMED])
        more = ", ..." if len(spare) > _NAMED else ""
        note(
            f"Not needed, and left out: {counted(len(spare), 'agent')} of the previous roster "
            f"({named}{more}). To keep everyone, use assign."
        )
    plan = named_plan
    if plan.contracts:
        solution["cost"] = cost = round(search.objective.pay(draft.who), 6)
        solution["cost_bound"] = cost if search.proven else min(round(search.lower, 6), cost)
    solution["fte"] = fte(plan)
    if sharing:
        solution = with_sharing(plan, solution, sharing)
    else:
        solution = with_dealing(plan, solution, agents_meant(plan, problem, draft))
    plan = replace(plan, solution=solution)
    deadline = deadline and deadline.sooner(problem.writing_seconds(draft.size))
    return audited(plan, found.workforce.let_off, problem.cover.partial, deadline)


def with_dealing(plan: Plan, solution: Solution, meant: Mapping[str, Ints]) -> Solution:
    """Of the plan's roster, where it has several queues. `meant` is as from `agents_meant`."""
    record = dealing_record(plan, meant)
    return solution if record is None else {**solution, "dealing": record}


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
    plan: Plan,
    let_off: Collection[str],
    may_be_short: bool,
    deadline: Deadline | None,
    ours_from: date = date.min,
) -> Plan:
    """Every solver's roster is audited, and one that fails by our own fault is withheld.

    Its solution then says why the run was stopped, if it was.
    """
    verdict = judged(plan, deadline)
    for violation in verdict["violations"]:
        short = violation["rule"] in ("coverage", "service", "deadline")
        excused = may_be_short if short else violation["agent"] in let_off
        if is_shared(plan) and violation["rule"] in ("service", "deadline"):
            excused = True  # No simulation is sure, and the summary gives both verdicts.
        # Hours asked off may lie under a night shift of the last fixed date.
        excused |= violation[
            "rule"
        ] == "request" and plan.dates.first < ours_from == date.fromisoformat(violation["date"])
        if not excused and date.fromisoformat(violation["date"]) >= ours_from:
            raise NoRosterError(
                "the roster failed its own audit, which is a fault in rosterkit, and was not "
                f"written: {violation['message']}"
            )
    if deadline and deadline.stopped and plan.solution:
        plan = replace(plan, solution={**plan.solution, "stopped": deadline.stopped})
    return replace(plan, audit=verdict)
