"""`assign`: the best roster for a given team, or the least repair of its published one."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cache, partial

import numpy as np

from rosterkit.audit.run import is_shared
from rosterkit.audit.timeline import joined, with_times
from rosterkit.commands.figures import cost, fte, refusals
from rosterkit.commands.keeping import as_listed, changes_to, shifts_worked, with_published
from rosterkit.commands.reissue import reissued
from rosterkit.commands.revise import revise
from rosterkit.commands.sharing import corrected, for_dealt, require_shareable, with_sharing
from rosterkit.commands.shortage import shortage
from rosterkit.commands.solving import audited, named_roster, prepared, with_dealing
from rosterkit.commands.team import team_of
from rosterkit.model.clock import hours_text
from rosterkit.model.demand import Demand
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note, counted, silent
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.results import Sharing, Solution
from rosterkit.model.roster import LEAVE, OFF, Roster
from rosterkit.model.team import Member
from rosterkit.native.kernels import RareKernel
from rosterkit.solve.backends.deadline import Deadline
from rosterkit.solve.bounds.conflicts import workforce_of
from rosterkit.solve.bounds.counting import bound_section
from rosterkit.solve.bounds.daily import day_minima
from rosterkit.solve.problem.cover import gaps_in
from rosterkit.solve.problem.draft import Draft
from rosterkit.solve.problem.history import cells_of, on_leave
from rosterkit.solve.problem.problem import Problem, compile_problem
from rosterkit.solve.problem.quality import quality
from rosterkit.solve.problem.workforce import Workforce
from rosterkit.solve.queues.aims import agents_meant
from rosterkit.solve.search.team import Outcome, dealt_start, roster_team


def assign(
    plan: Plan,
    *,
    headcount: int | None = None,
    keep: Roster | None = None,
    fixed_until: date | None = None,
    workload: str = "full",
    objective: str = "priorities",
    time_limit: float = 60.0,
    note: Note = silent,
    progress: Note = silent,
) -> Plan:
    """Set `bound`, `roster`, `solution` and `audit`.

    The people are `headcount` alike full-timers, else the plan's team, else the agents of `keep`.
    At the time limit, in seconds, or on Ctrl-C, the roster is the best so far, and
    `solution["stopped"]` says why the search ended.
    """
    if workload not in ("full", "lean") or objective not in ("priorities", "cost"):
        raise InputError("--workload is full or lean, and --objective is priorities or cost")
    if not time_limit >= 0:
        raise InputError("--time-limit is 0s or more")
    if fixed_until is not None and keep is None:
        raise InputError("--fixed-until needs --keep, the roster to leave as it is")
    if headcount is not None:
        plan = revise(plan, team=None)
    if keep is not None and plan.shifts is None and (shifts := shifts_worked(keep)):
        note(f"No --shifts given: using the {counted(len(shifts), 'shift')} of the roster to keep.")
        plan = revise(plan, shifts=shifts)
    plan = prepared(plan, note)
    assert plan.shifts is not None
    period, by_cost = plan.dates, objective == "cost"
    if by_cost and isinstance(plan.demand, Demand) and not plan.demand.is_pooled:
        raise InputError(
            "--objective cost takes one queue with a need for each interval: pool the queues with "
            "--queue all, and leave out --over and --deadline"
        )
    if by_cost:
        RareKernel.load(note)
    if shared := is_shared(plan):
        require_shareable(plan, workload, note)
    deadline = Deadline.after(time_limit, progress)
    team = team_of(plan, headcount, keep, deadline, note)
    first_free = period.first
    if fixed_until is not None:
        first_free = max(min(fixed_until, period.last) + timedelta(1), first_free)
    published = keep
    if keep is not None:
        keep = as_listed(keep, plan.shifts)
        fuller = with_published(plan, keep, first_free, note)
        plan = revise(plan, previous=fuller.previous, leave=fuller.leave)

    with deadline.catching_interrupt():
        whole, workforce, outcome = compile_problem(plan), None, None
        if by_cost:
            cost(
                replace(plan, roster=_roster(plan, team, None, first_free, None))
            )  # Or it refuses.
        if first_free <= period.last:
            rest = _from(first_free, plan, keep)
            problem = compile_problem(rest, True, keep.duties if keep else (), period.first)
            workforce = workforce_of(rest, problem, team, deadline, keep, by_cost)
        minima = cache(partial(day_minima, whole, deadline))  # Shared routing needs none.
        if shared or plan.bound is None:
            plan = replace(plan, bound=None if shared else bound_section(whole, minima()))
        sharing, repairing = None, keep is not None
        if workforce is not None and is_shared(rest):
            outcome, sharing = _shared(rest, workforce, repairing, deadline)
            if first_free > period.first:
                sharing["first"] = first_free.isoformat()
        elif workforce is not None:
            lean = workload == "lean"
            outcome = roster_team(rest, workforce, minima(), repairing, lean, deadline, note)
        roster = _roster(plan, team, keep, first_free, outcome)
        if published is not None:
            roster = reissued(roster, published, plan)
        names = {*roster.agents, *(member.agent for member in team)}
        leave = tuple(spell for spell in plan.leave if spell.agent in names)
        requests = tuple(request for request in plan.requests if request.agent in names)
        plan = revise(plan, roster=roster, leave=leave, requests=requests)
        solution = _solution(plan, whole, outcome, by_cost, note)
        if shared:
            solution = with_sharing(plan, solution, sharing)
        if workload == "lean":
            solution["workload"] = workload
        if keep is not None:
            solution["changes"] = changes_to(keep, roster, first_free)

        # Whoever has left cannot finish a weekend that they began.
        past = (*(plan.previous.agents if plan.previous else ()), *(keep.agents if keep else ()))
        let_off = (set(past) - set(workforce.names)) | workforce.let_off if workforce else set()
        short = shared or solution["shortfall"]["agent_hours"] > 0
        auditing = deadline.sooner(whole.writing_seconds(len(team)))
        return audited(replace(plan, solution=solution), let_off, short, auditing, first_free)


def _shared(
    plan: Plan, workforce: Workforce, repairing: bool, deadline: Deadline
) -> tuple[Outcome, Sharing]:
    """It has no figures of shortfall."""

    def plan_of(draft: Draft) -> Plan:
        names = tuple(workforce.names[person] for person in draft.who)
        return replace(plan, roster=named_roster(workforce.problem, names, draft))

    start = dealt_start(workforce, repairing, for_dealt(deadline))
    draft, sharing = corrected(workforce, start, plan_of, deadline, None, repairing)
    return Outcome(workforce, draft.rows(np.argsort(draft.who))), sharing


def _from(first_free: date, plan: Plan, keep: Roster | None) -> Plan:
    """The problem that is left, to which the fixed dates are a previous roster like any other."""
    period = plan.dates
    previous = plan.previous and with_times(plan.previous, plan.shifts)
    if keep is not None and first_free > period.first:
        fixed = Period(period.first, first_free - timedelta(1))
        known = previous.period.first if previous else period.first
        previous = joined(keep.over(fixed), previous, fixed, max((period.first - known).days, 0))
    return replace(plan, period=Period(first_free, period.last), previous=previous, roster=None)


def _roster(
    plan: Plan,
    team: Sequence[Member],
    keep: Roster | None,
    first_free: date,
    outcome: Outcome | None,
) -> Roster:
    """The fixed dates and then the new ones, with leave marked."""
    period = plan.dates
    names = tuple(member.agent for member in team)
    roster = Roster(period, names, (), np.full((len(names), len(period)), OFF, dtype=np.int32))
    if outcome is not None:
        roster = named_roster(outcome.workforce.problem, names, outcome.draft).over(period)
    grid = np.where(on_leave(plan, names, period), LEAVE, roster.grid).astype(np.int32)
    if keep is None or first_free == period.first:
        return replace(roster, grid=grid)

    fixed = keep.over(Period(period.first, first_free - timedelta(1)))
    members, worked = set(names), (fixed.grid != OFF).any(axis=1)
    names += tuple(
        n for n, was in zip(fixed.agents, worked, strict=True) if was and n not in members
    )
    grid = np.pad(grid, ((0, len(names) - len(grid)), (0, 0)), constant_values=OFF)
    used = {*np.unique(fixed.grid[fixed.grid > OFF]).tolist(), *(d for *_, d in fixed.doubles)}
    duties = tuple(dict.fromkeys([*roster.duties, *(fixed.duties[n] for n in sorted(used))]))
    index = {duty: n for n, duty in enumerate(duties)}
    renumbered = np.array([index.get(duty, OFF) for duty in fixed.duties] + [LEAVE, OFF])
    grid[:, : len(fixed.period)] = renumbered[cells_of(fixed, names, fixed.period)]
    doubles = tuple(
        (names.index(fixed.agents[agent]), day, int(renumbered[duty]))
        for agent, day, duty in fixed.doubles
    )
    return Roster(period, names, duties, grid, doubles)


def _hires(outcome: Outcome) -> tuple[int | None, dict[str, int] | None]:
    """In all, and by skill if people differ in theirs."""
    layers = outcome.workforce.problem.layers
    if outcome.hires is None:
        return None, None
    if layers is None or outcome.workforce.counts_heads:
        return int(outcome.hires.sum()), None
    by_layer = zip(layers.names, outcome.hires.tolist(), strict=True)
    return int(outcome.hires.sum()), {queues[0]: hires for queues, hires in by_layer}


def _solution(
    plan: Plan, whole: Problem, outcome: Outcome | None, by_cost: bool, note: Note
) -> Solution:
    assert plan.roster is not None
    solution = Solution(
        method="assign",
        status="feasible",
        headcount=len(plan.roster.agents),
        lower_bound=plan.bound["best"] if plan.bound else 0,
        quality=quality(whole, plan.roster),
    )
    if is_shared(plan):
        proven = False
    elif outcome is None:
        solution = with_dealing(plan, solution, {})
        solution["shortfall"], proven = shortage(replace(plan, solution=solution), 0, 0, None)
    else:
        meant = agents_meant(plan, outcome.workforce.problem, outcome.draft)
        solution = with_dealing(plan, solution, meant)
        searched = outcome.shortfall, outcome.floor, *_hires(outcome), outcome.unmet
        solution["shortfall"], proven = shortage(replace(plan, solution=solution), *searched)
    solution["status"] = "optimal" if proven else "feasible"
    if not any(isinstance(duty, str) for duty in plan.roster.duties):
        solution["fte"] = fte(plan)
    if plan.requests:
        solution["refused"] = refusals(plan)
    if by_cost:
        gap = max(outcome.cost_gap, 0) if outcome else 0
        solution["cost"] = cost(plan)
        solution["cost_bound"] = (
            max(round(solution["cost"] - gap, 6), 0) if gap else solution["cost"]
        )
        solution["status"] = "feasible" if gap else "optimal"
    if gaps := gaps_in(whole.cover.unreachable, whole.period):
        solution["unreachable"] = gaps
    if outcome is not None and outcome.handed_over:
        note(
            f"The last night or weekend runs on into the next period, and is short there by "
            f"{hours_text(outcome.handed_over)} of agents' time."
        )
    return solution
