"""From calls to the agents required in each interval."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rosterkit.formats.plan.forecast import forecast_calls, narrowed
from rosterkit.formats.source import located
from rosterkit.model.arrays import Floats
from rosterkit.model.clock import DAY, moment_text
from rosterkit.model.demand import Calls, Demand, Service, ShiftDemand
from rosterkit.model.errors import InputError
from rosterkit.model.forecast import Forecast
from rosterkit.model.goal import Goal
from rosterkit.model.limits import MAX_REQUIRED
from rosterkit.model.notes import Note, counted, silent
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.queueing.search import least_agents, meets
from rosterkit.queueing.service import service_given, to_roster
from rosterkit.queueing.times import completed, reopened

HANDOVER_DAYS = 7
"""Rows kept beyond the period, from which the solvers plan the start of the next one."""

UNSUSTAINABLE_OCCUPANCY = 0.95


def staff(
    source: Calls | Plan,
    *,
    aht: float | None = None,
    patience: float | None = None,
    goal: Goal | None = None,
    agents: int | None = None,
    period: Period | None = None,
    queue: str | Sequence[str] | None = None,
    note: Note = silent,
) -> Plan:
    """The fewest agents who meet the goal in each interval, or else what `agents` would give.

    `aht` and `patience`, in seconds, fill the blanks in the calls. A plan is staffed afresh, by
    default to its own goal and period, and loses all that was worked out from its old demand.
    `queue` chooses among the queues of a plan from `forecast`. For chat the goal has a
    `concurrency`, and a handle time is a chat's length with that many open.
    """
    if isinstance(source, Calls):
        plan, calls = Plan(), source
    elif source.demand is None and source.forecast is not None:
        with located("the forecast"):
            chosen = narrowed(source.forecast, queue)
        plan, calls = replace(source, forecast=chosen), forecast_calls(chosen)
        _note_unforecast(chosen, period or source.dates, note)
    elif isinstance(source.demand, ShiftDemand):
        raise InputError(
            "the plan's demand is by shift, which already says how many agents are required: "
            "give it to exact or assign, or give staff a table with start and calls"
        )
    elif source.demand is None or source.demand.calls is None:
        raise InputError("the plan has no calls to staff: give a table with start and calls")
    else:
        plan, calls = source, reopened(source.demand.calls, aht, patience)
        goal = goal or source.demand.goal
    goal, period = goal or Goal(), period or plan.period
    if agents is not None and not 0 <= agents <= MAX_REQUIRED:
        raise InputError(f"--agents is {agents}: it must be from 0 to {MAX_REQUIRED:,}")

    calls = completed(_cut(calls, period), aht, patience, goal, note)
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

    costs = _costs(plan, calls)

    shown = calls.inside(period or calls.span())
    _advise(calls.where(shown), service.where(shown), goal, agents, note)
    return replace(
        plan,
        period=period,
        demand=Demand(calls.interval, calls.starts, required, calls, goal, service, *costs),
        roster=None,
        bound=None,
        months=None,
        solution=None,
        audit=None,
        comparison=None,
        simulation=None,
    )


def _costs(plan: Plan, calls: Calls) -> list[Floats | None]:
    """The short and over costs of the plan's old demand, for those of its rows that remain."""
    old = plan.demand
    if not isinstance(old, Demand):
        return [None, None]
    rows = np.isin(old.starts, calls.starts)
    return [None if costs is None else costs[rows] for costs in (old.short_cost, old.over_cost)]


def _note_unforecast(forecast: Forecast, period: Period, note: Note) -> None:
    dates = {day["date"] for queue in forecast["queues"] for day in queue["days"]}
    dates.update(start[:10] for queue in forecast["queues"] for start in queue["start"])
    if min(dates) > str(period.first) or max(dates) < str(period.last):
        note(
            f"The period is {period}, but the forecast runs only from {min(dates)} to "
            f"{max(dates)}: the other dates have no demand."
        )


def _cut(calls: Calls, period: Period | None) -> Calls:
    if period is None:
        return calls
    if not calls.inside(period).any():
        raise InputError(
            f"the calls run from {calls.span()}, so none is in the period {period}: "
            "check --from, --to, --weeks and --month"
        )
    end = period.end + HANDOVER_DAYS * DAY
    return calls.where((calls.starts >= period.start) & (calls.starts < end))


def _advise(calls: Calls, service: Service, goal: Goal, agents: int | None, note: Note) -> None:
    """Point out what a planner could take the wrong way."""
    if goal.model == "erlang-c" and (goal.max_abandon is not None or goal.definition != "offered"):
        note("Under Erlang C nobody hangs up, so --definition and --max-abandon change nothing.")
    if goal.concurrency > 1 and not goal.chat_lengths:
        note(
            f"The handle time is taken as a chat's length with {goal.concurrency} open, and with "
            "fewer too. If it was measured with fewer open, this staff is too small: give --aht "
            "a list of lengths, from one chat open upwards."
        )
    if agents is not None and (missed := int((~meets(service, goal)).sum())):
        note(
            f"With {counted(agents, 'agent')} the goal is missed in {missed:,} of "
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
