"""From a plan to its JSON."""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from datetime import date
from typing import Any

import numpy as np

from rosterkit.formats.containers.json_text import json_bytes
from rosterkit.formats.plan.shape import PlanJson, keys_of
from rosterkit.formats.plan.version import LIMITS_IN_VERSION_1, version_of
from rosterkit.formats.values.stamps import date_texts, moment_texts
from rosterkit.model.arrays import Floats
from rosterkit.model.clock import WEEKDAYS, clock_text
from rosterkit.model.demand import AnyDemand, Demand, ShiftDemand
from rosterkit.model.goal import Goal
from rosterkit.model.holidays import Holidays
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.roster import Duty, Roster
from rosterkit.model.rules import LIMITS, Rules
from rosterkit.model.shifts import span_text
from rosterkit.model.team import Contract, Member, Request

Json = dict[str, Any]

SERVICE_FIGURES = ("service_level", "p_wait", "abandon", "asa", "occupancy")
PLACES = 6
"""Service figures are rounded, so that the last bits of a platform's arithmetic do not show."""


def plan_json(plan: Plan) -> bytes:
    """The same plan always gives the same bytes."""
    demand = plan.demand
    sections = {
        "rosterkit": version_of(plan),
        "period": None if plan.period is None else _period(plan.period),
        "timezone": plan.timezone,
        "holidays": plan.holidays and _holidays(plan.holidays),
        "demand": _demand(demand) if isinstance(demand, Demand) else None,
        "shift_demand": _shift_demand(demand) if isinstance(demand, ShiftDemand) else None,
        "shifts": plan.shifts and [_duty(shift) for shift in plan.shifts],
        "rules": _rules(plan.rules),
        "previous": plan.previous and _roster(plan.previous),
        "team": None if plan.team is None else [_member(member) for member in plan.team],
        "leave": [
            {"agent": leave.agent, "first": str(leave.first), "last": str(leave.last)}
            for leave in plan.leave
        ]
        or None,
        "requests": [_request(request) for request in plan.requests] or None,
        "contracts": [_contract(contract) for contract in plan.contracts] or None,
        "routing": None if plan.routing == "dealt" else plan.routing,
        "roster": plan.roster and _roster(plan.roster),
        "forecast": plan.forecast,
        "backtest": plan.backtest,
        "bound": plan.bound,
        "months": plan.months,
        "solution": plan.solution,
        "audit": plan.audit,
        "comparison": plan.comparison,
        "simulation": plan.simulation,
    }
    document = {key: section for key, section in sections.items() if section is not None}
    for key, value in plan.extra.items():
        if key not in sections:
            document[key] = value
        elif key in document:
            _restore(document[key], value, keys_of(PlanJson)[key])
    return json_bytes(document)


def record_name(record: Json) -> str:
    """What tells a record from the others in its list, so that unknown keys can follow it."""
    keys = ["agent", "shift", "first", "date", "start"]
    keys += [key for key in ("contract", "weekday", "want", "hours", "queue") if record.get(key)]
    return repr([record.get(key) or None for key in keys])


def _restore(section: Any, unknown: Json, shape: Any) -> None:
    """Put back the keys that the reader set aside."""
    if isinstance(section, list):
        for record in section:
            _restore(record, unknown.get(record_name(record), {}), shape.__args__[0])
        return
    for key, value in unknown.items():
        if key not in keys_of(shape):
            section[key] = value
        elif key in section:
            _restore(section[key], value, keys_of(shape)[key])


def _period(period: Period) -> Json:
    return {"first": str(period.first), "last": str(period.last)}


def _holidays(holidays: Holidays) -> Json:
    return {
        "days": [{"date": str(day), "name": name} for day, name in sorted(holidays.names.items())],
        "working": [str(day) for day in sorted(holidays.working)],
    }


def _numbers(column: Floats) -> list[float | None]:
    """Null for what is unknown or unbounded, and no `.0` on whole numbers."""
    cells = column.astype(object)
    whole = (column == np.rint(column)) & (np.abs(column) < 2**53)
    cells[whole] = column[whole].astype(np.int64)
    cells[~np.isfinite(column)] = None
    return list(cells)


def _demand(demand: Demand) -> Json:
    section = {"interval_minutes": demand.interval, "start": moment_texts(demand.starts)}
    section |= _columns(demand)
    if demand.queues:
        section["queues"] = [{"queue": n} | _columns(part) for n, part in demand.queues.items()]
    return section


def _columns(demand: Demand) -> Json:
    work = demand.work
    section: Json = {"required": demand.required.tolist() if work is None else _numbers(work)}
    if demand.calls is not None:
        for name in ("calls", "aht", "patience"):
            section[name] = _numbers(getattr(demand.calls, name))
    if demand.goal is not None:
        section["goal"] = _goal(demand.goal)
    if demand.service is not None:
        section["service"] = {"agents": demand.service.agents.tolist()} | {
            name: _numbers(np.round(getattr(demand.service, name), PLACES))
            for name in SERVICE_FIGURES
        }
    return section | _costs(demand)


def _goal(goal: Goal) -> Json:
    section: Json = {
        name: shortest(value) if isinstance(value, float) else value
        for name, value in asdict(goal).items()
    }
    for name in ("over", "floor", "deadline"):
        if section[name] in ("interval", None):
            del section[name]
    lengths = section.pop("chat_lengths")
    if goal.concurrency == 1:
        del section["concurrency"]
    elif lengths:
        section["chat_lengths"] = list(map(shortest, lengths))
    return section


def _shift_demand(demand: ShiftDemand) -> Json:
    return {
        "date": date_texts(demand.starts),
        "shift": demand.shift.tolist(),
        "required": demand.required.tolist(),
    } | _costs(demand)


def _costs(demand: AnyDemand) -> Json:
    return {name: _numbers(column) for name, column in costs_of(demand).items()}


def costs_of(demand: AnyDemand) -> dict[str, Floats]:
    """The columns of costs that it has."""
    columns = {"short_cost": demand.short_cost, "over_cost": demand.over_cost}
    return {name: column for name, column in columns.items() if column is not None}


def shortest(number: float) -> float:
    """Without `.0` if it is whole."""
    return int(number) if float(number).is_integer() else number


def _duty(duty: Duty) -> Json:
    if isinstance(duty, str):
        return {"shift": duty}
    record: Json = {
        "shift": duty.name,
        "start": clock_text(duty.start),
        "end": clock_text(duty.end),
        "breaks": [span_text(span) for span in duty.breaks],
    }
    lengths = [minutes for minutes, _ in duty.floating]
    windows = [window and span_text(window) for _, window in duty.floating]
    for key, values in (("break_minutes", lengths), ("break_window", windows)):
        if any(values):
            record[key] = values if len(values) > 1 else values[0]
    if duty.paid is not None:
        record["paid_minutes"] = duty.paid
    if duty.family:
        record["family"] = duty.family
    return record


_RULE_VALUES: dict[str, Callable[[Any], Any]] = {
    "relax": sorted,
    "weekend": lambda days: [WEEKDAYS[day] for day in days],
    "week_start": lambda day: None if day is None else WEEKDAYS[day],
    "weekends_off": lambda share: dict(zip(("off", "of"), share, strict=True)),
    "closed_weekdays": lambda days: [WEEKDAYS[day] for day in sorted(days)],
    "closed_dates": lambda days: [str(day) for day in sorted(days)],
    "max_shifts": lambda caps: [{"shift": name, "most": most} for name, most in caps],
    "forbid": lambda sequences: list(map(list, sequences)),
}


def _rule_fields(fields: Mapping[str, Any]) -> Json:
    """In the order that `Rules` has them."""
    return {
        key: _RULE_VALUES[key](fields[key]) if key in _RULE_VALUES else fields[key]
        for key in Rules.__dataclass_fields__
        if key in fields
    }


def _rules(rules: Rules) -> Json:
    """What version 1 lacks is written only when it is set."""
    unset = LIMITS.keys() - rules.limits.keys() - set(LIMITS_IN_VERSION_1)
    unwritten = ["holidays", *map(LIMITS.get, unset)]
    unwritten += [] if rules.closed_holidays else ["closed_holidays"]
    return _rule_fields({key: value for key, value in vars(rules).items() if key not in unwritten})


def _member(member: Member) -> Json:
    record = vars(member) | {"limits": _rule_fields(member.limits)}
    return {key: value for key, value in record.items() if value}


def _contract(contract: Contract) -> Json:
    record: Json = {
        "contract": contract.name,
        "cost": shortest(contract.cost),
        "min_agents": contract.min_agents or None,
        "max_agents": contract.max_agents,
        "max_days": contract.max_days,
        "shifts": contract.shifts or None,
        "limits": _rule_fields(contract.limits) or None,
        "skills": contract.skills or None,
    }
    return {key: value for key, value in record.items() if value is not None}


def _request(request: Request) -> Json:
    day = request.day
    record: Json = {"agent": request.agent}
    record |= {"date": str(day)} if isinstance(day, date) else {"weekday": WEEKDAYS[day]}
    record["want"] = request.want
    if request.shift:
        record["shift"] = request.shift
    if request.hours:
        record["hours"] = span_text(request.hours)
    if request.weight is None:
        return record | {"must": True}
    return record | {"weight": shortest(request.weight)}


def _roster(roster: Roster) -> Json:
    section = _period(roster.period) | {
        "duties": [_duty(duty) for duty in roster.duties],
        "agents": [
            {"agent": agent, "days": days}
            for agent, days in zip(roster.agents, roster.grid.tolist(), strict=True)
        ],
    }
    if roster.doubles:
        dates = roster.period.dates
        section["doubles"] = [
            {"agent": roster.agents[agent], "date": str(dates[day]), "duty": duty}
            for agent, day, duty in roster.doubles
        ]
    if roster.notes:
        section["notes"] = list(roster.notes)
    if roster.repairs:
        section["repairs"] = roster.repairs
    if roster.withdrawn:
        section["withdrawn"] = [
            {"agent": agent, "date": str(day), "place": place}
            for agent, day, place in roster.withdrawn
        ]
    return section
