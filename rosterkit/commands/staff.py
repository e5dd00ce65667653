"""From calls to the agents required in each interval."""

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

import numpy as np

from rosterkit.formats.plan.forecast import forecast_calls, narrowed
from rosterkit.formats.source import located
from rosterkit.formats.tables.queues import Choice, chosen_demand
from rosterkit.formats.text import quoted, some
from rosterkit.model.clock import DAY, moment_text
from rosterkit.model.demand import Calls, Demand, Service, ShiftDemand
from rosterkit.model.errors import InputError
from rosterkit.model.forecast import Forecast
from rosterkit.model.goal import Goal
from rosterkit.model.limits import MAX_REQUIRED
from rosterkit.model.notes import Note, counted, silent
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.queues import Queue, calls_of
from rosterkit.queueing.search import least_agents, meets
from rosterkit.queueing.service import service_given, to_roster
from rosterkit.queueing.times import arriving_work, completed, reopened

HANDOVER_DAYS = 7
"""Rows kept beyond the period, from which the solvers plan the start of the next one."""

LONGEST_CLOSURE_DAYS, SHORTEST_WEEK_HOURS = 14, 8
"""These bound how far back work can arrive that falls due in the period. Which rows are open
depends on shifts and closed days, which may be given only later."""

UNSUSTAINABLE_OCCUPANCY = 0.95


def staff(
    source: Calls | Plan,
    *,
    aht: float | None = None,
    patience: float | None = None,
    goal: Goal | Callable[[Goal], Goal] | None = None,
    agents: int | None = None,
    period: Period | None = None,
    queue: str | Sequence[str] | None = None,
    queues: Sequence[Queue] = (),
    note: Note = silent,
) -> Plan:
    """The fewest agents who meet the goal in each interval, or else what `agents` would give.

    `aht` and `patience`, in seconds, fill the blanks in the calls. A plan is staffed afresh, by
    default to its own goal and period, and loses all that was worked out from its old demand.
    `queue` chooses among the queues of a plan. For chat the goal has a `concurrency`, and a
    handle time is a chat's length with that many open.

    Queues that are apart are staffed apart, and `queues` gives each its own values. `goal` may
    be a function, which changes the goal that each has in the plan.
    """
    plan, calls = _calls(source, queue, period, note)
    period = period or plan.period
    if agents is not None and not 0 <= agents <= MAX_REQUIRED:
        raise InputError(f"--agents is {agents}: it must be from 0 to {MAX_REQUIRED:,}")
    before = plan.demand.parts if isinstance(plan.demand, Demand) else {}
    listed, goals = {}, {}
    if queues:
        from rosterkit.commands.queues import matched

        listed = matched(queues, calls.queues, queue, note)
    for name in calls.queues or [""]:
        with _about(name):
            own = (before[name].goal if before else None) or Goal()
            own = goal(own) if callable(goal) else goal or own
            goals[name] = listed[name].goal(own) if name in listed else own
    _check_goals(list(goals.values()), patience, agents, note)

    calls = _cut(calls, period, max(each.deadline or 0 for each in goals.values()))
    parts, said = {}, dict[str, list[str]]()
    for name, part in (calls.queues or {"": calls}).items():
        row, notes = listed.get(name), list[str]()
        times = (row and row.aht) or aht, (row and row.patience) or patience
        with _about(name):
            part = reopened(part, *times) if before else part
            part = completed(part, *times, goals[name], notes.append)
            parts[name] = _staffed(part, goals[name], agents, period, notes.append)
        if before:
            parts[name] = _with_costs(parts[name], before[name])
        for text in notes:
            said.setdefault(text, []).append(name)
    for text, names in said.items():
        note(f"For {some(names)}: {text}" if calls.queues else text)
    return replace(
        plan,
        period=period,
        demand=Demand.of_queues(parts) if calls.queues else parts[""],
        roster=None,
        bound=None,
        months=None,
        solution=None,
        audit=None,
        comparison=None,
        simulation=None,
    )


def _about(queue: str) -> AbstractContextManager[None]:
    return located(f"queue {quoted(queue)}") if queue else nullcontext()


def _calls(
    source: Calls | Plan, queue: Choice, period: Period | None, note: Note
) -> tuple[Plan, Calls]:
    """The plan to carry on, and the calls to staff, with only the queues that were chosen."""
    if isinstance(source, Calls):
        return Plan(), source
    if source.demand is None and source.forecast is not None:
        with located("the forecast"):
            chosen = narrowed(source.forecast, queue)
        _note_unforecast(chosen, period or source.dates, note)
        return replace(source, forecast=chosen), forecast_calls(chosen, queue)
    if isinstance(source.demand, ShiftDemand):
        raise InputError(
            "the plan's demand is by shift, which already says how many agents are required: "
            "give it to exact or assign, or give staff a table with start and calls"
        )
    if source.demand is None or calls_of(source.demand) is None:
        raise InputError("the plan has no calls to staff: give a table with start and calls")
    demand = chosen_demand(source.demand, queue)
    if (calls := calls_of(demand)) is None:
        raise InputError(
            "the plan's queues have goals of their own, so they cannot be pooled: give --queue "
            "each, or pool the table of calls"
        )
    return replace(source, demand=demand), calls


def _check_goals(goals: list[Goal], patience: float | None, agents: int | None, note: Note) -> None:
    live = [goal for goal in goals if not goal.deadline]
    if any(goal.floor is not None and goal.over == "interval" for goal in live or goals):
        raise InputError(
            "--floor is the least level of an interval under a target over a longer span: add "
            "--over day or --over week, or give the level as --target"
        )
    if live:
        return
    if agents is not None:
        raise InputError(
            "--agents cannot report on deferred work, which depends on the whole roster: drop "
            "--agents, and give the roster to check"
        )
    for option, given in (("--patience", patience), ("--over", goals[0].over != "interval")):
        if given:
            note(f"{option} is not used: deferred work only has to be done by its deadline.")


def _staffed(
    calls: Calls, goal: Goal, agents: int | None, period: Period | None, note: Note
) -> Demand:
    if goal.deadline:
        goal, none = replace(goal, over="interval", floor=None), np.zeros_like(calls.starts)
        work = arriving_work(calls, goal)
        return Demand(calls.interval, calls.starts, none, calls, goal, work=work)
    if agents is None:
        on_phones = np.maximum(least_agents(calls, goal), goal.min_agents)
    else:
        on_phones = np.full(len(calls.starts), agents, dtype=np.int64)
    required = to_roster(on_phones, goal.shrinkage)
    calls.refuse(
        required > MAX_REQUIRED,
        f"it needs more than the limit of {MAX_REQUIRED:,} agents: "
        "check the calls, the handle time, --shrinkage and the caps",
    )
    service = service_given(calls, on_phones, goal)
    shown = calls.inside(period or calls.span())
    _advise(calls.where(shown), service.where(shown), goal, agents, note)
    return Demand(calls.interval, calls.starts, required, calls, goal, service)


def _with_costs(demand: Demand, old: Demand) -> Demand:
    """The short and over costs of the plan's old demand, for those of its rows that remain."""
    old = old.where(np.isin(old.starts, demand.starts))
    return replace(demand, short_cost=old.short_cost, over_cost=old.over_cost)


def _note_unforecast(forecast: Forecast, period: Period, note: Note) -> None:
    dates = {day["date"] for queue in forecast["queues"] for day in queue["days"]}
    dates.update(start[:10] for queue in forecast["queues"] for start in queue["start"])
    if min(dates) > str(period.first) or max(dates) < str(period.last):
        note(
            f"The period is {period}, but the forecast runs only from {min(dates)} to "
            f"{max(dates)}: the other dates have no demand."
        )


def _cut(calls: Calls, period: Period | None, deadline: float) -> Calls:
    if period is None:
        return calls
    if not calls.inside(period).any():
        raise InputError(
            f"the calls run from {calls.span()}, so none is in the period {period}: "
            "check --from, --to, --weeks and --month"
        )
    start, end = period.start, period.end + HANDOVER_DAYS * DAY
    if deadline:
        weeks = math.ceil(deadline / (3600 * SHORTEST_WEEK_HOURS))
        start -= (LONGEST_CLOSURE_DAYS + 7 * weeks) * DAY
        # Where rows are few, a deadline's worth of them reaches further back.
        first = int(calls.starts.searchsorted(period.start)) - int(deadline / 60 / calls.interval)
        start = min(start, int(calls.starts[max(first, 0)]))
    return calls.where((calls.starts >= start) & (calls.starts < end))


def _advise(calls: Calls, service: Service, goal: Goal, agents: int | None, note: Note) -> None:
    """Point out what a planner could take the wrong way."""
    if goal.model == "erlang-c" and (goal.max_abandon is not None or goal.definition != "offered"):
        note("Under Erlang C nobody hangs up, so --definition and --max-abandon change nothing.")
    if goal.within > 60 * calls.interval:
        note(
            f"Warning: --within is longer than an interval of {calls.interval} minutes, yet each "
            "interval is staffed to keep up on its own. For mail and other work that can wait for "
            "a quiet hour, give --deadline instead."
        )
    if goal.over != "interval" and goal.floor is None:
        note(
            f"No interval may fall below {100 * goal.interval_target:.4g}%, three quarters of the "
            "target: --floor sets another level."
        )
    if goal.concurrency > 1 and not goal.chat_lengths:
        note(
            f"The handle time is taken as a chat's length with {goal.concurrency} open, and with "
            "fewer too. If it was measured with fewer open, this staff is too small: give --aht "
            "a list of lengths, from one chat open upwards."
        )
    if agents is not None and (missed := int((~meets(service, goal)).sum())):
        aim = "goal" if goal.over == "interval" else "floor"
        note(
            f"With {counted(agents, 'agent')} the {aim} is missed in {missed:,} of "
            f"{counted(len(calls.starts), 'interval')}."
        )
    if agents is None and goal.min_agents and (idle := int((calls.calls == 0).sum())):
        note(
            f"--min-agents also staffs {counted(idle, 'interval')} without calls: "
            "leave out the rows of any hours when the centre is closed."
        )
    if swamped := int(np.isinf(service.asa).sum()):
        note(
            f"Overloaded in {counted(swamped, 'interval')}: the agents cannot keep up with the "
            "calls, so there is no finite wait."
        )
    strained = int((service.occupancy > UNSUSTAINABLE_OCCUPANCY).sum())
    if strained and agents is None and goal.max_occupancy is None:
        worst = service.occupancy.argmax()
        note(
            f"Occupancy is above {UNSUSTAINABLE_OCCUPANCY:.0%} in {counted(strained, 'interval')}, "
            f"and {service.occupancy[worst]:.1%} at {moment_text(calls.starts[worst])}. "
            "No centre keeps that up: consider --max-occupancy 90%."
        )
